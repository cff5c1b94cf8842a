import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM, OPAQUE_WHITE
from tests.pressroom import (
    de00,
    few_bases,
    fitted,
    ladders,
    more_bases,
    predicted,
    printed,
    random_recipes,
    sample,
    standard_set,
)
from tests.trials import exhaustive, first_prints

BROWN = {"Yellow": 30, "Rubine": 12, "Black": 4}


def match(target, ink_set=None, count=5, **conditions):
    target = target if isinstance(target, Sample) else sample(target)
    return Matcher(ink_set or standard_set(), Conditions(**conditions)).match(target, count)


def test_first_prints_are_close_and_as_close_as_expected(press):
    targets = [press.ideal(recipe) for recipe in random_recipes(press.inks, 200, 20)]
    errors, expected = first_prints(standard_set(), press, targets)
    assert errors.mean() <= 0.9
    assert np.quantile(errors, 0.95) <= 2.2
    assert 0.6 < expected.mean() / errors.mean() < 1.6
    assert errors[expected > np.median(expected)].mean() > errors[expected < np.median(expected)].mean()


def test_the_search_is_as_close_as_an_exhaustive_one(press):
    random, matcher = np.random.default_rng(21), Matcher(standard_set(), Conditions())
    targets = [sample(press.ideal(recipe, 1.15)) for recipe in random_recipes(press.inks, 20, 22, (20, 100))]
    targets += [Sample("", lab=(random.uniform(20, 90), *random.uniform(-60, 60, 2))) for _ in range(20)]
    for target in targets:
        assert (
            matcher.match(target)[0].de00
            <= exhaustive(matcher.palette, matcher.conditions.goal(target)) + 0.1
        )


@pytest.mark.parametrize("lab", [(55, 20, 20), (30, 50, 40), (88, -50, 10), (8, 0, -5)])
def test_the_search_is_as_close_as_scipy_on_every_combination(lab):
    matcher = Matcher(standard_set(), Conditions(excluded=tuple(set(standard_set().inks) - set(few_bases()))))
    goal, least = matcher.conditions.goal(Sample("", lab=lab)), np.inf
    for inks in itertools.combinations(few_bases(), 3):
        columns = np.array([standard_set().fractions({ink: 100}) for ink in inks])

        def squared(amounts, columns=columns):
            return np.sum(goal.miss(matcher.palette.model.reflectance(amounts[None] @ columns)) ** 2) / 100

        room = {"type": "ineq", "fun": lambda amounts: 1 - amounts.sum()}
        least = min(least, minimize(squared, np.full(3, 0.1), bounds=[(0, 1)] * 3, constraints=room).fun)
    assert matcher.match(Sample("", lab=lab))[0].de00 <= np.sqrt(100 * least) + 0.1


@pytest.mark.parametrize("model", ["film", "km", "density"])
@pytest.mark.parametrize("max_inks", [1, 2, 3, 4])
def test_any_target_gets_lawful_recipes_that_are_predicted_as_given(model, max_inks):
    random = np.random.default_rng(max_inks)
    spectra = [np.zeros(31), np.full(31, 1.3), np.arange(31) % 2, *random.uniform(0, 1, (4, 31)) ** 2]
    targets = [
        *map(sample, spectra),
        *(Sample("", lab=lab) for lab in [(0, 0, 0), (100, 0, 0), (50, 150, -150)]),
    ]
    for target, batch in zip(targets, itertools.cycle([None, 200])):
        recipes = match(target, model=model, max_inks=max_inks, batch=batch)
        assert recipes
        for recipe in recipes:
            assert len(recipe.inks) <= max_inks
            assert all(percent > 0 for percent in recipe.inks.values())
            assert sum(recipe.inks.values()) <= 100
            assert sum(recipe.inks.values()) + recipe.extender == pytest.approx(100)
            assert recipe.reflectance == pytest.approx(
                predicted(standard_set(), [recipe.inks], model)[0], abs=1e-6
            )
            if target.reflectance:
                assert recipe.de00 == pytest.approx(de00(target.reflectance, recipe.reflectance), abs=1e-6)


def test_a_target_out_of_reach_gets_the_nearest_and_says_so():
    best = match(Sample("neon", lab=(90, 80, 0)))[0]
    assert best.inks
    assert not best.in_tolerance
    assert "cannot reach" in best.warnings[0]


def test_bare_paper_needs_no_ink():
    best = match(standard_set().substrate)[0]
    assert (best.inks, best.extender, best.in_tolerance) == ({}, 100, True)


def test_needless_inks_and_duplicates_are_dropped():
    recipes = match(predicted(standard_set(), [{"Rubine": 25}])[0], max_inks=4)
    assert recipes[0].inks == pytest.approx({"Rubine": 25}, abs=0.05)
    assert len({frozenset(recipe.inks) for recipe in recipes}) == len(recipes)


def test_of_equally_sure_recipes_the_least_metameric_leads():
    recipe = {"Yellow": 30, "Process Blue": 10, "Black": 2}
    palette = standard_set().palette()
    palette.uncertainty.pairs *= 0
    recipes = Matcher(standard_set(), Conditions(), palette).match(
        sample(predicted(standard_set(), [recipe])[0])
    )
    assert recipes[0].inks == pytest.approx(recipe, abs=0.05)
    assert recipes[0].metamerism < 0.02 < recipes[-1].metamerism


