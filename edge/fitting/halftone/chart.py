"""The patches of a CMY chart: merged, and checked for gaps. Dots are rows of C, M and Y from 0 to 1."""

import itertools

import numpy as np

from edge.core.arrays import Array
from edge.errors import InkmatchError

FEWEST_PATCHES = 27  # three levels of each ink
MOST_PATCHES = 1100  # the fit is cubic in their number

_WIDEST_GAP = 0.45  # just under the step of a three-level grid
_NOTABLE_GAP = 0.25  # half of that step


def grid(levels: int) -> Array:
    return np.array(list(itertools.product(np.linspace(0, 1, levels), repeat=3)))


def distances(first: Array, second: Array) -> Array:
    """From each row of the first to each row of the second."""
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.sqrt(np.maximum(squares, 0))


def merge_repeats(dots: Array, values: Array) -> tuple[Array, Array, Array]:
    """Distinct dots, the mean of each one's values, and the first row that had it."""
    distinct, first, group = np.unique(dots.round(4), axis=0, return_index=True, return_inverse=True)
    sums = np.zeros((len(distinct), values.shape[1]))
    np.add.at(sums, group.ravel(), values)
    return distinct, sums / np.bincount(group.ravel())[:, None], first


def spread_evenly(dots: Array) -> Array:
    """The rows to keep of a chart with too many: each next one is the furthest from those before."""
    if len(dots) <= MOST_PATCHES:
        return np.arange(len(dots))
    kept, nearest = [0], np.full(len(dots), np.inf)
    while len(kept) < MOST_PATCHES:
        nearest = np.minimum(nearest, ((dots - dots[kept[-1]]) ** 2).sum(axis=1))
        kept.append(int(nearest.argmax()))
    return np.sort(kept)


def check_coverage(dots: Array) -> list[str]:
    """Refuses a chart that is too sparse, and names the builds near which a usable one is thin."""
    lacking = []
    if len(dots) < FEWEST_PATCHES:
        lacking.append(f"it has {len(dots)} different patches without black and needs {FEWEST_PATCHES}")
    if len(dots) and (holes := _gaps(dots, _WIDEST_GAP)):
        lacking.append(f"it has no patch near C/M/Y {', '.join(holes)}")
    if lacking:
        raise InkmatchError(
            f"The chart is too sparse: {'; '.join(lacking)}. "
            "Print every combination of 0, 20, 40, 70 and 100 % of C, M and Y."
        )
    return _gaps(dots, _NOTABLE_GAP)


def build_name(dots: Array) -> str:
    return "/".join(f"{round(100 * dot, 1):g}" for dot in dots)


def _gaps(dots: Array, reach: float) -> list[str]:
    nodes = grid(3)
    return [build_name(node) for node in nodes[distances(nodes, dots).min(axis=1) > reach]]
