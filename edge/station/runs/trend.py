"""Tells a real change in a series of readings from its noise.

The series is taken to be level, but for a few steps and ramps. One of those is admitted only if it stands well
clear of the noise, the clearest first. This is the generalised likelihood ratio test for a change at an unknown
time, applied again to what each change leaves over.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edge.core.arrays import Array

# These are our choices; docs/runs.md gives the rates of false and late warnings that they lead to.
_CLEAR = 3.2  # standard errors by which a change must stand out
_STEP_HANDICAP = 0.92  # a young ramp looks much like a step, and to overlook a ramp costs more
_YOUTH_HANDICAP = (
    0.4  # over a change's readings: each new reading gives noise a new chance to fake a short one
)
_MOST_CHANGES = 4
_PRIOR_READINGS = 8  # how many readings the noise that was expected is worth
_WILD = 3.0  # standard deviations, at which a jump between readings stops counting as noise


class Trend(NamedTuple):
    """At the last reading."""

    level: float
    error: float  # the level's standard error
    slope: float  # for each reading
    noise: float  # the standard deviation of one reading
    changed: bool  # by more than noise, other than at the known steps


def trend_of(values: Array, expected_noise: float, known_steps: Sequence[int] = ()) -> Trend:
    """`known_steps` are the places of the first readings after each adjustment."""
    count = len(values)
    noise = _noise(np.delete(np.diff(values), [step - 1 for step in known_steps]), expected_noise)
    times = np.arange(count + 1.0)[:, None]  # with the reading to come
    fixed = times >= np.array([0, *known_steps])
    starts = np.arange(max(count - 2, 0))  # so that at least two readings bear each change out
    shapes = np.hstack([np.maximum(times - starts, 0), times > starts])
    merit = np.outer([1, _STEP_HANDICAP], 1 - _YOUTH_HANDICAP / (count - 1 - starts)).ravel()

    def clearest(chosen: list[int]) -> tuple[float, int]:
        basis = np.linalg.qr(np.hstack([fixed, shapes[:, chosen]])[:-1])[0]
        new = shapes[:-1] - basis @ (basis.T @ shapes[:-1])
        scores = abs(values @ new) / (np.linalg.norm(new, axis=0) + 1e-6) / noise * merit
        return float(scores.max(initial=0)), int(scores.argmax()) if len(scores) else 0

    chosen: list[int] = []
    while len(chosen) < _MOST_CHANGES and (found := clearest(chosen))[0] > _CLEAR:
        chosen.append(found[1])
        # The earlier changes were placed without knowing of this one.
        for _ in range(len(chosen) - 1):
            score, shape = clearest(chosen[1:])
            chosen = chosen[1:] + [shape] * (score > _CLEAR)
    design = np.hstack([fixed, shapes[:, chosen]])
    weights = design[-2:] @ np.linalg.pinv(design[:-1])
    level, following = (weights @ values).tolist()
    return Trend(level, noise * float(np.linalg.norm(weights[0])), following - level, noise, bool(chosen))


def _noise(jumps: Array, expected: float) -> float:
    """From the jumps between neighbours, which a drift hardly touches. A quiet spell is no reason to expect less."""
    noise = expected
    spreads = (jumps - np.median(jumps)) / 2**0.5 if len(jumps) > 2 else np.zeros(0)
    for _ in range(3):
        squares = np.minimum(abs(spreads), _WILD * noise) ** 2
        noise = float(
            np.sqrt((squares.sum() + _PRIOR_READINGS * expected**2) / (len(squares) + _PRIOR_READINGS))
        )
    return max(noise, expected)
