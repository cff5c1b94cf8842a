"""From colours to the CMY dots that print nearest to them, for any forward model."""

from collections.abc import Callable

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.ciede2000 import ciede2000, ciede2000_parts
from edge.fitting.halftone.chart import distances, grid

Forward = Callable[[Array], Array]

_REACHED = 0.005  # ΔE00; it rounds to 0.00
_NUDGE = 1e-4
_MOST_STEPS = 40
_RESTARTS = 4
_CHUNK = 200
_NEIGHBOURS = 0.2  # more than one step of the starting grid, and less than two


def nearest_dots(forward: Forward, lab: Array, start: Array = None) -> Array:
    """The dots with the least ΔE00 from each colour. A `start` that already gives the colour stays."""
    nodes = grid(9)
    node_lab = forward(nodes)
    found = np.zeros_like(lab)
    for first in range(0, len(lab), _CHUNK):
        rows = slice(first, first + _CHUNK)
        wanted = lab[rows]
        begin = nodes[distances(wanted, node_lab).argmin(axis=1)] if start is None else start[rows]
        dots, error = _descend(forward, wanted, begin)
        # Outside the gamut, and where an ink saturates, ΔE00 has more than one hollow.
        if len(missed := np.flatnonzero(error > _REACHED)):
            starts = np.concatenate([_scattered_starts(wanted[[row]], nodes, node_lab) for row in missed])
            again, errors = _descend(forward, np.repeat(wanted[missed], _RESTARTS, axis=0), starts)
            best = errors.reshape(-1, _RESTARTS).argmin(axis=1) + _RESTARTS * np.arange(len(missed))
            better = errors[best] < error[missed] - _REACHED
            dots[missed[better]] = again[best[better]]
        found[rows] = dots
    return found


def _scattered_starts(wanted: Array, nodes: Array, node_lab: Array) -> Array:
    """The nodes nearest in colour, no two of them next to each other."""
    errors = ciede2000(wanted, node_lab)
    starts = []
    for _ in range(_RESTARTS):
        starts.append(nodes[errors.argmin()])
        errors[np.abs(nodes - starts[-1]).max(axis=1) < _NEIGHBOURS] = np.inf
    return np.array(starts)


def _misses(wanted: Array, lab: Array) -> Array:
    """Three numbers whose squares add up to ΔE00 squared."""
    lightness, chroma, hue, rotation = ciede2000_parts(wanted, lab)
    return np.column_stack([lightness, chroma + rotation / 2 * hue, hue * np.sqrt(1 - rotation**2 / 4)])


def _descend(forward: Forward, wanted: Array, start: Array) -> tuple[Array, Array]:
    """Levenberg-Marquardt inside the cube. Returns the dots and their ΔE00."""
    dots = start.copy()
    misses = _misses(wanted, forward(dots))
    damping = np.full(len(dots), 1e-4)
    rows = np.flatnonzero(np.linalg.norm(misses, axis=1) > _REACHED)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        here, miss = dots[rows], misses[rows]
        nudged = [_misses(wanted[rows], forward(here + nudge)) for nudge in np.eye(3) * _NUDGE]
        slopes = (np.stack(nudged, axis=2) - miss[:, :, None]) / _NUDGE
        uphill = np.einsum("nij,ni->nj", slopes, miss)
        free = ~((here <= 0) & (uphill > 0) | (here >= 1) & (uphill < 0))
        slopes *= free[:, None, :]
        normal = slopes.transpose(0, 2, 1) @ slopes
        normal += np.eye(3) * (normal * damping[rows, None, None] + 1e-9)
        tried = np.clip(here - np.linalg.solve(normal, (uphill * free)[:, :, None])[:, :, 0], 0, 1)
        new_miss = _misses(wanted[rows], forward(tried))
        better = (new_miss**2).sum(axis=1) < (miss**2).sum(axis=1)
        dots[rows[better]], misses[rows[better]] = tried[better], new_miss[better]
        damping[rows] = np.where(better, damping[rows] / 3, np.maximum(damping[rows] * 10, 0.1))
        moving = np.abs(tried - here).max(axis=1) > _NUDGE
        rows = rows[moving & (np.linalg.norm(misses[rows], axis=1) > _REACHED)]
    return dots, np.linalg.norm(misses, axis=1)
