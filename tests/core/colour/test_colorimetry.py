"""The core's colorimetry against colour-science and against vendors' own figures."""

import csv

import colour
import numpy as np
import pytest

from edge.core.colour.density import status_density
from edge.core.colour.metamerism import gfc, metamerism_index, spectral_rmse
from edge.core.colour.spaces import lab_to_lch, xyz_to_luv, xyz_to_xy
from edge.core.colour.srgb import swatch, swatches_from_xyz
from edge.core.colour.viewing import ILLUMINANTS, OBSERVERS, WAVELENGTHS, Viewing
from edge.formats import read_samples
from tests.support import ROOT
from tests.tools import make_weights

SPECTRA = np.random.default_rng(0).uniform(0, 1, (60, 31)).cumsum(axis=1) % 6 / 6


def spectra_in(path):
    return np.array([sample.reflectance for sample in read_samples(path)])


def astm_xyz(spectra, illuminant, observer):
    """E308 is linear in the spectrum, so 31 calls give colour-science's answer for any number."""
    matching = colour.MSDS_CMFS[make_weights.OBSERVERS[observer]]
    light = colour.SDS_ILLUMINANTS[make_weights.ILLUMINANTS[illuminant]]
    bands = [colour.SpectralDistribution(band, WAVELENGTHS) for band in np.eye(31)]
    return spectra @ np.array([colour.sd_to_XYZ(band, matching, light, method="ASTM E308") for band in bands])


def worst_against_astm(spectra, illuminant, observer):
    white, *xyz = astm_xyz(np.vstack([np.ones(31), spectra]), illuminant, observer)
    expected = colour.XYZ_to_Lab(np.array(xyz) / white[1], colour.XYZ_to_xy(white))
    return np.linalg.norm(Viewing(illuminant, observer).lab(spectra) - expected, axis=1).max()


@pytest.mark.filterwarnings("ignore::colour.utilities.ColourRuntimeWarning")
@pytest.mark.parametrize("observer", OBSERVERS)
@pytest.mark.parametrize("illuminant", ILLUMINANTS)
def test_lab_of_the_munsell_chips_is_that_of_astm_e308(shared, illuminant, observer):
    assert (
        worst_against_astm(spectra_in(shared / "data/targets/munsell1269_10nm.csv"), illuminant, observer)
        < 0.02
    )


def test_the_tables_are_what_the_script_writes():
    for name, text in make_weights.sources().items():
        assert (ROOT / "edge/core" / name).read_text() == text


def nix_columns(shared, first, count):
    rows = list(
        csv.reader((shared / "data/formats/nix_spectro2.csv").read_text().splitlines()[3:], delimiter=";")
    )
    start = rows[0].index(first)
    return np.array([row[start : start + count] for row in rows[1:]], float)


def vendors_lab(shared):
    """For each file, its spectra and the Lab that it states."""
    patchtool = shared / "data/formats/patchtool_fd9_indigo.txt"
    body = patchtool.read_text().partition("BEGIN_DATA\n")[2].partition("END_DATA")[0]
    fogra = [sample.lab for sample in read_samples(shared / "data/charts/fogra51_lab.txt")]
    return {
        "FOGRA51": (spectra_in(shared / "data/charts/fogra51_spectral.txt"), np.array(fogra)),
        "PatchTool": (
            spectra_in(patchtool),
            np.array([row.split()[2:5] for row in body.splitlines()], float),
        ),
        "Nix": (spectra_in(shared / "data/formats/nix_spectro2.csv"), nix_columns(shared, "L", 3)),
    }


def test_lab_is_the_vendors_own(shared):
    for name, (spectra, stated) in vendors_lab(shared).items():
        assert np.linalg.norm(Viewing().lab(spectra) - stated, axis=1).max() < 0.25, name


def test_status_t_is_the_vendors_own(shared):
    densities = status_density(nix_columns(shared, "R400 nm", 31))
    assert densities == pytest.approx(nix_columns(shared, "Density C", 4), abs=0.02)


