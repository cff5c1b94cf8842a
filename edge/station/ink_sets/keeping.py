"""Ink sets in the store. A large set's samples lie in a file of their own, so that matching need not load them."""

import binascii
import os
from collections.abc import Callable

import numpy as np

from edge.core.colour.bands import BANDS
from edge.errors import InkmatchError
from edge.station.ink_sets.records import EntryRecord, SamplesRecord, SetRecord
from edge.store import Named, Store

_MOST_INSIDE = 200  # our choice: so many samples add about a hundredth to the start of `match`


class ChangedMeanwhileError(Exception):
    """Another writer was first."""


class KeptSets:
    def __init__(self, store: Store) -> None:
        self.records: Named[SetRecord] = store.named("ink_sets")
        self._apart: Named[SamplesRecord] = store.named("set_samples")

    def existing(self, name: str, record: SetRecord | None) -> SetRecord:
        if record is None:
            names = ", ".join(f'"{other}"' for other in self.records.names())
            remedy = f"There are: {names}." if names else "Build one first, as with `inkmatch inks import`."
            raise InkmatchError(f'There is no ink set "{name}". {remedy}')
        return record

    def entries(self, record: SetRecord) -> tuple[list[EntryRecord], bool]:
        """A set's samples, and whether they are those that its fit has seen.

        They are saved before the fit. So after a power cut they may be ahead of it, until it next learns.
        """
        if "apart" not in record:
            return record["samples"], True
        packed = self._apart.get(record["apart"]["name"])
        if packed is None:
            raise InkmatchError(
                "The samples of this ink set are missing. Restore a backup to change the set."
            )
        spectra = np.frombuffer(binascii.a2b_base64(packed["spectra"]), "<f8").reshape(-1, BANDS)
        for entry, spectrum in zip(packed["entries"], spectra.tolist(), strict=True):
            entry["sample"]["reflectance"] = spectrum
        return packed["entries"], packed["revision"] == record["apart"]["revision"]

    def edit(self, name: str, change: Callable[[SetRecord], object]) -> SetRecord:
        def changed(record: SetRecord | None) -> SetRecord:
            record = self.existing(name, record)
            change(record)
            return record

        return self.records.update(name, changed)

    def replace(self, name: str, old: SetRecord | None, new: SetRecord, *, with_samples: bool) -> SetRecord:
        """Saves `new`, which holds its samples, if `old` is still what is stored. Returns it as stored."""
        stored, packed = new.copy(), None
        if "apart" in new or len(new["samples"]) > _MOST_INSIDE:
            stored["samples"] = []
            if with_samples or "apart" not in new:
                # A deleted set keeps its samples, so the set's name cannot be the file's.
                last = new.get("apart") or {"name": os.urandom(8).hex(), "count": 0, "revision": 0}
                revision = last["revision"] + 1
                stored["apart"] = {"name": last["name"], "count": len(new["samples"]), "revision": revision}
                packed = _packed(new["samples"], revision)

        def changed(record: SetRecord | None) -> SetRecord:
            if record != old:
                raise ChangedMeanwhileError
            if packed:
                self._apart.put(stored["apart"]["name"], packed)
            return stored

        return self.records.update(name, changed)


def _packed(entries: list[EntryRecord], revision: int) -> SamplesRecord:
    bare = [entry | {"sample": entry["sample"].copy()} for entry in entries]
    spectra = np.array([entry["sample"].pop("reflectance") for entry in bare], "<f8")
    text = binascii.b2a_base64(spectra.tobytes(), newline=False).decode()
    return {"revision": revision, "entries": bare, "spectra": text}
