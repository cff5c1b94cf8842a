"""One job: a target and the steps taken towards it. All else about it follows from those steps."""

from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple, cast

from edge.samples import Sample
from edge.station.ink_sets.ink_set import InkSet
from edge.station.jobs.records import JobRecord, StepKind, StepRecord, revision_of, waits_for_batch
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import Verdict, judge
from edge.station.recipes.recipe import Pour
from edge.station.shelves.strengths import relative_strengths, restated
from edge.station.stock.stamps import Lots, Stamp, blended_strengths, merged_lots
from edge.wording.doubts import DoubtKind, doubted
from edge.wording.jobs import out_of_tolerance
from edge.wording.message import Message

Stage = Literal["choose", "print", "doubted", "passed", "failed", "approved", "abandoned"]


class Doubt(NamedTuple):
    kind: DoubtKind
    figure: float = 0.0  # the trial's or the job's number, or a ΔE00


class Step(NamedTuple):
    """`mix` starts a fresh batch and `add` pours into it; `film` sets the press; `mass` says what is left.

    `reprint` asks for another print of the same bucket. After approval, `batch` is mixed for the run, and
    `duct` is added to that.
    """

    kind: StepKind
    pour: Pour | None = None  # mix, add, batch, duct
    thickness: float | None = None  # mix, film
    density: float | None = None  # film: to aim for
    channel: str | None = None  # film
    grams: float | None = None  # mass
    reading: Sample | None = None  # trial
    as_weighed: bool | None = None  # the pour is what really went in, which may be off the advice
    stamp: Stamp | None = None  # of the pour
    planned: Pour | None = None  # what was advised, where the pour is as weighed
    by_scale: bool | None = None  # a connected scale gave the grams
    on_plan: bool | None = None  # they give the planned colour
    unit: str | None = None  # batch: that its size was asked for in
    doubts: tuple[Doubt, ...] | None = None  # trial; None where it was never examined
    confirmed: bool | None = None  # trial: the operator vouches for it
    refutes: bool | None = None  # trial: it shows that the one before was of something else
    odd: bool | None = None  # trial: it is unlikely, though not enough to doubt it

    def to_record(self) -> StepRecord:
        doubts = [{"kind": doubt.kind, "figure": doubt.figure} for doubt in self.doubts or ()]
        parts = {
            "kind": self.kind,
            "pour": self.pour and self.pour.to_record(),
            "thickness": self.thickness,
            "density": self.density,
            "channel": self.channel,
            "grams": self.grams,
            "reading": self.reading and self.reading.to_record(),
            "as_weighed": self.as_weighed,
            "stamp": self.stamp and self.stamp.to_record(),
            "planned": self.planned and self.planned.to_record(),
            "by_scale": self.by_scale,
            "on_plan": self.on_plan,
            "unit": self.unit,
            "doubts": None if self.doubts is None else doubts,
            "confirmed": self.confirmed,
            "refutes": self.refutes or None,
            "odd": self.odd or None,
        }
        return cast(StepRecord, {key: part for key, part in parts.items() if part is not None})

    @classmethod
    def from_record(cls, record: StepRecord) -> "Step":
        return cls(
            record["kind"],
            Pour.from_record(record["pour"]) if "pour" in record else None,
            record.get("thickness"),
            record.get("density"),
            record.get("channel"),
            record.get("grams"),
            Sample.from_record(record["reading"]) if "reading" in record else None,
            record.get("as_weighed"),
            Stamp(**record["stamp"]) if "stamp" in record else None,
            Pour.from_record(record["planned"]) if "planned" in record else None,
            record.get("by_scale"),
            record.get("on_plan"),
            record.get("unit"),
            tuple(Doubt(**doubt) for doubt in record["doubts"]) if "doubts" in record else None,
            record.get("confirmed"),
            record.get("refutes"),
            record.get("odd"),
        )


class JobTrial(NamedTuple):
    sample: Sample  # the reading, with the bucket's percents as its inks
    thickness: float  # of the film, as it was meant
    estimated: bool  # the bucket held a leftover of unknown recipe


class Standing(NamedTuple):
    """How far a trial is believed, and what was in its bucket."""

    doubts: tuple[Message, ...]  # none once it is confirmed
    confirmed: bool
    counts: bool  # as a print of the bucket, to correct from
    strengths: dict[str, float]  # of the bucket's inks, as entered when they were weighed


