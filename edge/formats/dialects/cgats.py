"""CGATS.17 (ISO 28178) and its relatives: IT8, MeasureTool, i1Profiler, Barbieri, PatchTool, Argyll.

The counts in the header are not trusted, as people edit these files by hand. The markers are.
"""

import re
from collections.abc import Iterator
from itertools import chain

from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_LINE_LENGTH, MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax.cells import clean_name, number_or_none, unguarded
from edge.formats.syntax.quoting import split, without_trailing_blanks
from edge.formats.tables.columns import Columns, columns_of
from edge.formats.tables.described import limit_in
from edge.formats.tables.rows import Row, Table
from edge.formats.tables.stated import conditions_of

_MARKER = re.compile(r'[\s",;]*+((?:BEGIN|END)_DATA(?:_FORMAT)?)(?!\w)["]*(.*)', re.IGNORECASE)
_KEYWORD = re.compile(r'[\s",;#]*+([^\s",;]*+)[\s,;]*+(.*)')
_SPACED_NUMBERS = re.compile(r"\d +-?\d+[.,]\d|\d +-?\d+ +-?\d")
_COMMENT = re.compile(
    r'\s*+(#|"#(?:[^"]|"")*+"[\s,;]*+$)'
)  # a spreadsheet quotes one that holds its delimiter
_SINGLE_QUOTED = r"'[^'\"]*+\"[^']*+'"  # a text that holds a double quote
_PADDING = ' \t,;"\xa0'
QUOTE_KEYWORD = "DOUBLE_QUOTE_STANDS_AS"
_MOST_KEYWORDS = 2000
_Lines = list[tuple[int, str]]


def read(source: Source) -> Content:
    return Content(tables=tables_in(source.lines))


def tables_in(lines: list[str]) -> list[Table]:
    """Every table of the file. A later one inherits the keywords that it does not restate."""
    tables: list[Table] = []
    notes: list[tuple[str, str]] = []
    fields: _Lines = []
    cells = 0
    numbered = _meaningful(lines)
    for line_number, line in numbered:
        marker = _marker(line)
        if marker == "BEGIN_DATA_FORMAT":
            fields = _fields(line_number, line, numbered)
        elif marker == "BEGIN_DATA":
            if not fields:
                raise InkmatchError(
                    f"line {line_number}: no BEGIN_DATA_FORMAT names the columns. Export the file again."
                )
            table = _table(fields, _data(line_number, numbered, notes, lines[-1]), notes)
            if tables:
                table.conditions = table.conditions.over(tables[0].conditions)
            tables.append(table)
            cells += len(table.header.cells) * (len(table.rows) + 10)
            check_limit(cells, MAX_CELLS, "values")
            check_limit(len(tables), 1000, "tables")
            notes = []
        elif marker is None and len(notes) < _MOST_KEYWORDS:
            notes.append(_keyword(line))
            if (
                tables
                and len(split(line, " ")) >= max(4, len(tables[-1].header.cells))
                and line.strip()[0].isdigit()
            ):
                raise InkmatchError(f"line {line_number}: a sample stands after END_DATA. Move it above.")
    if not tables:
        raise InkmatchError("it has no BEGIN_DATA line, so it was cut short. Copy or export it again.")
    # Argyll appends tables of its own settings, which number their rows by INDEX.
    return tables[:1] + [table for table in tables[1:] if table.header.cells[:1] != ["INDEX"]]


def _meaningful(lines: list[str]) -> Iterator[tuple[int, str]]:
    for line_number, line in enumerate(lines, 1):
        if line.strip(_PADDING):
            yield line_number, line


def _marker(line: str) -> str | None:
    found = _MARKER.match(line)
    return found[1].upper() if found else None


def _keyword(line: str) -> tuple[str, str]:
    found = _KEYWORD.match(line[:2000])
    assert found  # every part of the pattern is optional
    value = found[2].rstrip(" \t,;")
    if re.fullmatch(_SINGLE_QUOTED, value):
        return found[1], value[1:-1]
    if ours := re.fullmatch(r'"(?!")((?:[^"]|"")*+)"(?:[\s,;]*"?#.*)?', value):
        return found[1], ours[1].replace('""', '"')
    return found[1], re.sub(r"\s#.*", "", value).replace('"', "").strip(_PADDING)


