"""Tables for a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from edge.formats import write_atomically


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Users' text must be `guarded` already. The mark before text that is not ASCII tells Excel that it is UTF-8."""
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    text = stream.getvalue()
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))
