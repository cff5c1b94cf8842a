"""A Spectrolino in software, complete enough for ArgyllCMS, and a SpectroEye as far as that is known."""

import math
import struct
from typing import ClassVar

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing
from firmware_bridge.drivers.emulator import LINE_FAULTS, Emulator, Source

_DONE = b"\x1f\x00\x00"
_UNKNOWN = b"\x26\x04"
_TILE = [0.88] * BANDS
_CODES = {"lamp": 0x04, "misread": 0x0E, "busy": 0x15, "uncalibrated": 0x37}
_SPECTROEYE_KNOWS = (0x00, 0x05, 0x16, 0x20, 0x22, 0x4A, 0x4D)


class SpectrolinoEmulator(Emulator):
    """Set `filter` to change it: 1 none, 2 polariser, 3 D65, 5 UV cut. It starts out calibrated."""

    FAULTS: ClassVar[dict[str, str]] = {
        **LINE_FAULTS,
        "lamp": "the lamp has failed",
        "misread": "too much light gets in",
        "busy": "it is not ready",
        "uncalibrated": "it has lost its calibration",
        "dirty-tile": "the white calibration is doubtful",
        "nan": "a value is not a number",
        "drift": "readings are 6 % too dark",
    }

    def __init__(
        self,
        source: Source,
        *,
        serial: int = 4711,
        spectroeye: bool = False,
        noise: float = 0.0001,
        seed: int | None = None,
        pace: float = 1.0,
    ) -> None:
        super().__init__(seed=seed, pace=pace)
        self.filter = 1
        self._source, self._serial, self._spectroeye, self._noise = source, serial, spectroeye, noise
        self._parameters = bytes([1, 0, 3, 0])  # relative to paper, until a host says otherwise
        self._pending = b""
        self._button_on = True
        self._event = 0
        self._stored = [0.0] * 36

    def _requests_in(self, data: bytes) -> list[bytes]:
        *lines, self._pending = (self._pending + data).split(b"\n")
        self._pending = self._pending[-1024:]
        asleep_for = 200 if self._spectroeye else 0
        return [line[line.rfind(b";") + 1 :].strip() for line in lines if line.rfind(b";") >= asleep_for]

    def _answer(self, request: bytes) -> None:
        try:
            message = bytes.fromhex(request.decode())
        except ValueError:
            message = b""
        reply = self._reply(message[0], message[1:]) if message else b"\x26\x02"
        self._send(b":" + reply.hex().upper().encode() + b"\r\n", 0.3 if reply[0] == 0x25 else 0.0)

    def _reply(self, kind: int, rest: bytes) -> bytes:
        if self._spectroeye and (kind not in _SPECTROEYE_KNOWS or (kind, rest) == (0x4D, b"\x9b")):
            return _UNKNOWN
        spectrum = struct.pack("<36f", *self._stored)
        settings = bytes([1, self.filter, self._parameters[1], 2])
        name = b"Spectrolino"
        match kind, len(rest):
            case 0x00, 0:
                return b"\x0b" + self._parameters + bytes([self.filter])
            case 0x16, 4:
                self._parameters = rest
                return _DONE
            case 0x33, 3:
                self._button_on = rest[1] == 0
                return _DONE
            case 0x4A, 0:
                return b"\x25\x00" if self._spectroeye else _DONE
            case (0x4D, 1) | (0x5A, 3):
                return _DONE
            case 0x2B, 0:
                return struct.pack(
                    "<B18s7HB3H", 0x31, name, self._serial, 100, 2001, 1, 1, 0, 0, 2, 380, 36, 10
                )
            case 0xB5, 0:
                return struct.pack("<B18sB8sI12s16x", 0xB6, name, 0x20, b"EMULATED", self._serial, b"1.00")
            case 0xB3, 1:
                return struct.pack("<2B36fB18s", 0xB4, rest[0], *_widened(_TILE), 0, b"%d" % self._serial)
            case 0x22, 2:
                return bytes([0x25, self._calibrate()])
            case 0x20, 0:
                return bytes([0x25, self._measure()])
            case 0x07, 0:
                event, self._event = self._event, 0
                return bytes([0x12, event, 0x09])
            case 0xB8, 2:
                return b"\xb9\x09\x00" + spectrum + settings + b"\0\0"
            case 0x05, 2:
                return b"\x10\x09\x00" + spectrum + b"\x01\0\0"
            case 0xBA, 2:
                return b"\xbb" + rest + self._colour(rest[1]) + settings + self._parameters[2:] + b"\0\0"
        return _UNKNOWN

    def _colour(self, space: int) -> bytes:
        viewing, bands = Viewing(), np.array([self._stored[2:33]])
        return struct.pack("<3f", *(viewing.lab(bands) if space == 0x01 else viewing.xyz(bands))[0])

    def _calibrate(self) -> int:
        if "dirty-tile" in self._active:
            return 0x32
        if "lamp" in self._active:
            return _CODES["lamp"]
        self.faults.discard("uncalibrated")
        self._event = 2
        return 0x13

    def _measure(self) -> int:
        for fault, code in _CODES.items():
            if fault in self._active:
                return code
        places = {"white": _TILE, "black": [0.0] * BANDS, "paper": [0.86] * BANDS}
        seen = places.get(self.position) or list(self._source())
        drift = 0.94 if "drift" in self._active else 1.0
        self._stored = _widened([factor * drift + self._random.gauss(0, self._noise) for factor in seen])
        if "nan" in self._active:
            self._stored[self._random.randrange(36)] = math.nan
        self._event = 1
        return 0

    def _on_button(self) -> None:
        if self._button_on:
            self._measure()


def emulate(name: str, source: Source) -> Emulator:
    return SpectrolinoEmulator(source, spectroeye=name == "spectroeye")


def _widened(factors: list[float]) -> list[float]:
    """From 400..700 nm to 380..730 nm."""
    return [factors[0]] * 2 + factors + [factors[-1]] * 3
