"""Which print would make a set sure of a recipe."""

from collections.abc import Mapping

_DIGITS = 2  # a print this near to the recipe teaches as much as the recipe itself


def settling_print(percents: Mapping[str, float]) -> dict[str, float]:
    """The recipe in round amounts: no other print shows as well what these inks do to each other."""
    rounded = {ink: float(f"{percent:.{_DIGITS}g}") for ink, percent in percents.items() if percent > 0}
    if (excess := sum(rounded.values()) - 100) > 0:
        main = max(rounded, key=rounded.__getitem__)
        rounded[main] = round(rounded[main] - excess, 6)
    return rounded
