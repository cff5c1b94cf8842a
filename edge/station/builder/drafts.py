"""Building an ink set at the bench: weigh, print and measure one step at a time, with breaks allowed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypedDict

from edge.core.matching.weighing import smallest_batch
from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_grams, checked_name, spectrum_of, within
from edge.station.ink_sets.ink_set import InkSet, same_name
from edge.station.ink_sets.sets import MOST_SET_INKS, InkSets, Progress, no_progress
from edge.station.recipes.recipe import Pour, PourRecord
from edge.store import Named, Store

USUAL_STEPS = (1.0, 3.0, 8.0, 18.0, 35.0, 60.0, 100.0)
MOST_STEPS = 20


class _StepRecord(TypedDict):
    ink: str | None
    pour: PourRecord
    reading: SampleRecord | None


class DraftRecord(TypedDict):
    resolution: float
    steps: list[_StepRecord]
    set_aside: list[_StepRecord]  # as they were before each new reading


class DraftStep(NamedTuple):
    number: int  # its place in `Draft.steps`
    ink: str | None  # None for the bare paper
    pour: Pour
    reading: Sample | None

    @property
    def percent(self) -> float:
        """As it can be weighed, which may be a little off the round figure."""
        return round(self.pour.percents[self.ink], 6) if self.ink else 0.0

    @property
    def name(self) -> str:
        return f"{self.ink} {self.percent:.4g}" if self.ink else "substrate"

    @property
    def sample(self) -> Sample | None:
        inks = {self.ink: self.percent} if self.ink else {}
        return self.reading and replace(self.reading, name=self.name, inks=inks)


class Draft:
    """A snapshot. The first step is the bare paper."""

    def __init__(self, name: str, record: DraftRecord) -> None:
        self.name = name
        self.resolution = record["resolution"]
        self.steps = [
            DraftStep(
                number,
                step["ink"],
                Pour.from_record(step["pour"]),
                Sample.from_record(step["reading"]) if step["reading"] else None,
            )
            for number, step in enumerate(record["steps"])
        ]
        self.set_aside = [
            Sample.from_record(step["reading"]) for step in record["set_aside"] if step["reading"]
        ]
        self.inks = list(dict.fromkeys(step.ink for step in self.steps if step.ink))

    @property
    def next_step(self) -> DraftStep | None:
        return next((step for step in self.steps if step.reading is None), None)

    @property
    def substrate(self) -> Sample | None:
        return self.steps[0].sample

    def ladder(self, ink: str) -> list[Sample]:
        """The steps of this ink that are measured so far, weakest first."""
        steps = sorted(self.steps, key=lambda step: step.percent)
        return [step.sample for step in steps if step.ink == ink and step.sample]

    @property
    def measured(self) -> list[DraftStep]:
        return [step for step in self.steps if step.reading]

    @cached_property
    def faults(self) -> dict[int, str]:
        """What is wrong with the steps to remake, by their numbers."""
        from edge.station.tools.ladders import check_ladder

        found = {
            (ink, fault.percent): fault.message
            for ink in self.inks
            if self.substrate and (ladder := self.ladder(ink))
            for fault in check_ladder(ladder, self.substrate)
        }
        return {
            step.number: found[step.ink, step.percent]
            for step in self.measured
            if step.ink and (step.ink, step.percent) in found
        }


class Drafts:
    def __init__(self, store: Store) -> None:
        self._records: Named[DraftRecord] = store.named("drafts")
        self._ink_sets = InkSets(store)

    def names(self) -> list[str]:
        return self._records.names()

    def get(self, name: str) -> Draft:
        return Draft(name, _existing(name, self._records.get(name)))

    def start(
        self,
        name: str,
        inks: Sequence[str],
        steps: Sequence[float] = USUAL_STEPS,
        batch: float = 20.0,
        resolution: float = 0.01,
    ) -> Draft:
        """Plans a ladder for each ink. If an ink set has this name, finishing will add to it."""
        name = checked_name(name, "an ink set")
        planned = [_open_step(None, Pour()), *_planned(inks, steps, batch, resolution)]

        def create(old: DraftRecord | None) -> DraftRecord:
            if old is not None:
                raise InkmatchError(
                    f'"{name}" is being built already. Go on with it, or choose another name.'
                )
            return {"resolution": resolution, "steps": planned, "set_aside": []}

        return Draft(name, self._records.update(name, create))

    def add_ladders(self, name: str, inks: Sequence[str], steps: Sequence[float], batch: float) -> Draft:
        """Plans further inks, or further steps of an ink, after those that there are."""

        def change(record: DraftRecord) -> None:
            known = Draft(name, record).inks
            spelled = [same_name(ink, known) or ink for ink in inks]
            within(len({*known, *spelled}), 1, MOST_SET_INKS, "The number of inks")
            record["steps"] += _planned(spelled, steps, batch, record["resolution"])

        return self._edit(name, change)

    def record(self, name: str, number: int, reading: Sample | None) -> Draft:
        """Saves a step's reading or, given None, opens the step again. An earlier reading is set aside."""
        stored = replace(reading, reflectance=spectrum_of(reading)).to_record() if reading else None

        def change(record: DraftRecord) -> None:
            step = record["steps"][number]
            if step["reading"]:
                record["set_aside"].append(step.copy())
            step["reading"] = stored

        return self._edit(name, change)

    def reweigh(self, name: str, number: int, ink_grams: float, extender_grams: float) -> Draft:
        """What was really weighed for a step. It need not be as planned, as long as it is known."""
        checked_grams(ink_grams, "The ink", 0.0001)
        checked_grams(extender_grams, "The extender")

        def change(record: DraftRecord) -> None:
            step = record["steps"][number]
            if step["ink"] is None:
                raise InkmatchError("The bare paper has nothing to weigh. Just measure it.")
            step["pour"] = Pour({step["ink"]: ink_grams}, extender_grams).to_record()

        return self._edit(name, change)

    def finish(self, name: str, progress: Progress = no_progress) -> InkSet:
        """Makes the ink set from what is measured. With steps still open, the draft stays, to be finished again.

        Steps that are new to the set count as printed with the deliveries now in use.
        """
        draft = self.get(name)
        samples = [step.sample for step in draft.steps if step.sample]
        ink_set = self._ink_sets.add_samples(
            name, samples, inks=draft.inks, progress=progress, printed_now=True
        )
        if outdated := _outdated(draft, ink_set):
            ink_set = self._ink_sets.judge(name, outdated, exclude=True, progress=progress)
        if draft.next_step is None:
            self.delete(name)
        return ink_set

    def delete(self, name: str) -> None:
        self._records.delete(name)

    def undelete(self, name: str) -> None:
        self._records.undelete(name)

    def deleted(self) -> list[str]:
        """Those that were finished are among them."""
        return self._records.deleted()

    def _edit(self, name: str, change: Callable[[DraftRecord], None]) -> Draft:
        def changed(record: DraftRecord | None) -> DraftRecord:
            record = _existing(name, record)
            change(record)
            return record

        return Draft(name, self._records.update(name, changed))


