"""Ohaus scales, whose columns differ from model to model."""

import re

from firmware_bridge.scales.protocol import NUMBER, Fault, Make, Shown

# The number is set flush right, so a line that starts with a digit has lost its start.
_LOAD = re.compile(
    rf"((?: {{0,12}}[+-] {{0,12}}| {{1,12}}){NUMBER}) +([^\s\d?]+)"
    r"( *\?)?(?:(?: +|(?<=\?))(NET|N|G|B/G))?(?: +\d\d:\d\d:\d\d)? *"
)
_FAULTS: dict[str, Fault] = {"Err 8.3": "overload", "Err 8.4": "underload", "ES": "refused"}


def _parse(line: str) -> Shown | Fault | None:
    if found := _LOAD.fullmatch(line):
        return Shown(found[1], found[2], not found[3], gross=found[4] in ("G", "B/G"))
    return _FAULTS.get(line.strip(), "error" if "ERR" in line.upper() else None)


MAKE = Make(
    title="Ohaus",
    baud=9600,
    framing="8N1",
    requests=(b"IP\r\n", b"P\r\n"),
    parse=_parse,
    has_header=False,
    line=lambda shown: f"{shown.number:>11} {shown.unit}{'' if shown.stable else ' ?'}",
    fault_lines={"overload": "Err 8.3", "underload": "Err 8.4", "error": "Err 9.5", "refused": "ES"},
    other_replies={b"PSN": "0000001"},
)
