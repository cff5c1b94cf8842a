"""Every row of ../shared/cases/files/expected.tsv, through the command line."""

import ctypes
import ctypes.util

import pytest

from tests.support import inkmatch, inkmatch_json, need

PREDICTED = [[72.75, 21.27, 65.72], [52.78, 18.28, -41.15], [69.38, -37.03, 37.75]]
NAMES = ["Marmalade", "Harbour", "Fern"]
SCE = [[73.06, 20.93, 66.12], [50.03, -8.93, -55.23], [69.60, -36.64, 37.89]]
SCI = [[75.61, 19.87, 58.34], [54.49, -7.79, -51.18], [72.35, -34.04, 34.40]]
D65 = [[70.65, 18.28, 65.03], [54.22, -9.95, -48.54], [69.06, -33.30, 39.97]]
DARK = (
    ["Dense black", "Night blue", "Dark plum"],
    [[7.35, 0.25, 0.64], [6.61, 5.40, -17.68], [6.86, 4.35, -3.68]],
)
BOOK = [[68, 34, 61], [42, -12, -45], [60, -44, 23]]


@pytest.fixture
def case(shared):
    return lambda start: next((shared / "cases" / "files").glob(f"{start}*"))


def labs(answer):
    return [sample["lab"] for sample in answer["samples"]]


def near(rows, within=0.02):
    return [pytest.approx(row, abs=within) for row in rows]


@pytest.mark.parametrize("name", "clean_l a1 a2 a3 a4 a5 a7 b1 b2 b3 b4 c1 c2 c3 c4 c5".split())  # noqa: SIM905
def test_each_layout_predicts_as_the_clean_table(case, name):
    imported = inkmatch_json("inks", "import", case(name), "--set", "S")
    assert (imported["inks"], imported["samples"], imported["warnings"]) == (
        ["Yellow", "Rubine", "Blue"],
        15,
        [],
    )
    assert inkmatch_json("inks", "samples", "--set", "S")["samples"][8]["inks"] == {"Rubine": 25}
    predicted = inkmatch_json("predict", "--set", "S", "--recipes", case("clean_r"))
    # Against the clean table in this very build, as the fit may improve.
    inkmatch_json("inks", "import", case("clean_l"), "--set", "Clean")
    assert labs(predicted) == near(
        labs(inkmatch_json("predict", "--set", "Clean", "--recipes", case("clean_r"))), 1e-6
    )
    assert labs(predicted) == near(PREDICTED, 0.5)
    assert {"Rubine": 25} in [sample.get("inks") for sample in inkmatch_json("read", case(name))["samples"]]


def test_fractions_stay_percent_with_a_warning(case):
    (warning,) = inkmatch_json("inks", "import", case("a6"), "--set", "S")["warnings"]
    assert "fractions of 1" in warning and "0.5" in warning and "--amounts fractions" in warning
    assert inkmatch_json("inks", "samples", "--set", "S")["samples"][8]["inks"] == {"Rubine": 0.25}


def test_recipes_and_trials_come_in_the_new_layouts_too(case):
    inkmatch_json("inks", "import", case("clean_l"), "--set", "S")
    pairs, clean = (
        inkmatch_json("predict", "--set", "S", "--recipes", case(name)) for name in ("c6", "clean_r")
    )
    assert labs(pairs) == labs(clean)
    command = ("correct", "--set", "S", "--target", case("clean_ta"), "--batch", 1000, "--trials")
    in_grams = inkmatch_json(*command, case("a8"))
    assert in_grams == inkmatch_json(*command, case("clean_tr"))
    assert in_grams["add"] == pytest.approx({"Yellow": 82.41, "Rubine": 28.27}, rel=0.05)


