from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from edge.core.colour.density import CHANNELS, status_density
from edge.core.colour.viewing import Viewing
from edge.core.correcting.anchoring import film_noise_of
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.colours import lab_of
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import correct, judge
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


def lab_only(reading, illuminant="D50", observer=2):
    lab = lab_of(reading, Viewing(illuminant, observer))
    return replace(reading, reflectance=None, lab=lab, illuminant=illuminant, observer=observer)


def codes(messages):
    return [message.code for message in messages]


def test_a_verdict_gives_each_part_of_the_difference():
    verdict = judge(Sample("t", lab=(50, 30, 0)), Sample("p", lab=(51, 0, 40)), Conditions())
    assert (verdict.dl, verdict.da, verdict.db, verdict.dc) == (1, -30, 40, 10)
    assert verdict.dh == pytest.approx(2 * (30 * 40) ** 0.5 * np.sin(np.pi / 4))  # CIE 15, for 90° of hue
    assert judge(Sample("t", lab=(51, 0, 40)), Sample("p", lab=(50, 30, 0)), Conditions()).dh < 0
    assert len(verdict) == 5


def test_a_print_within_de00_fails_on_another_limit_and_is_corrected_for_it(press):
    target, mixed = press.ideal(BROWN), BROWN | {"Rubine": 11.6}
    assert advise(press, target, mixed)[1].action == "approve"
    bucket, found = advise(press, target, mixed, limits={"dh": 0.25})
    assert [breach.values["name"] for breach in found.verdict.failed] == ["dh"]
    assert "ΔH" in found.verdict.words
    assert found.action == "add"
    after = sample(press.ideal((bucket + found.add).percents))
    assert judge(sample(target), after, Conditions(limits={"dh": 0.25})).passed


@pytest.mark.parametrize("light", [("D50", 2), ("D65", 10)])
def test_a_trial_known_only_by_lab_is_judged_and_corrected_in_its_own_light(press, light):
    target = sample(press.ideal(BROWN))
    press.strengths.update(Yellow=0.85, Rubine=1.15)
    trial, bucket = sample(press.ideal(BROWN), BROWN), Pour.of(BROWN, 1000)
    whole = correct(standard_set(), target, [(trial, 1)], bucket, Conditions(*light))
    found = correct(standard_set(), target, [(lab_only(trial, *light), 1)], bucket, Conditions())
    assert found.verdict.de00 == pytest.approx(whole.verdict.de00)
    assert de00(target.reflectance, press.ideal((bucket + found.add).percents)) < 0.8
    assert found.film.density_now == pytest.approx(whole.film.density_now, abs=0.03)
    assert found.recipe.expected_de00 > whole.recipe.expected_de00
    assert codes(found.warnings) == ["other_viewing"] * (light != ("D50", 2)) + ["lab_only"]


def test_lab_for_two_different_lights_is_never_compared():
    with pytest.raises(InkmatchError, match="D65/10°"):
        judge(
            Sample("t", lab=(50, 0, 0)),
            Sample("p", lab=(50, 0, 0), illuminant="D65", observer=10),
            Conditions(),
        )


def after_prints(press, films, settings=None, **conditions):
    """The right ink, on a press whose film came out at these thicknesses."""
    settings = settings or [1.0] * len(films)
    trials = [
        (sample(press.ideal(BROWN, film), BROWN), meant) for film, meant in zip(films, settings, strict=True)
    ]
    target, terms = sample(press.ideal(BROWN)), Conditions(**conditions)
    return correct(standard_set(), target, trials, Pour.of(BROWN, 1000), terms, thickness=settings[-1])


def test_a_miss_within_the_noise_asks_for_another_print_until_the_prints_agree(press):
    film = 1 + 2 * film_noise_of(standard_set().palette())
    tolerance = 0.9 * de00(press.ideal(BROWN), press.ideal(BROWN, film))
    first = after_prints(press, [film], tolerance=tolerance)
    assert (first.action, first.verdict.passed, first.ways[0]) == ("reprint", False, "reprint")
    assert after_prints(press, [film] * 3, tolerance=tolerance).action == "film"


def test_a_pass_by_luck_is_said_to_be_one(press):
    found = after_prints(press, [1.15, 1.15, 1.04])
    assert (found.action, codes(found.warnings)) == ("approve", ["lucky_print"])


def test_the_film_is_not_changed_a_third_time(press):
    assert after_prints(press, [1.12, 0.9], [1, 0.9]).action == "film"
    assert after_prints(press, [1.12, 0.9, 1.12], [1, 0.9, 1]).action != "film"


@pytest.mark.parametrize("film_range", [(1.0, 1.0), (0.97, 1.03)])
def test_the_film_keeps_to_what_the_press_can_do(press, monkeypatch, film_range):
    monkeypatch.setattr(Conditions, "film_range", lambda *_: film_range)
    found = after_prints(press, [0.85])
    assert found.action == "add"
    assert film_range[0] - 0.03 <= found.film.thickness <= film_range[1] + 1e-9
    assert ("film" in found.ways) == (film_range[1] > 1)
