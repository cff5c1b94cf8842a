"""The mix table: which columns are inks, and whether their amounts can be right."""

import re
from dataclasses import replace

from edge.errors import InkmatchError
from edge.formats.syntax.cells import clean_name, guarded, is_blank, number, number_or_none, shown
from edge.formats.tables.columns import Columns, columns_of, wavelength_in
from edge.formats.tables.rows import Row, Table
from edge.formats.tables.stated import key_of

_ROUNDING = 0.11  # percent, by which a total may pass 100
_EXTENDER_ROUNDING = 0.5  # people round the bulk of a mix more freely
_EXTENDER = re.compile(
    r"(transparent|trans|clear)?extender(base)?|(transparent|transp?|clear|mixing|tint)(base|medium)|"
    r"(pantone|pms)?(transparent|transp?)white|transparentweiss|verschnitt|lasur|[冲撤]淡[剂墨]?|透明[油墨白]|维利油"
)
_PERHAPS_EXTENDER = re.compile(
    r"base|medium|clear|varnish|transparent|ext|tw|binder|vehicle|rest|balance|调墨油"
)
_TOTAL = re.compile(r"total|sum|summe|合计|总计")
_REMARK = re.compile(
    r"notes?|comments?|remarks?|description|operator|customer|job|lot|batch|substrate|paper|hex|"
    r"de|de(00|76|94|2000)|[δ∆]e\w*|deltae\w*|density[cmykv]?|bemerkung|备注|说明"
)
_CGATS_FIELD = re.compile(r"(cmyk?|dot)[cmyk]|(cie)?(lab[lab]|xyz[xyz])")
_UNIT = re.compile(r"\s*(\(\s*%\s*\)|\[\s*%\s*\]|（%）|(?<![\d\s])\s+%|(?<=[^\W\d])%)$")


def ink_headings(inks: list[str]) -> list[str]:
    """A heading for each ink, with an apostrophe where its bare name would be taken for something else."""
    names = [clean_name(ink) for ink in inks]
    columns = columns_of(names)
    lettered = [
        index for index in columns.dots.values() if not names[index].isalpha() or len(names[index]) < 2
    ]
    misread = {*columns.names, *columns.conditions, *columns.lab, *columns.xyz, *lettered}
    return [
        f"'{name}" if index in misread or _is_reserved(name) else guarded(name)
        for index, name in enumerate(names)
    ]


def _is_reserved(name: str) -> bool:
    words = (_EXTENDER, _PERHAPS_EXTENDER, _TOTAL, _REMARK, _CGATS_FIELD)
    return bool(
        any(word.fullmatch(key_of(name)) for word in words) or wavelength_in(name) or _UNIT.search(name)
    )


def with_inks(table: Table) -> Table:
    """The table with its ink columns found, and its amounts checked."""
    if not table.may_have_inks:
        _check_amounts(table, table.inks, [])
        return table
    columns, header = _without_lettered_inks(table), table.header
    taken = {*columns.names, *columns.bands, *columns.paired, *columns.conditions}
    taken |= {*columns.lab, *columns.xyz, *columns.dots.values()}
    keys = {
        i: "" if text.startswith("'") else key_of(text)
        for i, text in enumerate(header.cells)
        if i not in taken
    }
    spare = {
        index: key
        for index, key in keys.items()
        if not (_TOTAL.fullmatch(key) or _REMARK.fullmatch(key) or _holds_words(table, index))
    }
    fillers = _fillers(table, spare)
    inks: dict[str, int] = {}
    seen: set[str] = set()
    for index in sorted(spare.keys() - fillers):
        if not header.cells[index]:
            if index > min(columns.names, default=0):  # before the names, it only numbers the rows
                _check_unheaded(table, index)
            continue
        _check_not_a_band(table, index)
        ink = _ink_name(header.cells[index])
        if ink.casefold() in seen:
            raise InkmatchError(
                f"{header.where}: the ink {shown(ink)} has two columns. Rename or remove one."
            )
        seen.add(ink.casefold())
        inks[ink] = index
    _check_amounts(table, inks, fillers)
    return replace(table, inks=inks, columns=columns)


def _ink_name(heading: str) -> str:
    name = clean_name(heading)
    return (name[1:] if name.startswith("'") else _UNIT.sub("", name)).strip() or name


