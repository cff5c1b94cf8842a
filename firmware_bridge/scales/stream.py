"""Indicators of many makes that send `ST,GS,+00123.4 g` unasked. Nothing is ever sent to them."""

import re

from firmware_bridge.scales.protocol import NUMBER, Fault, Make, Shown, sign_and_digits

# CAS puts two binary bytes and a comma before the number.
_LOAD = re.compile(
    rf"(ST|US),(?:GS|NT),(?:..,(?=.{{9}}))?( *[+-]? *{NUMBER}),? *([^\s\d.,]{{1,3}}) *", re.DOTALL
)


def _parse(line: str) -> Shown | Fault | None:
    if line.startswith("OL,"):
        return "underload" if line[6:7] == "-" else "overload"
    found = _LOAD.fullmatch(line)
    return Shown(found[2], found[3], found[1] == "ST") if found else None


def _line(shown: Shown) -> str:
    sign, digits = sign_and_digits(shown)
    return f"{'ST' if shown.stable else 'US'},GS,{sign}{digits:0>7}{shown.unit:>2}"


MAKE = Make(
    title="Any that streams ST,GS lines",
    baud=9600,
    framing="8N1",
    requests=(),
    parse=_parse,
    has_header=True,
    line=_line,
    fault_lines={"overload": "OL,GS,+     .  g", "underload": "OL,GS,-     .  g"},
    other_replies={},
)
