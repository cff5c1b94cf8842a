"""Fits a film to samples: damped Gauss-Newton on the posterior, with spreads learnt from the evidence.

A sample is taken to be off in four ways: its film is thicker or thinner than meant, its surface is more or
less glossy, each ink is a little off in weight or strength, and each band has some misfit of its own.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.mixing.film import Film
from edge.core.mixing.models import perceived
from edge.fitting.film.inversion import invert_in_place, solve
from edge.fitting.film.slopes import Family, FilmSlopes, family_members, unperceived
from edge.fitting.film.unknowns import MOST_WITHOUT_MIXTURES, SPREADS, FilmUnknowns, Floats

# The ends of the spectrum count for less: the eye hardly sees them, and instruments are worst there.
_BAND_WEIGHTS = np.interp(np.arange(BANDS), [0, 3, 24, 30], [0.35, 1, 1, 0.35])
# Neighbouring bands miss together, so 31 of them are worth only about five independent readings.
_BANDS_PER_READING = 6.0
ENOUGH_MIXTURES = 5
_USUAL_SLIPS = np.array([0.015, 0.03, 0.025])  # of the film, the sheen, and an ink in a mixture
_MOST_SLIPS = np.array(
    [0.25, 0.25, 0.07]
)  # past this, a fit would blame the scale for what it has yet to learn
_LEAST_MISFIT = 4e-4
_OUTLYING = 6.0  # a sample whose squared misfit is this many times the median starts to lose weight


class HeldOut(NamedTuple):
    spectra: Floats  # each sample, as predicted by a fit without it
    surprise: Floats  # its squared miss, over what noise and the fit's own uncertainty would explain


class FilmFit:
    def __init__(self, substrate: Floats, amounts: Floats, spectra: Floats, *, opaque: bool = False) -> None:
        self._layout = FilmUnknowns(substrate, amounts, spectra, opaque=opaque)
        self._amounts = amounts
        self._measured = perceived(spectra)
        self._has_mixtures = bool(np.count_nonzero(amounts) - len(amounts) >= amounts.shape[1])
        self._mixed = np.count_nonzero(amounts, axis=1) > 1
        self._members = family_members(amounts)
        self._unknowns = np.zeros(self._layout.count)
        self._spreads = {kind: start for kind, (start, _, _) in SPREADS.items()}
        self._weights = np.ones(len(amounts))
        self._covariance: Floats = np.empty(0)  # of the unknowns
        self._damping = 1.0
        self.misfit = 0.02
        self._weighing_noise = 0.03
        self._sheen_noise = 0.05
        self.film_noise = 0.02
        self.trusted = np.ones(len(amounts), dtype=bool)

    @property
    def film(self) -> Film:
        return self._layout.film(self._unknowns)

    def improve(self, rounds: int, tick: Callable[[], None] = lambda: None) -> None:
        """Each round takes a few steps, and then learns how noisy the samples are."""
        enough = 2 + 0.02 * len(self._amounts)
        for _ in range(rounds):
            gains = [self._step(), self._step()]
            if gains[-1] > enough:
                gains.append(self._step())
            before = self.misfit
            self._learn_spreads()
            tick()
            if sum(gains) < 3 * enough and abs(self.misfit / before - 1) < 0.04:
                break

    def _whitened(self, slopes: FilmSlopes) -> Iterator[tuple[Family, Floats]]:
        """Each family, with the matrices that turn its samples' misses into independent unit noise."""
        scale = _BAND_WEIGHTS / (self.misfit * np.sqrt(_BANDS_PER_READING))
        for family in slopes.families(self._members):
            slips = self._slips(family) * scale[:, None]
            directions, sizes, _ = np.linalg.svd(slips, full_matrices=False)
            shrunk = directions * (1 - 1 / np.sqrt(1 + sizes**2))[:, None]
            yield family, (np.eye(BANDS) - shrunk @ directions.mT) * scale

    def _slips(self, family: Family) -> Floats:
        """What one standard deviation of film thickness, and of each ink's weight, does to each sample."""
        thickness = family.by_thickness[..., None] * self.film_noise
        sheen = family.by_sheen[..., None] * self._sheen_noise
        # With one ink, a slip of the scale cannot be told from one of the film.
        weighing = family.by_ink * self._weighing_noise * self._mixed[family.rows[0]]
        return np.concatenate([thickness, sheen, weighing], axis=-1)

    def _normal_equations(self, slopes: FilmSlopes) -> tuple[Floats, Floats, Floats]:
        self._covariance = np.empty(0)  # out of date from here on, and as large as what is made next
        precisions = self._layout.precisions(self._spreads)
        curvature, pull = np.diag(precisions), -precisions * self._unknowns
        whiteners = np.empty((len(self._amounts), BANDS, BANDS))
        for family, whitener in self._whitened(slopes):
            rows = family.rows
            whiteners[rows] = whitener * np.sqrt(self._weights[rows] * self.trusted[rows])[:, None, None]
            design = (whiteners[rows] @ family.slopes).reshape(-1, len(family.places))
            cells = (family.places[:, None] * len(pull) + family.places).ravel()
            np.add.at(curvature.ravel(), cells, (design.T @ design).ravel())
            miss = whiteners[rows] @ (self._measured[rows] - slopes.predicted[rows])[..., None]
            pull[family.places] += miss.ravel() @ design
        return curvature, pull, whiteners

    def _step(self) -> float:
        """Moves the unknowns downhill, and returns by how much."""
        curvature, pull, whiteners = self._normal_equations(
            FilmSlopes(self._layout, self._unknowns, self._amounts)
        )
        precisions = self._layout.precisions(self._spreads)

        def cost(unknowns: Floats) -> float:
            miss = self._measured - perceived(self._layout.film(unknowns).reflectance(self._amounts))
            return float(np.sum((whiteners @ miss[..., None]) ** 2) + precisions @ unknowns**2)

        before, diagonal = cost(self._unknowns), curvature.diagonal().copy()
        for _ in range(6):
            np.fill_diagonal(curvature, diagonal + self._damping)
            step = np.clip(solve(curvature, pull, self._layout.islands), -1.5, 1.5)
            costs = [cost(self._unknowns + length * step) for length in (1.0, 0.5)]
            self._damping *= 0.25 if costs[0] < min(costs[1], before) else 4 if min(costs) < before else 12
            self._damping = float(np.clip(self._damping, 0.05, 1e8))
            if min(costs) < before:
                self._unknowns = self._unknowns + step / (1 + int(np.argmin(costs)))
                return before - min(costs)
        return 0.0

    def _learn_spreads(self) -> None:
        """MacKay's update: each spread is the size of its unknowns, over how many of them the samples fix."""
        slopes = FilmSlopes(self._layout, self._unknowns, self._amounts)
        self._covariance = invert_in_place(self._normal_equations(slopes)[0], self._layout.islands)
        fixed = np.clip(1 - self._covariance.diagonal() * self._layout.precisions(self._spreads), 0, 1)
        for kind, (start, least, most) in SPREADS.items():
            most = most if self._has_mixtures else MOST_WITHOUT_MIXTURES.get(kind, most)
            place = self._layout.places[kind]
            sizes = self._unknowns[place] ** 2
            if sizes.ndim == 2:
                sizes = _trimmed(sizes.sum(axis=1), 5)
            elif kind == "pair" and sizes.size:
                sizes = _trimmed(sizes, 20)
            spread = np.sqrt((sizes.sum() + 0.3 * start**2) / (fixed[place].sum() + 0.3))
            self._spreads[kind] = float(np.clip(spread, least, most))
        self._learn_noise(slopes)

    def _learn_noise(self, slopes: FilmSlopes) -> None:
        count = len(self._amounts)
        squares, leftover, freedom = np.empty(count), np.empty(count), np.empty(count)
        sizes, seen = np.empty((count, 3)), np.empty((count, 3))
        for family, whitener in self._whitened(slopes):
            rows = family.rows
            miss = (self._measured[rows] - slopes.predicted[rows])[..., None]
            white, slips = whitener @ miss, whitener @ self._slips(family)
            design = whitener @ family.slopes
            taken = (
                design
                @ self._covariance[np.ix_(family.places, family.places)]
                @ design.mT
                * self._weights[rows, None, None]
            )
            slipped = slips.mT @ white
            visible = np.sum(slips * (slips - taken @ slips), axis=1)
            squares[rows] = np.sum(white**2, axis=(1, 2))
            leftover[rows] = np.sum(
                ((miss - self._slips(family) @ slipped)[..., 0] * _BAND_WEIGHTS) ** 2, axis=1
            )
            freedom[rows] = BANDS - np.trace(taken, axis1=1, axis2=2) - visible.sum(axis=1)
            sizes[rows] = np.add.reduceat(slipped[..., 0] ** 2, [0, 1, 2], axis=1)
            seen[rows] = np.add.reduceat(visible, [0, 1, 2], axis=1)
        weights, freedom, seen = self._weights * self.trusted, np.maximum(freedom, 0), np.maximum(seen, 0)
        # One imagined sample with ordinary noise keeps these sane where the fit has no freedom left.
        self.misfit = max(
            float(np.sqrt((weights @ leftover + 10 * 0.002**2) / (weights @ freedom + 10))), _LEAST_MISFIT
        )
        sizes[:, :2] = _trimmed(sizes[:, :2], 20)
        if self._mixed.any():
            sizes[self._mixed, 2] = _trimmed(sizes[self._mixed, 2], 20)
        variances = np.array([self.film_noise, self._sheen_noise, self._weighing_noise]) ** 2
        variances = (variances * (weights @ sizes) + _USUAL_SLIPS**2) / (weights @ seen + 1)
        noise = np.clip(np.sqrt(variances), 0.004, _MOST_SLIPS).tolist()
        self.film_noise, self._sheen_noise, self._weighing_noise = noise
        self._weights = np.minimum(_OUTLYING * self.usual(squares) / (squares + 1e-12), 1.0)

    def usual(self, squares: Floats) -> Floats:
        """For each sample, the median among its like. Mixtures that all disagree with the ladders are news."""
        usual = np.full(len(squares), max(float(np.median(squares)), 3.0))
        if self._mixed.sum() >= ENOUGH_MIXTURES:
            usual[self._mixed] = max(usual[0], float(np.median(squares[self._mixed])))
        return usual

    @property
    def _strain(self) -> float:
        """The log of how far the curves bend a typical ink's strength: what the physics fails to explain."""
        constants, totals = self.film.constants, self._amounts.sum(axis=1)
        weakest, strongest = (load / (load + constants["knots"]) for load in (totals.min(), totals.max()))
        return float(np.median(np.abs((strongest - weakest) @ constants["curves"])))

    def held_out(self) -> HeldOut:
        """Leave-one-out cross-validation, with each refit taken as one Newton step from the whole fit."""
        slopes = FilmSlopes(self._layout, self._unknowns, self._amounts)
        curvature, pull, _ = self._normal_equations(slopes)
        self._covariance = invert_in_place(curvature, self._layout.islands)
        # The formula holds at the very optimum, so what little is left of the way there is taken off first.
        remaining = self._covariance @ pull
        predicted, surprise = slopes.predicted.copy(), np.empty(len(self._amounts))
        for family, whitener in self._whitened(slopes):
            rows = family.rows
            weights = (self._weights[rows] * self.trusted[rows])[:, None, None]
            design = whitener @ family.slopes
            spread = self._covariance[np.ix_(family.places, family.places)] @ design.mT
            taken = design @ spread
            miss = self._measured[rows] - slopes.predicted[rows] - family.slopes @ remaining[family.places]
            miss = whitener @ miss[..., None]
            left_out = np.linalg.solve(np.eye(BANDS) - weights * taken, miss)
            predicted[rows] -= (family.slopes @ (spread @ (weights * left_out)))[..., 0]
            explained = np.eye(BANDS) + (1 - weights) * taken
            surprise[rows] = np.sum(left_out * np.linalg.solve(explained, miss), axis=(1, 2))
        return HeldOut(unperceived(np.minimum(predicted, 1.3)), surprise)

    def pair_doubt(self) -> Floats:
        """How unsure it still is what each ink (row) does to the strength of each other (column)."""
        layout = self._layout
        # Ladders of an ink that hides the paper leave open how strong it is beside another.
        dilute = self.film.constants["dilute"]
        levels = np.zeros((len(dilute), layout.count))
        np.put_along_axis(
            levels, layout.places["absorption"], dilute / dilute.sum(axis=1, keepdims=True), axis=1
        )
        np.put_along_axis(levels, layout.places["strength"][:, None], 1.0, axis=1)
        together = levels @ self._covariance @ levels.T
        apart = together.diagonal()[:, None] + together.diagonal() - 2 * together
        unseen = sum(self._spreads[kind] ** 2 for kind in ("pair", "giver", "taker")) + np.clip(apart, 0, 1)
        if (
            not self._has_mixtures
        ):  # nor do they tell whether another ink bends its curve as its own kind does
            unseen = unseen + (0.3 * self._strain) ** 2
        places = layout.pair_places
        spreads: Floats = (
            np.sqrt(np.where(places < 0, unseen, self._covariance.diagonal()[places])) * layout.unlike
        )
        return spreads


def _trimmed(squares: Floats, most: float) -> Floats:
    """No row counts for more than `most` medians: else a bad sample would widen the spread that should expose it."""
    return np.minimum(squares, most * np.median(squares, axis=0))
