"""Rows under headings, from CGATS, CSV or a workbook, turned into entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.limits import MAX_SAMPLES, check_limit
from edge.formats.syntax.cells import clean_name, is_blank, number, number_or_none, numbers, unguarded
from edge.formats.tables.columns import Columns, check_bands
from edge.formats.tables.entries import Entry, lab_from_lch, xyz_from_yxy
from edge.formats.tables.stated import (
    StatedConditions,
    conditions_of,
    illuminant_in,
    viewing_in,
    viewing_named,
)
from edge.formats.tables.statements import Statement, of_kinds, statement_in
from edge.formats.words.measures import kinds_in, quantity_in
from edge.samples import Origin

_NAMED_QUANTITY = r"%[RT]\b|\b[RT]%|K/S|1/R|^(Refl|Transm|Absorb)\w+ce\b"
LIMIT_RANGE = (0.01, 100)  # of a tolerance that the station takes


class Row(NamedTuple):
    where: str  # for messages: "line 12"
    cells: list[str]


@dataclass
class Table:
    """Rows of cells, and what is known about them so far."""

    header: Row
    columns: Columns
    rows: list[Row]  # each as long as the header
    conditions: StatedConditions = StatedConditions()  # noqa: RUF009 (it is immutable)
    inks: dict[str, int] = field(default_factory=dict)  # the column of each ink
    may_have_inks: bool = True  # in its spare columns
    notes: list[Row] = field(default_factory=list)  # its titles and footers, the nearest first
    sheet: str = ""
    left_out: list[int] = field(default_factory=list)  # the columns of readings of another kind
    recipes: list[dict[str, float]] | None = None  # in percent, for each row, once they are worked out


def entries_of(table: Table, colours: bool = True) -> list[Entry]:
    """An entry for each row, which it replaces in memory. Without `colours`, those columns are not read."""
    check_limit(len(table.rows), MAX_SAMPLES, "samples")
    columns, headings = table.columns, table.header.cells
    if colours:
        check_bands(columns, headings, table.header.where)
    general = _general_statement(table)
    stating = sorted({*columns.conditions, *columns.statements})
    known: dict[tuple[str, ...], Entry] = {}
    entries: list[Entry] = []
    # In our own exports, which start with "sample", a name is only a name.
    may_name_quantities = bool(columns.bands) and table.may_have_inks and headings[0] != "sample"
    table.rows.reverse()
    while table.rows:
        row = table.rows.pop()
        stated = tuple(row.cells[index] for index in stating)
        if stated not in known:
            known[stated] = _as_stated(row, table, general)
        like = known[stated]
        entry = Entry(name_of(row, columns), row.where, conditions=like.conditions)
        entry.quantity, entry.specular, entry.space = like.quantity, like.specular, like.space
        if entries and columns.names and not entry.name and _is_other_reading(entry, entries[-1]):
            entry.name = entries[-1].name  # another reading of the sample above
        if may_name_quantities and re.search(_NAMED_QUANTITY, entry.name):
            entry.quantity = quantity_in(entry.name).kind or entry.quantity
        if colours:
            _read_colour(entry, row, table)
        entry.dots = _dots(row, table)
        entry.inks = _inks(row, table) if table.recipes is None else table.recipes[len(entries)]
        entry.limits = _limits(row, table)
        entries.append(entry)
    return entries


def _is_other_reading(entry: Entry, above: Entry) -> bool:
    ways = {(*one.conditions[:2], one.conditions.origin.condition, one.specular) for one in (entry, above)}
    return len(ways) > 1


def _general_statement(table: Table) -> Entry:
    """What holds for every row, as an entry that has nothing else."""
    columns, headings = table.columns, table.header.cells
    heading = next((headings[index][:80] for index in columns.lab or columns.xyz), "")
    illuminant, observer = viewing_in(heading.replace("*", " "))
    in_brackets = f"{heading}(".replace("[", "(").split("(")[1].rstrip(")] ")
    if in_brackets:
        illuminant, observer = (
            illuminant or illuminant_in(in_brackets),
            observer or viewing_named(in_brackets)[1],
        )
    light = StatedConditions(illuminant, observer)
    general = Entry(
        "", "", conditions=light.over(table.conditions), quantity=columns.quantity, space=columns.space
    )
    _apply(of_kinds(kinds_in(headings[columns.bands[0]] if columns.bands else heading)), general)
    return general


def _as_stated(row: Row, table: Table, general: Entry) -> Entry:
    headings = table.header.cells
    notes = [(headings[index], row.cells[index]) for index in table.columns.conditions]
    entry = replace(
        general, conditions=conditions_of(notes).over(general.conditions) if notes else general.conditions
    )
    for index in table.columns.statements:
        _apply(statement_in(headings[index], row.cells[index]), entry)
    return entry


def _apply(said: Statement, entry: Entry) -> None:
    own = StatedConditions(said.illuminant, said.observer, Origin(condition=said.condition))
    entry.conditions = own.over(entry.conditions)
    entry.quantity, entry.specular = said.quantity or entry.quantity, said.specular or entry.specular
    entry.space = said.space if said.space and entry.space != "lch" else entry.space


def _inks(row: Row, table: Table) -> dict[str, float]:
    cells = ((ink, row.cells[index]) for ink, index in table.inks.items())
    return {
        ink: amount for ink, cell in cells if not is_blank(cell) and (amount := number(cell, row.where, ink))
    }


def _limits(row: Row, table: Table) -> dict[str, float]:
    limits = {}
    for name, index in table.columns.tolerances.items():
        limit = number_or_none(row.cells[index].lstrip("<≤=± "))
        if limit and LIMIT_RANGE[0] <= limit <= LIMIT_RANGE[1]:
            limits[name] = limit
    return limits


def name_of(row: Row, columns: Columns) -> str:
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
    return numbers(cells, row.where, (f"column {table.header.cells[index]}" for index in positions))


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
    if entry.lab and columns.space == "lch":
        if not entry.values and (entry.lab[1] < 0 or abs(entry.lab[2]) > 360):
            raise InkmatchError(f"{row.where}: the chroma is negative, or the hue is past 360°. Correct it.")
        entry.lab = [round(value, 6) for value in lab_from_lch(*entry.lab)]
    if entry.xyz and columns.space == "yxy":
        entry.xyz = xyz_from_yxy(*entry.xyz)


def _unread(cell: str) -> bool:
    return not number_or_none(cell)


def _dots(row: Row, table: Table) -> dict[str, float]:
    cells = {ink: row.cells[index] for ink, index in table.columns.dots.items()}
    return {
        ink: number(cell, row.where, f"column {ink.upper()}")
        for ink, cell in cells.items()
        if not is_blank(cell)
    }
