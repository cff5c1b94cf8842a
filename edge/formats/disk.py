"""Whole files to and from the disk, with errors that a user can act on."""

import contextlib
import os
import re
import stat
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats.limits import MAX_BYTES
from edge.replacing import replacing, sync_folder
from edge.text import printable

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath, limit: int = MAX_BYTES) -> bytes:
    """The content of a file or pipe of at most `limit` bytes."""
    too_large = InkmatchError(f"{path} is larger than the limit of {limit / 2**20:g} MB. Split the file.")
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise InkmatchError(f"{path} is a folder. Name a file in it.")
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)):
            raise InkmatchError(f"{path} is a device, not a file. Name a file.")
        if status.st_size > limit:
            raise too_large
        with open(path, "rb") as file:
            data = file.read(status.st_size + 1)
            if len(data) > status.st_size:  # a pipe, or a file that is still growing
                data += file.read(limit + 1 - len(data))
    except (OSError, ValueError) as error:  # ValueError: a NUL in the path
        raise InkmatchError(f"Cannot read {path}: {_cause(error)}. Check the name and the folder.") from None
    if len(data) > limit:
        raise too_large
    return data


def write_atomically(path: FilePath, data: bytes) -> None:
    """Replaces the file whole or not at all, even if the power fails."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            raise InkmatchError(f"{path} is a folder or a device. Name a file to write.")
        real = Path(os.path.realpath(path))
        with replacing(real) as stream:
            stream.write(data)
        with contextlib.suppress(OSError):  # not every file system can sync a folder
            sync_folder(real.parent)
    except (OSError, ValueError) as error:
        raise InkmatchError(
            f"Cannot write {path}: {_cause(error)}. Check that the folder exists, is writable and has room."
        ) from None


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()


def safe_file_name(text: str) -> str:
    """The text as one visible file name that Linux, Windows and a FAT stick all take. Add the suffix after.

    >>> safe_file_name("../PMS 185 [C]")
    'PMS_185_C'
    """
    name = re.sub(r"[^\w.+-]+", "_", printable(text))
    name = re.sub(r"\.{2,}", ".", name).encode()[:120].decode(errors="ignore").strip("._-+")
    if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE):
        return f"_{name}"
    return name or "unnamed"
