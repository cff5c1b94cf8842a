from dataclasses import replace

from rich.cells import cell_len

from edge.formats import write_samples
from tests.screens.harness import COMPACT, Desk
from tests.screens.operating import ladders, operate, station, target  # noqa: F401
from tui.screens.menu import MENU

NAME = "红[/][b]\x1b[2J"
SHOWN = "红[/][b]\ufffd[2J"


def test_names_show_as_typed(empty_station, stick):
    station = empty_station  # noqa: F811
    samples = [
        replace(one, name=NAME, inks={NAME: one.inks["Yellow"]} if one.inks else {}) for one in ladders()[:8]
    ]
    ink_set = station.ink_sets.add_samples(NAME, samples)
    station.drafts.record(station.drafts.start(NAME, [NAME]).name, 0, samples[0])
    station.targets.add([target(NAME)])
    station.papers.add(NAME, samples[0])
    station.leftovers.add(NAME, ink_set, 100, inks={NAME: 20})
    station.jobs.abandon(station.jobs.start(target(NAME), NAME, station.conditions()))
    write_samples(stick / "红[b]\x1b.csv", [target("Brick")])
    ways = ("j j", "g d u n", "i enter", "b enter s", "e", "o enter", "s")
    with Desk(station) as desk:

        def check(shown=SHOWN):
            assert shown in desk.text and "\x1b" not in desk.text
            assert max(map(cell_len, desk.text.splitlines())) <= 80

        for way in ways:
            for key in way.split():
                desk.press(key)
                check()
            desk.do(desk.app.screen_stack[0].pop_until_active)
        for keys in ("x l", "escape i", "enter", "escape p p enter"):
            operate(desk, keys)
            check()
        operate(desk, "f enter")
        check("红[b]\ufffd.csv")


def test_each_screen_opens_on_an_empty_store_with_its_keys_and_help(empty_station):
    with Desk(empty_station, COMPACT) as desk:
        for item in MENU:
            desk.press(item.key)
            assert "Esc Back" in desk.words and not desk.app.messages()
            desk.press("question_mark")
            assert " ".join(desk.app.screen_stack[1].HELP.split()[:6]) in desk.words
            desk.press("escape", "escape")
        assert "First, the station needs an ink set" in desk.words


def test_without_colour_the_cursor_and_the_ladders_still_show(station, monkeypatch):  # noqa: F811
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setenv("TERM", "linux")
    with Desk(station) as desk:
        desk.press("i", "enter", "down")
        marked = "".join(text for strip in desk.strips for text, style, _ in strip if style and style.reverse)
        assert marked.split() == ["Warm", "Red", "100%"] and "***" in desk.text
