"""Builds a backup's data beside the present data, and switches over with one rename."""

import json
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.store.files import disk, sealing
from edge.store.files.folder import StoreFolder, refuse_newer
from edge.store.files.locks import locked
from edge.store.files.mirrored import MirroredFile
from edge.store.files.sealing import LARGEST_FILE, Sealed, unseal
from edge.store.numbered import Shards
from edge.store.upkeep.backup import MANIFEST
from edge.store.upkeep.checking import Defect, check, problem
from edge.store.upkeep.inventory import inventory, kinds, role

MOST_FILES = 100_000
MOST_BYTES = 2 * 2**30


class Restored(NamedTuple):
    records: dict[str, int]  # by kind, without the deleted ones
    earlier_data: Path | None  # restoring this folder undoes the restore
    lost: list[Defect]  # what was already lost when the backup was made


class _Source(NamedTuple):
    files: Iterator[Sealed]
    absent: list[str]  # known to be lost; complete once `files` has run out


def restore(home: StoreFolder, source: Path) -> Restored:
    refuse_newer(home.root())
    with _opened(source) as contents:  # a first pass, so that a bad backup leaves no trace
        if not sum(1 for _ in contents.files):
            raise _refusal(source, "it holds no inkmatch data")
    staging = StoreFolder(home.folder / "restoring")
    with locked(home.folder / "locks" / "restore"), disk.explaining(f"restore into {home.folder}"):
        if staging.folder.exists():
            shutil.rmtree(staging.folder)
        try:
            records, lost = _stage(source, staging)
            with home.alone():
                earlier = _switch(home, staging)
        finally:
            shutil.rmtree(staging.folder, ignore_errors=True)
    return Restored(records, earlier, lost)


def _stage(source: Path, staging: StoreFolder) -> tuple[dict[str, int], list[Defect]]:
    root = staging.root()
    with _opened(source) as contents:
        for sealed in contents.files:
            MirroredFile(root, sealed.about["file"]).save(sealed, None)
    for file in contents.absent:  # as empty files, for the repair to find and account for
        disk.make_folder((root / file).parent)
        (root / file).touch()
    for item in inventory(root):
        if item.condition.faults and item.pair.file not in contents.absent:
            raise _refusal(source, problem(item).message.rstrip("."))
    checkup = check(staging, repair=True)
    return checkup.records, [found for found in checkup.problems if found.state == "lost"]


def _switch(home: StoreFolder, staging: StoreFolder) -> Path | None:
    present, generations = home.root(), home.generations()
    refuse_newer(present)
    # Numbers given out since the backup may be on printed tickets, so they stay used.
    for kind in kinds(present, "numbered"):
        unused = Shards(home, present, kind).first_unused_id()
        restored = Shards(staging, staging.root(), kind)
        if unused > restored.first_unused_id():
            restored.begin(restored.starts(locked=True), unused)
    staged, new = staging.root(), home.folder / f"data-{max(generations, default=0) + 1}"
    os.rename(staged, new)
    try:
        disk.sync_folder(home.folder)
    except OSError as error:
        try:
            os.rename(new, staged)
        except OSError:
            raise InkmatchError(
                f"Cannot finish restoring into {home.folder}: {disk.cause(error)}. "
                "The backup's data may be in use already, and the earlier data is whole."
            ) from error
        raise
    return present if generations else None


@contextmanager
def _opened(source: Path) -> Iterator[_Source]:
    if os.path.isdir(source):
        other = StoreFolder(source)
        absent: list[str] = []
        yield _Source(_folder_files(other.root() if other.generations() else source, absent), absent)
        return
    if not os.path.isfile(source):
        raise InkmatchError(f"There is no backup file {source}. Check the name, or mount the drive.")
    with disk.explaining(f"read {source}"), open(source, "rb") as stream:
        with _unzipping(source):
            archive = zipfile.ZipFile(stream)
            files, absent = _listed(archive, source)
        yield _Source(_zip_files(archive, source, files), absent)


def _folder_files(root: Path, absent: list[str]) -> Iterator[Sealed]:
    refuse_newer(root)
    for item in inventory(root):
        if item.condition.best:
            yield item.condition.best
        else:
            absent.append(item.pair.file)


def _listed(archive: zipfile.ZipFile, source: Path) -> tuple[list[str], list[str]]:
    """The files that the backup holds and those that it lacks. Only these are ever read or written."""
    members = archive.infolist()
    sizes = [member.file_size for member in members]
    if len(sizes) > MOST_FILES or sum(sizes) > MOST_BYTES or max(sizes, default=0) > LARGEST_FILE:
        raise _refusal(
            source,
            f"it passes {MOST_FILES:,} files, {MOST_BYTES >> 30} GB, or {LARGEST_FILE >> 20} MB in a file",
        )
    if MANIFEST not in archive.namelist():
        raise _refusal(source, "it is not an inkmatch backup")
    manifest = json.loads(_member(archive, MANIFEST))
    if manifest["format"] > sealing.FORMAT:
        raise sealing.NewerFormatError(source, manifest["format"])
    files, absent = manifest["files"], manifest["absent"]
    if len(files + absent) > MOST_FILES or len({*files, *absent}) != len(files + absent):
        raise ValueError("its list of files is wrong")
    held = [member.filename for member in members if member.filename != MANIFEST and not member.is_dir()]
    for name in (*held, *files, *absent):
        if not role(name):
            raise _refusal(source, f"{name[:80]!r} is no file of a store")
    if sorted(held) != sorted(files):
        raise ValueError("its files are not those that it lists")
    return files, absent


def _zip_files(archive: zipfile.ZipFile, source: Path, files: list[str]) -> Iterator[Sealed]:
    for file in files:
        with _unzipping(source):
            sealed = unseal(_member(archive, file), file)
        if not sealed:
            raise _refusal(source, f"{file} in it is damaged")
        yield sealed


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("unknown compression")  # zipfile unpacks the others without a limit
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


@contextmanager
def _unzipping(source: Path) -> Iterator[None]:
    try:
        yield
    # zipfile has no one error for a bad archive. RuntimeError covers encryption and deep nesting.
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        ValueError,
        LookupError,
        TypeError,
        RuntimeError,
    ) as error:
        raise _refusal(source, f"it is damaged, or no inkmatch backup ({str(error)[:80]})") from error


def _refusal(source: Path, reason: str) -> InkmatchError:
    return InkmatchError(f"Cannot restore {source}: {reason}. The store is unchanged. Try another backup.")
