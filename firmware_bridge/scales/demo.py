"""The demo's scale: an emulated one, and hands that pour what the screen asks for."""

import contextlib
import math
from collections.abc import Generator
from typing import Self

from edge.errors import InkmatchError
from edge.store import Store
from firmware_bridge.errors import NotConnected
from firmware_bridge.scales.emulator import ScaleEmulator
from firmware_bridge.scales.stand import Reading, ScaleChoice, Scales, weight_or_trouble
from firmware_bridge.transport.link import Bell, readable

_BUCKET = 212.4  # grams
_TICK = 0.2  # seconds for each reading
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

    def readings(self, choice: ScaleChoice, cancel: Bell) -> Generator[Reading, None, None]:
        with contextlib.suppress(NotConnected), contextlib.closing(choice.open(cancel, listen=0)) as scale:
            scale.ask_every = 0
            while not readable([cancel.fileno()], max(_TICK * self._pace, 0.005)):
                self.now += _TICK
                yield self.now, weight_or_trouble(scale)

    def expect(self, grams: float) -> None:
        self._pours += 1
        self.emulator.put(self.emulator.grams)  # the hands let go of whatever they were pouring
        slipped = self._slips and self._pours == _SLIPS_AT
        self.emulator.pour(grams * (_SLIP if slipped else 1), _POURING, _REACHING)
