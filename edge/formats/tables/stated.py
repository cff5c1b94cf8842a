"""What a file says about how its colours were measured and computed."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from edge.formats.syntax.cells import clean_name, is_blank, unguarded
from edge.samples import Origin

_LIGHT = r"D[ _]?[5-7][05]|FL?[ _]?\d\d?|LED[-_ ]?[A-Z]{1,3}\d|TL[ -]?8[34]|CWF|U3[05]"
_ON_VIEWING = r"(?:CONDITIONS?|VIEWING|LIGHT|SETUP|LAB|UNDER)[ :=,]{1,3}"
_SAME_LIGHT = {"TL84": "F11", "CWF": "F2"}
# Keys in falling order of trust. MEASUREMENT_SOURCE alone names the instrument's lamp, not the illuminant.
_ILLUMINANT_KEYS = (
    *("weightingfunction", "illuminationname", "illuminant", "illuminantname", "illumination"),
    *("illobs", "illuminantobserver", "illum", "ill", "lightsource", "lichtart", "光源"),
    *("illumobs", "illuminantobs", "lightobserver", "illuminante", "iluminante", "광원"),
)
_ONLY_ILLUMINANTS = ("illuminant", "illobs", "illuminantobserver", "lightobserver", "lichtart")
_OBSERVER_KEYS = (
    *("weightingfunction", "observerangle", "observer", "standardobserver", "obs", "illobs"),
    *("illuminantobserver", "illuminant", "beobachter", "观察者", "视角"),
    *(
        "illumobs",
        "illuminantobs",
        "lightobserver",
        "observateur",
        "observador",
        "osservatore",
        "視野",
        "시야",
    ),
)
_ORIGIN_KEYS = {
    "instrument": (
        "instrument",
        "instrumentation",
        "targetinstrument",
        "nixdevice",
        "device",
        "model",
        "仪器",
    ),
    "serial": ("serial", "serialnumber", "serialno", "instrumentserial", "sn"),
    "condition": ("condition", "measurementcondition", "measurementmode", "mcondition", "filter"),
    "time": ("time", "timestamp", "datetime", "datesaved", "date", "created", "日期", "时间"),
}
KEYS = frozenset((*_ILLUMINANT_KEYS, *_OBSERVER_KEYS, *(k for keys in _ORIGIN_KEYS.values() for k in keys)))
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


class StatedConditions(NamedTuple):
    """An empty or zero field is not stated."""

    illuminant: str = ""
    observer: int = 0
    origin: Origin = Origin()

    def over(self, general: "StatedConditions") -> "StatedConditions":
        """These, with their gaps filled from more general ones."""
        stated = {key: value for key, value in vars(self.origin).items() if value}
        origin = Origin(**{**vars(general.origin), **stated})
        return StatedConditions(
            self.illuminant or general.illuminant, self.observer or general.observer, origin
        )


def key_of(text: str) -> str:
    """A keyword or heading without its case, spaces and punctuation."""
    folded = text.casefold()
    return folded if folded.isalnum() else re.sub(r"[\W_]+", "", folded)


def conditions_of(notes: Iterable[tuple[str, str]]) -> StatedConditions:
    """From a header's keywords and values, or a row's headings and cells. Vendors also put them in prose."""
    stated: dict[str, list[str]] = {}
    lines = []
    for key, value in notes:
        if not is_blank(value) and value.strip().casefold() not in ("unknown", "unknown instrument"):
            stated.setdefault(key_of(key), []).append(value[:500])
        lines.append(f"{key[:500]} {value[:500]}")
    if not (prose := "\n".join(lines)):
        return StatedConditions()

    def values(keys: Iterable[str]) -> list[str]:
        return [value for key in keys for value in stated.get(key, [])]

    illuminant, observer = viewing_in(prose)
    illuminant = next(filter(None, map(illuminant_in, values(_ILLUMINANT_KEYS))), illuminant)
    if not illuminant:  # one that we do not know must not pass for D50
        named = (re.match(r"[A-Za-z][\w +-]{2,20}", text) for text in values(_ONLY_ILLUMINANTS))
        illuminant = next(
            (found[0].strip() for found in named if found and not re.match("(?i)none|not|n/?a", found[0])), ""
        )
    observer = next(filter(None, map(observer_in, values(_OBSERVER_KEYS))), observer)
    instrument, serial, condition, time = map(values, _ORIGIN_KEYS.values())
    described = " ".join(instrument)
    serial += re.findall(r"(?:\bS/?N|serial(?: ?n\w+)?)[ =:#]+(\w+)", described, re.IGNORECASE)
    condition += re.findall(r"(?i)measurement[ _]?condition[ =:]+(M[0-3])", prose)
    condition += values(["measurementsource"]) + instrument
    origin = Origin(
        instrument=next((_model(text) for text in instrument if not re.match(r"D\d\d,", text)), ""),
        serial=unguarded(serial[0]) if serial else "",
        condition=next(
            iter(re.findall(r"(?<![A-Za-z\d])(?:M[0-3]|SC[IE])(?![A-Za-z\d])", " ".join(condition))), ""
        ),
        time=max(map(iso_time, time), key=len, default=""),
    )
    return StatedConditions(illuminant, observer, origin)


def _model(text: str) -> str:
    return unguarded(re.split(r"(?i) ver:|[;,] ?(?:serial|s/?n\b)", text)[0])


def illuminant_in(text: str) -> str:
    """The illuminant in text that is known to name one, spelled as the core spells it."""
    found = re.search(rf"(?<![A-Z\d])({_LIGHT}|[ABCE](?=$|\W*(?:2|10)))(?![A-Z\d])", text.strip().upper())
    if not found:
        return ""
    name = re.sub("[ _-]", "", found[1])
    name = re.sub(r"^FL?0?", "F", name).replace("LED", "LED-")
    return _SAME_LIGHT.get(name, name)


def observer_in(text: str) -> int:
    """The observer in text that is known to name one."""
    if re.match(r"(?i)\W*illumina", text):
        return 0
    if re.search(r"(?i)(?<![\dF.])10(?!\d)|1964|\bten", text):
        return 10
    return 2 if re.search(r"(?i)(?<![\dF.])0?2(?!\d)|1931|\btwo", text) else 0


def viewing_in(prose: str) -> tuple[str, int]:
    """The illuminant and observer that any text mentions, such as a title or the heading "L*(D65/10)"."""
    if not (text := prose.upper()):
        return "", 0
    light = _light_in(text)
    angle = (
        re.search(r"OBSERVER[ _]?(?:ANGLE)?[ =:,;\"]{1,4}(2|10)(?!\d)", text)
        or re.search(rf"(?<![A-Z\d])(?:{_LIGHT}|(?<=\()[AC]) ?[/_] ?(2|10)(?![\d./])", text)
        or re.search(r"(?<![A-Z\d])D[5-7][05] ?[-,;( ] ?(2|10)(?![\d./,-]| ?[A-Z%])", text)
        or re.search(rf"{_ON_VIEWING}[AC] ?/ ?(2|10)(?![\d./])", text)
        or re.search(r"(?<![\w./:])(2|10)[ _-]?(?:[°º](?!C)|DEG|GRAD)", text)
    )
    by_year = re.search(
        r"(?:CIE ?1964|1964\W{1,3}(?:STANDARD |SUPPL\w+ )*OBS|OBSERVER\W{1,3}1964|TEN.DEGREE)", text
    )
    return illuminant_in(light[1]) if light else "", int(angle[1]) if angle else 10 * bool(by_year)


def viewing_named(cell: str) -> tuple[str, int]:
    """The illuminant and observer of a cell that names them and nothing else.

    >>> viewing_named("A/10°"), viewing_named("2 deg"), viewing_named("A")
    (('A', 10), ('', 2), ('', 0))
    """
    angle = r"(?:0?2|10) ?(?:[°º]|DEG\w*|GRAD)"
    found = re.fullmatch(
        rf"(D ?[5-7][05])|({_LIGHT}|[AC](?=[ /]))[ /_,;(-]+(?:({angle}|0?2|10)\)?)|({angle})",
        cell[:40].strip().upper(),
    )
    return (
        (illuminant_in(found[1] or found[2] or ""), observer_in(found[3] or found[4] or ""))
        if found
        else ("", 0)
    )


def _light_in(text: str) -> re.Match[str] | None:
    text = re.sub(r"DAYLIGHT\W{1,2}([5-7][05])0\d ?K", r"D\1", text)
    return (
        re.search(
            rf"(?:ILLUMINA(?:NT|TION)|LICHTART|光源)[ _=:：,;\"]{{1,4}}({_LIGHT}|[AC])(?![A-Z\d])", text
        )
        or re.search(rf"(?<![A-Z\d])({_LIGHT}|[AC]) ?[/,] ?(?:2|10) ?(?:[°º)]|DEG)", text)
        or re.search(rf"{_ON_VIEWING}([AC]) ?/ ?(?:2|10)(?![\d./])", text)
        or re.search(r"(?<![A-Z\d])(?<!FILTER=)(?<!FILTER )(?<!SOURCE )(D[5-7][05])(?![A-Z\d])", text)
    )


def iso_time(text: str) -> str:
    """ISO 8601, or "" where the text is no date or its day and month could be either way round."""
    text = clean_name(text[:100])
    if re.fullmatch(r"\d{4}-\d\d-\d\d(T[\d:.,+Z-]+)?", text):
        return text
    year = re.search(r"(?<![\d+])(19|20)\d\d(?!\d)", text)
    if not year:
        return ""
    if found := re.search(r"\d{4}[-/.](\d\d?)[-/.](\d\d?)", text):
        month, day = int(found[1]), int(found[2])
    elif found := re.search(r"(\d\d?)([-/.])(\d\d?)[-/.]\d{4}", text):
        first, second = int(found[1]), int(found[3])
        if found[2] != "." and first != second and max(first, second) <= 12:
            return ""
        day, month = (first, second) if found[2] == "." or first > 12 else (second, first)
    else:
        month = next((index for index, name in enumerate(_MONTHS, 1) if name in text.lower()), 0)
        found = re.search(r"(?<![\d:])\d\d?(?![\d:])", text)
        day = int(found[0]) if found else 0
    if not (1 <= month <= 12 and 1 <= day <= 31):
        return ""
    date = f"{year[0]}-{month:02}-{day:02}"
    clock = re.search(r"(?i)(\d\d?)(:\d\d(?::\d\d)?) ?([AP]M)?", text)
    if not clock:
        return date
    hour = int(clock[1]) % 12 + 12 * (clock[3].upper() == "PM") if clock[3] else int(clock[1])
    zone = re.search(r"GMT([+-]\d\d)(\d\d)", text)
    return f"{date}T{hour:02}{clock[2]}" + (f"{zone[1]}:{zone[2]}" if zone else "")
