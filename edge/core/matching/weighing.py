"""Amounts as a scale can weigh them."""

import math

from ..arrays import column, np
from ..mixing.models import Model
from .goal import Goal, length

LEAST_STEPS = 10  # with fewer steps of the scale than this, rounding alone is off by up to 5 %


def round_to_scale(
    model: Model,
    goal: Goal,
    held: "list[float]",
    poured: "list[float]",
    most: "list[float]",
    step: float,
    capacity: float,
    fill: bool = True,
) -> "list[float]":
    """Rounds each of the grams to be `poured` up or down to the scale's `step`, whichever prints nearest.

    The lists have the inks and then the extender. `held` is in the bucket already, and `most` limits each
    pour. The bucket stays within its `capacity`; with `fill`, the extender makes it up to that.
    """
    room = capacity - sum(held)
    options = [[0.0] * len(poured)]
    for index, grams in enumerate(poured):
        if grams > 0:
            down, up = math.floor(grams / step + 1e-6), math.ceil(grams / step - 1e-6)
            ends = sorted({down, up if up * step <= most[index] * (1 + 1e-9) else down})
            options = [
                option[:index] + [end * step] + option[index + 1 :] for option in options for end in ends
            ]
    options = [option for option in options if sum(option) <= room + step * 1e-3] or options[:1]
    if fill:
        options = [option[:-1] + [max(room - sum(option[:-1]), 0.0)] for option in options]
    buckets = np.array(options) + np.array(held)
    amounts = buckets[:, :-1] / column(np.sum(buckets, axis=1))
    return options[int(np.argmin(length(goal.miss(model.reflectance(amounts)))))]


def smallest_batch(fractions: "list[float]", step: float) -> float:
    """The least mass, in the scale's unit, in which each of these fractions can be weighed."""
    return max([LEAST_STEPS * step / fraction for fraction in fractions if fraction > 0] + [0.0])
