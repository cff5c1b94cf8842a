"""What is said of planned prints."""

from collections.abc import Mapping, Sequence

from edge.wording.message import worded

_WORTH_IT = 0.03  # ΔE00. Our choice: a tenth of what two prints of one ink differ by


def print_name(percents: Mapping[str, float]) -> str:
    """
    >>> print_name({"Yellow": 12.0, "Rubine": 4.5})
    'Yellow 12 + Rubine 4.5'
    """
    return " + ".join(f"{ink[:60]} {percent:.4g}" for ink, percent in percents.items())


@worded("plan_gain")
def plan_gain(now: float | None, after: float, with_ten_more: float) -> str:
    first = (
        f"With usual inks, first prints then miss by roughly ΔE {after:.1f}."
        if now is None
        else f"These prints should take the mean miss of a first print from ΔE {now:.2f} to {after:.2f}."
    )
    return f"{first} Ten more would gain about {after - with_ten_more:.2f}."


@worded("next_round")
def next_round(now: float, after: float) -> str:
    miss = f"First prints should miss by about ΔE {now:.2f}."
    if now - after < _WORTH_IT:
        return f"{miss} Ten more planned prints would gain next to nothing."
    return f"{miss} Ten more planned prints would make that {after:.2f}: see Build ink set."


@worded("inks_left_out")
def inks_left_out(inks: Sequence[str], least: int) -> str:
    return f"Too few prints to hold {', '.join(inks)}. Each new ink needs one at least: plan {least} or more."


@worded("same_as_before")
def same_as_before(number: int, other: str) -> str:
    return f"Remake print {number}: it reads the same as {other}. Was one print measured twice?"
