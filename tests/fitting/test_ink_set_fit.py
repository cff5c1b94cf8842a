from dataclasses import replace

import numpy as np
import pytest

from edge.core.mixing.kubelka_munk import SingleConstant
from edge.core.mixing.models import perceived
from edge.fitting.film.blocks import BlockMatrix
from edge.fitting.film.fit import FilmFit
from edge.fitting.film.inversion import invert_in_place, solve
from edge.fitting.film.slopes import FilmSlopes, family_members
from edge.fitting.film.unknowns import FilmUnknowns
from edge.formats import read_mix_table
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import BASES, CREAM, OPAQUE_WHITE
from tests.pressroom import (
    de00,
    few_bases,
    fitted,
    ladders,
    predicted,
    printed,
    random_recipes,
    sample,
    standard_set,
)


def error_on(ink_set, press, recipes):
    return de00([press.ideal(recipe) for recipe in recipes], predicted(ink_set, recipes)).mean()


def arrays(press, samples):
    amounts = np.array([[one.inks.get(ink, 0) / 100 for ink in press.inks] for one in samples[1:]])
    return np.array(samples[0].reflectance), amounts, np.array([one.reflectance for one in samples[1:]])


def test_the_film_model_is_chosen_on_the_press_and_beats_the_published_ones():
    ink_set, press = standard_set(), VirtualPress()
    recipes = random_recipes(press.inks, 200, 1)
    truth = [press.ideal(recipe) for recipe in recipes]
    errors = {name: de00(truth, predicted(ink_set, recipes, name)).mean() for name in ink_set.model_errors}
    assert ink_set.best_model == "film"
    assert errors["film"] < 0.75
    assert errors["film"] < min(errors["km"], errors["density"]) / 3
    assert not ink_set.suspects


def test_single_constant_is_chosen_for_inks_that_obey_it():
    paper = np.full(31, 0.85)
    truth = SingleConstant(paper, np.array([8 * base.absorption for base in few_bases().values()]))
    recipes = [{ink: step} for ink in few_bases() for step in (2, 10, 40, 100)]
    amounts = np.array([[recipe.get(ink, 0) / 100 for ink in few_bases()] for recipe in recipes])
    ink_set = fitted([sample(paper), *map(sample, truth.reflectance(amounts), recipes)])
    assert ink_set.best_model == "km"
    assert ink_set.model().unit == pytest.approx(truth.unit, rel=1e-4)


@pytest.mark.parametrize(
    ("steps", "build", "totals", "limit"),
    [
        pytest.param((30,), {}, (3, 90), 1.5, id="one step"),
        pytest.param(range(5, 101, 5), {}, (3, 90), 0.3, id="twenty steps"),
        pytest.param((0.1, 0.5, 3, 20, 100), {}, (0.1, 1), 0.2, id="weak tints"),
        pytest.param((1, 5, 20, 50, 100), {"extender_scattering": 0.5}, (3, 90), 0.4, id="milky extender"),
        pytest.param((1, 5, 20, 50, 100), {"extender_scattering": 30}, (3, 90), 0.5, id="opaque base"),
    ],
)
def test_ladders_of_any_length_predict_mixtures(steps, build, totals, limit):
    # What inks do to each other, no ladder can show.
    press = VirtualPress(inks=few_bases(), interaction=0, **build)
    assert error_on(fitted(ladders(press, steps)), press, random_recipes(press.inks, 100, 2, totals)) < limit


@pytest.mark.parametrize("paper", ["brightened", "cream"])
def test_opaque_white_lightens_a_colour_as_on_the_press(paper):
    press = VirtualPress(
        inks=few_bases() | {"White": OPAQUE_WHITE},
        interaction=0,
        **({"paper": CREAM} if paper == "cream" else {}),
    )
    ink_set = fitted(ladders(press))
    recipes = [recipe | {"White": 45} for recipe in random_recipes(few_bases(), 50, 3, (10, 50))]
    without = [press.ideal(recipe | {"White": 0}) for recipe in recipes]
    assert (
        error_on(ink_set, press, recipes)
        < de00([press.ideal(recipe) for recipe in recipes], without).mean() / 3
    )
    assert not ink_set.suspects


