"""The mix table: the recipe of each row, and an account of how each column was taken."""

import re
from collections.abc import Sequence
from dataclasses import replace

from edge.errors import InkmatchError
from edge.formats.mapping import Account, Hints, TableReading
from edge.formats.mixes.amounts import Stated, in_percent
from edge.formats.mixes.guesses import question_constant_inks, settle_roles, take_sizes
from edge.formats.mixes.layout import parts_in
from edge.formats.mixes.mapped import given_roles, record_columns
from edge.formats.mixes.names import Recipe, recipes_in
from edge.formats.mixes.parts import Part, heads_amounts, part_of
from edge.formats.mixes.settling import (
    in_one_unit,
    shared_suffix,
    with_amounts_placed,
    with_sure_units,
)
from edge.formats.mixes.weighings import Weighings, weighings_in
from edge.formats.syntax.cells import clean_name, guarded, is_blank, number_or_none
from edge.formats.tables.columns import Columns, columns_of, wavelength_in
from edge.formats.tables.described import limit_in, text_of, unit_in_titles
from edge.formats.tables.rows import Table
from edge.formats.tables.stated import key_of
from edge.formats.words.headings import COLOURS, INKS, PERHAPS_EXTENDER, is_extender, is_substrate
from edge.formats.words.units import total_in_title
from edge.samples import Sample
from edge.wording import files as wording

_CGATS_FIELD = r"(cmyk?|dot)[cmyk]|(cie)?(lab[lab]|xyz[xyz])"


def ink_headings(inks: list[str], samples: Sequence[Sample] = ()) -> list[str]:
    """A heading for each ink, with an apostrophe where its bare name would be taken for something else."""
    names = [clean_name(ink) for ink in inks]
    columns = columns_of(names)
    lettered = [
        index for index in columns.dots.values() if not names[index].isalpha() or len(names[index]) < 2
    ]
    misread = {*columns.names, *columns.conditions, *columns.lab, *columns.xyz, *lettered}
    prints = [sample for sample in samples if sample.inks]
    for index, ink in enumerate(inks):
        if (
            len(prints) > 3
            and not COLOURS.found_in(ink)
            and sum(ink in one.inks for one in prints) > len(prints) / 2
        ):
            misread.add(index)
    return [
        f"'{name}" if index in misread or _is_reserved(name) else guarded(name)
        for index, name in enumerate(names)
    ]


def _is_reserved(name: str) -> bool:
    vague = PERHAPS_EXTENDER.spell(name) or re.fullmatch(_CGATS_FIELD, key_of(name)) or limit_in(name)
    return bool(vague or wavelength_in(name) or part_of(0, name) != Part(0, "ink", name))


def with_inks(table: Table, reading: TableReading | None = None, account: Account | None = None) -> Table:
    """The table with the recipe of each row, in percent. `reading` has the user's hints, and gets the mapping."""
    reading, account = reading or TableReading("", "", "", Hints()), account or Account()
    given = given_roles(table, reading.hints)
    if table.may_have_inks:
        table = replace(table, columns=_without_lettered_inks(table))
    parts: list[Part] = []
    found = Weighings([], {}, {})
    try:
        parts = (
            parts_in(table, given, reading.hints.inks, account)
            if table.may_have_inks
            else _declared_parts(table)
        )
        parts = in_one_unit(table, with_amounts_placed(table, with_sure_units(table, parts)))
        if all(part.role == "batch" for part in parts):
            return table
        stated = _stated(table, parts, reading.hints)
        found = weighings_in(table, parts, stated.unit or stated.total_unit, reading.file)
        if not stated.total and stated.size is None:
            stated = stated._replace(total=take_sizes(found, stated.unit))
        settle_roles(found, stated.unit, bool(stated.total) or stated.size is not None)
        question_constant_inks(found)
        recipes = in_percent(found, stated)
    finally:
        record_columns(reading, table, parts, found.roles)
    if not (stated.unit or stated.total or "extender" in found.roles.values()) and (
        suffix := shared_suffix(parts)
    ):
        found.warnings.append(wording.perhaps_a_unit(suffix))
    reading.notes += found.notes
    for warning in found.warnings:
        account.warn(warning)
    inks = {name: found.parts[name].index for name, role in found.roles.items() if role == "ink"}
    if any(part.role == "amount" for part in parts):
        first = dict.fromkeys(ink for recipe in recipes for ink in recipe)
        inks = {ink: inks[ink] for ink in [*first, *inks]}
    table.rows[:] = [weighing.row for weighing in found.rows]  # in place, so that `entries_of` frees them
    return _named_by_recipe(replace(table, inks=inks, recipes=recipes), parts)


def _declared_parts(table: Table) -> list[Part]:
    return [Part(index, "ink", ink, "percent", is_given=True) for ink, index in table.inks.items()]


