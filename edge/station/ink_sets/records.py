"""An ink set as the store keeps it."""

from typing import NotRequired, TypedDict

from edge.fitting.records import FitRecord
from edge.samples import SampleRecord


class EntryRecord(TypedDict):
    """One print of a set. A flag that is absent is false."""

    sample: SampleRecord
    strengths: NotRequired[dict[str, float]]  # of the inks that were not of the first delivery
    from_job: NotRequired[bool]
    job: NotRequired[int]  # its number, which format 1 did not keep
    excluded: NotRequired[bool]
    vouched: NotRequired[bool]  # the user kept it, so it is never a suspect
    suspect: NotRequired[bool]
    upheld: NotRequired[bool]  # other mixtures agree with it against the model
    error: NotRequired[float | None]


class ApartRecord(TypedDict):
    """Where a large set's samples are."""

    name: str
    count: int
    revision: int


class SamplesRecord(TypedDict):
    """A large set's samples, which matching does not load."""

    revision: int
    entries: list[EntryRecord]  # without their reflectance
    spectra: str  # base64 of little-endian doubles: as JSON numbers they would take ten times as long


class SetRecord(TypedDict):
    inks: list[str]
    substrates: list[SampleRecord]
    samples: list[EntryRecord]  # empty where they are `apart`
    apart: NotRequired[ApartRecord]
    details: dict[str, dict[str, float]]  # by ink: those of "price", "stock" and "strength" that are known
    extender_price: float
    fit: NotRequired[FitRecord]  # absent only while a set is first built
    parts: NotRequired[dict[str, object]]  # each is typed by its `Part`
