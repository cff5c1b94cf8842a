"""Which columns name the samples, where the headings alone do not tell."""

from edge.formats.syntax.cells import is_blank, is_date, number_or_none
from edge.formats.tables.columns import ID_KEYS
from edge.formats.tables.rows import Table
from edge.formats.tables.stated import key_of
from edge.formats.words.headings import NAMES, OTHERS, PROPERTIES
from edge.formats.words.terms import words_of


def name_columns(table: Table) -> list[int]:
    """In falling order of trust: known headings, headings that speak of a name, and then mere numbers."""
    columns, headings = table.columns, table.header.cells
    known = [index for index in columns.names if key_of(headings[index]) not in ID_KEYS]
    ids = [index for index in columns.names if index not in known]
    if known and all(not is_blank(row.cells[known[0]]) for row in table.rows) and _varies(table, known[0]):
        return columns.names
    taken = {*columns.measured, *columns.conditions, *columns.statements, *columns.names}
    free = [index for index in range(len(headings)) if index not in taken]
    worded = [index for index in free if _holds_words(table, index) and not OTHERS.found_in(headings[index])]
    naming = [index for index in worded if NAMES.found_in(headings[index])]
    # A column that says the same of every sample is a heading's worth of information, and names none.
    better = sorted([*known, *naming], key=lambda index: not _varies(table, index))
    if any(not is_blank(row.cells[index]) for index in better for row in table.rows):
        return better + ids
    if ids and not _holds_words(table, ids[0]):
        distinct = [
            index for index in worded if _varies(table, index) and not PROPERTIES.found_in(headings[index])
        ]
        return distinct[:1] + columns.names
    return columns.names or _unknown_name_column(table, free, worded)


def _varies(table: Table, index: int) -> bool:
    return len(table.rows) < 2 or any(row.cells[index] != table.rows[0].cells[index] for row in table.rows)


def _holds_words(table: Table, index: int) -> bool:
    cells = [row.cells[index] for row in table.rows if not is_blank(row.cells[index])]
    return sum(number_or_none(cell) is None and not is_date(cell) for cell in cells) > len(cells) / 2


def _unknown_name_column(table: Table, free: list[int], worded: list[int]) -> list[int]:
    """The first column of words, or of row numbers, under a heading that we do not know."""
    headings, rows = table.header.cells, table.rows
    if 0 in free and 0 not in worded and not OTHERS.found_in(headings[0]):
        cells = [row.cells[0] for row in rows if not is_blank(row.cells[0])]
        if any(number_or_none(cell) is None for cell in cells) and not (worded and is_date(cells[0])):
            return [0]
    coded = [index for index in free if {"name", "code"} & set(words_of(headings[index]))]
    candidates = worded or [index for index in free if _holds_words(table, index)]
    candidates = candidates or [index for index in coded if not OTHERS.found_in(headings[index])]
    if candidates:
        return [next((index for index in candidates if _varies(table, index)), candidates[0])]
    counts = len(rows) > 2 and all(row.cells[0] == str(number) for number, row in enumerate(rows, 1))
    return [0] if 0 in free and (counts or not headings[0]) else []
