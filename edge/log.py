"""A small rotating log, so that a fault at a customer's press leaves a trace. Writing to it never fails."""

import contextlib
import os
import time
from pathlib import Path

from edge.text import printable

_LARGEST_FILE = 2**18  # bytes. Our choice: months of a station's events, and small enough to send by mail
_LONGEST_ENTRY = 2**14


def log_path() -> Path:
    """Outside the store, which may be what has failed. The older part lies beside it, ending in .1."""
    base = os.environ.get("XDG_STATE_HOME", "")
    return Path(
        base if os.path.isabs(base) else os.path.expanduser("~/.local/state"), "inkmatch/inkmatch.log"
    )


def log_event(text: str) -> None:
    lines = "\n    ".join(printable(line) for line in text[-_LONGEST_ENTRY:].splitlines())
    path = log_path()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab") as file:  # one appending write, so that two logins do not mix their entries
            file.write(f"{time.strftime('%F %T')} [{os.getpid()}] {lines}\n".encode(errors="replace"))
        if path.stat().st_size > _LARGEST_FILE:
            path.replace(f"{path}.1")


def log_fault(error: BaseException) -> None:
    """With its traceback, but without local variables, which hold the shop's recipes."""
    import traceback

    log_event("".join(traceback.format_exception(error)))
