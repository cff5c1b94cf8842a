"""Which columns of a table hold amounts, and of what: by their headings and by the kind of their cells."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from edge.errors import InkmatchError
from edge.formats.limits import MAX_AMOUNT_COLUMNS, check_limit
from edge.formats.mixes.names import is_nothing, is_substrate
from edge.formats.syntax.cells import clean_name, is_blank, is_date, number_or_none, shown
from edge.formats.tables.rows import Table, name_of
from edge.formats.tables.stated import key_of
from edge.formats.words.headings import (
    ADDITIVES,
    AMOUNTS,
    BATCHES,
    COLOURS,
    INKS,
    PERHAPS_EXTENDER,
    TOTALS,
    is_extender,
    is_property,
)
from edge.formats.words.terms import Terms, words_of
from edge.formats.words.units import UNITS, amount_in, split_unit, unit_named

_LINKS = Terms("of de der des di name names by in no nr a b c d e f 名 称")
_TOO_GENERAL = Terms("colour color couleur colore cor kleur farbe material")
_SAMPLED = 200  # rows, that show what kind of cells a column has


@dataclass
class Part:
    """A column of amounts."""

    index: int
    role: str  # "ink", "extender", "additive", "total", or "amount" of an ink that is named elsewhere
    name: str
    unit: str = ""
    is_unit_sure: bool = True
    whole: float | None = None  # of which these are the parts, if the heading says
    names: int | None = None  # the column that names the ink of an "amount"
    is_given: bool = False  # by the user, so that no guess may change it


def role_by_name(name: str) -> str:
    """ "extender", "additive" or "ink"."""
    if is_extender(name):
        return "extender"
    return "additive" if ADDITIVES.found_in(name) and _says_only(name, ADDITIVES, AMOUNTS) else "ink"


def part_of(index: int, heading: str) -> Part | None:
    """What the heading alone makes of a column of numbers. None if it holds no amounts."""
    name = clean_name(heading)
    if name.startswith("'"):
        return Part(index, "ink", name[1:].strip() or name, is_given=True)
    bare, unit, is_sure, whole = split_unit(name)
    words = [word for word in words_of(bare) if not word.isdigit()]
    coloured = COLOURS.found_in(bare)
    sized = bool(unit) or AMOUNTS.found_in(bare)
    if TOTALS.found_in(bare) and not coloured and not is_property(_without(bare, BATCHES)):
        # "Total ink" leaves the extender out, and so is not the size of the mix.
        role = "" if INKS.found_in(bare) else "total"
    elif sized and BATCHES.found_in(bare) and _says_only(bare, BATCHES, AMOUNTS) and unit != "percent":
        role = "total"
    elif is_extender(bare):
        role = "extender"
    elif (not words and unit) or (
        sized and words and _says_only(bare, AMOUNTS, INKS) and not _is_vague(bare)
    ):
        role = "amount"
    elif is_property(name) and not (unit and not is_property(bare)):
        role = ""
    else:
        role = role_by_name(bare)
        if unit and coloured and words[-1] in AMOUNTS:
            bare = re.sub(r"[\s_,-]+[^\W\d]+$", "", bare)
    return Part(index, role, bare or name, unit, is_sure, whole) if role else None


def _is_vague(name: str) -> bool:
    return PERHAPS_EXTENDER.spell(name)


def _without(text: str, terms: Terms) -> str:
    return " ".join(word for word in words_of(text) if word not in terms)


def _says_only(text: str, *vocabularies: Terms) -> bool:
    words = [word for word in words_of(text) if not word.isdigit() and word not in _LINKS]
    return bool(words) and all(any(word in terms for terms in vocabularies) for word in words)


def parts_in(table: Table, given: dict[int, str]) -> list[Part]:
    """`given` has the user's role for some columns."""
    columns, headings = table.columns, table.header.cells
    taken = {
        *columns.measured,
        *columns.conditions,
        *columns.statements,
        *columns.tolerances.values(),
        *given,
    }
    free = [index for index in range(len(headings)) if index not in taken]
    worded = {index for index in free if _holds_words(table, index)}
    parts = [_given_part(index, headings[index], role) for index, role in given.items()]
    figures = []
    for index in free:
        if index in worded or (index in columns.names and not heads_amounts(headings[index])):
            continue
        if not headings[index]:
            if index > min(columns.names, default=0):  # before the names, it only numbers the rows
                _check_unheaded(table, index)
        elif not _counts_rows(table, index):
            parts.append(part := part_of(index, headings[index]))
            if part:
                _check_not_a_band(table, index)
            else:
                figures.append(index)
    parts += _inks_among(table, figures, [part.index for part in parts if part and part.role == "ink"])
    found = sorted((part for part in parts if part), key=lambda part: part.index)
    check_limit(len(found), MAX_AMOUNT_COLUMNS, "columns of amounts")
    naming = [index for index, role in given.items() if role == "ink-name"] or _ink_name_columns(
        table, free, worded, found
    )
    found = [part for part in found if part.index not in naming]
    _pair(table, sorted(naming), found)
    return [_with_unit_of_cells(table, part) for part in found]


