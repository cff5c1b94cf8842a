"""Recipes by the published methods, for those who want to see them beside the station's own."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.differences import difference
from edge.core.colour.metamerism import gfc, spectral_rmse
from edge.core.colour.viewing import Viewing
from edge.core.literature.published import (
    CLOSE_ENOUGH,
    MOST_STEPS,
    PlainViewing,
    Solutions,
    match_spectral,
    match_tristimulus,
)
from edge.core.mixing.kubelka_munk import SingleConstant
from edge.errors import InkmatchError
from edge.samples import Sample, Spectrum
from edge.station.checks import spectrum_of, within
from edge.station.colour.colours import lab_of
from edge.station.ink_sets.ink_set import THICKNESS_RANGE, InkSet

METHODS = ("weights", "allen", "spectral")

_MOST_INKS = {"weights": 3, "allen": 3, "spectral": 6}
_ALL_CHOICES_UP_TO = 12_000  # 40 inks have 9,880 triples
_SHORTLIST = 500  # our choice, to bound the time that solving in full takes
_CHUNK = 1000
_TRACE = 1e-5  # a smaller fraction cannot be weighed
_MATCHED = 0.5  # ΔE00, half the usual tolerance; within it the tristimulus methods rank by GFC

_Choice = tuple[int, ...]


@dataclass(frozen=True)
class PublishedMatch:
    """A recipe in percent. Its differences are predicted by the single-constant model, with E308 weights."""

    inks: dict[str, float]
    extender: float
    de00: float
    de76: float
    gfc: float | None  # None, as is `rmse`, for a target without a spectrum
    rmse: float | None
    steps: int  # after the starting recipe
    reflectance: Spectrum


def match_published(
    ink_set: InkSet,
    target: Sample,
    viewing: Viewing,
    method: str,
    *,
    inks: Sequence[str] | None = None,
    max_inks: int = 3,
    count: int = 5,
    paper: Sample | None = None,
    thickness: float = 1.0,
) -> list[PublishedMatch]:
    """The best `count` recipes from the set's inks, or from `inks`; always one at least.

    The tristimulus methods use three inks at most and, among recipes that match, prefer the highest GFC.
    The spectral match uses six at most, and prefers the least RMSE.
    """
    if method not in METHODS:
        raise InkmatchError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    if method == "spectral" and target.reflectance is None:
        raise InkmatchError(f"{target.name!r} has no spectrum to match. Measure it, or use another method.")
    allowed = ink_set.inks if inks is None else map(ink_set.ink_named, inks)
    numbers = sorted({ink_set.inks.index(ink) for ink in allowed})
    if not numbers or max_inks < 1:
        raise InkmatchError("A recipe needs one ink at least. Allow more inks.")
    search = _Search(single_constant(ink_set, paper, thickness), ink_set.inks, target, viewing, method)
    found: list[PublishedMatch] = []
    choices: list[_Choice] = []
    for size in range(1, min(max_inks, _MOST_INKS[method], len(numbers)) + 1):
        if math.comb(len(numbers), size) <= _ALL_CHOICES_UP_TO:
            choices = list(itertools.combinations(numbers, size))
        else:
            grown = (
                {*choice, ink} for choice in choices[: _ALL_CHOICES_UP_TO // len(numbers)] for ink in numbers
            )
            choices = sorted({tuple(sorted(choice)) for choice in grown if len(choice) == size})
        choices, matches = search.solve(search.shortlist(choices))
        found += matches
    distinct: dict[frozenset[str], PublishedMatch] = {}
    for match in sorted(found, key=search.rank):
        distinct.setdefault(frozenset(match.inks), match)
    return list(distinct.values())[: max(count, 1)]


def single_constant(ink_set: InkSet, paper: Sample | None = None, thickness: float = 1.0) -> SingleConstant:
    """The set's single-constant model, for the deliveries in use."""
    model = cast(SingleConstant, ink_set.model("km"))
    strengths = np.array([[ink_set.details(ink).strength] for ink in ink_set.inks])
    substrate = model.substrate if paper is None else np.maximum(spectrum_of(paper), 0.001)
    unit = model.unit * strengths * within(thickness, *THICKNESS_RANGE, "The film's thickness")
    return SingleConstant(substrate, unit, model.surface.outer, model.surface.inner)


