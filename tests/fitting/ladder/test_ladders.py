from dataclasses import replace

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.core.mixing.kubelka_munk import Surface, from_ks
from edge.errors import InkmatchError
from edge.fitting.ladder.plan import RULES, choose_steps, unit_ks
from edge.formats import read_mix_table
from edge.samples import Sample
from edge.station.tools.ladders import check_ladder, ladders_in, plan_ladder, weighing_sheet
from firmware_bridge.pressroom.press import LADDER_STEPS, VirtualPress
from tests.methods_data import FULL_LADDER, printed, printed_ladder

# Shi and Lü (2022), tables 2, 4 and 5: the cubic, k, and the steps by first derivative and by error sorting.
SHI = {
    "Y": ((4.162, 9.449, -7.168), 6.91, [15, 20, 25, 65, 70, 75], [35, 40, 45, 50, 85, 90]),
    "M": ((5.924, 8.557, -7.864), 7.54, [5, 10, 15, 55, 60, 65], [5, 15, 20, 25, 30, 85]),
    "C": ((4.043, 16.12, -11.860), 8.96, [15, 20, 25, 65, 70, 75], [40, 45, 50, 55, 85, 90]),
    "K": ((2.751, 8.071, -4.770), 5.95, [20, 25, 30, 80, 85, 90], [55, 60, 65, 70, 75, 100]),
}


@pytest.mark.parametrize("ink", SHI)
def test_the_published_steps_are_chosen(ink):
    cubic, slope, *expected = SHI[ink]
    shape = np.exp(-(((np.arange(31) - 14) / 5) ** 2))  # strongest at 540 nm

    def step(percent):
        ks = np.polyval([*cubic[::-1], 0], percent / 100) * shape
        return Sample("", tuple(from_ks(0.02 + ks)), inks={ink: percent})

    for rule, steps in zip(RULES, expected, strict=True):
        plan = plan_ladder([step(percent) for percent in FULL_LADDER], step(0), Viewing(), rule, Surface())
        assert (plan.percents, plan.wavelength) == (steps, 540)
        assert plan.unit_ks == pytest.approx(slope, abs=0.01)
        assert plan.cubic == pytest.approx(cubic)
        assert 0 < plan.shift.mean_de76 < 1.73  # the published cost
        assert plan.shift.rmse < 0.0137


@pytest.mark.parametrize("rule", RULES)
def test_any_ladder_gives_six_different_steps(rule):
    chance = np.random.default_rng(0)
    for _ in range(100):
        ratios = np.sort(chance.uniform(0.01, 1, chance.integers(7, 15)))
        ks = np.polyval([*chance.normal(size=3) * chance.integers(0, 2, 3), 0], ratios)
        kept = choose_steps(ratios, ks, rule)
        assert len(set(kept)) == 6
        assert set(kept) <= set(range(len(ratios)))


def test_unit_ks_is_never_negative():
    assert unit_ks(np.array([0.1, 0.2]), np.array([[-1, 1], [-2, 2]])) == pytest.approx([0, 10])


def test_six_steps_are_too_few_to_choose_from():
    press = VirtualPress()
    with pytest.raises(InkmatchError, match="has 6"):
        plan_ladder(printed_ladder(press, "Red", FULL_LADDER[:6]), printed(press, {}), Viewing())


def test_the_weighing_sheet_keeps_the_ratio_on_a_coarse_scale():
    weak, middling, pure = weighing_sheet([1, 12.3, 100], batch=20, resolution=0.1)
    assert "mix 100 g" in weak.advice
    assert (middling.ink, middling.extender, middling.advice) == (2.5, 17.8, "")
    assert (pure.ink, pure.extender) == (20, 0)
    with pytest.raises(InkmatchError, match="120"):
        weighing_sheet([120])


@pytest.mark.parametrize(
    "steps", [LADDER_STEPS, FULL_LADDER, (0.25, 0.5, 1, 2, 4, 8, 16, 32, 64), (10, 50), ()]
)
@pytest.mark.parametrize(("film_noise", "thickness"), [(0.012, 1), (0.03, 1), (0.02, 8)])
def test_noise_and_saturation_are_no_fault(steps, film_noise, thickness):
    press = VirtualPress(7, film_noise=film_noise, instrument_noise=0.001)
    for ink in press.inks:
        assert check_ladder(printed_ladder(press, ink, steps, thickness), printed(press, {})) == []


def test_the_watercolours_have_only_their_repeated_spectra(shared):
    substrate, ladders = ladders_in(read_mix_table(shared / "data/mixes/watercolour_ladders.csv").samples)
    faults = [
        (ink, f.kind, f.percent) for ink, steps in ladders.items() for f in check_ladder(steps, substrate)
    ]
    assert faults == [("prussian_blue", "duplicate", 6), ("prussian_blue", "duplicate", 12)]


@pytest.mark.parametrize("ink", ["Orange", "Rubine", "Process Blue"])
@pytest.mark.parametrize(
    ("instead", "expected"),
    [
        ({18: 11}, [("jump", 18)]),
        ({18: 27}, [("jump", 18)]),
        ({18: 80}, [("crossing", 18)]),
        ({18: 35, 35: 18}, [("crossing", 18), ("crossing", 35)]),
        ({35: 18}, [("duplicate", 35)]),
        ({100: 0}, [("crossing", 100)]),
    ],
)
def test_the_bad_step_is_named(ink, instead, expected):
    press = VirtualPress(film_noise=0.005)
    ladder = [
        replace(printed(press, {ink: instead.get(step, step)}), inks={ink: step}) for step in LADDER_STEPS
    ]
    faults = check_ladder(ladder[::-1], printed(press, {}))
    assert [(fault.kind, fault.percent) for fault in faults] == expected
    assert faults[0].message.startswith(f"Remake {expected[0][1]} %")


def test_dirt_is_found_in_a_ladder_that_is_still_short():
    press = VirtualPress()
    ladder = printed_ladder(press, "Yellow", (10, 30, 60))
    ladder[1] = replace(printed(press, {"Yellow": 30, "Black": 1.5}), inks={"Yellow": 30})
    assert [(f.kind, f.percent) for f in check_ladder(ladder, printed(press, {}))] == [("crossing", 30)]


def test_repeat_readings_are_no_duplicates_and_mixtures_no_ladder():
    press = VirtualPress()
    ladder, paper = printed_ladder(press, "Green"), printed(press, {})
    assert check_ladder(ladder * 3, paper) == []
    with pytest.raises(InkmatchError, match="one ink"):
        check_ladder([*ladder, printed(press, {"Green": 5, "Red": 5})], paper)
