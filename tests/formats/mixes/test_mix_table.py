import pytest

from edge.formats import read_mix_table
from tests.formats.made import BANDS, INKS, MIXES, PAPER, RED, YELLOW, delimited, workbook

AMOUNTS = [{}, {"Gelb ü": 8}, {"Gelb ü": 22.5, "PMS 185 [C]": 4, "072": 1.25}]


def with_column(heading, cells, at=4):
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(MIXES, [heading, *cells], strict=True)]


def with_cell(line, column, cell):
    rows = [list(row) for row in MIXES]
    rows[line - 1][column] = cell
    return rows


def as_percent_cells(book):
    for row in book.active.iter_rows(min_row=2, min_col=2):
        for cell in row:
            cell.value, cell.number_format = cell.value / (100 if cell.column < 5 else 1), "0.0%"


def with_other_sheets(book):
    book.create_sheet("Notes", 0).append(["Printed", "on Monday"])
    old = book.copy_worksheet(book["Sheet"])
    old.sheet_state = "hidden"


SAME = {
    "plain": delimited(MIXES),
    "blanks for zero": delimited(MIXES).replace(",0,", ",,").replace(",0,", ",-,"),
    "percent signs": delimited(with_cell(3, 1, "8 %")),
    "units in headings": delimited(with_cell(1, 1, "Gelb ü (%)")),
    "inks last": delimited([[row[0], *row[4:], *row[1:4]] for row in MIXES]),
    "turned": delimited(zip(*MIXES, strict=True)),
    "extender": delimited(with_column("Extender", [100, 92, 72.25])),
    "transparent white": delimited(with_column("Transparent White", [0, 92, 72.25], at=1)),
    "Chinese extender": delimited(with_column("冲淡剂", ["", 92, 72.3])),
    "a base that makes up 100": delimited(with_column("Base", [100, 92, 72.25])),
    "numbered rows": delimited(with_column("", [0, 1, 2], at=0)),
    "titles": "Name,Smith\nDate,Monday\n" + delimited(MIXES),
    "total": delimited(with_column("Total %", [0, 8, 27.75])),
    "notes": delimited(with_column("Notes", ["", 2, "mottled"], at=35)),
    "words": delimited(with_column("Printed by", ["Ann", "Bo", "Ann"])),
    "xlsx": workbook(MIXES),
    "xlsx under a title": workbook([["Ladders"], [], *([None, *row] for row in MIXES)]),
    "xlsx in percent cells": workbook(MIXES, as_percent_cells),
    "xlsx with other sheets": workbook(MIXES, with_other_sheets),
}


@pytest.mark.parametrize("saving", SAME)
def test_the_same_table(saved, saving):
    table = read_mix_table(saved(SAME[saving]))
    assert table.inks == INKS
    assert [(s.name, s.inks, s.reflectance) for s in table.samples] == list(
        zip(["substrate", "Grün 8", "trial 1"], AMOUNTS, [PAPER, YELLOW, RED], strict=True)
    )
    assert [s.inks for s in read_mix_table(saved(SAME[saving]), spectra=False).samples] == AMOUNTS


@pytest.mark.parametrize(
    "inks",
    [
        ["Warm Red 032", "大红", "[/]"],
        ["300", "354", "485"],
        ["185", "186", "187"],
        ["485", "021", "386"],
        ["PMS 400", "PMS 410", "PMS 420"],
        ["Cyan", "Magenta", "Yellow"],
        ["C", "M", "Y"],
        ["X", "Y", "Z"],
        ["L", "A", "B"],
        ["Opaque White", "Base", "Yellow 50%"],
    ],
)
@pytest.mark.parametrize("spectra", [True, False])
def test_names_of_inks(saved, inks, spectra):
    rows = [row if spectra else row[:4] for row in [["sample", *inks, *BANDS], *MIXES[1:]]]
    table = read_mix_table(saved(delimited(rows)), spectra=spectra)
    assert table.inks == inks
    assert table.samples[2].inks == dict(zip(inks, [22.5, 4, 1.25], strict=True))
    assert table.samples[2].reflectance == (RED if spectra else None)


def test_without_spectra_any_wavelength_columns_are_ignored(saved, refusal):
    for rows in ([row[:4] for row in MIXES], [row[:8] for row in MIXES], with_cell(3, 9, "n/a")):
        table = read_mix_table(saved("Name,Smith\nJob,12\n" + delimited(rows)), spectra=False)
        assert [(s.inks, s.reflectance) for s in table.samples] == [(inks, None) for inks in AMOUNTS]
    assert "line 1: no wavelength columns" in refusal(delimited(row[:4] for row in MIXES), read_mix_table)


def test_neither_a_counter_nor_a_far_band_is_an_ink(saved):
    rows = with_column(730, [0.8, 0.8, 0.8], at=35)
    table = read_mix_table(saved(delimited([n or "Muster", *row[1:]] for n, row in enumerate(rows))))
    assert table.inks == INKS


def test_one_recipe_of_one_ink(saved):
    (sample,) = read_mix_table(saved("sample;Yellow\nlight;2,5\n"), spectra=False).samples
    assert sample.inks == {"Yellow": 2.5}


def test_rounding_may_pass_100(saved):
    text = "sample,P,Q,R\nthirds,33.34,33.34,33.34\n"
    assert len(read_mix_table(saved(text), spectra=False).samples[0].inks) == 3


def test_read_samples_finds_the_inks_too(read):
    assert [sample.inks for sample in read(delimited(MIXES))] == AMOUNTS


REFUSED = [
    (with_cell(3, 1, -8), 'line 3: the amount of "Gelb ü" is negative'),
    (with_cell(4, 1, 95.5), "line 4: the inks total 100.75 %"),
    (with_cell(3, 1, "nan"), 'line 3, column Gelb ü: "nan" is not a number'),
    (with_cell(3, 1, "8 g"), 'line 3, column Gelb ü: "8 g" is not a number'),
    (with_cell(1, 2, "GELB Ü"), 'line 1: the ink "GELB Ü" has two columns'),
    (with_cell(1, 2, ""), "line 4: column 3 has an amount but no heading"),
    (with_cell(1, 4, "4OO"), 'line 1: "4OO" is no wavelength'),
    (with_cell(1, 5, "41O"), 'line 1: "41O" is no wavelength'),
    (with_cell(1, 14, "5OO"), 'line 1: "5OO" is no wavelength'),
    (with_column(540, [0.5] * 3, at=35), "line 1: the column 540 is there twice"),
    (with_column("Extender", [100, 42, 72.25]), "line 3: inks and extender total 50 %"),
    ([*MIXES, ["next", 16, 0, 0]], "line 5: the spectrum is missing"),
]


@pytest.mark.parametrize(("rows", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals(refusal, rows, cause):
    assert cause in refusal(delimited(rows), read_mix_table)


def test_a_formula_without_its_result_is_not_zero(refusal):
    message = refusal(workbook(with_cell(3, 1, "=2*4")), read_mix_table)
    assert "row 3, column Gelb ü" in message and "not calculated" in message
