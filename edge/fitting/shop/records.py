"""What an ink set keeps of its shop. Inks go by name, so that a set can grow."""

from typing import NotRequired, TypedDict

from edge.samples import SampleRecord


class PrintRecord(TypedDict):
    sample: SampleRecord
    strengths: dict[str, float]  # a job's: as told when it was weighed. Another's: as they were held to be
    thickness: float  # as it was meant
    paper: list[float] | None  # None: the set's own
    setups: list[str]  # the keys of its press and, if it is another, of its paper


class TaughtRecord(TypedDict):
    job: int
    trials: list[PrintRecord]


class DeliveryRecord(TypedDict):
    strength: float  # as told
    spread: float  # how far that may be off: a standard deviation, as a fraction
    after: int  # the latest job that had taught the set by then


class DriftRecord(TypedDict):
    factor: float  # on the told strength, to expect in the next job
    spread: float
    seen: float  # the factor in the ink's last job, or 1 if that is not surely other than 1


class CorrectionRecord(TypedDict):
    """Terms of `OnPress`. All but the last three are 0 for no change, so a press's and a paper's add up."""

    film: float
    rich_film: float
    response: float
    transfer: dict[str, float]
    tack: dict[str, float]
    strengths: dict[str, float]
    tone: list[list[float]]
    veil: float
    rich_veil: float
    influence: dict[str, dict[str, float]]
    errors: dict[str, float]  # ΔE00 that what is still unknown of it adds, in recipes of each ink
    response_spread: float
    film_noise: float


class SetupRecord(TypedDict):
    """A press or a paper."""

    name: str
    paper: list[float] | None  # a paper's reading; of a press, that of the paper which came with its prints
    prints: list[PrintRecord]  # made to learn it
    film_range: NotRequired[list[float]]
    deleted: NotRequired[bool]


class ReferenceRecord(TypedDict):
    """The fit that drift is measured against. A fit that has learnt from the jobs would hide it."""

    samples: int  # that it rests on, other than jobs'
    after: int  # the latest job that had taught the set by then
    model: str
    substrate: list[float]
    constants: dict[str, float | list[float] | list[list[float]]]
    pairs: list[list[float]]


class ShopRecord(TypedDict, total=False):
    jobs: list[TaughtRecord]  # the recent ones, by rising number
    deliveries: dict[str, list[DeliveryRecord]]
    drift: dict[str, DriftRecord]  # today's
    past_drift: dict[str, dict[str, float]]  # by job number: each factor that was not 1
    setups: dict[str, SetupRecord]  # by key
    corrections: dict[str, CorrectionRecord]  # likewise, and under JOBS_KEY
    references: list[ReferenceRecord]  # the one in use, and its successor


class ToneRecord(TypedDict):
    """What `edge.core.mixing.press.Tone` takes."""

    white: list[float]
    terms: list[list[float]]
    veil: float


def press_key(name: str | None) -> str:
    return f"press:{name or ''}"


def is_press(key: str) -> bool:
    return key.startswith(OWN_PRESS)


# Our choice. On real coatings, a bar of 1.5 times the depth laid 1.2 times the film: a power of 0.45.
RESPONSE_SPREAD = 0.25  # of the power of the nominal film that a press really lays, about 1
OWN_PRESS = press_key(None)
JOBS_KEY = ""  # what jobs on other setups teach of how inks mix, which holds on all