def _without_lettered_inks(table: Table) -> Columns:
    """In a mix table, C, M and Y are inks. So are X, Y and Z, or L, A and B, unless they hold colours."""
    columns, headings = table.columns, table.header.cells

    def hold_colours(positions: list[int], never_zero: int) -> bool:
        cells = (row.cells[index] for row in table.rows for index in positions[:never_zero])
        in_order = bool(positions) and positions == list(range(positions[0], positions[0] + 3))
        spelt_out = any(len(headings[index]) > 1 for index in positions)
        return spelt_out or (in_order and all(map(number_or_none, cells)))

    return replace(
        columns,
        lab=columns.lab if hold_colours(columns.lab, 1) else [],
        xyz=columns.xyz if columns.bands and hold_colours(columns.xyz, 3) else [],
        dots={ink: i for ink, i in columns.dots.items() if _CGATS_FIELD.fullmatch(key_of(headings[i]))},
    )


def _holds_words(table: Table, index: int) -> bool:
    """Whether the column is someone's notes. One word alone may be a mistyped amount."""
    cells = [row.cells[index] for row in table.rows if not is_blank(row.cells[index])]
    return len(cells) > 1 and all(
        cell[0].isalpha() and key_of(cell) not in ("nan", "inf", "na") for cell in cells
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


def with_any_inks(table: Table) -> Table:
    """The table with its inks, if it is a sound mix table. An instrument's spare columns are no inks."""
    columns, headings = table.columns, table.header.cells
    spectra_alone = columns.bands[-1:] == [len(headings) - 1] and not (columns.lab or columns.xyz)
    if not (
        table.may_have_inks
        and (columns.bands or columns.lab)
        and (key_of(headings[0]) == "sample" or spectra_alone)
    ):
        return table
    try:
        mixes = with_inks(table)
    except InkmatchError:
        return table
    letters = all(len(key_of(headings[index])) == 1 for index in columns.dots.values())
    if set(mixes.inks.values()) <= set(columns.dots.values()) and (letters or not columns.bands):
        mixes.columns.dots = columns.dots  # a few rows of C, M and Y may mean either
    return mixes


def _check_unheaded(table: Table, index: int) -> None:
    for row in table.rows:
        if number_or_none(row.cells[index]):
            raise InkmatchError(
                f"{row.where}: column {index + 1} has an amount but no heading. Name its ink."
            )


def _fillers(table: Table, spare: dict[int, str]) -> list[int]:
    """The extender's columns. A vaguer name counts if every row that has some comes to 100 % with it."""
    fillers = [index for index, key in spare.items() if _EXTENDER.fullmatch(key)]
    if vague := [index for index, key in spare.items() if _PERHAPS_EXTENDER.fullmatch(key)]:
        totals = [sum(number_or_none(row.cells[index]) or 0 for index in spare) for row in table.rows]
        for index in vague:
            used = [
                total
                for total, row in zip(totals, table.rows, strict=True)
                if number_or_none(row.cells[index])
            ]
            if used and all(abs(total - 100) <= _EXTENDER_ROUNDING for total in used):
                fillers.append(index)
    return fillers


def _amount(row: Row, index: int, table: Table) -> float:
    if row.cells[index] == "0" or is_blank(row.cells[index]):
        return 0.0
    heading = table.header.cells[index]
    amount = number(row.cells[index], row.where, f"column {heading}")
    if amount < 0:
        raise InkmatchError(
            f"{row.where}: the amount of {shown(heading)} is negative ({amount:g}). Correct it."
        )
    return amount


def _check_amounts(table: Table, inks: dict[str, int], fillers: list[int]) -> None:
    for row in table.rows:
        total = sum(_amount(row, index, table) for index in inks.values())
        extender = sum(_amount(row, index, table) for index in fillers)
        if total > 100 + _ROUNDING:
            raise InkmatchError(
                f"{row.where}: the inks total {total:g} %, more than 100. Give percent by mass."
            )
        if extender and abs(total + extender - 100) > _EXTENDER_ROUNDING:
            raise InkmatchError(
                f"{row.where}: inks and extender total {total + extender:g} %, not 100. Give percent by mass or, "
                f"if {shown(table.header.cells[fillers[0]])} is an ink, put an apostrophe before its heading."
            )
