"""Reads X-Rite's XTF: standards, their alternates and their samples, in percent, 400 to 700 nm by 10."""

from edge.core.colour.bands import BANDS, WAVELENGTHS
from edge.errors import InkmatchError
from edge.formats.limits import MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.cells import clean_name, numbers
from edge.formats.syntax.sections import Section, sections_in
from edge.formats.tables.entries import Entry, preferred

# What each reading of a colour is, by the file's ANGLES.
_GEOMETRIES = {
    "1": ("45",),
    "2": ("SCI", "SCE"),
    "3": ("25", "45", "75"),
    "5": ("15", "25", "45", "75", "110"),
}


def read(source: Source) -> Content:
    entries: list[Entry] = []
    geometries: tuple[str, ...] = ()
    standard = ""
    for section in sections_in(source.lines):
        if section.name == "FILE INFO":
            geometries = _GEOMETRIES.get(section.get("ANGLES").value.strip("`,; "), ())
        elif section.name in ("STANDARD", "ALT STANDARD", "SAMPLE"):
            if section.name == "STANDARD":
                name = standard = _name(section, "STD")
            else:
                name = clean_name(f"{standard} {_name(section, 'ALT') or _name(section, 'SAMP') or 'sample'}")
            entries.append(_entry(section, name, geometries, source.prefer))
            check_limit(len(entries), MAX_SAMPLES, "samples")
    return Content(entries)


def _name(section: Section, key: str) -> str:
    values = (setting.value for setting in section.settings if setting.key.startswith(key))
    return clean_name(next(values, "").partition("`")[0])


def _entry(section: Section, name: str, geometries: tuple[str, ...], prefer: str | None) -> Entry:
    by_index = {str(index): geometry for index, geometry in enumerate(geometries)}
    readings = [
        (by_index.get(setting.value.partition("`")[0].strip(), ""), setting)
        for setting in section.settings
        if setting.key == "REFL"
    ]
    if not readings:
        return Entry(name, section.where)
    geometry, reading = preferred(readings, lambda one: one[0], prefer if prefer in geometries else "45")[0]
    cells = [cell.replace(" ", "") for cell in reading.value.rstrip("`,; \t").split("`")[1:]]
    if len(cells) != BANDS:
        raise InkmatchError(f"{reading.where}: {len(cells)} values in place of {BANDS}. Export it again.")
    values = numbers(cells, reading.where, [reading.key] * BANDS)
    return Entry(
        name, reading.where, WAVELENGTHS, values, "percent", specular=geometry * geometry.startswith("S")
    )
