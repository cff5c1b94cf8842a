"""A CR30 in software, with the real one's silence, stored reading and magnetic cap."""

import math
import struct
from typing import ClassVar

from edge.core.colour.bands import BANDS
from firmware_bridge.drivers.cr30 import frames as frames
from firmware_bridge.drivers.emulator import LINE_FAULTS, Emulator, Source

TILE = tuple(0.78 - 0.08 * math.exp(-band / 1.2) for band in range(BANDS))
"""Synthetic, in the shape of the real tiles: flat, with a dip at 400 nm."""
_BACK_OF_CAP = tuple(0.42 + 0.12 * math.exp(-(((band - 13) / 5) ** 2)) for band in range(BANDS))


class Cr30Emulator(Emulator):
    """`noise` is the standard deviation in each band. With none, a second reading counts as stale."""

    FAULTS: ClassVar[dict[str, str]] = {
        **LINE_FAULTS,
        "stale": "a trigger leaves the old reading in place",
        "cap": "the cap is on",
        "reversed-cap": "the cap is on with its green side in, which spoils the white calibration",
        "axis": "headers announce other wavelengths",
        "nan": "a value is not a number",
        "drift": "readings are 6 % too dark",
    }

    def __init__(
        self,
        source: Source,
        *,
        serial: str = "EMULATED",
        noise: float = 0.0001,
        seed: int | None = None,
        pace: float = 1.0,
    ) -> None:
        super().__init__(seed=seed, pace=pace)
        self._source, self._serial, self._noise = source, serial, noise
        self._gain = [1.0] * BANDS
        self._dark = [0.0] * BANDS
        self._stored = bytes(4 * BANDS)

    def _requests_in(self, data: bytes) -> list[bytes]:
        return [data] if len(data) == frames.SIZE else []  # half a frame, or two at once, get no answer

    def _answer(self, request: bytes) -> None:
        command = request[:3]
        fields: dict[int, bytes] = {}
        delay = 0.0
        if command == frames.TRIGGER:
            self._measure()
            self._send(self._header({}), 0.3)
            return
        if command == frames.MODEL:
            fields = {frames.MODEL_AT: b"CR30"}
        elif command == frames.SERIAL:
            fields = {frames.SERIAL_AT: self._serial.encode()[:20]}
        elif command in frames.PARTS:
            start = 48 * list(frames.PARTS).index(command)
            fields = {frames.VALUES_AT: self._stored[start : start + 48]}
        elif command == frames.FIRST_FIVE:
            fields = {frames.FIRST_FIVE_AT: self._stored[:20]}
        elif command in (frames.WHITE, frames.BLACK):
            if command == frames.WHITE:
                self._calibrate_white()
            else:
                self._dark = self._in_view()
            fields, delay = {frames.VALUES_AT: b"\x01"}, 0.25
        self._send(frames.frame(request[: frames.MARKER_AT], fields), delay)

    def _on_button(self) -> None:
        self._measure()
        leftovers = {20: self._random.randbytes(4), 28: self._random.randbytes(29)}
        self._send(
            self._header({**leftovers, frames.MAGNET_AT: bytes([self._capped()]), frames.MARKER_AT: b"\0"})
        )

    def _header(self, fields: dict[int, bytes]) -> bytes:
        axis = bytes([38, 36, 10]) if "axis" in self._active else frames.AXIS
        return frames.frame(frames.HEADER, {frames.AXIS_AT: axis, **fields})

    def _capped(self) -> bool:
        return self.position == "white" or bool({"cap", "reversed-cap"} & self._active)

    def _in_view(self) -> list[float]:
        if self._capped():
            return list(_BACK_OF_CAP if "reversed-cap" in self._active else TILE)
        seen = {"black": [0.0] * BANDS, "paper": [0.86] * BANDS}.get(self.position) or self._source()
        return [float(factor) for factor in seen]

    def _calibrate_white(self) -> None:
        self._gain = [tile / max(seen, 0.01) for tile, seen in zip(TILE, self._in_view(), strict=True)]

    def _measure(self) -> None:
        if "stale" in self._active:
            return
        if self._capped():
            self._calibrate_white()
            factors = list(TILE)
        else:
            drift = 0.94 if "drift" in self._active else 1.0
            factors = [
                max((seen - dark) * gain * drift + self._random.gauss(0, self._noise), 0.0) if seen else 0.0
                for seen, dark, gain in zip(self._in_view(), self._dark, self._gain, strict=True)
            ]
        if "nan" in self._active:
            factors[self._random.randrange(BANDS)] = math.nan
        self._stored = struct.pack(f"<{BANDS}f", *(100 * factor for factor in factors))


def emulate(name: str, source: Source) -> Emulator:
    return Cr30Emulator(source)
