"""Drying, varnish and lamination, so that a wet print is aimed and judged to be right when it is finished."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypedDict

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing
from edge.core.mixing.palette import Palette
from edge.core.mixing.press import Finished, Tone
from edge.errors import InkmatchError
from edge.fitting.shop.records import ToneRecord
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_name, spectrum_of
from edge.station.colour.colours import lab_of, viewing_for
from edge.store import Named, Store
from edge.wording.inkroom.shop import finish_unsure, odd_print

# Our choices. Lamination moves no patch of FOGRA39 by ΔE00 10, so twice that is another print.
_ANOTHER_PRINT = 20.0
_ODD_MISS = 2.0  # ΔE00
_MOST_PRINTS = 500
_SMOOTH_BANDS = 6.0  # over which a spectrum that is guessed from Lab varies


class FinishRecord(TypedDict):
    name: str
    tone: ToneRecord
    error: float


class _LearntRecord(TypedDict):
    finish: FinishRecord
    before: list[SampleRecord]
    after: list[SampleRecord]
    changes: list[float]
    misses: list[float]


class _ShelfRecord(TypedDict):
    learnt: _LearntRecord | None
    waiting: list[SampleRecord]  # prints that are measured, and not finished yet
    held: int  # how many ever were, to number them


@dataclass(frozen=True)
class Finish:
    """A snapshot. A job keeps its own, so that what is learnt later changes no verdict."""

    name: str
    tone: ToneRecord
    error: float  # ΔE00 to expect between a finished print and what is predicted from the wet one

    def of(self, reading: Sample) -> Sample:
        """How this print will read once it is finished."""
        tone = Tone(self.tone)
        if reading.reflectance is not None:
            return replace(
                reading, reflectance=tuple(tone.of(np.array(reading.reflectance)).tolist()), lab=None
            )
        viewing = viewing_for(reading, Viewing())
        xyz = viewing.lab_to_xyz(np.array([lab_of(reading, viewing)]))
        # The change is that of a smooth spectrum of the same colour.
        bands, grey = np.arange(BANDS) / _SMOOTH_BANDS, xyz[0, 1] / 100
        smooth = viewing.weights.T @ np.exp(-0.5 * (bands - bands[:, None]) ** 2)
        guess = np.maximum(
            grey + (xyz - grey * viewing.white) @ np.linalg.solve(smooth @ viewing.weights, smooth), 0
        )
        lightness, a, b = viewing.xyz_to_lab(xyz + viewing.xyz(tone.of(guess) - guess))[0].tolist()
        return replace(reading, lab=(lightness, a, b))

    def on(self, palette: Palette) -> Palette:
        known = palette.uncertainty
        return palette.with_model(
            Finished(palette.model, Tone(self.tone)), known.changed(errors=np.hypot(known.errors, self.error))
        )

    def warnings(self, de00: float, tolerance: float) -> tuple[str, ...]:
        """A pass that the finish's own error could undo is not a sure one."""
        return (
            (finish_unsure(self.name, self.error),) if de00 <= tolerance < np.hypot(de00, self.error) else ()
        )

    def to_record(self) -> FinishRecord:
        return {"name": self.name, "tone": self.tone, "error": self.error}

    @classmethod
    def from_record(cls, record: FinishRecord) -> "Finish":
        return cls(record["name"], record["tone"], record["error"])


class FinishSummary(NamedTuple):
    finish: Finish
    prints: int
    change: float  # mean ΔE00 from before to after
    last: tuple[Sample, Sample]  # the latest print, before and after
    warnings: tuple[str, ...]


