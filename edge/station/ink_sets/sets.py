"""Building and changing ink sets. Each change of samples updates the fit, so that matching never has to."""

import marshal
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.core.matching.goal import Goal, length
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import checked_grams, checked_name, spectrum_of, within
from edge.station.ink_sets.as_printed import note_strength
from edge.station.ink_sets.entries import (
    MOST_SAMPLES,
    MOST_SET_INKS,
    entry_of,
    merge,
    set_job,
    strengths_in_use,
)
from edge.station.ink_sets.ink_set import STRENGTH_RANGE, InkSet
from edge.station.ink_sets.keeping import ChangedMeanwhileError, KeptSets
from edge.station.ink_sets.parts import checked_parts, travelling
from edge.station.ink_sets.records import EntryRecord, SetRecord
from edge.store import Store
from edge.wording.ink_sets import delivery_differs_in_hue

__all__ = ["MOST_SAMPLES", "MOST_SET_INKS", "Delivery", "InkSets", "Lessons", "Progress", "no_progress"]

Progress = Callable[[float], object]
"""Told how much of a long job is done, from 0 to 1."""
Lessons = Mapping[int, Sequence[tuple[Sample, Mapping[str, float]]]]
"""By the number of a job: its trials, each with the strengths that its inks had."""

_CODE = Path(__file__).parents[3]  # where a new process finds this very code
# Our choices, in ΔE00.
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
        self._folder = store.folder
        self._kept = KeptSets(store)
        self._sets = self._kept.records

    def names(self) -> list[str]:
        return self._sets.names()

    def get(self, name: str) -> InkSet:
        return self._snapshot(name, self._kept.existing(name, self._sets.get(name)))

    def edit(self, name: str, change: Callable[[SetRecord], object]) -> InkSet:
        """Lets `change` alter the details and parts of the record under the set's lock, and saves it."""
        return self._snapshot(name, self._kept.edit(name, change))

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

        def change(record: SetRecord) -> int:
            strengths = strengths_in_use(record) if printed_now else None
            return merge(record, inks, [entry_of(sample, strengths) for sample in samples])

        return self._change(name, change, progress, create=True)

    def learn(
        self,
        name: str,
        trials: Iterable[Sample],
        progress: Progress = no_progress,
        *,
        job: int | None = None,
        strengths: Sequence[Mapping[str, float]] | None = None,
    ) -> InkSet:
        """Adds a job's trials, each printed at its `strengths` or else with the deliveries now in use.

        With the `job`'s number, they replace whatever that job taught before.
        """
        trials = list(trials)

        def change(record: SetRecord) -> int:
            each = [strengths_in_use(record)] * len(trials) if strengths is None else strengths
            entries = [entry_of(trial, own) for trial, own in zip(trials, each, strict=True) if trial.inks]
            if job is None:
                return merge(record, (), [entry | {"from_job": True} for entry in entries])
            return set_job(record, job, entries)

        return self._change(name, change, progress, hurried=True)

    def withdraw(
        self, name: str, job: int, trials: Iterable[Sample] = (), progress: Progress = no_progress
    ) -> InkSet:
        """Forgets what a job taught. Its `trials` identify the samples that were kept without its number."""
        entries = list(map(entry_of, trials))
        return self._change(name, lambda record: set_job(record, job, [], entries), progress, hurried=True)

    def teach(
        self,
        name: str,
        before: Callable[[InkSet], Lessons],
        after: Callable[[InkSet], object] | None = None,
        progress: Progress = no_progress,
    ) -> InkSet:
        """As `learn`, for the jobs that `before` returns. `after` sees the set as it then is.

        Both may alter the parts of `InkSet.stored`, and all is saved at once. They run again if another
        writer comes between.
        """

        def change(record: SetRecord) -> int:
            return sum(
                set_job(record, job, [entry_of(trial, own) for trial, own in trials if trial.inks])
                for job, trials in before(InkSet(name, record)).items()
            )

        return self._change(name, change, progress, hurried=True, after=after)

    def judge(
        self, name: str, numbers: Iterable[int], *, exclude: bool, progress: Progress = no_progress
    ) -> InkSet:
        """Excludes these samples from the fit, or keeps them in it even if they look suspect."""
        numbers = list(numbers)

        def change(record: SetRecord) -> int:
            for number in numbers:
                within(number, 1, len(record["samples"]), "The sample's number")
                record["samples"][number - 1].update({"excluded": exclude, "vouched": not exclude})
            return len(numbers)

        return self._change(name, change, progress)

    def refit(self, name: str, progress: Progress = no_progress) -> InkSet:
        """Fits the set afresh. Others can match, save and learn meanwhile."""
        return self._change(name, lambda record: len(record["samples"]), progress)

    def refit_when_due(self, name: str) -> bool:
        """Starts `refit` in a process of the lowest priority, if it is due. Returns at once whether it was."""
        record = self._sets.get(name)
        if record is None or not InkSet(name, record).refit_due:
            return False
        from subprocess import DEVNULL, Popen
        from threading import Thread

        command = [sys.executable, "-m", "edge.station.ink_sets.refitting", str(self._folder), name]
        with suppress(OSError, ValueError):  # the set works as it is, and stays due
            process = Popen(
                command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL, cwd=_CODE, start_new_session=True
            )
            Thread(target=process.wait, daemon=True).start()
        return True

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
                content["parts"] = checked_parts(content["parts"], path)
                exported.append(content)
                inks += content["inks"]
                entries += [{"sample": sample} for sample in content["substrates"]]
                entries += cast(list[EntryRecord], content["samples"])
            else:
                table = read_mix_table(path, **options)
                inks += table.inks
                entries += map(entry_of, table.samples)
        if name is None and not exported:
            raise InkmatchError("A mix table does not name its ink set. Give a name, as with --set NAME.")

        def change(record: SetRecord) -> int:
            for content in exported:
                record["details"] = content["details"] | record["details"]
                record["extender_price"] = record["extender_price"] or content["extender_price"]
                if content["parts"]:
                    record["parts"] = content["parts"] | record.get("parts", {})
            return merge(record, inks, entries, named=True)

        return self._change(exported[0]["name"] if name is None else name, change, progress, create=True)

    def export(self, name: str, path: Path) -> None:
        """A file for another station or, if the path ends in .csv, a mix table of the samples in use."""
        from edge.formats import write_samples
        from edge.formats.dialects.ink_set_file import write_ink_set

        ink_set = self.get(name)
        if path.suffix.lower() == ".csv":
            used = [entry.sample for entry in ink_set.samples if not entry.excluded]
            write_samples(path, [ink_set.substrate, *used], "csv")
        else:
            record = ink_set.record
            content = {
                "name": name,
                "inks": record["inks"],
                "substrates": record["substrates"],
                # The numbers of jobs mean nothing at another station.
                "samples": [
                    {key: part for key, part in one.items() if key != "job"} for one in record["samples"]
                ],
                "details": record["details"],
                "extender_price": record["extender_price"],
                "parts": travelling(record.get("parts", {})),
            }
            write_ink_set(path, content)

    def set_details(self, name: str, ink: str, **details: float | None) -> InkSet:
        """Changes an ink's `price`, `stock` or `strength`, as in `InkDetails`. None forgets the value."""
        ranges = {"price": (0.0, 1e9), "stock": (0.0, 1e8), "strength": STRENGTH_RANGE}
        for key, value in details.items():
            if value is not None:
                within(value, *ranges[key], f"The {key}")

        def change(record: SetRecord) -> None:
            own = InkSet(name, record).ink_named(ink)
            if "strength" in details:
                note_strength(record, own, details["strength"])
            merged = record["details"].get(own, {}) | details
            record["details"][own] = {key: value for key, value in merged.items() if value is not None}

        return self.edit(name, change)

    def set_extender_price(self, name: str, price: float) -> InkSet:
        within(price, 0, 1e9, "The price")
        return self.edit(name, lambda record: record.update({"extender_price": price}))

    def use_stock(self, name: str, grams: Mapping[str, float]) -> None:
        """Takes what was weighed off the stock of the inks that are counted."""

        def change(record: SetRecord) -> None:
            for ink, details in record["details"].items():
                if "stock" in details:
                    details["stock"] = max(details["stock"] - checked_grams(grams.get(ink, 0.0), ink), 0.0)

        if any("stock" in details for details in self.get(name).stored["details"].values()):
            self.edit(name, change)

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

    def _snapshot(self, name: str, record: SetRecord) -> InkSet:
        return InkSet(name, record, lambda: self._kept.entries(record)[0])

    def _change(
        self,
        name: str,
        change: Callable[[SetRecord], int],
        progress: Progress,
        *,
        create: bool = False,
        hurried: bool = False,
        after: Callable[[InkSet], object] | None = None,
    ) -> InkSet:
        """`change` returns how many samples it changed. If `hurried`, a full fit is left for later.

        No lock is held while the set learns. If another writer comes between, all is done again, from the
        fit just made.
        """
        from edge.station.ink_sets.learning import learn

        checked_name(name, "an ink set")
        made = None
        while True:
            old = self._sets.get(name)
            record = _new_record() if old is None and create else _copy(self._kept.existing(name, old))
            record["samples"], seen = self._kept.entries(record)
            if not seen:
                named = (ink for entry in record["samples"] for ink in entry["sample"]["inks"])
                record["inks"] = list(dict.fromkeys([*record["inks"], *named]))
            changes = change(record) + (not seen or "fit" not in record)
            if changes:
                if made and (made["inks"], made["substrates"]) == (record["inks"], record["substrates"]):
                    record["fit"] = made["fit"]
                    changes = max(abs(len(record["samples"]) - len(made["samples"])), 1)
                learn(record, changes, progress, hurried=hurried)
                made = record
            if after:
                after(InkSet(name, record))
            if not changes and old and record | {"samples": old["samples"]} == old:
                return InkSet(name, old, lambda: record["samples"])  # noqa: B023
            with suppress(ChangedMeanwhileError):
                stored = self._kept.replace(name, old, record, with_samples=bool(changes))
                return InkSet(name, stored, lambda: record["samples"])  # noqa: B023


def _new_record() -> SetRecord:
    return {"inks": [], "substrates": [], "samples": [], "details": {}, "extender_price": 0.0}


def _copy(record: SetRecord) -> SetRecord:
    """Several times as fast as `deepcopy`."""
    copy: SetRecord = marshal.loads(marshal.dumps(cast(Any, record)))
    return copy
