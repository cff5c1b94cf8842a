import os

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.station.recipes.conditions import Conditions
from edge.station.runs.runs import Runs, colour_of_job, colour_of_target
from edge.station.runs.trend import trend_of
from firmware_bridge.pressroom.flexo import FlexoPress
from tests.press_runs import BROWN, approved_job, simulate
from tests.pressroom import de00, random_recipes, sample


@pytest.fixture
def runs(station, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)  # hundreds of pulls, of which none need outlast the test
    return Runs(station.store)


def test_a_trend_finds_a_ramp_a_step_and_nothing_in_noise():
    noise, times = np.random.default_rng(0).normal(0, 1, 40), np.arange(40)
    level = trend_of(noise + 5, 1)
    assert (level.changed, level.slope) == (False, pytest.approx(0))
    assert (level.level, level.error) == pytest.approx((5 + noise.mean(), level.noise / 40**0.5))
    ramp = trend_of(noise + 0.4 * np.maximum(times - 15, 0), 1)
    assert (ramp.changed, ramp.slope) == (True, pytest.approx(0.4, abs=0.08))
    stepped = noise + 6 * (times >= 30)
    assert trend_of(stepped, 1).level == pytest.approx(6, abs=0.8)
    assert not trend_of(stepped, 1, known_steps=[30]).changed


def test_a_trend_learns_that_a_press_is_noisier_than_expected():
    found = [trend_of(np.random.default_rng(seed).normal(0, 2, 40), 1) for seed in range(40)]
    assert np.mean([trend.noise for trend in found]) == pytest.approx(2, rel=0.15)
    assert sum(trend.changed for trend in found) <= 6


def test_steady_runs_get_no_instruction(runs, press):
    for seed, recipe in enumerate(random_recipes(press.inks, 4, 50)):
        assert not simulate(runs, press, recipe, seed, 1.5, ink_set="press").instructions


@pytest.mark.parametrize("drift", ["film", "ink", "paper"])
def test_a_drift_is_named_in_time_and_the_advice_holds_the_colour(runs, press, drift):
    outcomes = [
        simulate(runs, press, recipe, seed, 1.5, drift, "press")
        for seed, recipe in enumerate(random_recipes(press.inks, 3, 51))
    ]
    assert sum(one.instructions[0][0] < one.leaves for one in outcomes) >= 2
    assert sum(one.instructions[0][1].cause == drift for one in outcomes) >= 2
    assert np.mean([one.passed for one in outcomes]) >= 0.95


def test_a_colour_without_a_recipe_is_held_by_density_on_the_other_press_too(runs):
    outcome = simulate(runs, FlexoPress(1), {"Rubine": 20, "Violet": 3}, 3, 1.5, "film")
    assert {advice.instruction.code for _, advice in outcome.instructions} == {"go_to_density"}
    assert np.mean(outcome.passed) >= 0.95


def pulled(runs, run, spectra):
    for spectrum in spectra:
        runs.pull(run, sample(spectrum), 1)
    return runs.due(run, 1)


def test_a_fixed_film_gets_an_addition_which_goes_into_the_job(runs, station, press):
    job = approved_job(station, press)
    run = runs.start([colour_of_job(job)], fixed_film=True)
    advice = pulled(runs, run, [press.measure(BROWN, 1.2) for _ in range(4)])
    assert (advice.cause, advice.density, advice.add.inks) == ("film", None, {})
    assert "for each kilogram" in advice.instruction
    with pytest.raises(InkmatchError, match="duct"):
        runs.follow(run, advice)
    runs.set_duct(run, 1, 3000)
    for_duct = runs.due(run, 1)
    assert for_duct.add.total == pytest.approx(3 * advice.add.total, rel=0.02)
    runs.follow(run, for_duct)
    assert de00(job.target.reflectance, press.ideal(runs.get(run.id).colours[0].inks, 1.2)) < 0.7
    assert station.jobs.get(job.id).batches[-1].pour.total == for_duct.add.total


def test_a_fixed_film_without_a_recipe_gets_a_change_of_strength(runs, press):
    colour = colour_of_target(sample(press.ideal(BROWN), name="Brown"), Conditions())
    run = runs.start([colour], fixed_film=True)
    instruction = pulled(runs, run, [press.measure(BROWN, 1.2) for _ in range(4)]).instruction
    assert (instruction.code, instruction.values["factor"]) == (
        "change_strength",
        pytest.approx(1 / 1.2, abs=0.04),
    )


def test_one_stray_reading_changes_nothing(runs, station, press):
    run = runs.of_job(approved_job(station, press))
    speck = pulled(runs, run, [*(press.measure(BROWN) for _ in range(6)), 0.8 * press.measure(BROWN)])
    assert (speck.instruction, speck.reason.code) == (None, "unconfirmed")
    for _ in range(3):
        after = pulled(runs, run, [press.measure(BROWN)])
        assert (after.instruction, after.reason) == (None, None)


@pytest.mark.parametrize(("cause", "paper", "black"), [("paper", 0.9, 0), ("ink", 1, 1.0)])
def test_a_reading_of_the_paper_settles_whether_it_or_the_ink_has_changed(
    runs, station, press, cause, paper, black
):
    run = runs.of_job(approved_job(station, press))
    press.paper = press.paper * paper
    pulled(runs, run, [press.measure(BROWN | {"Black": 4 + black}) for _ in range(4)])
    runs.paper(run, sample(press.measure({})))
    advice = runs.due(run, 1)
    assert (advice.cause, advice.adjusts) == (cause, True)


def test_the_note_of_a_drift_goes_when_the_drift_stops(runs, press):
    colour = colour_of_target(sample(press.ideal(BROWN), name="Brown"), Conditions(tolerance=3))
    run, films = runs.start([colour]), [1.0] * 8 + [1 + 0.016 * step for step in range(1, 7)]
    assert pulled(runs, run, [press.ideal(BROWN, film) for film in films]).reason.code == "drifting"
    assert pulled(runs, run, [press.ideal(BROWN, films[-1])] * 3).reason is None


def test_a_colour_that_has_drifted_to_its_limit_and_stays_there_keeps_its_instruction(runs, press):
    colour = colour_of_target(sample(press.ideal(BROWN), name="Brown"), Conditions(tolerance=3))
    films = [1.0] * 8 + [1 + 0.016 * min(step, 12) for step in range(1, 20)]
    assert pulled(runs, runs.start([colour]), [press.ideal(BROWN, film) for film in films]).density


def test_contamination_that_goes_on_after_an_addition_is_not_blamed_on_the_film(runs, press):
    outcome = simulate(runs, press, random_recipes(press.inks, 14, 7)[12], 12, 1, "ink", "press")
    assert len(outcome.instructions) > 2
    assert {advice.cause for _, advice in outcome.instructions} == {"ink"}
