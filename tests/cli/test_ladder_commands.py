from dataclasses import replace

import pytest

from edge.station.ink_sets.sets import InkSets
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.methods_data import FULL_LADDER, printed, printed_ladder, write_mix_table
from tests.support import inkmatch, inkmatch_json


@pytest.fixture
def samples():
    press = VirtualPress()
    blue = printed_ladder(press, "Process Blue", (5, 10, 20, 40, 70))
    blue[2] = replace(blue[1], inks={"Process Blue": 20})
    return [printed(press, {}), *printed_ladder(press, "Red", FULL_LADDER), *blue]


@pytest.fixture
def mixes(tmp_path, samples):
    return write_mix_table(tmp_path / "ladders.csv", samples)


def test_check_names_the_step(mixes):
    red, blue = inkmatch_json("ladder", "check", mixes)["ladders"]
    assert (red["faults"], [fault["percent"] for fault in blue["faults"]]) == ([], [20])
    assert "Remake 20 %: it reads the same as 10 %" in inkmatch("ladder", "check", mixes).out


def test_plan_gives_a_sheet_and_passes_over_short_ladders(mixes):
    report = inkmatch_json("ladder", "plan", mixes, "--rule", "derivative", "--batch", 50)
    (red,) = report["ladders"]
    assert [step["ink"] for step in red["sheet"]] == [percent / 2 for percent in red["percents"]]
    assert report["warnings"][0].startswith("Process Blue")
    assert "Extender g" in inkmatch("ladder", "plan", mixes).out
    assert "fuller ladder" in inkmatch("ladder", "plan", mixes, "--ink", "process blue").err


def test_sheet():
    assert inkmatch("ladder", "sheet", 12.5, "--batch", 40).out.split()[-4:] == [
        "12.5",
        "5.00",
        "35.00",
        "40.00",
    ]


def test_dilute_both_ways(mixes):
    red = ("dilute", mixes, "--ink", "Red")
    (tint,) = inkmatch_json(*red, "--percent", 33, "--relative")["samples"]
    for asked in (
        ["--lab", *tint["lab"]],
        ["--density", tint["density"]["m"], "--channel", "m", "--relative"],
    ):
        assert inkmatch_json(*red, *asked)["samples"][0]["percent"] == pytest.approx(33, abs=0.01)
    assert "outside the measured range" in inkmatch(*red, "--percent", 1).out
    assert "parabola" in inkmatch(*red).out
    found = [sample["reached"] for sample in inkmatch_json(*red, "--target", mixes)["samples"]]
    assert (found[5], found[-1]) == (True, False)


def test_an_ink_set_serves_as_a_table_does(mixes, samples):
    InkSets(Store()).add_samples("Offset", samples)
    asked = ("--ink", "Red", "--density", 0.8)
    from_set, from_table = (
        inkmatch_json("dilute", *source, *asked) for source in (["--set", "Offset"], [mixes])
    )
    assert from_set["samples"][0]["percent"] == pytest.approx(from_table["samples"][0]["percent"], abs=0.01)
    assert len(inkmatch_json("ladder", "plan", "--set", "Offset")["ladders"][0]["percents"]) == 6


def test_refusals_say_what_to_do(mixes, samples, tmp_path):
    assert "--ink: Red, Process Blue" in inkmatch("dilute", mixes).err
    assert "Choose from Red" in inkmatch("dilute", mixes, "--ink", "Pink").err
    assert "0 to 100" in inkmatch("dilute", mixes, "--ink", "Red", "--percent", 101).err
    assert (
        "bare substrate" in inkmatch("ladder", "check", write_mix_table(tmp_path / "b.csv", samples[1:])).err
    )
