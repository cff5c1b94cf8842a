import random

import pytest

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.station.inbox.pasted import leaves_space_open, pasted_samples

RAMP = [round(5 + 2.5 * band, 2) for band in range(31)]


def one(text, **options):
    (sample,) = pasted_samples(text, Viewing(), **options)
    return sample


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("48.21\t68.02\t-47.55\r\n", "reading"),
        ("Red 1\t48,21\t68,02\t−47,55", "Red 1"),
        ("7\tRed\t48,21\t68,02\t–47,55\t2026-01-05", "7 Red"),
        ("485\t48.21\t68.02\t-47.55", "485"),
        ("48,21 68,02 -47,55", "reading"),
        ("Red 1,48.21,68.02,-47.55", "Red 1"),
        ("(48.21, 68.02, −47.55)", "reading"),
        ('"Red 1";48,21;68,02;-47,55', "Red 1"),
        ("Red 1: L* 48.21 a* 68.02 b* -47.55", "Red 1:"),
        ("L=48.21, a=68.02, b=-47.55", "reading"),
        ("48.21\n68.02\n-47.55\n", "reading"),
        ("４８.２１\t６８.０２\t－４７.５５", "reading"),
        ("Name\tL*\ta*\tb*\nRed\t48.21\t68.02\t-47.55", "Red"),
    ],
)
def test_lab_as_people_paste_it(text, name):
    assert (one(text).lab, one(text).name) == ((48.21, 68.02, -47.55), name)
    assert not leaves_space_open(text)


def test_three_positive_numbers_are_what_the_user_says_unless_they_are_labelled():
    assert leaves_space_open("50\t20\t90") and one("50\t20\t90").lab == (50, 20, 90)
    assert one("50\t20\t90", space="LCh").lab == pytest.approx((50, 0, 20))
    assert one("L* 50 C* 20 h° 90").lab == pytest.approx((50, 0, 20))
    assert one("17.356\t18\t14.854", space="XYZ").lab == pytest.approx((49.5, 0, 0), abs=0.1)  # an 18 % grey


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("white", [1, 100])
def test_a_spectrum_is_known_by_its_count(wide, white):
    values = [1, 2, *RAMP, 81, 82, 83] if wide else RAMP
    text = "Ramp\t" + "\t".join(f"{value * white / 100:g}".replace(".", ",") for value in values)
    assert (
        one(text).reflectance == pytest.approx([value / 100 for value in RAMP]) and one(text).name == "Ramp"
    )


def test_a_percent_sign_settles_a_dark_spectrum():
    assert one("\t".join(["0.8%"] * 31)).reflectance == pytest.approx([0.008] * 31)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no reading"),
        ("48.2\t\t68.0\t47.5", "no reading"),
        ("48.2\t68.0\t(47.5)", "no reading"),
        ("48.2\tnan\t47.5", "no reading"),
        ("Cyan\t1.45\t0.40\t0.15\t0.80", "4 numbers"),
        ("Red 1 48.2 68.0 47.5", "4 numbers"),
        ("48,21,68,02,47,55", "6 numbers"),
        ("1.45\t0.40\t0.15", "densities"),
        ("148\t20\t30", "no colour"),
        ("1\t" * 200_000, "characters"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_in_doubt_is_refused_with_its_cause(text, words):
    with pytest.raises(InkmatchError, match=words):
        one(text)


def test_any_text_ends_in_a_colour_or_our_own_error():
    chance, pieces = (
        random.Random(0),
        ["48", ".", ",", "\t", "\t", " ", "-", "\n", "L*", "a=", "b ", "e9", "\0", ";", "7"],
    )
    for _ in range(1500):
        try:
            samples = pasted_samples("".join(chance.choices(pieces, k=chance.randint(0, 14))), Viewing())
        except InkmatchError:
            continue
        assert all(0 < sample.lab[0] <= 110 for sample in samples)
