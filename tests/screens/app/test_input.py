"""Keypad, touch and scanner, as every screen gets them from the base screen."""

import pytest

from edge.station.labels.codes import Code
from tests.screens.harness import COMPACT, NORMAL, Desk
from tests.screens.operating import station  # noqa: F401
from tests.screens.terminal import INKMATCH, Terminal
from tui.app.forms import ChoiceField, Form, NumberField, TextField


def asked(desk, make_fields):
    """Opens a form, and returns the list that gets its values."""
    answers, screen = [], desk.app.screen

    async def ask():
        fields = make_fields()
        answers.append(await screen.ask(Form("Test", fields, lambda: [field.value for field in fields])))

    desk.do(lambda: screen.start_step(ask))
    return answers


def test_a_keypad_moves_opens_and_goes_back(desk):
    desk.keypad("2 2 8 =")
    assert "Sand" in desk.text
    desk.keypad("+ =")
    assert "Job 1: Sand" in desk.text
    desk.keypad("0")
    assert "Measure a target" in desk.text


def test_a_keypad_fills_in_a_form_and_leaves_one(desk):
    kinds = ChoiceField("Kind", [("one", 1), ("two", 2)])
    answers = asked(desk, lambda: [TextField("Name", "Old"), NumberField("a*"), NumberField("b*"), kinds])
    desk.keypad("185 + +2.5 + -3 + 6 =")
    assert answers == [["185", 2.5, -3, 2]]
    answers = asked(desk, lambda: [NumberField("Mass")])
    desk.keypad("12")
    desk.more("Erase")
    assert desk.app.screen.field.value == "1"
    desk.more("Cancel")
    assert answers == [None]


def test_the_keypads_signs_can_be_typed_in_a_name(desk):
    answers = asked(desk, lambda: [TextField("Name")])
    desk.keypad("**")
    desk.type("L*+/0")
    desk.press("enter")
    assert answers == [["*L*+/0"]]


@pytest.mark.parametrize("size", [COMPACT, NORMAL])
def test_a_finger_fills_in_a_form(station, size):  # noqa: F811
    with Desk(station, size) as desk:
        desk.click("inkmatch")
        kinds = ChoiceField("Kind", [("one", 1), ("two", 2)])
        answers = asked(desk, lambda: [NumberField("Mass", 1000, unit="g"), TextField("Name"), kinds])
        desk.tap_in("12.58")
        desk.click("Del")
        desk.snapshot("home-pad")
        desk.click("Name")
        desk.click("Aa")
        desk.tap_in("Red 5")
        desk.snapshot("home-letters")
        desk.click("one")
        desk.click("Enter")
        assert answers == [[12.5, "Red 5", 2]]


def test_a_finger_works_lists_and_menus(desk, station):  # noqa: F811
    desk.click("Targets")
    desk.click("Sand")
    desk.click("More")
    desk.click("Delete")
    assert [one.sample.name for one in station.targets.all()] == ["Brick"]
    desk.click("Brick   ")
    assert "Job 1: Brick" in desk.text


def test_a_number_that_reads_in_two_ways_is_asked_about(desk):
    for typed, picks, value in (("2.500", 1, 2.5), ("1,500", 2, 1500), ("123.456", 1, 123.456)):
        answers = asked(desk, lambda: [NumberField("Batch", unit="g")])
        desk.type(typed)
        desk.press("enter", "enter", "enter")  # habit chooses neither
        assert not answers and "two ways" in desk.words
        desk.press(*["down"] * picks, "enter")
        assert answers == [[value]]


def test_a_number_that_reads_in_one_way_is_not(desk):
    answers = asked(
        desk,
        lambda: [NumberField("As offered", 2.345, unit="g"), NumberField("L*"), NumberField("Ink", unit="g")],
    )
    desk.press("enter")
    desk.type("52.345")
    desk.press("enter")
    desk.type("0,500")
    desk.press("enter")
    assert answers == [[2.345, 52.345, 0.5]]


def test_a_scanners_burst_triggers_no_command(desk, station):  # noqa: F811
    desk.open("targets")
    screen = desk.app.screen
    for code in ("dddx", "4006381333931", "du\tdq", "*00*"):
        desk.scan(code)
        assert desk.app.screen is screen and desk.app.messages()
    assert len(station.targets.all()) == 2 and not station.jobs.unfinished()


@pytest.mark.parametrize("pause", [0.005, 0.4])
def test_a_scanned_or_typed_code_opens_its_job(desk, pause):
    desk.press("p", "enter", "escape", "g")
    desk.scan(Code("job", 1).text, pause=pause)
    assert "Job 1: Brick" in desk.text and "Choose a recipe" in desk.words


def test_a_program_types_a_row_into_a_form(desk):
    answers = asked(desk, lambda: [NumberField(name) for name in "Lab"])
    desk.scan("50.1\t+20\t-3")
    assert answers == [[50.1, 20, -3]]


def test_a_scan_answers_no_question(desk, station):  # noqa: F811
    desk.press("p", "enter", "x")
    desk.scan("yes1")
    assert station.jobs.get(1).status == "open" and "not used" in desk.words


def test_a_scan_is_typed_whole_into_an_open_field(desk):
    answers = asked(desk, lambda: [TextField("Lot")])
    desk.scan("+12*A/7")
    assert answers == [["+12*A/7"]]


def test_one_key_and_a_held_key_are_no_burst(desk):
    desk.scan("2", end=())
    desk.scan("2222", end=())
    desk.press("enter")
    assert "Type a target" in desk.text


@pytest.mark.parametrize("report", [b"\x1b[48;24;80;0;0t\x1b[<35;9;9M", b"\x1b[M#\xa5\xa5"])
def test_an_odd_mouse_report_does_not_end_the_app(station, report):  # noqa: F811
    with Terminal(INKMATCH, "--data", station.store.folder) as terminal:
        terminal.expect("Pick a target")
        terminal.send(report)
        terminal.until_quiet(0.5)
        terminal.send(b"\x1b[<0;10;7M\x1b[<0;10;7m")
        terminal.expect("Sand")
