import itertools
from dataclasses import replace

import numpy as np
import pytest

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.fitting.halftone import chart as halftone_chart
from edge.fitting.halftone.planes import Planes
from edge.formats import read_samples
from edge.samples import Sample
from edge.station.tools.halftones import dots_of, fit_halftone
from firmware_bridge.pressroom.press import VirtualPress
from tests.methods_data import GRID, split_chart

VIEWING = Viewing()
PRESS = VirtualPress()
FILTERS = np.array([PRESS.ideal({ink: 100}) / PRESS.paper for ink in ("Process Blue", "Rubine", "Yellow")])
CUBE = np.array(list(itertools.product(GRID, repeat=3)), float)
BETWEEN = np.random.default_rng(0).uniform(0, 100, (150, 3))


def halftone_spectra(dots):
    """Yule-Nielsen with dot gain: physics that neither model knows."""
    area = dots[:, :, None] / 100
    area = area + 0.5 * area * (1 - area)
    return 0.01 + PRESS.paper * np.prod(1 - area + area * np.sqrt(FILTERS), axis=1) ** 2


def chart(dots, noise=0.0):
    lab = VIEWING.lab(halftone_spectra(dots)) + np.random.default_rng(1).normal(0, noise, dots.shape)
    return [
        Sample(f"P{row}", lab=tuple(lab[row]), dots=dict(zip("cmy", dots[row].tolist(), strict=True)))
        for row in range(len(dots))
    ]


def mean_error(halftone):
    predicted = np.array(halftone.predict(BETWEEN, VIEWING))
    return np.linalg.norm(predicted - VIEWING.lab(halftone_spectra(BETWEEN)), axis=1).mean()


@pytest.mark.parametrize("file", ["fogra39l.ti3", "fogra51_lab.txt"])
@pytest.mark.parametrize(("method", "de76", "points"), [("plane", 2.7, 2.0), ("spline", 0.5, 0.7)])
def test_fogra_from_the_125_patch_grid(shared, file, method, de76, points):
    grid, others = split_chart(read_samples(shared / "data/charts" / file))
    halftone = fit_halftone(grid, VIEWING, method)
    dots = np.array([dots_of(patch) for patch in others])
    misses = np.array(halftone.predict(dots, VIEWING)) - [patch.lab for patch in others]
    assert (halftone.patches, halftone.warnings) == (125, [])
    assert np.linalg.norm(misses, axis=1).mean() <= de76
    assert np.abs([build.cmy for build in halftone.separate(others, VIEWING)] - dots).mean() <= points


def test_a_whole_chart_gets_planes_only_at_its_full_levels(shared):
    halftone = fit_halftone(
        read_samples(shared / "data/charts/barbieri_it874_spectral.txt"), VIEWING, "plane"
    )
    assert sorted({plane.level for plane in halftone.planes()}) == [0, 10, 20, 30, 40, 55, 70, 85, 100]
    assert halftone.warnings == []


def test_a_plane_turns_in_proportion_to_the_dot_area():
    def fan(dots):  # cyan's planes share a line; the others are parallel
        a, b = 60 * dots[:, 1] + 100, 50 * dots[:, 2]
        return np.column_stack([np.tan(0.2 - 0.6 * dots[:, 0]) * a + 50, a, b])

    # Regression on L cannot describe upright planes, so the whole fan is tilted.
    tilt = np.linalg.qr(np.array([[1, 1, 1], [1, -1, 0.3], [1, 0.2, -1]]))[0]
    planes = Planes(CUBE / 100, fan(CUBE / 100) @ tilt)
    lab = fan(BETWEEN / 100) @ tilt
    assert planes.lab(BETWEEN / 100) == pytest.approx(lab, abs=1e-4)
    assert planes.dots(lab) == pytest.approx(BETWEEN / 100, abs=1e-4)
    assert min(plane.correlation for plane in planes.planes) == pytest.approx(1)


def test_noise_is_smoothed_on_a_scattered_chart():
    halftone = fit_halftone(chart(np.random.default_rng(2).uniform(0, 100, (300, 3)), noise=0.5), VIEWING)
    assert mean_error(halftone) < 0.35  # a reading is 0.8 off on average
    assert 0.7 < halftone.mean_de76 < 1


