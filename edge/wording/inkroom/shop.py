"""What is said of drift, presses, papers and finishes."""

from edge.wording.message import worded

OWN_PRESS_TEXT = "The ink set's own"
NO_FINISH_TEXT = "None"


@worded("ink_drifted")
def ink_drifted(ink: str, factor: float) -> str:
    return f"{ink} is running {abs(factor - 1) * 100:.0f} % {'weak' if factor < 1 else 'strong'}."


@worded("odd_print")
def odd_print(name: str, de00: float) -> str:
    return f'"{name}" is ΔE {de00:.1f} from what the prints teach together. Check it, and measure it again.'


@worded("print_left_out")
def print_left_out(name: str, de00: float) -> str:
    return f'"{name}" is left out, as it is ΔE {de00:.1f} from what the others teach. Make it again.'


@worded("no_strong_print")
def no_strong_print(percent: float) -> str:
    return f"No print has {percent:.3g} % of ink or more, so strong colours are a guess. Add a strong one."


@worded("prints_thinned")
def prints_thinned(kept: int) -> str:
    return f"It keeps {kept} of the prints, spread evenly. With so many, an ink set of its own may do better."


@worded("finish_unsure")
def finish_unsure(finish: str, error: float) -> str:
    return (
        f'"{finish}" is known only to ΔE {error:.1f}, so this may fail once finished. Check a finished print.'
    )


@worded("shop_stays")
def shop_stays() -> str:
    return "What was learnt of drift, presses and papers is not in the file. A backup holds it."


def film_range_text(least: float, most: float) -> str:
    return "fixed" if least == most else f"{100 * least:.0f} to {100 * most:.0f} %"


def known_text(error: float, prints: int) -> str:
    """How well a press or a paper is known."""
    if not prints:
        return f"No print on it yet: recipes may miss by ΔE {error:.1f} more than usual."
    return f"Learnt from {_prints(prints)}. Recipes may still miss by ΔE {error:.1f} more than usual."


def lesson_text(before: float | None, after: float | None) -> str:
    if before is None:
        return "Jobs on it will teach it."
    return f"The set alone missed this by ΔE {before:.1f}, and now does by {after:.1f}."


def finish_text(prints: int, change: float, error: float) -> str:
    return f"It changes a print by about ΔE {change:.1f}. From {_prints(prints)}, that is known to ΔE {error:.1f}."


def _prints(count: int) -> str:
    return f"{count} print{'s' * (count != 1)}"