def test_mixtures_refine_a_set_and_a_few_of_them_do_no_harm():
    press = VirtualPress(inks=few_bases(), interaction=0.15)
    base, mixtures = ladders(press), printed(press, random_recipes(press.inks, 30, 4))
    recipes = random_recipes(press.inks, 100, 5)
    alone, few, many = (error_on(fitted(base + mixtures[:count]), press, recipes) for count in (0, 2, 30))
    assert few < alone * 1.05
    assert many < alone / 2


@pytest.mark.parametrize(
    ("meant", "weighed"),
    [
        ({"Rubine": 18}, {"Rubine": 27}),
        ({"Black": 100}, {"Black": 60}),
        ({"Yellow": 1}, {"Yellow": 10}),
        ({"Yellow": 20, "Rubine": 5}, {"Yellow": 20, "Rubine": 15}),
        ({"Process Blue": 8}, {"Rubine": 8}),
    ],
)
def test_a_mis_weighed_sample_is_named_and_does_not_spoil_the_set(meant, weighed):
    press = VirtualPress(inks=few_bases())
    good = [one for one in ladders(press) if one.inks != meant]
    spoilt = fitted([*good, sample(press.measure(weighed), meant, "odd one")])
    recipes = random_recipes(press.inks, 100, 6)
    assert [one.sample.name for one in spoilt.suspects] == ["odd one"]
    assert error_on(spoilt, press, recipes) < error_on(fitted(good), press, recipes) + 0.1


@pytest.mark.parametrize("mixtures", [0, 12])
@pytest.mark.parametrize("model", ["film", "km", "density"])
def test_an_ink_under_two_names_mixes_with_itself_as_one(model, mixtures):
    press = VirtualPress(inks=few_bases())
    samples = ladders(press) + printed(press, random_recipes(press.inks, mixtures, 7))
    twins = [
        replace(one, inks={"Again": one.inks["Rubine"]}) for one in samples if list(one.inks) == ["Rubine"]
    ]
    ink_set = fitted(samples + twins)
    split, whole = predicted(ink_set, [{"Rubine": 20, "Again": 20}, {"Rubine": 40}], model)
    assert de00(split, whole) < 0.01
    recipes = Matcher(ink_set, Conditions(model=model)).match(sample(whole))
    assert recipes[0].de00 < 0.1
    assert len(recipes[0].inks) == 1


def test_two_ladders_of_one_ink_printed_apart_still_mix_as_one():
    press = VirtualPress(inks=few_bases() | {"Again": BASES["Rubine"]}, film_noise=0.003, interaction=0)
    split, whole = predicted(fitted(ladders(press)), [{"Rubine": 20, "Again": 20}, {"Rubine": 40}])
    assert de00(split, whole) < 0.1


def test_readings_of_zero_and_above_one_fit():
    press = VirtualPress(inks=few_bases())
    samples = [
        sample(np.maximum(np.array(one.reflectance) * 1.25 - 0.035, 0), one.inks) for one in ladders(press)
    ]
    assert min(min(one.reflectance) for one in samples) == 0 < 1.1 < max(samples[0].reflectance)
    found = predicted(fitted(samples), [one.inks for one in samples])
    assert np.median(de00([one.reflectance for one in samples], found)) < 0.5


def test_an_ink_known_only_from_mixtures_is_learnt():
    press = VirtualPress(inks=few_bases())
    samples = [one for one in ladders(press) if "Black" not in one.inks]
    ink_set = fitted(
        samples + printed(press, [{"Black": 4 * step, ink: 10} for step in (1, 5) for ink in press.inks[:3]])
    )
    assert error_on(ink_set, press, [{"Black": 10, "Yellow": 5, "Rubine": 5}]) < 1


@pytest.mark.parametrize("press", [VirtualPress(inks=few_bases()), FlexoPress()])
def test_the_slopes_are_those_of_the_model(press):
    substrate, amounts, spectra = arrays(
        press, ladders(press, (5, 60)) + printed(press, random_recipes(press.inks, 20, 8))
    )
    layout = FilmUnknowns(substrate, amounts, spectra, opaque=False)
    unknowns, direction = np.random.default_rng(9).normal(0, 0.1, (2, layout.count))
    ahead, behind = (
        perceived(layout.film(unknowns + way * direction).reflectance(amounts)) for way in (1e-5, -1e-5)
    )
    for family in FilmSlopes(layout, unknowns, amounts).families(family_members(amounts)):
        assert family.slopes @ direction[family.places] == pytest.approx(
            (ahead - behind)[family.rows] / 2e-5, abs=2e-4
        )


