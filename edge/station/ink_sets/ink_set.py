"""One ink set as it is stored: its samples, its fitted models, and what is known of each ink."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from edge.core.arrays import Array
from edge.core.mixing.models import MODELS, Model, load_model
from edge.core.mixing.palette import Palette, load_uncertainty
from edge.errors import InkmatchError
from edge.fitting.records import ModelRecord
from edge.samples import Sample, SampleRecord
from edge.station.checks import spectrum_of
from edge.station.ink_sets.as_printed import as_printed, strength_in_use
from edge.station.ink_sets.records import EntryRecord, SetRecord

THICKNESS_RANGE = STRENGTH_RANGE = (0.1, 10.0)  # our choice: past these, a figure is a slip of the finger


class InkDetails(NamedTuple):
    price: float | None = None  # a kilogram
    stock: float | None = None  # grams; None where nobody keeps count
    strength: float = 1.0  # of the delivery in use, relative to the one that the ladder was printed with


class SetSample(NamedTuple):
    number: int  # from 1
    sample: Sample
    error: float | None  # ΔE00 between it and its prediction from all the other samples
    suspect: bool  # left out of the fit, as it disagrees with the others
    excluded: bool  # left out by the user
    from_job: bool


class InkSet:
    """A snapshot. To change a set, use `InkSets`."""

    def __init__(
        self, name: str, record: SetRecord, load: Callable[[], list[EntryRecord]] | None = None
    ) -> None:
        """`load` fetches the samples that are kept apart from the record."""
        self.name = name
        self.stored = record  # without a large set's samples
        self._load = load
        self.inks: list[str] = record["inks"]
        self.best_model: str = record["fit"]["best"]
        self.extender_price: float = record["extender_price"]

    @cached_property
    def record(self) -> SetRecord:
        """All of the set, with its samples. It can be put into any store."""
        if "apart" not in self.stored:
            return self.stored
        record = self.stored.copy()
        del record["apart"]
        if self._load:
            record["samples"] = self._load()
        return record

    @property
    def sample_count(self) -> int:
        return len(self.stored["samples"]) or self.stored["apart"]["count"]

    @property
    def refit_due(self) -> bool:
        """Whether so much has been learnt step by step that the set should be fitted afresh."""
        return self.stored["fit"].get("changes_left", 1) <= 0

    @property
    def model_errors(self) -> dict[str, float | None]:
        """Each model's cross-validated mean ΔE00; None with one step for each ink, as nothing can be held out."""
        return {name: model["error"] for name, model in self.stored["fit"]["models"].items()}

    @cached_property
    def substrate(self) -> Sample:
        return mean_substrate(self.stored["substrates"])

    @cached_property
    def samples(self) -> list[SetSample]:
        return [_set_sample(*numbered) for numbered in enumerate(self.record["samples"], 1)]

    @property
    def suspects(self) -> list[SetSample]:
        entries = enumerate(self.record["samples"], 1)
        return [_set_sample(number, entry) for number, entry in entries if entry.get("suspect")]

    def ladder(self, ink: str) -> list[Sample]:
        """The samples of this ink alone, weakest first, but for those that the user excluded.

        Their percents are as weighed, whichever delivery they were printed with.
        """
        ink = self.ink_named(ink)
        alone = [
            entry.sample for entry in self.samples if list(entry.sample.inks) == [ink] and not entry.excluded
        ]
        return sorted(alone, key=lambda sample: sample.inks[ink])

    def details(self, ink: str) -> InkDetails:
        return InkDetails(**self.stored["details"].get(ink, {}))

    def strengths(self) -> dict[str, float]:
        """Each ink's strength today, relative to the delivery that the first samples were printed with."""
        return {ink: strength_in_use(self.stored, ink) for ink in self.inks}

    def ink_named(self, name: str) -> str:
        """The set's own spelling of an ink."""
        ink = same_name(name, self.inks)
        if ink is None:
            raise InkmatchError(
                f'The ink set "{self.name}" has no ink "{name}". It has: {", ".join(self.inks)}.'
            )
        return ink

    def fractions(self, percents: Mapping[str, float]) -> list[float]:
        """A recipe as the core takes it: a fraction for each of the set's inks."""
        amounts = dict.fromkeys(self.inks, 0.0)
        for ink, percent in percents.items():
            if percent:
                amounts[self.ink_named(ink)] += percent / 100
        return list(amounts.values())

    def percents(self, fractions: list[float]) -> dict[str, float]:
        """The inverse of `fractions`, largest first."""
        present = [
            (ink, 100 * amount) for ink, amount in zip(self.inks, fractions, strict=True) if amount > 0
        ]
        return dict(sorted(present, key=lambda item: -item[1]))

    def model(self, name: str | None = None) -> Model:
        """The named model, or the best, for the deliveries that the ladders were printed with."""
        return load_model(
            name or self.best_model, list(spectrum_of(self.substrate)), self._fit(name)["constants"]
        )

    def palette(
        self,
        model: str | None = None,
        paper: Sample | None = None,
        thickness: float = 1.0,
        press: str | None = None,
    ) -> Palette:
        """The set as it prints today: with the deliveries in use, on its own paper or on this one."""
        if not THICKNESS_RANGE[0] <= thickness <= THICKNESS_RANGE[1]:
            raise InkmatchError(f"A film of {thickness:g} times the ladders' is out of range. Use 0.1 to 10.")
        fitted = self.model(model), load_uncertainty(self.stored["fit"], model or self.best_model)
        mixing, uncertainty = as_printed(self.stored, *fitted, paper, thickness, press)
        return Palette(mixing, uncertainty, self._prices(), self.extender_price)

    def _prices(self) -> Array:
        """An ink without a price is taken to cost what the others do on average."""
        prices = [self.details(ink).price for ink in self.inks]
        known = [price for price in prices if price is not None] or [0.0]
        return np.array([sum(known) / len(known) if price is None else price for price in prices])

    def _fit(self, model: str | None) -> ModelRecord:
        if model is not None and model not in MODELS:
            raise InkmatchError(f'There is no model "{model}". Use one of: {", ".join(MODELS)}.')
        return self.stored["fit"]["models"][model or self.best_model]


def _set_sample(number: int, entry: EntryRecord) -> SetSample:
    return SetSample(
        number,
        Sample.from_record(entry["sample"]),
        entry.get("error"),
        entry.get("suspect", False),
        entry.get("excluded", False),
        entry.get("from_job", False),
    )


def same_name(name: str, names: list[str]) -> str | None:
    """The name itself if it is there, else the only one that differs from it by case or spacing."""
    if name in names:
        return name
    alike = [other for other in names if other.casefold().split() == name.casefold().split()]
    return alike[0] if len(alike) == 1 else None


def mean_substrate(records: list[SampleRecord]) -> Sample:
    mean = np.maximum(np.mean([record["reflectance"] for record in records], axis=0), 0.001)
    return Sample("substrate", tuple(mean.tolist()), origin=Sample.from_record(records[0]).origin)
