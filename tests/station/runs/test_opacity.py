import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.formats import read_mix_table
from edge.samples import Sample
from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.opacity import Opacities
from edge.station.runs.opacity import learn_opacity, opacity, over_white_for
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import Pigment
from tests.pressroom import de00, few_bases, ladders, sample, standard_set


def oils(shared, part):
    return read_mix_table(shared / f"data/mixes/oil_{part}.csv").samples


def test_the_check_values_of_real_paint_hold(shared):
    pairs, warnings = over_white_for(oils(shared, "over_black"), oils(shared, "ladders"))
    found = {black.name: opacity(white, black).percent for white, black in pairs}
    assert (found["substrate"], found["eosin 100"]) == pytest.approx((89.1, 14.9), abs=0.1)
    assert [warning.values["count"] for warning in warnings] == [19]


def test_swapped_and_dark_readings_are_questioned():
    light, dark, darker = (Sample("", lab=(lightness, 0, 0)) for lightness in (80, 20, 19))
    assert [one.code for one in opacity(dark, light).warnings] == ["darker_over_white", "dark_scores_high"]
    assert [one.code for one in opacity(dark, darker).warnings] == ["dark_scores_high"]


def test_ladders_over_black_predict_the_opacity_of_real_mixtures(shared, tmp_path):
    sets, mixtures = InkSets(Store(tmp_path)), oils(shared, "mixtures")
    sets.add_samples("oil", oils(shared, "ladders"))
    black = oils(shared, "over_black")
    learn_opacity(sets, "oil", [one for one in black if len(one.inks) < 2])
    matcher, opacities = Matcher(sets.get("oil"), Conditions()), Opacities(sets.get("oil"), Conditions())
    errors = [
        opacities.of(matcher.appraise(white, white.inks)) - opacity(white, over_black).percent
        for white, over_black in over_white_for(black, mixtures)[0]
        if white.inks
    ]
    assert len(errors) == 19
    assert np.mean(np.abs(errors)) < 6


def test_a_set_that_has_seen_nothing_over_black_refuses_the_limit(press):
    with pytest.raises(InkmatchError, match="cannot predict opacity"):
        Matcher(standard_set(), Conditions(min_opacity=50)).match(sample(press.ideal({"Yellow": 9})))


def test_a_limit_brings_in_white_and_one_out_of_reach_is_no_pass(tmp_path):
    bases = few_bases()
    white = Pigment(np.full(31, 0.01), np.full(31, 4.0), *bases["Yellow"][2:])
    inks = bases | {"White": white}
    press, on_black = VirtualPress(inks=inks), VirtualPress(inks=inks, paper=np.full(31, 0.045))
    sets = InkSets(Store(tmp_path))
    mixed = [{ink: 8, "White": percent} for ink in bases for percent in (20, 60)]
    sets.add_samples("set", ladders(press) + [sample(press.measure(one), one) for one in mixed])
    learn_opacity(sets, "set", ladders(on_black, (8, 35, 100)))
    target = sample(press.ideal({"Rubine": 4, "Yellow": 3, "White": 50}))

    def lead(least):
        recipe = Matcher(sets.get("set"), Conditions(min_opacity=least, tolerance=2)).match(target)[0]
        return recipe, opacity(sample(press.ideal(recipe.inks)), sample(on_black.ideal(recipe.inks))).percent

    assert lead(None)[1] < 55
    recipe, real = lead(55)
    assert (recipe.in_tolerance, recipe.warnings[-1].code) == (True, "opacity_expected")
    assert 55 < real < 70
    assert de00(target.reflectance, press.ideal(recipe.inks)) < 3
    recipe, _ = lead(99)
    assert (recipe.in_tolerance, recipe.warnings[-1].code) == (False, "too_clear")
