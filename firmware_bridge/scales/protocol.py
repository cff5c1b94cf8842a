"""What every make's protocol has in common. Nothing here does I/O."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

# The legal definitions. Case matters: GN is grains, and a unit that is not here is no mass.
GRAMS_IN = {
    "g": 1.0,
    "kg": 1000.0,
    "mg": 0.001,
    "lb": 453.59237,
    "oz": 28.349523125,
    "ozt": 31.1034768,
    "ct": 0.2,
    "GN": 0.06479891,
}
NUMBER = r"\d{1,10}(?:[.,]\d{1,8})?"

Fault = Literal["overload", "underload", "no_mass", "error", "off", "busy", "refused", "no_unit"]
"""Why a line that the scale meant to send is no weight."""


class Shown(NamedTuple):
    """A load as a line states it."""

    number: str  # with its sign
    unit: str  # empty where the scale leaves it out
    stable: bool
    gross: bool = False


class Weight(NamedTuple):
    grams: float
    stable: bool
    step: float  # grams that one count of the last digit stands for

    @property
    def text(self) -> str:
        decimals = max(math.ceil(-math.log10(self.step) - 1e-9), 0)
        return f"{self.grams:.{decimals}f} g{'' if self.stable else ', not at rest'}"


class Make(NamedTuple):
    title: str
    baud: int
    framing: str  # data bits, parity and stop bits, such as "8N1"
    requests: tuple[bytes, ...]  # for the present load. Models that refuse the first take the next
    parse: Callable[[str], Shown | Fault | None]  # None: not about the load, or not a whole line
    has_header: bool  # so the tail of a torn line cannot pass for a whole one
    # The scale's side, for the emulator:
    line: Callable[[Shown], str]
    fault_lines: Mapping[Fault, str]
    other_replies: Mapping[bytes, str]
    when_stable: bytes = b""  # a request that is answered only once the load is at rest


# A CAS scale sends two binary bytes after its header, and either can equal CR or LF.
_LINE_END = re.compile(rb"(?<!,(?:GS|NT),)(?<!,(?:GS|NT),.)[\r\n]", re.DOTALL)
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(256))
_LONGEST_LINE = 200


class Decoder:
    """From bytes, in pieces of any size, to weights and faults."""

    def __init__(self, make: Make) -> None:
        self._make = make
        self._rest = b""
        self._torn = False
        self._unit = ""

    @property
    def within_line(self) -> bool:
        return bool(self._rest)

    def distrust(self, torn: bool = True) -> None:
        """The next line may lack its start, or be two halves."""
        self._torn = torn and not self._make.has_header

    def feed(self, data: bytes) -> list[tuple[Weight | Fault, bool]]:
        """What each whole line says, and whether that is a gross weight."""
        # A parity bit that is read as data would hide the line's end.
        *lines, rest = _LINE_END.split(self._rest + data.translate(_SEVEN_BITS))
        self._rest = rest[:_LONGEST_LINE]
        found: list[tuple[Weight | Fault, bool]] = []
        for line in filter(None, lines):
            stated = None if self._torn or len(line) >= _LONGEST_LINE else self._make.parse(line.decode())
            self._torn = False
            if isinstance(stated, Shown):
                found.append((self._weight(stated), stated.gross))
            elif stated:
                found.append((stated, False))
        return found

    def _weight(self, shown: Shown) -> Weight | Fault:
        self._unit = shown.unit or self._unit
        if self._unit not in GRAMS_IN:
            return "no_mass" if self._unit else "no_unit"
        number, factor = shown.number.replace(" ", "").replace(",", "."), GRAMS_IN[self._unit]
        step = factor / 10 ** len(number.partition(".")[2])
        return Weight(round(float(number) * factor, 7) + 0.0, shown.stable, step)


def sign_and_digits(shown: Shown) -> tuple[str, str]:
    return "-" if shown.number.startswith("-") else "+", shown.number.lstrip("+-")
