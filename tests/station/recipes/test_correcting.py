import numpy as np
import pytest
from scipy.optimize import minimize

from edge.core.colour.density import CHANNELS, status_density
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import correct
from edge.station.recipes.recipe import Pour
from tests.pressroom import de00, predicted, random_recipes, sample, standard_set
from tests.trials import one_addition

BROWN = {"Yellow": 30, "Rubine": 12, "Black": 4}


def advise(press, target, *recipes, thickness=1.0, **conditions):
    trials = [(sample(press.ideal(recipe, thickness), recipe), 1.0) for recipe in recipes]
    bucket = Pour.of(recipes[-1], 1000)
    return bucket, correct(standard_set(), sample(target), trials, bucket, Conditions(**conditions))


def test_one_small_addition_mends_nearly_every_miss(press):
    targets = [press.ideal(recipe) for recipe in random_recipes(press.inks, 200, 30)]
    _, after, growth = np.array(one_addition(standard_set(), press, targets)).T
    assert len(after) > 50
    assert np.mean(after <= 1) >= 0.9
    assert np.median(growth) <= 0.12
    assert np.quantile(growth, 0.9) <= 0.30


def test_a_print_that_passes_needs_nothing(press):
    _, found = advise(press, press.ideal(BROWN, 1.01), BROWN)
    assert (found.action, found.add.total, found.recipe.de00) == ("approve", 0, found.verdict.de00)


@pytest.mark.parametrize("thickness", [0.87, 1.14])
def test_a_wrong_film_is_mended_by_the_film_and_an_addition_is_given_too(press, thickness):
    target = press.ideal(BROWN)
    bucket, found = advise(press, target, BROWN, thickness=thickness)
    assert found.action == "film"
    assert ("denser" if thickness < 1 else "lighter") in found.instruction
    assert found.film.factor == pytest.approx(1 / thickness, abs=0.02)
    assert found.film.density == pytest.approx(
        status_density(target[None])[0][CHANNELS.index(found.film.channel)], abs=0.01
    )
    assert de00(target, press.ideal((bucket + found.add).percents, thickness)) < 1


def test_a_hue_error_needs_ink_and_no_addition_that_lands_as_near_is_smaller():
    bucket = Pour.of(BROWN | {"Rubine": 9, "Black": 4.6}, 1000)
    target, trial = predicted(standard_set(), [BROWN, bucket.percents])
    others = tuple(set(standard_set().inks) - set(BROWN))
    found = correct(
        standard_set(),
        sample(target),
        [(sample(trial, bucket.percents), 1)],
        bucket,
        Conditions(excluded=others),
    )

    def margin(grams):
        added = Pour(dict(zip(BROWN, np.maximum(grams[:3], 0), strict=True)), grams[3])
        return found.recipe.de00 - de00(target, predicted(standard_set(), [(bucket + added).percents])[0])

    least = minimize(
        sum, np.full(4, 30.0), bounds=[(0, 500)] * 4, constraints={"type": "ineq", "fun": margin}
    )
    assert (found.action, found.film.enough) == ("add", False)
    assert found.add.total <= least.fun + 5


def test_additions_are_never_negative_bring_one_new_ink_at_most_and_fit_the_bucket(press):
    wanted, mixed = random_recipes(press.inks, 25, 31), random_recipes(press.inks, 25, 32)
    for recipe, other in zip(wanted, mixed, strict=True):
        bucket, found = advise(press, press.ideal(recipe), other, capacity=1300, resolution=0.1)
        assert min([*found.add.inks.values(), found.add.extender]) >= 0
        assert len(set(found.add.inks) - set(other)) <= 1
        assert found.add.total <= 300 + 1e-6
        assert all(round(grams * 10, 6).is_integer() for _, grams in found.add.lines)
        assert found.recipe.inks == pytest.approx((bucket + found.add).percents)
        assert found.recipe.de00 <= found.verdict.de00 + 0.3


def test_a_missing_ink_is_brought_in_unless_excluded(press):
    target, mixed = press.ideal(BROWN), {"Yellow": 30, "Rubine": 12}
    bucket, found = advise(press, target, mixed)
    (new,) = set(found.add.inks) - set(mixed)
    assert de00(target, press.ideal((bucket + found.add).percents)) < 1
    assert new not in advise(press, target, mixed, excluded=(new,))[1].add.inks


def test_a_far_too_dark_bucket_is_better_mixed_afresh(press):
    target = press.ideal(BROWN)
    _, found = advise(press, target, BROWN | {"Black": 14})
    assert found.action == "fresh"
    assert found.growth > 1
    assert de00(target, press.ideal(found.fresh.inks)) < 1


def test_a_full_bucket_gets_no_addition(press):
    _, found = advise(press, press.ideal(BROWN), BROWN | {"Rubine": 9}, capacity=1000)
    assert (found.action, found.add.total) == ("fresh", 0)
    assert "holds only 1000 g" in found.warnings[0]


def test_a_colour_out_of_reach_is_called_so(press):
    _, found = advise(press, press.ideal({"Green": 100}, 2.5), {"Green": 100})
    assert "cannot reach" in found.instruction
    assert not found.fresh.in_tolerance
    assert found.growth < 1


def test_the_fresh_recipe_allows_for_todays_inks_and_a_bad_old_trial_does_not_mislead(press):
    target = press.ideal(BROWN)
    press.strengths.update(Yellow=0.85, Rubine=1.15)
    mistaken = (sample(press.ideal(BROWN | {"Black": 9}), BROWN), 1.0)
    bucket = Pour.of(BROWN, 1000)
    found = correct(
        standard_set(),
        sample(target),
        [mistaken, (sample(press.ideal(BROWN), BROWN), 1.0)],
        bucket,
        Conditions(),
    )
    assert de00(target, press.ideal(found.fresh.inks)) < 0.5
    assert de00(target, press.ideal((bucket + found.add).percents)) < 0.8


def test_an_over_pour_is_rescued_before_printing(press):
    target = predicted(standard_set(), [BROWN])[0]
    bucket = Pour({"Yellow": 300, "Rubine": 150, "Black": 40}, 540)
    found = correct(standard_set(), sample(target), [], bucket, Conditions(), printed=False)
    assert (found.action, found.film, found.verdict) == ("add", None, None)
    assert de00(press.ideal(BROWN), press.ideal((bucket + found.add).percents)) < 0.7
    assert (bucket + found.add).total <= 1250  # what scaling the whole recipe up would take
    assert (
        correct(standard_set(), sample(target), [], Pour.of(BROWN, 1000), Conditions(), printed=False).action
        == "print"
    )


def test_a_print_of_something_else_is_questioned_and_does_not_bend_the_fresh_recipe(press):
    target, wrong = press.ideal(BROWN), sample(press.ideal({"Process Blue": 60}), BROWN)
    found = correct(standard_set(), sample(target), [(wrong, 1.0)], Pour.of(BROWN, 1000), Conditions())
    assert "measure again" in found.warnings[0]
    assert de00(target, press.ideal(found.fresh.inks)) < 2
