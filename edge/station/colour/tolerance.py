"""The shape of a tolerance."""

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.samples import Lab

_RAYS = 48
_FARTHEST = 400.0


def tolerance_outline(target: Lab, tolerance: float) -> list[tuple[float, float]]:
    """The closed line of (a*, b*) that is this ΔE00 from the target, at the target's lightness."""
    angles = np.linspace(0, 2 * np.pi, _RAYS + 1)
    rays = np.column_stack([np.zeros_like(angles), np.cos(angles), np.sin(angles)])
    centre = np.array([target], float)
    inside, outside = np.zeros_like(angles), np.full_like(angles, _FARTHEST)
    for _ in range(20):
        middle = (inside + outside) / 2
        passes = ciede2000(centre, centre + middle[:, None] * rays) <= tolerance
        inside, outside = np.where(passes, middle, inside), np.where(passes, outside, middle)
    return [(a, b) for _, a, b in (centre + inside[:, None] * rays).tolist()]
