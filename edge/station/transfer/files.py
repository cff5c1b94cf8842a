"""Where files are to be found, and what a file leaves open."""

import contextlib
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from edge.errors import InkmatchError
from edge.formats import read_samples, write_atomically
from edge.formats.dialects.ink_set_file import read_ink_set
from edge.text import printable

MOUNTS = Path("/proc/self/mounts")
VARIANTS = ("M0", "M1", "M2", "M3", "SCI", "SCE")

_STICK_FOLDERS = ("/media/", "/run/media/", "/mnt/")
_STICK_SYSTEMS = ("vfat", "exfat", "ntfs", "ntfs3", "fuseblk")
_LARGEST_TRIED = 2**21  # bytes; a file is read once for each variant


class Place(NamedTuple):
    label: str
    path: Path
    is_stick: bool = False


class FolderEntry(NamedTuple):
    path: Path
    size: int | None  # None for a folder


def places() -> list[Place]:
    """The mounted sticks, and then the user's own folders."""
    found = {path: Place(f"USB stick {path.name}", path, True) for path in _sticks()}
    for label, folder in (("Home folder", Path.home), ("Working folder", Path.cwd)):
        with contextlib.suppress(OSError, RuntimeError):  # a user without a home, or a folder that is gone
            found.setdefault(folder(), Place(label, folder()))
    return list(found.values())


def _sticks() -> list[Path]:
    try:
        rows = [line.split()[:3] for line in MOUNTS.read_bytes().splitlines()]
    except OSError:
        return []
    mounts = [[_unescaped(field) for field in row] for row in rows if len(row) == 3]
    return [Path(folder) for device, folder, system in mounts if _is_stick(device, folder, system)]


def _unescaped(field: bytes) -> str:
    return os.fsdecode(re.sub(rb"\\([0-3][0-7]{2})", lambda code: bytes([int(code[1], 8)]), field))


def _is_stick(device: str, folder: str, system: str) -> bool:
    if system in _STICK_SYSTEMS:
        return not folder.startswith(("/boot", "/efi"))
    # autofs stands in for a stick that is mounted on first use.
    return f"{folder}/".startswith(_STICK_FOLDERS) and (device.startswith("/dev/sd") or system == "autofs")


def entries_in(folder: Path) -> list[FolderEntry]:
    """Folders and then plain files, by name, without the hidden ones."""
    found = []
    try:
        with os.scandir(folder) as listing:
            for item in listing:
                with contextlib.suppress(OSError):
                    if not item.name.startswith(".") and (item.is_dir() or item.is_file()):
                        found.append(
                            FolderEntry(folder / item.name, None if item.is_dir() else item.stat().st_size)
                        )
    except OSError as error:
        raise InkmatchError(
            f"Cannot open {folder}: {(error.strerror or '').lower()}. Choose another."
        ) from None
    return sorted(found, key=lambda entry: (entry.size is not None, entry.path.name.casefold()))


def next_numbered(path: Path, entries: Iterable[FolderEntry]) -> Path:
    """NAME-0001, or the number after the highest among the entries. No date, as the clock may be wrong."""
    taken = (re.fullmatch(rf"{re.escape(path.stem)}-([0-9]{{1,9}})", entry.path.stem) for entry in entries)
    return path.with_stem(f"{path.stem}-{max((int(found[1]) for found in taken if found), default=0) + 1:04}")


def ink_set_name_in(path: Path) -> str | None:
    """The name in an exported ink set; None for a file of another kind."""
    content = read_ink_set(path)
    return content["name"] if content else None


def other_variants_in(path: Path, **options: Any) -> list[str]:
    """The values of `prefer` that give other readings than the first, in a CxF or MIF file that has several."""

    def colours(variant: str | None) -> list[object]:
        chosen: dict[str, Any] = options | {"prefer": variant}
        return [(one.reflectance, one.lab) for one in read_samples(path, **chosen)]

    found = []
    with contextlib.suppress(OSError):
        if path.suffix.lower() in (".cxf", ".xml", ".mif") and path.stat().st_size <= _LARGEST_TRIED:
            first = colours(None)
            for variant in VARIANTS:
                with contextlib.suppress(InkmatchError):
                    found += [variant] * (colours(variant) != first)
    return found


def write_lines(path: Path, lines: Iterable[str]) -> None:
    write_atomically(path, "".join(f"{printable(line)}\n" for line in lines).encode())
