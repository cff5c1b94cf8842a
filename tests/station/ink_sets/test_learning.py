import subprocess
import sys

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.fitting import ink_set_fit
from edge.fitting.prints import most_telling
from edge.station.ink_sets import learning
from edge.station.ink_sets.parts import Part
from edge.station.ink_sets.sets import InkSets
from edge.station.ink_sets.settling import settling_print
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import de00, few_bases, ladders, predicted, printed, random_recipes, sample

RECIPES = random_recipes(few_bases(), 60, 1)


@pytest.fixture
def press():
    return VirtualPress(inks=few_bases())


@pytest.fixture
def sets(tmp_path, press):
    ink_sets = InkSets(Store(tmp_path / "store"))
    ink_sets.add_samples("set", ladders(press, (2, 10, 30, 60, 100)))
    return ink_sets


def trials(press, count, seed=2):
    return printed(press, random_recipes(press.inks, count, seed))


def apart(first, second):
    return de00(predicted(first, RECIPES), predicted(second, RECIPES)).mean()


def test_updates_start_from_the_stored_fit_and_stay_near_a_full_one(sets, press, monkeypatch):
    before = sets.get("set")
    with monkeypatch.context() as patch:
        patch.delattr(ink_set_fit, "start_film")
        for job, trial in enumerate(trials(press, 25), 1):
            updated = sets.learn("set", [trial], job=job)
    assert apart(updated, sets.refit("set")) < 0.05 < 0.3 < apart(updated, before)


def test_a_job_teaches_once_and_can_be_withdrawn(sets, press):
    before, own = sets.get("set"), trials(press, 2)
    taught = sets.learn("set", own, job=4)
    assert sets.learn("set", own, job=4).record == taught.record
    assert sets.learn("set", own[:1], job=4).sample_count == before.sample_count + 1
    withdrawn = sets.withdraw("set", 4)
    assert [one.sample for one in withdrawn.samples] == [one.sample for one in before.samples]
    assert apart(withdrawn, before) < 0.03 < 0.1 < apart(taught, before)


def test_two_jobs_with_one_reading_each_keep_it(sets, press):
    own = trials(press, 1)
    for job in (1, 2):
        sets.learn("set", own, job=job)
    assert [one.sample for one in sets.withdraw("set", 1).samples if one.from_job] == own


def test_trials_kept_without_their_job_are_known_by_their_readings(sets, press):
    own = trials(press, 2)
    sets.learn("set", own)
    assert sum(one.from_job for one in sets.learn("set", own[:1], job=1).samples) == 2
    assert not any(one.from_job for one in sets.withdraw("set", 1, own).samples)


def test_a_trial_counts_at_the_strengths_that_it_was_weighed_at(sets, press):
    recipe = {"Yellow": 20, "Rubine": 10}
    press.strengths["Rubine"] = 0.85
    trial = sample(press.measure(recipe), recipe)
    press.strengths["Rubine"] = 1.0
    misled = sets.learn("set", [trial], job=1)
    restated = sets.learn("set", [trial], job=1, strengths=[{"rubine": 0.85, "Black": 1.3}])
    missed = [de00(press.ideal(recipe), predicted(one, [recipe])[0]) for one in (restated, misled)]
    assert missed[0] < 0.3 < 0.8 < missed[1]


def test_others_can_save_and_learn_while_a_set_is_fitted(sets, press):
    other, waiting = InkSets(Store(sets._folder)), trials(press, 1)

    def meanwhile(done):
        if waiting:
            # Another process would wait for ever here, if the fit held the lock.
            script = "import sys; from edge.station.ink_sets.sets import *; from edge.store import Store;"
            script += "InkSets(Store(sys.argv[1])).set_details('set', 'Black', price=9)"
            subprocess.run([sys.executable, "-c", script, sets._folder], check=True, timeout=120)
            other.learn("set", [waiting.pop()], job=1)

    refitted = sets.refit("set", meanwhile)
    assert (refitted.details("Black").price, refitted.samples[-1].from_job) == (9, True)
    assert refitted.record == sets.get("set").record