def _existing(name: str, record: DraftRecord | None) -> DraftRecord:
    if record is None:
        raise InkmatchError(f'No ink set "{name}" is being built. Start it first.')
    return record


def _outdated(draft: Draft, ink_set: InkSet) -> list[int]:
    """The samples from an earlier fit of this draft that have been remade or reweighed since."""
    valid = {(step.percent, step.reading.reflectance) for step in draft.steps if step.reading}
    spectra = {spectrum for _, spectrum in valid} | {reading.reflectance for reading in draft.set_aside}
    inks = {ink_set.ink_named(step.ink) for step in draft.measured if step.ink}
    return [
        one.number
        for one in ink_set.samples
        if one.sample.reflectance in spectra and set(one.sample.inks) <= inks and not one.excluded
        if (sum(one.sample.inks.values()), one.sample.reflectance) not in valid
    ]


def _planned(
    inks: Sequence[str], steps: Sequence[float], batch: float, resolution: float
) -> list[_StepRecord]:
    inks = list({checked_name(ink, "an ink").casefold(): ink.strip() for ink in inks}.values())
    within(len(inks), 1, MOST_SET_INKS, "The number of inks")
    within(len(set(steps)), 1, MOST_STEPS, "The number of steps")
    checked_grams(batch, "Each step's batch", 10 * within(resolution, 0.0001, 1000, "The scale's resolution"))
    return [
        _open_step(
            ink, _weighable(ink, within(percent, 0.001, 100, "A step, in percent,"), batch, resolution)
        )
        for ink in inks
        for percent in sorted(set(steps))
    ]


def _open_step(ink: str | None, pour: Pour) -> _StepRecord:
    return {"ink": ink, "pour": pour.to_record(), "reading": None}


def _weighable(ink: str, percent: float, batch: float, resolution: float) -> Pour:
    """A weak step gets a larger batch where the scale needs that."""
    from edge.station.tools.ladders import weighing_sheet

    batch = max(batch, math.ceil(smallest_batch([percent / 100], resolution) - 1e-9))
    (weighing,) = weighing_sheet([percent], batch, resolution)
    return Pour({ink: weighing.ink}, weighing.extender)
