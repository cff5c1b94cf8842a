"""The plane model of CMY halftones (Xu, Yan, Xu and Xu 2006). Dots are rows of C, M and Y from 0 to 1."""

from dataclasses import dataclass

import numpy as np

from edge.core.arrays import Array
from edge.errors import InkmatchError

INKS = ("cyan", "magenta", "yellow")

# The paper uses one full grid. These limits on thinner charts are ours.
_FEWEST_PATCHES = 6  # twice the constants of a plane
_LEAST_SPREAD = 0.2  # standard deviation of the other two inks, in their narrowest direction
_WIDEST_STEP = 0.6
_FURTHEST_END = 0.15


@dataclass(frozen=True)
class Plane:
    """L = a·a* + b·b* + c, for the patches with `level` percent of `ink`."""

    ink: str
    level: float
    a: float
    b: float
    c: float
    correlation: float
    rms: float  # distance of the patches from the plane, in ΔE76
    patches: int


class Planes:
    def __init__(self, dots: Array, lab: Array) -> None:
        self._stacks = [_Stack(ink, dots, lab) for ink in range(3)]
        self.planes = [plane for stack in self._stacks for plane in stack.planes]
        if lacking := [
            f"{INKS[ink]} at {gap}" for ink, stack in enumerate(self._stacks) if (gap := stack.gaps())
        ]:
            raise InkmatchError(
                f"The chart is too sparse for planes: it lacks {'; '.join(lacking)}. Each level needs "
                f"{_FEWEST_PATCHES} patches across the other inks. Print a grid, or use the default method."
            )

    def lab(self, dots: Array) -> Array:
        """Where the three planes meet."""
        planes = np.stack([stack.at(dots[:, ink]) for ink, stack in enumerate(self._stacks)], axis=1)
        return (np.linalg.pinv(planes[:, :, :3]) @ planes[:, :, 3:])[:, :, 0]

    def dots(self, lab: Array) -> Array:
        """For each ink, the level whose plane holds the colour, or else the nearer end."""
        return np.column_stack([stack.level_of(lab) for stack in self._stacks])


class _Stack:
    """One ink's planes, each as a unit normal and an offset."""

    def __init__(self, ink: int, dots: Array, lab: Array) -> None:
        self.planes: list[Plane] = []
        rows = []
        onward = np.linalg.lstsq(np.column_stack([dots, np.ones(len(dots))]), lab)[0][ink]
        for level in np.unique(dots[:, ink].round(3)).tolist():
            members = dots[:, ink].round(3) == level
            others = np.delete(dots[members], ink, axis=1)
            # The greys and ramps of a large chart share levels too, but they lie along a line.
            if len(others) < _FEWEST_PATCHES or np.linalg.eigvalsh(np.cov(others.T))[0] < _LEAST_SPREAD**2:
                continue
            plane = _fit_plane(INKS[ink], level, lab[members])
            row = np.array([1, -plane.a, -plane.b, plane.c]) / np.linalg.norm([1, plane.a, plane.b])
            rows.append(row if row[:3] @ onward > 0 else -row)  # normals point towards more ink
            self.planes.append(plane)
        self._levels = np.array([plane.level / 100 for plane in self.planes])
        self._rows = np.array(rows).reshape(-1, 4)
        cosines = (self._rows[:-1, :3] * self._rows[1:, :3]).sum(axis=1)
        self._angles = np.clip(np.arccos(np.clip(cosines, -1, 1)), 1e-6, np.pi - 1e-6)

    def gaps(self) -> str:
        levels = self._levels
        lacking = [0.0] if not len(levels) or levels[0] > _FURTHEST_END else []
        ends = np.array([0, *levels, 1])
        lacking += ((ends[:-1] + ends[1:])[np.diff(ends) > _WIDEST_STEP] / 2).tolist()
        lacking += [1.0] if not len(levels) or levels[-1] < 1 - _FURTHEST_END else []
        return ", ".join(f"{100 * level:.0f} %" for level in lacking)

    def at(self, levels: Array) -> Array:
        """Equations 6 to 8: the plane turns about the line that its two neighbours share."""
        below = np.clip(np.searchsorted(self._levels, levels) - 1, 0, len(self._angles) - 1)
        share = (levels - self._levels[below]) / np.diff(self._levels)[below]
        angle = self._angles[below]
        before, after = np.sin((1 - share) * angle) / np.sin(angle), np.sin(share * angle) / np.sin(angle)
        return self._rows[below] * before[:, None] + self._rows[below + 1] * after[:, None]

    def level_of(self, lab: Array) -> Array:
        """Equations 9 to 11."""
        past = lab @ self._rows[:, :3].T - self._rows[:, 3]
        between = (past[:, :-1] >= 0) & (past[:, 1:] < 0)
        end = np.where(past[:, 0] < 0, 0, len(self._angles) - 1)
        below = np.where(between.any(axis=1), between.argmax(axis=1), end)
        first, second = past[np.arange(len(lab)), below], past[np.arange(len(lab)), below + 1]
        angle = self._angles[below]
        share = np.arctan2(first * np.sin(angle), first * np.cos(angle) - second) / angle
        return np.clip(self._levels[below] + share * np.diff(self._levels)[below], 0, 1)


def _fit_plane(ink: str, level: float, lab: Array) -> Plane:
    design = np.column_stack([lab[:, 1:], np.ones(len(lab))])
    a, b, c = np.linalg.lstsq(design, lab[:, 0])[0].tolist()
    left = np.mean((design @ [a, b, c] - lab[:, 0]) ** 2)
    correlation = float(np.sqrt(max(1 - left / max(lab[:, 0].var(), 1e-12), 0)))
    return Plane(
        ink, round(100 * level, 1), a, b, c, correlation, float(np.sqrt(left / (1 + a * a + b * b))), len(lab)
    )
