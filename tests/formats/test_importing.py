"""The mapping on the command line: said, corrected by flags, and remembered."""

import os
from pathlib import Path

import pytest

from tests.formats import made
from tests.formats.shop_tables import table, text, weighed, wide
from tests.support import inkmatch, inkmatch_json


def store_files():
    return {
        path: path.read_bytes() for path in Path(os.environ["INKMATCH_DATA"]).rglob("*") if path.is_file()
    }


def last_recipe(path, *flags):
    return inkmatch_json("inks", "import", path, "--dry-run", *flags)["rows"][-1]["inks"]


def test_a_dry_run_says_how_each_column_is_read_and_stores_nothing(saved):
    path = saved(text(weighed("{} (g)", "Clear base (g)")))
    said = " ".join(inkmatch("inks", "import", path, "--set", "S", "--dry-run").out.split())
    for words in (
        "Yellow (g) the ink Yellow",
        "Clear base (g) extender",
        "Amounts are grams",
        "print 1 Yellow 6.25 %",
    ):
        assert words in said
    answer = inkmatch_json("targets", "import", path, "--dry-run")
    assert [column["role"] for column in answer["tables"][0]["columns"]] == [
        "name",
        *["ink"] * 3,
        "extender",
        "spectrum",
    ]
    assert store_files() == {}
    assert "Clear base (g) extender" in " ".join(inkmatch("inks", "import", path, "--set", "S").out.split())


def test_a_refused_dry_run_still_shows_the_columns(saved):
    outcome = inkmatch("inks", "import", saved(text(weighed("{} g"))), "--dry-run")
    assert outcome.status == 1 and "the ink Yellow" in outcome.err and "--mix-total" in outcome.err


def test_the_paper_may_come_from_a_second_file(saved, tmp_path):
    header, _, *prints = wide()
    (tmp_path / "paper.csv").write_text(text([["name", *made.BANDS], ["Reading 1", *made.PAPER]]))
    assert (
        inkmatch_json("inks", "import", saved(text([header, *prints])), tmp_path / "paper.csv", "--set", "S")[
            "samples"
        ]
        == 12
    )


def test_read_shows_the_inks(saved):
    assert "Rubine 25 %" in inkmatch("read", saved(text(weighed("{} g", total="Total")))).out


def test_flags_are_remembered_for_those_headings_until_forgotten(saved):
    path = saved(text(weighed("{} g", sizes=[50])))
    assert last_recipe(path, "--mix-total", 50) == {"Blue": 50} and store_files() == {}
    inkmatch_json("inks", "import", path, "--set", "S", "--mix-total", 50, "--column", "blue g=ink:Reflex")
    before = store_files()
    outcome = inkmatch(
        "predict", "--set", "S", "--recipes", saved("sample,Yellow g,Rubine g,Blue g\nsky,0,0,5\n")
    )
    assert "Reflex 10 %" in outcome.out and "each mix is 50" in outcome.err and store_files() == before
    path = saved(text(weighed("{} g", sizes=[200])))
    assert last_recipe(path, "--mix-total", 200) == {"Reflex": 50}
    inkmatch_json("inks", "import", path, "--set", "T", "--forget", "--amounts", "percent")
    assert last_recipe(path) == {"Blue": 100}


def test_a_unit_that_a_file_states_outranks_the_remembered_one(saved):
    inkmatch_json("inks", "import", saved(text(weighed(sizes=[50]))), "--set", "S", "--mix-total", 50)
    assert last_recipe(saved(text(wide(), "Amounts in percent"))) == {"Blue": 50}


def test_the_ink_given_to_bare_amounts_is_not_remembered(saved):
    path = saved(text(table(["Percent"], lambda ink, step, at: [step])[:6]))
    assert inkmatch_json("inks", "import", path, "--set", "S", "--column", "Percent=ink:Yellow")["inks"] == [
        "Yellow"
    ]
    assert "nothing names their ink" in inkmatch("inks", "import", path, "--set", "S").err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--column", "Yelow=ignore"], 'a column "Yelow"'),
        (["--column", "Yellow=gone"], "HEADING=ROLE"),
        (["--amounts", "cups"], "grams"),
    ],
)
def test_a_mistyped_flag_is_refused(saved, flags, cause):
    outcome = inkmatch("read", saved(text(wide())), *flags)
    assert outcome.status and cause in outcome.err


def test_an_ink_set_never_mixes_kinds_of_reading(saved):
    def with_kinds(*kinds):
        header, *rows = wide()
        return saved(text([[*header, "Mode"], *([*row, kind] for row in rows for kind in kinds)]))

    imported = inkmatch_json("inks", "import", with_kinds("M0", "M1"), "--set", "S", "--prefer", "M1")
    assert imported["samples"] == 12
    assert inkmatch_json("inks", "import", with_kinds("M0", "M1"), "--set", "S")["warnings"] == []
    assert "mix M0 and M1" in inkmatch("inks", "import", with_kinds("M0"), "--set", "S").err


def test_one_sample_of_several_kinds_needs_a_preference(saved):
    inkmatch_json("inks", "import", saved(text(wide())), "--set", "S")
    rows = [["Name", "Mode", *made.BANDS], ["Ink", "SCI", *made.YELLOW], ["Ink", "SCE", *made.RED]]
    assert "--prefer" in inkmatch("jobs", "start", "--set", "S", "--target", saved(text(rows))).err
