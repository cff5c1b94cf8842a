"""Reads Datacolor's QTX: standards and their batches, in percent."""

import re
from datetime import UTC, datetime

from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.cells import clean_name, number, numbers
from edge.formats.syntax.sections import Section, sections_in
from edge.formats.tables.entries import Entry, even_wavelengths
from edge.formats.tables.stated import StatedConditions, illuminant_in, observer_in
from edge.samples import Origin

_PREFIXES = {"STANDARD_DATA": "STD_", "BATCH_DATA": "BAT_"}


def read(source: Source) -> Content:
    return Content(entries_in(source.lines))


def entries_in(lines: list[str]) -> list[Entry]:
    entries = []
    values = 0
    for section in sections_in(lines):
        if section.name in _PREFIXES:
            entries.append(_entry(section, _PREFIXES[section.name]))
            values += len(entries[-1].values)
            check_limit(len(entries), MAX_SAMPLES, "samples")
            check_limit(values, MAX_CELLS, "values")
    return entries


def _entry(section: Section, prefix: str) -> Entry:
    def text(key: str) -> str:
        return clean_name(section.get(prefix + key).value.rstrip(", \t"))

    def stated(key: str) -> float:
        return number(text(key), section.get(prefix + key).where, prefix + key)

    seconds = text("DATETIME") if re.fullmatch("[1-9][0-9]{7,9}", text("DATETIME")) else ""
    time = datetime.fromtimestamp(int(seconds), UTC).isoformat() if seconds else ""
    origin = Origin(text("INST_TYPE"), text("INSTRUMENT_SERIAL_NO"), time=time)
    entry = Entry(text("NAME"), section.where, scale="percent", conditions=StatedConditions(origin=origin))
    entry.quantity = "transmittance" * ("%T" in text("VIEWING").upper())
    spectrum = section.get(prefix + "R")
    if cells := _cells(spectrum.value):
        check_limit(len(cells), MAX_COLUMNS, "wavelengths")
        # Nothing else would show that a value is missing, and every later one would shift.
        if text("REFLPOINTS") and stated("REFLPOINTS") != len(cells):
            raise InkmatchError(
                f"{spectrum.where}: {len(cells)} values, but {prefix}REFLPOINTS is {text('REFLPOINTS')}. "
                "Copy or export the file again."
            )
        start, step = stated("REFLLOW"), stated("REFLINTERVAL")
        entry.where = spectrum.where
        entry.values = numbers(cells, spectrum.where, [spectrum.key] * len(cells))
        entry.wavelengths = even_wavelengths(start, step, len(cells))
    elif text("X"):
        light = text("CORD_ILLUM") or text("ILLUMINANT")
        illuminant, observer = illuminant_in(light), observer_in(text("OBSERVER") or light)
        if not (illuminant and observer):  # textile software does not assume D50 and 2°
            raise InkmatchError(
                f"{section.where}: XYZ without its illuminant and observer. Export the reflectance."
            )
        entry.xyz = [stated(axis) for axis in "XYZ"]
        entry.conditions = StatedConditions(illuminant, observer, origin)
    return entry


def _cells(value: str) -> list[str]:
    separator = r"\s*;\s*|\s+" if ";" in value else r"\s*,\s*|\s+"
    return re.split(separator, value.strip(",; \t")) if value.strip(",; \t") else []
