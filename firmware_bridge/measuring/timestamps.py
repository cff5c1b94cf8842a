"""How long ago something was, on a computer whose clock may jump either way at power-off."""

import functools
import time
from datetime import datetime
from pathlib import Path
from typing import NamedTuple


class Timestamp(NamedTuple):
    boot: str  # tells one run of the computer from the next
    uptime: float
    time: str  # ISO 8601, only to be shown

    def age(self) -> float | None:
        """Seconds since then. None after a restart: nothing tells how long the power was off."""
        present = now()
        known = self.boot and self.boot == present.boot and self.uptime <= present.uptime
        return present.uptime - self.uptime if known else None


def now() -> Timestamp:
    shown = datetime.now().astimezone().isoformat(timespec="seconds")
    return Timestamp(_boot(), time.clock_gettime(time.CLOCK_BOOTTIME), shown)


def ago(seconds: float | None) -> str:
    if seconds is None:
        return "before the last restart"
    minutes = int(seconds // 60)
    if minutes < 1:
        return "just now"
    return f"{minutes} min ago" if minutes < 120 else f"{minutes // 60} h ago"


@functools.cache
def _boot() -> str:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return f"process {time.time_ns()}"
