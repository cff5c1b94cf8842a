"""How far a weighing has come, and where that is kept so that a power cut loses nothing."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

from edge.station.recipes.recipe import Pour, PourRecord
from edge.store import Named, Store

_MOST_KEPT = 20  # unfinished weighings; an older one has long left the bench


class Line(NamedTuple):
    """A line that is weighed."""

    wanted: Pour  # this line alone
    grams: float
    by_scale: bool
    rest: list[Pour]  # the lines that were to follow, and
    size: float  # the batch's size then, for taking it back

    @property
    def pour(self) -> Pour:
        return self.wanted.with_grams([self.grams])


class _LineRecord(TypedDict):
    wanted: PourRecord
    grams: float
    by_scale: bool
    rest: list[PourRecord]
    size: float


class _ProgressRecord(TypedDict):
    key: str
    pour: PourRecord
    done: list[_LineRecord]
    waiting: list[PourRecord]
    size: float
    tare: float | None
    level: float
    typed: float | None


class _BenchRecord(TypedDict):
    weighings: list[_ProgressRecord]  # oldest first


@dataclass
class Progress:
    pour: Pour  # as it was planned
    waiting: list[Pour]  # a line each; the first is being poured
    done: list[Line] = field(default_factory=list)
    size: float = 1.0  # of the batch, as a factor on the planned one
    tare: float | None = None  # what the scale read before the present line; None until the operator starts
    level: float = 0.0  # its last reading that is accounted for
    typed: float | None = None  # the present line's grams by the operator's word, where they are off

    @property
    def has_begun(self) -> bool:
        return bool(self.done) or self.tare is not None or self.typed is not None


class Unfinished:
    def __init__(self, store: Store) -> None:
        self._records: Named[_BenchRecord] = store.named("weighings")

    def get(self, key: str) -> Progress | None:
        bench = self._records.get("bench")
        record = next((one for one in bench["weighings"] if one["key"] == key), None) if bench else None
        if record is None:
            return None
        done = [
            Line(
                Pour.from_record(one["wanted"]),
                one["grams"],
                one["by_scale"],
                _pours(one["rest"]),
                one["size"],
            )
            for one in record["done"]
        ]
        pour, waiting = Pour.from_record(record["pour"]), _pours(record["waiting"])
        return Progress(pour, waiting, done, record["size"], record["tare"], record["level"], record["typed"])

    def put(self, key: str, progress: Progress | None) -> None:
        """None forgets it."""

        def changed(old: _BenchRecord | None) -> _BenchRecord:
            others = [one for one in old["weighings"] if one["key"] != key] if old else []
            return {"weighings": (others + ([_record(key, progress)] if progress else []))[-_MOST_KEPT:]}

        self._records.update("bench", changed)


def _pours(records: list[PourRecord]) -> list[Pour]:
    return [Pour.from_record(record) for record in records]


def _record(key: str, progress: Progress) -> _ProgressRecord:
    return {
        "key": key,
        "pour": progress.pour.to_record(),
        "done": [
            {
                "wanted": line.wanted.to_record(),
                "grams": line.grams,
                "by_scale": line.by_scale,
                "rest": [pour.to_record() for pour in line.rest],
                "size": line.size,
            }
            for line in progress.done
        ],
        "waiting": [pour.to_record() for pour in progress.waiting],
        "size": progress.size,
        "tare": progress.tare,
        "level": progress.level,
        "typed": progress.typed,
    }
