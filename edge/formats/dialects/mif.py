"""Reads X-Rite's MIF (Color Master, InkMaster): percent, always 400 to 700 nm by 10."""

from edge.core.colour.bands import BANDS, WAVELENGTHS
from edge.errors import InkmatchError
from edge.formats.limits import MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.cells import clean_name, numbers
from edge.formats.syntax.sections import Section, Setting, sections_in
from edge.formats.tables.entries import Entry, preferred
from edge.formats.tables.stated import StatedConditions
from edge.samples import Origin

_SPHERE = {"IN": "SCI", "EX": "SCE"}


def read(source: Source) -> Content:
    return Content(entries_in(source.lines, source.prefer))


def entries_in(lines: list[str], prefer: str | None) -> list[Entry]:
    entries = []
    name = ""
    unmeasured: Section | None = None
    for section in sections_in(lines):
        if section.name == "MEASUREMENT":
            entries.append(_entry(section, name, prefer))
            check_limit(len(entries), MAX_SAMPLES, "samples")
            unmeasured = None
        elif "STANDARD" in section.name or section.name == "SAMPLE":
            # A sample bears its standard's name, and a lot of its own.
            name = clean_name(f"{section.get('NAME').value} {section.get('LOT').value}")
            unmeasured = section
    return [*entries, Entry(name, unmeasured.where)] if unmeasured else entries


def _entry(section: Section, name: str, prefer: str | None) -> Entry:
    readings = [setting for setting in section.settings if setting.key == "ANGL" and setting.value]
    if not readings:
        return Entry(name, section.where)
    reading = preferred(readings, _geometry, prefer or "45")[0]
    cells = reading.value.split()[1:]
    if len(cells) != BANDS:
        raise InkmatchError(f"{reading.where}: {len(cells)} values in place of {BANDS}. Export it again.")
    values = numbers(cells, reading.where, [reading.key] * len(cells))
    instrument = clean_name(section.get("INST").value)
    conditions = StatedConditions(origin=Origin("" if instrument == "0" else instrument))
    return Entry(name, reading.where, WAVELENGTHS, values, "percent", conditions=conditions)


def _geometry(reading: Setting) -> str:
    angle = reading.value.split(maxsplit=1)[0].upper()
    return _SPHERE.get(angle, angle)
