"""One set of tint ladders, kept in many of the ways that shops keep them. The spectra are synthetic."""

import io
import math

import openpyxl

from tests.formats.made import BANDS, PAPER, delimited

CENTRES = {"Yellow": 430, "Rubine": 540, "Blue": 630}
STEPS = (6.25, 12.5, 25, 50)
PRINTS = [(ink, step) for ink in CENTRES for step in STEPS]
SIZES = (32, 48, 64)


def spectrum(ink, percent):
    absorbed = (percent / 18 * math.exp(-(((nm - CENTRES[ink]) / 55) ** 2)) for nm in BANDS)
    return [round(paper * math.exp(-density), 4) for paper, density in zip(PAPER, absorbed, strict=True)]


def number(value):
    return f"{value:.10g}"


def table(headings, cells, paper=None, *, name=lambda ink, step, at: f"print {at + 1}", first="sample"):
    """Rows under `headings`, from `cells(ink, percent, position)`. With no `first` there is no column of names."""
    rows = [[first, *headings, *BANDS], ["Paper", *(paper or [""] * len(headings)), *PAPER]]
    for at, (ink, step) in enumerate(PRINTS):
        rows.append([name(ink, step, at), *cells(ink, step, at), *spectrum(ink, step)])
    return [row[first is None :] for row in rows]


def amounts(ink, amount, zero=0):
    return [amount if ink == other else zero for other in CENTRES]


def wide(form="{}", extra=(), more=lambda step, at: (), **options):
    """In percent, with further columns."""
    headings = [*map(form.format, CENTRES), *extra]
    return table(headings, lambda ink, step, at: [*amounts(ink, step), *more(step, at)], **options)


def weighed(form="{}", extender=None, total=None, sizes=SIZES, cell=number, **options):
    def cells(ink, step, at):
        size = sizes[at % len(sizes)]
        rest = [cell(size * (1 - step / 100))] * bool(extender) + [cell(size)] * bool(total)
        return [*amounts(ink, cell(size * step / 100), ""), *rest]

    return table([*map(form.format, CENTRES), *filter(None, (extender, total))], cells, **options)


def long(ink="Ink", amount="%", **options):
    return table([ink, amount], lambda ink, step, at: [ink, step], **options)


def named(form):
    return table(
        [],
        lambda *_: [],
        name=lambda ink, step, at: form.format(ink=ink, step=number(step), at=at + 1),
        first="Name",
    )


def across(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def text(rows, *titles, footer=""):
    return "".join(f"{title}\n" for title in titles) + delimited(rows) + footer


def german(rows):
    return delimited([[str(cell).replace(".", ",") for cell in row] for row in rows], ";")


def book(sheets):
    workbook, data = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    workbook.save(data)
    return data.getvalue()


def ladder(ink, headings, cells, paper):
    return [[*headings, *BANDS], [*paper, *PAPER], *([*cells(step), *spectrum(ink, step)] for step in STEPS)]


def sheets(headings, cells, paper, title="{}", above=()):
    return book(
        {
            title.format(ink, at): [
                *([line.format(ink)] for line in above),
                *ladder(ink, headings, cells, paper),
            ]
            for at, ink in enumerate(CENTRES, 1)
        }
    )
