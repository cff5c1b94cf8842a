"""Accounts for each change of the scale's load: as the present ink, as the last one, or as something to ask about."""

import math
from collections.abc import Callable

from edge.station.weighing.bucket import Bucket
from edge.station.weighing.pan import Pan

# Our choices, which no real bench has tested.
CHANGE = 0.7  # steps of the scale that the mean of a load at rest must move by to be more than noise
_FALL = 2.5  # steps; a load that drops by more was lifted, zeroed or taken from
_SILENCE = 3.0  # seconds between two readings, in which a scale could have been switched off and on
_CHANGEOVER = 1.5  # seconds that it takes at least to put one tin down and pour from the next
_DRIPS_FOR, _LARGEST_DRIP = 10.0, 0.5  # seconds after a line is closed, and grams


class Account:
    """Keeps the tare in software, and closes a line that has come to rest within its allowance."""

    def __init__(self, bucket: Bucket, save: Callable[[], None]) -> None:
        self._bucket, self._progress, self._save = bucket, bucket.progress, save
        self.pan = Pan(bucket.plan.resolution)
        self.is_trusted = False  # else anything may have happened to the load since its level was last known
        self.drip = self.fall = 0.0  # grams that came or went just after a line, and may belong to it
        self._was_silent = True
        self._was_lifted = False  # after the last line
        self._closed: tuple[float, float] | None = None  # time and level, until the next ink is surely coming
        self._moved_at = math.inf
        self._saved_level = self._progress.level

    @property
    def allowance(self) -> float:
        waiting = self._progress.waiting
        return max(self._bucket.allowance(waiting[0]), self.pan.step) + 1e-9 if waiting else 0.0

    @property
    def tare(self) -> float:
        return self._progress.tare or 0.0

    def see(self, now: float, grams: float, stable: bool, step: float) -> None:
        pan, progress = self.pan, self._progress
        if pan.grams is not None and now - pan.now > _SILENCE:
            self.lose()
        pan.see(now, grams, stable, step)
        if progress.tare is None or progress.typed is not None:
            return
        if grams > self.tare and not pan.is_same(grams, self.tare):
            self._moved_at = min(self._moved_at, now)
        if grams < self.tare - _FALL * pan.step:
            self.is_trusted = False
        if (level := pan.level) is not None:
            self._see_level(level)
        if pan.at_rest and abs(progress.level - self._saved_level) > CHANGE * pan.step:
            self.save()

    def lose(self) -> None:
        self.pan.forget()
        self.is_trusted, self._was_silent = False, True

    def save(self) -> None:
        self._saved_level = self._progress.level
        self._save()

    def trust(self, level: float) -> None:
        """The load is accounted for again. While none of the present ink is in, the last one may still drip."""
        self.is_trusted, self._was_silent = True, False
        self._progress.level = level
        is_empty = self._progress.done and level - self.tare <= _FALL * self.pan.step
        self._closed = (self.pan.now - _CHANGEOVER, level) if is_empty else None
        self._moved_at = math.inf

    def begin_next(self) -> None:
        """The line that was just closed ends at the present level."""
        level = self._progress.tare = self._progress.level
        self._closed, self._moved_at = (self.pan.now, level), math.inf
        self._was_lifted = False
        self.save()

    def settle_drip(self, *, is_last_ink: bool) -> None:
        progress, drip, self.drip = self._progress, self.drip, 0.0
        is_over = not progress.waiting
        if is_last_ink:
            self._bucket.add_to_last(drip)
            self._bucket.make_up_for_last()
        if is_last_ink or is_over:
            progress.tare = self.tare + drip
        if is_over:
            self.trust(self.tare)
        elif is_last_ink and self.is_trusted:
            self.trust(progress.level)

    def settle_fall(self, *, is_last_ink: bool) -> None:
        self._bucket.add_to_last(-self.fall if is_last_ink else 0.0)
        self._progress.tare = self._progress.level = self.tare - self.fall
        self.fall = 0.0

    def _see_level(self, level: float) -> None:
        pan, progress = self.pan, self._progress
        if level < progress.level - _FALL * pan.step:
            self.is_trusted = False
        self._note_fall(level)
        if self.drip and level - self.tare < self.drip / 2 and pan.is_same(level, self.tare):  # only a touch
            self.drip = 0.0
            self.trust(level)
        if not progress.waiting:
            if pan.at_rest:
                self._after_last_line(level)
        elif self.is_trusted:
            progress.level = level
            if pan.at_rest and not (self.drip or self.fall):
                self._at_rest(level - self.tare, progress.waiting[0].total)
        # A scale that restarts shows 0, so after a silence a 0 proves nothing.
        elif (
            pan.at_rest
            and pan.is_same(level, progress.level)
            and not (self._was_silent and pan.is_same(level, 0))
        ):
            self.trust(level)

    def _at_rest(self, rise: float, wanted: float) -> None:
        pan = self.pan
        if self._closed:
            closed_at, closed_level = self._closed
            is_flicker = pan.is_same(self._progress.level, closed_level) and pan.is_same(rise, 0)
            if is_flicker and not pan.is_same(wanted / 2, 0):
                if pan.now - closed_at < _DRIPS_FOR:
                    self._credit_last(rise)
                return
            if rise < CHANGE * pan.step:
                return
            waited, self._closed = min(self._moved_at, pan.now) - closed_at, None
            if waited < _CHANGEOVER or (waited < _DRIPS_FOR and self._could_be_drip(rise)):
                self.drip = rise
                return
        if abs(rise - wanted) <= self.allowance and rise > CHANGE * pan.step:
            self._bucket.close(rise, by_scale=True)
            self.begin_next()

    def _after_last_line(self, level: float) -> None:
        """The bucket may be lifted now. What is added while it stays is a drip, or perhaps a stirrer."""
        rise = level - self.tare
        if self.pan.is_same(level, self.tare):
            if self._closed and self.is_trusted and self.pan.is_same(level, self._closed[1]):
                self._credit_last(rise)
        elif rise > 0 and (self._could_be_drip(rise) or not self._was_lifted):
            self.drip = rise
        elif not (self.drip or self.fall):  # or zeroed, in which case a drip still shows
            self._progress.tare, self._was_lifted = level, True
            self.trust(level)

    def _note_fall(self, level: float) -> None:
        """A knife that lay on the bucket may have been counted with the last line."""
        pan, progress, fall = self.pan, self._progress, self.tare - level
        if fall <= _FALL * pan.step:
            self.fall = 0.0
        elif (
            progress.done
            and pan.is_same(progress.level, self.tare)
            and not (pan.is_same(level, 0) or self._was_lifted)
        ):
            self.fall = fall if fall <= 2 * self._bucket.allowance(progress.done[-1].wanted) else self.fall

    def _could_be_drip(self, grams: float) -> bool:
        return grams <= max(_LARGEST_DRIP, _FALL * self.pan.step)

    def _credit_last(self, grams: float) -> None:
        """For less than the last digit's flicker, which is not worth a question."""
        self._bucket.add_to_last(grams)
        self._progress.tare = self.tare + grams
