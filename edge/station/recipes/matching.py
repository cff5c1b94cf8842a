"""From a target to recipes, and from a recipe to its colour."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.metamerism import metamerism_index
from edge.core.matching import ranking
from edge.core.matching.goal import Goal
from edge.core.matching.search import Limits, search_each
from edge.core.matching.weighing import LEAST_STEPS, round_to_scale, smallest_batch
from edge.core.mixing.models import predict
from edge.core.mixing.palette import Palette
from edge.errors import InkmatchError
from edge.samples import Lab, Sample
from edge.station.colour.origins import origin_warnings
from edge.station.colour.tolerance import breaches
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.settling import settling_print
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.recipe import LeftoverUse, Pour, Recipe
from edge.wording import recipes as wording
from edge.wording.ink_sets import unsure

if TYPE_CHECKING:  # imported on use: `match` must start quickly
    from edge.station.recipes.opacity import Opacities

_NEGLIGIBLE = 1e-7  # of a batch
_WORKING_BYTES = 8 * 2**20
_PREDICTED_AT_ONCE = 2000


class Matcher:
    """One ink set under fixed conditions. `palette` replaces the set's own, as after a job's trials."""

    def __init__(self, ink_set: InkSet, conditions: Conditions, palette: Palette | None = None) -> None:
        self.ink_set = ink_set
        self.conditions = conditions
        self.palette = palette or conditions.palette(ink_set)

    def predict(self, recipes: Iterable[Sample]) -> list[Sample]:
        """Each sample's `inks` as they would print."""
        recipes = list(recipes)
        spectra: list[list[float]] = []
        for start in range(0, len(recipes), _PREDICTED_AT_ONCE):
            amounts = [
                self.ink_set.fractions(one.inks) for one in recipes[start : start + _PREDICTED_AT_ONCE]
            ]
            spectra += predict(self.palette.model, np.array(amounts)).tolist()
        return [
            Sample(recipe.name, tuple(spectrum), inks=recipe.inks)
            for recipe, spectrum in zip(recipes, spectra, strict=True)
        ]

    def expected_errors(self, recipes: Sequence[Sample]) -> list[float]:
        """The mean ΔE00 to expect between each prediction and its print."""
        errors: list[float] = []
        for start in range(0, len(recipes), _PREDICTED_AT_ONCE):
            amounts = [
                self.ink_set.fractions(one.inks) for one in recipes[start : start + _PREDICTED_AT_ONCE]
            ]
            errors += ranking.prediction_errors(
                self.palette, self.conditions.viewing, np.array(amounts)
            ).tolist()
        return errors

    def match(self, target: Sample, count: int = 5) -> list[Recipe]:
        """Best first, and never empty: a target out of reach gets the nearest recipe, with a warning."""
        return self.match_each([target], count)[0]

    def match_each(self, targets: Sequence[Sample], count: int = 5) -> list[list[Recipe]]:
        """As `match`, and several times as quick for each target."""
        if self.conditions.min_opacity:
            return [self._opacities.search(partial(self._match_under, target), count) for target in targets]
        if len(targets) > 1:
            # Once a block this large has been freed, glibc keeps freed memory instead of paging it in again.
            np.empty(_WORKING_BYTES, np.uint8)
        goals, limits = [self.conditions.goal(target) for target in targets], self.limits()
        alike: dict[object, list[int]] = {}
        for index, goal in enumerate(goals):
            kind = goal.viewing.illuminant, goal.viewing.observer, str(goal.limits)
            alike.setdefault(kind, []).append(index)
        answers: list[list[Recipe]] = [[] for _ in targets]
        for indices in alike.values():
            group = [goals[index] for index in indices]
            found = search_each(self.palette, group, limits, count, self.step)
            for index, own, named in zip(indices, found, self._named(group, found), strict=True):
                answers[index] = self._offered(targets[index], goals[index], own, named)
        return answers

    def _match_under(self, target: Sample, conditions: Conditions, count: int) -> list[Recipe]:
        return Matcher(self.ink_set, conditions, self.palette).match(target, count)

    @cached_property
    def _opacities(self) -> "Opacities":
        from edge.station.recipes.opacity import Opacities

        return Opacities(self.ink_set, self.conditions)

    def _offered(
        self, target: Sample, goal: Goal, found: list[ranking.Candidate], exact: list[Recipe]
    ) -> list[Recipe]:
        recipes = exact
        if self.conditions.batch is not None:
            recipes = self.weighed(goal, [recipe.amounts for recipe in found])
            # Rounding can spoil a recipe, and the one that it spoils should not lead.
            if recipes[0].de00 > exact[0].de00 + 0.05:
                recipes.sort(key=lambda recipe: (not recipe.in_tolerance, recipe.de00 + recipe.expected_de00))
        notes = tuple(origin_warnings(target, self.ink_set.substrate))
        if not any(recipe.in_tolerance for recipe in exact):
            notes = (wording.out_of_reach(), *notes)
        elif found[0].model_error > ranking.UNSURE * max(self.conditions.tolerance, 1):
            notes = (unsure(exact[0].expected_de00, settling_print(exact[0].inks)), *notes)
        return [replace(recipes[0], warnings=notes + recipes[0].warnings), *recipes[1:]]

    def appraise(self, target: Sample, percents: Mapping[str, float]) -> Recipe:
        """A given recipe, rounded to the scale if there is a batch, against a target."""
        return self.weighed(self.conditions.goal(target), [self.ink_set.fractions(percents)])[0]

    @property
    def step(self) -> float:
        """One step of the scale, as a fraction of the batch."""
        return self.conditions.resolution / (self.conditions.batch or 1000.0)

    @cached_property
    def caps(self) -> Array:
        """The largest fraction of each ink that the user allows."""
        caps = np.ones(len(self.ink_set.inks))
        for ink, percent in (*self.conditions.caps.items(), *((ink, 0) for ink in self.conditions.excluded)):
            caps[self._number(ink)] = min(caps[self._number(ink)], percent / 100)
        return caps

    @cached_property
    def stock(self) -> Array:
        """Grams of each ink."""
        stocks = (self.ink_set.details(ink).stock for ink in self.ink_set.inks)
        return np.array([1e12 if stock is None else stock for stock in stocks])

    def limits(self, held: Array = 0.0, share: float = 0.0) -> Limits:
        """The user's limits, for a batch whose first `share` is taken up by the ink fractions `held`."""
        conditions = self.conditions
        if conditions.min_opacity:
            _ = self._opacities  # refuses a set that cannot predict it
        least = np.zeros(len(self.ink_set.inks))
        caps = np.minimum(self.caps, held + self.stock / (conditions.batch or 1e-9))
        for ink, percent in conditions.required.items():
            number = self._number(ink)
            # With no amount named, it gets at least enough to show.
            least[number] = percent / 100 or min(20 * self.palette.traces[number], caps[number])
            if not 0 < least[number] <= caps[number]:
                raise InkmatchError(
                    f'"{ink}" is required, but excluded, capped lower or out of stock. Ease one.'
                )
        required = tuple(np.flatnonzero(least).tolist())
        if len(required) > conditions.max_inks or least.sum() > 1:
            raise InkmatchError(
                f"The required inks do not fit into a recipe of {conditions.max_inks} inks and 100 %. Require less."
            )
        if not caps.any():
            raise InkmatchError("Every ink is excluded or out of stock. Allow at least one.")
        return Limits(conditions.max_inks, caps, required, held + least, max(1 - share - least.sum(), 0.0))

    def weighed(
        self, goal: Goal, rows: list[list[float]], leftover: LeftoverUse | None = None
    ) -> list[Recipe]:
        """Rounds each row of fractions to what can be weighed as a fresh batch, and predicts it as rounded."""
        batch = self.conditions.batch
        if batch is None:
            return self.described(goal, rows)
        resolution = self.conditions.resolution
        held = self.grams(Pour() + Pour(leftover=leftover))
        most = [*np.minimum(self.caps * batch - held[:-1], self.stock).tolist(), batch]
        wanted = np.array(rows) * batch - held[:-1]
        wanted[wanted < batch * _NEGLIGIBLE] = 0
        pours = [
            self.pour(round_to_scale(self.palette.model, goal, held, [*grams, 0.0], most, resolution, batch))
            for grams in wanted.tolist()
        ]
        pours = [replace(pour, leftover=leftover) for pour in pours]
        recipes = self.described(goal, [self.ink_set.fractions(pour.percents) for pour in pours])
        return list(map(self._with_pour, recipes, pours, wanted.tolist()))

    def _with_pour(self, recipe: Recipe, pour: Pour, wanted: list[float]) -> Recipe:
        resolution = self.conditions.resolution
        smallest = math.ceil(smallest_batch([grams / pour.total for grams in wanted], resolution))
        warnings = tuple(
            wording.too_little_to_weigh(ink, smallest)
            for ink, grams in zip(self.ink_set.inks, wanted, strict=True)
            if 0 < grams < LEAST_STEPS * resolution
        )
        return replace(recipe, pour=pour, smallest_batch=smallest, warnings=recipe.warnings + warnings)

    def described(self, goal: Goal, rows: list[list[float]]) -> list[Recipe]:
        """These very fractions, with all that is predicted of each row."""
        recipes = self._named([goal], [ranking.appraise(self.palette, goal, np.array(rows), self.step)])[0]
        return list(map(self._opacities.marked, recipes)) if self.conditions.min_opacity else recipes

    def _named(self, goals: list[Goal], found: list[list[ranking.Candidate]]) -> list[list[Recipe]]:
        """The goals share their viewing and limits."""
        if goals[0].limits:  # the search has measured by the limits, and users are told ΔE00
            amounts = [np.array([recipe.amounts for recipe in own]) for own in found]
            found = ranking.appraise_each(self.palette, [goal.plain for goal in goals], amounts, self.step)
        owners = [goal for goal, own in zip(goals, found, strict=True) for _ in own]
        recipes = [recipe for own in found for recipe in own]
        spectra = np.array([recipe.reflectance for recipe in recipes])
        shifts = _metamerism(goals[0], np.array([goal.reflectance for goal in owners]), spectra)
        labs = map(tuple, goals[0].viewing.lab(spectra).tolist())
        named = map(self._recipe, owners, recipes, labs, shifts)
        return [list(islice(named, len(own))) for own in found]

    def _recipe(self, goal: Goal, found: ranking.Candidate, lab: Lab, metamerism: float) -> Recipe:
        passes = found.de00 <= self.conditions.tolerance
        if goal.limits:
            passes = not breaches(goal.limits, tuple(goal.lab[0]), lab)
        largest_first = sorted(found.inks, key=lambda ink: -found.amounts[ink])
        return Recipe(
            inks=_tidy({self.ink_set.inks[ink]: 100 * found.amounts[ink] for ink in largest_first}),
            de00=found.de00,
            in_tolerance=passes,
            expected_de00=found.expected,
            metamerism=metamerism if goal.spectral else None,
            weighing_de00=found.touchiness,
            cost=found.cost if self._priced else None,
            reflectance=tuple(found.reflectance.tolist()),
            lab=lab,
            warnings=self._cautions(found.amounts),
        )

    @cached_property
    def _priced(self) -> bool:
        return bool(self.palette.prices.any())

    def _cautions(self, amounts: list[float]) -> tuple[str, ...]:
        if not any(amounts):
            return (wording.no_ink(),)
        strongest = self.palette.uncertainty.spans[1, amounts.index(max(amounts))]
        if sum(amounts) > 1.25 * strongest:
            return (wording.stronger_than_samples(float(100 * strongest)),)
        return ()

    def grams(self, pour: Pour) -> list[float]:
        """A pour as the core takes it: each ink, and then the extender."""
        return [100 * part for part in self.ink_set.fractions(pour.inks)] + [pour.extender]

    def pour(self, grams: list[float]) -> Pour:
        inks = self.ink_set.percents([part / 100 for part in grams[:-1]])
        return Pour({ink: round(part, 6) for ink, part in inks.items()}, round(grams[-1], 6))

    def _number(self, ink: str) -> int:
        return self.ink_set.inks.index(self.ink_set.ink_named(ink))


def _tidy(percents: dict[str, float]) -> dict[str, float]:
    """Without the noise of their last digits. Rounding down keeps a recipe within 100 % and an ink within its cap."""
    tidy = {ink: math.floor(percent * 1e9 + 0.01) / 1e9 for ink, percent in percents.items()}
    if sum(tidy.values()) > 100:  # as floats, 41.88, 39.45 and 18.67 come to more
        tidy[next(iter(tidy))] -= 1e-9
    return tidy


def metamerism_of(goal: Goal, spectra: Array) -> list[float | None]:
    return (
        list(_metamerism(goal, goal.reflectance[None], spectra)) if goal.spectral else [None] * len(spectra)
    )


def _metamerism(goal: Goal, targets: Array, spectra: Array) -> list[float]:
    indices = [metamerism_index(targets, spectra, goal.viewing, lamp) for lamp in goal.lamps]
    return list(np.max(indices, axis=0).tolist())
