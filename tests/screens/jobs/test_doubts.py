"""Readings that may not be prints, and approvals that are taken back."""

import pytest

from edge.samples import Sample
from firmware_bridge.measuring.subject import Subject
from firmware_bridge.pressroom.demo import INK_SET


def measure_the_paper(desk):
    desk.press("enter", "enter")
    desk.app.place = lambda _: desk.bench.place(Subject("print"))
    desk.press("enter")
    desk.app.place = desk.bench.place


@pytest.fixture
def target_again(desk, station):
    """The target was measured in place of the print."""
    desk.press("enter", "enter")
    screen = desk.app.screen
    desk.do(lambda: screen.start_step(lambda: screen.use_reading(screen.job.target)))


@pytest.mark.usefixtures("target_again")
def test_the_target_measured_again_is_no_pass_and_enter_measures_again(desk, station):
    assert "NOT SURE" in desk.text and "like the target" in desk.words and "PASS" not in desk.text
    desk.press("enter")
    assert "FAIL" in desk.text and "It is added" in desk.text and len(station.jobs.get(1).trials) == 2


@pytest.mark.usefixtures("target_again")
def test_a_doubted_reading_is_approved_only_on_purpose(desk, station):
    desk.press("exclamation_mark", "enter")
    assert station.jobs.get(1).status == "open" and "learns nothing" in desk.words
    desk.press("y")
    assert "on a doubted reading" in desk.words and "within" not in desk.words
    desk.press("g")
    assert "As job 1" not in desk.text


@pytest.mark.usefixtures("target_again")
def test_a_confirmed_reading_gets_its_verdict(desk, station):
    desk.press("y", "enter", "escape")
    assert "NOT SURE" in desk.text
    desk.press("y", "y")
    assert "PASS" in desk.text and station.jobs.get(1).standings[0].confirmed


def test_the_bare_paper_is_named(desk):
    measure_the_paper(desk)
    assert "bare paper" in desk.words and "FAIL" not in desk.text
    desk.press("u")
    assert "Weigh this" in desk.words


@pytest.mark.usefixtures("learning")
def test_reopening_withdraws_what_was_learnt_and_offered(desk, station):
    def learnt():
        desk.wait_until(lambda: not desk.app.settling)
        return sum(sample.from_job for sample in station.ink_sets.get(INK_SET).samples)

    desk.press(*["enter"] * 6)
    assert learnt() == 2
    desk.press("u", "y")
    assert "PASS" in desk.text and learnt() == 0
    again = station.jobs.start(station.jobs.get(1).target, INK_SET, station.conditions())
    assert not any(recipe.job for recipe in station.jobs.suggest(again))


def test_a_trial_known_only_by_lab_is_judged_and_corrected(desk, station):
    desk.press("enter", "enter")
    screen = desk.app.screen
    lightness, a, b = station.jobs.scaled(screen.job, 1000).lab
    reading = Sample("typed", lab=(lightness - 1, a + 2.5, b - 1.5))
    desk.do(lambda: screen.start_step(lambda: screen.use_reading(reading)))
    assert "FAIL" in desk.text and "known only by Lab" in desk.words and "Δa +" in desk.text
