"""Stock, deliveries and production batches."""

from collections.abc import Sequence

from edge.wording.message import worded

HOLDERS = {"job": "Job {}, trials", "batch": "Job {}, batch", "tin": "Tin {}"}


@worded("short_of_stock")
def short_of(base: str, needed: str, there: str) -> str:
    return f"This needs {needed} of {base}, and the stock has {there}."


@worded("will_run_low")
def will_run_low(base: str, left: str) -> str:
    return f"{base} will run low: this leaves {left}."


@worded("adjusted_to_delivery")
def adjusted(inks: Sequence[str]) -> str:
    return f"The amounts are adjusted to the strength that {' and '.join(inks)} {'have' if inks[1:] else 'has'} today."


@worded("too_weak_now")
def too_weak_now(percent: float) -> str:
    return (
        f"Even without extender, today's inks are {percent:.0f} % too weak for this recipe. Print it first."
    )


@worded("estimated_recipe")
def estimated_recipe() -> str:
    return "Part of this recipe is estimated from a leftover's print. Print it before the run."


@worded("delivery_changed")
def delivery_changed(inks: Sequence[str]) -> str:
    return f"The strength of {' and '.join(inks)} has changed since these grams were worked out. Work them out again."


@worded("running_low")
def running_low(base: str, left: str) -> str:
    return f"{base} is running low: {left} are left."


def tin_origin(number: int, name: str, job: int | None, day: str, about: Sequence[str]) -> str:
    return ", ".join(
        filter(
            None, [f"Tin {number}: {name}", f"from job {job}" if job else "", *about, day and f"kept {day}"]
        )
    )


def base_in_tin(base: str, percent: float | None, lots: Sequence[str]) -> str:
    share = "" if percent is None else f" {percent:.4g} %"
    return f"{base}{share}, {lots_text(lots) or 'lot not noted'}"


def lots_text(lots: Sequence[str]) -> str:
    return f"lot{'s' * (len(lots) > 1)} {', '.join(lots)}" if lots else ""


def recipe_unknown() -> str:
    return "Its recipe is not known for sure."


def holds_tins() -> str:
    return "It holds ink from these tins, whose lots are listed above:"


@worded("batch_is_off")
def batch_is_off(de00: float) -> str:
    return f"As weighed, this batch is about ΔE {de00:.1f} from the approved recipe. Print it before the run."


@worded("batch_of_doubted_print")
def batch_of_doubted_print() -> str:
    return "No print of this recipe is known to match, as the approved reading was doubted. Print it before the run."
