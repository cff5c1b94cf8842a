"""Records the traffic with an instrument, and reads such a record back.

A trace is tab-separated text: seconds, sender (`host` or `device`), bytes in hex. `#` starts a comment.
"""

import contextlib
import math
import time
from pathlib import Path
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.text import printable
from firmware_bridge.transport.link import Link

_HEADER = "seconds\tsender\tframe_hex"
_MOST_BYTES = 32 * 2**20


class Event(NamedTuple):
    seconds: float
    sender: str
    data: bytes


class Trace:
    """Appends to a file, and stops when that is full: the reading matters more than its record."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._start = time.monotonic()
        try:
            with path.open("a", encoding="utf-8") as file:
                file.write(f"# inkmatch trace\n{_HEADER}\n")
        except OSError as error:
            raise InkmatchError(
                f"Cannot write the trace {path}: {error.strerror}. Name another file."
            ) from error

    def note(self, text: str) -> None:
        self._append(f"# {printable(text)}\n")

    def record(self, sender: str, data: bytes) -> None:
        self._append(f"{time.monotonic() - self._start:.3f}\t{sender}\t{data.hex()}\n")

    def _append(self, line: str) -> None:
        with contextlib.suppress(OSError), self._path.open("a", encoding="utf-8") as file:
            if not file.seekable() or file.tell() + len(line) < _MOST_BYTES:
                file.write(line)


class TracedLink:
    def __init__(self, link: Link, trace: Trace) -> None:
        self.name = link.name
        self._link, self._trace = link, trace
        trace.note(f"opened {link.name}")

    def write(self, data: bytes) -> None:
        self._trace.record("host", data)
        self._link.write(data)

    def read(self, seconds: float) -> bytes:
        data = self._link.read(seconds)
        if data:
            self._trace.record("device", data)
        return data

    def clock(self) -> float:
        return self._link.clock()

    def set_baud(self, baud: int) -> None:
        self._trace.note(f"{baud} baud")
        self._link.set_baud(baud)

    def fileno(self) -> int:
        return self._link.fileno()

    def close(self) -> None:
        self._link.close()


def read_trace(path: Path) -> list[Event]:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InkmatchError(f"Cannot read the trace {path}: {error.strerror}.") from error
    if len(content) > _MOST_BYTES:
        raise InkmatchError(f"The trace {path} is over {_MOST_BYTES >> 20} MB. Cut it down to the fault.")
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    events = []
    for number, line in enumerate(content.decode(encoding, "replace").splitlines(), 1):
        fields = line.split()
        if not fields or fields[0].startswith("#") or fields == _HEADER.split():
            continue
        try:
            events.append(_event(*fields))
        except (TypeError, ValueError) as error:
            raise InkmatchError(
                f"{path}, line {number}: expected seconds, host or device, and hex. Use a file from --trace."
            ) from error
    if not events:
        raise InkmatchError(f"{path} holds no traffic. Use a file from --trace.")
    return events


def _event(seconds: str, sender: str, data: str) -> Event:
    if sender not in ("host", "device") or not math.isfinite(float(seconds)):
        raise ValueError(sender)
    return Event(float(seconds), sender, bytes.fromhex(data))
