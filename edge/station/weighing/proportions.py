"""What an error of weighing does to the colour, and what has to go in to undo it."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from edge.core.arrays import Array
from edge.core.matching.goal import Goal, length
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.weighing.plan import Plan

# Our choices. A first print misses by ten times a line's share, and the two errors add as squares.
_LINE_SHARE = 0.1  # of the tolerance: what one line's error may do to the colour
_BATCH_SHARE = 0.3  # likewise for all lines together
_MOST_OF_BUCKET = 0.02  # where the colour hardly cares, the batch should still have its size
_MOST_OF_LINE = 0.5  # so that no line is done before it was begun
_LEAST_SIZE = 0.5  # a batch is not shrunk below this share of itself to suit a short ink
_NUDGE = 1e-3


class Proportions:
    """The planned bucket. Amounts are vectors of grams: each of the set's inks, and then the extender."""

    def __init__(self, plan: Plan, matcher: Matcher) -> None:
        self._plan, self._matcher = plan, matcher
        self._tolerance = matcher.conditions.tolerance
        self._held = self._vector([plan.held])
        self._aim = self._held + self._vector([plan.pour])
        self._used = self._aim > 0
        self._goal = Goal(matcher.conditions.viewing, self._spectra(self._aim[None])[0])
        nudges = _NUDGE * np.where(self._used, self._aim, self._aim.sum())
        self._slopes = self._goal.miss(self._spectra(self._aim + np.diag(nudges))) / nudges  # 3 x n, a gram

    def allowance(self, line: Pour) -> float:
        """The grams by which this line may be off, either way."""
        most = min(self._harmless(self._vector([line]) / line.total), _MOST_OF_LINE * line.total)
        return max(most, self._plan.resolution)

    def shift(self, lines: Sequence[Pour]) -> float:
        """ΔE00 between the planned bucket and the one that these lines make."""
        bucket = self._held + self._vector(lines)
        return float(length(self._goal.miss(self._spectra(bucket[None])))[0])

    def is_on_plan(self, lines: Sequence[Pour]) -> bool:
        return self.shift(lines) <= _BATCH_SHARE * self._tolerance

    def remainder(
        self, poured: Sequence[Pour], waiting: Sequence[Pour], size: float, used_up: Sequence[Pour]
    ) -> tuple[list[Pour], float]:
        """The lines that bring the bucket back to its colour, and its new size as a factor on the planned one.

        Nothing comes out of a bucket, so all grows to suit the ink that is furthest ahead. Of the bases in
        `used_up` there is no more, so the batch shrinks if it still can. A bucket without room gets the nearest.
        """
        tins = [line for line in waiting if line.leftover]
        fixed = self._held + self._vector([*poured, *tins])
        harmless = np.array([self._harmless(one) for one in np.eye(len(fixed))])
        allowed = self._used & (self._vector(used_up) == 0)
        ahead = float(np.max((fixed - harmless / 2)[self._used] / self._aim[self._used]))
        shrinks = (self._used & ~allowed).any() and ahead >= _LEAST_SIZE * size
        size = ahead if shrinks else max(ahead, size)
        missing = np.maximum(size * self._aim - fixed, 0) * allowed
        room = max((self._plan.capacity or np.inf) - fixed.sum(), 0.0)
        if missing.sum() > room:
            missing = self._nearest(fixed, np.flatnonzero(allowed).tolist(), room)
        planned = self._vector([line for line in waiting if not line.leftover]) > 0
        missing[~planned & (missing <= harmless)] = 0  # not worth opening a tin again for
        step = self._plan.resolution
        rounded = np.round(missing / step) * step
        return tins + self._lines(rounded if rounded.sum() <= room else np.floor(missing / step) * step), size

    def _nearest(self, fixed: Array, allowed: list[int], room: float) -> Array:
        """The best way to fill the room. Colour has three dimensions, so four bases at most are of use."""
        tries = []
        for count in range(1, 5):
            for first, *others in combinations(allowed, count):
                grams = np.zeros(len(fixed))
                grams[first] = room
                trades = self._slopes[:, others] - self._slopes[:, [first]]
                grams[others] = np.linalg.lstsq(trades, -self._slopes @ (fixed + grams))[0]
                grams[first] -= grams[others].sum()
                if (grams >= 0).all():
                    tries.append(grams)
        misses = length(self._goal.miss(self._spectra(fixed + np.array(tries))))
        return tries[int(np.argmin(misses))]

    def _harmless(self, shares: Array) -> float:
        slope = max(float(np.linalg.norm(self._slopes @ shares)), 1e-12)
        return min(_LINE_SHARE * self._tolerance / slope, _MOST_OF_BUCKET * float(self._aim.sum()))

    def _vector(self, lines: Sequence[Pour]) -> Array:
        return np.array(self._matcher.grams(sum(lines, Pour())))

    def _lines(self, grams: Array) -> list[Pour]:
        return [part.pour for part in self._matcher.pour(grams.tolist()).parts]

    def _spectra(self, buckets: Array) -> Array:
        totals = np.maximum(buckets.sum(axis=1, keepdims=True), 1e-12)
        return self._matcher.palette.model.reflectance(buckets[:, :-1] / totals)
