"""The demo's scale: an emulated one, and hands that pour what the screen asks for."""

import math
from typing import Self

from edge.errors import InkmatchError
from edge.store import Store
from firmware_bridge.scales.driver import Scale
from firmware_bridge.scales.emulator import ScaleEmulator
from firmware_bridge.scales.stand import Reading, ScaleChoice, Scales
from firmware_bridge.transport.link import Bell

_BUCKET = 212.4  # grams
_TICK = 0.2  # seconds for each reading
_FASTEST = 0.005  # seconds from one reading to the next, which leaves the screen some time
_REACHING, _POURING = 1.8, 1.2  # seconds
_SLIPS_AT, _SLIP = 2, 1.08  # the second pour is too much, to show what then happens


class DemoScales(Scales):
    """Use it as a context manager. Its time moves on by one tick with each reading, whatever the `pace`."""

    def __init__(self, store: Store, pace: float = 1.0, *, slips: bool = True) -> None:
        super().__init__(store)
        self.now = 0.0
        self.emulator = ScaleEmulator("sics", capacity=math.inf, clock=lambda: self.now)
        self._pace, self._slips = pace, slips
        self._pours = 0
        self._in_use = True

    def __enter__(self) -> Self:
        self.emulator.__enter__().put(_BUCKET)
        return self

    def __exit__(self, *details: object) -> None:
        self.emulator.__exit__(*details)

    def chosen(self) -> ScaleChoice | None:
        return ScaleChoice("sics", self.emulator.port) if self._in_use else None

    def choose(self, choice: ScaleChoice | None) -> None:
        if choice and choice.port != self.emulator.port:
            raise InkmatchError("The demo uses only its emulated scale. For a real one, run `inkmatch`.")
        self._in_use = choice is not None

    def expect(self, grams: float) -> None:
        self._pours += 1
        self.emulator.put(self.emulator.grams)  # the hands let go of whatever they were pouring
        slipped = self._slips and self._pours == _SLIPS_AT
        self.emulator.pour(grams * (_SLIP if slipped else 1), _POURING, _REACHING)

    def _open(self, choice: ScaleChoice, cancel: Bell) -> Scale:
        scale = choice.open(cancel, listen=0)
        scale.ask_every = max(_TICK * self._pace, _FASTEST)
        return scale

    def _now(self) -> float:
        return self.now

    def _read(self, scale: Scale) -> Reading:
        self.now += _TICK
        return super()._read(scale)
