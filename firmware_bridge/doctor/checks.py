"""Checks an installation. It changes nothing, opens no port and starts no program.

It has to run where numpy or another package is broken, so those are imported inside the checks.
"""

import base64
import csv
import hashlib
import importlib
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from importlib import metadata
from pathlib import Path

from edge.core.colour.bands import BANDS
from edge.errors import InkmatchError
from edge.log import log_path
from firmware_bridge.doctor.findings import Finding
from firmware_bridge.doctor.system import check_rivals, check_system, installed_root
from firmware_bridge.drivers.registry import kind_named
from firmware_bridge.drivers.usb import list_ports, missing_program
from firmware_bridge.transport.ports import Roots

PARTS = ("program", "store", "instrument", "terminal", "system")
_REINSTALL = "Install inkmatch again."
_MODULES = {"pyserial": "serial", "python-barcode": "barcode", "textual": "textual.app"}
_LOW_SPACE = 50 * 2**20
_SMALLEST_SCREEN = (53, 20)


def examine(data: Path | None = None, parts: Sequence[str] = PARTS) -> list[Finding]:
    """`data` is the store's folder, as for `Store`."""
    root = installed_root()
    checks: dict[str, Callable[[], Iterator[Finding]]] = {
        "program": check_program,
        "store": lambda: check_store(data),
        "instrument": check_instrument,
        "terminal": check_terminal,
        "system": lambda: check_system(root),
    }
    findings = []
    for part in dict.fromkeys(parts):
        try:
            for finding in checks[part]():
                findings.append(finding)
        except (InkmatchError, OSError) as error:
            findings.append(Finding(part, "fault", str(error)))
        except (ImportError, SyntaxError, EOFError, ValueError) as error:  # as from a damaged module
            findings.append(Finding(part, "fault", f"It cannot be loaded: {_last_line(error)}. {_REINSTALL}"))
    return findings


def check_program() -> Iterator[Finding]:
    own = metadata.distribution("inkmatch")
    python = ".".join(map(str, sys.version_info[:3]))
    yield Finding("program", "ok", f"inkmatch {own.version} on Python {python}, {os.uname().machine}")
    yield Finding("log", "ok", f"Faults are written to {log_path()}.")
    names = [re.split(r"[^\w.-]", need)[0] for need in own.requires or () if "extra" not in need]
    packages = [metadata.distribution(name) for name in names]
    if damaged := [path for package in (own, *packages) for path in _damaged_files(package)]:
        yield Finding(
            "files", "fault", f"Changed or missing: {len(damaged)}, such as {damaged[0]}. {_REINSTALL}"
        )
        return  # a damaged library could crash the doctor too
    yield Finding("files", "ok", "They match their checksums.")
    for name in names:
        importlib.import_module(_MODULES.get(name, name))
    yield Finding("packages", "ok", ", ".join(f"{package.name} {package.version}" for package in packages))
    yield _check_arithmetic()


def _damaged_files(package: metadata.Distribution) -> Iterator[Path]:
    # Not `package.files`: from Python 3.12 on, it leaves out those that are missing.
    for name, checksum, _ in csv.reader((package.read_text("RECORD") or "").splitlines()):
        if checksum and not name.startswith("../"):  # installers move and rewrite scripts
            method, _, expected = checksum.partition("=")
            path = Path(str(package.locate_file(name)))
            try:
                with path.open("rb") as file:
                    found = base64.urlsafe_b64encode(hashlib.file_digest(file, method).digest())
            except OSError:
                found = b""
            if found.decode().rstrip("=") != expected:
                yield path


def _check_arithmetic() -> Finding:
    import numpy as np

    from edge.core.colour.ciede2000 import ciede2000
    from edge.core.colour.viewing import Viewing

    # Pair 17 of Sharma, Wu and Dalal's test data, and CIELAB of an 18 % grey there and back.
    difference = ciede2000(np.array([[50, 2.5, 0]]), np.array([[73, 25, -18]]))[0]
    viewing = Viewing()
    grey = viewing.lab(np.full((1, BANDS), 0.18))
    found = [difference, *grey[0], viewing.lab_to_xyz(grey)[0, 1]]
    if np.allclose(found, [27.1492, 49.4961, 0, 0, 18], rtol=0, atol=1e-3):
        return Finding("arithmetic", "ok", "Known colours come out right.")
    return Finding("arithmetic", "fault", f"Known colours come out wrong with this numpy. {_REINSTALL}")