def _inks_among(table: Table, figures: list[int], inks: list[int]) -> list[Part]:
    """A column is an ink, whatever its heading sounds like, if it has a ladder of its own and little else."""
    if not (figures and inks):
        return []
    inked = [any(number_or_none(row.cells[index]) for index in inks) for row in table.rows]
    found = []
    for index in figures:
        filled = Counter(
            has for row, has in zip(table.rows, inked, strict=True) if number_or_none(row.cells[index])
        )
        if filled[False] > 1 and filled[True] < sum(inked) / 2:
            found.append(Part(index, "ink", clean_name(table.header.cells[index])))
    return found


def heads_amounts(heading: str) -> bool:
    part = part_of(0, heading)
    return bool(part and part.role == "amount")


def _given_part(index: int, heading: str, given: str) -> Part | None:
    role, _, name = given.partition(":")
    if role not in ("ink", "extender", "additive", "total", "amount"):
        return None
    bare, unit, is_sure, whole = split_unit(clean_name(heading).removeprefix("'"))
    name = clean_name(name) or (bare if is_sure else "") or clean_name(heading) or f"column {index + 1}"
    return Part(index, role, name, unit * is_sure, True, whole, is_given=True)


def _cells(table: Table, index: int) -> list[str]:
    filled = (row.cells[index] for row in table.rows if not is_blank(row.cells[index]))
    return [cell for cell, _ in zip(filled, range(_SAMPLED), strict=False)]


def _holds_words(table: Table, index: int) -> bool:
    """Whether the column has notes, names or dates. One word alone may be a mistyped amount."""
    cells = [cell for cell in _cells(table, index) if key_of(cell) not in ("nan", "inf", "na")]
    heading = table.header.cells[index]
    words = sum(amount_in(cell) is None and not cell.startswith(("=", "#")) for cell in cells)
    if INKS.make_up(heading) and not _is_vague(heading):
        return words > 0
    if COLOURS.found_in(heading) or heads_amounts(heading):
        return words == len(cells) > 1 and all(cell[0].isalpha() for cell in cells)
    dated = all(map(is_date, cells))
    return (
        len(cells) > 1
        and words == len(cells)
        and (dated or all(re.search(r"[^\W\d]", cell) for cell in cells))
    )


def _counts_rows(table: Table, index: int) -> bool:
    heading, rows = table.header.cells[index], table.rows
    if len(rows) < 4 or COLOURS.found_in(heading) or heading.startswith("'") or heads_amounts(heading):
        return False
    if index > min(table.columns.names, default=0) and not is_substrate(name_of(rows[0], table.columns)):
        return False
    return all(row.cells[index] == str(number) for number, row in enumerate(rows, 1))


