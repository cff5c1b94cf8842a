"""Drops a key that came too soon for the operator to have seen what the last one did."""

import time

from textual.events import Key


class KeyGuard:
    """Enter, and a letter that took a step, count again only `seconds` after the press and after that step.

    A key that is held down thus counts once.
    """

    def __init__(self, seconds: float = 0.3) -> None:
        self.seconds = seconds
        self.arm()  # an Enter typed ahead at the login must not move a resumed job on

    def arm(self) -> None:
        """As if Enter had just been pressed."""
        self._key, self._since, self._took_step = "enter", time.monotonic(), True

    def step_started(self) -> None:
        self._took_step = True

    def step_ended(self) -> None:
        self._since = time.monotonic()

    def drops(self, key: Key, *, typing: bool) -> bool:
        guarded = key.key == "enter" or (self._took_step and len(key.key) == 1 and not typing)
        dropped = guarded and key.key == self._key and key.time - self._since < self.seconds
        self._key, self._since, self._took_step = key.key, time.monotonic(), dropped
        return dropped and self.seconds > 0
