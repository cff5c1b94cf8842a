"""Reads Adobe Swatch Exchange: blocks, each of which is a colour, or opens or closes a group."""

from edge.formats.dialects.swatches.swatch import swatch
from edge.formats.limits import MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.binary import Cursor
from edge.formats.tables.entries import Entry

_KIND = "an .ase swatch book"
_COLOUR_BLOCK = 1
_MODELS = {b"LAB ": ("Lab", 3), b"RGB ": ("RGB", 3), b"CMYK": ("CMYK", 4), b"GRAY": ("grey", 1)}


def read(source: Source) -> Content:
    cursor = Cursor(source.data, _KIND)
    *_, blocks = cursor.numbers("4sHHI")
    entries: list[Entry] = []
    for at in range(blocks):
        if cursor.left == 0 and at == blocks - 1 and entries:
            break  # some writers leave out the end of the last group
        check_limit(at, 3 * MAX_SAMPLES, "blocks")
        kind, size = cursor.numbers("HI")
        body = Cursor(cursor.take(size), _KIND)
        if kind == _COLOUR_BLOCK:
            entries.append(_colour(body, len(entries) + 1))
            check_limit(len(entries), MAX_SAMPLES, "samples")
    return Content(entries)


def _colour(body: Cursor, position: int) -> Entry:
    name = body.text("H")
    model, channels = _MODELS.get(body.take(4).upper(), ("unknown", 0))
    values = list(body.numbers(f"{channels}f"))
    if model == "Lab" and values[0] <= 1.001:  # Adobe stores L* / 100, but other writers L* itself
        values[0] *= 100
    return swatch(name, position, model, values)