def test_quick_cross_validation_agrees_with_really_leaving_a_sample_out():
    press = VirtualPress(inks=few_bases())
    substrate, amounts, spectra = arrays(
        press, ladders(press) + printed(press, random_recipes(press.inks, 6, 10))
    )
    whole = FilmFit(substrate, amounts, spectra)
    whole.improve(10)
    quick, rows, real = whole.held_out().spectra, [3, 13, 25, 28, 30, 33], []
    for row in rows:
        without = FilmFit(substrate, np.delete(amounts, row, 0), np.delete(spectra, row, 0))
        without.improve(10)
        real.append(without.film.reflectance(amounts[row : row + 1])[0])
    assert de00(spectra[rows], quick[rows]).mean() == pytest.approx(
        de00(spectra[rows], real).mean(), rel=0.25
    )


def test_real_watercolours_are_predicted_within_two(shared):
    ladder, train, test = (
        read_mix_table(shared / f"data/mixes/watercolour_{part}.csv").samples
        for part in ("ladders", "mixtures_train", "mixtures_test")
    )
    found = predicted(fitted(ladder + train), [one.inks for one in test])
    assert len(test) == 366
    assert de00([one.reflectance for one in test], found).mean() <= 2.0


@pytest.mark.parametrize("count", [0, 1, 5])
def test_solving_and_inverting_agree_with_numpy(count):
    random = np.random.default_rng(11)
    islands = random.permutation(300)[: count * 50].reshape(count, 50)
    root = random.normal(size=(300, 600)) * np.geomspace(0.1, 10, 300)[:, None]
    for number, island in enumerate(islands):
        root[island] *= np.arange(600) // 100 == number
    matrix, pull = root @ root.T, random.normal(size=300)
    assert solve(matrix, pull, islands) == pytest.approx(np.linalg.solve(matrix, pull), rel=1e-5)
    assert invert_in_place(matrix.copy(), islands) == pytest.approx(np.linalg.inv(matrix), rel=1e-5)


@pytest.mark.parametrize("mixed", [(0, 0, 0), (1, 0, 1), (1, 1, 1)])
def test_solving_and_inverting_by_blocks_agree_with_numpy(mixed):
    random, spans = np.random.default_rng(13), [slice(0, 5), slice(5, 10), slice(10, 15), slice(15, 18)]
    families = [[ink, 3] for ink in range(3)] + [[*np.flatnonzero(mixed), 3]]
    matrix, blocks = np.eye(18), BlockMatrix(np.ones(18), 5, np.array(mixed, dtype=bool))
    for family in families:
        slopes = random.normal(size=(18, 9))
        for row in family:
            for column in family:
                product = slopes[spans[row]] @ slopes[spans[column]].T
                matrix[spans[row], spans[column]] += product
                if row >= column:
                    blocks.block(row, column)[:] += product
    blocks.factor()
    assert matrix @ blocks.solve(np.arange(18.0)) == pytest.approx(np.arange(18.0))
    blocks.invert()
    for row, column in {
        (max(one, other), min(one, other)) for inks in families for one in inks for other in inks
    }:
        assert blocks.block(row, column) == pytest.approx(np.linalg.inv(matrix)[spans[row], spans[column]])


@pytest.mark.parametrize("extender_scattering", [0.01, 10])
def test_two_steps_pick_the_film_model_and_the_right_start(extender_scattering):
    press = VirtualPress(inks=few_bases(), interaction=0, extender_scattering=extender_scattering)
    ink_set = fitted(ladders(press, (10, 60)))
    assert ink_set.best_model == "film"
    assert error_on(ink_set, press, random_recipes(press.inks, 50, 12, (10, 60))) < 1


@pytest.mark.parametrize("seed", range(8))
def test_senseless_samples_still_give_finite_lawful_recipes(seed):
    random = np.random.default_rng(seed)
    recipes = random_recipes(few_bases(), 6, seed, (0.001, 100))
    spectra = [
        np.zeros((7, 31)),
        np.full((7, 31), 2.0),
        random.uniform(0, 1.3, (7, 31)),
        random.integers(0, 2, (7, 31)),
    ][seed % 4]
    ink_set = fitted(list(map(sample, spectra, [{}, *recipes])))
    for model in ink_set.model_errors:
        best = Matcher(ink_set, Conditions(model=model)).match(sample(CREAM / 2))[0]
        assert np.isfinite([best.de00, best.expected_de00, *best.reflectance]).all()
        assert sum(best.inks.values()) <= 100
