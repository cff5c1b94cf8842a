"""The figures on the screens are those of the commands, whose own tests hold them against references."""

import itertools
import re

import pytest

from edge.formats import read_samples, write_samples
from edge.samples import Sample
from edge.station.tools.halftones import Halftones
from tests.screens.harness import Desk
from tests.screens.operating import SET, Typed, fill, operate, printed, snapshots, target
from tests.support import inkmatch_json


@pytest.fixture
def command(station):
    return lambda *arguments: inkmatch_json("--data", station.store.folder, *arguments)


@pytest.fixture
def brick(tmp_path):
    write_samples(path := tmp_path / "brick.cxf", [target("Brick")])
    return path


def test_compare_gives_a_published_pair_its_difference(desk):
    """Pair 1 of Sharma, Wu and Dalal: ΔE00 2.0425."""
    operate(desk, "x c l")
    fill(desk, "50", "2.6772", "-79.7751")
    desk.press("l")
    fill(desk, "50", "0", "-82.7485")
    assert "2.04 FAIL" in desk.words
    desk.press("o")
    fill(desk, "2.1")
    assert "2.04 pass" in desk.words
    desk.press("o")
    fill(desk, "-1")
    assert "The tolerance is -1" in desk.words and "tolerance ΔE00 2.1" in desk.words
    operate(desk, "a p enter p enter")
    assert "shape 1.0000" in desk.words
    snapshots(desk, "compare")


def test_a_standard_from_a_file_keeps_its_name(desk, stick):
    write_samples(stick / "blue.cxf", [target("Reading Blue")])
    operate(desk, "x c f enter enter")
    assert "Reading Blue: tolerance" in desk.words
    operate(desk, "a enter")
    assert "Standard: tolerance" in desk.words


def test_a_colour_under_another_light_and_relative_to_paper(desk, station, command, brick, stick):
    operate(desk, "x r p enter")
    snapshots(desk, "colour")
    operate(desk, "o right down down right enter")
    colour = command("colour", brick, "--illuminant", "D65", "--status", "E")["samples"][0]
    assert "D65/2° L* {:.2f} a* {:.2f} b* {:.2f}".format(*colour["lab"]) in desk.words
    assert "Status E C {c:.2f} M {m:.2f} Y {y:.2f} K {k:.2f}".format(**colour["density"]) in desk.words
    operate(desk, "o down right enter")
    assert float(re.search(r"Status E C (\S+)", desk.words)[1]) < colour["density"]["c"] - 0.02
    operate(desk, "enter k e enter enter enter")
    assert station.targets.all()[0].sample.name == "Reading 1" and station.settings().illuminant == "D50"
    assert len(read_samples(stick / "readings.cxf")) == 2


def test_the_published_methods(desk, command, brick):
    operate(desk, "x p p enter")
    for method, name in (("weights", "By colour"), ("allen", "By colour (Allen)"), ("spectral", "By curve")):
        best = command("match", "--set", SET, "--target", brick, "--method", method)["targets"][0]["recipes"][
            0
        ]
        assert f"{name} 1 {best['de00']:.2f} {best['gfc']:.4f} {best['steps']}" in desk.words
    desk.press("l")
    fill(desk, "60", "30", "30")
    assert "needs a measured target" in desk.words and "By curve 1" not in desk.words


def test_a_dilution_both_ways(desk, stick):
    operate(desk, "x i down enter")
    desk.more("Percent")
    fill(desk, "25")
    assert "250.00 g Warm Red + 750.00 g extender" in desk.words
    snapshots(desk, "dilution")
    density = re.search(r"25 % 25.00 (\S+)", desk.words)[1]
    desk.more("Density")
    fill(desk, density)
    assert float(re.search(r"Density \S+ \w (\S+)", desk.words)[1]) == pytest.approx(25, abs=1)
    write_samples(stick / "tint.cxf", [printed("Pink", {"Warm Red": 12})])
    operate(desk, "f enter enter")
    assert float(re.search(r"Pink (\S+)", desk.words)[1]) == pytest.approx(12, abs=1)
    desk.more("Percent")
    fill(desk, "0.2")
    assert "outside the measured range" in desk.words
    desk.press("h")
    assert re.search(r"400 (line|parabola)", desk.words)


def test_a_ladder_is_planned_by_either_rule_and_built(desk, station, command):
    desk.press("x", "l")
    for rule in ("error", "derivative"):
        plan = command("ladder", "plan", "--set", SET, "--ink", "Yellow", "--rule", rule)["ladders"][0]
        steps = " ".join(f"{percent:g}" for percent in plan["percents"])
        assert f"Yellow {steps} {plan['with_six']['mean_de00']:.2f}" in desk.words
        desk.press("o")
    desk.press("o", "enter")
    fill(desk, "50")
    assert f"{plan['percents'][0]:g} {plan['percents'][0] / 2:.2f}" in desk.words
    desk.press("escape")
    desk.more("Build")
    operate(desk, Typed("Next"), "enter enter enter")
    assert [step.percent for step in station.drafts.get("Next").steps[1:]] == plan["percents"]


def chart(levels):
    """A press whose colours are linear in the dots, so that the right answers are known."""
    return [
        Sample(
            f"{c}/{m}/{y}",
            lab=(95 - 0.3 * c - 0.35 * m - 0.05 * y, 0.6 * m - 0.35 * c, 0.8 * y - 0.45 * c),
            dots={"c": c, "m": m, "y": y, "k": 0},
        )
        for c, m, y in itertools.product(levels, repeat=3)
    ]


def test_halftones_both_ways(desk, station, stick):
    write_samples(stick / "press.txt", chart((0, 25, 50, 75, 100)))
    operate(desk, "x h a enter enter down right enter h")
    assert "L* = A a* + B b* + C" in desk.words
    operate(desk, "escape d u enter c")
    fill(desk, "20", "40", "60")
    assert "L* 72.0 a* 17.0 b* 39.0" in desk.words
    desk.press("l")
    fill(desk, "72", "17", "39")
    assert "CMY can print it: C 20.0 M 40.0 Y 60.0" in desk.words
    snapshots(desk, "halftones")
    desk.press("l")
    fill(desk, "20", "60", "-90")
    assert "CMY cannot print it" in desk.words
    shelf = Halftones(station.store)
    (name,) = shelf.names()
    shelf.delete(name)
    operate(desk, "escape u enter")
    assert shelf.names() == [name]


def test_tools_say_what_they_lack(empty_station, stick):
    write_samples(stick / "sparse.txt", chart((0, 20)))
    with Desk(empty_station) as desk:
        desk.press("x", "i")
        assert "This tool needs an ink set" in desk.words
        operate(desk, "h a enter enter enter")
        assert "Enter Fit" in desk.words and desk.app.messages()
    assert empty_station.store.named("halftones").names() == []
