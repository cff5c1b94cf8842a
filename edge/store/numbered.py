"""Records under rising numbers, in files small enough that history slows nothing."""

import json
import math
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Generic, cast

from tinydb.table import Document

from edge.errors import InkmatchError
from edge.store.files.folder import StoreFolder, noun
from edge.store.files.mirrored import MirroredFile, files_in
from edge.store.files.sealing import Record, Shape
from edge.store.files.storage import MirroredStorage

SHARD_BYTES = 48_000
SHARD_RECORDS = 256
MOST_AT_ONCE = 5000
SHARD = r"[0-9]{8,18}\.json"


class Shards:
    """The files of one kind. Each is named after its first id, and an index lists those ids.

    A shard exists before the index names it, and the index names it before it takes a record.
    So a shard that vanishes is always noticed.
    """

    def __init__(self, home: StoreFolder, root: Path, kind: str) -> None:
        self._home = home
        self._root = root
        self._folder = f"numbered/{kind}"
        self.index_file = f"{self._folder}/index.json"

    def file(self, start: int) -> str:
        return f"{self._folder}/{start:08}.json"

    def starts(self, *, locked: bool = False) -> list[int]:
        opener = self._home.open_locked if locked else self._home.open
        index = opener(self._root, self.index_file).record()
        if index is None and self.needs_index():
            # Either it is lost, or another login has just written it.
            index = opener(self._root, self.index_file, required=True).record()
        return list(index["starts"]) if index else []

    def needs_index(self) -> bool:
        """False until the first record: before that, a missing index is a first save that was cut short."""
        first = MirroredFile(self._root, self.file(1)).examine()
        used = first.best.revision > 1 if first.best else first.lost
        return used or any(start > 1 for start in self.on_disk())

    def first_unused_id(self) -> int:
        """Works on a damaged store too, by allowing for the most that a lost shard can have held."""
        index = MirroredStorage(
            pair := MirroredFile(self._root, self.index_file), pair.examine().best
        ).record()
        unused = 1
        for start in sorted({*self.on_disk(), *(index["starts"] if index else [])}, reverse=True):
            shard = MirroredStorage(pair := MirroredFile(self._root, self.file(start)), pair.examine().best)
            unused = max(
                unused, _next_id(shard, start) if shard.sealed else start + SHARD_RECORDS + MOST_AT_ONCE
            )
            if len(shard.records):
                break
        return unused

    def on_disk(self) -> list[int]:
        files = files_in(self._root / self._folder)
        return sorted(int(file.removesuffix(".json")) for file in files if re.fullmatch(SHARD, file))

    def open(self, start: int, *, locked: bool = False) -> MirroredStorage:
        opener = self._home.open_locked if locked else self._home.open
        return opener(self._root, self.file(start), required=True)

    def holding(self, number: int, *, locked: bool = False) -> MirroredStorage | None:
        starts = self.starts(locked=locked)
        place = bisect_right(starts, number)
        return self.open(starts[place - 1], locked=locked) if place else None

    def begin(self, starts: list[int], start: int) -> MirroredStorage:
        shard = self._home.open_locked(self._root, self.file(start))
        if not shard.sealed:
            shard.write({})
        self.write_index([*starts, start])
        return shard

    def write_index(self, starts: list[int]) -> None:
        self._home.open_locked(self._root, self.index_file).put({"starts": starts})


def _next_id(shard: MirroredStorage, start: int) -> int:
    return max((entry.doc_id + 1 for entry in shard.records), default=start)