@pytest.mark.parametrize(
    ("arguments", "names", "colours", "within"),
    [
        ("d1", NAMES, D65, 0.001),
        ("d2 --prefer SCE", NAMES, SCE, 0.02),
        (
            "d3 --prefer M1",
            ["Bright stock", "Shell pink"],
            [[95.03, 2.28, -5.55], [87.46, 13.76, -12.29]],
            0.02,
        ),
        ("d4", NAMES, D65, 0.3),
        ("d5", NAMES, SCE, 0.02),
        ("e1", *DARK, 0.02),
        ("e2", *DARK, 0.02),
        ("f1", ["f1_absorbance"], SCE[2:], 0.05),
        ("f2", ["f2_k_over_s"], SCE[2:], 0.05),
        ("f6", ["f6_counts_and_reflectance"], SCE[:1], 0.02),
        *((name, NAMES, SCE, 0.02) for name in ("g1", "g2", "g3")),
        ("h1", NAMES, BOOK, 0.001),
        ("h2", NAMES[:1], BOOK[:1], 0.001),
        ("h2 --rgb", ["Marmalade", "Web coral"], [BOOK[0], [55.24, 38.83, 47.01]], 0.3),
        ("h3", ["1", "2", "3"], BOOK, 0.001),
        ("h4", NAMES, BOOK, 0.001),
        (
            "h5",
            ["HOUSE 101 C", "HOUSE 102 C", "HOUSE 201 C"],
            [[67.84, 34, 61], [41.96, -12, -45], BOOK[2]],
            0.01,
        ),
        ("h6", NAMES, SCI, 0.02),
        ("h6 --prefer SCE", NAMES, SCE, 0.02),
        ("i1", ["감귤 주황", "바다 파랑", "고사리 초록"], SCE, 0.02),
        ("i2", ["みかん色", "港の青", "シダグリーン"], SCE, 0.02),
        ("i3", ["專色橙", "藍", "蕨綠"], SCE, 0.02),
    ],
)
def test_what_a_file_states_is_honoured(case, arguments, names, colours, within):
    name, *flags = arguments.split()
    answer = inkmatch_json("read", case(name), *flags)
    assert [sample["name"] for sample in answer["samples"]] == names
    assert labs(answer) == near(colours, within)
    light = ("D65", 10) if colours is D65 else ("D50", 2)
    assert {(sample["illuminant"], sample["observer"]) for sample in answer["samples"]} == {light}


def test_without_a_preference_all_readings_are_kept_with_their_condition(case):
    for name, conditions in (("d2", ["SCI", "SCE"] * 3), ("d3", ["M0", "M1", "M2"] * 2)):
        assert [
            one["origin"]["condition"] for one in inkmatch_json("read", case(name))["samples"]
        ] == conditions


def test_swatches_that_are_no_measurements_are_named(case):
    rgb, cmyk = inkmatch_json("read", case("h2"))["warnings"]
    assert "Web coral" in rgb and "--rgb" in rgb and "Process leaf" in cmyk


@pytest.mark.parametrize(
    ("name", "cause"), [("f3", "transmittance"), ("f4", "display"), ("f5", "irradiance")]
)
def test_what_is_no_print_is_refused_by_name(case, name, cause):
    result = inkmatch("read", case(name))
    assert result.status == 1 and cause in result.err.replace(case(name).name, "")


def test_little_cms_loads_a_name_with_a_quote(case, tmp_path):
    need(library := ctypes.util.find_library("lcms2"), "the Debian package liblcms2-2 is absent")
    inkmatch_json("convert", case("g4"), tmp_path / "out.txt")
    assert inkmatch_json("read", tmp_path / "out.txt")["samples"][0]["name"] == 'Marmalade 12" sleeve'
    lcms = ctypes.CDLL(library)
    lcms.cmsIT8LoadFromFile.restype, lcms.cmsIT8GetDataRowCol.restype = ctypes.c_void_p, ctypes.c_char_p
    loaded = ctypes.c_void_p(lcms.cmsIT8LoadFromFile(None, bytes(tmp_path / "out.txt")))
    assert loaded
    assert [lcms.cmsIT8GetDataRowCol(loaded, row, 1) for row in (0, 1)] == [
        b'Marmalade 12" sleeve',
        b"Harbour",
    ]
    lcms.cmsIT8Free(loaded)
