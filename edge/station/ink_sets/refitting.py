"""The process that fits a set afresh, while the station goes on: `python -m` this, a store's folder and a set."""

import fcntl
import os
import sys
from contextlib import suppress
from pathlib import Path

from edge.errors import InkmatchError
from edge.station.ink_sets.sets import InkSets
from edge.store import Store

_LEAST_PRIORITY = 19


def _main(folder: Path, name: str) -> None:
    os.nice(_LEAST_PRIORITY)
    # The set works as it is, and stays due: so one that is gone, or whose turn is taken, is no fault.
    with suppress(InkmatchError, BlockingIOError, FileNotFoundError):
        fcntl.flock(os.open(folder, os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
        ink_sets = InkSets(Store(folder))
        if ink_sets.get(name).refit_due:
            ink_sets.refit(name, lambda done: folder.stat())  # saving would remake a store that was removed


if __name__ == "__main__":
    _main(Path(sys.argv[1]), sys.argv[2])
