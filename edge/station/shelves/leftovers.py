"""Ink left over from jobs, and recipes that use it up."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NotRequired, TypedDict

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.matching.goal import Goal, length
from edge.core.matching.search import MOST_RECIPE_INKS, Limits, search
from edge.core.mixing.models import Adjusted, ratio_between
from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_grams, checked_name, now, spectrum_of, within
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import LeftoverUse, Recipe
from edge.station.shelves.booking import Booking, rebooked
from edge.station.shelves.strengths import entered_strengths, relative_strengths, restated
from edge.store import Numbered, Store

# These are our choices.
_LEAST_SHARE = 0.05  # of the batch; less is not worth opening the tin for
_CLOSE_ENOUGH = 0.3  # of the tolerance, once inks are added: the print's own error is still to come
_ALONE = 0.8  # of the tolerance, for a tin that needs no weighing of inks
_SEEN = 0.7  # of the model's error goes where a print of the tin has shown it, as after a trial
_MOST_TRIED = 12  # tins, the nearest in colour: each takes several searches


class _LeftoverRecord(TypedDict):
    name: str
    ink_set: str
    grams: float
    inks: dict[str, float] | None
    reading: SampleRecord | None
    strengths: NotRequired[dict[str, float]]
    lots: NotRequired[dict[str, list[str]]]
    job: NotRequired[int | None]
    from_tins: NotRequired[list[int]]
    kept: NotRequired[str]
    estimated: NotRequired[bool]
    bookings: NotRequired[dict[str, Booking]]  # by job


@dataclass(frozen=True)
class Leftover:
    id: int  # the number on its tin
    name: str
    ink_set: str
    grams: float
    inks: dict[str, float] | None  # percent; None where the recipe is unknown
    reading: Sample | None  # a print of it, on the set's paper and with its film
    strengths: dict[str, float] = field(
        default_factory=dict
    )  # of its inks, as entered when they were weighed
    lots: dict[str, list[str]] = field(default_factory=dict)  # by base, with those of the tins that went in
    job: int | None = None  # that it was left over from
    from_tins: tuple[int, ...] = ()  # that went into it
    kept: str = ""  # when, by the station's clock
    estimated: bool = False  # its inks are only a guess

    def relative_strengths(self, ink_set: InkSet) -> dict[str, float]:
        """Of its inks against today's. The first release noted none: that counts as the first delivery."""
        return relative_strengths(ink_set, dict.fromkeys(self.inks or (), 1.0) | self.strengths, self.job)

    def as_today(self, ink_set: InkSet) -> dict[str, float]:
        """The percents of today's inks that print as it does."""
        return restated(self.inks or {}, self.relative_strengths(ink_set))

    def less(self, grams: float) -> "Leftover":
        return replace(self, grams=max(round(self.grams - grams, 6), 0.0))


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
        estimated: bool = False,
        strengths: Mapping[str, float] | None = None,
        lots: Mapping[str, Sequence[str]] | None = None,
        job: int | None = None,
        from_tins: Iterable[int] = (),
    ) -> Leftover:
        """Its inks count as of the deliveries in use, but for those whose `strengths` are given."""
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
            "strengths": entered_strengths(ink_set, inks or ()) | dict(strengths or {}),
            "lots": {
                base: [checked_name(lot, "a lot") for lot in named] for base, named in (lots or {}).items()
            },
            "job": job,
            "from_tins": list(from_tins),
            "kept": now(),
            "estimated": estimated,
        }
        return _leftover(self._records.add(record), record)

    def find(self, number: int) -> Leftover | None:
        record = self._records.get(number)
        return _leftover(number, record) if record else None

    def get(self, number: int) -> Leftover:
        """Also one that is used up."""
        if (tin := self.find(number)) is None:
            raise InkmatchError(f"There is no tin {number}. Check the number, or see the deleted leftovers.")
        return tin

    def all(self, ink_set: str | None = None) -> list[Leftover]:
        """Newest first, without those that are used up."""
        shelf = (_leftover(*entry) for entry in self._records.newest() if entry[1]["grams"] > 0)
        return [one for one in shelf if ink_set in (None, one.ink_set)]

    def mentioning(self, text: str) -> Iterator[Leftover]:
        """At least those whose record holds the text, the used up and the deleted ones too."""
        return (_leftover(*entry) for entry in self._records.mentioning(text))

    def set_grams(self, number: int, grams: float) -> Leftover:
        checked_grams(grams, "The leftover")
        return _leftover(number, self._records.update(number, lambda record: record | {"grams": grams}))

    def take(self, number: int, grams: float) -> None:
        if self._records.get(number):
            self._records.update(
                number, lambda record: record | {"grams": _leftover(number, record).less(grams).grams}
            )

    def book(self, number: int, job: int, used: float, before: Booking) -> Booking:
        """Brings a tin to what the job has `used` of it in all. `before` counts if the tin has no note of the job."""

        def change(record: _LeftoverRecord) -> _LeftoverRecord:
            bookings = record.get("bookings", {})
            left, booking = rebooked(record["grams"], bookings.get(str(job), before), used)
            return record | {"grams": left or 0.0, "bookings": bookings | {str(job): booking}}

        return (
            self._records.update(number, change)["bookings"][str(job)]
            if self._records.get(number)
            else before
        )

    def forget_prints(self, job: int) -> None:
        """Of the tins from a job whose prints are in question. Their recipes stand for them then."""
        for tin in self.all():
            if tin.job == job and tin.reading and tin.inks is not None:
                self._records.update(tin.id, lambda record: record | {"reading": None})

    def delete(self, number: int) -> None:
        self._records.delete(number)

    def undelete(self, number: int) -> None:
        self._records.undelete(number)

    def deleted(self) -> list[Leftover]:
        return [_leftover(*entry) for entry in self._records.deleted()]


