"""What is to be weighed, and what came of it."""

from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour, grams_text
from edge.station.stock.masses import UNITS


@dataclass(frozen=True)
class Plan:
    key: str  # under which an unfinished weighing is found again
    pour: Pour
    resolution: float  # grams: one step of the scale
    held: Pour = field(default_factory=Pour)  # in the bucket already
    capacity: float | None = None
    matcher: Matcher | None = None  # None where any grams will do as long as they are known, as in a ladder
    unit: str = "g"  # that the operator reads and types

    def number(self, grams: float) -> str:
        """In the plan's unit, with the decimals that it takes to show one step of the scale."""
        step = self.resolution / UNITS[self.unit]
        return grams_text(
            grams / UNITS[self.unit], step if self.unit == "g" else max(float(f"{step:.0e}"), 1e-4)
        )

    def mass(self, grams: float) -> str:
        return f"{self.number(grams)} {self.unit}"


class Weighed(NamedTuple):
    pour: Pour  # what really went in
    on_plan: bool  # its colour is the planned one, so there is nothing to rescue
    by_scale: bool  # every line was read from the scale, and none was typed or ticked off


def running_totals(pour: Pour) -> list[tuple[str, float, float]]:
    """Each line's name and grams, and what a scale that was zeroed with the bucket on it shows after that line.

    >>> running_totals(Pour({"Rubine": 12.5}, 87.5))
    [('Extender', 87.5, 87.5), ('Rubine', 12.5, 100.0)]
    """
    totals = accumulate(part.grams for part in pour.parts)
    return [(part.label, part.grams, total) for part, total in zip(pour.parts, totals, strict=True)]