@pytest.mark.parametrize("status", "TE")
def test_densities_follow_the_products_of_iso_5_3(shared, status):
    products = np.genfromtxt(shared / "data/status_density_products.csv", delimiter=",", names=True)
    weights = np.array([products[name] for name in (*(f"{status.lower()}_{c}" for c in "cmy"), "visual")]).T
    wide = np.array([np.interp(products["nm"], WAVELENGTHS, spectrum) for spectrum in SPECTRA])
    expected = -np.log10(wide @ weights / weights.sum(axis=0))
    assert status_density(SPECTRA, status) == pytest.approx(expected, abs=1e-4)


def test_density_relative_to_paper_and_at_the_extremes():
    paper = SPECTRA[0]
    assert status_density(np.array([paper, paper / 10]), "T", paper) == pytest.approx(
        np.repeat([[0], [1]], 4, 1)
    )
    assert status_density(np.array([[0.0] * 31, [1.1] * 31]))[:, 0] == pytest.approx([4, -0.0414], abs=1e-4)


def test_spaces_are_those_of_colour_science():
    viewing = Viewing("F11", 10)
    xyz, white = viewing.xyz(SPECTRA), colour.XYZ_to_xy(viewing.white)
    lab = viewing.xyz_to_lab(xyz)
    assert xyz_to_xy(xyz, viewing) == pytest.approx(colour.XYZ_to_xy(xyz), abs=1e-6)
    assert xyz_to_luv(xyz, viewing) == pytest.approx(colour.XYZ_to_Luv(xyz / 100, white), abs=1e-3)
    assert lab_to_lch(lab) == pytest.approx(colour.Lab_to_LCHab(lab))


def test_lab_goes_back_to_xyz_down_to_black():
    viewing = Viewing()
    xyz = viewing.xyz(SPECTRA * np.geomspace(1e-4, 1.2, 60)[:, None])
    assert viewing.lab_to_xyz(viewing.xyz_to_lab(xyz)) == pytest.approx(xyz)
    black = np.zeros((1, 3))
    assert xyz_to_luv(black, viewing) == pytest.approx(black, abs=1e-9)
    assert xyz_to_xy(black, viewing)[0] == pytest.approx([0.3457, 0.3585], abs=2e-4)


@pytest.mark.parametrize("scale", [1, 0.005])
def test_lab_slopes_are_the_derivative(scale):
    viewing, spectrum = Viewing(), SPECTRA[3] * scale
    numeric = (viewing.lab(spectrum + 1e-7 * np.eye(31)) - viewing.lab(spectrum[None])) / 1e-7
    assert viewing.lab_slopes(spectrum) == pytest.approx(numeric, abs=1e-3)


@pytest.mark.parametrize("illuminant", ["D50", "D65", "A"])
def test_swatches_are_those_of_colour_science(illuminant):
    viewing = Viewing(illuminant)
    xyz = viewing.xyz(SPECTRA**3)
    expected = 255 * colour.XYZ_to_sRGB(xyz / 100, colour.XYZ_to_xy(viewing.white), "Bradford")
    assert [s.rgb for s in swatches_from_xyz(xyz, viewing)] == pytest.approx(expected.clip(0, 255), abs=0.7)
    white = swatch((100, 0, 0), viewing)
    assert (white.hex, white.in_gamut) == ("#ffffff", True)


def test_process_cyan_is_outside_srgb():
    cyan = swatch((55, -37, -50), Viewing())
    assert (cyan.rgb[0], cyan.in_gamut) == (0, False)


def test_metamerism_index_is_that_of_colour_science():
    booth, home = Viewing(), Viewing("A")
    standard, samples = SPECTRA[:1], SPECTRA
    labs = [viewing.lab(spectra) for viewing in (home, booth) for spectra in (samples, standard)]
    expected = colour.difference.Lab_to_metamerism_index(*labs)
    assert metamerism_index(standard, samples, booth, home) == pytest.approx(expected, abs=1e-9)


def test_gfc_sees_shape_and_rmse_sees_level():
    half = np.repeat([[1.0, 0.0]], 8, axis=1)
    samples = np.vstack([half / 2, 1 - half, np.ones((1, 16)), np.zeros((1, 16))])
    assert gfc(half, samples) == pytest.approx([1, 0, 0.5**0.5, 0.5**0.5], abs=1e-6)
    assert spectral_rmse(half, samples) == pytest.approx([0.125**0.5, 1, 0.5**0.5, 0.5**0.5])
