"""A file and its copy. Each save writes both, so either can stand in for the other."""

import errno
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.store.files import disk
from edge.store.files.sealing import LARGEST_FILE, SEAL_SIZE, DamagedError, Sealed, unseal

COPY = ".copy"
UNFINISHED = ".new"
SET_ASIDE = "damaged"

# How a bad sector, a failed file-system checksum (EBADMSG) or a broken inode (117, EUCLEAN) shows.
_UNREADABLE = {errno.EIO, errno.EBADMSG, errno.EISDIR, 117}


class Condition(NamedTuple):
    best: Sealed | None  # None if the file was never written, or is lost
    faults: dict[Path, str]  # such as "is empty"
    copy_lags: bool = False  # a save is under way or was cut short, which is no damage

    @property
    def lost(self) -> bool:
        return self.best is None and bool(self.faults)


class MirroredFile:
    """Reading needs no lock. Whoever calls `save`, `mend` or `set_aside` holds the file's lock."""

    def __init__(self, root: Path, file: str) -> None:
        self.root = root
        self.file = file
        self.main = root / file
        self.copy = root / (file + COPY)

    def glance(self) -> Condition:
        """As `examine`, but trusts a copy of the right size that begins with the right checksum."""
        copy_start = None
        with suppress(OSError), open(self.copy, "rb", buffering=0) as stream:
            copy_start = stream.read(SEAL_SIZE), os.fstat(stream.fileno()).st_size
        main, _ = self._load(self.main)
        if main and copy_start == (main.content[:SEAL_SIZE], len(main.content)):
            return Condition(main, {})
        return self.examine()

    def examine(self) -> Condition:
        # A save replaces the copy last. Read first, it never seems to be ahead of a healthy main file.
        copy, copy_fault = self._load(self.copy)
        main, main_fault = self._load(self.main)
        if main and copy:
            if copy.revision > main.revision:
                return Condition(copy, {self.main: "is older than its copy"})
            return Condition(main, {}, copy.content != main.content)
        if copy_fault == "is missing":
            if main_fault == "is missing":
                return Condition(None, {})
            if main and (main.revision == 1 or os.path.exists(self.copy)):
                return Condition(main, {}, copy_lags=True)
        faults = {self.main: main_fault, self.copy: copy_fault}
        return Condition(main or copy, {path: fault for path, fault in faults.items() if fault})

    def _load(self, path: Path) -> tuple[Sealed | None, str]:
        with disk.explaining(f"read {path}"):
            try:
                with open(path, "rb") as stream:
                    if os.fstat(stream.fileno()).st_size > LARGEST_FILE:
                        return None, "is damaged"
                    content = stream.read()
            except FileNotFoundError:
                return None, "is missing"
            except OSError as error:
                if error.errno not in _UNREADABLE:
                    raise
                return None, "is unreadable"
        sealed = unseal(content, self.file)
        return sealed, "" if sealed else "is damaged" if content else "is empty"

    def lost_error(self) -> DamagedError:
        return DamagedError(
            f"{self.main} and its copy are both damaged or missing. Bring back a backup with "
            "`inkmatch restore FILE`, or go on without what they held with `inkmatch check --repair`."
        )

    def save(self, new: Sealed, old: Sealed | None) -> None:
        """On return the save is confirmed. After an error, the old content stands."""
        with disk.explaining(f"save {self.main}"):
            try:
                if old is None:
                    self._make_way()
                # Both are written before either is replaced, so a full disk changes nothing.
                for path in (self.main, self.copy):
                    disk.write_new(_unfinished(path), new.content)
                os.replace(_unfinished(self.main), self.main)
                try:
                    os.replace(_unfinished(self.copy), self.copy)
                    disk.sync_folder(self.main.parent)
                except OSError as error:
                    self._take_back(old, error)
                    raise
            except OSError:
                self._tidy()
                raise

    def _make_way(self) -> None:
        disk.make_folder(self.main.parent)
        # Whoever made these folders may have been killed before syncing them.
        for folder in (self.root.parent, *(self.root / part for part in Path(self.file).parents[1:])):
            disk.sync_folder(folder)

    def _take_back(self, old: Sealed | None, reason: OSError) -> None:
        """Someone who is told that a save failed will repeat it, and must not get the record twice."""
        try:
            for path in (self.copy, self.main):
                if old:
                    disk.write_new(_unfinished(path), old.content)
                    os.replace(_unfinished(path), path)
                else:
                    path.unlink(missing_ok=True)
        except OSError:
            self._tidy()
            raise InkmatchError(
                f"Cannot finish saving {self.main}: {disk.cause(reason)}. "
                "Earlier data is whole, and this change may be stored too: look before you repeat it."
            ) from reason

    def _tidy(self) -> None:
        disk.discard(_unfinished(self.main))
        disk.discard(_unfinished(self.copy))

    def mend(self, condition: Condition) -> list[str]:
        """Makes both files hold the best content. Returns what to tell the user."""
        assert condition.best
        notices = []
        with disk.explaining(f"repair {self.main}"):
            try:
                for path in condition.faults or [self.copy]:
                    disk.write_new(_unfinished(path), condition.best.content)
                    if path in condition.faults:
                        kept = self.set_aside(path)
                        notices.append(
                            f"{path} {condition.faults[path].replace('is', 'was', 1)} and has been restored "
                            f"from its good copy." + (f" The bad file is kept as {kept}." if kept else "")
                        )
                    os.replace(_unfinished(path), path)
                disk.sync_folder(self.main.parent)
            except OSError:
                self._tidy()
                raise
        return notices

    def set_aside(self, path: Path) -> Path | None:
        if not os.path.lexists(path):
            return None
        folder = self.root.parent / SET_ASIDE
        disk.make_folder(folder)
        name = "-".join(path.relative_to(self.root).parts)
        number = 1
        while os.path.lexists(kept := folder / f"{name}.{number}"):
            number += 1
        os.replace(path, kept)
        disk.sync_folder(folder)
        return kept


def _unfinished(path: Path) -> Path:
    return path.with_name(path.name + UNFINISHED)


def files_in(folder: Path) -> list[str]:
    """The pairs of which at least one half is there."""
    names = {name.removesuffix(COPY) for name in disk.listing(folder) if not name.startswith(".")}
    return sorted(name for name in names if name.endswith(".json"))
