"""File operations whose result outlasts a power cut."""

import errno
import os
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from edge.errors import InkmatchError
from edge.replacing import sync_folder as sync_folder

_making = threading.Lock()
_removed: set[Path] = set()

_REMEDIES = {
    errno.ENOSPC: "the disk is full. Free some space and try again",
    errno.EDQUOT: "the disk quota is used up. Free some space and try again",
    errno.EROFS: "the disk is read-only. Make it writable, or choose another folder",
    errno.EACCES: "permission denied. Check who owns the folder, or choose another",
    errno.ENOTDIR: "a file stands where a folder should be. Choose another folder",
    errno.EIO: "the disk reports an input/output error. Back up the store and check the card",
}


def cause(error: OSError) -> str:
    return _REMEDIES.get(error.errno or 0, f"{error.strerror or error}. Check the folder and the disk")


@contextmanager
def explaining(attempt: str) -> Iterator[None]:
    """Turns the system's errors into ours: "Cannot <attempt>: <cause>. <remedy>."."""
    try:
        yield
    except OSError as error:
        raise InkmatchError(f"Cannot {attempt}: {cause(error)}.") from error


def listing(folder: Path) -> list[str]:
    with explaining(f"read {folder}"):
        try:
            return sorted(os.listdir(folder))
        except FileNotFoundError:
            return []


def write_new(path: Path, content: bytes) -> None:
    """Puts the content on the disk. The file's name is safe only after `sync_folder`."""
    with suppress(FileNotFoundError):
        os.unlink(path)  # left by a killed writer, who may have been another user
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
    try:
        rest = memoryview(content)
        while rest:
            rest = rest[os.write(descriptor, rest) :]
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def make_folder(folder: Path) -> None:
    if folder.is_dir():
        return
    make_folder(folder.parent)
    try:
        with _making:
            if folder in _removed or not _removed.isdisjoint(folder.parents):
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
            os.mkdir(folder)
    except FileExistsError:
        if not folder.is_dir():
            raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR)) from None
    else:
        mode = folder.parent.stat().st_mode
        if mode & stat.S_ISGID:  # a store that a group shares must stay shared, whatever the umask
            os.chmod(folder, stat.S_IMODE(mode))
    sync_folder(folder.parent)


def remove_for_good(folder: Path) -> None:
    """Removes a throw-away store's folder, so that a thread which is still saving cannot make it again."""
    import shutil

    with _making:
        _removed.add(folder.absolute())
    for _ in range(20):  # such a thread can still put files into the folders that are left
        shutil.rmtree(folder, ignore_errors=True)
        if not folder.exists():
            return


def discard(path: Path) -> None:
    with suppress(OSError):
        os.unlink(path)
