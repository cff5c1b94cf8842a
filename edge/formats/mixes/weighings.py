"""The amounts of each row as the table gives them, whichever way it is laid out."""

import re
from dataclasses import dataclass, field

from edge.errors import InkmatchError
from edge.formats.mixes.names import inks_in, is_nothing, spelling_key
from edge.formats.mixes.parts import Part, role_by_name
from edge.formats.syntax.cells import is_blank, shown, unguarded
from edge.formats.tables.described import text_of
from edge.formats.tables.rows import Row, Table, name_of
from edge.formats.words.headings import COLOURS, TOTALS, ink_in_title, is_substrate, without_placeholders
from edge.formats.words.units import UNITS, amount_in
from edge.wording import files as wording
from edge.wording.message import Message

_EXTENDER_ROUNDING = 0.005  # of a mix. Our choice: people round its bulk freely
_SAMPLED = 50  # rows, that show the table's decimal mark


@dataclass(slots=True)
class Weighing:
    """The amounts of one mix."""

    row: Row
    name: str
    amounts: dict[str, float] = field(default_factory=dict)  # by ink, extender or additive; none is 0
    total: float = 0.0


@dataclass
class Weighings:
    """Those of a table."""

    rows: list[Weighing]
    roles: dict[str, str]  # "ink", "extender", "additive" or "ignore", for each name in the amounts
    parts: dict[str, Part]  # where each was first found
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def share(self, weighing: Weighing, *roles: str) -> float:
        return sum(amount for name, amount in weighing.amounts.items() if self.roles[name] in roles)

    def inks(self, weighing: Weighing) -> dict[str, float]:
        return {name: amount for name, amount in weighing.amounts.items() if self.roles[name] == "ink"}


def is_same(amount: float, whole: float, error: float = _EXTENDER_ROUNDING) -> bool:
    return abs(amount - whole) <= error * whole


def weighings_in(table: Table, parts: list[Part], unit: str, file_name: str) -> Weighings:
    """With all masses in `unit`."""
    found = Weighings([Weighing(row, name_of(row, table.columns)) for row in table.rows], {}, {})
    in_weights = unit != "percent" and (
        bool(unit) or any(part.role in ("extender", "total", "amount") for part in parts)
    )
    grouping = _grouping_mark(table, parts) if in_weights else ""
    is_lone = sum(part.role == "amount" for part in parts) == 1
    spellings: dict[str, str] = {}
    for part in parts:
        amounts = [_amount(row, part, table, unit, grouping) for row in table.rows]
        if part.role == "total":
            for weighing, amount in zip(found.rows, amounts, strict=True):
                weighing.total = weighing.total or amount
            continue
        if part.role == "amount":
            if part.names is None:
                names = _inks_outside(table, part, amounts, found, file_name)
            else:
                names = _inks_beside(table, part, amounts, found, is_lone)
            names = [spellings.setdefault(spelling_key(name), name) for name in names]
        else:
            names = [part.name] * len(amounts)
            found.roles.setdefault(part.name, part.role)
            found.parts.setdefault(part.name, part)
        for weighing, name, amount in zip(found.rows, names, amounts, strict=True):
            if amount and name:
                if name not in found.roles:
                    found.roles[name], found.parts[name] = role_by_name(name), part
                weighing.amounts[name] = weighing.amounts.get(name, 0.0) + amount
    naming = [part.names for part in parts if part.names is not None]
    if len(naming) == 1 and set(table.columns.names[:1]) - set(naming):
        found.rows = _joined(table, found.rows)
    elif len(naming) == 1 and not table.columns.measured:
        _join_ticket(found)
    return found


def _join_ticket(found: Weighings) -> None:
    """A list of inks that has a line for the extender is one recipe, and may end with its total."""
    names = [name for row in found.rows for name in row.amounts]
    if len(set(names)) == len(names) == len(found.rows) and "extender" in found.roles.values():
        ticket = found.rows[0]
        ticket.amounts = {name: amount for row in found.rows for name, amount in row.amounts.items()}
        if TOTALS.make_up(names[-1]):
            ticket.total = ticket.amounts.pop(names[-1])
            del found.roles[names[-1]]
        found.rows = [ticket]


def _grouping_mark(table: Table, parts: list[Part]) -> str:
    """What separates thousands: the mark that the table's other numbers show is not its decimal mark."""
    indexes = [*table.columns.measured[:40], *(part.index for part in parts[:40])]
    cells = [row.cells[index] for row in table.rows[:_SAMPLED] for index in indexes]
    clear = [cell for cell in cells if not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}\D*", cell)]
    marks = {found[1] for cell in clear if (found := re.search(r"\d([.,])\d+\D*$", cell))}
    return {".": ",", ",": "."}[marks.pop()] if len(marks) == 1 else "" if marks else "?"


