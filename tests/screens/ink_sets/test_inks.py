from dataclasses import replace

import numpy as np
import pytest

from firmware_bridge.pressroom.demo import Bench
from firmware_bridge.pressroom.press import VirtualPress
from tests.screens.harness import WIDE, Desk
from tests.screens.operating import SET, fill, fitted_record, operate, printed, snapshots


def test_a_set_is_chosen_deleted_and_brought_back(desk, station):
    station.store.named("ink_sets").put("Uncoated", fitted_record())
    desk.press("i")
    assert f"{station.ink_sets.get(SET).model_errors['film']:.2f}" in desk.words
    snapshots(desk, "ink-sets")
    desk.press("down", "p")
    assert station.current_ink_set() == "Uncoated"
    desk.press("d", "d")
    assert "There is no ink set yet" in desk.words
    desk.press("u", "escape", "i", "u", "enter")
    assert station.ink_sets.names() == [SET, "Uncoated"]


def test_prices_and_stock(desk, station):
    desk.press("i", "enter", "enter")
    fill(desk, "21,5", "4000", "95")
    desk.press("end", "enter")
    fill(desk, "9")
    ink_set = station.ink_sets.get(SET)
    assert ink_set.details("Yellow") == (21.5, 4000, 0.95) and ink_set.extender_price == 9
    desk.press("home")
    snapshots(desk, "inks")
    desk.resize(WIDE)
    assert "Price/kg Stock g Strength" in desk.words and "Yellow 21.50 4000 95%" in desk.words
    desk.more("Ladder")
    desk.press("down")
    snapshots(desk, "inks-ladder")


def test_a_weak_delivery_is_found_from_one_print(station):
    class WeakDelivery(Bench):
        def place(self, subject):
            super().place(replace(subject, inks={ink: 0.75 * part for ink, part in subject.inks.items()}))

    bench = WeakDelivery(pace=0)
    bench.press = VirtualPress(1)
    with Desk(station, bench=bench) as desk:
        desk.press("i", "enter", "down")
        desk.more("New delivery")
        desk.press("enter")
        assert "Mix 3.60 g of the new Warm Red with 16.40 g of extender" in desk.words
        desk.press("enter")
        assert station.ink_sets.get(SET).details("Warm Red").strength == 1
        desk.press("y")
    assert station.ink_sets.get(SET).details("Warm Red").strength == pytest.approx(0.75, abs=0.08)


def test_a_suspect_comes_first_and_is_excluded_or_kept(desk, station):
    station.ink_sets.add_samples(SET, [replace(printed("Smudged", {"Black": 30}), inks={"Yellow": 25})])
    operate(desk, "i enter h")
    assert "1 suspect print" in desk.words and "Yellow 25 %" in desk.words
    desk.press("x")
    assert station.ink_sets.get(SET).samples[-1].excluded
    desk.press("k")
    assert not any(station.ink_sets.get(SET).samples[-1][3:5])


def test_a_ladder_of_a_later_delivery_is_fitted_as_that(station):
    def yellow(ink_set):
        return ink_set.model().reflectance(np.array([ink_set.fractions({"Yellow": 12})]))

    before = station.ink_sets.set_details(SET, "Yellow", strength=0.6)
    for step in station.drafts.start(SET, ["yellow"]).steps:
        inks = {"Yellow": 0.6 * step.percent} if step.ink else {}
        station.drafts.record(SET, step.number, printed(step.name, inks))
    after = station.drafts.finish(SET)
    assert len(after.samples) == len(before.samples) + 7 and not after.suspects
    assert yellow(after) == pytest.approx(yellow(before), abs=0.005)
