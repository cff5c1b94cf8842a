"""What a table's titles, headings and cells say about its measurements."""

import re
from collections.abc import Collection
from dataclasses import replace

from edge.formats.tables.columns import columns_of
from edge.formats.tables.rows import Row, Table
from edge.formats.tables.stated import StatedConditions, conditions_of, key_of, viewing_in
from edge.formats.tables.statements import statement_in
from edge.formats.words.headings import INKS, TOLERANCES
from edge.formats.words.measures import colour_scale_in, kinds_in, quantity_in_title
from edge.formats.words.terms import words_of
from edge.formats.words.units import unit_in_title
from edge.samples import Origin

_MOST_STATEMENTS = 40  # different cells in a column that says how its rows were measured
_OF_A_LIGHT = r"cd/m|\b(lux|lx|CCT|CRI)\b"  # figures that no print has
_LIMIT_WORDS = {"cmc": "cmc", "de76": "76|eab", "de94": "94", "dl": "[dδ∆]l", "dc": "[dδ∆]c", "dh": "[dδ∆]h"}


def text_of(note: Row) -> str:
    """A title as "key: value", whether that is one cell or several."""
    key, *values = [cell[:500] for cell in note.cells if cell][:20] or [""]
    return f"{key.rstrip(':=： ')}: {' '.join(values)}" if values else key


def unit_in_titles(table: Table) -> str:
    texts = [
        *(text_of(note) for note in table.notes),
        *(cell for note in table.notes for cell in note.cells[1:20] if cell and not note.cells[0]),
    ]
    units = {unit_in_title(text) for text in [*texts, table.sheet]} - {""}
    return "percent" if "percent" in units else min(units, default="")


def conditions_in(notes: list[Row]) -> StatedConditions:
    pairs = []
    for note in notes:
        key, *value = re.split("[:=：]", text_of(note), maxsplit=1)
        pairs.append((key, "".join(value).strip()))
    return conditions_of(pairs)


def describe(table: Table) -> None:
    """Fills in what the notes and the sheet's name state, and finds the columns that state such things."""
    columns, headings = table.columns, table.header.cells
    kinds = kinds_in(table.sheet)
    on_sheet = StatedConditions(*viewing_in(table.sheet), Origin(condition=kinds[-1] if kinds else ""))
    table.conditions = table.conditions.over(conditions_in(table.notes)).over(on_sheet)
    texts = [text_of(note) for note in table.notes]
    speculars = {kind for text in texts for kind in kinds_in(text) if kind.startswith("S")}
    if len(speculars) == 1:
        table.conditions = table.conditions.over(StatedConditions(origin=Origin(condition=speculars.pop())))
    corner = [Row("", headings[:1])] * (columns.bands[:1] == [1] and not columns.names)
    quantities = [_quantity_over(note, columns.bands) for note in [*corner, *table.notes]]
    if table.sheet:
        quantities.append(quantity_in_title(table.sheet))
    columns.quantity = columns.quantity or _weightiest(quantities)
    if columns.quantity not in ("percent", "reflectance") and any(
        re.search(_OF_A_LIGHT, heading) for heading in headings[1:] if not heading.isdigit()
    ):
        columns.quantity = "light"
    if columns.lab and not columns.space:
        scales = [colour_scale_in(text) for text in (*texts, table.sheet)]
        said = {scale for scale in scales if scale in ("hunter", "cielab", "other")}
        columns.space = said.pop() if len(said) == 1 else "maker" * any(scales)
    measured = set(columns.measured)
    for index in (index for index in range(len(headings)) if index not in measured):
        if index not in columns.names and (limit := limit_in(headings[index])):
            columns.tolerances.setdefault(limit, index)
        elif index not in columns.names and _holds_statements(table, index):
            columns.statements.append(index)


def _quantity_over(note: Row, bands: list[int]) -> str:
    """Of a line of headings over groups of columns, only that over the wavelengths counts."""
    if (
        bands
        and not note.cells[0]
        and (over := [cell for cell in note.cells[bands[0] : bands[-1] + 1] if cell])
    ):
        return "percent" if over[0].strip("()[] ") == "%" else quantity_in_title(over[0])
    return quantity_in_title(text_of(note))


def _weightiest(quantities: list[str]) -> str:
    """A stated reflectance outranks the mention of a lamp or of counts. Two that contradict are in doubt."""
    stated = list(dict.fromkeys(filter(None, quantities)))
    reflectances = sorted(kind for kind in stated if kind in ("percent", "reflectance"))
    for kind in stated:
        if kind in ("absorbance", "ks"):
            return f"unknown {kind}" if "percent" in stated else kind
    return next(iter(reflectances or stated), "")


def limit_in(heading: str) -> str:
    """The limit that a column gives for each target, or "".

    >>> limit_in("Tolerance"), limit_in("max ΔE CMC"), limit_in("ΔE"), limit_in("In tolerance")
    ('de00', 'cmc', '', '')
    """
    from edge.core.colour.limits import LIMITS

    words, key = words_of(heading), key_of(heading[:80])
    if ours := next((name for name in LIMITS if key == key_of(f"tolerance {name}")), ""):
        return ours
    bounded = {"max", "limit"} & set(words) and re.search("[dδ∆]e|delta", key)
    if not (TOLERANCES.found_in(heading) or bounded) or "%" in heading:
        return ""
    rest = re.sub(
        r"tol\w*?(?:ance|anz|ancia|anza)s?|tol|max|limit|delta",
        lambda found: "d" * (found[0] == "delta"),
        key,
    )
    if re.fullmatch("(?:[dδ∆]e)?(?:2000|00)?|[^a-z]+", rest) and "76" not in rest and "94" not in rest:
        return "de00"
    named = (
        name for name, word in _LIMIT_WORDS.items() if re.fullmatch(f"(?:[dδ∆]e?)?(?:{word})(?:21)?", rest)
    )
    return next(named, "")


def _holds_statements(table: Table, index: int) -> bool:
    heading = table.header.cells[index]
    if INKS.make_up(heading):  # "Trans" is an extender there
        return False
    cells: set[str] = set()
    for row in table.rows:
        if row.cells[index] not in cells and key_of(row.cells[index]) not in ("", "na"):
            cells.add(row.cells[index])
            if len(cells) > _MOST_STATEMENTS or not any(statement_in(heading, row.cells[index])):
                return False
    return bool(cells)


def without_columns(table: Table, hidden: Collection[int]) -> Table:
    """The table as if these columns had no headings that we know."""
    if not hidden:
        return table
    old = table.columns
    new = columns_of(["" if index in hidden else text for index, text in enumerate(table.header.cells)])
    columns = replace(
        new,
        names=[index for index in old.names if index not in hidden],
        scale=new.scale or old.scale,
        space=new.space or old.space * (new.lab == old.lab),
        quantity=new.quantity or old.quantity,
        statements=[index for index in old.statements if index not in hidden],
        tolerances={name: index for name, index in old.tolerances.items() if index not in hidden},
    )
    return replace(table, columns=columns)


def columns_of_other_kinds(table: Table, prefer: str | None) -> list[int]:
    """Where each kind of reading has columns of its own, those of the kinds that are not taken."""
    measured = [*table.columns.bands, *table.columns.lab, *table.columns.xyz]
    if not measured or not (first := kinds_in(table.header.cells[measured[0]])):
        return []
    kinds = [kinds_in(heading) for heading in table.header.cells]
    chosen = prefer if any(prefer in named for named in kinds) else first[0]
    return [index for index, named in enumerate(kinds) if named and chosen not in named]
