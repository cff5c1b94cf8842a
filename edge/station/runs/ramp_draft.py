"""The ramp of tints that is being measured, patch by patch. Each reading is saved, so a power cut loses none."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_name, within
from edge.station.runs.tints import Ramp, ramp_of
from edge.store import Named, Store

USUAL_TINTS = (10.0, 25.0, 50.0, 75.0, 90.0)  # our choice: those of a usual control strip
_MOST_TINTS = 99


class _PatchRecord(TypedDict):
    nominal: float
    reading: SampleRecord | None


class _DraftRecord(TypedDict):
    name: str
    patches: list[_PatchRecord]


class RampDraft(NamedTuple):
    name: str
    readings: dict[float, Sample | None]  # by nominal percent, rising

    @property
    def next_patch(self) -> float | None:
        """The paper and the solid come first, so that each tint gets its tone value as it is read."""
        return next((step for step in (0.0, 100.0, *self.readings) if self.readings[step] is None), None)

    def ramp(self) -> Ramp | None:
        """Of the patches read so far; None until the paper and the solid are among them."""
        read = {nominal: [reading] for nominal, reading in self.readings.items() if reading}
        return ramp_of(self.name, read) if {0, 100} <= read.keys() else None


class RampDrafts:
    """A station has one at a time."""

    def __init__(self, store: Store) -> None:
        self._records: Named[_DraftRecord] = store.named("tint_ramps")

    def get(self) -> RampDraft:
        return _draft(self._records.get("station") or _blank("Spot colour", USUAL_TINTS))

    def start(self, name: str, tints: Sequence[float] = USUAL_TINTS) -> RampDraft:
        if not 0 < len(set(tints) - {0, 100}) <= _MOST_TINTS:
            raise InkmatchError(
                f"A ramp has 1 to {_MOST_TINTS} tints between paper and solid, as in: 25 50 75."
            )
        record = _blank(checked_name(name, "an ink"), [within(tint, 0, 100, "A tint") for tint in tints])
        self._records.put("station", record)
        return _draft(record)

    def record(self, draft: RampDraft, nominal: float, reading: Sample) -> RampDraft:
        def change(stored: _DraftRecord | None) -> _DraftRecord:
            stored = stored or _blank(draft.name, list(draft.readings))
            nominals = [patch["nominal"] for patch in stored["patches"]]
            if (stored["name"], nominals) != (draft.name, list(draft.readings)):
                raise InkmatchError("Another login has started a new ramp. Open the tints again.")
            stored["patches"][nominals.index(nominal)]["reading"] = reading.to_record()
            return stored

        return _draft(self._records.update("station", change))


def tints_in(text: str) -> list[float]:
    """As they are typed, also on a keypad.

    >>> tints_in("2.5, 25% 50/75")
    [2.5, 25.0, 50.0, 75.0]
    """
    try:
        return [float(part) for part in re.split(r"[\s,;/%-]+", text) if part]
    except ValueError:
        raise InkmatchError("Type the percent of each tint, as in: 25 50 75.") from None


def _blank(name: str, tints: Sequence[float]) -> _DraftRecord:
    return {
        "name": name,
        "patches": [{"nominal": step, "reading": None} for step in sorted({0.0, 100.0, *tints})],
    }


def _draft(record: _DraftRecord) -> RampDraft:
    readings = {
        patch["nominal"]: Sample.from_record(patch["reading"]) if patch["reading"] else None
        for patch in record["patches"]
    }
    return RampDraft(record["name"], readings)
