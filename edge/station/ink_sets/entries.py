"""Adding samples to a set's record and taking them out. Each function returns how many it changed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_name, spectrum_of, within
from edge.station.ink_sets.as_printed import strength_in_use
from edge.station.ink_sets.ink_set import STRENGTH_RANGE, same_name
from edge.station.ink_sets.names import checked_ink
from edge.station.ink_sets.records import EntryRecord, SetRecord

# Our choices, which keep a fit within a Pi's memory and a set's file within a few megabytes.
MOST_SET_INKS = 48
MOST_SAMPLES = 20_000
_TOO_MANY = f"An ink set holds {MOST_SAMPLES:,} samples at most. Import fewer."
_ROUNDING = 0.00006  # of a reflectance factor with four decimals
_ANOTHER_PAPER = 5.0  # ΔE00; our choice: more than deliveries of one paper differ by


def entry_of(sample: Sample, strengths: Mapping[str, float] | None = None) -> EntryRecord:
    """`strengths` may name other inks than the sample's."""
    entry: EntryRecord = {"sample": replace(sample, reflectance=spectrum_of(sample), lab=None).to_record()}
    if strengths:
        own = filter(None, (same_name(ink, list(strengths)) for ink in sample.inks))
        if other := {ink: strengths[ink] for ink in own if strengths[ink] != 1}:
            entry["strengths"] = {
                ink: within(strength, STRENGTH_RANGE[0] ** 2, STRENGTH_RANGE[1] ** 2, "A strength")
                for ink, strength in other.items()
            }
    return entry


def strengths_in_use(record: SetRecord) -> dict[str, float]:
    return {ink: strength_in_use(record, ink) for ink in record["inks"]}


def merge(record: SetRecord, inks: Sequence[str], entries: list[EntryRecord], *, named: bool = False) -> int:
    """Adds the entries that are new. `inks` orders new inks; if `named`, a file has said that they are inks."""
    if len(entries) > 2 * MOST_SAMPLES:
        raise InkmatchError(_TOO_MANY)
    entries = _respelled(record, inks, entries, named)
    recipes = {frozenset(entry["sample"]["inks"]) for entry in entries}
    readings = _Readings()
    for sample in record["substrates"] + [old["sample"] for old in record["samples"]]:
        if frozenset(sample.get("inks", ())) in recipes:
            readings.remember(sample)
    added = 0
    for entry in entries:
        if not readings.holds(entry["sample"]):
            readings.remember(entry["sample"])
            added += 1
            if entry["sample"]["inks"]:
                record["samples"].append(entry)
            else:
                _add_substrate(record, entry["sample"])
    _keep_to_limit(record)
    return added


def set_job(
    record: SetRecord, job: int, trials: list[EntryRecord], disowned: Iterable[EntryRecord] = ()
) -> int:
    """Makes these trials the job's only samples. Those that it had already keep their place and their marks.

    Format 1 did not say which job a sample came from: it is this job's if it is among the `trials` or `disowned`.
    """
    trials = _respelled(record, (), [trial for trial in trials if trial["sample"].get("inks")], False)
    claimed = _Readings([*trials, *disowned])
    own, taken = [], _Readings()
    for entry in record["samples"]:
        unowned = "job" not in entry
        if entry.get("job") == job or (unowned and entry.get("from_job") and claimed.holds(entry["sample"])):
            own.append(entry)
        elif unowned and claimed.holds(entry["sample"]):
            taken.remember(entry["sample"])  # imported as well, and not to count twice
    changed = 0
    for trial in trials:
        if taken.holds(trial["sample"]):
            continue
        taken.remember(trial["sample"])
        same = _Readings([trial])
        if entry_before := next((entry for entry in own if same.holds(entry["sample"])), None):
            own = [entry for entry in own if entry is not entry_before]
            strengths = trial.get("strengths", {})
            changed += (entry_before.get("job"), entry_before.get("strengths", {})) != (job, strengths)
            entry_before.update({"job": job, "strengths": strengths})
        else:
            record["samples"].append(trial | {"from_job": True, "job": job})
            changed += 1
    gone = set(map(id, own))
    record["samples"][:] = [entry for entry in record["samples"] if id(entry) not in gone]
    _keep_to_limit(record)
    return changed + len(gone)


def _respelled(
    record: SetRecord, inks: Sequence[str], entries: list[EntryRecord], named: bool
) -> list[EntryRecord]:
    """Copies of the entries in the set's spelling. The set gains the inks that are new to it."""
    used = dict.fromkeys(ink for entry in entries for ink in entry["sample"].get("inks", {}))
    spelling = {ink: same_name(ink, record["inks"]) or ink for ink in used}
    new = [
        ink for ink in dict.fromkeys([*inks, *used]) if spelling.get(ink) == ink and ink not in record["inks"]
    ]
    record["inks"] += new
    if len(record["inks"]) > MOST_SET_INKS:
        raise InkmatchError(
            f"An ink set holds {MOST_SET_INKS} inks at most, not {len(record['inks'])}. Split it."
        )
    for ink in new:
        checked_name(ink, "an ink") if named else checked_ink(ink)

    def respelled(entry: EntryRecord) -> EntryRecord:
        entry = entry | {"sample": entry["sample"].copy()}
        entry["sample"]["inks"] = {
            spelling[ink]: part for ink, part in entry["sample"].get("inks", {}).items()
        }
        if "strengths" in entry:
            entry["strengths"] = {
                same_name(ink, record["inks"]) or ink: strength
                for ink, strength in entry["strengths"].items()
            }
        return entry

    return list(map(respelled, entries))


class _Readings:
    """Spectra by recipe. One that was saved again with fewer decimals is the same reading."""

    def __init__(self, entries: Iterable[EntryRecord] = ()) -> None:
        self._spectra: dict[object, list[list[float]]] = {}
        for entry in entries:
            self.remember(entry["sample"])

    def remember(self, sample: SampleRecord) -> None:
        self._spectra.setdefault(self._recipe(sample), []).append(sample["reflectance"])

    def holds(self, sample: SampleRecord) -> bool:
        spectrum = sample["reflectance"]
        return any(
            abs(known[15] - spectrum[15]) <= _ROUNDING
            and np.abs(np.subtract(known, spectrum)).max() <= _ROUNDING
            for known in self._spectra.get(self._recipe(sample), ())
        )

    @staticmethod
    def _recipe(sample: SampleRecord) -> object:
        return frozenset((ink, round(percent, 4)) for ink, percent in sample.get("inks", {}).items())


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
    if excess > 0:
        trials = [index for index, entry in enumerate(record["samples"]) if entry.get("from_job")]
        if excess > len(trials):
            raise InkmatchError(_TOO_MANY)
        dropped = set(trials[:excess])
        record["samples"][:] = [
            entry for index, entry in enumerate(record["samples"]) if index not in dropped
        ]
