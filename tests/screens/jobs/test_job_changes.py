"""What the operator can change in a job."""

import pytest

from edge.samples import Sample
from firmware_bridge.pressroom.press_inks import CREAM
from tests.screens.harness import Desk


def fill(desk, *keys_then_text):
    desk.press(*keys_then_text[:-1])
    desk.type(keys_then_text[-1])
    desk.press("enter")


def test_an_over_pour_is_rescued_also_after_a_restart(station):
    with Desk(station) as desk:
        desk.press("enter", "enter")
        ink, grams = next(iter(station.jobs.get(1).bucket.inks.items()))
        fill(desk, "w", f"{1.4 * grams:.2f}")
        assert station.jobs.get(1).bucket.inks[ink] == pytest.approx(1.4 * grams, abs=0.01)
        fill(desk, "b", "500")
        assert station.jobs.get(1).bucket.total > 1000  # what is in the bucket stays there
    with Desk(station) as desk:
        assert "As weighed, it would be off" in desk.words
        desk.press("enter")
        job = station.jobs.get(1)
        assert station.jobs.scaled(job, job.bucket.total).de00 < 0.5
        assert "Enter Measure" in desk.text


def test_a_slip_too_small_to_see_goes_on_to_the_print(desk, station):
    desk.press("enter", "enter")
    fill(desk, "w", f"{next(iter(station.jobs.get(1).bucket.inks.values())) + 0.05:.2f}")
    assert "Close enough" in desk.words


def test_an_addition_is_recorded_as_it_was_weighed(desk, station):
    desk.press("enter", "enter", "enter")
    fill(desk, "w", "-3")
    assert "Use a number from 0" in desk.words and len(station.jobs.get(1).steps) == 2
    fill(desk, "ctrl+u", "7,5")
    job = station.jobs.get(1)
    assert job.steps[-1].kind == "add" and 7.5 in job.last_pour.inks.values()


def test_batch_tolerance_and_what_is_left(desk, station):
    desk.press("enter", "enter")
    fill(desk, "b", "1,500")
    assert "two ways" in desk.words
    fill(desk, "ctrl+u", "250")
    assert station.jobs.get(1).bucket.total == pytest.approx(250)
    desk.press("enter")
    whole = station.jobs.advise(station.jobs.get(1)).add.total
    fill(desk, "l", "125")
    half = station.jobs.advise(station.jobs.get(1)).add
    assert half.total == pytest.approx(whole / 2, rel=0.1) and f"{half.lines[0][1]:.2f} g" in desk.text
    fill(desk, "t", "8")
    assert "PASS" in desk.text and "within 8" in desk.text


def test_limits_on_inks(desk, station):
    def best():
        return station.jobs.suggest(station.jobs.get(1))[0].inks

    desk.press("enter")
    fill(desk, "i", "orange")
    desk.press("right", "enter")
    assert "Orange" not in desk.text
    fill(desk, "i", "rubine")
    fill(desk, "down", "2")
    assert best()["Rubine"] >= 1.99 and "Rubine" in desk.text
    fill(desk, "i", "black")
    fill(desk, "down", "down", "0.5")
    desk.press("more", "i", "enter", "left", "enter")
    conditions = station.jobs.get(1).conditions
    assert (conditions.max_inks, conditions.caps, conditions.excluded) == (2, {"Black": 0.5}, ("Orange",))


def test_paper_and_film_reach_the_job_and_the_press(desk, station):
    station.papers.add("Cream", Sample("", tuple(CREAM.tolist())))
    desk.press("enter")
    fill(desk, "p", "right", "down", "120")
    desk.press("enter")
    assert "120% of the usual film" in desk.words
    assert (desk.app.screen.wanted().paper, desk.app.screen.wanted().thickness) == ("Cream", 1.2)
