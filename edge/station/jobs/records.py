"""Jobs as the store keeps them. What is not required is missing from the jobs of the first release."""

from typing import Literal, NotRequired, TypedDict

from edge.samples import SampleRecord
from edge.station.recipes.conditions import ConditionsRecord
from edge.station.recipes.recipe import PourRecord
from edge.station.shelves.booking import Booking
from edge.station.stock.stamps import StampRecord
from edge.wording.doubts import DoubtKind

Status = Literal["open", "approved", "abandoned"]
StepKind = Literal["mix", "add", "film", "mass", "trial", "reprint", "batch", "duct"]


class DoubtRecord(TypedDict):
    kind: DoubtKind
    figure: float


class _RevisionRecord(TypedDict):
    step: "StepRecord"  # as it was before its grams were changed
    after: int  # how many steps the job had then


class StepRecord(TypedDict):
    kind: StepKind
    pour: NotRequired[PourRecord]
    thickness: NotRequired[float]
    density: NotRequired[float]
    channel: NotRequired[str]
    grams: NotRequired[float]
    reading: NotRequired[SampleRecord]
    as_weighed: NotRequired[bool]
    stamp: NotRequired[StampRecord]
    planned: NotRequired[PourRecord]
    by_scale: NotRequired[bool]
    on_plan: NotRequired[bool]
    unit: NotRequired[str]
    doubts: NotRequired[list[DoubtRecord]]
    confirmed: NotRequired[bool]
    odd: NotRequired[bool]
    refutes: NotRequired[bool]
    revises: NotRequired[_RevisionRecord]


class BookedRecord(TypedDict):
    bases: dict[str, Booking]
    tins: dict[str, Booking]  # by number


class JobRecord(TypedDict):
    target: SampleRecord
    ink_set: str
    conditions: ConditionsRecord
    status: Status
    started: str
    steps: list[StepRecord]
    undone: list[StepRecord]  # what `redo` brings back, the next one last
    set_aside: NotRequired[list[StepRecord]]  # readings and weighings that no longer count
    unsettled: NotRequired[list[str]]  # "stock" and "learn", while those lag behind the job
    booked: NotRequired[BookedRecord]
    taught_earlier: NotRequired[list[SampleRecord]]  # what the first release learnt, without the job's number
    recipe: NotRequired[int | None]  # its entry among the approved recipes
    batches: NotRequired[list[StepRecord]]  # for the run, once it is approved
    count: NotRequired[int]  # of new recipes to offer
    customer: NotRequired[str]
    order: NotRequired[str]
    operator: NotRequired[str]


def weighings(record: JobRecord) -> list[StepRecord]:
    """The steps that have taken ink from the shelves."""
    steps = [step for step in record["steps"] if "pour" in step]
    never_mixed = not any("reading" in step or step.get("as_weighed") for step in record["steps"])
    if record["status"] == "abandoned" and never_mixed:
        steps = []
    return steps + [step for step in record.get("batches", ()) if step.get("as_weighed")]


def waits_for_batch(record: JobRecord) -> bool:
    return any(not step.get("as_weighed") for step in record.get("batches", ()))


def last_weighing(record: JobRecord) -> int:
    """Its place among the steps."""
    return max((at for at, step in enumerate(record["steps"]) if "pour" in step), default=0)


def revision_of(record: JobRecord) -> StepRecord | None:
    """The last weighing as it was before, if changing its grams is the last thing that was done."""
    revision = record["steps"][last_weighing(record)].get("revises") if record["steps"] else None
    return revision["step"] if revision and revision["after"] == len(record["steps"]) else None


def printed_state(record: JobRecord) -> list[object]:
    """What decides how the job's bucket prints."""
    changes = [step for step in record["steps"] if "pour" in step or "thickness" in step]
    terms = record["conditions"]
    return [
        *((step.get("pour"), step.get("thickness")) for step in changes),
        terms["paper"],
        terms["thickness"],
        terms.get("press"),
    ]
