"""Files as people save them give the clean file's result, or a message with the line and the cause."""

import csv
import re

import pytest

from tests.formats.made import BANDS, BOTH, CGATS, CSV, RED, TEXTS, YELLOW, delimited, joined, pairs

SAVINGS = {
    "as made": str.encode,
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "no last line end": str.rstrip,
    "Ctrl-Z": lambda text: text + "\x1a",
    "decomposed accents": lambda text: text.replace("ü", "u\u0308"),
    "no-break spaces": lambda text: text.replace("Grün hell", "Grün\xa0hell"),
}


def decimal_commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", TEXTS)
def test_any_format_in_any_saving(read, kind, saving):
    assert pairs(read(SAVINGS[saving](TEXTS[kind]))) == BOTH


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[(name, "gb18030") for name in ("红", "绿", "大红 032", "金光红", "PMS专色蓝", "射光蓝C")],
        *[
            (name, "cp1252")
            for name in ("Größe", "Crème brûlée", "Weiß 10°", "Pantone® Añil", "Coração", "Rot – 2")
        ],
        *[(name, "cp1251") for name in ("Синий", "Желтый яркий")],
    ],
)
def test_code_pages_are_told_apart(read, kind, name, encoding):
    assert read(TEXTS[kind].replace("Grün hell", name).encode(encoding))[0].name == name


def test_an_unknown_code_page_matters_only_in_names(read, refusal):
    text = CSV.replace("Grün hell", "あか色")
    assert re.search("line 2.*--encoding", refusal(CSV.replace("Grün hell", "ｱｶﾈ 1").encode("shift_jis")))
    assert read(text.encode("shift_jis"), encoding="shift_jis")[0].name == "あか色"
    assert len(read(("# あか色\n" + CSV.replace("ü", "u")).encode("shift_jis"))) == 2
    assert "no known encoding" in refusal(CSV, encoding="klingon")


ROWS = list(csv.reader(CSV.splitlines()))
CSV_SAVINGS = {
    "semicolons and decimal commas": decimal_commas(delimited(ROWS, ";")),
    "tabs and decimal commas": decimal_commas(delimited(ROWS, "\t")),
    "quoted decimal commas": delimited([map(decimal_commas, row) for row in ROWS]),
    "bars": delimited(ROWS, "|"),
    "spaces": delimited(ROWS, " "),
    "sep line": "sep=;\n" + delimited(ROWS, ";"),
    "all quoted": delimited(ROWS, quoting=csv.QUOTE_ALL),
    "a line in each cell": delimited([[line] for line in CSV.splitlines()]),
    "titles": f"Job 12, Smith; rush\nPrinted on,Monday\n,,,\n{CSV},,,\nExported by the ink room\n",
    "trailing delimiters": CSV.replace("\n", ",,\n"),
    "an empty first column": delimited([["", *row] for row in ROWS]),
    "no heading for names": CSV.replace("name", ""),
    "an unknown heading for names": CSV.replace("name", "Muster"),
    "the header again": CSV.replace("Warm", CSV.splitlines()[0] + "\nWarm"),
    "a row of units": CSV.replace("Grün", "," + "R," * 31 + "\nGrün"),
    "a total": f"{CSV}Total,{joined(map(sum, zip(YELLOW, RED, strict=True)), ',')}\n",
    "percent signs": delimited([ROWS[0], *([n, *(f"{v * 100:g} %" for v in s)] for n, s in BOTH)]),
    "exponents": delimited([[row[0], *(f"{float(cell):.4E}" for cell in row[1:])] for row in ROWS]),
    "an open quote": CSV.replace("Grün", '"Grün'),
    "two open quotes": CSV.replace("Grün", '"Grün').replace("Warm", '"Warm'),
    "a line break in a name": CSV.replace("Grün hell", '"Grün\nhell"'),
    "falling wavelengths": delimited([[row[0], *row[:0:-1]] for row in ROWS]),
    "wavelengths going down": delimited(zip(*ROWS, strict=True)),
    "going down, under a title": "# press 2\n" + decimal_commas(delimited(zip(*ROWS, strict=True), ";")),
    "a line for each wavelength": delimited(
        [["sample", "nm", "R"], *([n, nm, v] for n, s in BOTH for nm, v in zip(BANDS, s, strict=True))]
    ),
}
CGATS_SAVINGS = {
    "decimal commas": decimal_commas(CGATS),
    "spaces": CGATS.replace("\t", "  "),
    "spaces and bare names": CGATS.replace("\t", " ").replace('"', ""),
    "spaces and decimal commas": decimal_commas(CGATS.replace("\t", " ")),
    "semicolons": decimal_commas(CGATS.replace("\t", ";")),
    "commas": CGATS.replace("\t", ","),
    "doubled quotes": CGATS.replace('"', '"""'),
    "an open quote": CGATS.replace('hell"', "hell").replace('press 2"', "press 2"),
    "an open quote among spaces": CGATS.replace('hell"', "hell").replace("\t", " "),
    "wrong counts": CGATS.replace("SETS\t2", "SETS\t1").replace("FIELDS\t33", "FIELDS\t99"),
    "no counts": re.sub("NUMBER_OF.*", "", CGATS),
    "no END_DATA, but all there": CGATS.removesuffix("END_DATA\n"),
    "small letters": re.sub("[A-Z]+_[A-Z_]+", lambda found: found[0].lower(), CGATS),
    "comments": CGATS.replace("\n2\t", " # first pull\n# checked\n#3\told\t0.5\n2\t"),
    "wrapped lines": re.sub(r"((?:[^\t\n]+\t){11}[^\t\n]+)\t", "\\1\n", CGATS),
    "markers beside the fields": CGATS.replace("FORMAT\nSAMPLE", "FORMAT SAMPLE").replace("700\n", "700 "),
    "a title": "Targets for Monday\n\n" + CGATS,
    "trailing tabs": CGATS.replace("\n", "\t\t\n"),
}


