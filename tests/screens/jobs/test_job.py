"""The loop by keys, through the CR30 driver and its emulator."""

import threading

import pytest

from edge.station.jobs.loop import Jobs
from edge.station.station import Station
from edge.station.transfer import files
from edge.store import Store
from firmware_bridge.drivers.cr30 import frames as cr30_frames
from firmware_bridge.pressroom.demo import INK_SET, Bench
from tests.screens.harness import COMPACT, NORMAL, Desk


def kinds(station, number=1):
    return [step.kind for step in station.jobs.get(number).steps]


@pytest.mark.parametrize("size", [NORMAL, COMPACT])
def test_from_target_to_approval_with_a_correction_and_restarts(station, size):
    bench = Bench(pace=0)
    with Desk(station, size, bench=bench) as desk:
        desk.press("enter")
        assert "Choose a recipe" in desk.words
        desk.press("enter")
        for ink, grams in station.jobs.get(1).bucket.lines:
            assert ink in desk.text and f"{grams:.2f} g" in desk.text
        desk.press("enter")
        assert "FAIL" in desk.text and "Too " in desk.text

    station = Station(Store(station.store.folder))
    with Desk(station, size, bench=bench) as desk:
        assert "FAIL" in desk.text and "goes on where it stopped" in desk.words
        for _, grams in station.jobs.advise(station.jobs.get(1)).add.lines:
            assert f"{grams:.2f} g" in desk.text
        desk.press("enter", "enter")
        assert "PASS" in desk.text
        desk.press("enter")
        assert "APPROVED" in desk.text

    job = Station(Store(station.store.folder)).jobs.get(1)
    assert (job.status, kinds(station)) == ("approved", ["mix", "trial", "add", "trial"])
    assert {trial.sample.origin.instrument for trial in job.trials} == {"CR30"}
    assert sum(request.startswith(cr30_frames.TRIGGER) for request in bench.emulator.requests) == 3
    with Desk(station, size, bench=bench) as desk:
        assert "Measure a target" in desk.text and "Resume" not in desk.text


@pytest.mark.usefixtures("learning")
def test_the_ink_set_learns_from_an_approved_job_while_the_keys_work(desk, station):
    desk.press(*["enter"] * 7)
    assert "Measure a target" in desk.text
    desk.wait_until(lambda: not desk.app.settling)
    assert sum(sample.from_job for sample in station.ink_sets.get(INK_SET).samples) == 2


def test_an_approved_recipe_and_then_its_leftover_are_offered_first(desk, station):
    desk.press(*["enter"] * 6, "g")
    assert "The recipe of job 1 fits" in desk.words and "> As job 1" in desk.text
    desk.press("escape", "k")
    desk.type("6000")
    desk.press("enter")
    assert "was mixed" in desk.words and not station.leftovers.all()
    desk.press("backspace")
    desk.press("enter")
    assert "600 g is on the shelf" in desk.words
    desk.wait_until(lambda: not desk.app.settling)
    desk.press("g")
    assert "A leftover fits" in desk.words and "> Tin 1" in desk.text
    desk.press("enter")
    assert station.jobs.get(3).last_pour.leftover.grams == pytest.approx(600, rel=0.5)


def test_the_ticket_is_saved(desk, tmp_path, monkeypatch):
    desk.press(*["enter"] * 6)
    monkeypatch.setattr(files, "MOUNTS", tmp_path / "mounts")
    files.MOUNTS.write_text(f"/dev/sda1 {tmp_path} vfat rw 0 0\n")
    taken = tmp_path / "job-1.txt"
    taken.write_text("mine")
    desk.press("j", "e", "enter", "enter")
    assert "there already" in desk.words and taken.read_text() == "mine"
    desk.press("y")
    assert "Trial 2" in taken.read_text()


def test_the_demos_first_addition_makes_sense(desk, station):
    desk.press("enter", "enter", "enter")
    advice = station.jobs.advise(station.jobs.get(1))
    assert "Too red, too dark" in desk.words
    assert advice.action == "add" and {name for name, _ in advice.add.lines} == {"Yellow", "Extender"}


