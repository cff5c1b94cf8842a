"""Lists what is plugged in, from names and attributes alone: no device is ever opened here."""

import os
import re
import shutil
from pathlib import Path
from typing import NamedTuple

from firmware_bridge.drivers.registry import KINDS, kind_named
from firmware_bridge.transport.ports import Port, Roots, listing, permission_remedy, stable_name


class UsbId(NamedTuple):
    vendor: str
    product: str
    name: str
    kinds: tuple[str, ...]  # the drivers worth trying, in order

    @property
    def subsystem(self) -> str:
        """The udev subsystem whose device node has to be accessible."""
        return "usb" if any(kind_named(kind).program for kind in self.kinds) else "tty"


def _usb_id(code: str) -> UsbId:
    kinds = tuple(kind for kind in KINDS if code in kind_named(kind).usb_ids)
    return UsbId(code[:4], code[5:], kind_named(kinds[0]).usb_ids[code], kinds)


_BY_ID = {(code[:4], code[5:]): _usb_id(code) for kind in KINDS for code in kind_named(kind).usb_ids}
USB_IDS = tuple(_BY_ID.values())
# Appliances with a serial chip inside keep the chip's id, but often give it their own name.
_ADAPTER_NAME = re.compile(r"serial|uart|232|ch34|ch55|cp210|usb.?ser|cr[23]0|^$", re.IGNORECASE)


def list_ports(roots: Roots | None = None) -> list[Port]:
    """Every USB serial port, and every USB instrument that spotread drives."""
    roots = roots or Roots()
    terminals = [
        entry for entry in listing(roots.sys / "class/tty") if entry.name[:6] in ("ttyUSB", "ttyACM")
    ]
    ports: list[Port | None] = [_serial_port(entry, roots) for entry in terminals]
    ports += [
        _usb_port(entry, roots) for entry in listing(roots.sys / "bus/usb/devices") if ":" not in entry.name
    ]
    return [port for port in ports if port and os.path.exists(port.path)]


def missing_program(kind: str) -> str:
    """The remedy, if this kind needs a helper program that is not installed."""
    needs = kind_named(kind)
    return needs.missing if needs.program and not shutil.which(needs.program) else ""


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
    problem = missing_program(known.kinds[0]) or _access_problem(path)
    return Port(path, path, f"{known.vendor}:{known.product}", known.name, known.kinds, problem)


def _access_problem(path: str) -> str:
    return "" if os.access(path, os.R_OK | os.W_OK) else permission_remedy(path)


def _attribute(folder: Path, name: str) -> str:
    try:
        return (folder / name).read_text(errors="replace").strip()
    except OSError:
        return ""