def _ink_name_columns(table: Table, free: list[int], worded: set[int], parts: list[Part]) -> list[int]:
    headings = table.header.cells
    amounts = [part for part in parts if part.role == "amount"]
    numbered = {_number_in(headings[part.index]) for part in amounts}
    by_index = {part.index: part for part in parts}
    has_named_inks = any(part.role == "ink" and COLOURS.found_in(part.name) for part in parts)
    found: list[int] = []
    for index in free:
        heading, following = headings[index], by_index.get(index + 1)
        titled = _says_only(heading, INKS) and (index in worded or not heads_amounts(heading))
        if not titled and (index not in worded or is_property(heading)):
            continue
        cells = [cell for cell in _cells(table, index) if not is_nothing(cell)]
        colours = sum(COLOURS.found_in(cell) for cell in cells) > len(cells) / 2
        repeats = len(set(cells)) <= len(cells) / 2
        general = _TOO_GENERAL.make_up(heading) and not _number_in(heading)
        if titled and not general:
            fits = (index in worded or _number_in(heading) in numbered) and (
                colours or not has_named_inks or bool(_number_in(heading))
            )
            fits = fits and not (index not in worded and _is_vague(heading) and len(amounts) == 1 and found)
        else:
            # An unknown word may head the inks, or the samples.
            beside = following is not None and (following.role == "amount" or (colours and repeats))
            is_name = index in table.columns.names[:1]
            fits = index in worded and beside and not has_named_inks and (not is_name or (titled and repeats))
        if fits:
            found.append(index)
    titled_ones = [index for index in found if _says_only(headings[index], INKS)]
    return titled_ones or found


def _number_in(heading: str) -> str:
    return "".join(word for word in words_of(split_unit(heading).bare) if word.isdigit())


def _pair(table: Table, naming: list[int], parts: list[Part]) -> None:
    """Gives each column of amounts the column that names its inks: by number, else by order."""
    headings = table.header.cells
    for part in parts:
        # Under a heading that we do not know, the numbers after the names are the amounts.
        unknown = part.role == "ink" and not part.is_given and not COLOURS.found_in(part.name)
        if unknown and part.index - 1 in naming and sum(one.role == "amount" for one in parts) < len(naming):
            part.role = "amount"
    amounts = [part for part in parts if part.role == "amount"]
    by_number = {_number_in(headings[index]): index for index in naming}
    for position, part in enumerate(amounts if naming else ()):
        if len(by_number) == len(naming) and _number_in(headings[part.index]) in by_number:
            part.names = by_number[_number_in(headings[part.index])]
        elif len(amounts) == len(naming):
            part.names = naming[position]
        elif len(by_number) == 1:
            part.names = max((index for index in naming if index < part.index), default=naming[0])
        part.is_unit_sure = True
    for index in naming:
        if amounts and all(part.names != index for part in amounts) and _cells(table, index):
            raise InkmatchError(
                f"{table.header.where}: {shown(headings[index])} names inks, but no column has their amounts. "
                'Say which has, with --column "HEADING=amount".'
            )


def _with_unit_of_cells(table: Table, part: Part) -> Part:
    """The unit may stand in every cell, or in a column of its own."""
    if part.unit and part.is_unit_sure:
        return part
    read = [amount_in(cell) for cell in _cells(table, part.index)]
    units = {found[1] for found in read if found and found[0]}
    if part.index + 1 < len(table.header.cells) and units <= {""}:
        beside = _cells(table, part.index + 1)
        if beside and (named := {unit_named(cell) for cell in beside}) and "" not in named:
            if len(named) > 1:
                raise InkmatchError(
                    f"{table.header.where}: the amounts are in several units. Give all in one."
                )
            units = named
    if units and "" not in units and (len(units) == 1 or all(UNITS[unit].grams for unit in units)):
        name = clean_name(table.header.cells[part.index]) if part.unit else part.name
        return replace(part, name=name, unit=min(units), is_unit_sure=True)
    return part


def _check_unheaded(table: Table, index: int) -> None:
    for row in table.rows:
        if number_or_none(row.cells[index]):
            raise InkmatchError(
                f"{row.where}: column {index + 1} has an amount but no heading. "
                f'Name its ink, or leave it out with --column "#{index + 1}=ignore".'
            )


def _check_not_a_band(table: Table, index: int) -> None:
    """A mistyped wavelength must not pass for an ink."""
    bands, wavelengths = table.columns.bands, table.columns.wavelengths
    if not wavelengths:
        return
    ends = {bands[0] - 1: wavelengths[0], bands[-1] + 1: wavelengths[-1]}
    continues = 400 < ends.get(index, 0) < 700 and all(
        not (number_or_none(row.cells[index]) or 0.0).is_integer() for row in table.rows
    )
    if continues or bands[0] < index < bands[-1]:
        heading = shown(table.header.cells[index])
        raise InkmatchError(f"{table.header.where}: {heading} is no wavelength. Correct or move the column.")
