"""The stated limits, and seeded fuzzing."""

import io
import math
import os
import random
import zipfile

import pytest

from edge.errors import InkmatchError
from edge.formats import limits, read_bytes, read_mix_table, read_samples
from edge.formats.mapping import Hints
from tests.formats import made
from tests.formats.mixes.test_layouts import READ
from tests.formats.test_resaved import CGATS_SAVINGS, CSV_SAVINGS


def repacked(data, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return out.getvalue()


def with_sheet(change):
    return repacked(made.workbook(made.MIXES), lambda name, xml: change(xml) if "sheet1" in name else xml)


def test_what_is_no_readable_file(tmp_path):
    with open(tmp_path / "large", "wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    for path, cause in [
        ("large", "limit of 32 MB"),
        ("absent", "no such file"),
        (".", "a folder"),
        ("\0", "null"),
    ]:
        with pytest.raises(InkmatchError, match=cause):
            read_bytes(tmp_path / path)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: "name,L,a,b\n" + "x,50,0,0\n" * (limits.MAX_SAMPLES + 1), "50,000 samples"),
        (lambda: made.cgats("LAB_L LAB_A LAB_B", ["5 0 0"] * (limits.MAX_SAMPLES + 1)), "50,000 samples"),
        (lambda: made.ase([("x", b"LAB ", (0.5, 0, 0))] * (limits.MAX_SAMPLES + 1)), "50,000 samples"),
        (lambda: b"\0\1\xff\xff" + bytes(10 * 0xFFFF), "50,000 samples"),
        (lambda: b"ASEF\0\1\0\0\xff\xff\xff\xff\0\1\xff\xff\xff\xff", "cut short"),
        (lambda: "name,L,a,b\nx,50,0,0\n" + "Specular: SCI\nx,50,0,0\n" * 300, "200 sections"),
        (lambda: "a," * 6000, "5,000 columns"),
        (lambda: "a" * 200_000, "characters on a line"),
        (lambda: "a\n" * (limits.MAX_LINES + 1), "lines"),
        (lambda: made.CSV.replace("Warm", "x" * 600), "line 3: the name"),
        (lambda: "<CxF>" + "<a>" * 100_000, "nests deeper"),
        (lambda: "<CxF>" + "<a/>" * 3 * limits.MAX_ELEMENTS, "XML elements"),
        (lambda: "<CxF " + 'a="1" ' * 5000 + "/>", "attributes"),
        (lambda: with_sheet(lambda xml: xml.replace(b"</row>", b"<c/>" * 30_000 + b"</row>")), "in a row"),
        (
            lambda: "".join(made.QTX.replace("LOW=400", f"LOW={360 + n}") for n in range(31)),
            "sets of wavelengths",
        ),
        (lambda: with_sheet(lambda xml: xml + b" " * limits.MAX_BYTES), "once unpacked"),
        (lambda: with_sheet(lambda xml: b"<a>" * 100_000), "nests deeper"),
        (lambda: with_sheet(lambda xml: xml.replace(b'r="4"', b'r="4000000000"')), "rows"),
    ],
)
def test_limits(refusal, make, cause):
    assert cause in refusal(make())


def test_entities_are_never_expanded(refusal, tmp_path):
    (tmp_path / "private").write_text("private words")
    for declaration in ('<!ENTITY e "Red">', f'<!ENTITY e SYSTEM "{(tmp_path / "private").as_uri()}">'):
        doctype = f"<!DOCTYPE CxF [{declaration}]>"
        text = made.CXF.replace("<CxF", doctype + "<CxF").replace("Warm Red", "&e;")
        assert "never expanded" in refusal(text)
        assert "never expanded" in refusal(with_sheet(lambda xml, doctype=doctype: doctype.encode() + xml))


