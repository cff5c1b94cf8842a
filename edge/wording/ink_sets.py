"""What is said of an ink set and its deliveries."""

from edge.wording.message import worded


@worded("delivery_differs_in_hue")
def delivery_differs_in_hue() -> str:
    return "It differs in hue as well. Print a ladder of it, as a new ink."
