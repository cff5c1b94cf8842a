import pytest

from edge.formats import write_samples
from edge.samples import Origin, Sample
from edge.station.colour.compare import error_in_words
from tests.support import inkmatch, inkmatch_json


def greys(path, condition="", **levels):
    write_samples(path, [Sample(n, (r,) * 31, origin=Origin(condition=condition)) for n, r in levels.items()])
    return path


@pytest.mark.parametrize(
    ("standard", "sample", "words"),
    [
        ((50, 20, 20), (50.1, 20, 20), "on target"),
        ((50, 0, 0), (49, 0, 3), "too yellow"),
        ((50, 1, 1), (47, -1, 1), "too dark, too green"),
        ((88, -5, 93), (88, -10, 93), "too green"),
        ((88, -5, 93), (88, 0, 93), "too red"),
        ((48, 68, 48), (48, 71, 43), "too blue"),
        ((48, 68, 48), (48, 65, 52), "too yellow"),
        ((55, -37, -50), (57, -32, -43), "too dull, too light"),
        ((25, 22, -46), (25, 26, -44), "too red"),
    ],
)
def test_errors_in_an_operators_words(standard, sample, words):
    assert error_in_words(standard, sample) == words


def test_colour_gives_every_space(tmp_path):
    file, paper = greys(tmp_path / "a.txt", grey=0.08), greys(tmp_path / "paper.txt", paper=0.8)
    (grey,) = inkmatch_json("colour", file, "--paper", paper, "--illuminant", "d65", "--status", "e")[
        "samples"
    ]
    assert grey["xy"] == pytest.approx([0.3127, 0.3290], abs=1e-4)
    assert grey["lab"] + grey["luv"] == pytest.approx([33.98, 0, 0] * 2, abs=0.01)
    assert grey["density"] == pytest.approx(dict.fromkeys("cmyk", 1))
    assert grey["srgb"] == {"rgb": [80, 80, 80], "hex": "#505050", "in_gamut": True}


def test_colour_marks_what_a_display_cannot_show():
    assert "* Outside sRGB" in inkmatch("colour", "--lab", 55, -37, -50).out
    assert "no Lab colour" in inkmatch("colour", "--lab", -5, 0, 0).err


def test_compare_passes_and_fails_against_the_first_sample(tmp_path):
    file = greys(tmp_path / "a.txt", standard=0.2, near=0.203, far=0.23)
    report = inkmatch_json("compare", file)
    assert [(s["name"], s["pass"]) for s in report["samples"]] == [("near", True), ("far", False)]
    assert (report["pass"], report["samples"][1]["words"]) == (False, "too light")
    assert report["samples"][1]["de76"] == pytest.approx(116 * (0.23 ** (1 / 3) - 0.2 ** (1 / 3)))
    assert inkmatch_json("compare", file, "--formula", "cmc", "--tolerance", 1.5)["pass"]
    assert "0 of 2 within ΔE00 1 of far" in inkmatch("compare", file, "--pick", "far").out


def test_compare_pairs_by_name_and_warns_of_other_conditions(tmp_path):
    samples = greys(tmp_path / "a.txt", "M0", b=0.5, a=0.2)
    report = inkmatch_json(
        "compare", samples, "--standard", greys(tmp_path / "s.txt", "M1", a=0.2, b=0.5, c=0.1)
    )
    assert report["pass"]
    assert "M1" in report["samples"][0]["warnings"][0]
    unrelated = greys(tmp_path / "u.txt", x=0.2, y=0.5, z=0.1)
    assert "Pick one" in inkmatch("compare", samples, "--standard", unrelated).err


def test_compare_against_lab_has_no_spectral_figures(tmp_path):
    (grey,) = inkmatch_json("compare", greys(tmp_path / "a.txt", a=0.2), "--lab", 52, 0, 0)["samples"]
    assert (grey["pass"], grey["gfc"], grey["metamerism"]) == (True, None, {})
