"""The demo's pressroom: a virtual press behind an emulated CR30, and a store to go with it. All synthetic."""

import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.sets import Progress, no_progress
from edge.station.station import Station
from edge.store import Store
from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.measuring import timestamps
from firmware_bridge.measuring.memory import Memory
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
_BLACK_BACKING = 0.045
_DOT_SPREAD = 0.08  # at 50 %
_THINS, _THINNER = (6, 24), 0.008  # from which pull to which, and by how much at each
_DIRTIES, _DIRTIER = (26, 38), 0.002  # likewise: about 0.1 ΔE00 a pull
_STRAY_INKS = ("Rubine", "Process Blue")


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
        self._pulls: Counter[tuple[float, ...] | None] = Counter()  # by colour
        self._random = np.random.default_rng(seed)

    @property
    def choice(self) -> Choice:
        """The instrument, while `emulator` is open."""
        return Choice("cr30", self.emulator.port)

    def instrument(self, store: Store, trace: Path | None = None) -> Supervisor:
        """Calibrated, and bound to the emulator: it lists no port and opens no other."""
        note_calibration(store)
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
        paper = CREAM if subject.kind == "paper" or subject.paper else COATED
        self.press.paper = np.full_like(paper, _BLACK_BACKING) if subject.over_black else paper
        film, dirt = self._drifted(subject) if subject.kind == "pull" else (1.0, 0.0)
        recipe: dict[str, float] = {}
        for ink, percent in subject.inks.items():
            recipe[_base_for(ink)] = recipe.get(_base_for(ink), 0.0) + percent
        if subject.like and not recipe:  # a clear filter that gives the colour at the usual film
            film *= subject.thickness * self._random.normal(1, self.press.film_noise)
            solid = self.press.paper * (np.maximum(subject.like, 0.001) / paper) ** film
        else:
            solid = self.press.print(recipe, subject.thickness * film)
        if dirt:
            solid = _dirtied(solid, np.array(subject.like or solid), dirt)
        return _halftone(solid, self.press.paper, subject.dots / 100)

    def _drifted(self, subject: Subject) -> tuple[float, float]:
        """The film's factor and how dirty the ink is: a run is steady, then thins, then gets dirty."""
        self._pulls[subject.like] += 1
        count = self._pulls[subject.like]
        thinning, dirtying = (min(max(count - first, 0), last - first) for first, last in (_THINS, _DIRTIES))
        return 1 - _THINNER * thinning, _DIRTIER * dirtying


def _dirtied(solid: Curve, colour: Curve, dirt: float) -> Curve:
    """With a trace of the base that shows most in this colour, as from a unit that was badly washed up."""
    traces = [np.log(COATED / VirtualPress().ideal({ink: 1.0})).clip(0) for ink in _STRAY_INKS]
    seen = [float(np.sqrt(np.mean((np.cbrt(colour) * trace) ** 2))) for trace in traces]
    return np.asarray(solid * np.exp(-dirt * traces[int(np.argmax(seen))] / max(seen)))


def _halftone(solid: Curve, paper: Curve, share: float) -> Curve:
    """By Yule and Nielsen, with dots that spread on the press."""
    if share == 1:
        return solid
    covered = share + _DOT_SPREAD * 4 * share * (1 - share)
    return np.asarray((covered * np.sqrt(solid) + (1 - covered) * np.sqrt(paper)) ** 2)


def note_calibration(store: Store) -> None:
    """Of the emulated CR30, unless the store knows of one."""
    memory = Memory(store)
    name = memory.unit_name("cr30", "EMULATED")
    if (unit := memory.unit(name)).calibrated is None and not unit.required:
        memory.keep(name, replace(unit, calibrated=timestamps.now()))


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
