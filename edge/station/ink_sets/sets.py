"""Building and changing ink sets. Each change of samples refits, so that matching never has to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.matching.goal import Goal, length
from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_grams, checked_name, spectrum_of, within
from edge.station.ink_sets.ink_set import InkSet, mean_substrate, same_name
from edge.station.ink_sets.records import EntryRecord, SetRecord
from edge.store import Named, Store
from edge.wording.ink_sets import delivery_differs_in_hue

Progress = Callable[[float], object]
"""Told how much of a long job is done, from 0 to 1."""

MOST_SET_INKS = 48
MOST_SAMPLES = 5000
_TOO_MANY = f"An ink set holds {MOST_SAMPLES:,} samples at most. Import fewer."
_ROUNDING = 0.00006  # of a reflectance factor with four decimals
# Our choices, in ΔE00.
_ANOTHER_PAPER = 5.0  # more than deliveries of one paper differ by
_ANOTHER_HUE = 1.5  # three times what the model usually misses a tint by
_ANOTHER_INK = 10.0  # more than any two deliveries of one base differ by


class Delivery(NamedTuple):
    strength: float
    de00: float  # that a change of strength does not explain
    warnings: tuple[str, ...]


def no_progress(done: float) -> None:
    pass


class InkSets:
    def __init__(self, store: Store) -> None:
        self._sets: Named[SetRecord] = store.named("ink_sets")

    def names(self) -> list[str]:
        return self._sets.names()

    def get(self, name: str) -> InkSet:
        return InkSet(name, self._existing(name, self._sets.get(name)))

    def add_samples(
        self,
        name: str,
        samples: Iterable[Sample],
        *,
        inks: Sequence[str] = (),
        progress: Progress = no_progress,
        printed_now: bool = False,
    ) -> InkSet:
        """Builds the set, or adds to it. A sample that it has already is skipped; `inks` gives their order.

        Samples count as printed with the first deliveries or, if `printed_now`, with those in use.
        """
        samples = list(samples)

        def change(record: SetRecord) -> bool:
            entries: list[EntryRecord] = []
            for sample in _with_spectra(samples):
                entries.append({"sample": sample.to_record()})
                if printed_now and (strengths := _strengths_in_use(record, sample)):
                    entries[-1]["strengths"] = strengths
            return _merge(record, inks, entries)

        return self._refit(name, change, progress, create=True)

    def learn(self, name: str, trials: Iterable[Sample], progress: Progress = no_progress) -> InkSet:
        """Adds a job's trials, which were printed with the deliveries now in use."""

        def change(record: SetRecord) -> bool:
            entries: list[EntryRecord] = [
                {"sample": trial.to_record(), "from_job": True, "strengths": _strengths_in_use(record, trial)}
                for trial in trials
                if trial.inks
            ]
            return _merge(record, (), entries)

        return self._refit(name, change, progress)

    def judge(
        self, name: str, numbers: Iterable[int], *, exclude: bool, progress: Progress = no_progress
    ) -> InkSet:
        """Excludes these samples from the fit, or keeps them in it even if they look suspect."""

        def change(record: SetRecord) -> bool:
            for number in numbers:
                within(number, 1, len(record["samples"]), "The sample's number")
                record["samples"][number - 1].update({"excluded": exclude, "vouched": not exclude})
            return True

        return self._refit(name, change, progress)

    def import_files(
        self, paths: Sequence[Path], name: str | None, progress: Progress = no_progress, **options: Any
    ) -> InkSet:
        """Mix tables and exported ink sets, all or nothing. `options` are those of `read_mix_table`."""
        from edge.formats import read_mix_table
        from edge.formats.dialects.ink_set_file import read_ink_set

        inks: list[str] = []
        entries: list[EntryRecord] = []
        exported = []
        for path in paths:
            if content := read_ink_set(path):
                exported.append(content)
                inks += content["inks"]
                entries += [{"sample": sample} for sample in content["substrates"]] + content["samples"]
            else:
                table = read_mix_table(path, **options)
                inks += table.inks
                entries += [{"sample": sample.to_record()} for sample in _with_spectra(table.samples)]
        if name is None and not exported:
            raise InkmatchError("A mix table does not name its ink set. Give a name, as with --set NAME.")

        def change(record: SetRecord) -> bool:
            for content in exported:
                record["details"] = content["details"] | record["details"]
                record["extender_price"] = record["extender_price"] or content["extender_price"]
            return _merge(record, inks, entries)

        return self._refit(exported[0]["name"] if name is None else name, change, progress, create=True)

    def export(self, name: str, path: Path) -> None:
        """A file for another station or, if the path ends in .csv, a mix table of the samples in use."""
        from edge.formats import write_samples
        from edge.formats.dialects.ink_set_file import write_ink_set

        ink_set = self.get(name)
        if path.suffix.lower() == ".csv":
            used = [entry.sample for entry in ink_set.samples if not entry.excluded]
            write_samples(path, [ink_set.substrate, *used], "csv")
        else:
            write_ink_set(
                path, {"name": name} | {key: part for key, part in ink_set.record.items() if key != "fit"}
            )

    def set_details(self, name: str, ink: str, **details: float | None) -> InkSet:
        """Changes an ink's `price`, `stock` or `strength`, as in `InkDetails`. None forgets the value."""
        ranges = {"price": (0.0, 1e9), "stock": (0.0, 1e8), "strength": (0.1, 10.0)}
        for key, value in details.items():
            if value is not None:
                within(value, *ranges[key], f"The {key}")

        def change(record: SetRecord) -> None:
            own = InkSet(name, record).ink_named(ink)
            merged = record["details"].get(own, {}) | details
            record["details"][own] = {key: value for key, value in merged.items() if value is not None}

        return self._edit(name, change)

    def set_extender_price(self, name: str, price: float) -> InkSet:
        within(price, 0, 1e9, "The price")
        return self._edit(name, lambda record: record.update({"extender_price": price}))

    def use_stock(self, name: str, grams: Mapping[str, float]) -> None:
        """Takes what was weighed off the stock of the inks that are counted."""

        def change(record: SetRecord) -> None:
            for ink, details in record["details"].items():
                if "stock" in details:
                    details["stock"] = max(details["stock"] - checked_grams(grams.get(ink, 0.0), ink), 0.0)

        if any("stock" in details for details in self.get(name).record["details"].values()):
            self._edit(name, change)

    def delivery_strength(self, name: str, ink: str, percent: float, reading: Sample) -> Delivery:
        """A new delivery's strength from one print of `percent` of it. Save it with `set_details`."""
        ink_set = self.get(name)
        amounts = np.array(ink_set.fractions({ink: within(percent, 0.001, 100, "The ink's percent")}))
        strengths = np.geomspace(0.4, 2.5, 1001)
        goal = Goal(Viewing(), spectrum_of(reading))
        errors = length(goal.miss(ink_set.model().reflectance(strengths[:, None] * amounts)))
        best = int(np.argmin(errors))
        if best in (0, len(strengths) - 1) or errors[best] > _ANOTHER_INK:
            raise InkmatchError(
                f"That print does not look like {percent:g} % {ink}. Check it, and measure again."
            )
        warnings = (delivery_differs_in_hue(),) if errors[best] > _ANOTHER_HUE else ()
        return Delivery(round(float(strengths[best]), 3), float(errors[best]), warnings)

    def delete(self, name: str) -> None:
        self._sets.delete(name)

    def undelete(self, name: str) -> None:
        self._sets.undelete(name)

    def deleted(self) -> list[str]:
        return self._sets.deleted()

    def _existing(self, name: str, record: SetRecord | None) -> SetRecord:
        if record is None:
            names = ", ".join(f'"{other}"' for other in self.names())
            remedy = f"There are: {names}." if names else "Build one first, as with `inkmatch inks import`."
            raise InkmatchError(f'There is no ink set "{name}". {remedy}')
        return record

    def _edit(self, name: str, change: Callable[[SetRecord], object]) -> InkSet:
        def changed(record: SetRecord | None) -> SetRecord:
            record = self._existing(name, record)
            change(record)
            return record

        return InkSet(name, self._sets.update(name, changed))

    def _refit(
        self, name: str, change: Callable[[SetRecord], bool], progress: Progress, *, create: bool = False
    ) -> InkSet:
        """`change` returns whether the samples changed."""
        checked_name(name, "an ink set")

        def changed(record: SetRecord | None) -> SetRecord:
            if record is None and create:
                record = {"inks": [], "substrates": [], "samples": [], "details": {}, "extender_price": 0.0}
            record = self._existing(name, record)
            if change(record) or "fit" not in record:
                _fit(record, progress)
            return record

        return InkSet(name, self._sets.update(name, changed))


