"""Less usual ways to say what was measured, and light colours that could pass for dark ones."""

import pytest

from edge.formats.mapping import Account
from tests.formats.made import BANDS, PAPER, delimited
from tests.formats.shop_tables import across, spectrum, text

TINT = spectrum("Rubine", 8)


def rows(name, values):
    return [["Name", *BANDS], [name, *values]]


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("Percent transmission", "transmittance"),
        ("Raw detector signal", "counts"),
        ("Dark-corrected intensity", "counts"),
        ("Lamp output", "light"),
        ("Monitor white in emissive mode", "light"),
        ("Light booth D50 spectrum", "light"),
    ],
)
def test_titles_of_other_quantities(refusal, title, cause):
    assert cause in refusal(text(rows("one", TINT), title))


def test_abs_is_absorbance_but_in_capitals_a_plastic(read, refusal):
    assert "absorbance" in refusal(delimited(across(rows("Abs mango", TINT))))
    assert read(delimited(across(rows("ABS mango", TINT))))[0].name == "ABS mango"


@pytest.mark.parametrize(
    "title", ["Measured under D65 with the 1964 observer", "daylight 6500 K and 10 degree observer"]
)
def test_a_light_in_words(read, title):
    (sample,) = read(f"{title}\nName,L*,a*,b*\none,50,10,10\n")
    assert (sample.illuminant, sample.observer) == ("D65", 10)


def test_a_column_for_uv(read):
    content = delimited([["Name", "UV", *BANDS], ["one", "UV incl", *PAPER], ["one", "UV cut", *TINT]])
    assert [sample.reflectance for sample in read(content, prefer="M2")] == [tuple(TINT)]


@pytest.mark.parametrize(("name", "digits"), [("Rose", 2), ("Deep pink", 4)])
def test_a_tint_needs_no_flag(read, name, digits):
    account, values = Account(), tuple(round(value, digits) for value in TINT)
    assert read(delimited(rows(name, values)), account=account)[0].reflectance == values
    assert [warning.code for warning in account.warnings] == ["read_as_factors"]


def test_what_could_well_be_a_black_is_still_refused(refusal):
    assert "--scale" in refusal(delimited(rows("one", [round(1.4 - value, 2) for value in TINT])))
    assert "--scale" in refusal(delimited(rows("Dark plum", [round(value, 2) for value in TINT])))
