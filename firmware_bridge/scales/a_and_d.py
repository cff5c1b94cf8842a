"""A&D's standard format."""

import re

from firmware_bridge.scales.protocol import NUMBER, Fault, Make, Shown, sign_and_digits

_LOAD = re.compile(rf"(ST|WT|US|QT),(?=[+-][\d.,]{{8}})([+-]{NUMBER}) {{0,2}}([^\s\d.,]{{1,3}}) *")
_FAULTS: dict[str, Fault] = {"OL,+": "overload", "OL,-": "underload", "EC,E": "refused"}


def _parse(line: str) -> Shown | Fault | None:
    line = line.lstrip("\x06")  # an acknowledgement
    if found := _LOAD.fullmatch(line):
        return "no_mass" if found[1] == "QT" else Shown(found[2], found[3], found[1] != "US")
    return _FAULTS.get(line[:4])


def _line(shown: Shown) -> str:
    sign, digits = sign_and_digits(shown)
    return f"{'ST' if shown.stable else 'US'},{sign}{digits:0>8}{shown.unit:>3}"


MAKE = Make(
    title="A&D",
    baud=2400,
    framing="7E1",
    requests=(b"Q\r\n",),
    parse=_parse,
    has_header=True,
    line=_line,
    fault_lines={"overload": "OL,+9999999E+19", "underload": "OL,-9999999E+19", "refused": "EC,E01"},
    other_replies={b"?SN": "SN,0000001"},
    when_stable=b"S",
)
