"""Where files are to be found, and what a file leaves open.

The readers are imported on use: `doctor` asks here where the store lies, also when numpy is broken.
"""

import contextlib
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from edge.errors import InkmatchError
from edge.text import printable
from edge.wording.devices import store_in_ram, store_on_overlay
from edge.wording.message import Message

MOUNTS = Path("/proc/self/mounts")
VARIANTS = ("M0", "M1", "M2", "M3", "SCI", "SCE")

_STICK_FOLDERS = ("/media/", "/run/media/", "/mnt/")
_STICK_SYSTEMS = ("vfat", "exfat", "ntfs", "ntfs3", "fuseblk")
_SHARE_SYSTEMS = ("cifs", "smb3", "nfs", "nfs4")
_RAM_SYSTEMS = ("tmpfs", "ramfs", "devtmpfs", "rootfs")
# A disk that is mounted at one of these is the system's own. The last is its place under a read-only overlay.
_SYSTEM_FOLDERS = re.compile(
    r"/(usr|opt|home|tmp|var|var/tmp|var/lib/inkmatch|(boot|efi)(/.*)?|media/root-ro)?"
)
_CONFINED = "INKMATCH_CONFINED"  # the station's home. The installed logins set it
_LARGEST_TRIED = 2**21  # bytes; a file is read once for each variant


class Place(NamedTuple):
    label: str
    path: Path
    is_stick: bool = False


class FolderEntry(NamedTuple):
    path: Path
    size: int | None  # None for a folder


class _Mount(NamedTuple):
    device: str
    folder: str
    system: str
    options: str


def places() -> list[Place]:
    """The mounted sticks and network shares, and then the user's own folders."""
    mounts = _mounts()
    # systemd's sandbox mounts folders of the system's disk anew, such as /media, under that disk's name.
    own = {one.device for one in mounts if _SYSTEM_FOLDERS.fullmatch(one.folder) and one.system != "autofs"}
    found = {}
    for mount in mounts:
        path = Path(mount.folder)
        if mount.system in _SHARE_SYSTEMS and f"{path}/".startswith(_STICK_FOLDERS):
            found[path] = Place(f"Shared folder {path.name}", path)
        elif mount.device not in own and _is_stick(mount):
            found[path] = Place(f"USB stick {path.name}", path, True)
    if home := os.environ.get(_CONFINED):
        return [*found.values(), Place("Home folder", Path(home))]
    for label, folder in (("Home folder", Path.home), ("Working folder", Path.cwd)):
        with contextlib.suppress(OSError, RuntimeError):  # a user without a home, or a folder that is gone
            found.setdefault(folder(), Place(label, folder()))
    return list(found.values())


def is_allowed(path: Path) -> bool:
    """An installed station's logins keep to `places`, and out of the station's own files there."""
    if not (home := os.environ.get(_CONFINED)):
        return True
    real = Path(os.path.realpath(path))
    if real.is_relative_to(home := os.path.realpath(home)):
        first = next(iter(real.relative_to(home).parts), "")
        return not first.startswith(".") and first not in ("store", "seat", "queue")
    return any(real.is_relative_to(os.path.realpath(place.path)) for place in places())


def allowed(path: Path) -> Path:
    if not is_allowed(path):
        raise InkmatchError(
            f"This login cannot use {path}. Choose a USB stick, a shared folder or the home folder."
        )
    return path


def volatile_store(folder: Path) -> Message | None:
    """The warning for a store that may not outlast a power cut; None for one on a disk."""
    mounts = _mounts()
    mount = _mount_of(str(folder), mounts)
    if mount is None or mount.system not in (*_RAM_SYSTEMS, "overlay"):
        return None
    # An overlay keeps its changes in its upper folder. A container has that on the host's disk.
    if upper := re.search("upperdir=([^,]+)", mount.options):
        beneath = _mount_of(upper[1], mounts) if os.path.exists(upper[1]) else None
        on_disk = beneath and beneath.system not in (*_RAM_SYSTEMS, "overlay")
        if on_disk or re.search("docker|container", upper[1]):
            return store_on_overlay(str(folder))
    return store_in_ram(str(folder), mount.system)


def _mount_of(path: str, mounts: list[_Mount]) -> _Mount | None:
    """The deepest mount that holds it, and of several at one folder the last."""
    real = Path(os.path.realpath(path))
    holding = [mount for mount in reversed(mounts) if real.is_relative_to(mount.folder)]
    return max(holding, key=lambda mount: len(mount.folder), default=None)


def _mounts() -> list[_Mount]:
    try:
        rows = [line.split()[:4] for line in MOUNTS.read_bytes().splitlines()]
    except OSError:
        return []
    return [_Mount(*map(_unescaped, row)) for row in rows if len(row) == 4]


def _unescaped(field: bytes) -> str:
    return os.fsdecode(re.sub(rb"\\([0-3][0-7]{2})", lambda code: bytes([int(code[1], 8)]), field))


def _is_stick(mount: _Mount) -> bool:
    # autofs stands in for a stick that is mounted on first use.
    removable = mount.device.startswith("/dev/sd") or mount.system == "autofs"
    return mount.system in _STICK_SYSTEMS or (removable and f"{mount.folder}/".startswith(_STICK_FOLDERS))


def entries_in(folder: Path) -> list[FolderEntry]:
    """Folders and then plain files, by name, without the hidden ones."""
    found = []
    try:
        with os.scandir(allowed(folder)) as listing:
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
    from edge.formats.dialects.ink_set_file import read_ink_set

    content = read_ink_set(path)
    return content["name"] if content else None


def other_variants_in(path: Path, **options: Any) -> list[str]:
    """The values of `prefer` that give other readings than the first, in a CxF or MIF file that has several."""
    from edge.formats import read_samples

    def colours(variant: str | None) -> list[object]:
        chosen: dict[str, Any] = options | {"prefer": variant}
        return [(one.reflectance, one.lab) for one in read_samples(path, **chosen)]

    found = []
    with contextlib.suppress(OSError):
        if path.suffix.lower() in (".cxf", ".xml", ".mif", ".xtf") and path.stat().st_size <= _LARGEST_TRIED:
            first = colours(None)
            for variant in VARIANTS:
                with contextlib.suppress(InkmatchError):
                    found += [variant] * (colours(variant) != first)
    return found


def write_lines(path: Path, lines: Iterable[str]) -> None:
    from edge.formats import write_atomically

    write_atomically(path, "".join(f"{printable(line)}\n" for line in lines).encode())
