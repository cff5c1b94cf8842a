"""Finds the table among the rows of a CSV file or worksheet, under any titles and above any footer."""

import math
import re
from collections.abc import Iterable

from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, check_limit
from edge.formats.syntax.cells import is_blank, number_or_none
from edge.formats.syntax.quoting import without_trailing_blanks
from edge.formats.tables.columns import Columns, columns_of
from edge.formats.tables.rows import Row, Table
from edge.formats.tables.stated import StatedConditions, conditions_of, key_of
from edge.formats.tables.transposed import MOST_TITLES, transposed

_REMARK = re.compile(r"^(#(?!\w)|//|```|---|(end|exported|printed|generated|page)\b)|: ", re.IGNORECASE)
_TOTAL = re.compile(r"(grand)?total|sum|summe|合计|总计")


def table_in(rows: list[Row], name: str, recipes: bool) -> Table | None:
    """The table, or None. `name` is for a lone spectrum without one. `recipes` need no colour columns."""
    headed = [
        (index, columns_of(row.cells))
        for index, row in enumerate(rows[:MOST_TITLES])
        if sum(map(bool, row.cells)) >= 2 and not _is_data(row)
    ]
    for index, columns in headed:
        if columns.bands:
            return _table(rows, index, columns)
    if found := transposed(rows, name):
        columns = columns_of(found.rows[0].cells)
        columns.scale = columns.scale or found.scale
        table = _table(found.rows, 0, columns)
        table.conditions = _conditions(found.titles)
        return table

    def likelihood(candidate: tuple[int, Columns]) -> tuple[bool, bool, int]:
        index, columns = candidate
        return (
            columns.has_colour,
            bool(columns.names),
            sum(map(bool, rows[index].cells)) * bool(columns.names),
        )

    for index, columns in sorted(headed, key=likelihood, reverse=True):
        if columns.has_colour or columns.dots or (recipes and (columns.names or _heads_amounts(rows, index))):
            return _table(rows, index, columns)
    return None


def _is_data(row: Row) -> bool:
    """Spares the search for headings the rows of small numbers. Inks named by number are whole numbers."""
    return sum(bool(re.fullmatch(r"-?\d\d?[.,]\d+", cell)) for cell in row.cells[:60]) > 5


def _heads_amounts(rows: list[Row], index: int) -> bool:
    """Whether the row has words where the next has amounts."""
    cells = without_trailing_blanks(rows[index].cells)
    below = without_trailing_blanks(rows[index + 1].cells) if index + 1 < len(rows) else []
    amounts = [is_blank(cell) or number_or_none(cell) is not None for cell in below[1 : len(cells)]]
    return (
        len(below) <= len(cells) and all(amounts) and any(number_or_none(cell) is None for cell in cells[1:])
    )


def _conditions(titles: Iterable[Row]) -> StatedConditions:
    notes = []
    for row in titles:
        cells = list(filter(None, row.cells))[:20]
        key, *value = re.split("[:=：]", cells[0], maxsplit=1)
        notes.append((key, " ".join(value + cells[1:]).strip()))
    return conditions_of(notes)


def _table(rows: list[Row], start: int, columns: Columns) -> Table:
    header = Row(rows[start].where, without_trailing_blanks(rows[start].cells))
    width = len(header.cells)
    measured = [*columns.bands, *columns.lab, *columns.xyz, *columns.dots.values()]
    check_limit(width * (len(rows) - start), MAX_CELLS, "values")
    body = []
    for row in rows[start + 1 :]:
        filled = without_trailing_blanks(row.cells)
        if filled == header.cells or _is_remark(filled):
            continue
        _check_width(row, filled, width, columns)
        body.append(Row(row.where, (filled + [""] * width)[:width]))
    if len(body) > 2 and _is_total(body, measured):
        del body[-1]
    if body and measured and _is_units(body[0], measured, columns.names):
        columns.scale = columns.scale or ("percent" if "%" in body[0].cells[measured[0]] else None)
        del body[0]
    if not columns.names:
        columns.names = _unknown_name_column(header, body, {*measured, *columns.conditions})
    return Table(header, columns, body, _conditions(rows[:start]))


def _check_width(row: Row, filled: list[str], width: int, columns: Columns) -> None:
    if any(number_or_none(cell) is not None for cell in filled[width:]):
        raise InkmatchError(
            f"{row.where}: {len(filled)} cells under {width} headings. Put quotes round a name or "
            "number that holds the delimiter, or add the missing heading."
        )
    if columns.bands and columns.bands[0] < len(row.cells) <= columns.bands[-1]:
        raise InkmatchError(
            f"{row.where}: only {len(row.cells)} cells under {width} headings. Complete or remove the line."
        )


def _is_total(body: list[Row], measured: list[int]) -> bool:
    """Whether the last row is a spreadsheet's sum, and not a sample that is called so."""
    if not _TOTAL.fullmatch(key_of(next(filter(None, body[-1].cells), ""))):
        return False
    column = measured[len(measured) // 2] if measured else -1
    *parts, total = [number_or_none(row.cells[column]) or 0.0 for row in body]
    return not total or math.isclose(total, sum(parts), rel_tol=1e-3)


def _is_units(row: Row, measured: list[int], names: list[int]) -> bool:
    """Whether this is a second line of headings, and not a sample that awaits its measurement."""
    units = {row.cells[index].strip("[]() ").casefold() for index in measured}
    if any(character.isdigit() for cell in row.cells for character in cell):
        return False
    return units <= {"%", "%r", "r%", "nm", "r"} or not any(
        row.cells[index].strip("-") for index in names or [0]
    )


def _is_remark(filled: list[str]) -> bool:
    """A comment or a footer. A mere name is none: it may be a sample whose measurement was forgotten."""
    if any(number_or_none(cell) is not None for cell in filled[1:]):
        return False
    return len(filled[0].split()) > 4 or _REMARK.search(filled[0]) is not None


def _unknown_name_column(header: Row, body: list[Row], taken: set[int]) -> list[int]:
    """The first column of words, or of row numbers, under a heading that we do not know."""
    for index in range(len(header.cells)):
        cells = [row.cells[index] for row in body if not is_blank(row.cells[index])]
        words = sum(number_or_none(cell) is None for cell in cells)
        if index not in taken and (words > len(cells) / 2 or (index == 0 and words)):
            return [index]
    counts = len(body) > 2 and all(row.cells[0] == str(number) for number, row in enumerate(body, 1))
    return [0] if 0 not in taken and (counts or not header.cells[0]) else []