def test_repeats_are_averaged_and_black_is_left_out():
    patches = chart(CUBE)
    off = [replace(p, lab=(p.lab[0] + shift, *p.lab[1:])) for shift in (2, -2) for p in patches]
    black = [replace(p, lab=(5, 0, 0), dots=p.dots | {"k": 50}) for p in patches]
    halftone = fit_halftone(off + black, VIEWING)
    assert halftone.patches == 125
    assert mean_error(halftone) < 0.2


def test_a_misread_patch_is_named_and_left_out():
    patches = chart(CUBE, noise=0.1)
    patches[62] = replace(patches[62], lab=patches[63].lab)
    halftone = fit_halftone(patches, VIEWING)
    assert ["'P62' (40/40/40)" in warning for warning in halftone.warnings] == [True]
    assert mean_error(halftone) < 0.3


def test_a_chart_that_is_noisy_throughout_is_called_so():
    assert "unevenly printed" in fit_halftone(chart(CUBE, noise=3), VIEWING).warnings[-1]


def test_a_huge_chart_is_thinned_evenly(monkeypatch):
    monkeypatch.setattr(halftone_chart, "MOST_PATCHES", 150)
    halftone = fit_halftone(chart(100 * halftone_chart.grid(11)), VIEWING)
    assert halftone.patches == 150
    assert mean_error(halftone) < 0.2


@pytest.mark.parametrize(("method", "slack"), [("spline", 0.01), ("plane", 0.1)])  # planes meet in kinks
def test_colours_out_of_gamut_get_the_nearest_build(method, slack):
    halftone = fit_halftone(chart(CUBE), VIEWING, method)
    wanted = [(100, 0, 0), (5, 0, 0), (65, 60, 90), (25, 45, -75), (60, -80, 10), (55, 80, -30)]
    everything = np.array(halftone.predict(100 * halftone_chart.grid(21), VIEWING))
    for lab, build in zip(
        wanted, halftone.separate([Sample("", lab=lab) for lab in wanted], VIEWING), strict=True
    ):
        assert not build.in_gamut
        assert 0 <= min(build.cmy) <= max(build.cmy) <= 100
        assert 1 < build.de00 <= ciede2000(np.array([lab], float), everything).min() + slack


def test_a_chart_with_spectra_serves_any_light():
    spectra = halftone_spectra(CUBE)
    halftone = fit_halftone(
        [replace(p, reflectance=tuple(row)) for p, row in zip(chart(CUBE), spectra, strict=True)], VIEWING
    )
    home, dots = Viewing("A", 10), np.array([[30.0, 55, 10]])
    lab = home.lab(halftone_spectra(dots))[0]
    assert halftone.predict(dots, home)[0] == pytest.approx(lab, abs=0.2)
    stated = Sample("", lab=tuple(lab), illuminant="A", observer=10)
    assert halftone.separate([stated], VIEWING)[0].cmy == pytest.approx(dots[0], abs=0.3)
    with pytest.raises(InkmatchError, match="Use spectra"):
        fit_halftone(chart(CUBE), VIEWING).separate([stated], VIEWING)


@pytest.mark.parametrize(
    ("dots", "method", "missing"),
    [
        (CUBE[:0], "spline", "has 0 different patches"),
        (100 * halftone_chart.grid(2), "spline", "has 8 .* near C/M/Y 0/0/50"),
        (CUBE[CUBE[:, 2] <= 40], "spline", "near C/M/Y 0/0/100, 0/50/100"),
        (np.vstack([np.eye(3) * level for level in range(0, 101, 5)]), "plane", "100/100/100"),
        (np.vstack([BETWEEN, 100 * halftone_chart.grid(2)]), "plane", "lacks cyan at 0 %, 50 %, 100 %"),
    ],
)
def test_a_sparse_chart_is_refused_with_what_is_missing(dots, method, missing):
    with pytest.raises(InkmatchError, match=missing):
        fit_halftone(chart(dots), VIEWING, method)


def test_colours_that_ignore_the_dots_are_refused():
    with pytest.raises(InkmatchError, match="do not follow"):
        fit_halftone([replace(patch, lab=(90, 0, 0)) for patch in chart(CUBE)], VIEWING)
