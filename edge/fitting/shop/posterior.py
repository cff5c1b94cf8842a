"""One Gaussian posterior for all that can put a shop's prints off their prediction.

Each ink in each batch has a log strength: its level (see jumps.py), plus what the other inks do to it, plus a
slip of its own. Each print has a slip of film and of sheen. Each press and paper has its `Terms`. How large each kind
is follows the evidence (MacKay 1992), so a miss is put down to drift only if nothing else explains it better.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.core.colour.bands import BANDS
from edge.core.mixing.models import PEDESTAL, Model, perceived
from edge.core.mixing.palette import Uncertainty
from edge.core.mixing.press import Tone
from edge.fitting.shop.jumps import Floats, Levels
from edge.fitting.shop.records import JOBS_KEY, is_press
from edge.fitting.shop.terms import TONES, Terms, tone_slopes

Indices = NDArray[np.intp]

# Our choices. Standard deviations are where to start, as if seen `_BELIEF` times.
_SLIP = 0.015  # of an ink's strength in one batch: the scale, and the model's error for that very mixture
_BEND = 0.01  # of an ink's strength in mixtures of one richness, against its ladder
_SHEEN = 0.0015  # of reflectance, from print to print
_LEAST_MISFIT = 0.0003  # on the perceived scale
_BELIEF = 2.0
_SETUP_BELIEF = 1.0  # presses differ in kind: most terms are idle on any one of them, and a few are large
_NUDGE = 0.01
_STEPS, _REVISIONS = 4, 3
# Neighbouring bands miss together, so 31 are worth about six readings. They are pooled, the ends counting less.
_POOLS = 11
_POOLING = np.maximum(1 - np.abs(np.arange(BANDS)[:, None] - np.linspace(0, BANDS - 1, _POOLS)) / 3, 0) / 3
_READINGS = 6.0


class Print(NamedTuple):
    amounts: Floats  # fractions, as weighed
    strengths: Floats  # that are taken as known
    spectrum: Floats
    thickness: float
    paper: tuple[float, ...] | None
    setups: Sequence[str]
    batches: Mapping[int, object]  # by ink: prints with equal values here share that ink's strength
    job: int | None  # None for one that was made to learn its setup


class _Kind:
    """A share of the prior covariance, over some of the unknowns."""

    def __init__(self, places: Indices, shape: Floats, belief: float = _BELIEF) -> None:
        self.places, self.block, self.shape, self.belief = places, np.ix_(places, places), shape, belief
        self.scale = 1.0

    def revise(self, pull: Floats, precision: Floats) -> None:
        size = self.scale * pull[self.places] @ self.shape @ pull[self.places]
        seen = self.scale * np.sum(precision[self.block] * self.shape)
        self.scale = float(np.clip((size * self.scale + self.belief) / (seen + self.belief), 0.01, 100))


class Posterior:
    """Call `solve` before anything else."""

    def __init__(
        self,
        model: Model,
        uncertainty: Uncertainty,
        prints: Sequence[Print],
        setups: Mapping[str, Terms],
    ) -> None:
        self._model, self._prints, self._setups = model, prints, setups
        self._amounts = np.array([one.amounts for one in prints])
        self._known = self._amounts * [one.strengths for one in prints]
        self._meant = np.array([one.thickness for one in prints])
        self._measured = perceived(np.array([one.spectrum for one in prints]))
        self._papers: dict[tuple[float, ...] | None, list[int]] = {}
        uses: dict[tuple[int, object], list[int]] = {}
        for row, one in enumerate(prints):
            self._papers.setdefault(one.paper, []).append(row)
            for use in one.batches.items():
                uses.setdefault(use, []).append(row)
        self.uses = list(uses)  # each an ink and its batch; the first unknowns are their log strengths
        self._lay_out(list(uses.values()))
        self._believe(list(uses.values()), uncertainty.pairs, uncertainty.film)
        self._unknowns = np.zeros(self._design.shape[2])

    def _lay_out(self, rows_of_use: list[list[int]]) -> None:
        """`_design` takes the unknowns to each print's own: its inks' strengths, its film, and its surface."""
        count, self._slots = len(self._prints), max(len(one.batches) for one in self._prints)
        self._films = len(self.uses) + np.arange(count)
        self._sheens = self._films + count
        self._places, end = {}, len(self.uses) + 2 * count
        for key, terms in self._setups.items():
            self._places[key] = end + np.arange(len(terms.free))
            end += len(terms.free)
        self._design = np.zeros((count, self._slots + len(TONES) + 2, end))
        self._held = np.zeros((count, self._slots, self._model.size))  # which ink is in each slot
        for place, ((ink, _), rows) in enumerate(zip(self.uses, rows_of_use, strict=True)):
            for row in rows:
                slot = list(self._prints[row].batches).index(ink)
                self._design[row, slot, place] = self._held[row, slot, ink] = 1
        self._design[np.arange(count), self._slots, self._films] = 1
        self._design[np.arange(count), -1, self._sheens] = 1
        for key, terms in self._setups.items():
            own = self._rows_of(key)
            amounts = self._amounts[own]
            on_inks = self._held[own] @ np.eye(terms.count)[terms.places["strengths"]]
            on_film = terms.on_film(amounts, self._meant[own])[:, None]
            effects = np.concatenate([on_inks, on_film, terms.on_surface(amounts)], axis=1)
            self._design[np.ix_(own, np.arange(effects.shape[1]), self._places[key])] = effects[
                ..., terms.free
            ]

    def _rows_of(self, key: str) -> Indices:
        return np.flatnonzero([key in one.setups for one in self._prints])

    def _believe(self, rows_of_use: list[list[int]], pairs: Floats, film_noise: float) -> None:
        self._inks = np.array([ink for ink, _ in self.uses])
        amounts = np.array([self._amounts[rows].mean(axis=0) for rows in rows_of_use])
        totals = amounts.sum(axis=1)
        firsts = [self._prints[rows[0]] for rows in rows_of_use]
        # Jobs teach every press how inks mix. Prints that were made for one setup teach that one alone.
        self._teaches = np.array([JOBS_KEY if one.job is not None else one.setups[-1] for one in firsts])
        alike = (self._inks[:, None] == self._inks) & (self._teaches[:, None] == self._teaches)
        self._pairs = pairs[:, self._inks].T
        self._neighbours = amounts / totals[:, None] * self._pairs
        near = np.exp(-0.5 * np.log(totals[:, None] / totals) ** 2)
        first = np.arange(len(self.uses))
        self._mixing = _Kind(first, self._neighbours @ self._neighbours.T * alike, 4 * _BELIEF)
        self._kinds = [
            self._mixing,
            _Kind(first, _SLIP**2 * np.eye(len(first))),
            _Kind(first, _BEND**2 * near * alike),
            _Kind(self._sheens, _SHEEN**2 * np.eye(len(self._sheens))),
        ]
        self._film_slips = {}
        for key, terms in self._setups.items():
            if is_press(key):
                places = self._films[self._rows_of(key)]
                self._film_slips[key] = _Kind(places, film_noise**2 * np.eye(len(places)), 4 * _BELIEF)
            for kind, spread in terms.spreads.items():
                if spread:
                    places = self._places[key][np.isin(terms.free, terms.places[kind])]
                    self._kinds.append(_Kind(places, spread**2 * np.eye(len(places)), _SETUP_BELIEF))
        self._kinds += self._film_slips.values()

    def solve(
        self, levels: Levels | None = None, level_of: Mapping[tuple[int, object], int] | None = None
    ) -> None:
        """With `levels`, drift is among the causes, and `level_of` gives the level that a use has, if any."""
        found = [(level_of or {}).get(use) for use in self.uses]
        self._drifting = np.flatnonzero([level is not None for level in found])
        self._used = np.array([level for level in found if level is not None], dtype=np.intp)
        block = np.ix_(self._drifting, self._drifting)
        for step in range(_STEPS):
            design, miss = self._linearised()
            curvature, slope = design.T @ design, design.T @ (miss + design @ self._unknowns)
            for revision in range(_REVISIONS if step else 1):
                self._prior = np.zeros_like(curvature)
                for kind in self._kinds:
                    self._prior[kind.block] += kind.scale * kind.shape
                if levels:
                    self._levels = levels.covariance()
                    self._prior[block] += self._levels[np.ix_(self._used, self._used)]
                system = np.eye(len(slope)) + curvature @ self._prior
                solved = np.asarray(np.linalg.solve(system, np.column_stack([slope, curvature])), float)
                self._pull, self._precision = solved[:, 0], solved[:, 1:]
                if step and (step, revision) != (_STEPS - 1, _REVISIONS - 1):
                    for kind in self._kinds:
                        kind.revise(self._pull, self._precision)
                    if levels:
                        levels.revise(
                            self._levels, self._used, self._pull[self._drifting], self._precision[block]
                        )
            self._unknowns = np.clip(self._prior @ self._pull, -2.5, 2.5)

    def _linearised(self) -> tuple[Floats, Floats]:
        """The slopes by the unknowns and the misses, both scaled to independent unit noise."""
        own = self._design @ self._unknowns
        logs, surface = own[:, : self._slots + 1], own[:, self._slots + 1 :]
        white = np.array([one.paper or self._model.substrate for one in self._prints])
        terms = np.tensordot(surface[:, :-1], TONES, 1).swapaxes(0, 1)
        tone = Tone({"white": white, "terms": terms, "veil": surface[:, -1:]})
        plain = self._spectra(logs)
        spectra = tone.of(plain)
        seen = perceived(spectra)
        by_veil = seen / (3 * (spectra + PEDESTAL))
        nudged = [perceived(tone.of(self._spectra(logs + nudge))) for nudge in _NUDGE * np.eye(logs.shape[1])]
        slopes = np.concatenate(
            [
                (np.stack(nudged, axis=1) - seen[:, None]) / _NUDGE,
                tone_slopes(tone, plain) * by_veil[:, None],
                by_veil[:, None],
            ],
            axis=1,
        )
        miss = (self._measured - seen) @ _POOLING
        squares = np.mean(miss**2, axis=1)
        # A print counts less the worse it fits, and those of one job share their misfit.
        jobs = [one.job for one in self._prints]
        sharing = np.array([1 if job is None else jobs.count(job) for job in jobs])
        noise = ((np.median(squares) + squares) / 2 + _LEAST_MISFIT**2) * sharing * _POOLS / _READINGS
        scale = 1 / np.sqrt(noise)[:, None]
        design = (slopes @ _POOLING * scale[..., None]).mT @ self._design
        return design.reshape(-1, design.shape[2]), (miss * scale).ravel()

    def _spectra(self, logs: Floats) -> Floats:
        acting = self._known * np.exp((logs[:, None, :-1] @ self._held)[:, 0])
        films = self._meant[:, None] * np.exp(logs[:, -1:])
        spectra = np.empty((len(logs), BANDS))
        for paper, rows in self._papers.items():
            model = self._model if paper is None else self._model.on_paper(np.array(paper))
            spectra[rows] = model.reflectance(acting[rows], films[rows])
        return spectra

    def levels(self) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of each level."""
        across = self._levels[:, self._used]
        taken = np.sum(across @ self._precision[np.ix_(self._drifting, self._drifting)] * across, axis=1)
        return across @ self._pull[self._drifting], np.sqrt(np.maximum(self._levels.diagonal() - taken, 0))

    def terms(self, key: str) -> tuple[Floats, Floats]:
        """The mean and the covariance of a setup's unknowns."""
        terms, places = self._setups[key], self._places[key]
        spread = np.eye(terms.count)[:, terms.free]
        across = self._prior[places]
        covariance = across[:, places] - across @ self._precision @ across.T
        return spread @ self._unknowns[places], spread @ covariance @ spread.T

    def influence(self, key: str) -> Floats:
        """What each ink (row) does to each other's log strength: by a setup's own prints or by jobs."""
        pull = self._pull[: len(self.uses)] * (self._teaches == key) * self._mixing.scale
        return np.asarray((self._neighbours * self._pairs).T * pull @ np.eye(self._model.size)[self._inks])

    def film_noise(self, key: str) -> float:
        slips = self._film_slips.get(key)
        return float(np.sqrt(slips.scale * slips.shape[0, 0])) if slips else 0.0
