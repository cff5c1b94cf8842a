"""Keys that the operator did not mean: one that came too soon after the last, and a scanner's burst."""

import time
from collections.abc import Sequence

from textual.events import Key

# Our choice: keyboard-wedge scanners leave up to about 30 ms between keys, and quick fingers twice this.
SCANNER_GAP_SECONDS = 0.05


def is_burst(run: Sequence[Key]) -> bool:
    """Of keys that each came within the gap of the one before. Fingers can roll over two keys, but not three."""
    return len(run) > 2 and sum(key.is_printable for key in run) > 1


def is_held_down(run: Sequence[Key]) -> bool:
    return len({key.key for key in run}) == 1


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
