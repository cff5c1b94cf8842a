"""Why a reading may not be a print of the bucket."""

from collections.abc import Callable
from typing import Literal

from edge.wording.message import Message, worded

DoubtKind = Literal[
    "target",
    "paper",
    "earlier_trial",
    "other_job",
    "far",
    "far_again",
    "refuted",
    "moved_on",
    "other_printing",
    "unchecked",
]


@worded("looks_like_target")
def _target() -> str:
    return "This reading looks like the target itself, not like a print."


@worded("looks_like_paper")
def _paper() -> str:
    return "This reading looks like the bare paper."


@worded("looks_like_earlier_trial")
def _earlier_trial(trial: int) -> str:
    return f"This reading looks like the print of trial {trial}, not like a new one."


@worded("looks_like_other_job")
def _other_job(job: int) -> str:
    return f"This reading looks like a print of job {job}."


@worded("far_from_bucket")
def _far(de00: float) -> str:
    return f"This reading is not like a print of this bucket, and is ΔE {de00:.1f} from the one expected."


@worded("bucket_unlike_recipe")
def _far_again() -> str:
    return "This bucket does not print as its recipe should. It may have been weighed wrong."


@worded("refuted")
def _refuted(trial: int) -> str:
    return f"Trial {trial} shows that this reading was not of the bucket."


@worded("moved_on")
def _moved_on() -> str:
    return "Another login has changed the bucket, so this may be a print from before that."


@worded("other_printing")
def _other_printing() -> str:
    return "This print was made before the job's paper, press or film was changed."


@worded("unchecked")
def _unchecked() -> str:
    return "This reading could not be checked against the job's ink set."


_WORDS: dict[DoubtKind, Callable[[float], Message]] = {
    "target": lambda _: _target(),
    "paper": lambda _: _paper(),
    "earlier_trial": lambda trial: _earlier_trial(int(trial)),
    "other_job": lambda job: _other_job(int(job)),
    "far": _far,
    "far_again": lambda _: _far_again(),
    "refuted": lambda trial: _refuted(int(trial)),
    "moved_on": lambda _: _moved_on(),
    "other_printing": lambda _: _other_printing(),
    "unchecked": lambda _: _unchecked(),
}


def doubted(kind: DoubtKind, figure: float) -> Message:
    return _WORDS[kind](figure)


@worded("measure_again")
def measure_again() -> str:
    return "Measure the print again. If it really is a print of this bucket, confirm it."
