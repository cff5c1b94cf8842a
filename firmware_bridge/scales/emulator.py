"""A scale of any make on a pseudo-terminal, with a load that can be poured, lifted and zeroed."""

import re
import threading
import time
from collections import deque
from collections.abc import Callable
from decimal import Decimal
from typing import ClassVar, Self

from firmware_bridge.drivers.emulator import LINE_FAULTS, Emulator
from firmware_bridge.scales.makes import MAKES
from firmware_bridge.scales.protocol import GRAMS_IN, Fault, Shown

_SETTLING = 0.4  # seconds
_STREAM_EVERY = 0.1
_REQUEST = re.compile(rb"\x1b(?:[A-Z]|[a-z]\d+_)|[^\x1b\r\n]+(?=[\r\n])")


class ScaleEmulator(Emulator):
    """`grams` is the true load. The display shows it less `zero`, with `noise`, in steps of `step` of `unit`.

    With `streaming`, it sends unasked. `clock` lets a simulation run on its own time.
    """

    FAULTS: ClassVar[dict[str, str]] = LINE_FAULTS | {
        "error": "the scale reports an error instead of a weight",
        "parity": "each byte carries an even parity bit, as when 7E1 is read as 8N1",
    }

    def __init__(
        self,
        make: str,
        *,
        step: float = 0.01,
        capacity: float = 30_000.0,
        noise: float = 0.0,
        streaming: bool = False,
        clock: Callable[[], float] = time.monotonic,
        seed: int | None = None,
    ) -> None:
        super().__init__(seed=seed)
        self.make, self.step, self.capacity, self.noise = MAKES[make], step, capacity, noise
        self.streaming = streaming or not self.make.requests
        self.unit, self.zero = "g", 0.0
        self._clock = clock
        self._pours: deque[tuple[float, float, float]] = deque()  # start, end and grams
        self._heard = b""
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        super().__enter__()
        self._closed.clear()
        if self.streaming:
            threading.Thread(target=self._stream, daemon=True).start()
        return self

    def __exit__(self, *details: object) -> None:
        self._closed.set()
        super().__exit__(*details)

    @property
    def grams(self) -> float:
        return self._load(self._clock())

    def pour(self, grams: float, seconds: float = 0.0, after: float = 0.0) -> None:
        """Adds to the load evenly over that time, starting `after` seconds from now. Less than 0 takes off."""
        start = self._clock() + after
        with self._lock:
            self._pours.append((start, start + seconds, grams))

    def put(self, grams: float) -> None:
        """This load and no other, and at rest already."""
        with self._lock:
            self._pours.clear()
            self.pour(grams, after=-2 * _SETTLING)

    def _load(self, at: float) -> float:
        with self._lock:
            return sum(
                grams * (1 if at >= end else (at - start) / (end - start))
                for start, end, grams in self._pours
                if at >= start
            )

    def _display(self, only_stable: bool = False) -> str | None:
        now, factor = self._clock(), GRAMS_IN.get(self.unit, 1.0)
        load = self._load(now)
        stable = abs(load - self._load(now - _SETTLING)) < 2 * self.step * factor
        faults: dict[Fault, bool] = {
            "error": "error" in self._active,
            "overload": load > self.capacity,
            "underload": load < -0.02 * self.capacity,
            "busy": only_stable and not stable,
        }
        if fault := next((name for name, present in faults.items() if present), None):
            return self.make.fault_lines.get(fault)
        counts = round((load - self.zero + self._random.gauss(0, self.noise)) / factor / self.step)
        return self.make.line(Shown(f"{counts * Decimal(f'{self.step:g}'):f}", self.unit, stable))

    def _requests_in(self, data: bytes) -> list[bytes]:
        self._heard += data
        found = list(_REQUEST.finditer(self._heard))
        self._heard = self._heard[found[-1].end() if found else 0 :][-100:]
        return [request[0] for request in found]

    def _answer(self, request: bytes) -> None:
        make = self.make
        if request + b"\r\n" in make.requests or request == make.when_stable:
            self._say(self._display(only_stable=request == make.when_stable))
        else:
            self._say(make.other_replies.get(request, make.fault_lines.get("refused")))

    def _on_button(self) -> None:
        """The print key, or the next line of a stream."""
        if "silence" not in self._active:
            self._say(self._display())

    def _say(self, line: str | None) -> None:
        if line is not None:
            data = f"{line}\r\n".encode()
            self._send(
                bytes(byte | byte.bit_count() % 2 << 7 for byte in data) if "parity" in self._active else data
            )

    def _stream(self) -> None:
        while not self._closed.wait(_STREAM_EVERY):
            self.press_button()
