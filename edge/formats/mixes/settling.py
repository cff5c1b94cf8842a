"""Settles what the headings leave open: the unit, and the columns that could be either of two things."""

import re
from dataclasses import replace

from edge.errors import InkmatchError
from edge.formats.mixes.parts import Part
from edge.formats.syntax.cells import clean_name, shown
from edge.formats.tables.described import text_of
from edge.formats.tables.rows import Table
from edge.formats.words.headings import COLOURS, INKS, ink_in_title
from edge.formats.words.units import UNITS, amount_in, unit_named

_FEWEST_ALIKE = 3  # headings that end in "G", for that to be grams and not a green shade


def shared_suffix(parts: list[Part]) -> str:
    """What every ink has in brackets, which may be a unit that we do not know."""
    found = [re.search(r"[(\[][^(\[]{1,12}[)\]]$", part.name) for part in parts if part.role == "ink"]
    suffixes = {one[0] if one else "" for one in found}
    suffix = suffixes.pop() if len(suffixes) == 1 < len(found) else ""
    return suffix if suffix.islower() else ""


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


def with_amounts_placed(table: Table, parts: list[Part]) -> list[Part]:
    """Decides about each column of amounts that has no column of inks to go with it."""
    parts = [
        replace(part, role="ink") if _is_stray(part) and _is_numbered_ink(part) else part for part in parts
    ]
    inks = [part for part in parts if part.role == "ink"]
    stray = [part for part in parts if _is_stray(part)]
    named = [part for part in inks if COLOURS.found_in(part.name)]
    is_titled = COLOURS.found_in(table.sheet) or any(ink_in_title(text_of(note)) for note in table.notes)
    if (
        len(inks) == 1
        and not (named or stray or inks[0].is_given)
        and inks[0].name.isalpha()
        and COLOURS.found_in(table.sheet)
    ):
        return [replace(part, role="amount") if part is inks[0] else part for part in parts]
    if len([part for part in named if not part.unit]) > 1:  # then a unit on another column is not the inks'
        parts = [
            replace(part, unit="") if part in inks and part not in named and part.unit != "percent" else part
            for part in parts
        ]
    if not stray or not (inks or any(part.names is not None for part in parts)):
        return parts
    if inks and not named and (is_titled or all(_is_filled_wherever(table, part, stray[0]) for part in inks)):
        return parts
    placed = (
        _beside_inks(part, clean_name(table.header.cells[part.index])) if _is_stray(part) else part
        for part in parts
    )
    return [part for part in placed if part]


def _is_stray(part: Part) -> bool:
    return part.role == "amount" and part.names is None and not part.is_given


def _is_numbered_ink(part: Part) -> bool:
    """Such as "Base 2 (%)"."""
    return INKS.found_in(part.name) and re.search(r"(\d| [A-F])$", part.name) is not None


def _beside_inks(part: Part, heading: str) -> Part | None:
    """Beside a column for each ink, "Weight" is the size of the mix, and "Strength %" is a remark."""
    if heading.isalpha() and heading.isascii() and len(heading) <= 2 and heading not in ("Wt", "wt"):
        return Part(part.index, "ink", heading)
    is_size = unit_named(heading) or re.match(
        r"(?i)(net )?(weight|wt\b|mass|quantity|amount|size|menge|gewicht)", heading
    )
    is_weight = part.unit not in ("", "percent") or re.search("(?i)weight|wt|mass", heading)
    return replace(part, role="total") if is_size and is_weight and part.unit != "percent" else None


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
