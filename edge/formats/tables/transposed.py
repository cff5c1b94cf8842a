"""Tables whose wavelengths go down a column, transposed so that each sample is a row."""

import re
from itertools import pairwise
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, check_limit
from edge.formats.syntax.quoting import without_trailing_blanks
from edge.formats.tables.columns import columns_of, wavelength_in
from edge.formats.tables.rows import Row
from edge.formats.tables.stated import key_of

MOST_TITLES = 200  # rows above a table
_FEWEST_BANDS = 7
_WAVELENGTH_KEY = re.compile(r"(wave|wellen|lambda|λ|波长|nm|wl)\w*|")
_VALUE_KEY = re.compile(r"r|refl\w*|value|factor|percent|反射率|")


class Transposed(NamedTuple):
    rows: list[Row]  # the header first
    titles: list[Row]
    scale: str | None


def transposed(rows: list[Row], name: str) -> Transposed | None:
    """From a column for each sample, or a line for each sample and wavelength. `name` is for a lone one."""
    for column in range(4):
        if found := _wavelengths(rows, column):
            break
    else:
        return None
    first, last = min(found), max(found)
    for index in range(first, last):
        if index not in found:
            raise InkmatchError(f"{rows[index].where}: the wavelength is missing or no number. Correct it.")
    width = max(len(without_trailing_blanks(rows[index].cells)) for index in found)
    check_limit(width * len(found), MAX_CELLS, "values")
    body = [Row(row.where, (row.cells + [""] * width)[:width]) for row in rows[first : last + 1]]
    above = rows[max(0, first - MOST_TITLES) : first]
    labels = [row for row in above if len(without_trailing_blanks(row.cells)) == width]
    if above and not labels and width > column + 2 and len(without_trailing_blanks(above[-1].cells)) > 2:
        raise InkmatchError(
            f"{above[-1].where}: the names do not fit the {width} columns below. Correct them."
        )
    units = [cell for row in labels[-1:] for cell in row.cells if _VALUE_KEY.fullmatch(key_of(cell))]
    scale = "percent" if "%" in "".join(units) else None
    if labels and len(set(found.values())) <= len(found) / 2:
        return Transposed(_from_long(labels[-1], body, column), above[:-1], scale)
    if width == column + 2:  # then every "key, value" title is as wide as the table
        return Transposed(_lone(labels, body, column, name), above, scale)
    return Transposed(_transposed(labels, body, column), [row for row in above if row not in labels], scale)


def _wavelengths(rows: list[Row], column: int) -> dict[int, float]:
    """The wavelength of each row that has one in this column, if they make a spectrum."""
    found = {
        index: wavelength
        for index, row in enumerate(rows)
        if column + 1 < len(row.cells) and (wavelength := wavelength_in(row.cells[column])) is not None
    }
    steps = [abs(b - a) for a, b in pairwise(sorted(set(found.values())))]
    if len(steps) < _FEWEST_BANDS - 1 or sorted(steps)[len(steps) // 2] > 50:
        return {}
    above = rows[min(found) - 1].cells if min(found) else []
    headed = columns_of(above)
    # Sample numbers can run through 400 to 700 too, but they stand under a heading for names.
    if headed.has_colour or headed.dots or (min(found.values()) <= 171 and column in headed.names):
        return {}
    return found if len(found) > (len(rows) - MOST_TITLES) / 2 and sum(steps) >= 100 else {}


def _lone(labels: list[Row], body: list[Row], column: int, name: str) -> list[Row]:
    named = [row for row in labels if columns_of([row.cells[column]]).names]
    named = named or [row for row in labels[-1:] if _WAVELENGTH_KEY.fullmatch(key_of(row.cells[column]))]
    if named and not _VALUE_KEY.fullmatch(key_of(named[0].cells[column + 1])):
        name = named[0].cells[column + 1]
    inks = (
        labels[labels.index(named[0]) + 1 :] if named and key_of(named[0].cells[column]) == "sample" else []
    )
    return _transposed([Row("", [name] * (column + 2)), *inks], body, column)


def _transposed(labels: list[Row], body: list[Row], column: int) -> list[Row]:
    width = len(body[0].cells)
    labels = labels or [Row("", [str(index - column) for index in range(width)])]
    named = next((row for row in labels if columns_of([row.cells[column]]).names), labels[0])
    source = [named, *(row for row in labels if row is not named), *body]
    lines = f"{body[0].where} to {body[-1].where.rpartition(' ')[2]}"
    samples = [
        Row(f"column {index + 1} of {lines}", [row.cells[index] for row in source])
        for index in range(column + 1, width)
        # Some programs repeat the wavelengths beside every sample.
        if any(row.cells[index] not in ("", row.cells[column]) for row in body)
    ]
    return [Row(lines, ["sample", *(row.cells[column] for row in source[1:])]), *samples]


def _from_long(header: Row, body: list[Row], column: int) -> list[Row]:
    headings = without_trailing_blanks(header.cells)
    others = [index for index in range(len(headings)) if index != column]
    values = [index for index in others if headings[index] and _VALUE_KEY.fullmatch(key_of(headings[index]))]
    value = (values or others[-1:] or [column])[0]
    names = [index for index in columns_of(headings).names or others[:1] if index != value]
    if not names:
        raise InkmatchError(f"{header.where}: wavelengths recur, but no column names the samples. Add one.")
    spectra: dict[str, tuple[str, dict[str, str]]] = {}
    for row in body:
        _, bands = spectra.setdefault(row.cells[names[0]], (row.where, {}))
        if row.cells[column] in bands:
            raise InkmatchError(f"{row.where}: this sample's wavelength is there twice. Remove one.")
        bands[row.cells[column]] = row.cells[value]
    wavelengths = list(dict.fromkeys(band for _, bands in spectra.values() for band in bands))
    check_limit(len(wavelengths) * len(spectra), MAX_CELLS, "values")
    samples = [
        Row(f"the sample from {where}", [name, *(bands.get(band, "") for band in wavelengths)])
        for name, (where, bands) in spectra.items()
    ]
    return [Row(header.where, ["sample", *wavelengths]), *samples]
