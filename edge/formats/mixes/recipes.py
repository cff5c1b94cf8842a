"""Gives a file's entries their recipes. It is loaded only for files that may have any."""

from edge.errors import InkmatchError
from edge.formats.mapping import Account, Hints, TableReading
from edge.formats.mixes.by_name import fill_in, name_recipes
from edge.formats.mixes.mapped import hinted
from edge.formats.mixes.mix_table import with_any_inks, with_inks, written_recipes
from edge.formats.mixes.weighings import ink_of
from edge.formats.syntax.cells import shown
from edge.formats.tables.entries import Entry
from edge.formats.tables.rows import Table, entries_of, name_of
from edge.formats.words.headings import is_substrate
from edge.wording import files as wording
from edge.wording.message import Message


def entries_with_recipes(
    table: Table, reading: TableReading, account: Account, *, needed: bool, colours: bool = True
) -> list[Entry]:
    """The table's entries. If no column has their amounts, their recipes may be written out in words."""
    if table.inks:
        return entries_of(table, colours)
    written = written_recipes(table, reading) if needed else None
    entries = entries_of(table, colours)
    if written:
        fill_in(entries, written)
    elif entries:
        note(account, reading, *name_recipes(entries, ink_of(table, reading.file)[0], needed=needed))
    return entries


def entries_with_any_recipes(table: Table, reading: TableReading, account: Account) -> list[Entry]:
    """For a table that is read for its colours."""
    table = with_any_inks(table, reading, account)
    if not table.may_have_inks:
        return entries_of(table)
    return entries_with_recipes(table, reading, account, needed=False)


def note(account: Account, reading: TableReading, notes: list[Message], warnings: list[Message]) -> None:
    reading.notes += notes
    if notes and not any(reading is known for known in account.tables):
        account.tables.append(reading)
    for warning in warnings:
        account.warn(warning)


def join_recipes(
    entries: list[Entry], tables: list[Table], file: str, hints: Hints, account: Account
) -> None:
    """A workbook may keep its recipes on one sheet and their measurements on another."""
    names = {entry.name.casefold() for entry in entries}
    for table in tables:
        if not any(name_of(row, table.columns).casefold() in names for row in table.rows):
            continue
        table, reading = hinted(table, file, None, hints, account)
        listed = entries_of(with_inks(table, reading, account), colours=False)
        recipes = {entry.name.casefold(): entry.inks for entry in listed}
        if any(recipes.values()):
            for entry in listed:
                if recipes[entry.name.casefold()] != entry.inks:
                    raise InkmatchError(
                        f"{entry.where}: {shown(entry.name)} has two recipes. Rename or remove one."
                    )
            for entry in entries:
                if entry.name.casefold() not in recipes and not is_substrate(entry.name):
                    raise InkmatchError(
                        f"{entry.where}: no sheet has a recipe for {shown(entry.name)}. Add it."
                    )
            fill_in(entries, [recipes.get(entry.name.casefold(), {}) for entry in entries])
            reading.notes.append(wording.recipes_from_sheet(table.sheet))
            return
