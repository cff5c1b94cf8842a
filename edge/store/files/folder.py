"""The store's folder: which data is in use, its format, its locks, and recovery on the way in.

data-1/    in use until a restore adds data-2: the highest number counts
damaged/   files that were set aside
locks/
"""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from edge.errors import InkmatchError
from edge.store.files import disk, sealing
from edge.store.files.locks import locked
from edge.store.files.mirrored import Condition, MirroredFile
from edge.store.files.storage import MirroredStorage

FORMAT_FILE = "format.json"
KIND = r"[a-z][a-z0-9_]{0,39}"


class StoreFolder:
    def __init__(self, folder: Path, on_notice: Callable[[str], object] | None = None) -> None:
        self.folder = folder
        self._on_notice = on_notice
        self._notices: list[str] = []
        self._unmended: set[str] = set()
        self._guard = threading.Lock()

    def notify(self, message: str) -> None:
        with self._guard:
            self._notices.append(message)
        if self._on_notice:
            self._on_notice(message)

    def take_notices(self) -> list[str]:
        with self._guard:
            notices, self._notices = self._notices, []
        return notices

    def generations(self) -> list[int]:
        found = (re.fullmatch(r"data-([1-9][0-9]*)", name) for name in disk.listing(self.folder))
        return sorted(int(match[1]) for match in found if match)

    def root(self) -> Path:
        return self.folder / f"data-{max(self.generations(), default=1)}"

    def reading(self) -> Path:
        """The folder of the data in use, once its format is known to be ours."""
        root = self.root()
        refuse_newer(root)
        self.open(root, FORMAT_FILE)
        return root

    @contextmanager
    def writing(self, file: str) -> Iterator[Path]:
        """As `reading`, with the lock that guards this file."""
        refuse_newer(self.root())  # before so much as a lock file is made
        with self._lock(file):
            root = self.root()
            refuse_newer(root)
            if self.open(root, FORMAT_FILE).about.get("format") != sealing.FORMAT:
                with self._lock(FORMAT_FILE):
                    self.open_locked(root, FORMAT_FILE).write({})
            yield root

    def alone(self) -> AbstractContextManager[None]:
        """Keeps every other writer out."""
        return locked(self.folder / "locks" / "store")

    @contextmanager
    def _lock(self, file: str, patience: float | None = None) -> Iterator[None]:
        # One lock for each kind of numbered record, and one for each name with its deleted versions.
        parts = file.split("/")
        name = "-".join(parts[:2] if parts[0] == "numbered" else [*parts[1:2], parts[-1].split(".")[0]])
        with (
            locked(self.folder / "locks" / "store", shared=True, patience=patience),
            locked(self.folder / "locks" / name, patience=patience),
        ):
            yield

    def open(self, root: Path, file: str, *, required: bool = False) -> MirroredStorage:
        """For reading. It takes a lock only to mend damage, and does without if it cannot."""
        pair = MirroredFile(root, file)
        condition = _usable(pair, required)
        if condition.faults:
            try:
                with self._lock(file, patience=1):
                    return self.open_locked(root, file, required=required)
            except InkmatchError as error:
                self._tell_unmended(condition, error)
        return MirroredStorage(pair, condition.best)

    def open_locked(self, root: Path, file: str, *, required: bool = False) -> MirroredStorage:
        """For a caller who holds the lock. Both halves are then alike, so a save can build on them."""
        pair = MirroredFile(root, file)
        condition = _usable(pair, required)
        if condition.faults or condition.copy_lags:
            for notice in pair.mend(condition):
                self.notify(notice)
        return MirroredStorage(pair, condition.best)

    def _tell_unmended(self, condition: Condition, error: InkmatchError) -> None:
        for path, fault in condition.faults.items():
            message = f"{path} {fault}; its good copy is being used. {error}"
            if message not in self._unmended:
                self._unmended.add(message)
                self.notify(message)


def _usable(pair: MirroredFile, required: bool) -> Condition:
    condition = pair.glance()
    if condition.lost or (required and not condition.best):
        raise pair.lost_error()
    return condition


def refuse_newer(root: Path) -> None:
    """Believes a higher format number even under a wrong checksum: to "mend" newer data would ruin it."""
    pair = MirroredFile(root, FORMAT_FILE)
    for path in (pair.main, pair.copy):
        with suppress(OSError), open(path, "rb") as stream:  # a fault is reported when the pair is opened
            content = stream.read(4096)
            claim = re.search(rb'"format":\s*([0-9]{1,9})', content)
            if not claim or int(claim[1]) <= sealing.FORMAT:
                continue
            # Unless the checksum is right for our own number: then that digit is the damage.
            ours = content[: claim.start(1)] + b"%d" % sealing.FORMAT + content[claim.end(1) :]
            if not sealing.unseal(ours, FORMAT_FILE):
                raise sealing.NewerFormatError(f"The data in {root}", int(claim[1]))


def noun(kind: str) -> str:
    """What to call one record in a message: "ink set" for "ink_sets"."""
    if not re.fullmatch(KIND, kind):
        raise ValueError(f"{kind!r} cannot name a kind of record")
    return kind.replace("_", " ").removesuffix("s")
