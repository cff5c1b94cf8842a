"""Finds the table among the rows of a CSV file or worksheet, under any titles and above any footer."""

import copy
import math
import re
from dataclasses import replace
from itertools import pairwise

from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, MAX_SECTIONS, MOST_TITLES, check_limit
from edge.formats.syntax.cells import is_blank, number_or_none
from edge.formats.syntax.quoting import without_trailing_blanks
from edge.formats.tables.columns import Columns, columns_of
from edge.formats.tables.described import describe, text_of
from edge.formats.tables.naming import name_columns
from edge.formats.tables.rows import Row, Table
from edge.formats.tables.stated import key_of, viewing_in
from edge.formats.tables.statements import statement_in
from edge.formats.words.headings import ink_in_title
from edge.formats.words.measures import kinds_in, quantity_in, quantity_in_title
from edge.formats.words.units import amount_in, unit_in_title, unit_named

_Found = tuple[Table, dict[int, list[Row]]]  # with the notes that stand before some of its rows
_NEAREST_NOTES = 20  # that count for a section
_REMARK = r"(?i)^(#(?!\w)|//|```|---|(end|exported|printed|generated|page)\b)|: "
_TOTAL = r"(grand)?total|sum|summe|合计|总计"


def table_in(rows: list[Row], name: str, recipes: bool) -> Table | None:
    """The table, or None. `name` is for a lone spectrum without one. `recipes` need no colour columns."""
    found = _found(rows, name, recipes)
    return _described(found[0]) if found else None


def tables_on(sheet: str, rows: list[Row], name: str, recipes: bool) -> list[Table]:
    """As `table_in`, but a line between its rows such as "Ink: Rubine" starts a table of its own."""
    if not (found := _found(rows, name, recipes)):
        return []
    table, breaks = found
    table.sheet = sheet
    check_limit(len(breaks), MAX_SECTIONS, "sections")
    starts = [0, *breaks, len(table.rows)]
    if not breaks:
        return [_described(table)]
    sections = [
        replace(
            table, rows=table.rows[start:end], notes=breaks.get(start, []) + _shared(table, breaks, start)
        )
        for start, end in pairwise(starts)
    ]
    return [_described(replace(section, columns=copy.deepcopy(table.columns))) for section in sections]


def _shared(table: Table, breaks: dict[int, list[Row]], start: int) -> list[Row]:
    """The titles, without those whose key a section states anew."""
    restated = {text_of(note).partition(":")[0] for note in breaks.get(start, [])}
    return [
        note
        for note in table.notes[: _NEAREST_NOTES if start else None]
        if text_of(note).partition(":")[0] not in restated
    ]


def _described(table: Table) -> Table:
    describe(table)
    table.columns.names = name_columns(table)
    if not table.columns.names and table.columns.statements[:1] == [0]:
        names = [row.cells[0] for row in table.rows]
        if len(set(names)) == len(names) and all(re.fullmatch("M[1-3]", name) for name in names):
            table.columns.names = [table.columns.statements.pop(0)]  # mixes 1 to 3
    return table


def _found(rows: list[Row], name: str, recipes: bool) -> _Found | None:
    headed = []
    for index, row in enumerate(rows[:MOST_TITLES]):
        if sum(map(bool, row.cells)) >= 2 and not _is_data(row):
            headed.append((index, columns := columns_of(row.cells)))
            if columns.bands:
                return _table(rows, index, columns)
    from edge.formats.tables.transposed import transposed, without_wavelengths

    in_rows = any(columns.has_colour for _, columns in headed)
    if found := transposed(rows, name) or (None if in_rows else without_wavelengths(rows, recipes)):
        columns = columns_of(found.rows[0].cells)
        columns.scale = columns.scale or found.scale
        table, _ = _table(found.rows, 0, columns)
        table.notes = found.titles[::-1][:MOST_TITLES]
        return table, {}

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
    return (
        sum(bool(re.fullmatch(r"-?\d\d?[.,]\d+", cell)) for cell in row.cells[:60] if not cell.isalnum()) > 5
    )


def _heads_amounts(rows: list[Row], index: int) -> bool:
    """Whether the row has words where the next has amounts."""
    from edge.formats.tables.transposed import names_recipe_columns

    cells = without_trailing_blanks(rows[index].cells)
    below = without_trailing_blanks(rows[index + 1].cells) if index + 1 < len(rows) else []
    if names_recipe_columns(cells):
        return True
    amounts = [is_blank(cell) or amount_in(cell) is not None for cell in below[1 : len(cells)]]
    return (
        len(below) <= len(cells) and all(amounts) and any(number_or_none(cell) is None for cell in cells[1:])
    )


