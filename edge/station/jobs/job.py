"""One job: a target and the steps taken towards it. All else about it follows from those steps."""

from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple, cast

from edge.samples import Sample
from edge.station.jobs.records import JobRecord, StepKind, StepRecord
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import Verdict, judge
from edge.station.recipes.recipe import Pour

Stage = Literal["choose", "print", "passed", "failed", "approved", "abandoned"]


class Step(NamedTuple):
    """`mix` starts a fresh batch and `add` pours into it; `film` sets the press; `mass` says what is left."""

    kind: StepKind
    pour: Pour | None = None  # mix, add
    thickness: float | None = None  # mix, film
    density: float | None = None  # film: to aim for
    channel: str | None = None  # film
    grams: float | None = None  # mass
    reading: Sample | None = None  # trial
    as_weighed: bool | None = None  # mix, add: the operator's grams, which may be off the advice

    def to_record(self) -> StepRecord:
        parts = {
            "kind": self.kind,
            "pour": self.pour and self.pour.to_record(),
            "thickness": self.thickness,
            "density": self.density,
            "channel": self.channel,
            "grams": self.grams,
            "reading": self.reading and self.reading.to_record(),
            "as_weighed": self.as_weighed,
        }
        return cast(StepRecord, {key: part for key, part in parts.items() if part is not None})

    @classmethod
    def from_record(cls, record: StepRecord) -> "Step":
        pour = Pour.from_record(record["pour"]) if "pour" in record else None
        reading = Sample.from_record(record["reading"]) if "reading" in record else None
        film = record.get("thickness"), record.get("density"), record.get("channel")
        return cls(record["kind"], pour, *film, record.get("grams"), reading, record.get("as_weighed"))


class JobTrial(NamedTuple):
    sample: Sample  # the reading, with the bucket's percents as its inks
    thickness: float  # of the film, as it was meant
    estimated: bool  # the bucket held a leftover of unknown recipe


class Job:
    """A snapshot. To take a step, use `Jobs`."""

    def __init__(self, number: int, record: JobRecord) -> None:
        self.id = number
        self.record = record
        self.ink_set = record["ink_set"]
        self.status = record["status"]
        self.started = record["started"]  # by the station's clock, which may be wrong
        self.target = Sample.from_record(record["target"])
        self.name = self.target.name
        self.conditions = Conditions.from_record(record["conditions"])
        self.steps = [Step.from_record(step) for step in record["steps"]]
        self.can_redo = bool(record["undone"])

        self.bucket = Pour()
        self.thickness = 1.0  # that the press is set to, relative to the conditions'
        self.estimated = False
        self.trials: list[JobTrial] = []
        for step in self.steps:
            self._replay(step)

    def _replay(self, step: Step) -> None:
        if step.kind == "mix":
            self.bucket, self.estimated = Pour(), False
        if step.pour:
            self.bucket += step.pour
            self.estimated |= bool(step.pour.leftover and step.pour.leftover.estimated)
        if step.grams:
            self.bucket = Pour.of(self.bucket.percents, step.grams)
        self.thickness = step.thickness or self.thickness
        if step.reading:
            sample = replace(
                step.reading, name=f"{self.name} trial {len(self.trials) + 1}", inks=self.bucket.percents
            )
            self.trials.append(JobTrial(sample, self.thickness, self.estimated))

    @property
    def last_step(self) -> Step | None:
        """The last step that changes what prints, or the last trial."""
        return next((step for step in reversed(self.steps) if step.kind != "mass"), None)

    @property
    def last_pour(self) -> Pour | None:
        return next((step.pour for step in reversed(self.steps) if step.pour), None)

    @property
    def may_need_rescue(self) -> bool:
        """The bucket is not printed yet, and holds other grams than were advised."""
        return self.stage == "print" and bool(self.last_step and self.last_step.as_weighed)

    @property
    def film(self) -> float:
        """That the press is set to, 1 being its usual one."""
        return self.thickness * self.conditions.thickness

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """One for each trial."""
        return [judge(self.target, trial.sample, self.conditions) for trial in self.trials]

    @property
    def stage(self) -> Stage:
        """`choose` a recipe; weigh or set `last_step`, `print` and measure; then the print `passed` or `failed`."""
        if self.status != "open":
            return self.status
        if self.last_step is None:
            return "choose"
        if self.last_step.kind != "trial":
            return "print"
        return "passed" if self.verdicts[-1].passed else "failed"
