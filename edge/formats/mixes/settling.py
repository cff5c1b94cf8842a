"""Settles what the headings leave open: the unit, and the columns that could be either of two things."""

from dataclasses import replace

from edge.errors import InkmatchError
from edge.formats.mixes.layout import Part, part_of
from edge.formats.syntax.cells import clean_name, shown
from edge.formats.tables.described import text_of
from edge.formats.tables.rows import Table
from edge.formats.words.headings import COLOURS, ink_in_title
from edge.formats.words.units import UNITS, amount_in, unit_in_title

_FEWEST_ALIKE = 3  # headings that end in "G", for that to be grams and not a green shade


def unit_in_titles(table: Table) -> str:
    texts = [
        *(text_of(note) for note in table.notes),
        *(cell for note in table.notes for cell in note.cells[1:20] if cell and not note.cells[0]),
    ]
    units = {unit_in_title(text) for text in [*texts, table.sheet]} - {""}
    return "percent" if "percent" in units else min(units, default="")


def with_sure_units(table: Table, parts: list[Part]) -> list[Part]:
    """A letter such as the G of "Yellow G" is a unit only if the other columns bear that out."""
    inks = [part for part in parts if part.role == "ink"]
    settled = []
    for part in parts:
        if part.unit and not part.is_unit_sure:
            alike = [one for one in parts if one.unit == part.unit]
            borne_out = any(one.is_unit_sure or one.role in ("extender", "total") for one in alike)
            numerous = len(alike) >= _FEWEST_ALIKE and part.unit != "percent"
            if not (all(one.unit for one in inks) and (borne_out or numerous)):
                heading = clean_name(table.header.cells[part.index])
                is_letter = part.role == "amount" and part.names is None
                role = "ink" if is_letter else part.role
                part = replace(part, role=role, name=heading, unit="", whole=None)
        settled.append(part)
    return settled


def without_stray_amounts(table: Table, parts: list[Part]) -> list[Part]:
    """Beside a column for each ink, one headed "Weight" is the size of the mix, and "Strength %" is a remark."""
    stray = [part for part in parts if part.role == "amount" and part.names is None and not part.is_given]
    inks = [part for part in parts if part.role == "ink"]
    if not stray or not (inks or any(part.names is not None for part in parts)):
        return parts
    titled = COLOURS.found_in(table.sheet) or any(ink_in_title(text_of(note)) for note in table.notes)
    named = any(COLOURS.found_in(part.name) for part in inks)
    if inks and not named and (titled or all(_is_filled_wherever(table, part, stray[0]) for part in inks)):
        return parts
    settled = []
    for part in parts:
        heading = clean_name(table.header.cells[part.index])
        if part not in stray:
            settled.append(part)
        elif heading.isalpha() and heading.isascii() and len(heading) <= 2:
            settled.append(Part(part.index, "ink", heading))
        elif (part.unit and part.unit != "percent") or heading.casefold() in ("weight", "mass", "quantity"):
            settled.append(replace(part, role="total"))
        elif (
            named
            and (again := part_of(part.index, heading))
            and heading.casefold().startswith(("base", "ink"))
        ):
            settled.append(replace(again, role="ink"))
    return settled


def _is_filled_wherever(table: Table, part: Part, other: Part) -> bool:
    def has(index: int, cells: list[str]) -> bool:
        return bool((amount_in(cells[index]) or (0,))[0])

    return all(has(part.index, row.cells) for row in table.rows if has(other.index, row.cells))


def in_one_unit(table: Table, parts: list[Part]) -> list[Part]:
    """Sheets often give each amount twice, in grams and in percent. One of them is enough."""

    def key(part: Part) -> object:
        return part.name.casefold() if part.role != "amount" else part.names

    inks = [part for part in parts if part.role in ("ink", "amount")]
    kinds = {_kind(part.unit) for part in inks} - {""}
    if len(kinds) > 1:
        for kind in sorted(kinds, key=lambda kind: kind != "percent"):
            if {key(part) for part in inks if _kind(part.unit) in (kind, "")} == set(map(key, inks)):
                kinds = {kind}
                break
        else:
            raise InkmatchError(
                f"{table.header.where}: some inks are in {' and some in '.join(sorted(kinds))}. Give all in one unit."
            )
    if kinds:
        parts = [part for part in parts if _kind(part.unit) in (*kinds, "")]
    kept: dict[object, Part] = {}
    for part in parts:
        first = kept.setdefault((part.role, key(part)), part)
        if first is not part and part.role == "ink":
            raise InkmatchError(
                f"{table.header.where}: the ink {shown(part.name)} has two columns. Rename or remove one."
            )
        if first is not part and part.role == "amount" and part.unit and not first.unit:
            kept[part.role, key(part)] = part
        elif first is not part and part.role == "amount" and part.unit == first.unit:
            one, other = (shown(table.header.cells[each.index]) for each in (first, part))
            raise InkmatchError(
                f"{table.header.where}: {one} and {other} could each be the ink's amount. "
                'Leave one out with --column "HEADING=ignore".'
            )
        elif first is not part and part.role in ("extender", "additive"):
            kept[part.index] = part
    return sorted(kept.values(), key=lambda part: part.index)


def _kind(unit: str) -> str:
    return "mass" if unit and UNITS[unit].grams else unit
