"""Writes a report in the format that its file's suffix names."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from edge.core.colour.bands import BANDS, WAVELENGTHS
from edge.errors import InkmatchError
from edge.formats import write_atomically, write_samples
from edge.formats.syntax.cells import guarded
from edge.samples import Sample
from edge.station.colour.colorimetry import density_of
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.csv_files import write_csv
from edge.station.reports.contents import Contents, Reading, Section
from edge.station.reports.page import page
from edge.wording import reports as wording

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


def _write_html(path: Path, contents: Contents) -> None:
    write_atomically(path, page(contents).encode())


def _write_csv(path: Path, contents: Contents) -> None:
    with_recipe = any(section.recipe for section in contents.sections)
    rows: list[list[object]] = [[*_WORDS, *["recipe"] * with_recipe, *_FIGURES, *WAVELENGTHS]]
    for section in contents.sections:
        limits = wording.limits(section.conditions.limits_for(section.target))
        recipe = [wording.recipe(section.recipe) if section.recipe else ""] * with_recipe
        for sample, reading in _named(section):
            origin = sample.origin
            words = [
                sample.name,
                reading.position if reading else "",
                origin.time,
                reading.result if reading else "",
            ]
            words += [limits, origin.instrument, origin.serial, origin.condition]
            words += [
                wording.calibration(origin.calibration, origin.calibrated),
                ", ".join(section.lots),
                *recipe,
            ]
            figures = ["" if one is None else f"{one:z.3f}" for one in _figures(section, sample, reading)]
            bands = [f"{factor:.5f}" for factor in sample.reflectance] if sample.reflectance else [""] * BANDS
            rows.append([*map(guarded, words), *figures, *bands])
    write_csv(path, rows)


def _figures(section: Section, sample: Sample, reading: Reading | None) -> list[float | None]:
    if reading is None:
        lab = lab_of(sample, viewing_for(sample, section.conditions.goal(section.target).viewing))
        return [*[None] * 7, density_of(sample, section.channel), *lab]
    verdict = reading.verdict
    parts = [verdict.dl, verdict.da, verdict.db, verdict.dc, verdict.dh]
    return [verdict.de00, reading.sheet_de00, *parts, reading.density, *verdict.lab]


def _write_cxf(path: Path, contents: Contents) -> None:
    """CxF has no place for a verdict, so that ends each reading's name. The last reading carries the recipe."""
    samples = []
    for section in contents.sections:
        for sample, reading in _named(section):
            details = ", ".join(filter(None, [reading.position, reading.result])) if reading else ""
            inks = section.recipe if section.recipe and reading and reading is section.readings[-1] else {}
            samples.append(replace(sample, name=sample.name + f" ({details})" * bool(details), inks=inks))
    write_samples(path, samples, "cxf")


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