def test_a_full_fit_runs_in_the_background_once_it_is_due(sets, press, monkeypatch):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[-1])
    sets.learn("set", trials(press, 49))
    assert not sets.refit_when_due("set") and not sets.refit_when_due("gone")
    assert sets.learn("set", trials(press, 1, 3)).refit_due
    assert sets.refit_when_due("set")
    assert started[0].wait() == 0
    assert not sets.get("set").refit_due


@pytest.fixture
def large(sets, press):
    return sets.add_samples("set", trials(press, 230))


def test_a_large_set_is_matched_without_its_samples_and_keeps_them_all(sets, press, large, tmp_path):
    assert (sets.get("set").stored["samples"], sets.get("set").sample_count) == ([], 250)
    assert sets.get("set").samples == large.samples
    assert sets.add_samples("set", [one.sample for one in large.samples]).record == large.record
    sets.delete("set")
    sets.add_samples("set", ladders(press, (5, 50)))
    sets.undelete("set")
    store = Store(tmp_path / "restored")
    store.restore(Store(sets._folder).backup(tmp_path / "backup.zip").file)
    assert InkSets(store).get("set").record == large.record


def test_a_large_set_names_a_new_mis_weighed_trial(sets, press, large):
    odd = sample(press.measure({"Yellow": 20, "Rubine": 8}), {"Yellow": 20, "Rubine": 5}, "odd")
    learnt = sets.learn("set", [odd], job=1)
    assert [one.sample.name for one in learnt.suspects] == ["odd"]
    assert apart(learnt, large) < 0.02


def test_a_large_set_keeps_a_trial_though_another_save_came_between(sets, press, large):
    prices = [9]
    sets.learn(
        "set",
        trials(press, 1, 3),
        lambda done: prices and sets.set_extender_price("set", prices.pop()),
        job=1,
    )
    assert (sets.get("set").samples[-1].from_job, sets.get("set").extender_price) == (True, 9)


def test_samples_saved_just_before_a_power_cut_are_learnt_next_time(sets, press, large):
    new = [sample(press.measure({"Yellow": 9, "Black": 2}), {"Yellow": 9, "Black": 2})]
    sets.add_samples("set", new)
    Store(sets._folder).named("ink_sets").put("set", large.stored)
    assert sets.add_samples("set", new).sample_count == 251


def test_a_set_in_long_use_is_fitted_on_a_part_that_covers_it(sets, press, monkeypatch):
    monkeypatch.setattr(learning, "_MOST_FITTED", 60)
    monkeypatch.setattr(learning, "_MOST_FOR_EACH_INK", 1)
    rare = printed(press, [{"Black": 5, "Process Blue": 9}])
    common = printed(press, [{"Yellow": 5 + step / 4, "Rubine": 9} for step in range(100)])
    fitted = [one.error is not None for one in sets.add_samples("set", rare + common).samples]
    assert all(fitted[:21]) and all(fitted[-30:]) and sum(fitted) == 60
    assert most_telling(np.eye(3), 1).tolist() == [0, 1, 2]


def test_a_part_outlives_learning(sets, press):
    part = Part[list[int]]("counts")
    sets.edit("set", lambda record: part.put(record, [1]))
    assert part.of(sets.learn("set", trials(press, 1)).stored) == [1]
    assert part.of(sets.edit("set", lambda record: part.put(record, None)).stored) is None


@pytest.mark.parametrize("name", ["Extender", " mixing  CLEAR", "冲淡剂"])
def test_the_extender_is_no_ink(sets, press, name):
    with pytest.raises(InkmatchError, match="name for the extender"):
        sets.add_samples("set", [sample(press.paper, {name: 50})])


def test_the_settling_print_is_round_and_fits_the_bucket():
    assert settling_print({"A": 66.51, "B": 32.55, "C": 0.937}) == {"A": 66.06, "B": 33, "C": 0.94}
