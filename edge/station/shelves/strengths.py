"""Ink that was weighed earlier, in terms of the deliveries in use today."""

from collections.abc import Iterable, Mapping, Sequence

from edge.station.ink_sets.ink_set import InkSet
from edge.station.shop.drift import strengths_of_job

_TRACKING_NOISE = 0.02  # our choice: the tracked strength of an unchanged ink wanders about this much


def entered_strengths(ink_set: InkSet, inks: Iterable[str]) -> dict[str, float]:
    """As the user has entered them for the deliveries in use."""
    return {ink: ink_set.details(ink).strength for ink in inks}


def relative_strengths(
    ink_set: InkSet, entered: Mapping[str, float], job: int | None = None
) -> dict[str, float]:
    """The grams of today's ink that do what one gram did, for the inks where that is not 1.

    `entered` was in force then. For a closed `job`, the drift that has been tracked since counts too.
    """
    known = {ink: strength for ink, strength in entered.items() if ink in ink_set.inks}
    now = entered_strengths(ink_set, known)
    ratios = {ink: strength / now[ink] for ink, strength in known.items()}
    if job is not None:
        then, today = strengths_of_job(ink_set, job, known), ink_set.strengths()
        tracked = {ink: then.get(ink, 1.0) / today.get(ink, 1.0) for ink in known}
        ratios |= {ink: one for ink, one in tracked.items() if abs(one / ratios[ink] - 1) > _TRACKING_NOISE}
    return {ink: ratio for ink, ratio in ratios.items() if abs(ratio - 1) > 1e-9}


def learnt_strengths(ink_set: InkSet, spectrum: Sequence[float]) -> dict[str, float] | None:
    """Those that a job's print was learnt with, where they are not 1. None if the set never learnt it."""
    rounded = [round(value, 4) for value in spectrum]
    for entry in ink_set.record["samples"]:
        if entry.get("from_job") and [round(value, 4) for value in entry["sample"]["reflectance"]] == rounded:
            return entry.get("strengths", {})
    return None


def restated(amounts: Mapping[str, float], relative: Mapping[str, float]) -> dict[str, float]:
    return {ink: amount * relative.get(ink, 1.0) for ink, amount in amounts.items()}
