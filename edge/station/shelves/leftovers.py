"""Ink left over from jobs, and recipes that use it up."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypedDict

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.matching.goal import Goal, length
from edge.core.matching.search import MOST_RECIPE_INKS, Limits, search
from edge.core.mixing.models import Adjusted, ratio_between
from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_grams, checked_name, spectrum_of, within
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import LeftoverUse, Recipe
from edge.store import Numbered, Store

# These are our choices.
_LEAST_SHARE = 0.05  # of the batch; less is not worth opening the tin for
_CLOSE_ENOUGH = 0.3  # of the tolerance, once inks are added: the print's own error is still to come
_ALONE = 0.8  # of the tolerance, for a tin that needs no weighing of inks
_MOST_TRIED = 12  # tins, the nearest in colour: each takes several searches


class _LeftoverRecord(TypedDict):
    name: str
    ink_set: str
    grams: float
    inks: dict[str, float] | None
    reading: SampleRecord | None


@dataclass(frozen=True)
class Leftover:
    id: int
    name: str
    ink_set: str
    grams: float
    inks: dict[str, float] | None  # percent; None where the recipe is unknown
    reading: Sample | None  # a print of it, on the set's paper and with its film


class Leftovers:
    def __init__(self, store: Store) -> None:
        self._records: Numbered[_LeftoverRecord] = store.numbered("leftovers")

    def add(
        self,
        name: str,
        ink_set: InkSet,
        grams: float,
        *,
        inks: dict[str, float] | None = None,
        reading: Sample | None = None,
    ) -> Leftover:
        if inks is None and reading is None:
            raise InkmatchError("A leftover needs its recipe or a measured print. Give one of them.")
        if inks is not None:
            for ink, percent in (*inks.items(), ("all inks", round(sum(inks.values()), 6))):
                within(percent, 0, 100, f"The percent of {ink}")
            inks = ink_set.percents(ink_set.fractions(inks))
        record: _LeftoverRecord = {
            "name": checked_name(name, "a leftover"),
            "ink_set": ink_set.name,
            "grams": checked_grams(grams, "The leftover"),
            "inks": inks,
            "reading": replace(reading, reflectance=spectrum_of(reading)).to_record() if reading else None,
        }
        return _leftover(self._records.add(record), record)

    def all(self, ink_set: str | None = None) -> list[Leftover]:
        """Newest first, without those that are used up."""
        shelf = (_leftover(*entry) for entry in self._records.newest())
        return [one for one in shelf if one.grams > 0 and ink_set in (None, one.ink_set)]

    def set_grams(self, number: int, grams: float) -> Leftover:
        checked_grams(grams, "The leftover")
        return _leftover(number, self._records.update(number, lambda record: record | {"grams": grams}))

    def take(self, number: int, grams: float) -> None:
        if self._records.get(number):
            self._records.update(
                number, lambda record: record | {"grams": max(round(record["grams"] - grams, 6), 0)}
            )

    def delete(self, number: int) -> None:
        self._records.delete(number)

    def undelete(self, number: int) -> None:
        self._records.undelete(number)

    def deleted(self) -> list[Leftover]:
        return [_leftover(*entry) for entry in self._records.deleted()]


def _leftover(number: int, record: _LeftoverRecord) -> Leftover:
    reading = Sample.from_record(record["reading"]) if record["reading"] else None
    return Leftover(number, record["name"], record["ink_set"], record["grams"], record["inks"], reading)


def recipes_with_leftovers(
    matcher: Matcher, target: Sample, shelf: Iterable[Leftover], count: int = 2
) -> list[Recipe]:
    """Recipes in tolerance that each use as much of one leftover as they can; the one that uses most is first."""
    batch = matcher.conditions.batch
    if batch is None:
        raise InkmatchError(
            "Leftovers are limited by their mass. Give the batch size too, as with --batch GRAMS."
        )
    goal = matcher.conditions.goal(target)
    usable = [
        one
        for one in shelf
        if one.grams >= _LEAST_SHARE * batch and set(one.inks or ()) <= set(matcher.ink_set.inks)
    ]
    usable.sort(key=lambda one: _distance(matcher, goal, one))
    recipes = [_Tin(matcher, goal, one, batch).best() for one in usable[:_MOST_TRIED]]
    found = [recipe for recipe in recipes if recipe and recipe.in_tolerance]
    return sorted(found, key=lambda one: -one.pour.leftover.grams if one.pour and one.pour.leftover else 0)[
        :count
    ]


def _distance(matcher: Matcher, goal: Goal, leftover: Leftover) -> float:
    sample = leftover.reading or matcher.predict([Sample("", inks=leftover.inks or {})])[0]
    return float(length(goal.miss(np.array([spectrum_of(sample)])))[0])


class _Tin:
    """A leftover as the model sees it: some of the set's inks, and what its print shows beyond those."""

    def __init__(self, matcher: Matcher, goal: Goal, leftover: Leftover, batch: float) -> None:
        self.matcher, self.goal, self.leftover, self.batch = matcher, goal, leftover, batch
        self.amounts = np.array(matcher.ink_set.fractions(leftover.inks or {}))
        self.ratio = np.ones(BANDS)
        if leftover.reading:
            own = matcher.ink_set.palette(matcher.conditions.model)
            measured = np.array(spectrum_of(leftover.reading))
            if leftover.inks is None:
                found = search(own, Goal(goal.viewing, measured), Limits(MOST_RECIPE_INKS))
                self.amounts = np.array(min(found, key=lambda one: one.de00 + one.metamerism).amounts)
            self.ratio = ratio_between(measured, own.model.reflectance(self.amounts[None])[0])

    def best(self) -> Recipe | None:
        caps = self.matcher.caps / np.maximum(self.amounts, 1e-12)
        room = 1 - float(self.matcher.limits().base.sum())
        most = min(self.leftover.grams / self.batch, room, float(caps[self.amounts > 0].min(initial=1)))
        if most < _LEAST_SHARE:
            return None
        if most == 1 and (alone := self._recipe(1.0)).de00 <= _ALONE * self.matcher.conditions.tolerance:
            return alone
        # The more of it there is, the harder its colour is to turn, so halving finds the most that works.
        best, works, fails = None, _LEAST_SHARE, most
        for attempt in range(8):
            share = (most, _LEAST_SHARE)[attempt] if attempt < 2 else (works + fails) / 2
            recipe = self._recipe(share)
            if recipe.de00 <= _CLOSE_ENOUGH * self.matcher.conditions.tolerance:
                best, works = recipe, share
            else:
                fails = share
            if fails - works < 0.01:
                break
        return best

    def _recipe(self, share: float) -> Recipe:
        ink_set, conditions, palette = self.matcher.ink_set, self.matcher.conditions, self.matcher.palette
        grams = round(int(share * self.batch / conditions.resolution + 1e-6) * conditions.resolution, 6)
        share = grams / self.batch
        tinted = palette.with_model(Adjusted(palette.model, ratio=self.ratio**share), palette.uncertainty)
        matcher = Matcher(ink_set, conditions, tinted)
        amounts = search(tinted, self.goal, matcher.limits(self.amounts * share, share), 1, matcher.step)[
            0
        ].amounts
        inks = ink_set.percents(self.amounts.tolist())
        use = LeftoverUse(self.leftover.id, self.leftover.name, grams, inks, self.leftover.inks is None)
        return matcher.weighed(self.goal, [amounts], use)[0]