class Job:
    """A snapshot. To take a step, use `Jobs`."""

    def __init__(self, number: int, record: JobRecord) -> None:
        self.id = number
        self.record = record
        self.ink_set = record["ink_set"]
        self.status = record["status"]
        self.started = record["started"]  # by the station's clock, which may be wrong
        self.customer = record.get("customer", "")
        self.order = record.get("order", "")
        self.operator = record.get("operator", "")
        self.target = Sample.from_record(record["target"])
        self.name = self.target.name
        self.conditions = Conditions.from_record(record["conditions"])
        self.steps = [Step.from_record(step) for step in record["steps"]]
        self.batches = [Step.from_record(step) for step in record.get("batches", ())]
        self.can_redo = bool(record["undone"])

        self.bucket = Pour()
        self.poured: list[Step] = []  # the steps that filled this bucket
        self.strengths: dict[str, float] = {}  # of its inks, as entered when they were weighed
        self.thickness = 1.0  # that the press is set to, relative to the conditions'
        self.estimated = False
        self.trials: list[JobTrial] = []
        self.standings: list[Standing] = []  # one for each trial
        for step in self.steps:
            self._replay(step)

    def _replay(self, step: Step) -> None:
        if step.kind == "mix":
            self.bucket, self.estimated, self.poured, self.strengths = Pour(), False, [], {}
        if step.pour:
            added = step.stamp.strengths if step.stamp else {}
            self.strengths = blended_strengths([(self.bucket, self.strengths), (step.pour, added)])
            self.bucket += step.pour
            self.poured.append(step)
            self.estimated |= any(tin.estimated for tin in step.pour.leftovers)
        if step.grams:
            self.bucket = Pour.of(self.bucket.percents, step.grams)
        self.thickness = step.thickness or self.thickness
        if step.reading:
            sample = replace(
                step.reading, name=f"{self.name} trial {len(self.trials) + 1}", inks=self.bucket.percents
            )
            self.trials.append(JobTrial(sample, self.thickness, self.estimated))
            self._believe(step)

    def _believe(self, trial: Step) -> None:
        doubts = () if trial.confirmed else trial.doubts or ()
        counts = all(doubt.kind == "far_again" for doubt in doubts)
        believed = [at for at, standing in enumerate(self.standings) if standing.counts]
        if counts and trial.refutes and believed:
            refuted = (doubted("refuted", len(self.trials)),)
            self.standings[believed[-1]] = self.standings[believed[-1]]._replace(doubts=refuted, counts=False)
        worded = tuple(doubted(*doubt) for doubt in doubts)
        self.standings.append(Standing(worded, bool(trial.confirmed), counts, self.strengths))

    @property
    def last_step(self) -> Step | None:
        """The last step that changes what prints, or the last trial."""
        return next((step for step in reversed(self.steps) if step.kind != "mass"), None)

    @property
    def last_pour(self) -> Pour | None:
        return next((step.pour for step in reversed(self.steps) if step.pour), None)

    @property
    def is_printed(self) -> bool:
        """The last trial was taken of the bucket and the film as they are now."""
        return self.last_step is not None and self.last_step.kind == "trial"

    @property
    def to_weigh(self) -> Pour | None:
        """The fresh mix, or the production batch, whose weighing is not recorded yet."""
        if self.status == "approved":
            return self.batches[-1].pour if waits_for_batch(self.record) else None
        step = self.last_step
        return (
            step.pour
            if self.status == "open" and step and step.kind == "mix" and not step.as_weighed
            else None
        )

    @property
    def may_need_rescue(self) -> bool:
        """The bucket is not printed yet, and holds other grams than were advised."""
        step = self.last_step
        return self.stage == "print" and bool(step and step.as_weighed and not step.on_plan)

    @property
    def film(self) -> float:
        """That the press is set to, 1 being its usual one."""
        return self.thickness * self.conditions.thickness

    @property
    def lots(self) -> Lots:
        """Of all that was weighed for the job."""
        return merged_lots(step.stamp.lots for step in (*self.steps, *self.batches) if step.stamp)

    @property
    def undoes(self) -> StepKind | Literal["reweigh"] | None:
        """What `Jobs.undo` would take back."""
        return "reweigh" if revision_of(self.record) else self.steps[-1].kind if self.steps else None

    def as_today(self, ink_set: InkSet) -> tuple[Pour, list[tuple[Sample, float]]]:
        """The bucket, and the trials that count with their films, as if mixed from the deliveries in use."""

        def today(percents: dict[str, float], strengths: dict[str, float]) -> dict[str, float]:
            relative = relative_strengths(ink_set, strengths)
            return Pour.of(restated(percents, relative), 100).percents if relative else percents

        trials = [
            (replace(trial.sample, inks=today(trial.sample.inks, standing.strengths)), trial.thickness)
            for trial, standing in zip(self.trials, self.standings, strict=True)
            if standing.counts
        ]
        percents = today(self.bucket.percents, self.strengths)
        same = percents == self.bucket.percents
        return self.bucket if same else Pour.of(percents, self.bucket.total), trials

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """One for each trial. They judge the colour alone: `standings` says whether to believe it."""
        return [judge(self.target, trial.sample, self.conditions) for trial in self.trials]

    @property
    def doubts(self) -> tuple[Message, ...]:
        """Why the reading just taken may not be a print of this bucket."""
        return self.standings[-1].doubts if self.is_printed else ()

    @property
    def objection(self) -> Message | None:
        """Why the last print should only be approved on purpose."""
        if self.doubts:
            return self.doubts[0]
        verdict = self.verdicts[-1] if self.is_printed else None
        return out_of_tolerance(verdict.de00, verdict.words) if verdict and not verdict.passed else None

    @property
    def teaching(self) -> list[tuple[JobTrial, Standing]]:
        """The trials to learn from. An odd one has to be borne out by a later print, or by its approval."""
        steps = [step for step in self.steps if step.reading]
        last = max((at for at, standing in enumerate(self.standings) if standing.counts), default=0)
        unproven = bool(steps and steps[last].odd and not steps[last].confirmed) and self.status != "approved"
        return [
            (trial, standing)
            for at, (trial, standing) in enumerate(zip(self.trials, self.standings, strict=True))
            if self.status != "open" and not (trial.estimated or standing.doubts or (unproven and at == last))
        ]

    @property
    def approved_print(self) -> Sample:
        """Of an approved job."""
        return self.trials[-1].sample

    @property
    def stage(self) -> Stage:
        """`choose` a recipe; weigh or set `last_step`, `print` and measure; then the print `passed` or `failed`.

        A reading that is `doubted` does neither, until it is confirmed or another is taken.
        """
        if self.status != "open":
            return self.status
        if self.last_step is None:
            return "choose"
        if not self.is_printed:
            return "print"
        if not self.standings[-1].counts:
            return "doubted"
        if not self.verdicts[-1].passed:
            return "failed"
        return "doubted" if self.doubts else "passed"
