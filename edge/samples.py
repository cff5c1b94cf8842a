"""A measured colour, whether it came from an instrument or a file."""

from dataclasses import dataclass, field
from typing import NotRequired, TypedDict

Lab = tuple[float, float, float]
Spectrum = tuple[float, ...]
"""31 reflectance factors (1 = white), 400 to 700 nm by 10."""


class SampleRecord(TypedDict):
    name: str
    reflectance: NotRequired[list[float]]
    lab: NotRequired[list[float]]
    illuminant: NotRequired[str]
    observer: NotRequired[int]
    inks: NotRequired[dict[str, float]]
    dots: NotRequired[dict[str, float]]
    origin: NotRequired[dict[str, str]]
    limits: NotRequired[dict[str, float]]


@dataclass(frozen=True)
class Origin:
    """Where a reading came from. An empty field is unknown."""

    instrument: str = ""  # the model, such as "CR30"
    serial: str = ""
    condition: str = ""  # "M0" to "M3" of ISO 13655, or a sphere's "SCI" or "SCE"
    time: str = ""  # ISO 8601. Only ever shown: an offline Pi's clock cannot order anything
    calibration: str = ""  # "valid" or "overdue" when the reading was taken
    calibrated: str = ""  # ISO 8601, of that calibration

    def to_record(self) -> dict[str, str]:
        record = {
            "instrument": self.instrument,
            "serial": self.serial,
            "condition": self.condition,
            "time": self.time,
        }
        later = {"calibration": self.calibration, "calibrated": self.calibrated}
        return record | {key: value for key, value in later.items() if value}


@dataclass(frozen=True)
class Sample:
    """A spectrum or a Lab value with a name, and what was printed to get it where that is known."""

    name: str
    reflectance: Spectrum | None = None
    lab: Lab | None = None  # as its source states it; a spectrum, where there is one, takes precedence
    illuminant: str = "D50"  # of `lab`
    observer: int = 2  # of `lab`
    inks: dict[str, float] = field(default_factory=dict)  # percent by mass; absent inks are left out
    dots: dict[str, float] = field(default_factory=dict)  # halftone percent by "c", "m", "y", "k"
    origin: Origin = Origin()
    limits: dict[str, float] = field(default_factory=dict)  # a target's own tolerance, as in `colour.limits`

    def to_record(self) -> SampleRecord:
        """Plain JSON data, as the store keeps it."""
        record: SampleRecord = {"name": self.name}
        if self.reflectance is not None:
            record["reflectance"] = list(self.reflectance)
        if self.lab is not None:
            record.update({"lab": list(self.lab), "illuminant": self.illuminant, "observer": self.observer})
        if self.inks:
            record["inks"] = dict(self.inks)
        if self.dots:
            record["dots"] = dict(self.dots)
        if self.origin != Origin():
            record["origin"] = self.origin.to_record()
        if self.limits:
            record["limits"] = dict(self.limits)
        return record

    @classmethod
    def from_record(cls, record: SampleRecord) -> "Sample":
        return cls(
            name=record["name"],
            reflectance=tuple(record["reflectance"]) if "reflectance" in record else None,
            lab=(lab[0], lab[1], lab[2]) if (lab := record.get("lab")) else None,
            illuminant=record.get("illuminant", "D50"),
            observer=record.get("observer", 2),
            inks=dict(record.get("inks", {})),
            dots=dict(record.get("dots", {})),
            origin=Origin(**record.get("origin", {})),
            limits=dict(record.get("limits", {})),
        )
