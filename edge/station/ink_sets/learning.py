"""Brings a set's fit up to date with its samples."""

from collections.abc import Callable

import numpy as np

from edge.errors import InkmatchError
from edge.fitting.ink_set_fit import fit_ink_set
from edge.station.checks import spectrum_of
from edge.station.ink_sets.ink_set import mean_substrate
from edge.station.ink_sets.records import SetRecord


def learn(record: SetRecord, changes: int, progress: Callable[[float], object], *, hurried: bool) -> None:
    """`record` holds its samples, of which so many have changed since it was fitted."""
    if not record["substrates"]:
        raise InkmatchError(
            "The bare paper is missing. Add a row with no ink, measured on the unprinted substrate."
        )
    if not record["samples"]:
        raise InkmatchError("No sample holds any ink. Add a column for each ink, with its percent.")
    for entry in record["samples"]:
        entry.pop("suspect", None)
    used = [entry for entry in record["samples"] if not entry.get("excluded")]
    columns = {ink: column for column, ink in enumerate(record["inks"])}
    amounts = np.zeros((len(used), len(columns)))
    for row, entry in enumerate(used):
        for ink, percent in entry["sample"]["inks"].items():
            amounts[row, columns[ink]] = percent * entry.get("strengths", {}).get(ink, 1) / 100
    for ink, column in zip(record["inks"], amounts.T, strict=True):
        if not column.any():
            raise InkmatchError(f'That would leave no sample of "{ink}". Add a new print of it first.')
    fitted = fit_ink_set(
        np.array(spectrum_of(mean_substrate(record["substrates"]))),
        amounts,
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
