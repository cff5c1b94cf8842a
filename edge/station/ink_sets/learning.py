"""Brings a set's fit up to date with its samples: from where it stands, or afresh."""

from collections.abc import Callable

import numpy as np

from edge.errors import InkmatchError
from edge.fitting.film.unknowns import Flags, Floats
from edge.fitting.ink_set_fit import learn_ink_set
from edge.fitting.prints import Prints, most_telling
from edge.fitting.suspects import Marks
from edge.station.checks import spectrum_of
from edge.station.ink_sets.ink_set import mean_substrate
from edge.station.ink_sets.records import EntryRecord, SetRecord

# Our choices. On the virtual presses, more samples than these lower the error by less than 0.01.
_MOST_FITTED = 1200
_MOST_FOR_EACH_INK = 80
_LEAST_BETWEEN_FITS = 50  # changes; in a larger set, half as many as it has samples
_FEW_MIXTURES = 10  # with fewer, one more can change much, and a full fit is quick


def learn(record: SetRecord, changes: int, progress: Callable[[float], object], *, hurried: bool) -> None:
    """`record` holds its samples, of which so many have changed. If `hurried`, it is fitted afresh only if it must."""
    if not record["substrates"]:
        raise InkmatchError(
            "The bare paper is missing. Add a row with no ink, measured on the unprinted substrate."
        )
    if not record["samples"]:
        raise InkmatchError("No sample holds any ink. Add a column for each ink, with its percent.")
    used = [entry for entry in record["samples"] if not entry.get("excluded")]
    amounts = _amounts(record["inks"], used)
    rows = most_telling(amounts, max(_MOST_FITTED, _MOST_FOR_EACH_INK * len(record["inks"])))
    used = [used[row] for row in rows]
    spectra = np.maximum([entry["sample"]["reflectance"] for entry in used], 0.0)
    prints = Prints(np.array(spectrum_of(mean_substrate(record["substrates"]))), amounts[rows], spectra)

    last = record.get("fit")
    much = changes > len(used) / 5 or prints.mixtures < _FEW_MIXTURES
    state = last.get("state") if last and (hurried or not much) else None
    learnt = learn_ink_set(prints, _marks(used), state, progress)
    for entry in record["samples"]:
        if entry.get("excluded"):
            entry.pop("suspect", None)
    for entry, error, suspect, upheld in zip(used, *learnt[1:4], strict=True):
        entry["error"] = error
        entry.pop("suspect", None)
        entry.pop("upheld", None)
        if suspect or upheld:
            entry.update({"upheld": True} if upheld else {"suspect": True})
    record["fit"] = learnt.record
    if last and not learnt.afresh:
        learnt.record["changes_left"] = last.get("changes_left", 0) - changes
    else:
        learnt.record["changes_left"] = max(_LEAST_BETWEEN_FITS, len(used) // 2)


def _amounts(inks: list[str], entries: list[EntryRecord]) -> Floats:
    """Fractions of the first deliveries that would have printed the same."""
    columns = {ink: column for column, ink in enumerate(inks)}
    amounts = np.zeros((len(entries), len(inks)))
    for row, entry in enumerate(entries):
        strengths = entry.get("strengths", {})
        for ink, percent in entry["sample"]["inks"].items():
            amounts[row, columns[ink]] = percent * strengths.get(ink, 1) / 100
    for ink, column in zip(inks, amounts.T, strict=True):
        if not column.any():
            raise InkmatchError(f'That would leave no sample of "{ink}". Add a new print of it first.')
    return amounts


def _marks(entries: list[EntryRecord]) -> Marks:
    def flags(key: str) -> Flags:
        return np.array([bool(entry.get(key)) for entry in entries])

    numbers: dict[object, int] = {}
    buckets = [entry.get("job") or frozenset(entry["sample"]["inks"].items()) for entry in entries]
    numbered = np.array([numbers.setdefault(bucket, len(numbers)) for bucket in buckets])
    errors = np.array([entry.get("error") for entry in entries], dtype=float)
    return Marks(flags("vouched"), numbered, flags("suspect"), flags("upheld"), errors)
