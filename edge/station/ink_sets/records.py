"""An ink set as the store keeps it."""

from typing import NotRequired, TypedDict

from edge.fitting.records import FitRecord
from edge.samples import SampleRecord


class EntryRecord(TypedDict):
    """One print of a set. A flag that is absent is false."""

    sample: SampleRecord
    strengths: NotRequired[dict[str, float]]  # of the inks that were not of the first delivery
    from_job: NotRequired[bool]
    excluded: NotRequired[bool]
    vouched: NotRequired[bool]  # the user kept it, so it is never a suspect
    suspect: NotRequired[bool]
    error: NotRequired[float | None]


class SetRecord(TypedDict):
    inks: list[str]
    substrates: list[SampleRecord]
    samples: list[EntryRecord]
    details: dict[str, dict[str, float]]  # by ink: those of "price", "stock" and "strength" that are known
    extender_price: float
    fit: NotRequired[FitRecord]  # absent only while a set is first built
