"""CSV in the wide sense: text split by commas, semicolons, tabs, bars or spaces."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from edge.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.cells import guarded, number_or_none
from edge.formats.syntax.quoting import quoted, split
from edge.formats.tables.rows import Row
from edge.formats.tables.scales import BRIGHTEST_PAPER
from edge.formats.tables.sheets import tables_on
from edge.samples import Sample

_LONGEST_CELL = 20  # lines
_LONGEST_ROW = 100  # lines, as each heading may have a break in it


def read(source: Source) -> Content:
    lines = source.lines
    for delimiter in delimiters_of(lines):
        if tables := tables_on("", list(rows_in(lines, delimiter)), source.name, source.recipes):
            return Content(tables=tables)
    return Content()


def delimiters_of(lines: list[str]) -> list[str]:
    """The delimiters that the file may have, the likeliest first."""
    filled = [line for line in islice(filter(str.strip, lines), 200) if len(line) < 50_000]
    if filled and "=" in filled[0] and (declared := re.match(r'(?i)"?sep=([,;\t|])', filled[0])):
        return [declared[1]]

    def score(delimiter: str) -> tuple[float, int]:
        rows = [split(line, delimiter) for line in filled[:5] + filled[-15:]]
        numeric = sum(number_or_none(cell) is not None for row in rows for cell in row[:100])
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return numeric / max(1, sum(len(row[:100]) for row in rows)), max(widths.values(), default=0)

    present = [mark for mark in "\t;,| " if any(mark in line for line in filled)] or [","]
    marks = [mark for mark in present if mark != " "]
    if len(marks) == 1:
        return marks + [" "] * (" " in present)
    return sorted(present, key=lambda mark: (mark != " ", score(mark)), reverse=True)


def rows_in(lines: list[str], delimiter: str) -> Iterator[Row]:
    rows_seen = cells_seen = index = 0
    while index < len(lines):
        where, line = f"line {index + 1}", lines[index]
        taken = _lines_of_row(lines, index, delimiter) if line.count('"') % 2 else 1
        cells = split(" ".join(lines[index : index + taken]), delimiter)
        index += taken
        if not any(cells):
            continue
        if line.lstrip().startswith('"') and not any(cells[1:]) and cells[0].count(delimiter) > 2:
            cells = split(cells[0], delimiter)  # a spreadsheet held the whole line in one cell
        rows_seen += 1
        cells_seen += len(cells)
        check_limit(rows_seen, MAX_ROWS, "rows")
        check_limit(len(cells), MAX_COLUMNS, "columns")
        check_limit(cells_seen, MAX_CELLS, "values")
        yield Row(where, cells)


def _lines_of_row(lines: list[str], index: int, delimiter: str) -> int:
    """More than 1 where a quoted cell holds line breaks. A quote merely left open would hold numbers."""
    inside = lines[index].rpartition('"')[2]
    cell_lines = 1
    for taken, line in enumerate(lines[index + 1 : index + _LONGEST_ROW], 2):
        before, quote, _ = line.replace('""', "").partition('"')
        inside += delimiter + before
        if sum(number_or_none(cell) is not None for cell in inside.split(delimiter)[:50]) >= 3:
            break
        cell_lines = 1 if quote else cell_lines + 1
        if cell_lines > _LONGEST_CELL:
            break
        if quote and line.count('"') % 2:
            return taken
        if quote and not re.search(f'{re.escape(delimiter)}"[^"]*$', line):  # else another cell has opened
            break
        if quote:
            inside = line.rpartition('"')[2]
    return 1


def csv_bytes(samples: Sequence[Sample]) -> bytes:
    """A mix table, with more columns only where the samples hold more. The mark tells Excel it is UTF-8."""
    from edge.formats.mixes.mix_table import ink_headings
    from edge.formats.tables.flat import flatten, limit_columns

    flat = flatten(samples)
    columns = {"sample": [_cell(guarded(sample.name)) for sample in samples]}
    columns |= dict(zip(map(_cell, ink_headings(list(flat.inks), samples)), flat.inks.values(), strict=True))
    columns |= flat.dots | flat.lab | limit_columns(samples)
    columns |= {key: [_cell(guarded(value)) for value in values] for key, values in flat.conditions.items()}
    could_be_percent = any(max(sample.reflectance or [0]) > BRIGHTEST_PAPER for sample in samples)
    columns |= {band + " (factor)" * could_be_percent: values for band, values in flat.bands.items()}
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    text = "".join(",".join(row) + "\r\n" for row in rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _cell(text: str) -> str:
    return quoted(text) if re.search('[",;|#]', text) else text
