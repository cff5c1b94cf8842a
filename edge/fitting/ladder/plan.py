"""Unit K/S from a tint ladder, and the six steps that give nearly the same (Shi and Lü 2022)."""

import numpy as np

from edge.core.arrays import Array

RULES = ("derivative", "error")
STEPS_KEPT = 6


def unit_ks(ratios: Array, ks: Array) -> Array:
    """The slope through the origin, never negative, of K/S above the paper's: one for each column."""
    return np.maximum(ratios @ ks / (ratios @ ratios), 0)


def cubic_through_origin(ratios: Array, ks: Array) -> Array:
    """a1, a2 and a3 of equation 7."""
    top = ratios.max() ** np.arange(1, 4)
    return np.linalg.lstsq(ratios[:, None] ** np.arange(1, 4) / top, ks)[0] / top


def choose_steps(ratios: Array, ks: Array, rule: str) -> list[int]:
    """The rows to keep, from rising ink fractions and K/S above the paper's in the strongest band."""
    slope = unit_ks(ratios, ks)
    a1, a2, a3 = cubic_through_origin(ratios, ks)
    chosen: list[int] = []
    if rule == "error":
        misses = np.abs(np.polyval([a3, a2, a1 - slope, 0], ratios))
    else:
        derivative = [3 * a3, 2 * a2, a1 - slope]
        misses = np.abs(np.polyval(derivative, ratios))
        for root in np.roots(derivative):
            if root.imag == 0 and 0 <= root.real <= ratios[-1]:
                nearest = min(max(int(np.abs(ratios - root.real).argmin()), 1), len(ratios) - 2)
                chosen += [nearest - 1, nearest, nearest + 1]
    # Where the two groups overlap, or a root lies off the ladder, the next best steps fill up.
    chosen += np.argsort(misses, kind="stable").tolist()
    return sorted(list(dict.fromkeys(chosen))[:STEPS_KEPT])
