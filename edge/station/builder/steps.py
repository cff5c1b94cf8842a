"""A draft and its steps, as they are stored and as the bench shows them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple, NotRequired, TypedDict

from edge.core.matching.weighing import smallest_batch
from edge.samples import Sample, SampleRecord
from edge.station.recipes.recipe import Pour, PourRecord, grams_text
from edge.wording.inkroom.planning import print_name, same_as_before
from edge.wording.tools.ladders import sheet_rows

_ROW = 7  # planned prints that are shown, and mixed, as one group
_SAME_PRINT = 0.02  # of each band's reflectance: what an instrument that is lifted and put back may differ by


class StepRecord(TypedDict):
    ink: str | None
    pour: PourRecord
    reading: SampleRecord | None
    planned: NotRequired[bool]  # by `plan_prints`; else it is a ladder's
    weighed: NotRequired[bool]  # its pour is what really went in


class DraftRecord(TypedDict):
    resolution: float
    steps: list[StepRecord]
    set_aside: list[StepRecord]  # as they were before each new reading


class DraftStep(NamedTuple):
    number: int  # its place in `Draft.steps`
    ink: str | None  # the one that it has most of; None for the bare paper
    pour: Pour
    reading: Sample | None

    @property
    def percents(self) -> dict[str, float]:
        """As they can be weighed, which may be a little off the round figures."""
        return {ink: round(percent, 6) for ink, percent in self.pour.percents.items()} if self.ink else {}

    @property
    def percent(self) -> float:
        return sum(self.percents.values(), 0.0)

    @property
    def name(self) -> str:
        return print_name(self.percents) or "substrate"

    @property
    def sample(self) -> Sample | None:
        return self.reading and replace(self.reading, name=self.name, inks=self.percents)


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
        self.planned = {number for number, step in enumerate(record["steps"]) if step.get("planned")}
        self.weighed = {number for number, step in enumerate(record["steps"]) if step.get("weighed")}
        self.set_aside = [
            Sample.from_record(step["reading"]) for step in record["set_aside"] if step["reading"]
        ]
        self.inks = list(dict.fromkeys(ink for step in self.steps for ink in step.pour.inks))

    @property
    def next_step(self) -> DraftStep | None:
        return next((step for step in self.steps if step.reading is None), None)

    @property
    def substrate(self) -> Sample | None:
        return self.steps[0].sample

    def ladder(self, ink: str) -> list[Sample]:
        """The steps of this ink alone that are measured so far, weakest first."""
        steps = sorted(self.steps, key=lambda step: step.percent)
        return [step.sample for step in steps if list(step.percents) == [ink] and step.sample]

    @property
    def measured(self) -> list[DraftStep]:
        return [step for step in self.steps if step.reading]

    @cached_property
    def groups(self) -> list[tuple[str, list[DraftStep]]]:
        """The paper, each ink's ladder, and the planned prints in rows, each with its title."""
        ladders: dict[str, list[DraftStep]] = {}
        for step in self.steps:
            if step.ink and step.number not in self.planned:
                ladders.setdefault(step.ink, []).append(step)
        planned = enumerate(step for step in self.steps if step.number in self.planned)
        rows = [[step for _, step in row] for _, row in groupby(planned, lambda one: one[0] // _ROW)]
        groups = [("Paper", self.steps[:1]), *ladders.items(), *(("Prints", row) for row in rows)]
        return sorted(groups, key=lambda group: group[1][0].number)

    def group_of(self, step: DraftStep | None) -> int:
        """Its place in `groups`; past the last for None."""
        return next((at for at, (_, steps) in enumerate(self.groups) if step in steps), len(self.groups))

    def sheet(self) -> list[str]:
        """The grams of every step, as lines to print."""
        rows = []
        for title, steps in self.groups[1:]:
            remarks = ["measured" * bool(step.reading) for step in steps]
            if steps[0].number in self.planned:
                for step, remark in zip(steps, remarks, strict=True):
                    rows.append(f"Print {step.number}  {remark}".rstrip())
                    rows += [f"{self._grams(grams):>11} g  {name}" for name, grams in step.pour.lines]
            else:
                cells = [
                    (
                        step.percent,
                        self._grams(step.pour.inks[title]),
                        self._grams(step.pour.extender),
                        remark,
                    )
                    for step, remark in zip(steps, remarks, strict=True)
                ]
                rows += sheet_rows(title, cells)
            rows.append("")
        return rows[:-1]

    def _grams(self, grams: float) -> str:
        return grams_text(grams, self.resolution)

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
        faults: dict[int, str] = {
            step.number: found[step.ink, step.percent]
            for step in self.measured
            if step.ink and len(step.percents) == 1 and (step.ink, step.percent) in found
        }
        for before, step in pairwise(self.measured):
            for other in (before, self.steps[0]):
                if step.number in self.planned and step.percents != other.percents and _alike(step, other):
                    faults[step.number] = same_as_before(
                        step.number, f"print {other.number}" if other.ink else "the bare paper"
                    )
        return faults


def weighable(percents: Mapping[str, float], batch: float, resolution: float) -> Pour:
    """A weak print gets a larger batch where the scale needs that."""
    from edge.station.tools.ladders import weighing_sheet

    batch = max(
        batch, math.ceil(smallest_batch([percent / 100 for percent in percents.values()], resolution) - 1e-9)
    )
    *lines, whole = weighing_sheet([*percents.values(), min(sum(percents.values()), 100)], batch, resolution)
    return Pour({ink: line.ink for ink, line in zip(percents, lines, strict=True)}, whole.extender)


def _alike(first: DraftStep, second: DraftStep) -> bool:
    spectra = [step.reading.reflectance or () for step in (first, second) if step.reading]
    return len(spectra) == 2 and all(
        abs(a - b) <= _SAME_PRINT * (a + 0.01) for a, b in zip(*spectra, strict=True)
    )
