"""What was weighed before a delivery, and what is offered after it."""

from dataclasses import replace

import pytest

from edge.station.jobs.production import Production
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.recipe import Pour, in_order
from edge.station.shop import learning
from firmware_bridge.pressroom.press_inks import CREAM
from tests.operating_jobs import GREEN, measured, mixed, to_approval
from tests.pressroom import de00, sample


def deliver(station, press, ink, strength):
    press.strengths[ink] = strength
    station.ink_sets.set_details("press", ink, strength=strength)


def best_for(station, target):
    return station.jobs.suggest(station.jobs.start(target, "press", Conditions()))[0]


@pytest.mark.parametrize(("first", "then"), [(1, 0.8), (0.8, 1), (0.8, 0.8)])
@pytest.mark.parametrize("released", [False, True])
def test_a_repeat_order_and_its_batch_print_right_after_a_delivery(station, press, first, then, released):
    deliver(station, press, "Process Blue", first)
    old = to_approval(station, press, mixed(station, GREEN | {"Process Blue": 10 / first}, target=GREEN))
    station.jobs.settle()
    if released:  # which noted no strengths
        station.store.numbered("recipes").update(
            1, lambda one: {key: one[key] for key in one if key != "strengths"}
        )
        steps = [{key: step[key] for key in step if key != "stamp"} for step in old.record["steps"]]
        station.store.numbered("jobs").update(old.id, lambda record: record | {"steps": steps})
        old = station.jobs.get(old.id)
    deliver(station, press, "Process Blue", then)
    best = best_for(station, old.target)
    assert best.job == old.id
    assert [note.code for note in best.warnings] == ["adjusted_to_delivery"] * (first != then)
    for pour in (
        best.pour,
        station.jobs.scaled(old, 5000).pour,
        Production(station.store).plan(old, 9000).pour,
    ):
        assert de00(old.target.reflectance, press.ideal(pour.percents)) < 0.5


def test_a_recipe_that_todays_inks_are_too_weak_for_is_not_offered_and_its_batch_says_so(station, press):
    old = to_approval(station, press, mixed(station, {"Red": 60, "Yellow": 30}))
    deliver(station, press, "Red", 0.7)
    assert best_for(station, old.target).job is None
    assert "too_weak_now" in [note.code for note in Production(station.store).plan(old, 5000).warnings]


def test_a_leftover_keeps_the_strength_that_it_was_mixed_with(station, press):
    old = to_approval(station, press, mixed(station))
    station.jobs.keep_leftover(old, 600)
    station.jobs.delete(old.id)
    deliver(station, press, "Process Blue", 0.8)
    job = station.jobs.start(old.target, "press", Conditions())
    best = station.jobs.suggest(job)[0]
    assert (best.pour.leftover.grams, best.pour.leftover.inks, best.pour.total) == (
        600,
        GREEN,
        pytest.approx(1000),
    )
    as_today = Pour(best.pour.inks, best.pour.extender) + Pour.of(GREEN | {"Process Blue": 12.5}, 600)
    assert de00(old.target.reflectance, press.ideal(as_today.percents)) < 0.5
    job = station.jobs.choose(job, best)
    assert job.as_today(station.ink_sets.get("press"))[0].percents == pytest.approx(
        as_today.percents, rel=1e-4
    )


def test_an_addition_from_a_new_delivery_lands_in_a_bucket_of_the_old(station, press):
    others = tuple(ink for ink in press.inks if ink not in GREEN)
    job = measured(
        station, press, mixed(station, GREEN | {"Process Blue": 7.5}, target=GREEN, excluded=others)
    )
    station.ink_sets.set_details("press", "Process Blue", strength=0.5)
    add = station.jobs.advise(job).add
    truly = job.bucket + Pour(add.inks | {"Process Blue": add.inks["Process Blue"] / 2}, add.extender)
    assert de00(job.target.reflectance, press.ideal(truly.percents)) < 1


def test_each_trial_is_learnt_at_the_strengths_that_it_was_weighed_with(station, press, monkeypatch):
    press.paper, cream, taught = CREAM, sample(CREAM, name="Cream"), []
    monkeypatch.setattr(learning, "learn_job", lambda sets, name, job, trials, _: taught.extend(trials))
    job = measured(station, press, mixed(station, paper=cream, thickness=1.1))
    station.ink_sets.set_details("press", "Process Blue", strength=0.8)
    job = measured(station, press, station.jobs.add(job, Pour({"Process Blue": 25})))
    station.jobs.abandon(job)
    station.ink_sets.set_details("press", "Process Blue", strength=0.6)
    station.jobs.settle()
    assert [one.strengths["Process Blue"] for one in taught] == [1, pytest.approx((100 + 25 * 0.8) / 125)]
    assert [(one.paper, one.thickness) for one in taught] == [(cream, 1.1)] * 2


def test_grams_that_wait_to_be_weighed_are_questioned_after_a_delivery(station, press):
    job = mixed(station)
    assert station.jobs.cautions(job) == []
    deliver(station, press, "Black", 0.8)
    assert [note.values for note in station.jobs.cautions(job)] == [{"inks": ["Black"]}]


def test_nothing_expected_to_fail_leads_over_something_expected_to_pass(station):
    job = mixed(station)
    like = station.jobs.formula(job, GREEN)
    poor, fair, good, unsure = (
        replace(like, in_tolerance=True, expected_de00=one) for one in (1.8, 0.9, 0.4, 1.2)
    )
    assert in_order([poor, fair], [unsure, good], 1.0) == [fair, good, unsure, poor]
    assert in_order([poor], [unsure], 1.0) == [unsure, poor]
    assert in_order([unsure], [poor], 1.0) == [unsure, poor]


def test_an_unsure_tin_does_not_lead_over_an_approved_recipe(station, press):
    old = to_approval(station, press, mixed(station, tolerance=0.6))
    station.leftovers.add("Unprinted", station.ink_sets.get("press"), 2000, inks=GREEN)
    offers = station.jobs.suggest(station.jobs.start(old.approved_print, "press", Conditions(tolerance=0.4)))
    (tin,) = (one for one in offers if one.pour.leftover)
    assert offers[0].job == old.id and offers[0].expected_de00 < 0.4 < tin.expected_de00
