"""TinyDB on top of a pair of files."""

from tinydb import TinyDB
from tinydb.storages import Storage
from tinydb.table import Document, Table

from edge.store.files.mirrored import MirroredFile
from edge.store.files.sealing import Record, Sealed, Tables, seal


class MirroredStorage(Storage):
    """Shows a file as it was when opened. It serves one operation, so it cannot grow stale."""

    def __init__(self, pair: MirroredFile, sealed: Sealed | None) -> None:
        self.pair = pair
        self.sealed = sealed
        self.about: Record = dict(sealed.about) if sealed else {}  # saved with the next write
        self._tables: Tables | None = None

    def read(self) -> Tables | None:
        if self._tables is None and self.sealed:
            self._tables = self.sealed.tables()
        return self._tables

    def write(self, data: Tables) -> None:
        self._tables = None
        revision = self.sealed.revision + 1 if self.sealed else 1
        new = seal({**self.about, "file": self.pair.file, "revision": revision}, data)
        self.pair.save(new, self.sealed)
        self.sealed = new

    @property
    def records(self) -> Table:
        return TinyDB(storage=lambda: self).table("records", cache_size=0)

    def record(self, number: int = 1) -> Record | None:
        entry = self.records.get(doc_id=number)
        return entry["record"] if isinstance(entry, Document) else None

    def put(self, record: Record, number: int = 1) -> None:
        if not isinstance(record, dict):
            raise TypeError(f"a record is a dict, not {type(record).__name__}")
        entry = Document({"record": record}, number)
        if self.records.contains(doc_id=number):
            self.records.update(entry, doc_ids=[number])
        else:
            self.records.insert(entry)
