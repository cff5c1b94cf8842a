"""The demo's pressroom: a virtual press behind an emulated CR30, and a store to go with it. All synthetic."""

import zlib
from collections.abc import Sequence
from pathlib import Path

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.sets import Progress, no_progress
from edge.station.station import Station
from edge.store import Store
from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.measuring.status import Status
from firmware_bridge.measuring.subject import Subject
from firmware_bridge.measuring.supervisor import Supervisor
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import BASES, COATED, CREAM, Curve
from firmware_bridge.transport.ports import Port

INK_SET = "Synthetic inks"
_SEED = 4  # with it, the first job misses clearly, and one plain addition mends it
_DELIVERY_SPREAD = 0.12
_EXTENDER_PRICE = 9.0
# The customers' swatches, in the order in which they reach the instrument.
_SWATCHES: tuple[dict[str, float], ...] = (
    {"Warm Red": 26, "Yellow": 20, "Black": 1.5},
    {"Process Blue": 14, "Green": 9, "Black": 1.5},
    {"Rubine": 15, "Violet": 4, "Black": 1},
    {"Yellow": 30, "Green": 6, "Black": 3},
)
_KEPT_TARGETS: dict[str, dict[str, float]] = {
    "Brick": {"Warm Red": 30, "Warm Yellow": 12, "Black": 7},
    "Lavender": {"Violet": 5, "Process Blue": 1.2},
    "Leaf green": {"Yellow": 38, "Process Blue": 9},
    "Navy": {"Reflex Blue": 42, "Black": 9},
    "Sand": {"Warm Yellow": 5, "Warm Red": 1.4, "Black": 1.6},
}
_TILE = {"Green": 20.0, "Process Blue": 6.0}


class _Confined(Supervisor):
    def ports(self) -> list[Port]:
        return []

    def choose(self, choice: Choice | None) -> Status:
        if choice is not None:
            raise InkmatchError(
                "The demo uses only its emulated CR30. For a real instrument, run `inkmatch`."
            )
        return self.connect()


class Bench:
    """Plays the operator's hands: it prints what is asked for and lays it under the emulator.

    The inks in use are later deliveries than those of the ladders, so a first print is usually a little off.
    """

    def __init__(self, seed: int = _SEED, pace: float = 1.0) -> None:
        self.emulator = Cr30Emulator(self._under_aperture, seed=seed, pace=pace)
        self.press = VirtualPress(seed)
        self.press.deliver(_DELIVERY_SPREAD)
        self._subject = Subject("paper")
        self._laid: Curve | None = None
        self._swatches_read = 0

    @property
    def choice(self) -> Choice:
        """The instrument, while `emulator` is open."""
        return Choice("cr30", self.emulator.port)

    def instrument(self, store: Store, trace: Path | None = None) -> Supervisor:
        """Bound to the emulator: it lists no port and opens no other."""
        return _Confined(store, self.choice, trace=trace, stage=self.emulator.placed)

    def place(self, subject: Subject) -> None:
        """The next readings are of one new piece of this. A target is the next customer's swatch."""
        self._subject, self._laid = subject, None

    def _under_aperture(self) -> Sequence[float]:
        if (laid := self._laid) is None:
            laid = self._laid = self._make(self._subject)
        return [float(factor) for factor in self.press.read(laid)]

    def _make(self, subject: Subject) -> Curve:
        if subject.kind == "target":
            self._swatches_read += 1
            return VirtualPress().ideal(_SWATCHES[(self._swatches_read - 1) % len(_SWATCHES)])
        if subject.kind == "tile":
            return VirtualPress().ideal(_TILE)
        self.press.paper = CREAM if subject.kind == "paper" or subject.paper else COATED
        recipe: dict[str, float] = {}
        for ink, percent in subject.inks.items():
            recipe[_base_for(ink)] = recipe.get(_base_for(ink), 0.0) + percent
        return self.press.print(recipe, subject.thickness)


def furnish(station: Station, progress: Progress = no_progress) -> None:
    """Fits the 14 inks from their ladders, and adds prices and a few targets."""
    press = VirtualPress()
    ladders = [
        Sample(
            " ".join(f"{ink} {percent:g}" for ink, percent in inks.items()) or "substrate",
            tuple(spectrum.tolist()),
            inks=inks,
        )
        for inks, spectrum in press.ladders()
    ]
    station.ink_sets.add_samples(INK_SET, ladders, inks=press.inks, progress=progress)
    for ink, pigment in BASES.items():
        station.ink_sets.set_details(INK_SET, ink, price=pigment.price)
    station.ink_sets.set_extender_price(INK_SET, _EXTENDER_PRICE)
    station.targets.add(
        Sample(name, tuple(press.measure(recipe).tolist())) for name, recipe in _KEPT_TARGETS.items()
    )


def _base_for(ink: str) -> str:
    """An ink that the user named prints as the base that it is named after, or else always as the same one."""
    named = [base for base in BASES if base.casefold() in ink.casefold()]
    named = named or [base for base in BASES if ink.casefold() in base.casefold()][-1:]
    return (
        max(named, key=len) if named else list(BASES)[zlib.crc32(ink.encode(errors="replace")) % len(BASES)]
    )
