"""What there is to show about the instrument."""

from dataclasses import dataclass

from firmware_bridge.measuring.timestamps import Timestamp, ago


@dataclass(frozen=True)
class Calibration:
    """Its properties follow the clock, so a screen can redraw them without asking again."""

    moment: Timestamp | None = None  # None if this station never calibrated the instrument
    lasts: float = 0.0  # seconds
    readings_left: int | None = None
    required: str = ""  # why readings are refused until the next calibration; else empty

    @property
    def age(self) -> float | None:
        """Seconds; None if never, or before the computer was last restarted."""
        return self.moment.age() if self.moment else None

    @property
    def expired(self) -> bool:
        """An expired calibration adds a warning to each reading. Only `required` refuses them."""
        age = self.age
        return bool(self.required) or age is None or age > self.lasts or self.readings_left == 0

    @property
    def summary(self) -> str:
        if self.required:
            return "Must be calibrated"
        if self.moment is None:
            return "Not calibrated here yet"
        return f"Calibrated {ago(self.age)}" + (", now due again" if self.expired else "")


@dataclass(frozen=True)
class Verification:
    """The verification tile's latest reading against its reference."""

    de00: float
    limit: float
    moment: Timestamp

    @property
    def passed(self) -> bool:
        return self.de00 <= self.limit

    @property
    def summary(self) -> str:
        if self.passed:
            return f"The verification tile read true ({self.de00:.2f} ΔE00), {ago(self.moment.age())}."
        return (
            f"The verification tile read {self.de00:.2f} ΔE00 off (limit {self.limit:g}). "
            "Clean both tiles, calibrate, and verify again."
        )


@dataclass(frozen=True)
class Status:
    connected: bool = False
    problem: str = ""  # when not connected: why, and the remedy
    kind: str = ""
    port: str = ""
    model: str = ""
    serial: str = ""
    condition: str = ""  # "M0" to "M3"; empty if unknown
    calibration: Calibration = Calibration()
    has_reference: bool = False  # whether a verification tile has been recorded
    verification: Verification | None = None

    @property
    def summary(self) -> str:
        """One line for a status bar."""
        return f"{self.model}: {self.calibration.summary}" if self.connected else self.problem
