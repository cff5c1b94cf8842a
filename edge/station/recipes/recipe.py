"""A recipe as the operator gets it: named inks, in percent and in grams."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

from edge.samples import Lab, Spectrum


class _LeftoverUseRecord(TypedDict):
    id: int
    name: str
    grams: float
    inks: dict[str, float]
    estimated: bool


class PourRecord(TypedDict):
    inks: dict[str, float]
    extender: float
    leftover: _LeftoverUseRecord | None


class LeftoverUse(NamedTuple):
    id: int
    name: str
    grams: float
    inks: dict[str, float]  # percent
    estimated: bool  # its inks were worked out from a print, as its recipe is unknown


@dataclass(frozen=True)
class Pour:
    """Grams that go into a bucket."""

    inks: dict[str, float] = field(default_factory=dict)
    extender: float = 0.0
    leftover: LeftoverUse | None = None

    @property
    def total(self) -> float:
        return sum(self.inks.values()) + self.extender + (self.leftover.grams if self.leftover else 0.0)

    @property
    def lines(self) -> list[tuple[str, float]]:
        """What to weigh, largest first, so that the small amounts go on top and are stirred in."""
        lines = [*self.inks.items(), ("Extender", self.extender)]
        if self.leftover:
            lines.append((f"Leftover {self.leftover.name}", self.leftover.grams))
        return sorted((line for line in lines if line[1] > 0), key=lambda line: -line[1])

    @property
    def percents(self) -> dict[str, float]:
        """Each ink's share of the whole, with what the leftover brings."""
        total = self.total
        return {ink: 100 * grams / total for ink, grams in (Pour() + self).inks.items() if grams > 0}

    def __add__(self, other: "Pour") -> "Pour":
        """Both in one bucket, where a leftover is just its inks and extender."""
        inks: dict[str, float] = {}
        for pour in (self, other):
            parts = list(pour.inks.items())
            if pour.leftover:
                parts += [(ink, pour.leftover.grams * part / 100) for ink, part in pour.leftover.inks.items()]
            for ink, grams in parts:
                inks[ink] = inks.get(ink, 0.0) + grams
        return Pour(inks, max(self.total + other.total - sum(inks.values()), 0.0))

    def to_record(self) -> PourRecord:
        record: PourRecord = {"inks": dict(self.inks), "extender": self.extender, "leftover": None}
        if tin := self.leftover:
            record["leftover"] = {
                "id": tin.id,
                "name": tin.name,
                "grams": tin.grams,
                "inks": tin.inks,
                "estimated": tin.estimated,
            }
        return record

    @classmethod
    def from_record(cls, record: PourRecord) -> "Pour":
        tin = record["leftover"]
        return cls(record["inks"], record["extender"], LeftoverUse(**tin) if tin else None)

    @classmethod
    def of(cls, percents: dict[str, float], grams: float) -> "Pour":
        inks = {ink: grams * percent / 100 for ink, percent in percents.items()}
        return cls(inks, max(grams - sum(inks.values()), 0.0))


@dataclass(frozen=True)
class Recipe:
    inks: dict[str, float]  # percent, largest first, with what a leftover brings
    de00: float  # predicted
    in_tolerance: bool
    expected_de00: float  # what the print is likely to show, with the model's cross-validated error
    metamerism: float | None  # ΔE00 that the worse of two other lamps brings; None for a target in Lab
    weighing_de00: float  # from an ordinary weighing error
    cost: float | None  # a kilogram; None without prices
    reflectance: Spectrum
    lab: Lab
    pour: Pour | None = None  # None without a batch size
    smallest_batch: float = 0.0  # grams; in less, an ink is too little for the scale
    warnings: tuple[str, ...] = ()
    job: int | None = (
        None  # the approved job that it comes from, whose measured print stands for the prediction
    )
    thickness: float = 1.0  # of that job's film, relative to the one asked for

    @property
    def extender(self) -> float:
        return max(round(100 - sum(self.inks.values()), 9), 0.0)


def grams_text(grams: float, resolution: float) -> str:
    """As many decimals as the scale shows.

    >>> grams_text(41.5, 0.01), grams_text(41.5, 0.5), grams_text(42, 1)
    ('41.50', '41.5', '42')
    """
    decimals = len(f"{resolution:.4f}".rstrip("0").partition(".")[2])
    return f"{grams:.{decimals}f}"
