import numpy as np
import pytest

from edge.samples import Sample
from edge.station.ink_sets.as_printed import shop_of
from edge.station.shop import evidence
from edge.station.shop.drift import drift_notes, new_lot, strengths_of_job
from edge.station.shop.learning import ShopTrial, learn_job, withdraw_job
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.pressroom import de00, few_bases, fitted, ladders, random_recipes, sample

RED = {"Yellow": 10, "Rubine": 20}
WITH_RUBINE = [RED, {"Rubine": 9, "Process Blue": 4}, {"Rubine": 14, "Black": 1}, {"Rubine": 6, "Yellow": 12}]


@pytest.fixture(scope="module")
def small_set():
    return fitted(ladders(VirtualPress(inks=few_bases())))


class Shop:
    def __init__(self, station, record, name="small"):
        station.store.named("ink_sets").put(name, record)
        self.sets, self.name, self.jobs = station.ink_sets, name, 0
        self.press = VirtualPress(1, inks=few_bases())

    @property
    def ink_set(self):
        return self.sets.get(self.name)

    def trial(self, recipe, thickness=1.0, **more):
        told = {ink: self.ink_set.details(ink).strength for ink in recipe}
        return ShopTrial(sample(self.press.measure(recipe, thickness), recipe), told, thickness, **more)

    def close(self, *trials):
        self.jobs += 1
        learn_job(self.sets, self.name, self.jobs, trials)

    def run(self, recipes):
        for recipe in recipes:
            self.close(self.trial(recipe))

    def predicted(self, recipe, **more):
        ink_set = self.ink_set
        return ink_set.palette(**more).model.reflectance(np.array([ink_set.fractions(recipe)]))[0]


@pytest.fixture
def shop(station, small_set):
    return Shop(station, small_set.record)


def test_an_untold_delivery_is_found_named_and_allowed_for(shop):
    shop.run(random_recipes(few_bases(), 4, 1))
    assert drift_notes(shop.ink_set) == []
    shop.press.strengths["Rubine"] = 0.85
    missed = de00(shop.predicted(RED), shop.press.ideal(RED))
    shop.run(WITH_RUBINE)
    (note,) = drift_notes(shop.ink_set)
    assert (note.values["ink"], note.values["factor"]) == ("Rubine", pytest.approx(0.85, abs=0.035))
    assert note.startswith("Rubine is running 1") and note.endswith(" % weak.")
    assert drift_notes(shop.ink_set, ["Yellow"]) == []
    assert de00(shop.predicted(RED), shop.press.ideal(RED)) < missed / 3
    # The jobs before the delivery keep their strength, and those after it teach the fit at theirs.
    assert strengths_of_job(shop.ink_set, 1, {}).get("Rubine", 1) == pytest.approx(1, abs=0.035)
    assert shop.ink_set.record["samples"][-1]["strengths"]["Rubine"] == pytest.approx(0.85, abs=0.035)


def test_a_told_strength_replaces_what_was_tracked_even_if_it_is_the_old_one(shop):
    shop.press.strengths["Rubine"] = 0.85
    shop.run(WITH_RUBINE[:3])
    assert shop.ink_set.strengths()["Rubine"] < 0.92
    shop.sets.set_details("small", "Rubine", strength=1.0)
    assert (shop.ink_set.strengths()["Rubine"], drift_notes(shop.ink_set)) == (1, [])
    shop.run([{"Yellow": 20, "Black": 2}])
    assert shop.ink_set.strengths()["Rubine"] == 1


def test_a_job_weighed_before_a_told_delivery_says_nothing_of_it(shop):
    shop.press.strengths["Rubine"] = 1.15
    late = shop.trial(RED)
    shop.sets.set_details("small", "Rubine", strength=0.8)
    shop.close(late)
    assert shop.ink_set.strengths()["Rubine"] == pytest.approx(0.8)


def test_a_new_lot_is_learnt_from_its_first_job(shop):
    shop.run(WITH_RUBINE[1:3])
    sure = shop.ink_set.palette().uncertainty.strengths[1]
    new_lot(shop.sets, "small", "rubine")
    assert shop.ink_set.palette().uncertainty.strengths[1] > 1.5 * sure
    shop.press.strengths["Rubine"] = 0.88
    shop.run(WITH_RUBINE[2:3])
    assert shop.ink_set.strengths()["Rubine"] == pytest.approx(0.88, abs=0.05)


def test_learning_twice_and_withdrawing_leave_what_a_replay_does(shop, station, small_set):
    other = Shop(station, small_set.record, "replay")
    cream = sample(CREAM, name="Cream")
    for recipe in WITH_RUBINE[:2]:
        trial = shop.trial(recipe)
        shop.close(trial)
        other.close(trial)
    shop.press.strengths["Rubine"] = 0.7
    wrong = [shop.trial(RED), shop.trial(RED, paper=cream)]
    shop.close(*wrong)
    once = shop.ink_set.record
    learn_job(shop.sets, "small", 3, wrong)
    assert shop.ink_set.record == once
    withdraw_job(shop.sets, "small", 3)
    assert shop.ink_set.strengths() == other.ink_set.strengths()
    assert [one.sample for one in shop.ink_set.samples] == [one.sample for one in other.ink_set.samples]
    assert de00(shop.predicted(RED, paper=cream), other.predicted(RED, paper=cream)) < 0.05


def test_a_film_that_is_not_in_proportion_to_the_nominal_one_is_learnt(shop):
    unsure = shop.ink_set.palette(thickness=1.5).uncertainty.errors.mean()
    for recipe in random_recipes(few_bases(), 3, 2):
        shop.close(shop.trial(recipe, 1.2)._replace(thickness=1.5))
    assert de00(shop.predicted(RED, thickness=1.5), shop.press.ideal(RED, 1.2)) < 0.7
    assert de00(shop.predicted(RED), shop.press.ideal(RED)) < 0.7
    assert shop.ink_set.palette(thickness=1.5).uncertainty.errors.mean() < 0.6 * unsure


def test_trials_without_a_spectrum_or_ink_teach_nothing(shop):
    shop.close(ShopTrial(Sample("Lab", lab=(50, 0, 0), inks=RED), {}), ShopTrial(sample(CREAM), {}))
    assert shop_of(shop.ink_set.stored)["jobs"] == []


def test_what_is_kept_stays_bounded_but_holds_rare_inks_and_papers():
    def job(number, ink, *papers):
        return {"job": number, "trials": [{"sample": {"inks": {ink: 5}}, "setups": ["press:", *papers]}]}

    shop = {"jobs": [job(1, "Green"), job(2, "Red", "paper:1"), *(job(n, "Red") for n in range(3, 500))]}
    evidence.forget_old_jobs(shop)
    assert [one["job"] for one in shop["jobs"]] == [1, 2, *range(440, 500)]
