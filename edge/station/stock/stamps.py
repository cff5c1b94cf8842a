"""What is noted of each weighing besides its grams."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypedDict

from edge.station.checks import now
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.recipe import Pour
from edge.station.shelves.leftovers import Leftovers
from edge.station.shelves.strengths import entered_strengths
from edge.station.stock.stock import levels_of

Lots = dict[str, list[str]]
"""By base."""


class StampRecord(TypedDict):
    strengths: dict[str, float]
    lots: Lots
    operator: str
    time: str


class Stamp(NamedTuple):
    strengths: dict[str, float]  # of each ink in the pour, as entered for its delivery
    lots: Lots  # with those that its leftovers hold
    operator: str
    time: str  # by the station's clock, which may be wrong

    def to_record(self) -> StampRecord:
        return {"strengths": self.strengths, "lots": self.lots, "operator": self.operator, "time": self.time}


def stamp_for(pour: Pour, ink_set: InkSet, shelf: Leftovers, operator: str) -> Stamp:
    """For a pour that is weighed now."""
    bases = pour.bases
    lots = [{level.base: [level.lot] for level in levels_of(ink_set) if level.lot and level.base in bases}]
    held = (Pour() + pour).inks
    as_today = dict(held)
    for use in pour.leftovers:
        if tin := shelf.find(use.id):
            lots.append(tin.lots)
            for ink, relative in tin.relative_strengths(ink_set).items():
                if ink in use.inks:
                    as_today[ink] += (relative - 1) * use.grams * use.inks[ink] / 100
    entered = entered_strengths(ink_set, (ink for ink in held if held[ink] > 0))
    strengths = {ink: round(one * as_today[ink] / held[ink], 6) for ink, one in entered.items()}
    return Stamp(strengths, merged_lots(lots), operator, now())


def restamped(old: Stamp | None, new: Stamp, just_weighed: bool) -> Stamp:
    """For a pour whose grams were changed. Unless it was `just_weighed`, that tells of the earlier weighing.

    A lot may have run out on the way, so both count.
    """
    if old is None:
        return new
    if just_weighed:
        return new._replace(lots=merged_lots([old.lots, new.lots]))
    strengths = {ink: old.strengths.get(ink, strength) for ink, strength in new.strengths.items()}
    return old._replace(strengths=strengths, lots=new.lots | old.lots)


def merged_lots(parts: Iterable[Mapping[str, Sequence[str]]]) -> Lots:
    lots: Lots = {}
    for part in parts:
        for base, named in part.items():
            lots[base] = list(dict.fromkeys([*lots.get(base, ()), *named]))
    return lots


def blended_strengths(parts: Iterable[tuple[Pour, Mapping[str, float]]]) -> dict[str, float]:
    """Each ink's strength once these are stirred together. Ink of unknown strength has no say."""
    grams: dict[str, float] = {}
    pigment: dict[str, float] = {}
    for pour, strengths in parts:
        for ink, weighed in (Pour() + pour).inks.items():
            if ink in strengths:
                grams[ink] = grams.get(ink, 0.0) + weighed
                pigment[ink] = pigment.get(ink, 0.0) + weighed * strengths[ink]
    return {ink: round(pigment[ink] / weighed, 6) for ink, weighed in grams.items() if weighed > 0}
