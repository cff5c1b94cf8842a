"""What a guided weighing tells and asks. Masses come as text, with their unit."""

from edge.wording.message import worded


@worded("place_bucket")
def place_bucket(empty: bool) -> str:
    return f"Put the {'empty ' * empty}bucket on the scale, and start before you pour."


@worded("scale_too_coarse")
def scale_too_coarse(step: str, ink: str, instruction: str) -> str:
    return f"This scale's steps of {step} are too coarse for the {ink}: better mix more. {instruction}"


@worded("pour")
def pour(mass: str, ink: str) -> str:
    return f"Pour {mass} of {ink}."


@worded("pour_to_total")
def pour_to_total(mass: str, ink: str, total: str, first: bool) -> str:
    if first:
        return f"Zero the scale with the bucket on it, and pour {mass} of {ink}."
    return f"Pour {mass} of {ink}, until the scale shows {total}."


@worded("enough_poured")
def enough(ink: str) -> str:
    return f"That is enough {ink}. Let it settle."


@worded("stop_pouring")
def stop_pouring(ink: str) -> str:
    return f"Stop! That is too much {ink}."


@worded("no_weight")
def no_weight(trouble: str) -> str:
    return f"Do not pour. {trouble or 'Waiting for the scale.'}"


@worded("let_it_settle")
def let_it_settle() -> str:
    return "Do not pour yet. Let the bucket stand still on the scale."


@worded("bucket_gone")
def bucket_gone(ink: str, so_far: str) -> str:
    return f"Put the bucket back on the scale. If it is there, was the scale zeroed? {so_far} of {ink} is counted."


@worded("load_changed")
def load_changed(ink: str, so_far: str, now: str) -> str:
    if now == so_far:
        return f"The scale may have been zeroed meanwhile. Is there still {now} of {ink} in the bucket?"
    return f"{so_far} of {ink} was counted, and the scale now makes it {now}. Which is right?"


@worded("whose_drip")
def whose_drip(mass: str, last_ink: str, ink: str | None) -> str:
    if ink is None:
        return f"The scale shows {mass} more. Is that no ink, or more {last_ink}?"
    return f"{mass} came in just after {last_ink}. Is that {ink} already, or more {last_ink}?"


@worded("less_than_counted")
def less_than_counted(mass: str, ink: str) -> str:
    return f"The scale now shows {mass} less, as if a knife had been counted. Take that off {ink}?"


@worded("line_is_off")
def line_is_off(ink: str, mass: str, over: bool) -> str:
    return f"{mass} too {'much' if over else 'little'} {ink}."


@worded("make_up")
def make_up(
    error: str, total: str, de00_left: float | None, de00_if_left: float | None, short: list[str]
) -> str:
    lacking = f" The stock has too little {' and '.join(short)} to make up." * bool(short)
    if de00_if_left is None:
        return f"{error} Make the bucket up to {total}? Leaving it would do the colour little harm.{lacking}"
    gain = "keeps the colour" if de00_left is None else f"gets nearest, ΔE {de00_left:.1f} off"
    left = f"Left as it is, it will be ΔE {de00_if_left:.1f} off."
    return f"{error} Making the bucket up to {total} {gain}. {left}{lacking}"


@worded("off_for_good")
def off_for_good(error: str, de00: float | None) -> str:
    if de00 is None:
        return f"{error} That does no harm, as the real amount is recorded."
    return f"{error} The colour will be ΔE {de00:.1f} off, and more in this bucket would not help."


@worded("all_weighed")
def all_weighed(total: str) -> str:
    return f"All is weighed: {total}. Take the bucket off, and stir well."


@worded("other_weighing_begun")
def other_weighing_begun(lines: list[str]) -> str:
    return f"A weighing of other amounts was begun here: {', '.join(lines)}."