def _stated(table: Table, parts: list[Part], hints: Hints) -> Stated:
    of_inks = next((part.unit for part in parts if part.unit and part.role != "total"), "")
    unit = hints.amounts or of_inks or unit_in_titles(table)
    if hints.mix_total is not None:
        return Stated(unit or "parts", hints.mix_total)
    if total := next((part for part in parts if part.role == "total"), None):
        return Stated(unit, None, table.header.cells[total.index], total.unit * (total.unit != "percent"))
    titled = [size for note in table.notes if (size := total_in_title(text_of(note)))]
    sizes = [part.whole for part in parts if part.whole] + [size for size, own in titled if own == unit]
    return Stated(unit, next(iter(sizes), None), batch=titled[0][0] if titled else 0.0)


def _named_by_recipe(table: Table, parts: list[Part]) -> Table:
    """A table whose only words are its inks calls each print by what is in it."""
    own = {index for part in parts if part.role == "amount" for index in (part.index, part.names)}
    if not own or not set(table.columns.names) <= own or table.recipes is None:
        return table
    for row, recipe in zip(table.rows, table.recipes, strict=True):
        row.cells.append(wording.recipe_text(recipe)[:200] or "substrate")
    return replace(table, columns=replace(table.columns, names=[len(table.header.cells)]))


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
        xyz=columns.xyz if (columns.bands or columns.lab) and hold_colours(columns.xyz, 3) else [],
        dots={ink: i for ink, i in columns.dots.items() if re.fullmatch(_CGATS_FIELD, key_of(headings[i]))},
    )


def with_any_inks(table: Table, reading: TableReading | None = None, account: Account | None = None) -> Table:
    """The table with its inks, if it is a sound mix table. An instrument's spare columns are no inks."""
    reading, account = reading or TableReading("", "", "", Hints()), account or Account()
    columns, headings = table.columns, table.header.cells
    spectra_alone = columns.bands[-1:] == [len(headings) - 1] and not (columns.lab or columns.xyz)
    speaks_of_inks = _speaks_of_inks(table) or reading.hints.corrects_table
    usual = (columns.bands or columns.lab) and (key_of(headings[0]) == "sample" or spectra_alone)
    has_spare = len(headings) > len(columns.bands) + 1
    if table.may_have_inks and (speaks_of_inks or (usual and has_spare)):
        try:
            mixes = with_inks(table, reading, account)
        except InkmatchError as error:
            # A spectrum that stops short may have a mistyped wavelength beside it.
            stops_short = columns.wavelengths and not {400, 700} <= set(columns.wavelengths)
            if speaks_of_inks or (stops_short and not columns.lab):
                account.warn(wording.inks_not_read(str(error)))
        else:
            letters = all(len(key_of(headings[index])) == 1 for index in columns.dots.values())
            if set(mixes.inks.values()) <= set(columns.dots.values()) and (letters or not columns.bands):
                mixes.columns.dots = columns.dots  # a few rows of C, M and Y may mean either
            if not mixes.columns.has_colour:
                mixes.columns.lab, mixes.columns.xyz = columns.lab, columns.xyz
            return mixes
    declared = [] if table.may_have_inks else _declared_parts(table)
    record_columns(reading, table, declared, {})
    return table


def _speaks_of_inks(table: Table) -> bool:
    columns = table.columns
    taken = {*columns.measured, *columns.names}
    spare = [heading for index, heading in enumerate(table.header.cells) if index not in taken]
    named = {heading.casefold() for heading in spare if COLOURS.found_in(heading) and part_of(0, heading)}
    if named and named != {"red", "green", "blue"} and not any("rgb" in heading for heading in named):
        return True
    amounts = any(map(heads_amounts, spare))
    inks = any(INKS.make_up(heading) for heading in table.header.cells) or COLOURS.found_in(table.sheet)
    return any(map(is_extender, spare)) or (amounts and inks)


def written_recipes(table: Table, reading: TableReading) -> list[Recipe] | None:
    """From a column, other than the names, in which each recipe is written out."""
    taken = {*table.columns.measured, *table.columns.names[:1]}
    for index in (index for index in range(len(table.header.cells)) if index not in taken):
        cells = [row.cells[index] for row in table.rows]
        if not any(re.search(r"[^\W\d].*\d|%.*[^\W\d]", cell[:200]) for cell in cells[:3]):
            continue
        recipes = recipes_in(cells)
        pairs = zip(recipes, cells, strict=True)
        if any(recipes) and all(
            recipe is not None or is_blank(cell) or is_substrate(cell) for recipe, cell in pairs
        ):
            reading.columns = [
                column._replace(role="recipe") if column.heading == table.header.cells[index] else column
                for column in reading.columns
            ]
            return [recipe or {} for recipe in recipes]
    return None
