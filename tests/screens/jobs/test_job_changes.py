"""What the operator can change in a job."""

import pytest

from edge.samples import Sample
from edge.wording.inkroom.shop import ink_drifted
from firmware_bridge.pressroom.demo import INK_SET
from firmware_bridge.pressroom.press_inks import CREAM
from tests.screens.harness import Desk


def fill(desk, *keys_then_text):
    desk.press(*keys_then_text[:-1])
    desk.type(keys_then_text[-1])
    desk.press("enter")


def test_an_over_pour_is_rescued_also_after_a_restart(station):
    with Desk(station) as desk:
        desk.press("enter", "enter")
        ink, grams = station.jobs.get(1).bucket.lines[1]
        fill(desk, "w", "down", f"{1.4 * grams:.2f}")
        assert station.jobs.get(1).bucket.inks[ink] == pytest.approx(1.4 * grams, abs=0.01)
        fill(desk, "b", "500")
        assert station.jobs.get(1).bucket.total > 1000  # what is in the bucket stays there
    with Desk(station) as desk:
        assert "As weighed, it would be off" in desk.words
        desk.press("enter")
        job = station.jobs.get(1)
        assert station.jobs.scaled(job, job.bucket.total).de00 < 0.5
        assert "Enter Measure" in desk.text


def test_really_weighed_keeps_the_order_of_the_weighing_and_undoes_only_itself(desk, station):
    desk.press("enter", "enter")
    planned = station.jobs.get(1).bucket
    names = [name for name, _ in planned.lines]
    assert names[0] == "Extender" and sorted(names, key=desk.text.index) == names
    desk.press("w")
    form = "\n".join(row.partition("│")[2] for row in desk.text.splitlines())
    assert sorted(names, key=form.index) == names
    fill(desk, "800")
    assert station.jobs.get(1).bucket.extender == pytest.approx(800)
    desk.press("u")
    assert station.jobs.get(1).bucket == planned and "change of grams is undone" in desk.words


def test_a_batch_of_two_and_a_half_grams_is_shown_as_that(desk):
    desk.press("enter")
    fill(desk, "b", "2.500")
    desk.press("down", "enter")
    assert "For 2.5 g" in desk.text


def test_a_customers_limits_decide_the_verdict(desk, station):
    desk.press("enter", "enter", "enter", "t", "9", "down")
    while "CMC(2:1)" not in desk.text:
        desk.press("right")
    desk.press("enter")
    assert station.jobs.get(1).conditions.limits == {"cmc": 9} and "PASS" in desk.text
    assert "within CMC(2:1) 9" in desk.words
    fill(desk, "t", "down", "down", "0.1")
    assert "FAIL" in desk.text and "ΔL is" in desk.words and "over 1" not in desk.text


def test_a_job_starts_from_a_known_formula(desk, station):
    desk.press("enter", "a")
    desk.type("20")
    fill(desk, "down", "25")
    first, second = station.ink_sets.get(INK_SET).inks[:2]
    assert station.jobs.get(1).bucket.percents == pytest.approx({first: 20, second: 25}, abs=0.01)
    assert "Weigh this" in desk.words


def test_a_job_is_found_by_its_customer(desk, station):
    desk.press("enter", "n")
    for text in ("Tea", "Müller", "A-17"):
        desk.type(text)
        desk.press("down")
    fill(desk, "Ann")
    assert "Job 1: Tea, Müller, A-17" in desk.text and station.jobs.get(1).operator == "Ann"
    desk.press("escape", "m", "escape", "j")
    fill(desk, "slash", "müller")
    assert '1 job with "müller"' in desk.words and "A-17, Ann" in desk.words


def test_a_drifting_ink_is_named_beside_its_recipe(desk, monkeypatch):
    notes = [ink_drifted("Yellow", 0.91), ink_drifted("Violet", 1.2)]
    monkeypatch.setattr("tui.screens.jobs.outlook.drift_notes", lambda _: notes)
    desk.press("enter")
    assert "Yellow is running 9 % weak" in desk.words and "Violet is running" not in desk.words


def test_a_slip_too_small_to_see_goes_on_to_the_print(desk, station):
    desk.press("enter", "enter")
    fill(desk, "w", f"{station.jobs.get(1).bucket.lines[0][1] + 0.05:.2f}")
    assert "Close enough" in desk.words


def test_an_addition_is_recorded_as_it_was_weighed(desk, station):
    desk.press("enter", "enter", "enter")
    fill(desk, "w", "-3")
    assert "Use a number from 0" in desk.words and len(station.jobs.get(1).steps) == 2
    fill(desk, "ctrl+u", "7,5")
    job = station.jobs.get(1)
    assert job.steps[-1].kind == "add" and 7.5 in dict(job.last_pour.lines).values()


def test_batch_tolerance_and_what_is_left(desk, station):
    desk.press("enter", "enter")
    fill(desk, "b", "250")
    assert station.jobs.get(1).bucket.total == pytest.approx(250)
    desk.press("enter")
    whole = station.jobs.advise(station.jobs.get(1)).add.total
    desk.more("Left in bucket")
    fill(desk, "125")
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
    assert "Print it at density" in desk.words and "usual" not in desk.text
    assert (desk.app.screen.wanted().paper, desk.app.screen.wanted().thickness) == ("Cream", 1.2)
