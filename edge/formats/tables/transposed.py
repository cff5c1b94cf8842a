"""Tables whose wavelengths go down a column, transposed so that each sample is a row."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, MOST_TITLES, check_limit
from edge.formats.syntax.quoting import without_trailing_blanks
from edge.formats.tables.columns import columns_of, wavelength_in
from edge.formats.tables.rows import Row
from edge.formats.tables.stated import KEYS, key_of
from edge.formats.words.headings import AMOUNTS, COLOURS, INKS, TOTALS, is_extender
from edge.formats.words.measures import SAID, Quantity, kinds_in, quantity_in
from edge.formats.words.units import amount_in, split_unit

_FEWEST_BANDS = 7
_WAVELENGTH_KEY = re.compile(r"(wave|wellen|lambda|λ|波长|nm|wl)\w*|")
_VALUE_KEY = re.compile(r"r|refl\w*|value|factor|percent|反射率|")


class Transposed(NamedTuple):
    rows: list[Row]  # the header first
    titles: list[Row]
    scale: str | None


def transposed(rows: list[Row], name: str) -> Transposed | None:
    """From a column for each sample, or a line for each sample and wavelength. `name` is for a lone one."""
    if not (place := _wavelength_column(rows)):
        middle = without_trailing_blanks(rows[len(rows) // 2].cells) if rows else []
        if not (middle and wavelength_in(middle[-1])):
            return None
        rows = [
            Row(where, [*cells[len(middle) - 1 : len(middle)], *cells[: len(middle) - 1]])
            for where, cells in rows
        ]
        if not (place := _wavelength_column(rows)):
            return None
    column, found = place
    first, last = min(found), max(found)
    for index in range(first, last):
        if index not in found:
            raise InkmatchError(f"{rows[index].where}: the wavelength is missing or no number. Correct it.")
    width = max(len(without_trailing_blanks(rows[index].cells)) for index in found)
    check_limit(width * len(found), MAX_CELLS, "values")
    body = [Row(row.where, (row.cells + [""] * width)[:width]) for row in rows[first : last + 1]]
    above = rows[max(0, first - MOST_TITLES) : first]
    above = _with_names_moved(above, body, column)
    full = [row for row in above if len(without_trailing_blanks(row.cells)) == width]
    if above and not full and width > column + 2 and len(without_trailing_blanks(above[-1].cells)) > 2:
        raise InkmatchError(
            f"{above[-1].where}: the names do not fit the {width} columns below. Correct them."
        )
    units = [cell for row in full[-1:] for cell in row.cells if _VALUE_KEY.fullmatch(key_of(cell))]
    in_percent = "%" in "".join(units) and not _is_about_recipe(full[-1].cells[column] or "nm")
    scale = "percent" if in_percent else None
    if full and len(set(found.values())) <= len(found) / 2:
        in_percent = in_percent and not names_recipe_columns(full[-1].cells)
        return Transposed(_from_long(full[-1], body, column), above[:-1], scale if in_percent else None)
    # A row of the recipe may end in empty cells, or stand under the spectra.
    around = [*above, *rows[last + 1 : last + 1 + MOST_TITLES]]
    start = above.index(full[0]) if full else len(above)
    labels = [
        row
        for at, row in enumerate(around)
        if row in full
        or (width > column + 2 and _is_short_label(row, column, width, start < at < len(above)))
    ]
    titles = [row for row in around if row not in labels]
    labels = [Row(row.where, (row.cells + [""] * width)[:width]) for row in labels]
    if width == column + 2:  # then every "key, value" title is as wide as the table
        return Transposed(
            _lone(labels, body, column, name),
            [row for row in around if row not in full[-1:] or not _heads(row, column)],
            scale,
        )
    return Transposed(_transposed(labels, body, column, name), titles, scale)


def _wavelength_column(rows: list[Row]) -> tuple[int, dict[int, float]] | None:
    return next(((column, found) for column in range(4) if (found := _wavelengths(rows, column))), None)


def _heads(row: Row, column: int) -> bool:
    return bool(_WAVELENGTH_KEY.fullmatch(key_of(row.cells[column])))


def _with_names_moved(above: list[Row], body: list[Row], column: int) -> list[Row]:
    """Programs that repeat the wavelengths beside every sample put its name over them, not over its values."""
    repeated = [index for index, cell in enumerate(body[0].cells) if cell == body[0].cells[column]]
    if (
        len(above) < 2
        or len(repeated) < 2
        or [at for at, cell in enumerate(above[-2].cells) if cell] != repeated
    ):
        return above
    return [*above[:-2], Row(above[-2].where, ["", *above[-2].cells]), above[-1]]


def _is_short_label(row: Row, column: int, width: int, among_labels: bool) -> bool:
    cells = without_trailing_blanks(row.cells)
    if not column + 1 < len(cells) <= width or not cells[column] or key_of(cells[column]) in KEYS:
        return False
    has_amounts = all(not cell or amount_in(cell) for cell in cells[column + 1 :])
    if len(cells) == column + 2:  # as wide as a "key, value" title
        return among_labels and has_amounts and _is_about_recipe(cells[column])
    return _is_about_recipe(cells[column]) or (among_labels and has_amounts)


def _is_amount(label: str) -> bool:
    bare, unit, *_ = split_unit(label)
    return AMOUNTS.make_up(bare) or (bool(unit) and (not bare or bare.isdigit() or INKS.make_up(bare)))


def _is_about_recipe(label: str) -> bool:
    named = INKS.make_up(label) or COLOURS.found_in(label) or TOTALS.found_in(label)
    return named or _is_amount(label) or is_extender(label)


def names_recipe_columns(labels: list[str]) -> bool:
    """Whether one of these heads the names of inks, and another their amounts."""
    labels = labels[:MOST_TITLES]
    return any(INKS.make_up(label) for label in labels) and any(
        _is_amount(label) for label in labels if label
    )


def without_wavelengths(rows: list[Row], recipes: bool) -> Transposed | None:
    """From a column for each sample, where the rows are L, a and b, or the recipe."""
    if len(rows) > MOST_TITLES:
        return None
    widths = [len(without_trailing_blanks(row.cells)) for row in rows]
    width = max(widths, default=0)
    start = widths.index(width) if width > 1 else len(rows)
    body = [(row.cells + [""] * width)[:width] for row in rows[start:]]
    labels = [cells[0] for cells in body]
    if not body or names_recipe_columns(body[0]):
        return None
    inks_down = re.fullmatch("inks?|bases?|colou?rants?|components?", key_of(labels[0])) and not any(
        map(_is_amount, body[0][1:])
    )
    if not (columns_of(labels).has_colour or (recipes and (inks_down or names_recipe_columns(labels)))):
        return None
    samples = [Row(f"column {index + 1}", list(cells)) for index, cells in enumerate(zip(*body, strict=True))]
    if (inks_down and not names_recipe_columns(labels)) or not labels[0]:
        samples[0].cells[0] = "sample"
    return Transposed([row for row in samples if any(row.cells)], rows[:start], None)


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
    heading = [row for row in labels[-1:] if _heads(row, column)]
    own = next((row.cells[column + 1] for row in named or heading), "")
    if _VALUE_KEY.fullmatch(key_of(own)) and not quantity_in(own).kind:
        own = name
    if named and key_of(named[0].cells[column]) == "sample":
        more = labels[labels.index(named[0]) + 1 :]
    else:
        more = [row for row in labels if row not in named + heading and _is_about_recipe(row.cells[column])]
        more = more * names_recipe_columns([row.cells[column] for row in more]) + heading * bool(named)
    own = "%T" if own == "T" else "irradiance" if heading and own.lower().endswith("lamp") else own
    return _transposed([Row("", [*["sample"] * (column + 1), own]), *more], body, column, name)


def _names_and_quantities(headings: list[str], name: str) -> tuple[list[str], list[str]]:
    """Splits "Dense black %R". A heading that is only a quantity leaves the naming to the file."""
    parts = [quantity_in(heading) for heading in headings]
    for at, heading in enumerate(headings):
        if not parts[at].kind and heading.endswith(("(%)", "[%]")):
            parts[at] = Quantity("percent", heading[:-3].strip())
    lone = Counter(kind for kind, rest in parts if kind and not rest)
    names = []
    for heading, (kind, rest) in zip(headings, parts, strict=True):
        convertible = kind in ("percent", "reflectance", "absorbance", "ks") or len(parts) == 1
        if kind and not rest:
            names.append(name if lone[kind] == 1 and convertible else heading)
        else:
            names.append(rest if convertible and kind != "reflectance" and not rest.isdigit() else heading)
    return names, [SAID[kind] if kind else "" for kind, _ in parts]


def _transposed(labels: list[Row], body: list[Row], column: int, name: str) -> list[Row]:
    width = len(body[0].cells)
    labels = labels or [Row("", [str(index - column) for index in range(width)])]

    def states_only(row: Row) -> bool:
        cells = set(row.cells[column + 1 :]) - {""}
        return all((said := quantity_in(cell)).kind and not said.rest for cell in cells)

    named = next((row for row in labels if columns_of([row.cells[column]]).names), None)
    named = named or next((row for row in labels if not states_only(row)), labels[0])
    if names_recipe_columns([row.cells[column] for row in labels]) and _is_about_recipe(named.cells[column]):
        named = next(
            (row for row in labels if _heads(row, column) and not _is_about_recipe(row.cells[column])),
            Row("", [""] * width),
        )
    names, quantities = _names_and_quantities(named.cells[column + 1 :], name)
    lead = [""] * (column + 1)
    stated = [Row("", [*["quantity"] * (column + 1), *quantities])] * any(quantities)
    source = [Row("", lead + names), *stated, *(row for row in labels if row is not named), *body]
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
    kinds = {index: quantity_in(headings[index]).kind for index in others}
    stated = [index for index in others if kinds[index] in ("percent", "reflectance")]
    values = [index for index in values if index > column] or values
    value = (stated or [index for index in others if kinds[index]] or values or others[-1:] or [column])[0]
    names = [index for index in columns_of(headings).names or others[:1] if index != value]
    if not names:
        raise InkmatchError(f"{header.where}: wavelengths recur, but no column names the samples. Add one.")
    kept = [index for index in others if index != value and index not in names[:1]]
    kept = [index for index in kept if _is_about_recipe(headings[index]) or kinds_in(body[0].cells[index])]
    spectra: dict[tuple[str, ...], tuple[str, dict[str, str]]] = {}
    for row in body:
        _, bands = spectra.setdefault(tuple(row.cells[index] for index in names[:1] + kept), (row.where, {}))
        if row.cells[column] in bands:
            raise InkmatchError(f"{row.where}: this sample's wavelength is there twice. Remove one.")
        bands[row.cells[column]] = row.cells[value]
    wavelengths = list(dict.fromkeys(band for _, bands in spectra.values() for band in bands))
    check_limit(len(wavelengths) * len(spectra), MAX_CELLS, "values")
    said = [SAID[kinds[value]]] if kinds.get(value) else []
    samples = [
        Row(f"the sample from {where}", [*cells, *said, *(bands.get(band, "") for band in wavelengths)])
        for cells, (where, bands) in spectra.items()
    ]
    first = headings[names[0]] if kept and INKS.make_up(headings[names[0]]) else "sample"
    labels = [first, *(headings[index] for index in kept), *["quantity"] * len(said)]
    return [Row(header.where, [*labels, *wavelengths]), *samples]