FUZZ_TURNS = int(os.environ.get("FUZZ_TURNS", "150"))
PIECES = [
    *(
        b"",
        b"\n",
        b"\r",
        b'"',
        b"'",
        b",",
        b";",
        b"\t",
        b" ",
        b"-",
        b"%",
        b"#",
        b"=",
        b"0",
        b"9" * 30,
        b"nan",
        b"1e308",
    ),
    *(
        b"\xff",
        b"\xb0",
        b"\0",
        "²".encode(),
        "４".encode(),
        b"400",
        b"<",
        b"&",
        b"[",
        b"END_DATA",
        b"BEGIN_DATA",
        b"D65",
    ),
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(data) + 1)
        lines = data.split(b"\n")
        line = rng.randrange(len(lines))
        data = rng.choice(
            [
                data[:at] + rng.choice(PIECES) + data[at + rng.choice([0, 0, 1, 3, 40]) :],
                data[:at] + rng.choice(PIECES) + data[at + 1 :],
                data[:at] + data[rng.randrange(len(data) + 1) :],
                data.replace(data[at : at + rng.randint(1, 3)] or b"0", rng.choice(PIECES)),
                b"\n".join(lines[:line] + rng.sample(lines, rng.randint(0, 1)) + lines[line + 1 :]),
            ]
        )
    return data


def survives(path):
    """Whether any reader took the file. Whatever it took is fit for the core."""
    samples = []
    for reader in (
        lambda path: read_samples(path, hints=Hints(rgb=True)),
        lambda path: read_samples(path, colours=False),
        lambda path: read_mix_table(path).samples,
        lambda path: read_mix_table(path, spectra=False).samples,
    ):
        try:
            samples += reader(path)
        except InkmatchError as error:
            assert len(str(error)) < len(str(path)) + 500
    for sample in samples:
        numbers = [*(sample.reflectance or ()), *sample.inks.values(), *sample.dots.values()]
        assert all(0 <= number <= 101 for number in numbers)
        assert all(map(math.isfinite, sample.lab or ()))
        assert sample.name and "\x1b" not in sample.name
    return bool(samples)


FUZZED = (
    *(
        "grams and percent",
        "extender and total",
        "fractions of parts",
        "units on a second line",
        "pairs in grams",
    ),
    *("a line for each ink of a mix", "blocks under bare titles", "across, in pairs", "named {step}% {ink}"),
)
SEEDS = {
    **{way: content for way, content in READ.items() if isinstance(content, str) and way in FUZZED},
    "xtf": made.XTF,
    "statements": "Scale: Hunter Lab\nNo.,Mode,Light,Shade,L,a,b,Tol\n"
    "1,SCI,D65/10,Red,41,66,23,2\n2,SCE,A/2,Red,40,60,20,\n",
    "quantities": made.delimited(
        [["nm", "Red K/S", "Red %R", "Counts"], *([nm, 1.5, 20, 900] for nm in made.BANDS)]
    ),
    **made.TEXTS,
    "mixes": made.delimited(made.MIXES),
    "turned": CSV_SAVINGS["wavelengths going down"],
    "long": CSV_SAVINGS["a line for each wavelength"],
    "spaces": CGATS_SAVINGS["spaces"],
    "xyz": made.cgats(
        "SAMPLE_ID CMYK_C CMYK_M CMYK_Y XYZ_X XYZ_Y XYZ_Z",
        ["1 0 5 9 30 20 10"],
        'CREATED "1/13/2020 1:05 PM"',
    ),
}


@pytest.mark.parametrize("kind", SEEDS)
def test_fuzzed_text_gives_a_result_or_our_error(saved, kind):
    rng = random.Random(kind)
    taken = [
        survives(saved(mutated(SEEDS[kind].encode(), rng)))
        for _ in range(FUZZ_TURNS // (5 if kind in FUZZED else 1))
    ]
    assert any(taken) and not all(taken)


@pytest.mark.parametrize("kind", made.SWATCH_BOOKS)
def test_fuzzed_swatch_books_give_a_result_or_our_error(saved, kind):
    rng = random.Random(kind)

    def damaged():
        data = bytearray(made.SWATCH_BOOKS[kind])
        for _ in range(rng.choice([1, 1, 3])):
            data[rng.randrange(len(data))] = rng.choice([0, 1, 0x7F, 0xD8, 0xFF, rng.randrange(256)])
        return bytes(data[: rng.choice([None, None, rng.randrange(len(data))])])

    taken = [survives(saved(damaged())) for _ in range(FUZZ_TURNS)]
    assert any(taken) and not all(taken)


def test_fuzzed_workbooks_give_a_result_or_our_error(saved):
    rng, data = random.Random(1), made.workbook(made.MIXES)

    def sometimes(name, xml):
        return mutated(xml, rng) if rng.random() < 0.15 else xml

    taken = [
        survives(saved(repacked(data, sometimes) if turn % 3 else mutated(data, rng))) for turn in range(45)
    ]
    assert any(taken) and not all(taken)
