"""Headings that sound like one thing and are another."""

import pytest

from edge.formats import read_mix_table
from edge.formats.mapping import Account, Hints
from tests.formats.made import BANDS, delimited
from tests.formats.shop_tables import PRINTS, spectrum, table, text, weighed, wide
from tests.support import inkmatch, inkmatch_json

LADDERS = [{}, *({ink: step} for ink, step in PRINTS)]


@pytest.fixture
def mixes(saved):
    """The recipes, and the codes of the warnings."""

    def read(content, **options):
        account = Account()
        found = read_mix_table(saved(content), account=account, **options)
        return [sample.inks for sample in found.samples], [warning.code for warning in account.warnings]

    return read


@pytest.mark.parametrize("form", ["{} (g)", "{}"])
@pytest.mark.parametrize(
    "name", ["Reducer", "Trans. Wt.", "Trans", "Vehicle mass", "Press varnish", "Clear coat", "Zorbex"]
)
def test_what_tops_up_the_ladders_is_extender(mixes, form, name):
    assert mixes(text(weighed(form, extender=form.format(name), sizes=(20, 40, 50))))[0] == LADDERS


@pytest.mark.parametrize(
    "name",
    [
        "Made up to (g)",
        "Qty mixed",
        "Total ink + extender (g)",
        "Out of",
        "Sample weight",
        "Wt",
        "Charge (g)",
    ],
)
def test_other_names_of_a_total(mixes, name):
    assert mixes(text(weighed("{} (g)", total=name))) == (LADDERS, [])


def test_a_batch_beside_bare_amounts_is_questioned(mixes):
    assert mixes(text(weighed(total="Batch")))[1][0] == "perhaps_a_total"


def test_every_heading_may_have_a_line_break(mixes):
    rows = weighed('"{}\n(g)"', extender='"Extender\n(g)"')
    assert mixes(",".join(map(str, rows[0])) + "\n" + text(rows[1:])) == (LADDERS, [])


def test_trans_among_the_inks_is_no_transmittance(mixes):
    rows = table(["Ink 1", "% 1", "Ink 2", "% 2"], lambda ink, step, at: [ink, step, "Trans", 100 - step])
    assert mixes(text(rows))[0] == LADDERS


def test_a_base_with_its_weight_and_its_percent(mixes):
    headings = ["Base", "Base (g)", "Extender (g)", "%"]
    rows = table(headings, lambda ink, step, at: [ink, step / 2, 50 - step / 2, step])
    assert mixes(text(rows))[0] == LADDERS


def test_a_percent_of_something_else_is_no_ink(mixes):
    assert mixes(text(wide(extra=["Pickup %"], more=lambda step, at: [4 + at % 3]))) == (
        LADDERS,
        ["column_guessed"],
    )


@pytest.mark.parametrize("name", ["Line", "Density Black", "Gloss", "Speed"])
def test_a_column_that_is_filled_like_an_ink_is_one(mixes, name):
    recipes, warnings = mixes(f"sample,Yellow,{name}\na,30,0\nb,10,2.5\n", spectra=False)
    assert (recipes, warnings) == ([{"Yellow": 30}, {"Yellow": 10, name: 2.5}], ["figure_or_ink"])


@pytest.mark.parametrize("name", ["Line", "Tint", "Level 2", "Total Eclipse"])
def test_a_column_with_a_ladder_of_its_own_is_an_ink(mixes, name):
    recipes, warnings = mixes(text(wide()).replace("Blue", name))
    assert (recipes[-1], warnings) == ({name: 50}, [])


def test_a_colour_is_never_left_out_in_silence(mixes):
    content = "sample,Yellow,Density Black\na,30,3\nb,10,2.5\n"
    assert mixes(content, spectra=False)[1] == ["figure_or_ink"]
    assert mixes(content.replace("Black", "Yellow"), spectra=False) == ([{"Yellow": 30}, {"Yellow": 10}], [])


def test_an_ink_of_the_set_keeps_its_unit(mixes):
    content = "sample,Yellow (g),line (g),Extender (g)\na,15,5,30\n"
    assert mixes(content, spectra=False, hints=Hints(inks=lambda: ["Line"])) == (
        [{"Yellow": 30, "line": 10}],
        [],
    )


def test_the_commands_know_the_inks_of_the_set(saved, tmp_path, monkeypatch):
    monkeypatch.setenv("INKMATCH_DATA", str(tmp_path / "store"))
    ladders = text(wide()).replace("Rubine", "Line").replace("Blue", "Density Black")
    assert inkmatch("inks", "import", saved(ladders), "--set", "S").status == 0
    headings, inks = (
        ["sample", "Yellow", "Line", "Density Black"],
        {"Yellow": 9, "Line": 8, "Density Black": 2},
    )
    trial = saved(delimited([[*headings, *BANDS], ["trial", *inks.values(), *spectrum("Yellow", 9)]]))
    assert inkmatch_json("predict", "--set", "S", "--recipes", trial)["samples"][0]["inks"] == inks
    assert inkmatch_json("inks", "import", trial, "--set", "S", "--dry-run")["rows"][0]["inks"] == inks


@pytest.mark.parametrize("total", ["", "Total,10\n"])
def test_a_list_of_inks_and_extender_is_one_recipe(mixes, total):
    content = "Ink,kg\nYellow,3\nRubine,0.8\nExtender,6.2\n" + total
    assert mixes(content, spectra=False) == ([{"Yellow": 30, "Rubine": 8}], [])
