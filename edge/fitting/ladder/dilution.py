"""Fits the spectral-density predictor to a tint ladder (Chen 2019)."""

import numpy as np

from edge.core.arrays import Array
from edge.core.mixing.dilution import Dilution, bent

FEWEST_STEPS = 3  # a parabola has three constants

_LINE_SERVES = 0.002  # density; no instrument tells a line from a parabola that is this close to it
_STRAIGHT_ENOUGH = 0.002  # RMS density, for the same reason
_NEAR_PURE = 0.9  # of the pure ink's density; our figure for what the paper judges by eye
_CLEARLY_BETTER = 0.7  # of the plain misfit; our choice, as one more constant always gains a little


def fit_dilution(ratios: Array, densities: Array, bend: float = 0.0) -> Dilution:
    """A parabola for each column of densities, or a line where that serves as well."""
    u = bent(ratios, bend)
    powers = np.vander(u / u.max(), 3)
    parabola = np.linalg.lstsq(powers, densities)[0]
    line = np.zeros_like(parabola)
    line[1:] = np.linalg.lstsq(powers[:, 1:], densities)[0]
    serves = np.abs(powers @ (parabola - line)).max(axis=0) <= _LINE_SERVES
    return Dilution(np.where(serves, line, parabola) / u.max() ** np.array([[2], [1], [0]]), bend)


def best_bend(ratios: Array, densities: Array) -> float:
    """0 where the published parabola follows the ladder; else the bend that follows it clearly better."""
    if len(ratios) <= FEWEST_STEPS + 1:
        return 0.0

    def misfit(bend: float) -> float:
        return float(
            np.sqrt(np.mean((fit_dilution(ratios, densities, bend).density(ratios) - densities) ** 2))
        )

    plain = misfit(0.0)
    bend = min((np.geomspace(0.3, 300, 19) / ratios.max()).tolist(), key=misfit)
    return float(bend) if plain > _STRAIGHT_ENOUGH and misfit(bend) < _CLEARLY_BETTER * plain else 0.0


def useful_steps(ratios: Array, densities: Array, paper: Array) -> int:
    """How many steps, from the weakest, the predictor holds for.

    It holds up to the first step whose curve nears the pure ink's, and never for the pure ink.
    """
    if ratios[-1] < 1:
        return len(ratios)
    gain = np.maximum(densities - paper, 0).mean(axis=1)
    near = int(np.argmax(gain >= _NEAR_PURE * gain[-1]))
    return min(max(near + 1, FEWEST_STEPS), len(ratios) - 1)