def _fields(start: int, first: str, numbered: Iterator[tuple[int, str]]) -> _Lines:
    fields = []
    length = 0
    rest = re.split(r'(?i)BEGIN_DATA_FORMAT"*', first, maxsplit=1)[1]
    for line_number, line in chain([(start, rest)], numbered):
        before, *after = re.split(r'(?i)"*END_DATA_FORMAT', line, maxsplit=1)
        if before.strip(_PADDING) and not before.lstrip().startswith("#"):
            fields.append((line_number, before.partition(" #")[0]))
            length += len(before)
            check_limit(length, MAX_LINE_LENGTH, "characters of field names")
        if after:
            return fields
        if _marker(line):
            break
    raise InkmatchError(f"line {start}: BEGIN_DATA_FORMAT has no END_DATA_FORMAT. Export the file again.")


def _data(start: int, numbered: Iterator[tuple[int, str]], notes: list[tuple[str, str]], tail: str) -> _Lines:
    data: _Lines = []
    for line_number, line in numbered:
        if marker := _marker(line):
            if marker == "END_DATA":
                return data
            raise InkmatchError(f"line {line_number}: END_DATA is missing before {marker}. Add it.")
        data.append((line_number, line))
    promised = next((number_or_none(value) for key, value in notes if key.upper() == "NUMBER_OF_SETS"), None)
    if promised == len(data) and not tail.strip():
        return data
    raise InkmatchError(
        f"line {data[-1][0] if data else start}: the file ends without END_DATA, so it was cut short. "
        "Copy or export it again."
    )


def _table(fields: _Lines, data: _Lines, notes: list[tuple[str, str]]) -> Table:
    text = fields[0][1].strip(_PADDING)
    delimiter = max("\t;,", key=text.count) if re.search("[\t;,]", text) else " "
    headings = [cell for _, line in fields for cell in without_trailing_blanks(_cells(line, delimiter))]
    if any(re.search(r"_\w+ +\w+_", heading) for heading in headings):  # tabs and spaces both
        headings = " ".join(headings).split()
    check_limit(len(headings), MAX_COLUMNS, "columns")
    header = Row(f"line {fields[0][0]}", list(filter(None, headings)))
    columns = columns_of(header.cells)
    stand_in = next((value for key, value in notes if key == QUOTE_KEYWORD and len(value) == 1), '"')
    notes = [(key, value.replace(stand_in, '"')) for key, value in notes]
    stated = {key.upper(): value for key, value in notes}
    columns.quantity = columns.quantity or _quantity(stated)
    columns.tolerances = {name: at for at, heading in enumerate(header.cells) if (name := limit_in(heading))}
    if norm := number_or_none(stated.get("SPECTRAL_NORM", "")):
        columns.scale = {1.0: "factor", 100.0: "percent"}.get(norm)
    inks = {
        unguarded(stated[f"{heading}_NAME"]): index
        for index, heading in enumerate(header.cells)
        if heading.startswith("INK_") and f"{heading}_NAME" in stated
    }
    rows = _rows(data, headings, delimiter, columns)
    for index in (*columns.names, *columns.conditions):
        for row in rows:
            cell = row.cells[index]
            row.cells[index] = (
                cell[1:-1]
                if '"' in cell and re.fullmatch(_SINGLE_QUOTED, cell)
                else cell.replace(stand_in, '"')
            )
    columns.dots = columns.dots or _spot_dots(header.cells, stated)
    return Table(header, columns, rows, conditions_of(notes), inks, may_have_inks=False)


def _spot_dots(headings: list[str], stated: dict[str, str]) -> dict[str, int]:
    """The dots of a chart in other inks than C, M, Y and K: by each ink's name if it is stated, else its number."""
    dots = {}
    for index, heading in enumerate(headings):
        if found := re.fullmatch(r"(?i)(?:[1-9A-F]CLR|PC[1-9A-F]|SPOT)_(\d\d?)", heading):
            named = re.search("InkName ?= ?'([^']{2,80})'", stated.get(f"LGOMCCHANNEL{int(found[1]):02}", ""))
            dots[clean_name(named[1]) if named else found[1]] = index
    return dots


