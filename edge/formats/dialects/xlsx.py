"""Reads the visible sheets of an Excel workbook as rows of text."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date
from itertools import repeat
from typing import Any

from edge.errors import InkmatchError
from edge.formats.limits import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ELEMENTS,
    MAX_LINES,
    MAX_ROWS,
    check_limit,
)
from edge.formats.source import Content, Source
from edge.formats.syntax import safe_xml
from edge.formats.syntax.cells import clean_name
from edge.formats.syntax.quoting import without_trailing_blanks
from edge.formats.tables.rows import Row
from edge.formats.tables.sheets import tables_on

_MOST_PARTS = 1000
_UNCOMPUTED = re.compile(rb"(</f>|<f [^<>]*/>)\s*(<v ?/>|<v></v>|</c>)")
# openpyxl has no error of its own for a damaged workbook: it raises whatever it trips over.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError),
    *(LookupError, ValueError, TypeError, AttributeError, ArithmeticError),
)


def read(source: Source) -> Content:
    found = (
        tables_on(title, rows, source.name, source.recipes) for title, rows in _titled_sheets(source.data)
    )
    return Content(tables=[table for tables in found for table in tables])


def sheets_in(data: bytes) -> list[list[Row]]:
    return [rows for _, rows in _titled_sheets(data)]


def _titled_sheets(data: bytes) -> list[tuple[str, list[Row]]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            return _sheets(data, _inspect(data))
    except _DAMAGE:
        raise InkmatchError(
            "it is a damaged workbook, or another kind of ZIP. Save it as .xlsx or CSV."
        ) from None


def _inspect(data: bytes) -> bool:
    """Holds the workbook to the limits before openpyxl sees it. Tells if a formula lacks its result."""
    uncomputed = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        check_limit(len(parts), _MOST_PARTS, "parts")
        check_limit(sum(part.file_size for part in parts), MAX_BYTES, "bytes once unpacked")
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise zipfile.BadZipFile
        for part in parts:
            with archive.open(part) as file:
                content = file.read(part.file_size)
            if b"<" in content[:8] or part.filename.endswith((".xml", ".rels")):
                is_cells = re.search("worksheets/|sharedStrings", part.filename)
                safe_xml.check(content, MAX_CELLS if is_cells else MAX_ELEMENTS // 4)
                uncomputed |= bool(is_cells and _UNCOMPUTED.search(content))
    return uncomputed


def _sheets(data: bytes, uncomputed: bool) -> list[tuple[str, list[Row]]]:
    sheets = []
    cells_seen = lines_seen = 0
    # A formula without its result would pass for an empty cell, and so for 0 % of an ink.
    formulas = _cells_by_sheet(data, results=False) if uncomputed else repeat(("", repeat(())))
    for (title, lines), (_, formula_lines) in zip(
        _cells_by_sheet(data, results=True), formulas, strict=False
    ):
        rows: list[Row] = []
        for number, (line, formula_line) in enumerate(zip(lines, formula_lines, strict=False), 1):
            cells_seen += len(line)
            lines_seen += 1
            check_limit(cells_seen, MAX_CELLS, "cells")
            check_limit(lines_seen, 2 * MAX_LINES, "rows")
            cells = list(map(_text, line))
            for index, cell in enumerate(formula_line):
                if not cells[index] and line[index].data_type == "n" and cell.value is not None:
                    cells[index] = f"{cell.value} (not calculated: open and save the workbook)"
            if cells := without_trailing_blanks(cells):
                check_limit(len(cells), MAX_COLUMNS, "columns")
                check_limit(len(rows) + 1, MAX_ROWS, "rows")
                rows.append(Row(f"sheet {title[:31]!r}, row {number}", cells))
        width = max((len(row.cells) for row in rows), default=0)
        cells_seen += sum(width - len(row.cells) for row in rows)
        check_limit(cells_seen, MAX_CELLS, "cells")
        padded = [Row(where, cells + [""] * (width - len(cells))) for where, cells in rows]
        sheets.append((clean_name(title[:100]), padded))
    return sheets


def _cells_by_sheet(data: bytes, results: bool) -> Iterator[tuple[str, Iterator[Any]]]:
    from openpyxl import load_workbook

    workbook: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
    for sheet in workbook.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some writers state them wrongly
            yield sheet.title, sheet.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        style = cell.number_format or ""
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return f"{value * 100:.13g}%"
        if isinstance(value, int) and re.fullmatch("0{2,20}", style):  # as for the ink 072
            return str(value).zfill(len(style))
        return repr(value).removesuffix(".0")
    return str(value).strip()
