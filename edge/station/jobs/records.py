"""Jobs as the store keeps them."""

from typing import Literal, NotRequired, TypedDict

from edge.samples import SampleRecord
from edge.station.recipes.conditions import ConditionsRecord
from edge.station.recipes.recipe import PourRecord

Status = Literal["open", "approved", "abandoned"]
StepKind = Literal["mix", "add", "film", "mass", "trial"]


class StepRecord(TypedDict):
    kind: StepKind
    pour: NotRequired[PourRecord]
    thickness: NotRequired[float]
    density: NotRequired[float]
    channel: NotRequired[str]
    grams: NotRequired[float]
    reading: NotRequired[SampleRecord]
    as_weighed: NotRequired[bool]


class JobRecord(TypedDict):
    target: SampleRecord
    ink_set: str
    conditions: ConditionsRecord
    status: Status
    started: str
    steps: list[StepRecord]
    undone: list[StepRecord]  # what `redo` brings back, the next one last
    set_aside: NotRequired[list[StepRecord]]  # readings that no longer count
    unsettled: NotRequired[list[str]]