def _leftover(number: int, record: _LeftoverRecord) -> Leftover:
    return Leftover(
        number,
        record["name"],
        record["ink_set"],
        record["grams"],
        record["inks"],
        Sample.from_record(record["reading"]) if record["reading"] else None,
        record.get("strengths", {}),
        record.get("lots", {}),
        record.get("job"),
        tuple(record.get("from_tins", ())),
        record.get("kept", ""),
        record.get("estimated", False),
    )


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
    sample = leftover.reading or matcher.predict([Sample("", inks=leftover.as_today(matcher.ink_set))])[0]
    return float(length(goal.miss(np.array([spectrum_of(sample)])))[0])


class _Tin:
    """A leftover as the model sees it: some of the set's inks, and what its print shows beyond those."""

    def __init__(self, matcher: Matcher, goal: Goal, leftover: Leftover, batch: float) -> None:
        self.matcher, self.goal, self.leftover, self.batch = matcher, goal, leftover, batch
        self.amounts = np.array(matcher.ink_set.fractions(leftover.as_today(matcher.ink_set)))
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
        use = LeftoverUse(
            self.leftover.id,
            self.leftover.name,
            grams,
            inks,
            self.leftover.inks is None or self.leftover.estimated,
        )
        recipe = matcher.weighed(self.goal, [amounts], use)[0]
        if self.leftover.reading and (share == 1 or not use.estimated):
            unsure = max(recipe.expected_de00**2 - recipe.de00**2, 0) ** 0.5 * (1 - _SEEN * share)
            recipe = replace(recipe, expected_de00=float(np.hypot(recipe.de00, unsure)))
        if recipe.pour is None or self.leftover.inks is None:
            return recipe
        # It was matched as so much of today's inks, and goes on record as what it really holds.
        pour = replace(recipe.pour, leftover=use._replace(inks=self.leftover.inks))
        short = round(max(self.batch - pour.total, 0) / conditions.resolution) * conditions.resolution
        pour = replace(pour, extender=round(pour.extender + short, 6))
        return replace(recipe, pour=pour, inks=ink_set.percents(ink_set.fractions(pour.percents)))
