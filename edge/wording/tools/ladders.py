"""Warnings about tint ladders and dilutions, and the sheet to weigh them by."""

from collections.abc import Iterable
from decimal import Decimal

from edge.wording.message import worded


@worded("step_jumps")
def step_jumps(percent: float, too_strong: bool) -> str:
    side = "too strong" if too_strong else "too weak"
    return (
        f"Remake {percent:g} %: it jumps out of line with the others, {side}. Check the weights and the film."
    )


@worded("step_repeats")
def step_repeats(percent: float, other: float) -> str:
    return f"Remake {percent:g} %: it reads the same as {other:g} %. Was one print measured twice?"


@worded("step_crosses")
def step_crosses(percent: float, other: float) -> str:
    return f"Remake {percent:g} %: its curve crosses that of {other:g} %. Check for swapped labels and dirt."


@worded("step_too_small")
def step_too_small(batch: float) -> str:
    return f"Too little for this scale: mix {batch:g} g, or dilute a stronger step."


@worded("no_weak_step")
def no_weak_step(weakest: float) -> str:
    return (
        f"The rule keeps nothing below {weakest:g} %. It serves the single-constant model: "
        "for pale colours with the station's own model, print a weak step too."
    )


@worded("faulty_steps_left_out")
def faulty_steps_left_out() -> str:
    return "The steps to remake are left out of the fit."


@worded("other_delivery")
def other_delivery(strength: float) -> str:
    return f"Dilutions allow for a delivery {strength:.2f} times as strong as the ladder's."


@worded("few_steps")
def few_steps(count: int, wanted: int) -> str:
    return f"The fit has only {count} steps. It wants {wanted} or more."


@worded("poor_dilution_fit")
def poor_fit(de00: float) -> str:
    return f"The fit misses a step by ΔE00 {de00:.1f}. Proof the dilution."


@worded("dilution_not_measured")
def not_measured(percent: float, weakest: float, strongest: float) -> str:
    return f"{percent:g} % is outside the measured range, {weakest:g} to {strongest:g} %. Proof it first."


@worded("dilution_above_largest")
def above_largest(percent: float, largest: float) -> str:
    return (
        f"{percent:g} % is above the largest useful ratio, {largest:g} %. "
        "It is read off between the measured steps."
    )


@worded("density_out_of_reach")
def density_out_of_reach(density: float, channel: str, miss: float) -> str:
    return f"No dilution reads {density:g} in D{channel}. The nearest is {miss:.2f} off."


@worded("colour_out_of_reach")
def colour_out_of_reach(ink: str, target: str) -> str:
    return f"No dilution of {ink} matches {target!r}. Look for a recipe with more inks."


def sheet_rows(title: str, steps: Iterable[tuple[float, str, str, str]]) -> list[str]:
    """A step is its percent, its grams of ink and of extender as the scale shows them, and a remark."""
    rows = [
        f"{percent:7.4g}{ink:>9}{extender:>12}{Decimal(ink) + Decimal(extender):>9}  {remark}".rstrip()
        for percent, ink, extender, remark in steps
    ]
    return [title, f"{'Step %':>7}{'Ink g':>9}{'Extender g':>12}{'Total g':>9}", *rows]
