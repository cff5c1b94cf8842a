from edge.station.shop import setups
from firmware_bridge.pressroom.press_inks import CREAM
from tests.pressroom import sample
from tests.screens.operating import SET, Typed, fill, operate, snapshots
from tui.screens.shop.choosing import finish_entries, press_entries


def test_a_press_is_added_taught_fixed_and_used(desk, station):
    assert press_entries(station, SET) == []
    desk.open("presses")
    operate(desk, "a", Typed("Anilox [400]"), "enter")
    assert "Press m to make print 1 of 5" in desk.words
    desk.press("m")
    assert "g Yellow" in desk.words and 'on "Anilox [400]"' in desk.words
    desk.press("enter", "o")
    fill(desk, "100", "100")
    desk.press("enter")
    snapshots(desk, "presses")
    conditions, ink_set = station.conditions(), station.ink_sets.get(SET)
    assert (conditions.press, conditions.film_range(ink_set)) == ("Anilox [400]", (1, 1))
    assert setups.presses(ink_set)[1].prints == 1
    desk.press("d")
    assert station.conditions().press is None
    desk.press("u")
    assert [name for _, name in press_entries(station, SET)] == [None, "Anilox [400]"]


def test_a_finish_keeps_its_first_reading_until_the_print_is_finished(desk, station):
    desk.open("finishes")
    operate(desk, "a", Typed("Dry"), "enter enter")
    assert 'Write "Print 1" on it' in desk.words
    assert (len(station.finishes.waiting("Dry")), finish_entries(station)) == (1, [])
    operate(desk, "m enter enter enter")
    assert (station.finishes.waiting("Dry"), station.conditions().finish.name) == ([], "Dry")
    snapshots(desk, "finishes")


def test_a_paper_is_taught_a_print(desk, station):
    paper = station.papers.add("Cream", sample(CREAM))
    desk.open("papers")
    desk.press("down")
    assert "No print on it yet" in desk.words
    desk.more("Teach it a print")
    desk.press("enter")
    assert setups.paper_setup(station.ink_sets.get(SET), paper).prints == 1
    assert "Learnt from 1 print." in desk.words
