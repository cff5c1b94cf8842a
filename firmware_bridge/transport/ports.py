"""Lists what is plugged in, from names and attributes alone: no device is ever opened here."""

import grp
import os
import re
import shutil
from pathlib import Path
from typing import NamedTuple


class UsbId(NamedTuple):
    vendor: str
    product: str
    name: str
    kinds: tuple[str, ...]  # the drivers worth trying, in order

    @property
    def subsystem(self) -> str:
        """The udev subsystem whose device node has to be accessible."""
        return "usb" if "spotread" in self.kinds else "tty"


USB_IDS = (
    UsbId("1a86", "7523", "CR30 or CH340 serial adapter", ("cr30", "spectrolino")),
    UsbId("0403", "6001", "FTDI FT232 serial adapter", ("spectrolino",)),
    UsbId("0403", "6015", "FTDI FT231X serial adapter", ("spectrolino",)),
    UsbId("067b", "2303", "Prolific PL2303 serial adapter", ("spectrolino",)),
    UsbId("067b", "23a3", "Prolific PL2303GC serial adapter", ("spectrolino",)),
    UsbId("067b", "23c3", "Prolific PL2303GT serial adapter", ("spectrolino",)),
    UsbId("0557", "2008", "ATEN UC-232A serial adapter", ("spectrolino",)),
    UsbId("10c4", "ea60", "Silicon Labs CP210x serial adapter", ("spectrolino",)),
    UsbId("0971", "2000", "i1Pro or i1Pro 2", ("spotread",)),
    UsbId("0765", "6009", "i1Pro 3", ("spotread",)),
    UsbId("0971", "2007", "ColorMunki Photo or Design", ("spotread",)),
    UsbId("0765", "6008", "i1Studio", ("spotread",)),
)
_BY_ID = {(entry.vendor, entry.product): entry for entry in USB_IDS}
# Appliances with a serial chip inside keep the chip's id, but often give it their own name.
_ADAPTER_NAME = re.compile(r"serial|uart|232|ch34|ch55|cp210|usb.?ser|cr[23]0|^$", re.IGNORECASE)
MISSING_SPOTREAD = "ArgyllCMS's spotread is not installed. Install it with `sudo apt install argyll`."


class Roots(NamedTuple):
    dev: Path = Path("/dev")
    sys: Path = Path("/sys")


class Port(NamedTuple):
    path: str
    stable_path: str  # survives replugging, where udev gives such a name
    usb_id: str  # "1a86:7523"
    description: str
    kinds: tuple[str, ...]  # empty where an instrument is unlikely: discovery sends nothing there
    problem: str  # why it cannot be used, with the remedy; else empty


def list_ports(roots: Roots | None = None) -> list[Port]:
    """Every USB serial port, and every USB instrument that spotread drives."""
    roots = roots or Roots()
    terminals = [
        entry for entry in _entries(roots.sys / "class/tty") if entry.name[:6] in ("ttyUSB", "ttyACM")
    ]
    ports: list[Port | None] = [_serial_port(entry, roots) for entry in terminals]
    ports += [
        _usb_port(entry, roots) for entry in _entries(roots.sys / "bus/usb/devices") if ":" not in entry.name
    ]
    return [port for port in ports if port and os.path.exists(port.path)]


def stable_name(path: str, roots: Roots) -> str:
    """The name that udev will give this device again after replugging; else the path itself."""
    if os.path.basename(path).startswith("tty"):
        for folder in ("serial/by-id", "serial/by-path"):
            for link in _entries(roots.dev / folder):
                if os.path.realpath(link) == os.path.realpath(path):
                    return str(link)
    return path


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


def _serial_port(entry: Path, roots: Roots) -> Port:
    device = Path(os.path.realpath(entry / "device"))
    usb = next((folder for folder in (device, *device.parents[:3]) if (folder / "idVendor").exists()), device)
    ids = (_attribute(usb, "idVendor"), _attribute(usb, "idProduct"))
    known, product = _BY_ID.get(ids), _attribute(usb, "product")
    kinds = known.kinds if known and _ADAPTER_NAME.search(product) else ()
    path = str(roots.dev / entry.name)
    description = product or (known.name if known else "")
    return Port(path, stable_name(path, roots), ":".join(ids), description, kinds, _access_problem(path))


def _usb_port(entry: Path, roots: Roots) -> Port | None:
    known = _BY_ID.get((_attribute(entry, "idVendor"), _attribute(entry, "idProduct")))
    if known is None or known.subsystem != "usb":
        return None
    path = str(
        roots.dev / "bus/usb" / _attribute(entry, "busnum").zfill(3) / _attribute(entry, "devnum").zfill(3)
    )
    problem = _access_problem(path) if shutil.which("spotread") else MISSING_SPOTREAD
    return Port(path, path, f"{known.vendor}:{known.product}", known.name, known.kinds, problem)


def _access_problem(path: str) -> str:
    return "" if os.access(path, os.R_OK | os.W_OK) else permission_remedy(path)


def _entries(folder: Path) -> list[Path]:
    try:
        return [folder / name for name in sorted(os.listdir(folder))]
    except OSError:
        return []


def _attribute(folder: Path, name: str) -> str:
    try:
        return (folder / name).read_text(errors="replace").strip()
    except OSError:
        return ""