class _Search:
    def __init__(
        self, model: SingleConstant, names: list[str], target: Sample, viewing: Viewing, method: str
    ) -> None:
        self._names = names
        self._viewing = viewing
        self._spectral = method == "spectral"
        self._lab = np.array([lab_of(target, viewing)], float)
        self._spectrum = None if target.reflectance is None else np.array([target.reflectance], float)
        aim = (self._lab if self._spectrum is None else self._spectrum)[0]
        seen = PlainViewing(viewing.illuminant, viewing.observer) if method == "allen" else viewing
        self._solver: Callable[[list[_Choice], int], Solutions] = lambda choices, steps: (
            match_spectral(model, choices, aim, steps)
            if self._spectral
            else match_tristimulus(model, choices, aim, seen, CLOSE_ENOUGH, steps)
        )

    def shortlist(self, choices: list[_Choice]) -> list[_Choice]:
        """Of very many choices, those that are nearest after a few steps."""
        if len(choices) <= _SHORTLIST:
            return choices
        distances = [
            self._distance(self._solver(choices[first : first + _CHUNK], 3).reflectance)
            for first in range(0, len(choices), _CHUNK)
        ]
        return [choices[index] for index in np.argsort(np.concatenate(distances), kind="stable")[:_SHORTLIST]]

    def solve(self, choices: list[_Choice]) -> tuple[list[_Choice], list[PublishedMatch]]:
        """The choices, nearest first, and their recipes."""
        solved = self._solver(choices, MOST_STEPS)
        lab = self._viewing.lab(solved.reflectance)
        figures = [difference(self._lab, lab, formula).tolist() for formula in ("de00", "de76")]
        for measure in (gfc, spectral_rmse):
            known = self._spectrum is not None
            figures.append(
                measure(self._spectrum, solved.reflectance).tolist() if known else [None] * len(lab)
            )
        matches = []
        for row, (de00, de76, cosine, rmse) in enumerate(zip(*figures, strict=True)):
            amounts = zip(choices[row], solved.amounts[row].tolist(), strict=True)
            inks = _percents({self._names[ink]: amount for ink, amount in amounts if amount >= _TRACE})
            extender = max(100 - sum(inks.values()), 0.0)
            spectrum = tuple(solved.reflectance[row].tolist())
            matches.append(
                PublishedMatch(inks, extender, de00, de76, cosine, rmse, int(solved.steps[row]), spectrum)
            )
        return [choices[index] for index in np.argsort(self._distance(solved.reflectance))], matches

    def rank(self, match: PublishedMatch) -> tuple[float, ...]:
        """Figures are rounded, so that a third ink has to earn its place."""
        if self._spectral:
            return round(match.rmse or 0, 4), len(match.inks), match.de00
        return round(max(match.de00, _MATCHED), 2), -round(match.gfc or 0, 5), len(match.inks), match.de00

    def _distance(self, reflectance: Array) -> Array:
        rmse = 0 if self._spectrum is None else spectral_rmse(self._spectrum, reflectance)
        if self._spectral:
            return rmse
        return np.maximum(difference(self._lab, self._viewing.lab(reflectance)), _MATCHED) + rmse


def _percents(fractions: dict[str, float]) -> dict[str, float]:
    """Largest first, and cut off after six decimals so that no rounding takes their sum past 100."""
    ordered = sorted(fractions.items(), key=lambda entry: -entry[1])
    return {ink: math.floor(fraction * 1e8 - 1e-4) / 1e6 for ink, fraction in ordered}
