"""Bytes to lines of text, whichever program saved them."""

import codecs
import re
from itertools import islice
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
_WESTERN = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœšžÀÁÂÃÄÅÆÇÈÉÊËÍÎÏÑÓÔÕÖØÚÜŒŠŽ")
_SIGNS = frozenset("°±²³µ·×®©™€£–—‘’‚“”„«»…•§½¼¾ºª´¡¿\xa0")
_WORD = re.compile(rb"(?:[\x81-\xfe]\d[\x81-\xfe]\d|[@-~\x80-\xff]){1,400}")


class Decoded(NamedTuple):
    text: str  # with every line ending in a line feed
    doubtful: bool  # the encoding could not be told, so U+FFFD stands for what is not UTF-8


def decode(data: bytes, encoding: str | None) -> Decoded:
    """A byte-order mark outranks `encoding`, which outranks any guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_wide(data) or _declared(data) or _guess(data)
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
    found = re.match(rb"\s{0,99}<\?xml[^>]{0,99}encoding=[\"']([\w-]{1,30})", data)
    if not found or found[1].lower().startswith(b"utf") or _decoded(data, "utf-8") is not None:
        return None
    return "gb18030" if found[1].lower().startswith(b"gb") else found[1].decode()


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _guess(data: bytes) -> str | None:
    """UTF-8, or else the code page in which the words look like words. Numbers are the same in all."""
    if b"\0" in data.rstrip(b"\0"):
        return "latin-1"  # no text at all, as `decode` goes on to say
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    found = (match[0] for match in _WORD.finditer(data))
    words = list(islice((word for word in found if not word.isascii()), 2000))
    fitting = {
        name: sum(map(is_word, words))
        for name, is_word in (("cp1252", _is_western), ("cp1251", _is_russian), ("gb18030", _is_chinese))
        if _decoded(data, name) is not None
    }
    best = max(fitting, key=fitting.__getitem__, default="")
    return best if words and fitting.get(best, 0) >= 0.7 * len(words) else None


def _is_western(word: bytes) -> bool:
    """Accents stand among plain letters, and signs stand singly. Chinese bytes come in pairs."""
    text = word.decode("cp1252", "replace")
    runs = re.findall(r"[^\0-\x7f]+", text.strip("“”„‘’«»\xa0°") if len(text) > 2 else text)
    return _decoded(word, "utf-8") is None and all(
        run in _SIGNS
        or run in _WESTERN
        or (run != text and len(run) <= 3 and set(run) <= _WESTERN | {"\xa0"} and run[1:] in _cased(run))
        for run in runs
    )


def _cased(run: str) -> tuple[str, ...]:
    """What may follow the first letter: small letters, or capitals after a capital."""
    return (run[1:].lower(), run[1:].upper()) if run[0].isupper() else (run[1:].lower(),)


def _is_russian(word: bytes) -> bool:
    return re.fullmatch(rb"[\xa8\xc0-\xff][\xb8\xe0-\xff]{2,}", word) is not None


def _is_chinese(word: bytes) -> bool:
    """Mostly the characters of GB2312, which are those in daily use."""
    wide = re.sub(r"[\0-\x7f]", "", word.decode("gb18030", "replace"))
    common = wide.encode("gb2312", "ignore")
    return len(common) >= len(wide) and "\ufffd" not in wide