def _quantity(stated: dict[str, str]) -> str:
    """What was measured, if the keywords say that it is not reflectance."""
    if re.match("(?i)DISPLAY|EMISINPUT", stated.get("DEVICE_CLASS", "")) or "DISPLAY_TYPE_REFRESH" in stated:
        return "display"
    modes = " ".join(
        value for key, value in stated.items() if re.fullmatch("MEAS(UREMENT)?_?(TYPE|MODE)", key)
    )
    modes += " ".join(
        re.findall(r"(?i)(?:measurement ?)?(?:mode|type) ?= ?\w+", stated.get("MEASUREMENT_SOURCE", ""))
    )
    if re.search("(?i)EMISS|AMBIENT", modes):
        return "light"
    return "transmittance" if re.search("(?i)TRANSMI", modes) else ""


def _cells(line: str, delimiter: str) -> list[str]:
    cells = split(line, delimiter)
    if line.lstrip().startswith('"') and len(whole := without_trailing_blanks(cells)) == 1:
        return split(whole[0], delimiter)  # a spreadsheet held the whole line in one cell
    return cells


def _rows(data: _Lines, headings: list[str], delimiter: str, columns: Columns) -> list[Row]:
    width = sum(map(bool, headings))
    rows: list[Row] = []
    wrapped: Row | None = None
    for line_number, line in data:
        if _COMMENT.match(line):
            continue
        where = f"line {line_number}"
        cells = _row_cells(line, delimiter, width)
        whole = None if wrapped else _fitted(cells, headings, columns)
        if whole is None:  # the standard lets a row run on over several lines
            words = list(filter(None, cells))
            if wrapped and len(wrapped.cells) + len(words) > width:
                raise _miscount(wrapped, width)
            wrapped = wrapped or Row(where, [])
            wrapped.cells.extend(words)
            if len(wrapped.cells) > width:
                raise _miscount(wrapped, width)
            if len(wrapped.cells) < width:
                continue
            (where, whole), wrapped = wrapped, None
        rows.append(Row(where, whole))
        check_limit(len(rows), MAX_SAMPLES, "samples")
        check_limit(len(rows) * width, MAX_CELLS, "values")
    if wrapped:
        raise _miscount(wrapped, width)
    return rows


def _miscount(row: Row, width: int) -> InkmatchError:
    return InkmatchError(
        f"{row.where}: {len(row.cells)} values for {width} fields. "
        "Correct the line, and put quotes round a name with spaces."
    )


def _row_cells(line: str, delimiter: str, width: int) -> list[str]:
    """Rows need not have the delimiter of the fields above them, nor one alone."""
    if "#" in line:
        line = re.sub(r'(?<=[\d"])[ \t]++#(?!\w)[^"\t]*+\t*+$', "", line)
    for mark in dict.fromkeys((delimiter.strip() or "\t", "\t", ";", ",")):
        if mark not in line or (mark == "," != delimiter and len(line.split()) > width / 2):
            continue
        cells = _cells(line, mark)
        filled = list(filter(None, cells))
        if len(filled) == 1:  # a spreadsheet held the whole line in one cell
            return split(filled[0], " ")
        if len(filled) >= width or not any(_SPACED_NUMBERS.search(cell) for cell in filled):
            return cells
        break
    return _cells(line.rstrip(" \t,;"), " ")


def _fitted(cells: list[str], headings: list[str], columns: Columns) -> list[str] | None:
    """The cells as one for each field, if they make a whole row. Barbieri leaves a column unnamed."""
    width = sum(map(bool, headings))
    fits = len(without_trailing_blanks(cells)) <= len(headings) <= len(cells)
    filled = list(filter(None, cells))
    if len(filled) == width:
        return filled
    if fits and all(heading or not cell for heading, cell in zip(headings, cells, strict=False)):
        return [cell for heading, cell in zip(headings, cells, strict=False) if heading]
    if len(filled) > width and columns.names:
        # An unquoted name with spaces. If it ended in a number, that might as well be a stray value.
        start = columns.names[0]
        end = start + len(filled) - width + 1
        if number_or_none(filled[end - 1]) is None and all(map(_is_number, filled[end:])):
            return [*filled[:start], " ".join(filled[start:end]), *filled[end:]]
    return None


def _is_number(cell: str) -> bool:
    return number_or_none(cell) is not None
