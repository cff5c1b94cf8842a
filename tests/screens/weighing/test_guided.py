import contextlib
import re

import pytest

from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.weighing.plan import Plan
from firmware_bridge.scales.demo import DemoScales
from firmware_bridge.scales.emulator import ScaleEmulator
from tests.screens.harness import COMPACT, NORMAL, WIDE, Desk, masked
from tests.screens.operating import BRICK, SET, fill, snapshots
from tui.screens.weighing.guided import weigh

POUR = Pour.of(BRICK, 1000)


def open_weighing(desk, saved, pour=POUR):
    plan = Plan("test", pour, 0.01, matcher=Matcher(desk.station.ink_sets.get(SET), Conditions()))
    home = desk.app.screen
    desk.app.call_later(lambda: home.start_step(lambda: weigh(home, plan, saved.append)))
    desk.wait_until(lambda: desk.app.screen is not home)
    desk.rest()


class _StillHands(DemoScales):
    def expect(self, grams):
        """The test does the pouring."""


@contextlib.contextmanager
def at_the_scale(station, scales_class=_StillHands):
    with scales_class(station.store, pace=0) as scales, Desk(station, scales=scales) as desk:
        open_weighing(desk, saved := [])
        desk.wait_for("Enter Start")
        yield desk, scales.emulator, saved


def test_the_demos_hands_weigh_a_batch_and_make_up_for_their_slip(station):
    with at_the_scale(station, DemoScales) as (desk, _, saved):
        desk.click("Start")
        desk.wait_for("Make up")
        assert "24.00 g too much Warm Red" in desk.words
        desk.click("Make up")
        desk.wait_for("All is weighed")
        desk.click("Done")
    (weighed,) = saved
    assert (weighed.on_plan, weighed.by_scale) == (True, True)
    assert weighed.pour.percents == pytest.approx(BRICK, rel=0.02)
    assert weighed.pour.total > 1060


def test_the_screen_follows_the_scale_and_resumes(station):
    with at_the_scale(station) as (desk, scale, saved):
        desk.keypad("=")
        scale.pour(530)
        desk.wait_for("Pour 300.00 g of Warm Red")
        scale.pour(287.5, after=12)
        desk.wait_for("287.50 of 300.00 g")
        for size in (COMPACT, WIDE, NORMAL):
            desk.resize(size)
            desk.snapshot("weighing", lambda text: masked(re.sub("█+·+", "bar", text)))
        desk.keypad("0")
        scale.pour(4.5)
        open_weighing(desk, saved)
        desk.wait_for("287.50 g of Warm Red was counted, and the scale now makes it 292.00 g")
        desk.keypad("=")
        scale.pour(50)
        desk.wait_for("Make up")
        snapshots(desk, "weighing-over")
    assert saved == []


def test_without_a_scale_lines_are_ticked_off_by_the_keypad(desk):
    open_weighing(desk, saved := [])
    desk.keypad("= =")
    desk.more("Undo")
    assert "until the scale shows 830.00 g" in desk.words
    snapshots(desk, "weighing-ticks")
    desk.more("Weighed")
    desk.keypad("300.2 = = =")
    assert saved == [(Pour({"Warm Red": 300.2, "Yellow": 120, "Black": 50}, 530), True, False)]
    open_weighing(desk, saved)
    assert "Zero the scale" in desk.words


def test_other_amounts_under_the_same_key_are_asked_about(desk):
    open_weighing(desk, saved := [])
    desk.press("enter", "escape")
    open_weighing(desk, saved, Pour({"Black": 5.0}))
    assert "other amounts was begun here: 530.00 g Extender" in desk.words
    desk.press("enter")
    desk.wait_for("Pour 300.00 g of Warm Red")
    desk.more("Start afresh")
    desk.press("y")
    desk.wait_for("pour 5.00 g of Black")


def test_the_scale_is_named_read_and_forgotten(desk, monkeypatch):
    monkeypatch.setattr(desk.app.instrument, "ports", list)
    with ScaleEmulator("stream") as emulator:
        emulator.put(12.5)
        desk.open("scale")
        snapshots(desk, "scale")
        desk.press("n", "left", "down")
        fill(desk, emulator.port)
        desk.press("w")
        assert "The scale reads 12.50 g." in desk.words
        assert not emulator.requests
    desk.press("x")
    assert desk.app.scales.chosen() is None
