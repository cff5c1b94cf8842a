"""The same scripts under numpy and under MicroPython must give the same numbers."""

import json

import numpy as np
import pytest

from edge.fitting.ladder.dilution import fit_dilution
from tests.methods_data import CHEN_RATIOS, CHEN_TABLE, press_model
from tests.micropython import run

MODEL = press_model()
MIXES = MODEL.reflectance(np.random.default_rng(0).dirichlet([0.2] * 14 + [4], 4)[:, :14])
SPECTRA = np.vstack([MIXES, MODEL.substrate, np.zeros(31), np.full(31, 1.2)])

COLORIMETRY = """
from edge.core.arrays import np
from edge.core.colour.density import status_density
from edge.core.colour.differences import FORMULAS, difference
from edge.core.colour.metamerism import gfc, metamerism_index, spectral_rmse
from edge.core.colour.spaces import lab_to_lch, xyz_to_luv, xyz_to_xy
from edge.core.colour.srgb import swatches_from_lab
from edge.core.colour.viewing import Viewing

spectra, viewing = np.array(DATA), Viewing("D65", 10)
xyz, lab, first = viewing.xyz(spectra), viewing.lab(spectra), spectra[:1, :]
RESULT = [
    lab, viewing.lab_to_xyz(lab), viewing.lab_slopes(spectra[0, :]), lab_to_lch(lab[:5, :]),
    xyz_to_xy(xyz, viewing), xyz_to_luv(xyz, viewing),
    status_density(spectra), status_density(spectra, "E", spectra[4, :]),
    gfc(first, spectra), spectral_rmse(first, spectra), metamerism_index(first, spectra, viewing, Viewing("A")),
    [swatch.rgb for swatch in swatches_from_lab(lab, viewing)],
] + [difference(lab[:1, :], lab, formula) for formula in FORMULAS]
"""
MATCHING = """
from edge.core.arrays import np
from edge.core.mixing.kubelka_munk import SingleConstant
from edge.core.literature.published import PlainViewing, match_spectral, match_tristimulus
from edge.core.colour.viewing import Viewing

model = SingleConstant(np.array(DATA["paper"]), np.array(DATA["unit"]), 0.004, 0.5)
viewing, plain = Viewing(), PlainViewing()
RESULT = []
for target in DATA["targets"]:
    target = np.array(target)
    lab = viewing.lab(target.reshape((1, 31)))[0, :]
    for choices in ([(0, 5, 11), (2, 2, 13), (1, 6, 12)], [(3, 9)], [(13,)]):
        RESULT += [
            match_tristimulus(model, choices, target, viewing).amounts,
            match_tristimulus(model, choices, target, plain).amounts,
            match_tristimulus(model, choices, lab, viewing).amounts,
            match_spectral(model, choices, target).amounts,
        ]
"""
DILUTION = """
from edge.core.arrays import np
from edge.core.mixing.dilution import Dilution

ratios = np.array([0.1, 0.25, 0.5])
RESULT = []
for bend in (0.0, 12.0):
    dilution = Dilution(np.array(DATA), bend)
    RESULT += [dilution.density(ratios), dilution.reflectance(ratios)]
"""


def largest_disagreement(script, data):
    names = {"DATA": json.loads(json.dumps(data, default=np.ndarray.tolist))}
    exec(script, names)
    pairs = zip(run(script, data), names["RESULT"], strict=True)
    return max(np.abs(np.array(theirs) - ours).max() for theirs, ours in pairs)


def matching_data():
    return {"paper": MODEL.substrate, "unit": MODEL.unit, "targets": SPECTRA}


def dilution_data():
    return fit_dilution(CHEN_RATIOS, CHEN_TABLE[:, :5].T).coefficients


def test_colorimetry_agrees():
    assert largest_disagreement(COLORIMETRY, SPECTRA) == pytest.approx(0, abs=1e-6)


def test_recipes_agree_within_a_hundredth_of_a_point():
    assert 100 * largest_disagreement(MATCHING, matching_data()) < 0.01


def test_the_density_predictor_agrees():
    assert largest_disagreement(DILUTION, dilution_data()) < 0.0001
