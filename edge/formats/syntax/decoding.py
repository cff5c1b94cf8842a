"""Bytes to lines of text, whichever program saved them."""

import codecs
import re
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.limits import MAX_LINE_LENGTH, MAX_LINES, check_limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    (b"\x84\x31\x95\x33", "gb18030"),
)


class Decoded(NamedTuple):
    text: str  # with every line ending in a line feed
    doubtful: bool  # the encoding could not be told, so U+FFFD stands for what is not UTF-8


def decode(data: bytes, encoding: str | None) -> Decoded:
    return decode_as(data, encoding_of(data, encoding)[0])


def encoding_of(data: bytes, named: str | None) -> tuple[str | None, bool]:
    """The encoding, and whether that is sure. A byte-order mark outranks `named`, which outranks any guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding := marked or named or _unmarked_wide(data) or _declared(data):
        return encoding, True
    if b"\0" in data.rstrip(b"\0"):
        return "latin-1", True  # no text at all, as `decode_as` goes on to say
    if _is_utf8(data):
        return "utf-8", True
    from edge.formats.syntax.code_pages import likeliest

    return likeliest(data)


def decode_as(data: bytes, encoding: str | None) -> Decoded:
    try:
        text = data.decode(encoding) if encoding else data.decode(errors="replace")
    except LookupError:
        raise InkmatchError(f"{encoding!r} is no known encoding. Try --encoding cp1252 or gb18030.") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InkmatchError(
            f"line {line} is not {encoding} text. Save the file as UTF-8, or name its --encoding."
        ) from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # DOS ends a file with Ctrl-Z
    if "\0" in text:
        raise InkmatchError("it is not text, or is damaged. Export it as CGATS, CxF3 or CSV.")
    return Decoded(re.sub(r"\r\r?\n|\r", "\n", text), doubtful=not encoding)


def lines_of(text: str) -> list[str]:
    check_limit(text.count("\n"), MAX_LINES, "lines")
    lines = text.split("\n")
    check_limit(max(map(len, lines)), MAX_LINE_LENGTH, "characters on a line")
    return lines


def _unmarked_wide(data: bytes) -> str | None:
    """UTF-16 without a mark: digits and commas leave every other byte zero."""
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _declared(data: bytes) -> str | None:
    """An XML declaration's code page. Editors leave it standing when they save as UTF-8."""
    found = (
        re.match(rb"\s{0,99}<\?xml[^>]{0,99}encoding=[\"']([\w-]{1,30})", data)
        if b"<?" in data[:101]
        else None
    )
    if not found or found[1].lower().startswith(b"utf") or _is_utf8(data):
        return None
    return "gb18030" if found[1].lower().startswith(b"gb") else found[1].decode()


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