def _with_spectra(samples: Iterable[Sample]) -> Iterable[Sample]:
    return (replace(sample, reflectance=spectrum_of(sample), lab=None) for sample in samples)


def _strengths_in_use(record: SetRecord, sample: Sample) -> dict[str, float]:
    """Of the sample's inks that are on a later delivery, in the set's spelling."""
    own = (same_name(ink, record["inks"]) for ink in sample.inks)
    strengths = {ink: record["details"].get(ink, {}).get("strength", 1.0) for ink in own if ink}
    return {ink: strength for ink, strength in strengths.items() if strength != 1}


def _merge(record: SetRecord, inks: Sequence[str], entries: list[EntryRecord]) -> bool:
    """Adds the entries that are new, and returns whether there were any."""
    used = {ink for entry in entries for ink in entry["sample"].get("inks", {})}
    known = list(record["inks"])
    spelling = {ink: same_name(ink, known) or ink for ink in used}
    ordered = dict.fromkeys([*inks, *(ink for entry in entries for ink in entry["sample"].get("inks", {}))])
    record["inks"] += [ink for ink in ordered if spelling.get(ink) == ink and ink not in known]
    if len(record["inks"]) > MOST_SET_INKS:
        raise InkmatchError(
            f"An ink set holds {MOST_SET_INKS} inks at most, not {len(record['inks'])}. Split it."
        )
    for ink in record["inks"]:
        checked_name(ink, "an ink")

    if len(entries) > 2 * MOST_SAMPLES:
        raise InkmatchError(_TOO_MANY)
    readings = _Readings()
    for sample in record["substrates"] + [old["sample"] for old in record["samples"]]:
        readings.add(sample)
    grown = False
    for entry in entries:
        amounts = entry["sample"].get("inks", {})
        sample = entry["sample"].copy()
        sample["inks"] = {spelling[ink]: percent for ink, percent in amounts.items()}
        if readings.add(sample):
            grown = True
            if amounts:
                record["samples"].append(entry | {"sample": sample})
            else:
                _add_substrate(record, sample)
    _keep_to_limit(record)
    return grown


