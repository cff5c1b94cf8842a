"""The job screen at each stage. Recipes and advice are made up here, so that no change of the model moves them."""

import math
import re
from dataclasses import replace

import pytest

from edge.samples import Sample
from edge.station.jobs.loop import Jobs
from edge.station.recipes.correcting import FilmAdvice
from edge.station.recipes.recipe import Pour
from edge.wording import correcting as wording
from firmware_bridge.pressroom.demo import INK_SET
from tests.screens.harness import COMPACT, NORMAL, WIDE, Desk

MIX = Pour({"Warm Red": 258.4, "Yellow": 196.73, "Black": 15.09}, 529.78)


def orange(edge):
    return tuple(round(0.12 + 0.66 / (1 + math.exp((edge - band) / 1.5)), 4) for band in range(31))


@pytest.fixture
def job(station, monkeypatch):
    job = station.jobs.start(Sample("Tangerine", orange(17)), INK_SET, station.conditions())
    pinned = {
        "de00": 0.1,
        "in_tolerance": True,
        "warnings": (),
        "reflectance": orange(17.1),
        "lab": (66, 42, 44),
    }
    real = station.jobs.suggest(job)[0]
    best = replace(real, inks=MIX.percents, pour=MIX, expected_de00=0.6, metamerism=0.2, cost=14.4, **pinned)
    other = replace(best, inks={"Orange": 30, "Rubine": 2}, expected_de00=0.8, metamerism=2.4, cost=15.1)
    advice = {
        "action": "add",
        "add": Pour({"Yellow": 42.0}, 8.6),
        "growth": 0.05,
        "film": FilmAdvice(False, 0.9, 0.9, "y", 0.92, 0.86, 1.7),
        "recipe": replace(best, de00=0.4),
        "fresh": best,
        "warnings": (),
    }
    advice["sentences"] = {
        "add": wording.add([("42.00", "Yellow"), ("8.60", "Extender")]),
        "film": wording.film(0.92, 0.86, "y"),
        "fresh": wording.mix_afresh(),
    }
    advise = Jobs.advise
    monkeypatch.setattr(
        Jobs, "_examined", lambda jobs, job, trial: trial._replace(doubts=())
    )  # the prints are made up too
    monkeypatch.setattr(Jobs, "suggest", lambda *_: [best, other])
    monkeypatch.setattr(Jobs, "scaled", lambda *_: best)
    monkeypatch.setattr(
        Jobs,
        "advise",
        lambda jobs, job: replace(advise(jobs, job), **(advice if job.stage == "failed" else {})),
    )
    return job


def print_as(desk, edge):
    jobs = desk.station.jobs
    jobs.record_trial(jobs.get(1), Sample("print", orange(edge)))
    desk.do(lambda: desk.app.screen.start_step(desk.app.screen.load))


@pytest.mark.parametrize("size", [NORMAL, COMPACT, WIDE])
def test_snapshots(station, job, size):
    with Desk(station, size) as desk:
        desk.press("up")
        desk.snapshot("job-recipes")
        desk.press("enter")
        desk.snapshot("job-weigh")
        print_as(desk, 17.45)
        desk.snapshot("job-failed")
        if size != WIDE:
            for name, keys in {
                "weighed": "w",
                "more": "more",
                "anyway": "exclamation_mark",
                "help": "f1",
            }.items():
                desk.press(keys)
                desk.snapshot(f"job-{name}")
                desk.press("escape")
            desk.press("v", "o")
            desk.snapshot("job-film")
            desk.press("o", "o")
        desk.press("enter")
        print_as(desk, 17.08)
        desk.snapshot("job-passed")
        desk.press("enter")
        desk.snapshot("job-approved")


def test_the_linux_console_gets_only_glyphs_that_it_has(station, job, monkeypatch):
    monkeypatch.setenv("TERM", "linux")
    with Desk(station) as desk:
        seen = desk.text
        desk.press("enter")
        print_as(desk, 17.45)
        desk.snapshot("job-console")
        for key in ("w", "i", "f1", "escape"):
            desk.press(key)
            seen += desk.text
            desk.press("escape")
    assert {character for character in seen if not character.isascii()} <= set("─│┌┐└┘├┤┴█·↑↓←→°")


def test_without_colour_the_cursor_and_the_verdict_still_show(station, job, monkeypatch):
    def reversed_text():
        assert not any(
            style.color or style.bgcolor for strip in desk.strips for _, style, _ in strip if style
        )
        return "".join(text for strip in desk.strips for text, style, _ in strip if style and style.reverse)

    monkeypatch.setenv("NO_COLOR", "1")
    with Desk(station) as desk:
        desk.press("enter")
        print_as(desk, 17.45)
        assert "FAIL" in reversed_text() and "L* " in desk.text
        desk.press("escape", "down", "down")
        assert "Pick a target" in reversed_text() and "Measure" not in reversed_text()


@pytest.mark.parametrize("name", ["中国红 [C] [/] $x \\[" + "长" * 150, "red\x1b]0;x\x07\x9b2J [b]"])
def test_names_show_as_typed_and_do_nothing(station, name):
    record = station.ink_sets.get(INK_SET).record
    station.ink_sets.delete(INK_SET)
    renamed = {"inks": [f"{name[:20]}{number}" for number in range(len(record["inks"]))], "details": {}}
    station.store.named("ink_sets").put(name, record | renamed)
    station.targets.add([Sample(name, orange(17))])
    shown = re.sub("[\x1b\x07\x9b]", "\ufffd", name[:11])
    with Desk(station) as desk:
        for keys in (
            ["p"],
            ["enter"],
            ["i"],
            ["down", "enter"],
            ["escape", "enter"],
            ["w"],
            ["escape", "n"],
            ["enter", "j"],
        ):
            desk.press(*keys)
            assert shown in desk.text and not set(desk.text) & set("\x1b\x07\x9b")
            assert {strip.cell_length for strip in desk.strips} == {80}


def test_any_size_draws(desk):
    desk.press("enter", "enter", "enter")
    for size in ((20, 6), (1, 1), (79, 23), (110, 34), (300, 90), (53, 20)):
        desk.resize(size)
    assert "FAIL" in desk.text and "* More" in desk.text