def test_a_fourth_ink_cuts_metamerism():
    target = predicted(standard_set(), [{"Yellow": 30, "Rhodamine": 12, "Green": 9, "Black": 6}])[0]
    three, four = (min(match(target, max_inks=count), key=lambda one: one.metamerism) for count in (3, 4))
    assert four.de00 < 0.1
    assert four.metamerism < three.metamerism / 2


def test_four_inks_of_forty(press):
    large = VirtualPress(inks=more_bases(40))
    targets = [large.ideal(recipe) for recipe in random_recipes(large.inks, 15, 23)]
    errors, _ = first_prints(fitted(ladders(large, (3, 20, 100))), large, targets, max_inks=4)
    assert errors.mean() < 0.9


def test_a_lab_target_is_met_under_its_own_light():
    best = match(Sample("", lab=(60, 20, 25), illuminant="D65", observer=10))[0]
    assert Conditions("D65", 10).viewing.lab(np.array([best.reflectance]))[0] == pytest.approx(
        (60, 20, 25), abs=0.15
    )
    assert best.metamerism is None


def test_a_dear_ink_gives_way_to_an_equal_recipe(station):
    target = Sample("", lab=(60, 30, 30))
    for ink in standard_set().inks:
        station.ink_sets.set_details("press", ink, price=10)
    main = next(iter(match(target, station.ink_sets.get("press"))[0].inks))
    best = match(target, station.ink_sets.set_details("press", main, price=900))[0]
    assert main not in best.inks
    assert best.cost == pytest.approx(sum(best.inks.values()) / 10)


def test_required_excluded_and_capped_inks_bind_every_recipe(press):
    limits = {"required": {"Green": 3, "orange": 0}, "excluded": ("Black",), "caps": {"Rubine": 2.005}}
    for batch in (None, 100):
        recipes = match(press.ideal(BROWN), max_inks=4, batch=batch, **limits)
        assert recipes[0].in_tolerance
        for inks in (recipe.inks for recipe in recipes):
            assert inks["Green"] >= 3
            assert inks["Orange"] > 0
            assert "Black" not in inks
            assert inks.get("Rubine", 0) <= 2.005


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"required": {"Black": 0}, "excluded": ("Black",)}, "required, but excluded"),
        ({"required": {"Black": 60, "Red": 60}}, "do not fit"),
        ({"required": {"Black": 0, "Red": 0}, "max_inks": 1}, "do not fit"),
        ({"excluded": ("Mauve",)}, 'no ink "Mauve"'),
        ({"excluded": tuple(VirtualPress().inks)}, "Every ink is excluded"),
        ({"max_inks": 5}, "from 1 to 4"),
        ({"batch": float("nan")}, "The batch"),
    ],
)
def test_limits_that_cannot_hold_are_refused(press, limits, message):
    with pytest.raises(InkmatchError, match=message):
        match(press.ideal(BROWN), **limits)


def test_grams_are_whole_steps_of_the_scale_and_a_speck_gets_a_workable_batch(press):
    target = press.ideal({"Yellow": 40, "Black": 0.8})
    best = match(target, batch=100, resolution=0.5, excluded=tuple(set(press.inks) - {"Yellow", "Black"}))[0]
    assert all(grams % 0.5 == 0 for _, grams in best.pour.lines)
    assert best.pour.total == pytest.approx(100)
    assert best.inks == pytest.approx(best.pour.inks)
    assert "Black is too little" in best.warnings[0]
    again = match(
        target,
        batch=best.smallest_batch,
        resolution=0.5,
        excluded=tuple(set(press.inks) - {"Yellow", "Black"}),
    )
    assert not again[0].warnings


def test_an_ink_is_not_asked_for_beyond_its_stock(station, press):
    ink_set = station.ink_sets.set_details("press", "Yellow", stock=50)
    assert all(one.pour.inks.get("Yellow", 0) <= 50 for one in match(press.ideal(BROWN), ink_set, batch=1000))


@pytest.mark.parametrize(("paper", "thickness"), [(CREAM, 1.0), (None, 1.4), (CREAM, 0.7)])
def test_another_paper_and_film_are_allowed_for(paper, thickness):
    press = VirtualPress(**({} if paper is None else {"paper": paper}))
    conditions = {"paper": paper if paper is None else sample(paper), "thickness": thickness}
    targets = [press.ideal(recipe, thickness) for recipe in random_recipes(press.inks, 30, 24)]
    told, untold = (
        de00(targets, [press.ideal(match(target, **known)[0].inks, thickness) for target in targets]).mean()
        for known in (conditions, {})
    )
    assert told < 0.9
    assert told < untold / 3


def test_paints_measured_only_in_white_are_matched_in_white():
    paints = {
        ink: base._replace(absorption=30 * base.absorption, scattering=60 * base.scattering)
        for ink, base in few_bases().items()
    }
    white = OPAQUE_WHITE._replace(scattering=20 * OPAQUE_WHITE.scattering)
    press = VirtualPress(inks=paints | {"White": white}, interaction=0)
    tints = [{ink: step, "White": 100 - step} for ink in paints for step in (1, 5, 20, 50)]
    ink_set = fitted(ladders(press, (100,)) + printed(press, tints))
    wanted = [{"Yellow": 20, "Black": 3}, {"Rubine": 8, "Process Blue": 4}, {"Black": 11, "Process Blue": 2}]
    targets = [press.ideal(recipe | {"White": 100 - sum(recipe.values())}) for recipe in wanted]
    assert first_prints(ink_set, press, targets)[0].max() < 1.5
    assert "unsure" in match(targets[0], ink_set, excluded=("White",))[0].warnings[0]
