"""Samples as columns of text, for the exports that are tables. A column that no sample needs is left out."""

from collections.abc import Sequence
from typing import NamedTuple

from edge.core.colour.bands import WAVELENGTHS
from edge.formats.syntax.cells import written
from edge.samples import Sample

_Columns = dict[str, list[str]]


class Flat(NamedTuple):
    inks: _Columns
    dots: _Columns
    lab: _Columns
    conditions: _Columns
    bands: _Columns


def flatten(samples: Sequence[Sample]) -> Flat:
    names = dict.fromkeys(ink for sample in samples for ink in sample.inks)
    inks = {ink: [written(sample.inks.get(ink, 0)) for sample in samples] for ink in names}
    dots = {
        f"CMYK_{ink.upper()}": [written(s.dots[ink]) if ink in s.dots else "" for s in samples]
        for ink in ("cmyk" if any("k" in s.dots for s in samples) else "cmy")
        if any("c" in s.dots for s in samples)
    }
    lab = _spread(["LAB_L", "LAB_A", "LAB_B"], [sample.lab for sample in samples])
    conditions = {
        "illuminant": [sample.illuminant if sample.lab else "" for sample in samples],
        "observer": [str(sample.observer) if sample.lab else "" for sample in samples],
        "instrument": [sample.origin.instrument for sample in samples],
        "serial": [sample.origin.serial for sample in samples],
        "condition": [sample.origin.condition for sample in samples],
        "time": [sample.origin.time for sample in samples],
    }
    bands = _spread([str(band) for band in WAVELENGTHS], [sample.reflectance for sample in samples])
    return Flat(inks, dots, lab, {key: values for key, values in conditions.items() if any(values)}, bands)


def limit_columns(samples: Sequence[Sample]) -> _Columns:
    names = dict.fromkeys(name for sample in samples for name in sample.limits)
    return {
        f"TOLERANCE_{name.upper()}": [written(s.limits[name]) if name in s.limits else "" for s in samples]
        for name in names
    }


def _spread(headings: list[str], rows: list[Sequence[float] | None]) -> _Columns:
    if not any(rows):
        return {}
    return {heading: [written(row[i]) if row else "" for row in rows] for i, heading in enumerate(headings)}
