"""Time and memory of reading large tables in each layout, against Python's csv module on the same bytes."""

import contextlib
import csv
import tempfile
import time
import tracemalloc
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats import read_mix_table, read_samples
from tests.formats.made import BANDS, RED, ase, delimited

ROWS = 1500  # and four times as many, to show the growth


def _table(headings, cells, rows):
    return delimited([["sample", *headings, *BANDS], *([*cells(at), *RED] for at in range(rows))]).encode()


FILES = {
    "Percent": lambda rows: _table(["Yellow", "Blue"], lambda at: [at, at % 50, 5], rows),
    "Grams": lambda rows: _table(
        ["Yellow g", "Blue g", "Clear g", "Lot"], lambda at: [at, at % 50, 5, 60, at], rows
    ),
    "Pairs, every ink new": lambda rows: _table(
        ["Ink 1", "% 1", "Ink 2", "% 2"], lambda at: [at, f"A{at}", 5, f"B{at}", 9], rows
    ),
    "Names": lambda rows: _table([], lambda at: [f"Ink{at // 5}x {at % 5 + 1}%"], rows),
    "Awkward names": lambda rows: _table([], lambda at: [f"{'- ' * 30}{at}{'(_' * 100}%"], rows),
    "Remarks between the rows": lambda rows: _table([], lambda at: [at], rows).replace(
        b"\n", b"\n# note: again\n"
    ),
}


def _plainly_read(path):
    rows = csv.reader(path.read_text().splitlines()[1:])
    return [[*map(float, row[-len(BANDS) :])] for row in rows if len(row) > len(BANDS)]


def _cost(work):
    start = time.process_time()
    with contextlib.suppress(InkmatchError):
        work()
    return time.process_time() - start


def _peak(work):
    tracemalloc.start()
    _cost(work)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    print("| Table | Time / csv module | Time for 4 x the rows | Peak memory / file |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        for name, make in FILES.items():
            small.write_bytes(make(ROWS))
            large.write_bytes(make(4 * ROWS))
            baseline = _cost(lambda: _plainly_read(large))
            few, many = _cost(lambda: read_mix_table(small)), _cost(lambda: read_mix_table(large))
            memory = _peak(lambda: read_mix_table(small)) / small.stat().st_size
            print(f"| {name} | {many / baseline:.0f} | {many / few:.1f} | {memory:.0f} |")
        for path, count in ((small, ROWS), (large, 4 * ROWS)):
            path.write_bytes(ase([(f"Colour {at}", b"LAB ", (0.5, 1, 2)) for at in range(count)]))
        growth = _cost(lambda: read_samples(large)) / _cost(lambda: read_samples(small))
        print(
            f"| An .ase book | | {growth:.1f} | {_peak(lambda: read_samples(small)) / small.stat().st_size:.0f} |"
        )
