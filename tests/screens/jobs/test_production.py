"""A whole job with its batch for the run: by keypad alone, by clicks alone, and on a scale."""

import pytest

from edge.station.stock.stock import Stock
from firmware_bridge.pressroom.demo import INK_SET
from firmware_bridge.scales.demo import DemoScales
from tests.screens.harness import COMPACT, Desk


@pytest.fixture
def stock(station):
    stock = Stock(station.store)
    stock.count(INK_SET, "Yellow", 20_000)
    return stock


def assert_mixed_and_booked(desk, stock, grams):
    job = desk.station.jobs.get(1)
    (batch,) = job.batches
    assert (
        job.status == "approved" and batch.as_weighed and batch.pour.total == pytest.approx(grams, rel=1e-3)
    )
    desk.wait_until(lambda: not desk.app.settling)
    used = sum(step.pour.inks.get("Yellow", 0) for step in (*job.steps, batch) if step.pour)
    (left,) = (level.grams for level in stock.levels(INK_SET) if level.base == "Yellow")
    assert used > grams / 10 and left == pytest.approx(20_000 - used, abs=0.01)


def test_by_keypad_alone(station, stock):
    with Desk(station, COMPACT) as desk:
        desk.keypad("= 2 8")
        desk.more("Batch")
        desk.keypad("500 = = = = =")
        assert "PASS" in desk.text
        desk.keypad("=")
        desk.more("Batch")
        desk.keypad("12.5 =")
        assert "batch of 12.5 kg" in desk.words
        desk.keypad("0 =")  # home, and back to the batch that waits
        desk.keypad("=")
        assert_mixed_and_booked(desk, stock, 12_500)
        desk.more("Keep leftover")
        desk.keypad("800 = 0 / 1 =")
        assert "800 g is left" in desk.words


def test_by_clicks_alone(station, stock):
    with Desk(station, COMPACT) as desk:
        for text in ("Measure a target", "Use it", "Measure", "It is added", "Measure", "Approve", "b Batch"):
            desk.click(text)
        desk.click("‹ kg")
        desk.click("Go on")
        for value in ("500", "700", "30", "10000"):
            desk.tap_in(value)
            desk.click("Estimate")
        assert "This is the estimate" in desk.words and "3.821" in desk.text
        desk.tap_in("4")
        desk.click("Go on")
        assert "batch of 4 lb" in desk.words
        desk.click("It is weighed")
        assert_mixed_and_booked(desk, stock, 4 * 453.59237)
        desk.click("More")
        desk.click("Ticket")
        desk.click("Next page")
        assert "4 lb" in desk.words


def test_a_recipe_out_of_view_is_reached_by_taps(station):
    with Desk(station, COMPACT) as desk:
        desk.press("enter")
        names = [" + ".join(recipe.inks) + " " for recipe in station.jobs.suggest(station.jobs.get(1))]
        assert names[4] not in desk.text
        for text in (names[3], names[4], "Use it"):
            desk.click(text)
    assert set(station.jobs.get(1).bucket.inks) == set(names[4].strip().split(" + "))


def test_too_little_stock_is_said_first_and_a_batch_can_be_taken_back(desk, station, stock):
    desk.press(*["enter"] * 6, "b")
    desk.keypad("500 =")
    assert "Too little in stock" in desk.words and "Yellow" in desk.words
    desk.press("enter", "escape")
    assert not station.jobs.get(1).batches
    desk.press("b")
    desk.keypad("5 =")
    desk.press("u")
    assert not station.jobs.get(1).batches
    desk.press("b")
    desk.keypad("5 = =")
    desk.more("Take back batch")
    desk.press("y")
    assert not station.jobs.get(1).batches and station.jobs.get(1).status == "approved"


def test_every_pour_is_weighed_on_the_scale(station, stock):
    def weigh():
        desk.press("enter")
        for shown in ("Enter Start", "All is weighed"):
            desk.wait_for(shown)
            desk.press("enter")

    with DemoScales(station.store, pace=0, slips=False) as scales, Desk(station, scales=scales) as desk:
        desk.press("enter", "enter")
        weigh()
        desk.press("enter")
        assert "FAIL" in desk.text and "Enter Weigh" in desk.text
        weigh()
        desk.press("enter", "enter", "b")
        desk.keypad("2 =")
        weigh()
        job = station.jobs.get(1)
        assert [step.by_scale for step in (*job.steps, *job.batches) if step.pour] == [True] * 3
        assert_mixed_and_booked(desk, stock, 2000)


def test_an_approved_job_leads_to_its_run_label_report_and_opacity(desk, station):
    desk.press(*["enter"] * 6)
    job_screen = desk.app.screen
    for word, shown in (
        ("Run", "pull"),
        ("Label", "label"),
        ("Export report", "report"),
        ("Opacity", "white"),
    ):
        desk.more(word)
        assert desk.app.screen is not job_screen and shown in desk.words.lower()
        desk.press("escape")
        assert desk.app.screen is job_screen


def test_a_batch_in_kilograms_is_corrected_in_kilograms(desk, station):
    desk.press(*["enter"] * 6, "b")
    desk.keypad("25 =")
    desk.press("w")
    desk.keypad("13.2 =")
    (batch,) = station.jobs.get(1).batches
    assert batch.pour.extender == 13_200 and batch.pour.inks == pytest.approx(batch.planned.inks)
