"""A scale's recent readings, and whether its load has come to rest."""

from collections import deque
from statistics import fmean

# A scale calls thick ink stable while it still drips. Our choice: longer than the pause between two drops.
_HOLD = 1.5  # seconds
_FEWEST_READINGS = 3
_FLICKER = 1.5  # steps of the scale: its last digit may go to and fro between two values


class Pan:
    def __init__(self, step: float) -> None:
        self._least_step = self.step = step  # grams; the coarser of the setting and the scale's last digit
        self.now = 0.0
        self.grams: float | None = None  # the latest reading
        self._stable: deque[tuple[float, float]] = (
            deque()
        )  # those since the load last moved, with their times

    def see(self, now: float, grams: float, stable: bool, step: float) -> None:
        self.now, self.grams, self.step = now, grams, max(step, self._least_step)
        if not stable:
            self._stable.clear()
            return
        self._stable.append((now, grams))
        while any(not self.is_same(other, grams) for _, other in self._stable) or (
            len(self._stable) > _FEWEST_READINGS and now - self._stable[1][0] >= _HOLD
        ):
            self._stable.popleft()

    def is_same(self, first: float, second: float) -> bool:
        return abs(first - second) <= _FLICKER * self.step

    def forget(self) -> None:
        self.grams = None
        self._stable.clear()

    @property
    def level(self) -> float | None:
        """The load, once two stable readings agree on it: a single one may have been garbled on the line."""
        if len(self._stable) < 2:
            return None
        return round(fmean(grams for _, grams in self._stable) / self.step, 1) * self.step

    @property
    def at_rest(self) -> bool:
        return len(self._stable) >= _FEWEST_READINGS and self.now - self._stable[0][0] >= _HOLD
