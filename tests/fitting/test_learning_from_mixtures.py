import numpy as np
import pytest

from firmware_bridge.pressroom.flexo import DYES, FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import (
    few_bases,
    fitted,
    ladders,
    missed_and_expected,
    printed,
    random_recipes,
    real_mixes,
    sample,
)


def few_dyes():
    return {ink: DYES[ink] for ink in ("Yellow", "Neon Pink", "Process Blue", "Black")}


@pytest.mark.parametrize("make", [VirtualPress, FlexoPress])
@pytest.mark.parametrize(("steps", "mixtures"), [((2, 8, 25, 60, 100), 0), ((20,), 42)])
def test_the_expected_error_is_about_the_real_one_on_both_presses(make, steps, mixtures):
    press = make(7, series=7)
    ink_set = fitted(ladders(press, steps) + printed(press, random_recipes(press.inks, mixtures, 1)))
    missed, expected = missed_and_expected(ink_set, printed(press, random_recipes(press.inks, 150, 2)))
    assert 0.6 < missed / expected < 1.6


@pytest.mark.parametrize(
    ("ladder", "mixtures"),
    [("oil_ladders", "oil_mixtures"), ("watercolour_ladders", "watercolour_mixtures_train")],
)
def test_real_ladders_own_up_to_their_error_and_three_mixtures_are_learnt(shared, ladder, mixtures):
    ladder, mixtures = real_mixes(shared, ladder), [one for one in real_mixes(shared, mixtures) if one.inks]
    missed, expected = missed_and_expected(fitted(ladder), mixtures)
    assert 0.6 < missed / expected < 1.6
    taught = fitted(ladder + mixtures[:: len(mixtures) // 3][:3])
    assert missed_and_expected(taught, mixtures)[0] < missed
    assert all(len(one.sample.inks) == 1 for one in taught.suspects)


def test_three_steps_of_colorants_in_a_white_base_are_taken_for_paint():
    """Two-constant Kubelka-Munk, written out here, with 3 % of error in each amount."""
    random = np.random.default_rng(1)
    absorption = {
        ink: 30 * (base.absorption / base.absorption.max() + 0.01) for ink, base in few_bases().items()
    }

    def paint(recipe):
        amounts = {ink: percent / 100 * random.normal(1, 0.03) for ink, percent in recipe.items()}
        ks = sum((absorption[ink] * amount for ink, amount in amounts.items()), np.full(31, 0.003))
        ks = ks / (1 - 0.7 * sum(amounts.values()))
        inside = 1 + ks - np.sqrt(ks * ks + 2 * ks)
        return sample(0.04 + 0.96 * 0.4 * inside / (1 - 0.6 * inside), recipe)

    ink_set = fitted([paint({}), *(paint({ink: step}) for ink in absorption for step in (0.5, 2, 8))])
    assert missed_and_expected(ink_set, list(map(paint, random_recipes(absorption, 60, 2, (1, 8)))))[0] < 1


def test_a_fluorescent_ink_is_predicted_brighter_than_its_paper_and_is_no_suspect():
    press = FlexoPress(inks=few_dyes())
    ink_set = fitted(ladders(press))
    amounts = np.array([ink_set.fractions({"Neon Pink": 45})])
    assert ink_set.model().reflectance(amounts)[0] == pytest.approx(press.ideal({"Neon Pink": 45}), abs=0.02)
    assert (press.ideal({"Neon Pink": 45}) - press.paper).max() > 0.1
    assert not ink_set.suspects


def test_a_mis_weighed_mixture_is_named_on_the_second_press():
    press = FlexoPress(inks=few_dyes())
    odd = sample(press.measure({"Yellow": 20, "Process Blue": 12}), {"Yellow": 20, "Process Blue": 5}, "odd")
    ink_set = fitted([*ladders(press), *printed(press, random_recipes(press.inks, 12, 3)), odd])
    assert [one.sample.name for one in ink_set.suspects] == ["odd"]


def test_mixtures_that_agree_against_the_model_change_it():
    press = VirtualPress(inks=few_bases(), interaction=0.03)

    def flocculated(yellow, blue):
        weaker = {"Yellow": yellow, "Process Blue": blue * np.exp(-yellow / (yellow + blue))}
        return sample(press.measure(weaker), {"Yellow": yellow, "Process Blue": blue})

    others = printed(press, random_recipes(["Yellow", "Rubine", "Black"], 10, 4))
    ink_set = fitted(ladders(press) + others + [flocculated(20, 8), flocculated(35, 20), flocculated(10, 3)])
    assert not ink_set.suspects
    unseen = [flocculated(25, 10)]
    assert (
        missed_and_expected(ink_set, unseen)[0] < missed_and_expected(fitted(ladders(press)), unseen)[0] / 5
    )


def test_a_formula_book_needs_no_ladder_and_a_new_base_three_prints():
    press = VirtualPress(inks=few_bases())
    book = [sample(press.paper), *printed(press, random_recipes(press.inks[:3], 15, 5))]
    new = printed(
        press, [{"Black": 20}, {"Black": 60, "Yellow": 30}, {"Black": 3, "Rubine": 4, "Process Blue": 2}]
    )
    assert missed_and_expected(fitted(book + new), printed(press, random_recipes(press.inks, 60, 6)))[0] < 0.7
