import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from edge.formats import write_samples
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.pressroom import de00, few_bases, ladders, printed, sample, stock
from tests.support import ROOT, inkmatch, inkmatch_json, need

BROWN = {"Yellow": 30, "Rubine": 12, "Black": 4}
MAIN = "import sys; from tui.cli.main import main; status = main(sys.argv[1:]);"


@pytest.fixture(autouse=True)
def _bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stock(Store(None))
    press = VirtualPress()
    write_samples(Path("target.txt"), [sample(press.ideal(BROWN), name="Brown [C]")], "cgats")
    press.strengths["Rubine"] = 0.75
    write_samples(Path("trials.csv"), [sample(press.paper), *printed(press, [BROWN])], "csv")


MATCH = ("match", "--set", "press", "--target", "target.txt")
CORRECT = ("correct", "--set", "press", "--target", "target.txt", "--trials", "trials.csv", "--batch", 500)


def test_match_gives_the_promised_json_and_predict_agrees():
    (target,) = inkmatch_json(*MATCH)["targets"]
    best = target["recipes"][0]
    assert (target["name"], best["in_tolerance"]) == ("Brown [C]", True)
    assert sum(best["inks"].values()) + best["extender"] == pytest.approx(100)
    Path("recipes.csv").write_text(
        f"sample,{','.join(best['inks'])}\nbest,{','.join(map(str, best['inks'].values()))}\n"
    )
    (found,) = inkmatch_json("predict", "--set", "press", "--recipes", "recipes.csv")["samples"]
    assert found["lab"] == pytest.approx(target["lab"], abs=0.15)


def test_correct_gives_the_promised_json():
    found = inkmatch_json(*CORRECT)
    mass = 500 + sum(found["add"].values()) + found["add_extender"]
    grams = {ink: 5 * BROWN.get(ink, 0) + found["add"].get(ink, 0) for ink in BROWN | found["add"]}
    assert found["recipe"]["inks"] == pytest.approx({ink: 100 * part / mass for ink, part in grams.items()})
    press = VirtualPress()
    target = press.ideal(BROWN)
    press.strengths["Rubine"] = 0.75
    assert all(de00(target, press.ideal(found[way]["inks"])) < 1 for way in ("recipe", "fresh"))
    assert found["instruction"] in inkmatch(*CORRECT).out


def test_reading_commands_leave_the_store_as_it_is_and_import_nothing_heavy():
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in Store(None).folder.rglob("*")}

    before = contents()
    heavy = "{'textual', 'rich', 'scipy', 'serial', 'openpyxl', 'edge.fitting.film.fit'}"
    script = f"{MAIN} sys.exit(status or ' '.join({heavy} & set(sys.modules)) or 0)"
    for command in (
        MATCH,
        CORRECT,
        ("read", "target.txt"),
        ("predict", "--set", "press", "--recipes", "trials.csv"),
    ):
        done = subprocess.run(
            [sys.executable, "-c", script, *map(str, command)],
            capture_output=True,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
        )
        assert done.returncode == 0, done.stderr
    assert contents() == before


