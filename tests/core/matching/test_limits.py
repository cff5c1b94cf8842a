import colour
import numpy as np
import pytest

from edge.core.colour.limits import measure, used_up
from edge.core.matching.goal import length
from tests.micropython import run

LIMITS = [
    {"cmc": 2.0},
    {"de76": 3.0, "dl": 1.0},
    {"de00": 2.0, "dc": 1.5, "dh": 0.6},
    {"de94": 1.0, "hue_angle": 2.0},
]


def pairs(count, spread):
    random = np.random.default_rng(5)
    standard = np.column_stack([random.uniform(10, 95, count), random.uniform(-70, 70, (count, 2))])
    return standard, standard + random.normal(0, spread, (count, 3))


def test_each_measure_agrees_with_colour_science():
    standard, samples = pairs(200, 3)
    first, second = colour.Lab_to_LCHab(standard), colour.Lab_to_LCHab(samples)
    dl, dc = (second - first)[:, :2].T
    de76 = colour.delta_E(standard, samples, "CIE 1976")
    assert measure(standard, samples, "cmc") == pytest.approx(
        colour.delta_E(standard, samples, "CMC", l=2, c=1)
    )
    assert measure(standard, samples, "dl") == pytest.approx(dl)
    assert measure(standard, samples, "dc") == pytest.approx(dc)
    assert abs(measure(standard, samples, "dh")) == pytest.approx(np.sqrt(de76**2 - dl**2 - dc**2), abs=1e-6)
    assert measure(standard, samples, "hue_angle") == pytest.approx(
        (second[:, 2] - first[:, 2] + 180) % 360 - 180
    )


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("spread", [0.01, 2, 40])
def test_the_share_used_follows_the_worst_limit_and_never_understates_it(limits, spread):
    standard, samples = pairs(300, spread)
    worst = np.max([abs(measure(standard, samples, name)) / limit for name, limit in limits.items()], axis=0)
    ratio = length(used_up(standard, samples, limits)) / worst
    assert ratio.min() > 1 - 1e-6 and ratio.max() < 1.1


def test_micropython_agrees():
    standard, samples = pairs(20, 2)
    script = """
from edge.core.arrays import np
from edge.core.colour.limits import used_up
RESULT = [used_up(np.array(DATA[0]), np.array(DATA[1]), limits) for limits in DATA[2]]
"""
    expected = np.array([used_up(standard, samples, limits) for limits in LIMITS])
    assert np.array(run(script, [standard, samples, LIMITS])) == pytest.approx(expected, abs=1e-6)
