"""Replaces a file whole or not at all, even if the power fails."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place. The change outlasts a power cut after `sync_folder`."""
    unfinished = path.with_name(f".inkmatch-{os.urandom(6).hex()}.new")
    try:
        with open(unfinished, "xb") as stream:
            with suppress(OSError):  # a new file, or a USB stick that has no permissions
                os.fchmod(stream.fileno(), stat.S_IMODE(path.stat().st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(unfinished, path)
    finally:
        with suppress(OSError):
            os.unlink(unfinished)


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno != errno.EINVAL:  # some file systems have no such operation
            raise
    finally:
        os.close(descriptor)
