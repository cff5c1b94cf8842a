"""The station's scale: which one the user named, and its readings for as long as a weighing lasts."""

import contextlib
import os
import termios
import time
from collections.abc import Generator
from dataclasses import dataclass
from typing import TypedDict

from edge.errors import InkmatchError
from edge.store import Named, Store
from firmware_bridge.errors import InstrumentError, NoAnswer, NotConnected
from firmware_bridge.scales.driver import LISTEN, Scale
from firmware_bridge.scales.makes import MAKES
from firmware_bridge.scales.protocol import Weight
from firmware_bridge.transport.link import Bell, SerialLink, readable
from firmware_bridge.transport.ports import Roots, same_port, stable_name

BAUDS = (300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
FRAMINGS = tuple(f"{bits}{parity}{stops}" for stops in "12" for bits in "87" for parity in "NEO")
_REOPEN_AFTER = 0.5  # seconds

Reading = tuple[float, Weight | InstrumentError]
"""The time in seconds, and the weight or why there is none."""


@dataclass(frozen=True)
class ScaleChoice:
    make: str
    port: str
    baud: int | None = None  # None: as the make leaves the factory
    framing: str | None = None

    def __post_init__(self) -> None:
        for value, known, what in (
            (self.make, MAKES, "make of scale"),
            (self.baud or BAUDS[0], BAUDS, "baud rate"),
            (self.framing or FRAMINGS[0], FRAMINGS, "framing"),
        ):
            if value not in known:
                raise InkmatchError(f"{value} is no {what}. Choose from {', '.join(map(str, known))}.")
        if not self.port.startswith("/") or not self.port.isprintable():
            raise InkmatchError("Name the scale's port by its whole path, such as /dev/ttyUSB0.")

    @property
    def settings(self) -> tuple[int, str]:
        return self.baud or MAKES[self.make].baud, self.framing or MAKES[self.make].framing

    @property
    def summary(self) -> str:
        return "Scale: {} on {}, {} baud {}.".format(MAKES[self.make].title, self.port, *self.settings)

    def open(self, cancel: Bell | None = None, listen: float = LISTEN) -> Scale:
        baud, framing = self.settings
        if not os.path.exists(self.port):
            raise NotConnected(f"There is nothing at {self.port}. Plug the scale in and switch it on.")
        try:
            link = SerialLink(self.port, cancel, baud, framing)
        except NotConnected as error:
            if not isinstance(error.__cause__, termios.error):
                raise
            link = SerialLink(
                self.port, cancel, baud
            )  # a port that has no parity, as some on USB, refuses it
        return Scale(link, MAKES[self.make], listen)


class _ChoiceRecord(TypedDict):
    make: str | None  # None: the station has no scale
    port: str
    baud: int | None
    framing: str | None


class Scales:
    """No port is opened but the one that the user named, and that only while a weight is wanted."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._records: Named[_ChoiceRecord] = store.named("settings")

    def chosen(self) -> ScaleChoice | None:
        record = self._records.get("scale")
        if record is None or record["make"] is None:
            return None
        return ScaleChoice(record["make"], record["port"], record["baud"], record["framing"])

    def choose(self, choice: ScaleChoice | None) -> None:
        """The search for instruments keeps off the scale's port from now on."""
        from firmware_bridge.measuring.memory import Memory

        memory, old = Memory(self._store), self.chosen()
        record: _ChoiceRecord = {"make": None, "port": "", "baud": None, "framing": None}
        if choice:
            port = stable_name(choice.port, Roots())  # ttyUSB0 may be the instrument after the next start
            memory.exclude(port)
            record = {
                "make": choice.make,
                "port": port,
                "baud": choice.baud,
                "framing": choice.framing,
            }
        self._records.put("scale", record)
        if old and not same_port(old.port, record["port"]):
            memory.exclude(old.port, False)

    def readings(self, choice: ScaleChoice, cancel: Bell) -> Generator[Reading, None, None]:
        """Until `cancel` rings. After an unplug, the port is opened again when it is back."""
        pause = 0.0
        while not readable([cancel.fileno()], pause):
            pause = _REOPEN_AFTER
            try:
                with contextlib.closing(self._open(choice, cancel)) as scale:
                    while True:
                        yield self._read(scale)
            except NotConnected as error:
                yield self._now(), error

    def expect(self, grams: float) -> None:
        """Is told how much the operator is asked to pour. Only the demo's hands act on it."""

    def _open(self, choice: ScaleChoice, cancel: Bell) -> Scale:
        return choice.open(cancel)

    def _now(self) -> float:
        return time.monotonic()

    def _read(self, scale: Scale) -> Reading:
        """Raises only where the port has to be opened again."""
        try:
            weight = scale.weight()
        except InstrumentError as error:
            if isinstance(error, NotConnected) and not isinstance(error, NoAnswer):
                raise
            return self._now(), error
        return self._now(), weight
