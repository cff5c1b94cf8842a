"""Reads an Adobe Color Book: one colour model, and a byte for each channel."""

from edge.errors import InkmatchError
from edge.formats.dialects.swatches.swatch import swatch
from edge.formats.limits import MAX_NAME, MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.binary import Cursor
from edge.formats.tables.entries import Entry

_MODELS = {0: ("RGB", 3), 2: ("CMYK", 4), 7: ("Lab", 3)}
_CODE = 6  # bytes of a catalogue number


def read(source: Source) -> Content:
    cursor = Cursor(source.data, "an .acb colour book")
    cursor.numbers("4sHH")
    _, prefix, suffix, _ = (_text(cursor) for _ in range(4))
    check_limit(len(prefix + suffix), MAX_NAME, "characters in a name")
    count, _, _, space = cursor.numbers("4H")
    check_limit(count, MAX_SAMPLES, "samples")
    if space not in _MODELS:
        raise InkmatchError(f"its colours are in a space that we do not know ({space}). Export them as Lab.")
    model, channels = _MODELS[space]
    entries: list[Entry] = []
    for _ in range(count):
        name = _text(cursor)
        levels = cursor.take(_CODE + channels)[_CODE:]
        if name.strip():  # a nameless record only fills a page
            entries.append(swatch(prefix + name + suffix, len(entries) + 1, model, _values(model, levels)))
    return Content(entries)


def _text(cursor: Cursor) -> str:
    text = cursor.text("I")
    text = text.strip('"').partition("=")[2] if text.lstrip('"').startswith("$$$/") else text
    return text.replace("^C", "©").replace("^R", "®")


def _values(model: str, levels: bytes) -> list[float]:
    if model == "Lab":
        return [levels[0] * 100 / 255, levels[1] - 128, levels[2] - 128]
    return [level / 255 if model == "RGB" else 1 - level / 255 for level in levels]