class Numbered(Generic[Shape]):
    """Ids start at 1, give the order of adding whatever the clock says, and are never used twice."""

    def __init__(self, home: StoreFolder, kind: str) -> None:
        self._home = home
        self._kind = kind
        self._noun = noun(kind)
        self._any_file = f"numbered/{kind}/"

    def add(self, record: Shape) -> int:
        return self.add_all([record])[0]

    def add_all(self, records: Sequence[Shape]) -> range:
        """Their ids. They go into one file with one write, so all are saved or none."""
        if len(records) > MOST_AT_ONCE:
            raise InkmatchError(
                f"{len(records):,} {self._noun}s are too many at once. Add {MOST_AT_ONCE:,} at most."
            )
        if not all(isinstance(record, dict) for record in records):
            raise TypeError("a record is a dict")
        if not records:
            return range(0)
        with self._home.writing(self._any_file) as root:
            shards = self._shards(root)
            starts = shards.starts(locked=True)
            shard = shards.open(starts[-1], locked=True) if starts else None
            number = _next_id(shard, starts[-1]) if shard else 1
            if not shard or _is_full(shard):
                shard = shards.begin(starts, number)
            shard.records.insert_multiple(
                Document({"record": one}, at) for at, one in enumerate(records, number)
            )
        return range(number, number + len(records))

    def get(self, number: int) -> Shape | None:
        """None for an id that is unknown or deleted."""
        entry = _entry(self._shards(self._home.reading()).holding(number), number)
        return None if entry is None or entry.get("deleted") else entry["record"]

    def update(self, number: int, change: Callable[[Shape], Shape]) -> Shape:
        """Saves and returns `change(old)`. If it raises, nothing is saved.

        It runs under the lock of the whole kind, so do slow work beforehand.
        """
        with self._home.writing(self._any_file) as root:
            shard = self._find(root, number, deleted=False)
            record = change(cast(Shape, shard.record(number)))
            # Opened anew, as `change` may itself have saved a neighbour.
            self._home.open_locked(root, shard.pair.file, required=True).put(cast(Record, record), number)
        return record

    def newest(self, upto: int | None = None) -> Iterator[tuple[int, Shape]]:
        """Ids with their records, newest first, from the id `upto`. Files are read only as far as the caller goes."""
        return self._scan(deleted=False, upto=upto)

    def mentioning(self, text: str) -> Iterator[tuple[int, Shape]]:
        """Newest first, deleted ones too: all records that hold the text in any case, and their neighbours in a file.

        Files without the text are not parsed, which makes this much quicker than `newest`.
        """
        # Other letters are stored as escapes, whose case cannot be folded.
        needle = json.dumps(text)[1:-1].lower().encode() if text.isascii() else b""
        shards = self._shards(self._home.reading())
        for start in reversed(shards.starts()):
            shard = shards.open(start)
            if shard.sealed and needle in shard.sealed.content.lower():
                for entry in sorted(shard.records, key=lambda entry: -entry.doc_id):
                    yield entry.doc_id, entry["record"]

    def delete(self, number: int) -> None:
        with self._home.writing(self._any_file) as root:
            self._find(root, number, deleted=False).records.update({"deleted": True}, doc_ids=[number])

    def undelete(self, number: int) -> None:
        with self._home.writing(self._any_file) as root:
            self._find(root, number, deleted=True).records.update({"deleted": False}, doc_ids=[number])

    def deleted(self) -> list[tuple[int, Shape]]:
        """Highest id first."""
        return list(self._scan(deleted=True))

    def _scan(self, *, deleted: bool, upto: int | None = None) -> Iterator[tuple[int, Shape]]:
        shards, last = self._shards(self._home.reading()), math.inf if upto is None else upto
        for start in reversed([start for start in shards.starts() if start <= last]):
            for entry in sorted(shards.open(start).records, key=lambda entry: -entry.doc_id):
                if entry.get("deleted", False) == deleted and entry.doc_id <= last:
                    yield entry.doc_id, entry["record"]

    def _find(self, root: Path, number: int, *, deleted: bool) -> MirroredStorage:
        shard = self._shards(root).holding(number, locked=True)
        entry = _entry(shard, number)
        if shard is None or entry is None:
            raise InkmatchError(f"There is no {self._noun} {number}. Check the number.")
        if entry.get("deleted", False) != deleted:
            state = "is not deleted. Check the number" if deleted else "is deleted. Undelete it to change it"
            raise InkmatchError(f"{self._noun.capitalize()} {number} {state}.")
        return shard

    def _shards(self, root: Path) -> Shards:
        return Shards(self._home, root, self._kind)


def _entry(shard: MirroredStorage | None, number: int) -> Document | None:
    entry = shard.records.get(doc_id=number) if shard else None
    return entry if isinstance(entry, Document) else None


def _is_full(shard: MirroredStorage) -> bool:
    return len(shard.records) >= SHARD_RECORDS or bool(
        shard.sealed and len(shard.sealed.content) > SHARD_BYTES
    )
