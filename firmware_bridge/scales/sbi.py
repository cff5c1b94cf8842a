"""Sartorius's SBI, in lines of 16 characters, or of 22 with an id in front."""

import re

from firmware_bridge.scales.protocol import NUMBER, Fault, Make, Shown, sign_and_digits

_WIDTH = 14  # without the id, CR and LF
_LOAD = re.compile(rf"([+\- ] *{NUMBER}) +(\S{{1,3}})? *")
_FAULTS: dict[str, Fault] = {
    "H": "overload",
    "High": "overload",
    "L": "underload",
    "Low": "underload",
    "OFF": "off",
    "C": "busy",
    "Cal.Ext.": "busy",
}


def _parse(line: str) -> Shown | Fault | None:
    status = line.removeprefix("Stat").strip()
    if status in _FAULTS or "ERR" in status.upper():
        return _FAULTS.get(status, "error")
    name, load = line[:-_WIDTH].rstrip(), line[-_WIDTH:]
    if (len(line), name) not in ((_WIDTH, ""), *((_WIDTH + 6, known) for known in ("N", "G", "G#"))):
        return None
    # A verified scale brackets its last digit. One that is not at rest leaves out the unit.
    if found := _LOAD.fullmatch(re.sub(r"\[(\d+)\]", r"\1 ", load)):
        return Shown(found[1], found[2] or "", bool(found[2]), gross=name.startswith("G"))
    return None


def _line(shown: Shown) -> str:
    sign, digits = sign_and_digits(shown)
    return f"N     {sign}{digits:>9} {shown.unit if shown.stable else '':<3}"


MAKE = Make(
    title="Sartorius (SBI)",
    baud=9600,
    framing="8O1",
    requests=(b"\x1bP\r\n",),
    parse=_parse,
    has_header=False,
    line=_line,
    fault_lines={
        "overload": "Stat       High     ",
        "underload": "Stat        Low     ",
        "error": "Stat     Err  54    ",
    },
    other_replies={b"\x1bx1_": "Emulated scale", b"\x1bx2_": "0000001", b"\x1bx3_": "1.0"},
)
