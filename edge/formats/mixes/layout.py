"""Which columns of a table hold amounts, and of what: by their headings and by the kind of their cells."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace

from edge.errors import InkmatchError
from edge.formats.limits import MAX_AMOUNT_COLUMNS, check_limit
from edge.formats.mapping import Account
from edge.formats.mixes.names import is_nothing, spelling_key
from edge.formats.mixes.parts import Part, given_part, heads_amounts, part_of, says_only
from edge.formats.syntax.cells import clean_name, is_blank, is_date, number_or_none, shown
from edge.formats.tables.rows import Table, name_of
from edge.formats.tables.stated import key_of
from edge.formats.words.headings import (
    COLOURS,
    INKS,
    PERHAPS_EXTENDER,
    is_property,
    is_substrate,
    is_surely_property,
)
from edge.formats.words.terms import Terms, words_of
from edge.formats.words.units import UNITS, amount_in, split_unit, unit_named
from edge.wording import files as wording

_TOO_GENERAL = Terms("colour color couleur colore cor kleur farbe material")
_SAMPLED = 200  # rows, that show what kind of cells a column has


def parts_in(
    table: Table, given: dict[int, str], inks: Callable[[], Collection[str]], account: Account
) -> list[Part]:
    """`given` has the user's role for some columns, and `inks` are those of the set in hand."""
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
    parts = [given_part(index, headings[index], role) for index, role in given.items()]
    figures = []
    of_set = _inks_of_set(headings, free, inks)
    for index in free:
        if index in worded or (index in columns.names and not heads_amounts(headings[index])):
            continue
        if index in of_set:
            parts.append(of_set[index])
        elif not headings[index]:
            if index > min(columns.names, default=0):  # before the names, it only numbers the rows
                _check_unheaded(table, index)
        elif not _counts_rows(table, index):
            parts.append(part := part_of(index, headings[index]))
            if part:
                _check_not_a_band(table, index)
            else:
                figures.append(index)
    parts += _inks_among(
        table, figures, [part.index for part in parts if part and part.role == "ink"], account
    )
    found = sorted((part for part in parts if part), key=lambda part: part.index)
    check_limit(len(found), MAX_AMOUNT_COLUMNS, "columns of amounts")
    naming = [index for index, role in given.items() if role == "ink-name"] or _ink_name_columns(
        table, free, worded, found
    )
    found = [part for part in found if part.index not in naming]
    if not naming and any(part.role == "ink" and COLOURS.found_in(part.name) for part in found):
        found = [_ink_by_its_ladder(table, part, found) for part in found]
    _pair(table, sorted(naming), found)
    return [_with_unit_of_cells(table, part) for part in found]


def _inks_of_set(
    headings: list[str], free: list[int], inks: Callable[[], Collection[str]]
) -> dict[int, Part]:
    """A heading that names an ink of the set is that ink, whatever else it sounds like."""
    plain = {
        index
        for index in free
        if COLOURS.found_in(headings[index])
        and part_of(index, headings[index]) == Part(index, "ink", headings[index])
    }
    doubtful = [index for index in free if headings[index] and index not in plain]
    known = set(map(spelling_key, inks())) if doubtful else set()
    found = {}
    for index in doubtful:
        name = clean_name(headings[index])
        bare, unit, is_sure, whole = split_unit(name)
        if spelling_key(name) in known and not (unit and is_sure):
            found[index] = Part(index, "ink", name, is_given=True)
        elif spelling_key(bare) in known:
            found[index] = Part(index, "ink", bare, unit, is_sure, whole, is_given=True)
    return found


