"""Splits a line into cells. Unlike the csv module, a quote that is left open spoils only its own cell."""

import re
from functools import cache

_WORD = r'"((?:[^"]|"")*+)"(?=\s|$)|(\S+)'


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    return re.compile(rf' *+"((?:[^"]|"")*+)" *+(?:{mark}|$)|([^{mark}]*+)(?:{mark}|$)')


def split(line: str, delimiter: str) -> list[str]:
    """The cells, unquoted and trimmed. A space as the delimiter stands for any run of white space.

    >>> split('a;"b;""c""\";"open;d', ";")
    ['a', 'b;"c"', 'open', 'd']
    """
    if '"' not in line:
        return line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
    if delimiter == " ":
        return [_unquoted(found) for found in re.finditer(_WORD, line)]
    cells = [_unquoted(found) for found in _cell_pattern(delimiter).finditer(line)]
    return cells if line.endswith(delimiter) else cells[:-1]


def _unquoted(found: re.Match[str]) -> str:
    if found[1] is not None:
        text = found[1].replace('""', '"').strip()
        doubled = len(text) > 1 and text[0] == text[-1] == '"' and '"' not in text[1:-1].replace('""', "")
        return text[1:-1].replace('""', '"') if doubled else text  # Excel quoted the quotes
    text = found[2].strip()
    return text.strip('"') if text.startswith('"') and '"' not in text.strip('"') else text


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def without_trailing_blanks(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