@pytest.mark.parametrize("saving", CSV_SAVINGS)
def test_csv(read, saving):
    assert pairs(read(CSV_SAVINGS[saving])) == BOTH


@pytest.mark.parametrize("saving", CGATS_SAVINGS)
def test_cgats(read, saving):
    assert pairs(read(CGATS_SAVINGS[saving])) == BOTH


DAMAGE = [
    (f",{cell},".join(CSV.rsplit(f",{RED[20]},", 1)), cause)
    for cell, cause in [
        ("", "line 3, column 600: the value is missing"),
        ("NaN", 'line 3, column 600: "NaN" is not a number'),
        ("1e999", "line 3, column 600"),
        ("0_4", "line 3, column 600"),
        ("0,45", "line 3: 33 cells under 32 headings"),
        ("45", "line 3: reflectance 45 looks like percent"),
        ("-0.45", "line 3: -0.45 is no possible reflectance"),
    ]
] + [
    (CSV[:-30], "line 3: only 28 cells"),
    (CSV + "Reflex Blue 8\n", "line 4: the sample has no measurement"),
    (CSV.replace("410", "400", 1), "line 1: the column 400 is there twice"),
    (CSV.splitlines()[0], "no samples"),
    (CGATS[:-12], "line 11: the file ends without END_DATA"),
    (CGATS.replace(f"\t{YELLOW[0]}\t", "\t", 1), "line 10: 32 values for 33 fields"),
    (CGATS.replace('hell"\t', 'hell"\t0.5\t'), "line 10: 34 values for 33 fields"),
    (CGATS.replace("\n2\t", "\nEND_DATA\n2\t").removesuffix("END_DATA\n"), "line 12: a sample stands after"),
    (CGATS.replace("END_DATA_FORMAT", ""), "line 5: BEGIN_DATA_FORMAT has no END"),
    (
        CGATS.replace('"Warm Red"', "Red 50").replace(f"\t{RED[1]}\t{RED[2]}", f"\t{RED[1]}"),
        "line 11: 32 values",
    ),
    (CGATS[:150], "line 5"),
    (TEXTS["cxf"][:-60], "line 6: damaged XML"),
    (TEXTS["qtx"][:-30], "line 15: 28 values, but BAT_REFLPOINTS is 31"),
    (TEXTS["mif"][:-30], "line 13: 26 values"),
    ("", "empty"),
    ("Dear Sir,\nplease match the red.\n", "no measurements found"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
]


@pytest.mark.parametrize(("content", "cause"), DAMAGE, ids=[cause for _, cause in DAMAGE])
def test_damage_is_named(refusal, content, cause):
    assert cause in refusal(content)
