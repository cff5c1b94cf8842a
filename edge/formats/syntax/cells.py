"""Numbers and names as people and spreadsheets write them, and as we write them back."""

import math
import re
import unicodedata
from array import array
from collections.abc import Iterable, Sequence

from edge.errors import InkmatchError
from edge.formats.limits import MAX_NAME
from edge.text import printable

_ACTIVE = "=+-@＝＋－＠'\""  # a spreadsheet runs a cell that starts with one of these, or eats the quote
_UNSEEN = str.maketrans("\xa0\u202f\ufffe\uffff", "  \ufffd\ufffd", "\ufeff\u200b")
_LARGEST = 1e9


def number_or_none(cell: str) -> float | None:
    """The cell's number. No quantity of ours reaches 1000, so a comma is always a decimal comma.

    >>> number_or_none("12,5 %"), number_or_none("nan")
    (12.5, None)
    """
    try:
        value = float(cell)
    except ValueError:
        if len(cell) > 60:
            return None
        plain = unicodedata.normalize("NFKC", cell).strip(" \t\"'=\u200b").removesuffix("%")
        try:
            value = float(plain.replace("−", "-").replace("–", "-").replace(",", "."))
        except ValueError:
            return None
    return value if abs(value) < _LARGEST and "_" not in cell else None


def number(cell: str, where: str, column: str) -> float:
    value = number_or_none(cell)
    if value is None:
        found = f"{shown(cell)} is not a number" if cell.strip() else "the value is missing"
        raise InkmatchError(f"{where}, {printable(column)[:40]}: {found}. Correct it, or remove the sample.")
    return value


def numbers(cells: list[str], where: str, columns: Iterable[str]) -> Sequence[float]:
    """The cells' numbers, packed to a quarter of a list's size."""
    try:
        values = array("d", map(float, cells))
        if math.hypot(*values) < _LARGEST and "_" not in "".join(cells):
            return values
    except ValueError:
        pass
    return array("d", (number(cell, where, column) for cell, column in zip(cells, columns, strict=True)))


def is_blank(cell: str) -> bool:
    return cell.strip() in ("", "-", "–", "—")


def is_date(cell: str) -> bool:
    """Or a time of day."""
    return re.match(r"\d{1,4}([-/.])\d\d?\1\d\d|\d\d?:\d\d(?!\d)", cell) is not None


def shown(cell: str) -> str:
    """The cell for a message: short, and harmless to a terminal."""
    return f'"{printable(cell[:40])}{"..." * (len(cell) > 40)}"'


def clean_name(text: str) -> str:
    """The name on one line, spelled one way, without the characters that a terminal obeys or XML forbids."""
    if len(text) > MAX_NAME:
        raise InkmatchError(f"the name {shown(text)} is longer than {MAX_NAME} characters. Shorten it.")
    return unicodedata.normalize("NFC", printable(text).translate(_UNSEEN)).strip()


def guarded(name: str) -> str:
    """The name with an apostrophe before it, where a spreadsheet would else take it for a formula."""
    name = clean_name(name)
    return f"'{name}" if name.startswith(tuple(_ACTIVE)) else name


def unguarded(cell: str) -> str:
    cell = cell.strip()
    return clean_name(cell[1:] if cell.startswith("'") and cell[1:].startswith(tuple(_ACTIVE)) else cell)


def written(value: float) -> str:
    """The shortest text that reads back as the same number."""
    if not math.isfinite(value):
        raise InkmatchError("A sample holds a value that is not a number. Measure it again.")
    text = repr(float(value))
    if "e" in text and 1e-30 < abs(value) < 1e30:  # Little-CMS misreads "1e-05"
        from decimal import Decimal

        text = format(Decimal(text), "f")
    return text.removesuffix(".0")