def check_store(data: Path | None) -> Iterator[Finding]:
    from edge.station.transfer.files import volatile_store
    from edge.store import Store

    store = Store(data)
    nearest = next(folder for folder in (store.folder, *store.folder.parents) if os.path.exists(folder))
    if blocked := _unwritable(store.folder, nearest):
        remedy = "Check its owner, and that it is a folder on a writable disk."
        yield Finding("store", "fault", f"Cannot save in {blocked}. {remedy}")
        return
    if volatile := volatile_store(store.folder):
        yield Finding("storage", "fault" if volatile.code == "store_in_ram" else "warning", volatile)
    checkup = store.check()
    if any(problem.state == "lost" for problem in checkup.problems):
        yield Finding("store", "fault", f"Data in {store.folder} is lost. Run `inkmatch check`.")
    elif checkup.problems:
        yield Finding("store", "warning", f"{store.folder} is damaged. Run `inkmatch check --repair`.")
    else:
        yield Finding("store", "ok", f"{store.folder}, records: {sum(checkup.records.values())}")
    free = shutil.disk_usage(nearest).free
    if free < _LOW_SPACE:
        yield Finding("disk", "warning" if free >= 2**20 else "fault", f"{free >> 20} MB free. Make room.")
    else:
        yield Finding("disk", "ok", f"{free >> 20:,} MB free")


def _unwritable(folder: Path, nearest: Path) -> Path | None:
    """A command run as root can leave a folder or a lock that the station's user may not write to."""
    if not nearest.is_dir():
        return nearest
    paths = [nearest, *folder.glob("**/"), *folder.glob("locks/*")]
    return next((path for path in paths if not os.access(path, os.R_OK | os.W_OK)), None)


def check_instrument(roots: Roots | None = None) -> Iterator[Finding]:
    """Given `roots` are searched whatever the environment says."""
    from firmware_bridge.measuring.discovery import VARIABLE, discovery_enabled, fixed_choice
    from firmware_bridge.transport.ports import permission_remedy

    if roots or discovery_enabled():
        likely = [port for port in list_ports(roots) if port.kinds]
        for port in likely:
            flag = " --adapters" * all(kind_named(kind).behind_adapter for kind in port.kinds)
            found = f"{port.description} at {port.path}. `inkmatch instrument find{flag}` tries it."
            yield Finding("instrument", "fault" if port.problem else "ok", port.problem or found)
        if not likely:
            yield Finding("instrument", "warning", "None is plugged in. Switch it on, then plug it in.")
    elif (choice := fixed_choice()) is None:
        yield Finding("instrument", "warning", f"Not looking for one, because {VARIABLE} is none.")
    elif missing := missing_program(choice.kind):
        yield Finding("instrument", "fault", missing)
    elif not choice.port.isdecimal() and not os.path.exists(choice.port):
        yield Finding("instrument", "warning", f"{VARIABLE} names {choice.port}. Plug it in.")
    elif not choice.port.isdecimal() and not os.access(choice.port, os.R_OK | os.W_OK):
        yield Finding("instrument", "fault", permission_remedy(choice.port))
    else:
        yield Finding("instrument", "ok", f"{VARIABLE} names a {choice.kind} at {choice.port}.")
    yield from check_rivals(installed_root() or Path("/"))


def check_terminal() -> Iterator[Finding]:
    if (sys.stdout.encoding or "utf-8").lower() != "utf-8":
        yield Finding("terminal", "warning", f"It uses {sys.stdout.encoding}. Set LC_ALL=C.UTF-8.")
    if sys.stdout.isatty():
        columns, lines = shutil.get_terminal_size()
        if columns < _SMALLEST_SCREEN[0] or lines < _SMALLEST_SCREEN[1]:
            needed = "x".join(map(str, _SMALLEST_SCREEN))
            yield Finding(
                "terminal", "warning", f"{columns}x{lines} is less than {needed}. Use a smaller font."
            )
        else:
            yield Finding("terminal", "ok", f"{columns}x{lines}")
    # Most Pis have no clock that runs while they are off. A clock that is a little behind goes unnoticed.
    if time.time() < os.path.getmtime(__file__) - 24 * 3600:
        yield Finding(
            "clock", "warning", "It is behind, so jobs get wrong dates. Set it with `sudo date -s`."
        )


def _last_line(error: Exception) -> str:
    return (str(error).strip().splitlines() or [type(error).__name__])[-1].rstrip(".")