class Finishes:
    def __init__(self, store: Store) -> None:
        self._records: Named[_ShelfRecord] = store.named("finishings")

    def names(self) -> list[str]:
        return self._records.names()

    def learnt(self) -> list[str]:
        """The names of those that can be used."""
        return [name for name in self.names() if _or_new(self._records.get(name))["learnt"]]

    def waiting(self, name: str) -> list[Sample]:
        return [Sample.from_record(one) for one in _or_new(self._records.get(name))["waiting"]]

    def hold(self, name: str, reading: Sample) -> Sample:
        """Keeps a print's reading, under a number, until `add` is given it with the finished one."""

        def change(old: _ShelfRecord | None) -> _ShelfRecord:
            record = _or_new(old)
            record["held"] += 1
            held = replace(reading, name=f"Print {record['held']}", reflectance=spectrum_of(reading))
            record["waiting"] = [*record["waiting"], held.to_record()][-_MOST_PRINTS:]
            return record

        return Sample.from_record(self._records.update(checked_name(name, "a finish"), change)["waiting"][-1])

    def get(self, name: str) -> Finish:
        return self.summary(name).finish

    def summary(self, name: str) -> FinishSummary:
        record = _or_new(self._records.get(name))["learnt"]
        if record is None:
            raise InkmatchError(
                f'There is no finish "{name}". See `inkmatch finishes list`, or add it first.'
            )
        return _summary(record)

    def add(self, name: str, before: Sequence[Sample], after: Sequence[Sample]) -> FinishSummary:
        """Starts a finish, or teaches it more. The same prints are in both lists: by name, or else in order."""
        name = checked_name(name, "a finish")
        new = [(first.to_record(), second.to_record()) for first, second in _matched(before, after)]

        def change(old: _ShelfRecord | None) -> _ShelfRecord:
            record = _or_new(old)
            learnt = record["learnt"]
            known = list(zip(learnt["before"], learnt["after"], strict=True)) if learnt else []
            record["learnt"] = learnt = _fitted(
                name, [*known, *(one for one in new if one not in known)][-_MOST_PRINTS:]
            )
            record["waiting"] = [one for one in record["waiting"] if one not in learnt["before"]]
            return record

        self._records.update(name, change)
        return self.summary(name)

    def delete(self, name: str) -> None:
        self._records.delete(name)

    def undelete(self, name: str) -> None:
        self._records.undelete(name)

    def deleted(self) -> list[str]:
        return self._records.deleted()


def _or_new(record: _ShelfRecord | None) -> _ShelfRecord:
    return record or {"learnt": None, "waiting": [], "held": 0}


def _matched(before: Sequence[Sample], after: Sequence[Sample]) -> list[tuple[Sample, Sample]]:
    if len(before) != len(after) or not 0 < len(before) <= _MOST_PRINTS:
        raise InkmatchError(
            f"There are {len(before)} readings before and {len(after)} after. "
            f"Give the same prints twice, 1 to {_MOST_PRINTS} of them."
        )
    for sample in (*before, *after):
        spectrum_of(sample)
    named = {sample.name: sample for sample in after}
    if len(named) == len(after) and set(named) == {sample.name for sample in before}:
        after = [named[sample.name] for sample in before]
    return list(zip(before, after, strict=True))


def _fitted(name: str, prints: list[tuple[SampleRecord, SampleRecord]]) -> _LearntRecord:
    from edge.fitting.shop.finish import fit_finish

    before, after = ([one[side] for one in prints] for side in (0, 1))
    fitted = fit_finish(*(np.maximum([one["reflectance"] for one in side], 0.0) for side in (before, after)))
    for sample, change in zip(before, fitted.changes, strict=True):
        if change > _ANOTHER_PRINT:
            raise InkmatchError(
                f'"{sample["name"]}" would change by ΔE {change:.0f}, which no finish does. '
                "Measure the same print before and after."
            )
    finish = Finish(name, fitted.tone, fitted.error).to_record()
    return {
        "finish": finish,
        "before": before,
        "after": after,
        "changes": fitted.changes,
        "misses": fitted.misses,
    }


def _summary(record: _LearntRecord) -> FinishSummary:
    changes, misses = record["changes"], zip(record["before"], record["misses"], strict=True)
    return FinishSummary(
        Finish.from_record(record["finish"]),
        len(changes),
        sum(changes) / len(changes),
        (Sample.from_record(record["before"][-1]), Sample.from_record(record["after"][-1])),
        tuple(odd_print(sample["name"], miss) for sample, miss in misses if miss > _ODD_MISS),
    )
