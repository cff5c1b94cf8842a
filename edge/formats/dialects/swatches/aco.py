"""Reads Photoshop's swatches. A second section, where there is one, repeats the first with names."""

import colorsys

from edge.formats.dialects.swatches.swatch import swatch
from edge.formats.limits import MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.binary import Cursor
from edge.formats.tables.entries import Entry

_RGB, _HSB, _CMYK, _LAB, _GREY = 0, 1, 2, 7, 8
_FULL = 65535


def read(source: Source) -> Content:
    cursor = Cursor(source.data, "an .aco swatch book, or some other file,")
    version, entries = _section(cursor)
    if version == 1 and cursor.left:
        version, named = _section(cursor)
        if version != 2:
            raise cursor.damaged()
        entries = named or entries
    return Content(entries)


def _section(cursor: Cursor) -> tuple[int, list[Entry]]:
    version, count = cursor.numbers("HH")
    check_limit(count, MAX_SAMPLES, "samples")
    entries = []
    for position in range(1, count + 1):
        space, *values = cursor.numbers("5H")
        entries.append(swatch(cursor.text("I") if version == 2 else "", position, *_colour(space, values)))
    return version, entries


def _colour(space: int, values: list[int]) -> tuple[str, list[float]]:
    shares = [value / _FULL for value in values]
    if space == _LAB:
        return "Lab", [values[0] / 100, *(((value ^ 0x8000) - 0x8000) / 100 for value in values[1:3])]
    if space in (_RGB, _HSB):
        return "RGB", shares[:3] if space == _RGB else list(colorsys.hsv_to_rgb(*shares[:3]))
    if space == _CMYK:
        return "CMYK", [1 - share for share in shares]
    return "grey" if space == _GREY else "catalogue", []
