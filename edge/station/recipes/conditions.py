"""The terms under which a target is matched."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NotRequired, TypedDict

from edge.core.colour.viewing import ILLUMINANTS, OBSERVERS, Viewing
from edge.core.matching.goal import Goal
from edge.core.matching.search import MOST_RECIPE_INKS
from edge.core.mixing.palette import Palette
from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_grams, spectrum_of, within
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.colour.tolerance import checked_limits, limits_in_force
from edge.station.ink_sets import as_printed
from edge.station.ink_sets.ink_set import InkSet

if TYPE_CHECKING:  # finishes are imported on use: `match` must start quickly
    from edge.fitting.shop.printing import Printing
    from edge.station.shop.finishes import Finish, FinishRecord


class ConditionsRecord(TypedDict):
    illuminant: str
    observer: int
    tolerance: float
    batch: float | None
    resolution: float
    capacity: float | None
    max_inks: int
    required: dict[str, float]
    excluded: list[str]
    caps: dict[str, float]
    model: str | None
    paper: SampleRecord | None
    thickness: float
    limits: NotRequired[dict[str, float]]
    min_opacity: NotRequired[float | None]
    press: NotRequired[str | None]
    finish: NotRequired["FinishRecord | None"]


@dataclass(frozen=True)
class Conditions:
    illuminant: str = "D50"
    observer: int = 2
    tolerance: float = 1.0  # ΔE00
    batch: float | None = None  # grams. Without it, recipes are in percent alone and not rounded to a scale
    resolution: float = 0.01  # grams: one step of the scale
    capacity: float | None = None  # grams that the bucket holds
    max_inks: int = 3
    required: dict[str, float] = field(default_factory=dict)  # ink: its least percent, or 0 for any amount
    excluded: tuple[str, ...] = ()
    caps: dict[str, float] = field(default_factory=dict)  # ink: its largest percent
    model: str | None = None  # None: the set's best
    paper: Sample | None = None  # None: the paper of the ladders
    thickness: float = 1.0  # of the film, relative to the ladders'
    limits: dict[str, float] = field(default_factory=dict)  # a customer's, by formula; see `limits_for`
    min_opacity: float | None = None  # percent
    press: str | None = None  # None: the one that the ladders were printed on
    finish: "Finish | None" = None  # None: a print is judged as it is measured

    def __post_init__(self) -> None:
        if self.illuminant not in ILLUMINANTS or self.observer not in OBSERVERS:
            raise InkmatchError(
                f"Use an observer of 2 or 10, and an illuminant from: {', '.join(ILLUMINANTS)}."
            )
        within(self.tolerance, 0.01, 100, "The tolerance")
        within(self.max_inks, 1, MOST_RECIPE_INKS, "The number of inks in a recipe")
        within(self.resolution, 0.0001, 1000, "The scale's resolution")
        if self.batch is not None:
            checked_grams(self.batch, "The batch", 10 * self.resolution)
        if self.capacity is not None:
            checked_grams(self.capacity, "The bucket's capacity", self.resolution)
        for ink, percent in (*self.required.items(), *self.caps.items()):
            within(percent, 0, 100, f"The percent of {ink}")
        checked_limits(self.limits)
        if self.min_opacity is not None:
            within(self.min_opacity, 0, 100, "The least opacity, in percent,")

    @cached_property
    def viewing(self) -> Viewing:
        return Viewing(self.illuminant, self.observer)

    def limits_for(self, target: Sample) -> dict[str, float]:
        return limits_in_force(target.limits, self.limits, self.tolerance)

    def goal(self, target: Sample) -> Goal:
        """A target known only by Lab is matched under the light that its Lab is stated for."""
        limits = self.limits_for(target)
        if target.reflectance is not None:
            spectrum = [max(value, 0.0) for value in spectrum_of(target)]
            return Goal(self.viewing, spectrum, limits=limits, tolerance=self.tolerance)
        viewing = viewing_for(target, self.viewing)
        lightness, a, b = lab_of(target, viewing)
        within(lightness, 0, 110, f'The L* of "{target.name}"')
        for value in (a, b):
            within(value, -200, 200, f'An a* or b* of "{target.name}"')
        return Goal(viewing, lab=(lightness, a, b), limits=limits, tolerance=self.tolerance)

    def palette(self, ink_set: InkSet) -> Palette:
        """With a finish, it predicts the finished print."""
        palette = ink_set.palette(self.model, self.paper, self.thickness, self.press)
        return self.finish.on(palette) if self.finish else palette

    def printing(self, ink_set: InkSet) -> "Printing | None":
        """What takes the set's own model to that of `palette`, for a board. None if the shop has taught nothing."""
        if not (as_printed.shop_of(ink_set.stored) or self.finish):
            return None
        printing = as_printed.printing(ink_set.stored, self.paper, self.thickness, self.press)
        printing["finish"] = self.finish.tone if self.finish else None
        return printing

    def film_range(self, ink_set: InkSet) -> tuple[float, float]:
        """The least and the most film that the press can run, relative to `thickness`. Equal where it is fixed."""
        return as_printed.film_range(ink_set.stored, self.press)

    def finished(self, reading: Sample) -> Sample:
        """A reading at the press, as it will be after the finish."""
        return self.finish.of(reading) if self.finish else reading

    def finish_warnings(self, de00: float) -> tuple[str, ...]:
        """For a print whose `finished` colour is this far from its target."""
        return self.finish.warnings(de00, self.tolerance) if self.finish else ()

    def to_record(self) -> ConditionsRecord:
        return {
            "illuminant": self.illuminant,
            "observer": self.observer,
            "tolerance": self.tolerance,
            "batch": self.batch,
            "resolution": self.resolution,
            "capacity": self.capacity,
            "max_inks": self.max_inks,
            "required": self.required,
            "excluded": list(self.excluded),
            "caps": self.caps,
            "model": self.model,
            "paper": self.paper.to_record() if self.paper else None,
            "thickness": self.thickness,
            "limits": self.limits,
            "min_opacity": self.min_opacity,
            "press": self.press,
            "finish": self.finish.to_record() if self.finish else None,
        }

    @classmethod
    def from_record(cls, record: ConditionsRecord) -> "Conditions":
        finish = None
        if stored := record.get("finish"):
            from edge.station.shop.finishes import Finish

            finish = Finish.from_record(stored)
        return cls(
            illuminant=record["illuminant"],
            observer=record["observer"],
            tolerance=record["tolerance"],
            batch=record["batch"],
            resolution=record["resolution"],
            capacity=record["capacity"],
            max_inks=record["max_inks"],
            required=record["required"],
            excluded=tuple(record["excluded"]),
            caps=record["caps"],
            model=record["model"],
            paper=Sample.from_record(record["paper"]) if record["paper"] else None,
            thickness=record["thickness"],
            limits=record.get("limits", {}),
            min_opacity=record.get("min_opacity"),
            press=record.get("press"),
            finish=finish,
        )