def _table(rows: list[Row], start: int, columns: Columns) -> _Found:
    header = Row(rows[start].where, without_trailing_blanks(rows[start].cells))
    width = len(header.cells)
    measured = [*columns.bands, *columns.lab, *columns.xyz, *columns.dots.values()]
    check_limit(width * (len(rows) - start), MAX_CELLS, "values")
    body: list[Row] = []
    remarks: dict[int, list[Row]] = {}
    for at, row in enumerate(rows[start + 1 :], start + 1):
        filled = without_trailing_blanks(row.cells)
        if filled == header.cells:
            continue
        follows = rows[at + 1].cells[:width] if at + 1 < len(rows) and len(filled) <= 2 else []
        if _is_remark(filled) or follows == header.cells:
            remarks.setdefault(len(body), []).append(row)
            continue
        _check_width(row, filled, width, columns)
        body.append(Row(row.where, (filled + [""] * width)[:width]))
    notes = [*remarks.pop(0, []), *rows[:start][::-1], *remarks.pop(len(body), [])][:MOST_TITLES]
    if len(body) > 2 and _is_total(header, body, measured):
        del body[-1]
    table = Table(header, columns, body, notes=notes)
    dropped = _join_second_header(table, measured)
    breaks = {
        at - dropped: said[:_NEAREST_NOTES]
        for at, said in remarks.items()
        if any(map(_starts_section, said[:_NEAREST_NOTES]))
    }
    return table, {at: said for at, said in breaks.items() if 0 < at < len(body)}


def _starts_section(note: Row) -> bool:
    text = text_of(note)
    if text.startswith(("#", "//")):
        text = text.lstrip("#/ ")
    return bool(ink_in_title(text) or any(viewing_in(text)) or kinds_in(text) or quantity_in_title(text))


def _join_second_header(table: Table, measured: list[int]) -> bool:
    """Takes a line of units under the headings out of the rows, and into the headings."""
    columns, headings = table.columns, table.header.cells
    if not table.rows or not _is_units(table.rows[0], measured, columns.names):
        return False
    units = table.rows.pop(0).cells
    said = units[measured[0]] if measured else ""
    columns.scale = columns.scale or (
        "percent" if re.fullmatch(r"(?i)[\W_]*(%r?|r ?%)[\W_]*", said) else None
    )
    table.notes.insert(0, Row("", [said]))
    for index, unit in enumerate(units):
        if index not in measured and unit_named(unit := unit.strip("[]() ")):
            headings[index] = f"{headings[index]} ({unit.casefold()})"
    return True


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


def _is_total(header: Row, body: list[Row], measured: list[int]) -> bool:
    """Whether the last row is a spreadsheet's sum, and not a sample that is called so."""
    if not re.fullmatch(_TOTAL, key_of(next(filter(None, body[-1].cells), ""))):
        return False
    column = measured[len(measured) // 2] if measured else -1
    *parts, total = [number_or_none(row.cells[column]) or 0.0 for row in body]
    heading = number_or_none(header.cells[column]) or 0.0  # the sum of a whole column has the wavelength too
    return not total or any(math.isclose(total, sum(parts) + more, rel_tol=1e-3) for more in (0, heading))


def _is_units(row: Row, measured: list[int], names: list[int]) -> bool:
    """Whether this is a second line of headings, and not a sample that awaits its measurement."""
    units = {row.cells[index].strip("[]() ").casefold() for index in measured}
    filled = [cell.strip("[]() ") for cell in row.cells[1:] if cell]
    if any(number_or_none(cell) is not None for cell in row.cells):
        return False
    if filled and all(map(unit_named, filled)):
        return True
    if not measured or any(re.search(r"\d", cell) and not any(statement_in("", cell)) for cell in row.cells):
        return False
    if all(unit in ("%", "r", "nm") or quantity_in(unit).kind for unit in units):
        return True
    return not any(row.cells[index].strip("-") for index in names or [0])


def _is_remark(filled: list[str]) -> bool:
    """A comment or a footer. A mere name is none: it may be a sample whose measurement was forgotten."""
    if any(map(amount_in, filled[:0:-1])):
        return False
    text = filled[0]
    states = unit_in_title(text) or all(viewing_in(text))
    return len(text.split()) > 4 or text.endswith(":") or bool(states) or re.search(_REMARK, text) is not None
