"""A new delivery of an ink, and the one print that shows its strength."""

from edge.station.ink_sets.ink_set import InkSet

# Our choices: a tint shows strength best, and 200 steps of the scale weigh such a tint to 2 %.
_TELLING_PERCENT = 15.0
_LEAST_GRAMS, _LEAST_SCALE_STEPS = 20.0, 200


def delivery_tint(ink_set: InkSet, ink: str, resolution: float) -> tuple[float, float]:
    """The percent to print and the grams to mix. It is a step of the ladder, where the model is surest."""
    steps = (sum(step.inks.values()) for step in ink_set.ladder(ink))
    percent = min(steps, key=lambda step: abs(step - _TELLING_PERCENT), default=_TELLING_PERCENT)
    return round(percent, 2), max(_LEAST_GRAMS, _LEAST_SCALE_STEPS * resolution)
