"""The samples that a fit is made from, and the errors of a model on them."""

from functools import cached_property
from itertools import combinations

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.fitting.film.fit import ENOUGH_MIXTURES
from edge.fitting.film.unknowns import Flags, Floats, Indices

_UNCHECKED_DE00 = 1.0  # our choice of what to expect of an ink with too few samples to cross-validate
_LARGE = 25  # samples for each ink; our choice: from here on, one more sample hardly moves the fit


class Prints:
    """`amounts` has a row of ink fractions for each spectrum."""

    def __init__(self, substrate: Floats, amounts: Floats, spectra: Floats) -> None:
        self.substrate, self.amounts, self.spectra = substrate, amounts, spectra
        self.present = amounts > 0
        self.mixed = self.present.sum(axis=1) > 1
        self.checkable = ~(self.present & (self.present.sum(axis=0) < 2)).any(axis=1)
        self.large = len(amounts) > _LARGE * amounts.shape[1]
        self.mixtures = int((self.checkable & self.mixed).sum())

    def only(self, rows: Flags | Indices) -> "Prints":
        return Prints(self.substrate, self.amounts[rows], self.spectra[rows])

    @cached_property
    def _labs(self) -> Floats:
        return np.asarray(Viewing().lab(self.spectra))

    def errors(self, predicted: Floats) -> Floats:
        return np.asarray(ciede2000(self._labs, Viewing().lab(predicted)))

    def score(self, errors: Floats) -> float | None:
        """The mean error. Mixtures are what gets matched, so once there are some they count for half at least."""
        if not self.checkable.any():
            return None
        mean = errors[self.checkable].mean()
        if self.mixtures >= ENOUGH_MIXTURES:
            mean = (mean + self.mixing_error(errors)) / 2
        return round(float(mean), 3)

    def mixing_error(self, errors: Floats) -> float:
        return float(errors[self.checkable & self.mixed].mean()) if self.mixtures else 0.0

    def ink_errors(self, errors: Floats) -> Floats:
        """Each ink's mean error, drawn towards the set's where it has few samples."""
        usual = self.score(errors) or 0.0
        holding = self.present & self.checkable[:, None]
        own = (errors @ holding + 3 * usual) / (holding.sum(axis=0) + 3)
        return np.where(holding.any(axis=0), own, max(usual, _UNCHECKED_DE00))

    def spans(self) -> Floats:
        totals = np.where(self.present, self.amounts.sum(axis=1, keepdims=True), np.nan)
        return np.array([np.nanmin(totals, axis=0), np.nanmax(totals, axis=0)])


def most_telling(amounts: Floats, count: int) -> Indices:
    """So many of the rows, in their order: the newest of each pair of inks and of each ladder step, in turn."""
    if len(amounts) <= count:
        return np.arange(len(amounts))
    rows, columns = np.nonzero(amounts)
    inks: list[list[int]] = [[] for _ in amounts]
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        inks[row].append(column)
    steps = np.round(2 * np.log(amounts.sum(axis=1))).tolist()
    newer: dict[tuple[float, ...], int] = {}
    ranks = []
    for own, step in zip(reversed(inks), reversed(steps), strict=True):
        topics: list[tuple[float, ...]] = list(combinations(own, 2)) or [(own[0], step, 0)]
        for topic in topics:
            newer[topic] = newer.get(topic, 0) + 1
        ranks.append(min(map(newer.__getitem__, topics)))
    chosen = len(amounts) - 1 - np.argsort(ranks, kind="stable")[:count]
    newest = (
        len(amounts) - 1 - np.argmax(amounts[::-1] > 0, axis=0)
    )  # so that no ink is left without a sample
    return np.flatnonzero(np.bincount(np.concatenate([chosen, newest]), minlength=len(amounts)))
