"""Where device nodes are, their lasting names, and who may use them."""

import grp
import os
from pathlib import Path
from typing import NamedTuple


class Roots(NamedTuple):
    dev: Path = Path("/dev")
    sys: Path = Path("/sys")


class Port(NamedTuple):
    path: str
    stable_path: str  # survives replugging, where udev gives such a name
    usb_id: str  # "1a86:7523"
    description: str
    kinds: tuple[str, ...]  # the instruments that may be there, by its USB id
    problem: str  # why it cannot be used, with the remedy; else empty


def stable_name(path: str, roots: Roots) -> str:
    """The name that udev will give this device again after replugging; else the path itself."""
    if os.path.basename(path).startswith("tty"):
        for folder in ("serial/by-id", "serial/by-path"):
            for link in listing(roots.dev / folder):
                if same_port(str(link), path):
                    return str(link)
    return path


def same_port(first: str, second: str) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def permission_remedy(path: str) -> str:
    usual = "colord" if "/bus/usb/" in path else "dialout"
    try:
        group = grp.getgrgid(os.stat(path).st_gid).gr_name
    except (OSError, KeyError):
        group = usual
    return (
        f"No permission to use {path}. "
        f"Run `sudo usermod -aG {usual if group == 'root' else group} $USER` and log in again."
    )


def listing(folder: Path) -> list[Path]:
    try:
        return [folder / name for name in sorted(os.listdir(folder))]
    except OSError:
        return []
