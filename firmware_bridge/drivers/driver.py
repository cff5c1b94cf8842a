"""The small interface that every instrument's driver has."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from edge.errors import InkmatchError
from edge.samples import Spectrum
from firmware_bridge.drivers.registry import KINDS as KINDS
from firmware_bridge.drivers.registry import kind_named
from firmware_bridge.errors import InstrumentError
from firmware_bridge.transport.link import Bell, Link
from firmware_bridge.transport.ports import Roots

CONDITIONS = ("M0", "M1", "M2", "M3")
HOUR = 3600.0


@dataclass(frozen=True)
class Choice:
    """Which driver to use, and where."""

    kind: str
    port: str  # a path; for spotread also a number in its list
    condition: str = ""  # "M0" to "M3", for an instrument under spotread that can switch

    def __post_init__(self) -> None:
        if self.kind not in KINDS or not self.port:
            raise InkmatchError(
                f"'{self.kind}:{self.port}' is no instrument. Use KIND:PORT, KIND being {', '.join(KINDS)}."
            )
        if self.condition and (not kind_named(self.kind).sets_condition or self.condition not in CONDITIONS):
            raise InkmatchError("A condition, M0 to M3, can be set only under spotread. Leave it out.")


class Opening(NamedTuple):
    """What a kind's `connect` gets. That returns the link, as `hold` gave it back, and the driver."""

    choice: Choice
    roots: Roots
    cancel: Bell | None
    chosen: bool  # by the user or the last time, and so worth a longer search
    must_identify: bool
    hold: Callable[[Link], Link]  # has a new link traced, and closed if connecting fails


@dataclass(frozen=True)
class Identity:
    model: str
    serial: str = ""
    condition: str = ""
    calibration_seconds: float = 8 * HOUR  # one shift, where the maker states nothing
    calibration_readings: int | None = None
    may_repeat: bool = False  # can answer a trigger with a stored spectrum, and give no sign of it


class Reading(NamedTuple):
    reflectance: Spectrum
    condition: str = ""


class CalibrationStep(NamedTuple):
    key: str  # "white", "black", or "paper" for a check that ends the calibration
    instruction: str  # what the operator does before the step is run


class Driver(Protocol):
    """One connected instrument, for one thread. No method waits for ever; all raise InstrumentError."""

    identity: Identity
    wants_calibration: bool  # where the instrument says so before it is asked to measure
    poll_seconds: float  # how often `poll` is due while the link is quiet

    def measure(self) -> Reading: ...

    def poll(self) -> Reading | None:
        """The reading of a button press, if there was one. Also notices a dead instrument."""

    def calibration_steps(self) -> list[CalibrationStep]: ...

    def calibrate(self, step: CalibrationStep) -> Spectrum | None:
        """Runs one step. Returns the spectrum, if any, that the instrument may later give in place of a sample's."""


def plausible(factors: Sequence[float]) -> bool:
    """Whether these can be reflectance at all. Noise dips below 0, and fluorescent inks pass 2."""
    return all(math.isfinite(factor) and -0.05 <= factor <= 4 for factor in factors)


def on_our_axis(first: float, last: float, factors: Sequence[float]) -> Spectrum:
    """The 31 bands, from factors that are evenly spaced between two wavelengths."""
    from edge.formats.tables.spectra import resample

    if len(factors) < 16 or not (300 <= first <= 400 and 700 <= last <= 830):
        raise InstrumentError(
            f"The instrument gives {len(factors)} values from {first:g} to {last:g} nm. "
            "Use one that covers 400 to 700 nm."
        )
    if not plausible(factors):
        raise InstrumentError("The instrument sent impossible values. Calibrate it and measure again.")
    step = (last - first) / (len(factors) - 1)
    wavelengths = [first + step * index for index in range(len(factors))]
    return resample(wavelengths, [max(factor, 0.0) for factor in factors])
