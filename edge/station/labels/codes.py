"""The code on a label: two letters, the number, and a check digit, as in TN0012344.

The letters are in the same place on QWERTY, QWERTZ and AZERTY keyboards, and there is no punctuation, because
a scanner sends the positions of keys.
"""

import re
from typing import Literal, NamedTuple

from edge.errors import InkmatchError

Kind = Literal["tin", "job"]

_PREFIXES: dict[Kind, str] = {"tin": "TN", "job": "JB"}
_KINDS = {prefix: kind for kind, prefix in _PREFIXES.items()}
_DIGITS = 6  # at least, before the check digit
_SPOKEN = re.compile(r"(tin|job) ?([0-9]{1,12})")


class Code(NamedTuple):
    kind: Kind
    number: int

    @property
    def text(self) -> str:
        """
        >>> Code("tin", 1234).text
        'TN0012344'
        """
        digits = f"{self.number:0{_DIGITS}d}"
        return f"{_PREFIXES[self.kind]}{digits}{_check_digit(digits)}"


def parse_code(text: str) -> Code:
    """From a scanned or typed code, or from words such as "tin 47".

    >>> parse_code(" jb0000125"), parse_code("Tin 47")
    (Code(kind='job', number=12), Code(kind='tin', number=47))
    """
    text = text.strip()
    if spoken := _SPOKEN.fullmatch(text.lower()):
        return Code("tin" if spoken[1] == "tin" else "job", int(spoken[2]))
    kind, rest = _KINDS.get(text[:2].upper()), text[2:]
    if kind is None or not _DIGITS < len(rest) <= 2 * _DIGITS:
        raise InkmatchError(
            f'"{text[:40]}" is no code of this station. Scan a tin or a job, or type a code such as TN0000471.'
        )
    if not (rest.isascii() and rest.isdigit()):
        raise InkmatchError(
            f'"{text}" should end in digits. If it was scanned, set the scanner to the station\'s keyboard layout.'
        )
    if _check_digit(rest[:-1]) != int(rest[-1]):
        raise InkmatchError(f"{text.upper()} has a wrong digit. Scan or type it again.")
    return Code(kind, int(rest[:-1]))


def _check_digit(digits: str) -> int:
    """Luhn's, which shows up any one wrong digit, and any swap of neighbours but 09 and 90."""
    doubled = (sum(divmod(int(digit) * (2 - place % 2), 10)) for place, digit in enumerate(reversed(digits)))
    return -sum(doubled) % 10
