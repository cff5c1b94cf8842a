"""Locks between threads and processes. The kernel frees them when their holder dies."""

import fcntl
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from edge.errors import InkmatchError
from edge.store.files import disk

PATIENCE = 600.0  # seconds; a refit on a Pi may be ahead of us

_held: set[tuple[int, int, str]] = set()


@contextmanager
def locked(path: Path, *, shared: bool = False, patience: float | None = None) -> Iterator[None]:
    """Holds the lock. A thread may take again a lock that it holds."""
    holder = (os.getpid(), threading.get_ident(), os.path.realpath(path))
    if holder in _held:
        yield
        return
    attempt = f"save in {path.parent.parent}"
    with disk.explaining(attempt):
        disk.make_folder(path.parent)
        # flock needs no write access, so users can share lock files.
        descriptor = os.open(path, os.O_RDONLY | os.O_CREAT, 0o666)
    try:
        with disk.explaining(attempt):
            _wait(descriptor, shared, PATIENCE if patience is None else patience)
        _held.add(holder)
        yield
    finally:
        _held.discard(holder)
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_UN)  # closing alone would leave it with a forked child
        os.close(descriptor)


def _wait(descriptor: int, shared: bool, patience: float) -> None:
    start = time.monotonic()
    while True:
        try:
            fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            waited = time.monotonic() - start
            if waited >= patience:
                raise InkmatchError(
                    "Another login is still changing the store. Let it finish, or close it, and try again."
                ) from None
            time.sleep(0.001 if waited < 1 else 0.02)
        else:
            return
