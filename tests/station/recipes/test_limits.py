from dataclasses import replace

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.tolerance import breaches, figures, limits_in, limits_in_force, limits_text
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import de00, random_recipes, sample, standard_set


def lab_of(target):
    return tuple(Conditions().goal(target).lab[0])


def test_limits_read_back_as_written():
    limits = {"cmc": 2.0, "dl": 0.75, "hue_angle": 8.0}
    assert limits_in(limits_text(limits)) == limits and limits_in(" ") == {}


@pytest.mark.parametrize(
    "text", ["cmc", "cmc=0", "cmc=-1", "de2000=1", "dl=1 dl=2", "dl=nan", "dl=1,5,2", "dl=1e9"]
)
def test_what_is_no_limit_is_refused(text):
    with pytest.raises(InkmatchError):
        limits_in(text)


def test_a_formula_replaces_the_tolerance_and_an_axis_adds_to_it():
    assert limits_in_force({"cmc": 2}, {}, 1.0) == {"cmc": 2}
    assert limits_in_force({"dl": 2}, {"dl": 0.5}, 1.5) == {"de00": 1.5, "dl": 0.5}


def test_a_breach_names_its_limit_and_its_sign():
    (breach,) = breaches({"de76": 2, "dl": 1}, (50, 20, 20), (48.5, 20, 20))
    assert (breach.code, breach.values) == ("beyond_limit", {"name": "dl", "found": -1.5, "limit": 1})


def test_the_search_gives_up_some_closeness_to_keep_a_tight_limit():
    press, limits = VirtualPress(), {"de76": 12.0, "dl": 0.3}
    targets = [sample(press.ideal(recipe)) for recipe in random_recipes(press.inks, 60, seed=8)]
    plain, aimed = (
        [own[0] for own in Matcher(standard_set(), Conditions(max_inks=1, limits=given)).match_each(targets)]
        for given in ({}, limits)
    )
    passing = [
        [
            not breaches(limits, lab_of(target), recipe.lab)
            for target, recipe in zip(targets, found, strict=True)
        ]
        for found in (plain, aimed)
    ]
    assert sum(passing[1]) >= 2 * sum(passing[0]) > 0
    assert all(now or not before for before, now in zip(*passing, strict=True))
    assert [recipe.in_tolerance for recipe in aimed] == passing[1]
    for target, recipe in zip(targets, aimed, strict=True):
        assert recipe.de00 == pytest.approx(de00(target.reflectance, recipe.reflectance), abs=1e-6)


def test_a_target_keeps_its_limits_and_is_matched_by_them():
    target = Sample.from_record(
        Sample("Neon", lab=(70, 75, 60), limits={"de00": 20, "hue_angle": 0.5}).to_record()
    )
    matcher = Matcher(standard_set(), Conditions(batch=1000))
    aimed, plain = (own[0] for own in matcher.match_each([target, replace(target, limits={})]))
    assert aimed.in_tolerance and not plain.in_tolerance and plain.de00 <= aimed.de00
    assert abs(figures(target.limits, target.lab, aimed.lab)["hue_angle"]) <= 0.5


@pytest.mark.parametrize("conditions", [{}, {"max_inks": 4}, {"batch": 500, "required": {"Black": 0.1}}])
def test_targets_get_the_same_recipes_together_as_alone(conditions):
    press, random = VirtualPress(), np.random.default_rng(2)
    targets = [sample(press.measure(recipe)) for recipe in random_recipes(press.inks, 8, seed=3)]
    targets += [sample(press.paper), replace(targets[0], limits={"cmc": 1})]
    targets += [
        Sample("", lab=(random.uniform(15, 90), *random.uniform(-60, 60, 2)), illuminant=light)
        for light in ("D50", "D65") * 3
    ]
    matcher = Matcher(standard_set(), Conditions(**conditions))
    for target, together in zip(targets, matcher.match_each(targets), strict=True):
        alone = matcher.match(target)
        assert together[0].inks == pytest.approx(alone[0].inks, abs=0.01)
        assert together[0].expected_de00 == pytest.approx(alone[0].expected_de00, abs=0.001)


def test_a_prediction_expects_what_the_same_recipe_does_as_a_match():
    press, matcher = VirtualPress(), Matcher(standard_set(), Conditions())
    recipes = [Sample("", inks=recipe) for recipe in random_recipes(press.inks, 10, seed=4)]
    as_matches = [matcher.appraise(one, one.inks).expected_de00 for one in matcher.predict(recipes)]
    assert matcher.expected_errors(recipes) == pytest.approx(as_matches, abs=1e-6)