class _Readings:
    """The spectra seen so far of each recipe. One that was saved again with fewer decimals is not new."""

    def __init__(self) -> None:
        self._spectra: dict[object, Any] = {}

    def add(self, sample: SampleRecord) -> bool:
        recipe = frozenset((ink, round(percent, 4)) for ink, percent in sample.get("inks", {}).items())
        known = self._spectra.get(recipe, np.empty((0, BANDS)))
        if (np.abs(known - sample["reflectance"]).max(axis=1) <= _ROUNDING).any():
            return False
        self._spectra[recipe] = np.vstack([known, sample["reflectance"]])
        return True


def _add_substrate(record: SetRecord, sample: SampleRecord) -> None:
    if record["substrates"]:
        labs = Viewing().lab(np.array([record["substrates"][0]["reflectance"], sample["reflectance"]]))
        apart = float(ciede2000(labs[:1], labs[1:])[0])
        if apart > _ANOTHER_PAPER:
            raise InkmatchError(
                f'"{sample["name"]}" has no ink, but is ΔE {apart:.1f} from the set\'s paper. '
                "Fill in its amounts, or use another ink set for another paper."
            )
    record["substrates"].append(sample)


def _keep_to_limit(record: SetRecord) -> None:
    """The oldest trials make room; their jobs still have them."""
    excess = len(record["samples"]) + len(record["substrates"]) - MOST_SAMPLES
    trials = [index for index, entry in enumerate(record["samples"]) if entry.get("from_job")]
    if excess > len(trials):
        raise InkmatchError(_TOO_MANY)
    dropped = set(trials[: max(excess, 0)])
    record["samples"] = [entry for index, entry in enumerate(record["samples"]) if index not in dropped]


def _fit(record: SetRecord, progress: Progress) -> None:
    from edge.fitting.ink_set_fit import fit_ink_set

    if not record["substrates"]:
        raise InkmatchError(
            "The bare paper is missing. Add a row with no ink, measured on the unprinted substrate."
        )
    if not record["samples"]:
        raise InkmatchError("No sample holds any ink. Add a column for each ink, with its percent.")
    for entry in record["samples"]:
        entry.pop("suspect", None)
    used = [entry for entry in record["samples"] if not entry.get("excluded")]
    amounts = np.array(
        [
            [
                entry["sample"]["inks"].get(ink, 0) * entry.get("strengths", {}).get(ink, 1)
                for ink in record["inks"]
            ]
            for entry in used
        ]
    ).reshape(len(used), len(record["inks"]))
    for ink, column in zip(record["inks"], amounts.T, strict=True):
        if not column.any():
            raise InkmatchError(f'That would leave no sample of "{ink}". Add a new print of it first.')
    fitted = fit_ink_set(
        np.array(spectrum_of(mean_substrate(record["substrates"]))),
        amounts / 100,
        np.maximum([entry["sample"]["reflectance"] for entry in used], 0.0),
        np.array([entry.get("vouched", False) for entry in used]),
        progress,
    )
    for entry, error in zip(used, fitted.sample_errors, strict=True):
        entry["error"] = error
    for row in fitted.suspects:
        used[row]["suspect"] = True
    record["fit"] = {
        "best": fitted.best,
        "models": fitted.models,
        "pair_doubt": fitted.pair_doubt,
        "film_noise": fitted.film_noise,
        "spans": fitted.spans,
    }
