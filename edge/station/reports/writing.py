"""Writes a report in the format that its file's suffix names."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from edge.core.colour.bands import BANDS, WAVELENGTHS
from edge.errors import InkmatchError
from edge.formats import write_atomically
from edge.formats.dialects.cxf_export import cxf_bytes
from edge.formats.syntax.cells import guarded
from edge.samples import Sample
from edge.station.colour.colorimetry import density_of
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.csv_files import write_csv
from edge.station.reports.contents import Contents, Reading, Section
from edge.station.reports.page import page
from edge.wording.pressroom import reports as wording

_WORDS = (
    "sample",
    "position",
    "time",
    "result",
    "tolerance",
    "instrument",
    "serial",
    "condition",
    "calibration",
    "lots",
)
_FIGURES = ("de00", "de00 to OK sheet", "dL", "da", "db", "dC", "dH", "density", "L*", "a*", "b*")
_TAGGED = {"position", "result", "calibration", "lots", *_FIGURES[:-3]}


def _write_html(path: Path, contents: Contents) -> None:
    write_atomically(path, page(contents).encode())


def _write_csv(path: Path, contents: Contents) -> None:
    with_recipe = any(section.recipe for section in contents.sections)
    rows: list[list[object]] = [[*_WORDS, *["recipe"] * with_recipe, *_FIGURES, *WAVELENGTHS]]
    for section in contents.sections:
        recipe = [wording.recipe(section.recipe) if section.recipe else ""] * with_recipe
        for sample, reading in _named(section):
            cells = _cells(section, sample, reading)
            words, figures = cells[: len(_WORDS)], cells[len(_WORDS) :]
            bands = [f"{factor:.5f}" for factor in sample.reflectance] if sample.reflectance else [""] * BANDS
            rows.append([*map(guarded, words + recipe), *figures, *bands])
    write_csv(path, rows)


def _cells(section: Section, sample: Sample, reading: Reading | None) -> list[str]:
    """Under `_WORDS` and then `_FIGURES`."""
    origin = sample.origin
    return [
        *(sample.name, reading.position if reading else "", origin.time, reading.result if reading else ""),
        wording.limits(section.conditions.limits_for(section.target)),
        *(origin.instrument, origin.serial, origin.condition),
        wording.calibration(origin.calibration, origin.calibrated),
        ", ".join(section.lots),
        *("" if one is None else f"{one:z.3f}" for one in _figures(section, sample, reading)),
    ]


def _figures(section: Section, sample: Sample, reading: Reading | None) -> list[float | None]:
    if reading is None:
        lab = lab_of(sample, viewing_for(sample, section.conditions.goal(section.target).viewing))
        return [*[None] * 7, density_of(sample, section.channel), *lab]
    verdict = reading.verdict
    parts = [verdict.dl, verdict.da, verdict.db, verdict.dc, verdict.dh]
    return [verdict.de00, reading.sheet_de00, *parts, reading.density, *verdict.lab]


def _write_cxf(path: Path, contents: Contents) -> None:
    """What CxF has no element for goes into tags. Few programs show those, so a name ends in its verdict too."""
    samples, notes = [], []
    for section in contents.sections:
        for sample, reading in _named(section):
            details = ", ".join(filter(None, [reading.position, reading.result])) if reading else ""
            inks = section.recipe if section.recipe and reading and reading is section.readings[-1] else {}
            samples.append(replace(sample, name=sample.name + f" ({details})" * bool(details), inks=inks))
            cells = zip((*_WORDS, *_FIGURES), _cells(section, sample, reading), strict=True)
            notes.append({heading: cell for heading, cell in cells if heading in _TAGGED})
    write_atomically(path, cxf_bytes(samples, notes))


def _named(section: Section) -> Iterator[tuple[Sample, Reading | None]]:
    """The target, the OK sheet and each reading."""
    name = section.target.name
    yield replace(section.target, name=f"{name}: Target"), None
    if section.ok_sheet:
        yield replace(section.ok_sheet, name=f"{name}: OK sheet"), None
    for reading in section.readings:
        yield replace(reading.sample, name=f"{name}: {reading.label}"), reading


_WRITERS: dict[str, Callable[[Path, Contents], None]] = {
    ".html": _write_html,
    ".htm": _write_html,
    ".csv": _write_csv,
    ".cxf": _write_cxf,
}


def write_report(path: Path, contents: Contents) -> None:
    """The file is written whole or not at all."""
    if path.suffix.lower() not in _WRITERS:
        raise InkmatchError(f"Cannot tell the format for {path}. End it in .html, .csv or .cxf.")
    _WRITERS[path.suffix.lower()](path, contents)
