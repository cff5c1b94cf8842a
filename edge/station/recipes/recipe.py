"""A recipe as the operator gets it: named inks, in percent and in grams."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, NotRequired, TypedDict

from edge.samples import Lab, Spectrum

EXTENDER = "Extender"
_WORTH_REUSING = 0.1  # of the tolerance; our choice: the error that it may cost when nothing is sure to pass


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
    more_leftovers: NotRequired[list[_LeftoverUseRecord]]


class LeftoverUse(NamedTuple):
    id: int
    name: str
    grams: float
    inks: dict[str, float]  # percent
    estimated: bool  # its inks were worked out from a print, as its recipe is unknown


class PourLine(NamedTuple):
    """One line of a weighing."""

    label: str
    grams: float
    pour: "Pour"  # this line alone


@dataclass(frozen=True)
class Pour:
    """Grams that go into a bucket."""

    inks: dict[str, float] = field(default_factory=dict)
    extender: float = 0.0
    leftover: LeftoverUse | None = None
    more_leftovers: tuple[LeftoverUse, ...] = ()  # only a production batch takes several tins

    @property
    def leftovers(self) -> tuple[LeftoverUse, ...]:
        return (self.leftover, *self.more_leftovers) if self.leftover else self.more_leftovers

    def with_leftovers(self, tins: Sequence[LeftoverUse]) -> "Pour":
        return Pour(self.inks, self.extender, tins[0] if tins else None, tuple(tins[1:]))

    @property
    def total(self) -> float:
        return sum(self.inks.values()) + self.extender + sum(tin.grams for tin in self.leftovers)

    @property
    def bases(self) -> dict[str, float]:
        """What comes from stock: the inks and the extender."""
        grams = self.inks | {EXTENDER: self.extender + self.inks.get(EXTENDER, 0.0)}
        return {base: weighed for base, weighed in grams.items() if weighed > 0}

    @property
    def parts(self) -> list[PourLine]:
        """What to weigh, largest first, so that the small amounts go on top and are stirred in."""
        parts = [PourLine(ink, grams, Pour({ink: grams})) for ink, grams in self.inks.items()]
        parts.append(PourLine(EXTENDER, self.extender, Pour(extender=self.extender)))
        parts += [
            PourLine(f"Tin {tin.id}: {tin.name}", tin.grams, Pour(leftover=tin)) for tin in self.leftovers
        ]
        return sorted((part for part in parts if part.grams > 0), key=lambda part: -part.grams)

    @property
    def lines(self) -> list[tuple[str, float]]:
        """The names and grams of the `parts`."""
        return [
            (f"Leftover {pour.leftover.name}" if pour.leftover else label, grams)
            for label, grams, pour in self.parts
        ]

    def with_grams(self, grams: Sequence[float]) -> "Pour":
        """The same `parts`, in their order, with other grams."""
        inks: dict[str, float] = {}
        extender, tins = 0.0, []
        for (_, _, part), weighed in zip(self.parts, grams, strict=True):
            inks |= dict.fromkeys(part.inks, weighed)
            tins += [tin._replace(grams=weighed) for tin in part.leftovers]
            extender = weighed if part.extender else extender
        return Pour(inks, extender).with_leftovers(tins)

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
            for tin in pour.leftovers:
                parts += [(ink, tin.grams * part / 100) for ink, part in tin.inks.items()]
            for ink, grams in parts:
                inks[ink] = inks.get(ink, 0.0) + grams
        return Pour(inks, max(self.total + other.total - sum(inks.values()), 0.0))

    def to_record(self) -> PourRecord:
        tins: list[_LeftoverUseRecord] = [
            {"id": tin.id, "name": tin.name, "grams": tin.grams, "inks": tin.inks, "estimated": tin.estimated}
            for tin in self.leftovers
        ]
        record: PourRecord = {"inks": dict(self.inks), "extender": self.extender, "leftover": None}
        if tins:
            record["leftover"] = tins[0]
        if tins[1:]:
            record["more_leftovers"] = tins[1:]
        return record

    @classmethod
    def from_record(cls, record: PourRecord) -> "Pour":
        tins = [LeftoverUse(**tin) for tin in (record["leftover"], *record.get("more_leftovers", ())) if tin]
        return cls(record["inks"], record["extender"]).with_leftovers(tins)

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


def in_order(reused: Sequence[Recipe], fresh: Sequence[Recipe], tolerance: float) -> list[Recipe]:
    """Leftovers and approved recipes before new ones, but all that is expected to pass before all that is not."""

    def rank(recipe: Recipe) -> int:
        if recipe.in_tolerance and recipe.expected_de00 <= tolerance:
            return 0
        behind = fresh and recipe.expected_de00 > fresh[0].expected_de00 + _WORTH_REUSING * tolerance
        return 2 if behind and recipe in reused else 1

    return sorted([*reused, *fresh], key=rank)


def grams_text(grams: float, resolution: float) -> str:
    """As many decimals as the scale shows.

    >>> grams_text(41.5, 0.01), grams_text(41.5, 0.5), grams_text(42, 1)
    ('41.50', '41.5', '42')
    """
    decimals = len(f"{resolution:.4f}".rstrip("0").partition(".")[2])
    return f"{grams:.{decimals}f}"
