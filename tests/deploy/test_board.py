"""The exported folder under real MicroPython, against the station's own answers."""

import sys
from dataclasses import replace

import numpy as np
import pytest

from edge.formats import write_samples
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import correct
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.shop.learning import ShopTrial, learn_job
from edge.station.station import Station
from edge.station.transfer.board import export_board
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.deploy.helpers import call, contents
from tests.micropython import run
from tests.pressroom import de00, fitted, ladders, random_recipes, sample, standard_set, stock
from tests.support import inkmatch, inkmatch_json

EXAMPLE = "import example\nRESULT = [example.first_de00, example.second_de00, example.mixer.inks]"


@pytest.fixture
def folder(tmp_path):
    stock(Store())
    report = inkmatch_json("board", tmp_path / "board", "--set", "press")
    assert sorted(report["files"]) == sorted(map(str, contents(tmp_path / "board")))
    return tmp_path / "board"


def test_the_example_matches_and_corrects(folder):
    before, after, _ = run(EXAMPLE, files=folder)
    assert before > 1 > after
    assert f"after that: dE00 {after:.2f}" in call(sys.executable, "-B", folder / "example.py")


@pytest.mark.parametrize("model", ["film", "km", "density"])
def test_the_board_answers_as_the_station_does(model, tmp_path):
    press = VirtualPress()
    details = {"Rubine": {"strength": 0.9, "price": 30.0}, "Yellow": {"price": 12.0}}
    ink_set = InkSet("press", standard_set().record | {"details": details})
    paper = sample(np.array(ink_set.substrate.reflectance) * 0.98)
    conditions = Conditions("D65", 10, 0.8, model=model, paper=paper, thickness=1.1)
    export_board(ink_set, conditions, tmp_path)
    target = sample(press.measure({"Yellow": 20, "Rubine": 6, "Black": 0.5}))
    off = {"Yellow": 20, "Rubine": 4.5, "Black": 0.5}
    trial = sample(press.measure(off), off)
    script = """
from mixer import Mixer
mixer = Mixer()
target, inks, reading = DATA
RESULT = [mixer.match(target)[0], mixer.correct(target, [(inks, reading)], 1000), mixer.predict(inks)]
"""
    recipe, correction, predicted = run(script, [target.reflectance, off, trial.reflectance], tmp_path)

    matcher = Matcher(ink_set, conditions)
    assert predicted == pytest.approx(matcher.predict([trial])[0].reflectance, abs=1e-6)
    assert recipe["inks"] == pytest.approx(matcher.match(target)[0].inks, abs=0.01)
    bucket = Pour({ink: 10 * percent for ink, percent in off.items()}, 750)
    own = correct(ink_set, target, [(trial, 1.0)], bucket, conditions)
    assert own.add.inks and correction["add"] == pytest.approx(own.add.inks, abs=0.05)
    assert correction["add_extender"] == pytest.approx(own.add.extender, abs=0.05)
    assert correction["recipe"]["de00"] == pytest.approx(own.recipe.de00, abs=0.02)


def test_the_board_uses_the_learnt_drift_press_and_finish(tmp_path):
    station, press = Station(Store()), VirtualPress()
    stock(station.store)
    recipes = random_recipes(press.inks, 6, seed=3)
    write_samples(
        tmp_path / "wet.csv", wet := [sample(press.measure(one, 1.4), one) for one in recipes], "csv"
    )
    dry = [replace(one, reflectance=tuple(0.02 + 0.97 * np.array(one.reflectance))) for one in wet]
    write_samples(tmp_path / "dry.csv", dry, "csv")
    inkmatch_json("presses", "add", "Two", "--set", "press", "--prints", tmp_path / "wet.csv")
    inkmatch_json(
        "finishes", "add", "Matt", "--before", tmp_path / "wet.csv", "--after", tmp_path / "dry.csv"
    )
    press.strengths["Rubine"], inks = 0.85, {"Yellow": 20, "Rubine": 6}
    learn_job(station.ink_sets, "press", 1, [ShopTrial(sample(press.measure(inks), inks), {})])
    learnt = ("--set", "press", "--press", "Two", "--finish", "Matt")
    inkmatch_json("board", tmp_path / "board", *learnt)
    own, unlearnt = (
        inkmatch_json("match", *flags, "--lab", 60, 30, 30)["targets"][0]["recipes"][0]
        for flags in (learnt, learnt[:2])
    )
    script = "import mixer\nmixer = mixer.Mixer()\nRESULT = [mixer.match([60, 30, 30])[0], mixer.difference(*DATA)]"
    recipe, apart = run(script, [dry[0].reflectance, wet[0].reflectance], tmp_path / "board")
    assert recipe["inks"] == pytest.approx(own["inks"], abs=0.01)
    assert recipe["inks"] != pytest.approx(unlearnt["inks"], abs=1)
    assert apart < 0.3 < de00(dry[0].reflectance, wet[0].reflectance)


def test_lab_targets_good_prints_and_bad_input(folder):
    script = """
from mixer import Mixer
mixer = Mixer()
good = mixer.predict({"Green": 5})
refused = 0
for work in (
    lambda: mixer.match([0.5] * 30),
    lambda: mixer.match([50.0] * 31),
    lambda: mixer.match([float("nan"), 0, 0]),
    lambda: mixer.match(good, 1, 5),
    lambda: mixer.predict({"Gold": 5}),
    lambda: mixer.predict({"Green": 60, "Red": 60}),
    lambda: mixer.correct(good, [], 1000),
    lambda: mixer.correct(good, [({"Green": 5}, good)], 0),
):
    try:
        work()
    except ValueError:
        refused += 1
RESULT = [refused, mixer.match([55, 30, 20])[0], mixer.correct(good, [({"Green": 5}, good)], 1000)]
"""
    refused, recipe, correction = run(script, files=folder)
    assert refused == 8
    assert recipe["in_tolerance"]
    assert (correction["add"], correction["add_extender"]) == ({}, 0)


@pytest.mark.parametrize("names", [['"""\nraise SystemExit #\\', "大红 [C] 𠮷", "{x}%s\x1b[2J"], ["Alone"]])
def test_names_stay_data(names, folder, tmp_path, capsys):
    renamed = dict(zip(("Yellow", "Rubine", "Black"), names, strict=False))
    samples = [
        replace(one, inks={renamed[ink]: percent for ink, percent in one.inks.items()})
        for one in ladders(VirtualPress())
        if set(one.inks) <= set(renamed)
    ]
    export_board(InkSet(names[0], fitted(samples).record), Conditions(), tmp_path / "odd")
    assert sorted(run(EXAMPLE, files=tmp_path / "odd")[2]) == sorted(names)
    assert "\x1b" not in capsys.readouterr().out
    for path in folder.rglob("*.py"):
        assert (tmp_path / "odd" / path.relative_to(folder)).read_bytes() == path.read_bytes()


def test_nothing_is_overwritten_unasked(folder):
    (folder / "example.py").write_text("mine")
    (folder / "main.py").write_text("mine")
    assert "--force" in inkmatch("board", folder, "--set", "press").err
    assert (folder / "example.py").read_text() == "mine"
    assert inkmatch("board", folder, "--set", "press", "--force").status == 0
    assert (folder / "main.py").read_text() == "mine" != (folder / "example.py").read_text()
    assert "Cannot make" in inkmatch("board", folder / "main.py", "--set", "press").err
    assert inkmatch("board", folder / "new", "--set", "none").status == 1
    assert not (folder / "new").exists()
