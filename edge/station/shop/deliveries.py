"""The one print that shows the strength of a new delivery, and how much to mix for such a print."""

import math

from edge.station.ink_sets.ink_set import InkSet

# Our choices: a tint shows strength best, and 50 steps of the scale weigh an ink to 1 %.
_TELLING_PERCENT = 15.0
_LEAST_GRAMS, _LEAST_SCALE_STEPS = 20.0, 50


def delivery_tint(ink_set: InkSet, ink: str, resolution: float) -> tuple[float, float]:
    """The percent to print and the grams to mix. It is a step of the ladder, where the model is surest."""
    steps = (sum(step.inks.values()) for step in ink_set.ladder(ink))
    percent = min(steps, key=lambda step: abs(step - _TELLING_PERCENT), default=_TELLING_PERCENT)
    return round(percent, 2), proof_batch(percent, resolution)


def proof_batch(least_percent: float, resolution: float) -> float:
    """The round number of grams to mix for one print, so that its smallest ink can be weighed."""
    return _LEAST_GRAMS * math.ceil(_LEAST_SCALE_STEPS * resolution * 100 / least_percent / _LEAST_GRAMS)
