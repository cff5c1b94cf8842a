"""What is said of an ink set and its deliveries."""

from collections.abc import Mapping

from edge.wording.message import worded


@worded("delivery_differs_in_hue")
def delivery_differs_in_hue() -> str:
    return "It differs in hue as well. Print a ladder of it, as a new ink."


@worded("set_unsure")
def unsure(expected: float, percents: Mapping[str, float]) -> str:
    recipe = " + ".join(f"{ink} {percent:g} %" for ink, percent in percents.items())
    return f"The ink set is unsure here: expect to miss by about {expected:.1f}. A print of {recipe} would settle it."
