"""How strong each ink is running, as the recent jobs show it."""

from collections.abc import Iterable, Mapping

from edge.station.ink_sets.as_printed import note_strength, shop_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.wording.inkroom.shop import ink_drifted
from edge.wording.message import Message


def drift_notes(ink_set: InkSet, inks: Iterable[str] | None = None) -> list[Message]:
    """For each of these inks, or of all, that is surely off the strength that was told. Recipes allow for it."""
    drift = shop_of(ink_set.stored).get("drift", {})
    seen = {ink: drift[ink]["seen"] for ink in (ink_set.inks if inks is None else inks) if ink in drift}
    return [ink_drifted(ink, factor) for ink, factor in seen.items() if factor != 1]


def strengths_of_job(ink_set: InkSet, job: int, told: Mapping[str, float]) -> dict[str, float]:
    """The best estimate of the strengths that a job was weighed with, from those that were told then."""
    drift = shop_of(ink_set.stored).get("past_drift", {}).get(str(job), {})
    return {ink: round(told.get(ink, 1.0) * drift.get(ink, 1.0), 6) for ink in (*told, *drift)}


def new_lot(sets: InkSets, name: str, ink: str) -> None:
    """A delivery of unknown strength: what was tracked of the last one no longer holds."""
    from edge.fitting.shop.jumps import USUAL_JUMP

    ink_set = sets.get(name)
    ink = ink_set.ink_named(ink)
    sets.edit(name, lambda record: note_strength(record, ink, ink_set.details(ink).strength, USUAL_JUMP))
