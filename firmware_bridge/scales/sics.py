"""Mettler Toledo's MT-SICS."""

import re

from firmware_bridge.scales.protocol import NUMBER, Fault, Make, Shown

_LOAD = re.compile(rf"S ([SD]) +([+-]?{NUMBER}) +(\S+)")
_FAULTS: dict[str, Fault] = {
    "S +": "overload",
    "S -": "underload",
    "S I": "busy",
    "ES": "refused",
    "ET": "refused",
    "EL": "refused",
}


def _parse(line: str) -> Shown | Fault | None:
    line = re.sub("[\x11\x13]", "", line).strip()  # XON and XOFF
    if re.fullmatch(r"S [SD] +Error.*", line):
        return "error"
    if found := _LOAD.fullmatch(line):
        return Shown(found[2], found[3], found[1] == "S")
    return _FAULTS.get(line)


MAKE = Make(
    title="Mettler Toledo (MT-SICS)",
    baud=9600,
    framing="8N1",
    requests=(b"SI\r\n",),
    parse=_parse,
    has_header=True,
    line=lambda shown: f"S {'S' if shown.stable else 'D'} {shown.number:>10} {shown.unit}",
    fault_lines={
        "overload": "S +",
        "underload": "S -",
        "busy": "S I",
        "error": "S S  Error 10b",
        "refused": "ES",
    },
    other_replies={b"I4": 'I4 A "0000001"', b"I2": 'I2 A "Emulated scale"', b"M21 0 0": "M21 A"},
    when_stable=b"S",
)
