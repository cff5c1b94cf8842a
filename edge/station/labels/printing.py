"""The station's label printer, and labels as files."""

import errno
import os
import re
import select
import stat
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypedDict

from edge.errors import InkmatchError
from edge.formats.disk import write_atomically
from edge.station.checks import within
from edge.station.labels import drawing
from edge.station.labels.label import Label, Size
from edge.station.labels.zpl import DOTS_PER_MM, zpl
from edge.store import Named, Store

MOST_COPIES = 100
PATIENCE = 10.0  # seconds; a printer that is out of labels may never take the bytes


@dataclass(frozen=True)
class Printer:
    destination: str = ""  # a device such as /dev/usb/lp0, or the name of a CUPS queue; empty for files alone
    dpi: int = 203
    size: Size = field(default_factory=Size)

    def __post_init__(self) -> None:
        if self.dpi not in DOTS_PER_MM:
            raise InkmatchError(f"No label printer has {self.dpi} dpi. Choose from 203, 300 and 600.")
        if not (self.destination.isprintable() and re.fullmatch(r"|/.+|\w[\w.@-]*", self.destination)):
            raise InkmatchError("Name the printer by its device, such as /dev/usb/lp0, or by its CUPS queue.")

    @property
    def summary(self) -> str:
        where = f"{self.destination}, {self.dpi} dpi" if self.destination else "none"
        return f"Label printer: {where}. Labels are {self.size.width:g} by {self.size.height:g} mm."

    def send(self, label: Label, copies: int = 1) -> None:
        """That the printer took the label does not prove that it printed it."""
        if not self.destination:
            raise InkmatchError("No label printer is set. Name one, or save the label as a file.")
        data = self._zpl(label, copies)
        (_to_device if self.destination.startswith("/") else _to_queue)(self.destination, data)

    def write(self, label: Label, path: Path, copies: int = 1) -> None:
        """The suffix decides the format. Only ZPL knows of copies."""
        formats: dict[str, Callable[[], bytes]] = {
            ".html": lambda: drawing.html(label, self.size).encode(),
            ".svg": lambda: drawing.svg(label, self.size).encode(),
            ".zpl": lambda: self._zpl(label, copies),
        }
        if path.suffix.lower() not in formats:
            raise InkmatchError(
                f"A label cannot be written as {path.name}. End the name in .html, .svg or .zpl."
            )
        write_atomically(path, formats[path.suffix.lower()]())

    def _zpl(self, label: Label, copies: int) -> bytes:
        return zpl(label, self.size, self.dpi, int(within(copies, 1, MOST_COPIES, "The number of copies")))


class _PrinterRecord(TypedDict):
    destination: str
    dpi: int
    width: float
    height: float


def chosen_printer(store: Store) -> Printer:
    record = _records(store).get("label printer")
    return (
        Printer(record["destination"], record["dpi"], Size(record["width"], record["height"]))
        if record
        else Printer()
    )


def choose_printer(store: Store, printer: Printer) -> Printer:
    size = printer.size
    record: _PrinterRecord = {
        "destination": printer.destination,
        "dpi": printer.dpi,
        "width": size.width,
        "height": size.height,
    }
    _records(store).put("label printer", record)
    return printer


def _records(store: Store) -> Named[_PrinterRecord]:
    return store.named("settings")


def _to_device(path: str, data: bytes) -> None:
    deadline = time.monotonic() + PATIENCE
    try:
        if not stat.S_ISCHR(os.stat(path).st_mode):  # a slip of the hand must not overwrite a file or a disk
            raise InkmatchError(f"{path} is no printer. Name its device, such as /dev/usb/lp0.")
        with open(os.open(path, os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY), "wb", 0) as device:
            # The last wait is for the end of the transfer, which closing a USB printer would cancel.
            while select.select([], [device], [], max(deadline - time.monotonic(), 0))[1]:
                if not data:
                    return
                data = data[device.write(data) or 0 :]
    except OSError as error:
        denied = error.errno in (errno.EACCES, errno.EPERM)
        remedy = (
            "Run `sudo usermod -aG lp $USER` and log in again" if denied else "Plug it in and switch it on"
        )
        raise InkmatchError(f"Cannot print to {path}: {(error.strerror or '').lower()}. {remedy}.") from None
    raise InkmatchError(
        f"The printer at {path} takes no data. Check its labels and its lid, and print again."
    )


def _to_queue(queue: str, data: bytes) -> None:
    try:
        done = subprocess.run(
            ["lp", "-d", queue, "-o", "raw"], input=data, capture_output=True, timeout=PATIENCE, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        raise InkmatchError(
            "CUPS is not installed or does not answer. Name the printer's device instead."
        ) from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip()[:200]
        raise InkmatchError(f"The queue {queue} refused the label ({cause}). See `lpstat -p` for the queues.")
