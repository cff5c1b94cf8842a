"""A table's columns as the user sees them: the roles that were given, and the account of those that were found."""

import zlib
from dataclasses import replace
from typing import TYPE_CHECKING

from edge.formats.mapping import Account, ColumnReading, Hints, TableReading
from edge.formats.syntax.cells import is_blank
from edge.formats.tables.described import columns_of_other_kinds, limit_in, unit_in_titles, without_columns
from edge.formats.tables.rows import Table
from edge.formats.words.measures import kinds_in
from edge.text import printable
from edge.wording import files as wording

if TYPE_CHECKING:
    from edge.formats.mixes.parts import Part

_SHOWN_CELLS = 4
_SPACES = {"lch": "LCh", "hunter": "Hunter Lab", "yxy": "Yxy"}


def hinted(
    table: Table, file: str, prefer: str | None, hints: Hints, account: Account
) -> tuple[Table, TableReading]:
    """The table as the user's corrections and choice of readings leave it, and its account, still empty."""
    bands = set(table.columns.bands)
    headings = [heading.casefold() for index, heading in enumerate(table.header.cells) if index not in bands]
    joined = "\n".join(headings).encode(errors="replace")
    key = f"{zlib.crc32(joined):08x}{zlib.adler32(joined):08x}"
    account.headings |= {label for label in hints.columns if _columns_called(table, label)}
    hints = replace(
        hints, columns={label: role for label, role in hints.columns.items() if _columns_called(table, label)}
    )
    if key in hints.for_tables:
        hints = hints.over(hints.for_tables[key])
    elif table.may_have_inks and hints.remembered and (earlier := hints.remembered(key)):
        if unit_in_titles(table):  # what this file states outranks what was said of another
            earlier = replace(earlier, amounts=None)
        if (merged := hints.over(earlier)) != hints:
            account.warn(
                wording.read_as_remembered(
                    wording.hints_text(earlier.columns, earlier.amounts, earlier.mix_total)
                )
            )
            hints = merged
    given = given_roles(table, hints)
    other_kinds = columns_of_other_kinds(table, prefer)
    if other_kinds:
        account.kinds += dict.fromkeys(kind for heading in table.header.cells for kind in kinds_in(heading))
    table = without_columns(table, {*given, *other_kinds})

    table.left_out = other_kinds
    table.columns.names[:0] = [index for index, role in given.items() if role == "name"]
    for index in (index for index, role in given.items() if role == "tolerance"):
        table.columns.tolerances[limit_in(table.header.cells[index]) or "de00"] = index
    reading = TableReading(file, table.sheet, key, hints)
    account.tables.append(reading)
    return table, reading


def given_roles(table: Table, hints: Hints) -> dict[int, str]:
    given = dict.fromkeys(table.left_out, "ignore")
    return given | {
        index: role for label, role in hints.columns.items() for index in _columns_called(table, label)
    }


def _columns_called(table: Table, label: str) -> list[int]:
    headings = table.header.cells
    wanted = label.strip().casefold()
    found = [index for index, heading in enumerate(headings) if heading.casefold() == wanted]
    return found or [index for index in range(len(headings)) if wanted == f"#{index + 1}"]


def record_columns(reading: TableReading, table: Table, parts: "list[Part]", roles: dict[str, str]) -> None:
    """`roles` has what the amounts showed of the parts' names."""
    columns, headings = table.columns, table.header.cells
    found = dict.fromkeys([*columns.conditions, *columns.statements], ("condition", ""))
    found |= dict.fromkeys(columns.names, ("name", ""))
    found |= {index: ("tolerance", name) for name, index in columns.tolerances.items()}
    found |= {index: ("dots", ink.upper()) for ink, index in columns.dots.items()}
    found |= dict.fromkeys(
        columns.xyz, ("colour", _SPACES.get(columns.space, "XYZ") if not columns.lab else "XYZ")
    )
    found |= dict.fromkeys(columns.lab, ("colour", _SPACES.get(columns.space, "CIELAB")))
    for part in parts:
        role = roles.get(part.name, part.role) if part.role in ("ink", "batch") else part.role
        role = "ignore" if role == "batch" else role
        found[part.index] = (role, part.name * (role == "ink"))
        if part.names is not None:
            found[part.names] = ("ink-name", "")
    spectrum = {*columns.bands, *columns.paired}
    counts: dict[str, int] = {}
    for heading in headings:
        counts[heading.casefold()] = counts.get(heading.casefold(), 0) + 1
    reading.columns = []
    for index, heading in enumerate(headings):
        if index in spectrum and index != columns.bands[0]:
            continue
        filled = (row.cells[index] for row in table.rows[:50] if not is_blank(row.cells[index]))
        first = [printable(cell[:40]) for cell, _ in zip(filled, range(_SHOWN_CELLS), strict=False)]
        label = heading if heading and counts[heading.casefold()] == 1 else f"#{index + 1}"
        if index in spectrum:
            span = f"{heading} to {headings[columns.bands[-1]]}"
            reading.columns.append(
                ColumnReading(label, span, "spectrum", f"{len(columns.bands)} bands", first)
            )
        elif heading or first:
            reading.columns.append(ColumnReading(label, heading, *found.get(index, ("ignore", "")), first))