def _inks_among(table: Table, figures: list[int], inks: list[int], account: Account) -> list[Part]:
    """The columns that sound like figures about a print, but are filled as inks are: for some mixes only."""
    if not (figures and inks):
        return []
    headings = table.header.cells
    counts = [sum(bool(number_or_none(row.cells[index])) for index in inks) for row in table.rows]
    inked, are_mixtures = list(map(bool, counts)), sum(count > 1 for count in counts) > len(counts) / 4
    ink_words = {word for index in inks for word in words_of(headings[index]) if word in COLOURS}
    found = []
    for index in figures:
        name, cells = clean_name(headings[index]), [row.cells[index] for row in table.rows]
        amounts = [number_or_none(cell) for cell in cells]
        beside = [amount for amount, has in zip(amounts, inked, strict=True) if has]
        shared = sum(map(bool, beside))
        alone = sum(map(bool, amounts)) - shared
        if _has_own_ladder(table, index, inks):
            found.append(_ink(index, name))
            continue
        colours = {word for word in words_of(name) if word in COLOURS}
        is_of_an_ink = bool(colours) and colours <= ink_words
        if not any(amounts) or is_surely_property(name) or is_of_an_ink:
            continue
        on_paper = any(
            amount and is_substrate(name_of(row, table.columns))
            for amount, row in zip(amounts, table.rows, strict=True)
        )
        is_sparse = shared < len(beside) and not on_paper and max(filter(None, amounts)) > 1
        adjoins = index - 1 in inks or index + 1 in inks
        if is_sparse and (
            alone or min(inks) < index < max(inks) or (adjoins and (0 in beside or are_mixtures))
        ):
            found.append(_ink(index, name))
            account.warn(wording.figure_or_ink(name, "ink"))
        elif is_sparse or (colours and not on_paper):
            account.warn(wording.figure_or_ink(name, "ignore"))
    return found


def _has_own_ladder(table: Table, index: int, inks: list[int]) -> bool:
    """Whether it is all that several prints have, and is absent from most of the others."""
    filled = Counter(
        (bool(number_or_none(row.cells[index])), any(number_or_none(row.cells[ink]) for ink in inks))
        for row in table.rows
    )
    return filled[True, False] > 1 and filled[True, True] < filled[False, True]


def _ink_by_its_ladder(table: Table, part: Part, parts: list[Part]) -> Part:
    """Such as one called "Tint", or "Total Eclipse"."""
    if part.is_given or part.role not in ("amount", "total", "additive"):
        return part
    is_ink = _has_own_ladder(table, part.index, [one.index for one in parts if one.role == "ink"])
    return _ink(part.index, clean_name(table.header.cells[part.index])) if is_ink else part


def _ink(index: int, heading: str) -> Part:
    bare, unit, is_sure, whole = split_unit(heading)
    return Part(index, "ink", bare or heading, unit, is_sure, whole, is_given=True)


def _cells(table: Table, index: int) -> list[str]:
    filled = (row.cells[index] for row in table.rows if not is_blank(row.cells[index]))
    return [cell for cell, _ in zip(filled, range(_SAMPLED), strict=False)]


def _holds_words(table: Table, index: int) -> bool:
    """Whether the column has notes, names or dates. One word alone may be a mistyped amount."""
    cells = [cell for cell in _cells(table, index) if key_of(cell) not in ("nan", "inf", "na")]
    heading = table.header.cells[index]
    words = sum(amount_in(cell) is None and not cell.startswith(("=", "#")) for cell in cells)
    if INKS.make_up(heading) and not PERHAPS_EXTENDER.spell(heading):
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
    """Those headed as inks or, failing that, the columns of words that stand before amounts."""
    headings = table.header.cells
    numbered = {_number_in(headings[part.index]) for part in parts if part.role == "amount"}
    own_columns = {part.name.casefold() for part in parts if part.role == "ink"}
    has_named_inks = any(map(COLOURS.found_in, own_columns))
    following = {part.index - 1: part for part in parts}
    titled: list[int] = []
    untitled: list[int] = []
    for index in free:
        heading, number = headings[index], _number_in(headings[index])
        is_titled = says_only(heading, INKS) and (index in worded or not heads_amounts(heading))
        cells = (
            [cell for cell in _cells(table, index) if not is_nothing(cell)]
            if is_titled or index in worded
            else []
        )
        if cells and {cell.casefold() for cell in cells} <= own_columns:
            continue
        colours = sum(map(COLOURS.found_in, cells)) > len(cells) / 2
        repeats = len(set(cells)) <= len(cells) / 2
        if is_titled and (number or not _TOO_GENERAL.make_up(heading)):
            # Inks may go by numbers, but a second such column, as in "Ink, Base", has amounts.
            by_code = number in numbered and bool(number or not titled or not PERHAPS_EXTENDER.spell(heading))
            if (index in worded or by_code) and (colours or number or not has_named_inks):
                titled.append(index)
        elif index in worded and index in following and not has_named_inks and not is_property(heading):
            may_be_ink = index not in table.columns.names[:1] or (is_titled and repeats)
            if may_be_ink and (following[index].role == "amount" or (colours and repeats)):
                (titled if is_titled else untitled).append(index)
    return titled or untitled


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
        elif unknown and any(part.name.casefold() == headings[index].casefold() for index in naming):
            part.role = "amount"  # as in "Base, Base (g)"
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
