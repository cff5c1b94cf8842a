from dataclasses import replace

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.fitting.ladder.dilution import fit_dilution
from edge.samples import Sample
from edge.station.colour.colorimetry import describe
from edge.station.colour.compare import compare
from edge.station.tools.dilutions import Dilutions
from firmware_bridge.pressroom.press import VirtualPress
from tests.methods_data import CHEN_RATIOS, CHEN_TABLE, FULL_LADDER, printed, printed_ladder

VIEWING = Viewing()


@pytest.fixture
def press():
    return VirtualPress(film_noise=0.003)


def dilutions_of(press, ink, *ladder, **options):
    return Dilutions(printed_ladder(press, ink, *ladder), printed(press, {}), **options)


def test_chens_coefficients():
    columns = CHEN_TABLE[np.arange(31).clip(7, 13) - 7]  # the ends of the table stand for the other bands
    ladder = [
        Sample("", tuple(10 ** -columns[:, step]), inks={"NZSR": 100 * ratio})
        for step, ratio in enumerate(CHEN_RATIOS)
    ]
    dilutions = Dilutions(ladder, Sample("paper", (0.8,) * 31), published=True)
    assert np.array(dilutions.coefficients[7:14]) == pytest.approx(CHEN_TABLE[:, 5:], abs=0.002)
    assert -np.log10(dilutions.at(20).sample.reflectance[8]) == pytest.approx(0.7053, abs=0.0002)
    assert Dilutions(ladder, Sample("paper", (0.8,) * 31)).coefficients == dilutions.coefficients


def test_a_line_is_used_where_it_serves():
    densities = np.column_stack([0.1 + CHEN_RATIOS + 0.01 * CHEN_RATIOS**2, CHEN_TABLE[1, :5]])
    assert fit_dilution(CHEN_RATIOS, densities).coefficients[0] == pytest.approx([0, -0.27], abs=0.002)


@pytest.mark.parametrize(
    ("ink", "channel"), [("Yellow", "y"), ("Rubine", "m"), ("Green", "c"), ("Black", "k")]
)
def test_unprinted_dilutions_are_predicted_and_found_again(press, ink, channel):
    dilutions = dilutions_of(press, ink)
    assert dilutions.channel == channel
    for percent in (5, 25, 45):
        tint, truth = dilutions.at(percent), Sample("", tuple(press.ideal({ink: percent})))
        assert compare(truth, tint.sample, VIEWING).passed
        assert tint.warnings == []
        assert dilutions.for_colour(truth, VIEWING).percent == pytest.approx(percent, rel=0.06)
        for paper in (None, Sample("", dilutions.at(0).sample.reflectance)):
            density = describe(tint.sample, VIEWING, "E", paper).density[channel]
            found = dilutions.for_density(density, status="E", relative=paper is not None)
            assert (found.percent, found.reached) == (pytest.approx(percent, abs=0.01), True)


def test_a_bend_beats_the_parabola_on_a_strong_ink(press):
    ladder = ("Reflex Blue", (1, 2, 4, 8, 16, 32, 64), 3.0)
    assert dilutions_of(press, *ladder).max_de00 < 0.6 * dilutions_of(press, *ladder, published=True).max_de00


def test_the_fit_ends_where_the_curve_nears_the_pure_inks(press):
    assert dilutions_of(press, "Black", FULL_LADDER, 3.0).largest < 60
    assert 60 < dilutions_of(press, "Red", FULL_LADDER).largest < 100
    assert dilutions_of(press, "Red", FULL_LADDER, largest=52).largest == 50


def test_outside_the_range_it_warns_and_stays_in_order(press):
    dilutions = dilutions_of(press, "Red", (10, 20, 30, 40, 50))
    assert all("outside the measured range" in dilutions.at(percent).warnings[0] for percent in (2, 80))
    densities = [describe(dilutions.at(percent).sample, VIEWING).density["m"] for percent in range(101)]
    assert np.diff(densities).min() > 0
    assert dilutions.at(0).sample.reflectance == pytest.approx(press.paper, abs=0.005)
    assert "largest useful ratio" in dilutions_of(press, "Red").at(80).warnings[0]


def test_what_no_dilution_reaches_gets_the_nearest(press):
    dilutions = dilutions_of(press, "Red")
    assert [(t.percent, t.reached) for t in map(dilutions.for_density, (0, 9))] == [(0, False), (100, False)]
    green = dilutions.for_colour(Sample("green", lab=(50, -60, 20)), VIEWING)
    assert (green.reached, green.de00 > 20) == (False, True)


def test_a_stronger_delivery_needs_less(press):
    ladder, paper = printed_ladder(press, "Red"), printed(press, {})
    usual, strong = (Dilutions(ladder, paper, strength=s).for_density(0.6).percent for s in (1, 1.25))
    assert strong == pytest.approx(usual / 1.25, abs=0.01)


def test_a_bad_step_is_left_out(press):
    ladder = printed_ladder(press, "Red")
    ladder[3] = replace(printed(press, {"Red": 28}), inks={"Red": 18})
    dilutions = Dilutions(ladder, printed(press, {}))
    assert dilutions.warnings[0].startswith("Remake 18 %")
    assert compare(printed(press, {"Red": 18}), dilutions.at(18).sample, VIEWING).passed


def test_the_pure_ink_does_not_count_as_a_step(press):
    with pytest.raises(InkmatchError, match="has 2"):
        dilutions_of(press, "Red", (10, 40, 100))