def _amount(row: Row, part: Part, table: Table, unit: str, grouping: str) -> float:
    cell = row.cells[part.index]
    if cell == "0" or is_blank(cell):
        return 0.0
    heading = table.header.cells[part.index]
    try:
        read = amount_in(_ungrouped(cell, grouping, unit) if grouping else cell)
    except InkmatchError as error:
        raise InkmatchError(f"{row.where}, column {heading[:40]}: {error}") from None
    amount, own = read or (0.0, "")
    own = own or part.unit or unit
    convertible = bool(own and unit and UNITS[own].grams and UNITS[unit].grams)
    if not (read and (convertible or own in (part.unit, unit or "percent", ""))):
        if part.role in ("total", "batch") or (part.role == "amount" and is_substrate(cell)):
            return 0.0
        cause = "is not a number" + f" of {unit}" * bool(read and unit)
        raise InkmatchError(
            f"{row.where}, column {heading[:40]}: {shown(cell)} {cause}. Correct it, or remove the sample."
        )
    if amount < 0:
        raise InkmatchError(
            f"{row.where}: the amount of {shown(heading)} is negative ({amount:g}). Correct it."
        )
    return amount * (UNITS[own].grams / UNITS[unit].grams) if convertible else amount


def _ungrouped(cell: str, grouping: str, unit: str) -> str:
    """Without the marks between its thousands. `grouping` is "?" where the table does not show which that is."""
    if not (found := re.match(r"[1-9]\d{0,2}([., '’\xa0\u202f])\d{3}(?![\d/])", cell)):
        return cell
    mark, has_decimals = found[1], re.match(r"[.,]\d", cell[found.end() :])
    if mark == grouping or mark not in ".," or has_decimals:
        return cell.replace(mark, "")
    if grouping == "?" and mark == "," and unit in ("grams", "milligrams"):
        raise InkmatchError(
            f"{shown(cell)} could have a decimal comma, or thousands. Write it without the comma."
        )
    return cell


def _inks_beside(table: Table, part: Part, amounts: list[float], found: Weighings, lone: bool) -> list[str]:
    """From the column that names them. A merged cell names the ink of the rows below it too."""
    assert part.names is not None
    names: list[str] = []
    filled_down = False
    for weighing, amount in zip(found.rows, amounts, strict=True):
        cell = weighing.row.cells[part.names]
        name = "" if is_blank(cell) or is_nothing(cell) else unguarded(cell)
        if amount and is_blank(cell) and not is_substrate(weighing.name):
            if not (lone and names and names[-1]):
                heading = shown(table.header.cells[part.names])
                raise InkmatchError(f"{weighing.row.where}: an amount has no ink under {heading}. Name it.")
            name = names[-1]
            if not filled_down:
                found.warnings.append(wording.ink_filled_down(weighing.row.where, name))
            filled_down = True
        elif (
            name
            and is_blank(weighing.row.cells[part.index])
            and not is_substrate(weighing.name)
            and role_by_name(name) == "ink"
        ):
            raise InkmatchError(f"{weighing.row.where}: the ink {shown(name)} has no amount. Fill it in.")
        names.append(name)
    return names


def _inks_outside(
    table: Table, part: Part, amounts: list[float], found: Weighings, file_name: str
) -> list[str]:
    """For a table with amounts alone: from a title, the samples' names, the sheet's name or the file's."""
    names = [weighing.name for weighing in found.rows]
    by_name = inks_in(names, amounts)
    distinct = set(by_name) - {""}
    ink, source = ink_of(table, "" if distinct else file_name)
    coloured = any(map(COLOURS.found_in, distinct))
    names_say_more = coloured and (len(distinct) > 1 or (source != "title" and not COLOURS.found_in(ink)))
    if distinct and (names_say_more or not ink):
        found.notes.append(wording.inks_from_names())
        return by_name
    if ink:
        found.notes.append(wording.ink_from_outside(ink, source))
    elif any(amounts):
        heading = table.header.cells[part.index][:40]
        raise InkmatchError(
            f"{table.header.where}: {shown(heading)} has amounts, but nothing names their ink. "
            f'Add a column "Ink", or name it with --column "{heading}=ink:NAME".'
        )
    return ["" if is_substrate(name) and name.casefold() != ink.casefold() else ink for name in names]


def ink_of(table: Table, file_name: str) -> tuple[str, str]:
    """The ink that a whole table is about, if anything says so, and what does."""
    titles = [text for text in map(text_of, table.notes) if ink_in_title(text)]
    keyed = [text for text in titles if ":" in text]
    if keyed or (titles and not COLOURS.found_in(table.sheet)):
        return ink_in_title((keyed or titles)[0]), "title"
    sheet = without_placeholders(table.sheet)
    if sheet and not is_nothing(sheet):
        return sheet, "sheet's name"
    return ink_in_title(file_name), "file's name"


def _joined(table: Table, rows: list[Weighing]) -> list[Weighing]:
    """A mixture may have a line for each ink, under one name, with its measurement on one or all of them."""
    measured = table.columns.measured
    joined: list[Weighing] = []
    latest: dict[str, Weighing] = {}
    for weighing in rows:
        cells = [weighing.row.cells[index] for index in measured]
        earlier = latest.get(weighing.name) if weighing.name else next(iter(joined[-1:]), None)
        if (
            earlier
            and weighing.amounts
            and earlier.amounts
            and earlier.amounts.keys().isdisjoint(weighing.amounts)
        ):
            theirs = [earlier.row.cells[index] for index in measured]
            is_step = amount_in(weighing.name) and earlier is not joined[-1] and not any(cells)
            if (cells == theirs or not any(cells) or not any(theirs)) and not is_step:
                earlier.amounts |= weighing.amounts
                earlier.total = earlier.total or weighing.total
                if not any(theirs):
                    for index, cell in zip(measured, cells, strict=True):
                        earlier.row.cells[index] = cell
                continue
        joined.append(weighing)
        latest[weighing.name] = weighing
    return joined
