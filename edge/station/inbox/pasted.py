"""A row as it is copied from a spreadsheet, or typed by an instrument's program: a name, and a colour.

A bare row has no headings, so it is known by how many numbers it has. Text with headings is read as a file.
"""

import re
import unicodedata
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS, WAVELENGTHS
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.formats.reading import samples_in
from edge.formats.syntax.cells import clean_name, number_or_none
from edge.formats.tables.entries import lab_from_lch
from edge.samples import Sample

LONGEST_PASTE = 2**18  # characters. Our choice: a thousand spectra
_AXES = {BANDS: tuple(WAVELENGTHS), 36: tuple(range(380, 731, 10))}  # by the count of numbers
_LIGHTEST, _MOST_CHROMA = 110.0, 180.0  # beyond any print, fluorescent ones included
_LEAST_NUMBER_NAME = 200  # a whole number from here on, such as 485, starts no colour
_UNNAMED = "reading"
_LABEL = re.compile(r"(?<![^\s,;(])([LabChHXYZ])[*°]?(?:\s*[:=]\s*|\s+)(?=[-+−–]?[.\d])")

SPACES: dict[str, Callable[[list[float], Viewing], list[float]]] = {
    "Lab": lambda values, viewing: values,
    "LCh": lambda values, viewing: lab_from_lch(*values),
    "XYZ": lambda values, viewing: list(viewing.xyz_to_lab(np.array([values]))[0].tolist()),
}


class _Row(NamedTuple):
    name: str
    cells: list[str]  # those with the numbers
    values: list[float]
    space: str | None  # where labels or signs tell what three numbers are


def pasted_samples(text: str, viewing: Viewing, space: str = "Lab", scale: str | None = None) -> list[Sample]:
    """Three bare numbers are taken to be in `space`, and under `viewing`. `scale` is as for a file.

    >>> pasted_samples("Red 1\\t48,21\\t68,02\\t−47,55", Viewing())[0].lab
    (48.21, 68.02, -47.55)
    """
    rows = _bare_rows(text)
    if rows is None:
        return samples_in(text.encode(errors="replace"), "the pasted text", scale=scale)
    return [_colour(row, viewing, space) if len(row.values) == 3 else _spectrum(row, scale) for row in rows]


def leaves_space_open(text: str) -> bool:
    """Whether it has three numbers that could be Lab, LCh or XYZ."""
    return any(len(row.values) == 3 and row.space is None for row in _bare_rows(text) or ())


def _bare_rows(text: str) -> list[_Row] | None:
    """None if the text has headings."""
    if len(text) > LONGEST_PASTE:
        raise InkmatchError(f"That is more than {LONGEST_PASTE:,} characters. Load it as a file.")
    lines = [line for line in unicodedata.normalize("NFKC", text).splitlines() if line.strip()]
    if len(lines) == 3 and all(number_or_none(line) is not None for line in lines):  # a column of cells
        lines = ["\t".join(lines)]
    if len(lines) > 1 and not _starts_with_reading(lines[0]):
        return None
    return [_row(line) for line in lines or [""]]


def _starts_with_reading(line: str) -> bool:
    try:
        row = _row(line)
    except InkmatchError:
        return False
    return tuple(row.values) not in _AXES.values()


def _row(line: str) -> _Row:
    labels = "".join(_LABEL.findall(line)[-3:]).replace("H", "h")
    if labels in SPACES:
        *name, first, second, third = _LABEL.split(line)[::2]
        line = "\t".join(cell.strip(" \t,;)°") for cell in (" ".join(name), first, second, third))
    runs = [list(cells) for _, cells in groupby(_cells(line), _is_number)]
    numbers = [run for run in runs if _is_number(run[0]) and len(run) >= 3]
    if len(numbers) != 1:
        raise InkmatchError("That is no reading. Paste one row with L*, a* and b*, or with a spectrum.")
    (cells,) = numbers
    before = [cell for run in runs[: runs.index(cells)] for cell in run]
    if cells[0].isdecimal() and int(cells[0]) >= _LEAST_NUMBER_NAME and len(cells) - 1 in (3, *_AXES):
        before.append(cells.pop(0))
    if len(cells) not in (3, *_AXES):
        raise InkmatchError(
            f"The row has {len(cells)} numbers, and nothing says what they are. Paste 3 for Lab, "
            f"{BANDS} or 36 for a spectrum, or the headings as well."
        )
    values = [number_or_none(cell) or 0.0 for cell in cells]
    space = labels if labels in SPACES else "Lab" if min(values) < 0 else None
    return _Row(clean_name(" ".join(filter(None, before))) or _UNNAMED, cells, values, space)


def _cells(line: str) -> list[str]:
    """A comma is a decimal mark wherever something else parts the cells."""
    line = re.sub(
        r"^\s*[(\[]([^()]*)[)\]]\s*$", r"\1", line
    )  # only round all: round one number they mean minus
    if mark := next((mark for mark in "\t;" if mark in line.strip()), None):
        cells = line.split(mark)
    elif ", " in line:
        cells = line.split(", ")
    else:
        cells = line.split() if sum(map(_is_number, line.split())) >= 3 else line.split(",")
    return [cell.strip(' \t"') for cell in cells]


def _is_number(cell: str) -> bool:
    return number_or_none(cell) is not None


def _colour(row: _Row, viewing: Viewing, space: str) -> Sample:
    space = row.space or space
    lightness, a, b = SPACES[space](row.values, viewing)
    if not (0 < lightness <= _LIGHTEST and abs(complex(a, b)) <= _MOST_CHROMA):
        raise InkmatchError(f"{' '.join(row.cells)} is no colour in {space}. Check which cells were copied.")
    if max(map(abs, row.values)) < 3:
        raise InkmatchError(f"{' '.join(row.cells)} look like densities or differences. Paste L*, a* and b*.")
    return Sample(row.name, lab=(lightness, a, b), illuminant=viewing.illuminant, observer=viewing.observer)


def _spectrum(row: _Row, scale: str | None) -> Sample:
    """Through the reader of tables, which knows when the scale is in doubt."""
    lines = [["sample", *_AXES[len(row.values)]], [_UNNAMED, *row.values]]
    table = "".join(",".join(map(str, line)) + "\n" for line in lines)
    (sample,) = samples_in(
        table.encode(), "the pasted row", scale="percent" if "%" in row.cells[0] else scale
    )
    return Sample(row.name, sample.reflectance)
