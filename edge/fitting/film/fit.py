"""Fits a film to samples: damped Gauss-Newton on the posterior, with spreads learnt from the evidence."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.mixing.film import Film
from edge.core.mixing.models import perceived
from edge.fitting.film.blocks import BlockMatrix
from edge.fitting.film.noise import Noise
from edge.fitting.film.posterior import Linearised, Slips
from edge.fitting.film.slopes import FilmSlopes, batches, unperceived
from edge.fitting.film.unknowns import PAIR_KINDS, SPREADS, FilmUnknowns, Flags, Floats, most_before_mixtures
from edge.fitting.records import FilmState

# These are our choices, made on both virtual presses, the oils and the watercolours' training mixtures.
ENOUGH_MIXTURES = 5
_USUAL_SLIPS = np.array([0.02, 0.03, 0.01])  # of the film, the sheen, and an ink in a mixture
_MOST_SLIPS = np.array(
    [0.25, 0.25, 0.07]
)  # past this, a fit would blame the scale for what it has yet to learn
_LEAST_SLIP = 0.004
_LEAST_MISFIT = 4e-4
_OUTLYING = 6.0  # a sample whose squared misfit is this many times the median starts to lose weight
_LEAST_DAMPING = 0.05
_LONGEST_STEP = 1.5
_CLOSE_MISFIT = 0.0015
LOOSE = 2.0  # the looseness from which ladders cannot judge mixtures
_LOOSEST = 3.5
_UNEXPLAINED = 10.0  # times the median squared misfit


class HeldOut(NamedTuple):
    spectra: Floats  # each sample, as predicted by a fit without it
    surprise: Floats  # its squared miss, over what noise and the fit's own uncertainty would explain


class _Step(NamedTuple):
    """What a step was worked out from."""

    linearised: Linearised
    curvature: BlockMatrix  # factored
    diagonal: Floats  # what the priors and the damping put into it
    misses: Floats
    whole: Floats  # the step to the optimum, were the film linear


class FilmFit:
    def __init__(self, substrate: Floats, amounts: Floats, spectra: Floats, *, opaque: bool = False) -> None:
        self._layout = FilmUnknowns(substrate, amounts, spectra, opaque=opaque)
        self._amounts = amounts
        self._measured = perceived(spectra)
        self._has_mixtures = bool(np.count_nonzero(amounts) - len(amounts) >= amounts.shape[1])
        self._mixed = np.count_nonzero(amounts, axis=1) > 1
        self._batches = batches(amounts, self._layout, np.ones(len(amounts), dtype=bool))
        self._unknowns = np.zeros(self._layout.count)
        self._most = {} if self._has_mixtures else most_before_mixtures(amounts, opaque=opaque)
        self._spreads = {
            kind: min(start, self._most.get(kind, start)) for kind, (start, _, _) in SPREADS.items()
        }
        self._noise = Noise()
        self._weights = np.ones(len(amounts))
        self._heed = np.ones(len(amounts))  # a further factor on the first mixtures of a loose fit
        self._damping = 1.0
        self._gain = np.inf  # of the last step
        self._variances = 1 / self._layout.precisions(self._spreads)  # of the unknowns
        self._apart: Floats = np.zeros(
            (amounts.shape[1],) * 2
        )  # the variance of each ratio of two inks' strengths
        self.trusted = np.ones(len(amounts), dtype=bool)
        self.upheld = np.zeros(len(amounts), dtype=bool)  # these count in full, however far off they are

    @property
    def film(self) -> Film:
        return self._layout.film(self._unknowns)

    @property
    def misfit(self) -> float:
        return self._noise.misfit

    @property
    def film_noise(self) -> float:
        return self._noise.film

    @property
    def settled(self) -> bool:
        """Whether the last step gained little."""
        return self._gain < 6 + 0.06 * len(self._amounts)

    @property
    def outlying(self) -> Flags:
        """The samples that do not count in full."""
        return (self._weights < 1) | ~self.trusted

    def state(self) -> FilmState:
        return {
            "opaque": self._layout.opaque,
            "unknowns": self._layout.stored(self._unknowns),
            "spreads": {kind: round(spread, 5) for kind, spread in self._spreads.items()},
            "noise": [round(part, 7) for part in self._noise],
        }

    def resume(self, state: FilmState) -> None:
        """Goes on from where a fit of the same inks stood, whichever samples that had."""
        self._unknowns = self._layout.restored(state["unknowns"])
        self._spreads |= state["spreads"]
        self._noise = Noise(*state["noise"])
        self._damping, self._gain = _LEAST_DAMPING, 0.0
        self._reweigh(self._linearised().white(self._misses(self._unknowns)))

    def improve(self, rounds: int, tick: Callable[[], None] = lambda: None) -> None:
        """Each round takes a step, and then learns how far the unknowns spread and how noisy the samples are."""
        for _ in range(rounds):
            before = self.misfit
            if self._gain > 20 + 0.2 * len(self._amounts):
                self._step()  # so far from the optimum, the misses are not noise yet
            step = self._step()
            step.curvature.invert()
            self._learn(step, step.linearised.taken_slips(step.curvature))
            del step  # or two curvatures would be in memory at once
            tick()
            if self._gain and self.settled and abs(self.misfit / before - 1) < 0.04:
                break

    def held_out(self, only: Flags | None = None) -> HeldOut:
        """One more round, with leave-one-out cross-validation: each refit is one Newton step from the whole fit.

        It is twice as quick for `only` a few samples. The others then stay in, and the noise is not learnt.
        """
        self._damping = _LEAST_DAMPING
        step = self._step()
        levels = self._layout.levels(self.film)
        together = levels @ step.curvature.solve(levels.T)
        self._apart = together.diagonal()[:, None] + together.diagonal() - 2 * together
        step.curvature.invert()
        if only is None:
            misses, surprise, taken = step.linearised.held_out(step.curvature, step.misses, step.whole)
            self._learn(step, taken)
        else:
            some = step.linearised.only(batches(self._amounts, self._layout, only))
            held, held_surprise, _ = some.held_out(step.curvature, step.misses, step.whole)
            self._variances, misses = step.curvature.diagonal(), self._misses(self._unknowns)
            white = step.linearised.white(misses)
            self._reweigh(white)
            surprise = np.where(only, held_surprise, np.sum(white**2, axis=1))
            misses[only] = held[only]
        return HeldOut(unperceived(np.minimum(self._measured - misses, 1.3)), surprise)

    def _misses(self, unknowns: Floats) -> Floats:
        return np.asarray(self._measured - perceived(self._layout.film(unknowns).reflectance(self._amounts)))

    @property
    def _counts(self) -> Floats:
        counts = np.where(self.upheld, 1.0, self._weights * self.trusted)
        return np.where(self._mixed, counts * self._heed / self.looseness**2, counts)

    @property
    def looseness(self) -> float:
        """A film that fits the ladders loosely will miss mixtures by more, so the first few must not bend it."""
        return 1.0 if self._has_mixtures else float(np.clip(self.misfit / _CLOSE_MISFIT, 1, _LOOSEST))

    def _linearised(self) -> Linearised:
        slopes = FilmSlopes(self._layout, self._unknowns, self._amounts)
        return Linearised(self._layout, slopes, self._batches, self._noise, self._counts)

    def _step(self) -> _Step:
        """Moves the unknowns downhill."""
        linearised, misses = self._linearised(), self._misses(self._unknowns)
        precisions, counts = self._layout.precisions(self._spreads), self._counts
        diagonal = precisions + self._damping
        curvature, pull = linearised.normal_equations(diagonal, misses)
        curvature.factor()
        whole = curvature.solve(pull - precisions * self._unknowns)

        def cost(unknowns: Floats) -> float:
            squares = np.sum(linearised.white(self._misses(unknowns)) ** 2, axis=1)
            return float(counts @ squares + precisions @ unknowns**2)

        step, costs = np.clip(whole, -_LONGEST_STEP, _LONGEST_STEP), {0.0: cost(self._unknowns)}
        for length in (1.0, 0.5, 0.25, 0.1, 0.03):
            if length < 0.5 and min(costs.values()) < costs[0.0]:
                break
            costs[length] = cost(self._unknowns + length * step)
        length = min(costs, key=costs.__getitem__)
        self._unknowns = self._unknowns + length * step
        self._gain = costs[0.0] - costs[length]
        self._damping = float(
            np.clip(self._damping * {1.0: 0.25, 0.5: 3}.get(length, 10), _LEAST_DAMPING, 1e8)
        )
        return _Step(linearised, curvature, diagonal, misses, whole)

    def _learn(self, step: _Step, taken: Floats) -> None:
        self._variances = step.curvature.diagonal()
        fixed = np.clip(1 - self._variances * step.diagonal, 0, 1)
        misses = self._misses(self._unknowns)
        self._learn_spreads(fixed)
        self._learn_noise(step.linearised.slips(misses, taken), float(fixed.sum()))
        self._reweigh(step.linearised.white(misses))

    def _learn_spreads(self, fixed: Floats) -> None:
        """MacKay's update: each spread is the size of its unknowns, over how many of them the samples fix."""
        for kind, (start, least, most) in SPREADS.items():
            most = self._most.get(kind, most)
            if kind in PAIR_KINDS:
                start, most = start * self.looseness, most * self.looseness
            place = self._layout.places[kind]
            sizes = self._unknowns[place] ** 2
            if kind in PAIR_KINDS:
                sizes = np.minimum(sizes, 12 * self._spreads[kind] ** 2 * fixed[place])  # as in `_trimmed`
            elif sizes.ndim == 2 and kind != "shading":
                sizes = _trimmed(sizes.sum(axis=1), 5)
            imagined = 2.0 if kind in PAIR_KINDS else 0.3  # unknowns of the usual size
            spread = np.sqrt((sizes.sum() + imagined * start**2) / (fixed[place].sum() + imagined))
            self._spreads[kind] = float(np.clip(spread, least, most))

    def _learn_noise(self, slips: Slips, fixed: float) -> None:
        counts, sizes = self._counts, slips.squares
        freedom = max(float(counts @ (BANDS - slips.visible.sum(axis=1))) - fixed, 0.0)
        # One imagined sample with ordinary noise keeps these sane where the fit has no freedom left.
        misfit = float(np.sqrt((counts @ slips.leftover + 10 * 0.002**2) / (freedom + 10)))
        sizes[:, :2] = _trimmed(sizes[:, :2], 20)
        weighed = self._mixed | self._layout.opaque
        sizes[weighed, 2] = _trimmed(sizes[weighed, 2], 20)
        variances = (np.square(self._noise[1:]) * (counts @ sizes) + _USUAL_SLIPS**2) / (
            counts @ slips.visible + 1
        )
        self._noise = Noise(
            max(misfit, _LEAST_MISFIT), *np.clip(np.sqrt(variances), _LEAST_SLIP, _MOST_SLIPS).tolist()
        )

    def _reweigh(self, white: Floats) -> None:
        squares = np.sum(white**2, axis=1)
        self._weights = np.minimum(_OUTLYING * self.usual(squares) / (squares + 1e-12), 1.0)
        # A miss that strengths cannot explain would pull at the constants of every ink.
        heed = np.minimum(_UNEXPLAINED * np.median(squares) / (squares + 1e-12), 1.0)
        self._heed = heed if self.looseness > LOOSE else np.ones(len(squares))

    def usual(self, squares: Floats) -> Floats:
        """For each sample, the median among its like. Mixtures that all disagree with the ladders are news."""
        return np.maximum(among_like(squares, self._mixed), 3.0)

    @property
    def strain(self) -> float:
        """The log of how far the curves bend a typical ink's strength: what the physics fails to explain."""
        constants, totals = self.film.constants, self._amounts.sum(axis=1)
        loads = np.geomspace(totals.min(), totals.max(), 8)[:, None]
        bent = (loads / (loads + constants["knots"])) @ constants["curves"]
        return float(np.median(np.ptp(bent, axis=0)))

    def pair_doubt(self) -> Floats:
        """The standard deviation of what each ink (row) does to the strength of each other (column)."""
        layout = self._layout
        giver, taker, transfer, mutual = (
            self._variances[layout.places[kind]] for kind in ("giver", "taker", "transfer", "mutual")
        )
        either = transfer + mutual
        own = (self._spreads["pair"] ** 2 + self._spreads["opposed"] ** 2) / 2
        # Ladders of an ink that hides the paper leave open how strong it is beside another.
        unseen = own + np.add.outer(giver + either, taker + either) + np.clip(self._apart, 0, 1)
        if not self._has_mixtures:  # nor do they say whether another ink bends its curve as its own kind does
            unseen = unseen + (0.3 * self.strain) ** 2
        left = np.where(layout.pair_places < 0, own, self._variances[layout.pair_places])
        spreads: Floats = np.sqrt(unseen * np.minimum((left + left.T) / 2 / own, 1)) * layout.unlike
        return spreads


def among_like(values: Floats, mixed: Flags) -> Floats:
    """The median of all, or for a mixture that of the other mixtures where it is more."""
    usual, own = np.full(len(values), np.median(values)), values[mixed]
    if len(own) >= ENOUGH_MIXTURES:
        usual[mixed] = max(usual[0], np.median(own))
    elif len(own) > 1:
        usual[mixed] = [max(usual[0], np.median(np.delete(own, row))) for row in range(len(own))]
    return usual


def _trimmed(squares: Floats, most: float) -> Floats:
    """No row counts for more than `most` medians: else a bad sample would widen the spread that should expose it."""
    return np.minimum(squares, most * np.median(squares, axis=0)) if len(squares) else squares
