"""From the set as its samples were printed to the set as it prints today."""

import numpy as np

from edge.core.mixing.models import Adjusted, Model
from edge.core.mixing.palette import Uncertainty
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.ink_sets.records import SetRecord


def as_printed(
    record: SetRecord,
    model: Model,
    uncertainty: Uncertainty,
    paper: Sample | None,
    thickness: float,
    press: str | None,
) -> tuple[Model, Uncertainty]:
    if paper is not None:
        model = model.on_paper(np.maximum(spectrum_of(paper), 0.001))
    strengths = [strength_in_use(record, ink) for ink in record["inks"]]
    if thickness != 1 or any(strength != 1 for strength in strengths):
        model = Adjusted(model, np.array(strengths), thickness)
    return model, uncertainty


def strength_in_use(record: SetRecord, ink: str) -> float:
    return record["details"].get(ink, {}).get("strength", 1.0)


def note_strength(record: SetRecord, ink: str, strength: float | None) -> None:
    """Takes the strength that a user gives for a delivery. None forgets it."""
    details = record["details"].setdefault(ink, {})
    details.pop("strength", None)
    if strength is not None:
        details["strength"] = strength
