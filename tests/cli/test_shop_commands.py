from pathlib import Path

import numpy as np
import pytest

from edge.formats import write_samples
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.pressroom import de00, printed, sample, stock
from tests.support import inkmatch, inkmatch_json

BROWN = {"Yellow": 30, "Rubine": 12, "Black": 4}
SET = ("--set", "press")


@pytest.fixture(autouse=True)
def _bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stock(Store(None))
    write_samples(Path("brown.csv"), printed(VirtualPress(), [BROWN]), "csv")


def predicted(*flags):
    return inkmatch_json("predict", *SET, "--recipes", "brown.csv", *flags)["samples"][0]


def write_planned(name, press, thickness=1.0, more=()):
    recipes = [*more, *(one["inks"] for one in inkmatch_json("presses", "plan", *SET)["prints"])]
    write_samples(Path(name), [sample(press.measure(recipe, thickness), recipe) for recipe in recipes], "csv")


def test_a_press_serves_predict_match_and_correct():
    press, own = VirtualPress(1), predicted()
    write_planned("heavy.csv", press, 1.5)
    added = inkmatch_json("presses", "add", "Heavy", *SET, "--prints", "heavy.csv", "--fixed-film")
    assert (added["prints"], added["film_range"], added["film"]) == (5, [1, 1], pytest.approx(1.5, rel=0.1))
    assert inkmatch_json("presses", "add", "Heavy", *SET, "--prints", "heavy.csv")["prints"] == 5
    heavy = predicted("--press", "Heavy")
    assert de00(heavy["reflectance"], press.ideal(BROWN, 1.5)) < 1.2
    assert (predicted(), heavy["expected_de00"] > own["expected_de00"]) == (own, True)

    flags = (*SET, "--target", "brown.csv", "--press", "Heavy")
    recipe = inkmatch_json("match", *flags)["targets"][0]["recipes"][0]["inks"]
    assert de00(press.ideal(recipe, 1.5), press.ideal(BROWN)) < 1.2
    write_samples(Path("thin.csv"), [sample(press.measure(recipe, 1.3), recipe)], "csv")
    assert inkmatch_json("correct", *flags, "--trials", "thin.csv", "--batch", 500)["action"] == "add"


def test_presses_are_listed_limited_deleted_and_brought_back():
    assert inkmatch("presses", "add", "Proofer", *SET).status == 0
    listed = inkmatch_json("presses", "edit", *SET, "--film-range", 0.9, 1.1)
    assert [listed["own"]["film_range"], listed["presses"][0]["film_range"]] == [[0.9, 1.1]] * 2
    assert 'no press "proofer". There are: "Proofer"' in inkmatch("presses", "delete", "proofer", *SET).err
    inkmatch_json("presses", "delete", "Proofer", *SET)
    assert "no press" in inkmatch("predict", *SET, "--recipes", "brown.csv", "--press", "Proofer").err
    assert "Proofer" in inkmatch("presses", "undelete", "Proofer", *SET).out


def test_a_paper_is_kept_and_learnt_from_one_table():
    press = VirtualPress(1, paper=CREAM)
    write_planned("cream.csv", press, 0.8, more=[{}])
    truth = press.ideal(BROWN, 0.8)
    by_shade = de00(predicted("--paper", "cream.csv")["reflectance"], truth)
    assert inkmatch_json("papers", "learn", "Cream", *SET, "--prints", "cream.csv")["prints"] == 5
    assert de00(predicted("--paper", "Cream")["reflectance"], truth) < by_shade / 2


def test_a_finish_changes_the_prediction_and_the_verdict():
    wet = printed(VirtualPress(1), [BROWN, {"Black": 60}, {"Green": 8}])
    write_samples(Path("wet.csv"), wet, "csv")
    write_samples(Path("matt.csv"), [sample(np.add(one.reflectance, 0.02), one.inks) for one in wet], "csv")
    inkmatch_json("finishes", "add", "Matt", "--before", "wet.csv", "--after", "matt.csv")
    assert [one["prints"] for one in inkmatch_json("finishes", "list")["finishes"]] == [3]
    assert de00(predicted("--finish", "Matt")["reflectance"], np.add(predicted()["reflectance"], 0.02)) < 0.2
    judged = ("correct", *SET, "--target", "brown.csv", "--trials", "brown.csv", "--batch", 500)
    assert [inkmatch_json(*judged, *more)["trial"]["passed"] for more in ((), ("--finish", "Matt"))] == [
        True,
        False,
    ]
    assert 'no finish "Gloss"' in inkmatch(*judged, "--finish", "Gloss").err
