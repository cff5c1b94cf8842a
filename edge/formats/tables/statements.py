"""Cells that say how their row was measured, under whatever heading."""

import re
import unicodedata
from typing import NamedTuple

from edge.formats.syntax.cells import number_or_none
from edge.formats.tables.stated import viewing_in, viewing_named
from edge.formats.words.measures import colour_scale_in, kinds_in, quantity_in, without_kinds

_LONGEST = 60  # characters
# Cells that have a meaning only under a certain heading: the heading, and the cells for each meaning.
_UNDER_HEADINGS = {
    r"^(?!.*exc).*(spec|gloss|glanz|sci|正反射|镜面)": {
        "SCI": r"in(c\w*)?\.?|i|yes|on|true|with|mit|包含|含む?",
        "SCE": r"ex(c\w*)?\.?|e|no|off|false|without|ohne|排除|除去",
    },
    r"^(m|iso 13655|measur\w+)\W*(cond\w*)?$": {"M0": "0", "M1": "1", "M2": "2", "M3": "3"},
    r"filter": {"M0": r"no|none|no filter|uv\W*inc\w*", "M2": r"uv\W*(cut|exc\w*)", "M3": r"pol\w*"},
    r"^uv\b": {"M0": r"(uv\W*)?inc\w*\.?", "M2": r"(uv\W*)?(cut|exc\w*\.?)"},
    r"^(light|licht|lumi.re|luz|luce)$": {light: light for light in ("A", "C", "F2", "F11")},
}
# Instruments add what a condition means, or the aperture: "M1 (D50)", "SCI/MAV".
_BESIDE_A_KIND = r"(?i)[\W\d_]|uv\w*|cut|no|filter|pol\w*|[sml]av|mm|\b[ad](?![a-z])|inc\w*|exc\w*|%r|part"


class Statement(NamedTuple):
    """An empty or zero field is not stated."""

    illuminant: str = ""
    observer: int = 0
    condition: str = ""
    specular: str = ""
    quantity: str = ""
    space: str = ""


def of_kinds(kinds: list[str]) -> Statement:
    condition, specular = (next((kind for kind in kinds if kind[0] == family), "") for family in "MS")
    return Statement(condition=condition, specular=specular)


def statement_in(heading: str, cell: str) -> Statement:
    """What the cell states, if it states only such things.

    >>> statement_in("Specular", "Excl.").specular, statement_in("", "A/10°")[:2], any(statement_in("", "M1 red"))
    ('SCE', ('A', 10), False)
    """
    if len(cell) > _LONGEST:
        return Statement()
    cell = unicodedata.normalize("NFKC", cell)
    if meaning := _meaning_under(heading[:_LONGEST], cell):
        return of_kinds([meaning]) if meaning[0] in "MS" else Statement(illuminant=meaning)
    if number_or_none(cell) is not None:
        return Statement()
    kinds, rest = kinds_in(cell), without_kinds(cell)
    illuminant, observer = _light(heading, rest)
    if kinds and re.sub(_BESIDE_A_KIND, "", rest):
        return Statement()
    quantity = quantity_in(rest)
    is_scale = re.fullmatch(r"(?i)(hunter|cie)\W*(l\W*a\W*b\W*)?", rest)
    return of_kinds(kinds)._replace(
        illuminant="" if kinds and not observer else illuminant,
        observer=observer,
        quantity="" if quantity.rest else quantity.kind,
        space=colour_scale_in(rest).replace("maker", "hunter") if is_scale else "",
    )


def _meaning_under(heading: str, cell: str) -> str:
    for pattern, meanings in _UNDER_HEADINGS.items():
        if re.search(pattern, heading, re.IGNORECASE):
            for meaning, cells in meanings.items():
                if re.fullmatch(cells, cell, re.IGNORECASE):
                    return meaning
    return ""


def _light(heading: str, text: str) -> tuple[str, int]:
    if re.search("(?i)filter|lamp|measurement.?source", heading):  # that is the instrument's own light
        return "", 0
    in_prose = viewing_in(text)
    return in_prose if all(in_prose) else viewing_named(text)
