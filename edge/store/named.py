"""Documents under a user's name, one file each."""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Generic, cast

from edge.errors import InkmatchError
from edge.store.files.folder import StoreFolder, noun
from edge.store.files.mirrored import MirroredFile, files_in
from edge.store.files.sealing import Record, Shape
from edge.store.files.storage import MirroredStorage


class Named(Generic[Shape]):
    """A name is any text, compared exactly. Each name has its own lock, and readers never wait.

    A file's header holds the name, whether it is in use, and the numbers of its deleted versions.
    Those lie in files of their own, which never change.
    """

    def __init__(self, home: StoreFolder, kind: str) -> None:
        self._home = home
        self._noun = noun(kind)
        self._folder = f"named/{kind}"

    def names(self) -> list[str]:
        """In alphabetical order."""
        return _sorted(about["name"] for about in self._headers() if about["in_use"])

    def deleted(self) -> list[str]:
        """The names with a version that `undelete` can bring back, some of which may be in use again."""
        return _sorted(about["name"] for about in self._headers() if about["deleted"])

    def get(self, name: str) -> Shape | None:
        return cast("Shape | None", self._home.open(self._home.reading(), self._file(name)).record())

    def put(self, name: str, record: Shape) -> None:
        with self._home.writing(self._file(name)) as root:
            storage = self._open(root, name)
            storage.about["in_use"] = True
            storage.put(cast(Record, record))

    def update(self, name: str, change: Callable[[Shape | None], Shape]) -> Shape:
        """Saves and returns `change(old)`, which runs under the lock. If it raises, nothing is saved."""
        with self._home.writing(self._file(name)) as root:
            record = change(cast("Shape | None", self._open(root, name).record()))
            self.put(name, record)
        return record

    def lock(self, name: str) -> AbstractContextManager[object]:
        """Keeps other writers of this name waiting. Its holder can save as usual."""
        return self._home.writing(self._file(name))

    def delete(self, name: str) -> None:
        with self._home.writing(self._file(name)) as root:
            storage = self._open(root, name)
            if not storage.about["in_use"]:
                raise InkmatchError(f'There is no {self._noun} named "{name}". Check the name.')
            storage.about.update(in_use=False, deleted=[*storage.about["deleted"], self._keep(root, storage)])
            storage.records.truncate()

    def undelete(self, name: str) -> None:
        """Brings back the version deleted last.

        One that has taken the name since goes to the far end of the deleted ones, with a notice,
        so that calling this again and again reaches every version.
        """
        with self._home.writing(self._file(name)) as root:
            storage = self._open(root, name)
            if not storage.about["deleted"]:
                raise InkmatchError(f'There is no deleted {self._noun} named "{name}". Check the name.')
            *others, last = storage.about["deleted"]
            record = self._home.open(root, version_file(self._file(name), last), required=True).record()
            displaced = [self._keep(root, storage)] if storage.about["in_use"] else []
            storage.about.update(in_use=True, deleted=displaced + others)
            storage.put(record or {})
        if displaced:
            self._home.notify(f'The {self._noun} that was "{name}" until now is kept among the deleted ones.')

    def _keep(self, root: Path, storage: MirroredStorage) -> int:
        number: int = max(storage.about["deleted"], default=0) + 1
        while True:
            pair = MirroredFile(root, version_file(storage.pair.file, number))
            if pair.examine() == (None, {}, False):
                break
            number += 1
        version = MirroredStorage(pair, None)
        version.about["name"] = storage.about["name"]
        version.put(storage.record() or {})
        return number

    def _open(self, root: Path, name: str) -> MirroredStorage:
        storage = self._home.open_locked(root, self._file(name))
        storage.about = {"name": name, "in_use": False, "deleted": [], **storage.about}
        return storage

    def _headers(self) -> Iterator[Record]:
        root = self._home.reading()
        for file in files_in(root / self._folder):
            if re.fullmatch(rf"{KEY}\.json", file) and (
                about := self._home.open(root, f"{self._folder}/{file}").about
            ):
                yield about

    def _file(self, name: str) -> str:
        return f"{self._folder}/{key(name)}.json"


KEY = r"[a-z0-9-]{0,25}[0-9a-f]{24}"


def key(name: str) -> str:
    """A file name that is safe on any file system, and gives a hint of the name."""
    hint = "-".join(re.findall(r"[A-Za-z0-9]+", name[:24])).lower()
    digest = hashlib.sha256(name.encode("utf-8", "surrogatepass")).hexdigest()[:24]
    return f"{hint}-{digest}" if hint else digest


def version_file(file: str, number: int) -> str:
    folder, _, name = file.rpartition("/")
    return f"{folder}/deleted/{name.removesuffix('.json')}.{number}.json"


def _sorted(names: Iterator[str]) -> list[str]:
    return sorted(names, key=lambda name: (name.casefold(), name))