def test_undo_and_redo_a_reading(desk, station):
    desk.press("enter", "enter", "enter", "u")
    assert kinds(station) == ["mix"] and "The reading is undone" in desk.words and "FAIL" not in desk.text
    desk.press("z")
    assert kinds(station) == ["mix", "trial"] and "FAIL" in desk.text


def test_the_other_ways_are_one_key_off(desk, station):
    desk.press("enter", "enter", "enter", "o")
    assert "aim for density" in desk.words
    desk.press("enter")
    assert kinds(station)[-1] == "film" and "Print at this density" in desk.words
    desk.press("u", "o", "o")
    assert "Mix a fresh batch" in desk.words
    desk.press("enter")
    assert kinds(station) == ["mix", "trial", "mix"] and "Weigh this" in desk.words


def test_enter_cannot_approve_a_failed_print_or_abandon(desk, station):
    desk.press("enter", "enter", "enter", "exclamation_mark", "enter", "escape", "x", "enter", "n")
    assert station.jobs.get(1).status == "open"
    desk.press("exclamation_mark", "y")
    assert station.jobs.get(1).status == "approved" and "over 1" in desk.text
    desk.press("g", "x", "y")
    assert station.jobs.get(2).status == "abandoned" and "Keep leftover" not in desk.text


def test_a_colour_out_of_reach_says_so_to_the_end(desk, station):
    desk.press("l")
    for value in ("70", "-110", "20"):
        desk.type(value)
        desk.press("enter")
    assert "misses the colour" in desk.words and "cannot reach" in desk.words
    desk.press("enter", "enter")
    assert "FAIL" in desk.text and "cannot reach the target" in desk.words


def test_a_second_enter_takes_no_second_step(desk, station):
    desk.press("enter")
    desk.app.key_guard.seconds = 1000
    desk.press("down", "up", "enter", "enter", "enter")
    assert kinds(station) == ["mix"]
    desk.press("down", "enter", "u", "u")
    assert kinds(station) == ["mix"]


def test_keys_during_work_are_dropped(desk, station, monkeypatch):
    desk.press("enter")
    gate, choose = threading.Event(), Jobs.choose
    monkeypatch.setattr(Jobs, "choose", lambda *arguments: gate.wait(60) and choose(*arguments))
    desk.hit("enter", "enter", "down", "x", "escape", "enter")
    assert "Saving" in desk.text
    gate.set()
    desk.wait_for("Weigh this")
    assert kinds(station) == ["mix"]


def test_a_step_taken_at_another_login_is_shown_and_not_repeated(desk, station, monkeypatch):
    monkeypatch.setattr(Jobs, "moved_on", lambda *_: None)  # the screen has not noticed yet
    desk.press("enter")
    job = station.jobs.get(1)
    station.jobs.choose(job, station.jobs.suggest(job)[1])
    desk.press("enter")
    assert kinds(station) == ["mix"] and "another login" in desk.words and "Weigh this" in desk.words


def test_a_second_login_stops_showing_an_addition_that_the_first_has_made(desk, station):
    desk.press("enter", "enter", "enter")
    assert "It is added" in desk.text
    job = station.jobs.get(1)
    station.jobs.follow(job, station.jobs.advise(job))
    desk.wait_for("another login")
    assert "It is added" not in desk.text and "Stir, print" in desk.words


def test_a_reading_for_a_job_that_was_closed_meanwhile_is_no_trial(desk, station, monkeypatch):
    monkeypatch.setattr(Jobs, "moved_on", lambda *_: None)  # the screen has not noticed yet
    desk.press("enter", "enter")
    station.jobs.abandon(station.jobs.get(1))
    desk.press("enter")
    assert kinds(station) == ["mix"] and "kept aside" in desk.words and "ABANDONED" in desk.text


def test_a_job_whose_ink_set_is_gone_waits_for_it(desk, station):
    desk.press("enter", "enter", "enter", "escape")
    station.ink_sets.delete(INK_SET)
    desk.do(lambda: desk.app.open_job(station.jobs.get(1)))
    assert "There is no ink set" in desk.words
    station.ink_sets.undelete(INK_SET)
    desk.press("enter")
    assert "It is added" in desk.text
