"""What to do about a print or a bucket that is off. Each of `parts` is grams, as the scale shows them, and a name."""

from collections.abc import Sequence

from edge.wording.message import worded


@worded("approve")
def approve() -> str:
    return "Good, print."


@worded("matches")
def matches() -> str:
    return "The print matches. Approve it."


@worded("reprint")
def reprint() -> str:
    return "Change nothing, and print again: this press varies by that much from print to print."


@worded("print_as_it_is")
def print_as_it_is() -> str:
    return "Print it as it is, and measure the print."


@worded("print_at_density")
def print_at_density(density: float, channel: str) -> str:
    return f"Print it at density {density:.2f} ({channel.upper()})."


@worded("mix_afresh")
def mix_afresh() -> str:
    return "Mix a fresh batch."


@worded("print")
def print_it() -> str:
    return "Close enough: print it."


@worded("film")
def film(density_now: float, density: float, channel: str) -> str:
    way = "denser" if density > density_now else "lighter"
    return (
        f"Run it {abs(density - density_now):.2f} {way}: aim for density {density:.2f} ({channel.upper()})."
    )


@worded("add")
def add(parts: Sequence[tuple[str, str]]) -> str:
    return f"Add {listed(parts)}."


@worded("fresh")
def fresh(addition_lands: bool) -> str:
    why = "the addition would be as large" if addition_lands else "no addition gets there"
    return f"Mix a fresh batch: {why}."


@worded("fresh_is_nearest")
def fresh_is_nearest(de00: float) -> str:
    return f"These inks cannot reach the target. A fresh batch gets nearest: ΔE {de00:.1f}."


@worded("addition_is_nearest")
def addition_is_nearest(parts: Sequence[tuple[str, str]], de00: float) -> str:
    nearest = f"Adding {listed(parts)} gets nearest" if parts else "This is as near as they get"
    return f"These inks cannot reach the target. {nearest}: ΔE {de00:.1f}."


@worded("far_from_recipe")
def far_from_recipe(de00: float) -> str:
    return f"This print is ΔE {de00:.0f} from its own recipe. Check the amounts, and measure again."


@worded("lab_only")
def lab_only() -> str:
    return "This print is known only by Lab. The advice is less sure, and its densities are estimates."


@worded("lucky_print")
def lucky_print(prints: int) -> str:
    return (
        f"This print passes, but the mean of the last {prints} does not. Expect the run to be at the limit."
    )


@worded("press_too_noisy")
def press_too_noisy() -> str:
    return "This press varies so much that even the right ink will often miss this tolerance."


@worded("bucket_full")
def bucket_full(capacity: float) -> str:
    return f"The bucket holds only {capacity:g} g. Use a larger one, or pour some off."


@worded("too_little_to_correct")
def too_little_to_correct(grams: float) -> str:
    return f"{grams:g} g is too little to correct on this scale. Mix more."


def listed(parts: Sequence[tuple[str, str]]) -> str:
    *others, last = (f"{grams} g {name}" for grams, name in parts)
    return f"{', '.join(others)} and {last}" if others else last
