import colour
import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.formats.tables.spectra import resample
from tests.formats.made import BANDS, RED, curve

FINE = np.arange(360.0, 781.0)
WEIGHTS = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][FINE].T * np.interp(
    FINE, colour.SDS_ILLUMINANTS["D50"].wavelengths, colour.SDS_ILLUMINANTS["D50"].values
)


def true_lab(values):
    """Summed at every nanometre, with no use of our weights."""
    white = WEIGHTS.sum(axis=1)
    return colour.XYZ_to_Lab(WEIGHTS @ values / white[1], colour.XYZ_to_xy(white))


def error(wavelengths, values, truth):
    return np.linalg.norm(Viewing().lab(np.array([resample(wavelengths, values)]))[0] - true_lab(truth))


def ink(wavelengths, centre, width):
    """Smooth, but with flanks as steep as a strong ink's."""
    return 0.02 + 0.85 * np.exp(-4 * np.exp(-(((np.clip(wavelengths, 380, 720) - centre) / width) ** 2)))


@pytest.mark.parametrize(
    ("start", "step", "limit"),
    [
        (380, 1, 0.1),
        (380, 2, 0.1),
        (380, 10 / 3, 0.1),
        (380, 5, 0.1),
        (381, 4, 0.1),
        (385, 10, 0.15),
        (380, 20, 0.6),
    ],
)
def test_colour_is_kept_at_any_spacing(start, step, limit):
    wavelengths = np.arange(start, 741, step)
    inks = [(centre, width) for centre in range(420, 661, 17) for width in (45, 70)]
    assert max(error(wavelengths, ink(wavelengths, *shape), ink(FINE, *shape)) for shape in inks) < limit


def test_uneven_and_shuffled_wavelengths():
    random = np.random.default_rng(1)
    for _ in range(30):
        wavelengths = random.permutation(380 + np.cumsum(random.uniform(2, 14, 60)))
        assert error(wavelengths, ink(wavelengths, 540, 50), ink(FINE, 540, 50)) < 0.3


def test_every_fine_reading_counts():
    """Picking each tenth nanometre would see only the crests of this ripple."""
    rippled = ink(FINE, 540, 50) + 0.015 * np.cos(FINE * np.pi / 5)
    assert error(FINE, rippled, rippled) < 0.1
    assert error(FINE[::10], rippled[::10], rippled) > 1


def test_readings_on_the_grid_are_kept_exactly():
    assert resample(range(380, 731, 10), curve(600, range(380, 731, 10))) == RED
    assert resample(range(400, 701, 5), np.interp(range(400, 701, 5), BANDS, RED)) == RED


def test_ends_repeat_the_nearest_reading():
    assert resample(BANDS[2:-3], RED[2:-3]) == (RED[2],) * 2 + RED[2:-3] + (RED[-4],) * 3


def test_a_sharp_edge_gives_no_zero_and_noise_no_negative():
    assert min(resample(range(400, 701, 20), [0.01] * 8 + [0.9] * 8)) > 0
    assert resample(BANDS, [-0.002, *RED[1:]])[0] == 0


@pytest.mark.parametrize(
    ("wavelengths", "values", "cause"),
    [
        (BANDS[:15], RED[:15], "only 400 to 540"),
        (BANDS[:10] + BANDS[20:], RED[:21], "between 490 and 600"),
        ([*BANDS, 500], [*RED, 0.5], "500 nm is there twice"),
        (BANDS, RED[1:], "30 values for 31"),
        (BANDS, [np.nan, *RED[1:]], "not a number"),
        ([], [], "no usable"),
    ],
)
def test_refusals(wavelengths, values, cause):
    with pytest.raises(InkmatchError, match=cause):
        resample(wavelengths, values)
