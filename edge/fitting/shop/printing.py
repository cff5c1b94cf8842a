"""From what is stored of a press and a paper to the plain numbers that the core prints with."""

import math
from collections.abc import Mapping, Sequence
from typing import TypedDict

import numpy as np

from edge.fitting.shop.records import CorrectionRecord, ToneRecord


class Printing(TypedDict):
    """What `edge.core.mixing.press.on_press` takes."""

    paper: list[float] | None
    strengths: list[float]
    film: float
    rich_film: float
    response: float
    transfer: list[float]
    tack: list[float]
    influence: list[list[float]] | None
    tone: ToneRecord | None
    rich_veil: float
    finish: ToneRecord | None


def printing_of(
    corrections: Sequence[CorrectionRecord],
    strengths: Mapping[str, float],
    substrate: list[float],
    paper: list[float] | None = None,
    thickness: float = 1.0,
) -> Printing:
    """`strengths` holds each of the set's inks, in order."""
    response = 1 + sum(one["response"] for one in corrections)
    tones = [one["tone"] for one in corrections if one["tone"]]
    mixing = [one["influence"] for one in corrections if one["influence"]]
    influence = [
        [sum(one.get(giver, {}).get(taker, 0.0) for one in mixing) for taker in strengths]
        for giver in (strengths if mixing else ())
    ]
    veil = sum(one["veil"] for one in corrections)
    return {
        "paper": paper,
        "strengths": [
            strength * math.exp(sum(one["strengths"].get(ink, 0.0) for one in corrections))
            for ink, strength in strengths.items()
        ],
        "film": sum(one["film"] for one in corrections) + response * math.log(thickness),
        "rich_film": sum(one["rich_film"] for one in corrections),
        "response": response,
        "transfer": [sum(_of_ink(one["transfer"], ink) for one in corrections) for ink in strengths],
        "tack": [sum(one["tack"].get(ink, 0.0) for one in corrections) for ink in strengths],
        "influence": influence or None,
        "tone": {"white": paper or substrate, "terms": np.sum(tones, axis=0).tolist(), "veil": veil}
        if tones
        else None,
        "rich_veil": sum(one["rich_veil"] for one in corrections),
        "finish": None,
    }


def _of_ink(values: Mapping[str, float], ink: str) -> float:
    """An ink that joined the set later is taken to be like the others."""
    return values.get(ink, sum(values.values()) / max(len(values), 1))