def test_import_shows_a_progress_bar_on_a_terminal_and_lists_the_set():
    write_samples(Path("ladders.csv"), ladders(VirtualPress(inks=few_bases()), (5, 50)), "csv")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-c", MAIN, "inks", "import", "ladders.csv", "--set", "新 [1]", "--json"]
    subprocess.run(
        command,
        stderr=theirs,
        stdout=subprocess.DEVNULL,
        check=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )
    shown = os.read(ours, 10_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "  0%" in shown
    assert f"[{'#' * 30}] 100%" in shown
    assert {one["name"]: one["inks"] for one in inkmatch_json("inks", "list")["sets"]}["新 [1]"] == list(
        few_bases()
    )


def test_the_real_watercolours_match_all_24_colorchecker_patches(shared):
    inkmatch_json("inks", "import", shared / "data/mixes/watercolour_ladders.csv", "--set", "water")
    targets = inkmatch_json(
        "match", "--set", "water", "--target", shared / "data/targets/colorchecker_babel30.txt"
    )
    assert [target["name"] for target in targets["targets"][:2]] == ["dark skin", "orange"]
    assert len(targets["targets"]) == 24
    assert sum(target["recipes"][0]["in_tolerance"] for target in targets["targets"]) >= 18


@pytest.mark.parametrize("method", ["weights", "allen", "spectral"])
def test_published_methods_report_steps_and_gfc(method):
    best = inkmatch_json(*MATCH, "--method", method, "--exclude", "Black")["targets"][0]["recipes"][0]
    assert best["steps"] >= 0
    assert best["gfc"] > 0.95
    assert "Black" not in best["inks"]


def test_papers_and_leftovers_reach_the_match():
    write_samples(Path("cream.csv"), [sample(CREAM)], "csv")
    inkmatch_json("papers", "add", "Cream", "cream.csv")
    by_name, by_file, own = (
        inkmatch_json(*MATCH, *paper) for paper in (("--paper", "Cream"), ("--paper", "cream.csv"), ())
    )
    assert by_name == by_file != own
    inkmatch_json(
        "leftovers", "add", "Tin", "--set", "press", "--grams", 200, "--recipe", "Yellow=30", "Rubine=5"
    )
    best = inkmatch_json(*MATCH, "--batch", 1000, "--leftovers")["targets"][0]["recipes"][0]
    assert best["leftover"] == {"id": 1, "name": "Tin", "grams": 200}
    assert sum(best["grams"].values()) + best["extender_grams"] == pytest.approx(800)


def test_rescue_dilutes_an_over_pour():
    found = inkmatch_json(
        "rescue", *MATCH[1:], "--weighed", "Yellow=150", "Rubine=80", "Black=20", "--extender", 270
    )
    assert found["add_extender"] > 0
    assert "Rubine" not in found["add"]


def test_deleting_is_undone():
    inkmatch_json("targets", "import", "target.txt")
    for deleting, listing, key in (
        (("targets", "{}", "1"), "targets", "targets"),
        (("inks", "{}", "--set", "press"), "inks", "sets"),
    ):
        before = inkmatch_json(listing, "list")[key]
        inkmatch_json(*(part.format("delete") for part in deleting))
        assert inkmatch_json(listing, "list")[key] == []
        inkmatch_json(*(part.format("undelete") for part in deleting))
        assert inkmatch_json(listing, "list")[key] == before != []


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (("match", "--set", "other", "--lab", 50, 0, 0), 'no ink set "other". There are: "press"'),
        (("match", "--set", "press", "--lab", 50, "nan", 0), "not a usable number"),
        (("match", "--set", "press", "--lab", 500, 0, 0), "from 0 to 110"),
        ((*MATCH[:-1], "missing.txt"), "missing.txt"),
        ((*MATCH, "--leftovers"), "--batch"),
        ((*MATCH, "--paper", "Kraft"), 'no paper "Kraft"'),
        ((*MATCH, "--cap", "Black"), "needs an amount"),
        ((*CORRECT[:-1], -5), "more than 0"),
        ((*CORRECT, "--target", "trials.csv"), "--sample NAME"),
        (("rescue", *MATCH[1:], "--weighed", "Yellow=-1"), "Yellow, in grams"),
        (("inks", "import", "trials.csv"), "--set NAME"),
        (("inks", "exclude", "--set", "press", 999), "from 1 to 98"),
        (("jobs", "ticket", 4), "no job 4"),
    ],
)
def test_bad_input_gets_a_short_message_and_no_output(command, message):
    outcome = inkmatch(*command, "--json")
    assert outcome.status in (1, 2)
    assert outcome.out == ""
    assert message in outcome.err


def test_a_table_without_ink_columns_is_not_predicted_as_paper():
    Path("lab.csv").write_text("sample,L,a,b\nx,50,10,10\n")
    assert "no ink column" in inkmatch("predict", "--set", "press", "--recipes", "lab.csv").err
    Path("letters.csv").write_text("sample,A,B,L\nx,10,10,10\n")
    assert 'no ink "A"' in inkmatch("predict", "--set", "press", "--recipes", "letters.csv").err


def test_a_tiny_negative_number_is_no_flag():
    assert inkmatch_json("match", "--set", "press", "--lab", 50, -1e-05, 0)["targets"][0]["lab"] == [
        50,
        -1e-05,
        0,
    ]


def test_a_full_disk_under_the_output_is_named():
    need(Path("/dev/full").is_char_device(), "/dev/full is absent")
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-c", f"{MAIN} sys.exit(status)", "read", "target.txt"],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
        )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "could not be written" in done.stderr


def test_the_documented_python_example_runs(capsys):
    stock(Store(None), "Offset")
    Path("target.txt").rename("swatch.txt")
    exec((ROOT / "docs/architecture.md").read_text().split("```python\n")[1].split("```")[0], {})
    assert " g " in capsys.readouterr().out
