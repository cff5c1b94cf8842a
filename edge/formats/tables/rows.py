"""Rows under headings, from CGATS, CSV or a workbook, turned into entries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.limits import MAX_SAMPLES, check_limit
from edge.formats.syntax.cells import clean_name, is_blank, number, number_or_none, numbers, unguarded
from edge.formats.tables.columns import Columns, check_bands
from edge.formats.tables.entries import Entry
from edge.formats.tables.stated import StatedConditions, conditions_of, illuminant_in, viewing_in


class Row(NamedTuple):
    where: str  # for messages: "line 12"
    cells: list[str]


@dataclass
class Table:
    header: Row
    columns: Columns
    rows: list[Row]  # each as long as the header
    conditions: StatedConditions = StatedConditions()  # noqa: RUF009 (it is immutable)
    inks: dict[str, int] = field(default_factory=dict)  # the column of each ink
    may_have_inks: bool = True  # in its spare columns


def entries_of(table: Table, colours: bool = True) -> list[Entry]:
    """An entry for each row, which it replaces in memory. Without `colours`, those columns are not read."""
    check_limit(len(table.rows), MAX_SAMPLES, "samples")
    columns, headings = table.columns, table.header.cells
    if colours:
        check_bands(columns, headings, table.header.where)
    general = _viewing_in_headings(headings[i] for i in columns.lab or columns.xyz).over(table.conditions)
    known: dict[tuple[str, ...], StatedConditions] = {(): general}
    entries = []
    table.rows.reverse()
    while table.rows:
        row = table.rows.pop()
        stated = tuple(row.cells[index] for index in columns.conditions)
        if stated not in known:
            notes = zip((headings[index] for index in columns.conditions), stated, strict=True)
            known[stated] = conditions_of(notes).over(general)
        entry = Entry(_name(row, columns), row.where, conditions=known[stated])
        if colours:
            _read_colour(entry, row, table)
        entry.dots = _dots(row, table)
        for ink, index in table.inks.items():
            if not is_blank(row.cells[index]) and (amount := number(row.cells[index], row.where, ink)):
                entry.inks[ink] = amount
        entries.append(entry)
    return entries


def _viewing_in_headings(headings: Iterable[str]) -> StatedConditions:
    heading = next(iter(headings), "")[:80]
    illuminant, observer = viewing_in(heading)
    in_brackets = heading.partition("(")[2].rstrip(") ")
    return StatedConditions(illuminant or illuminant_in(in_brackets), observer)


def _name(row: Row, columns: Columns) -> str:
    cells = [row.cells[index] for index in columns.names]
    try:
        return next((unguarded(cell) for cell in cells if not is_blank(cell)), clean_name("".join(cells[:1])))
    except InkmatchError as error:
        raise InkmatchError(f"{row.where}: {error}") from None


def _numbers(row: Row, positions: list[int], table: Table) -> Sequence[float]:
    """The numbers in these columns, or none if all are blank."""
    cells = [row.cells[index] for index in positions]
    if all(map(is_blank, cells)):
        return []
    return numbers(cells, row.where, [f"column {table.header.cells[index]}" for index in positions])


def _read_colour(entry: Entry, row: Row, table: Table) -> None:
    columns = table.columns
    wavelengths = _numbers(row, columns.paired, table) if columns.paired else columns.wavelengths
    bands = columns.bands
    if bands and len(wavelengths) == len(bands):
        # Instruments that share one export layout leave the bands outside their own range empty.
        first, last = 0, len(bands) - 1
        while first <= last and not 400 <= wavelengths[first] <= 700 and _unread(row.cells[bands[first]]):
            first += 1
        while first <= last and not 400 <= wavelengths[last] <= 700 and _unread(row.cells[bands[last]]):
            last -= 1
        entry.wavelengths = wavelengths[first : last + 1]
        entry.values = _numbers(row, bands[first : last + 1], table)
        entry.scale = "percent" if "%" in row.cells[bands[len(bands) // 2]] else columns.scale
    if entry.values:
        lab = [number_or_none(row.cells[index]) for index in columns.lab]
        entry.lab = [] if None in lab else [value for value in lab if value is not None]
    else:
        entry.lab = _numbers(row, columns.lab, table)
        entry.xyz = [] if entry.lab else _numbers(row, columns.xyz, table)


def _unread(cell: str) -> bool:
    return not number_or_none(cell)


def _dots(row: Row, table: Table) -> dict[str, float]:
    cells = {ink: row.cells[index] for ink, index in table.columns.dots.items()}
    return {
        ink: number(cell, row.where, f"column {ink.upper()}")
        for ink, cell in cells.items()
        if not is_blank(cell)
    }
