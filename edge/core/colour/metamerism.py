"""How alike spectra are. `standard` has one row of 31 reflectance factors, or one for each sample."""

from ..arrays import Array, np
from .ciede2000 import ciede2000
from .viewing import Viewing

_TRACE = 1e-7  # makes a spectrum of zeros a flat one


def metamerism_index(standard: Array, samples: Array, reference: Viewing, test: Viewing) -> Array:
    """The ΔE00 that a change of light brings, after taking off the Lab difference under `reference`."""
    mismatch = reference.lab(samples) - reference.lab(standard)
    return ciede2000(test.lab(standard), test.lab(samples) - mismatch)


def gfc(standard: Array, samples: Array) -> Array:
    """The goodness-of-fit coefficient: the cosine between two spectra, 1 for the same shape.

    >>> gfc(np.array([[0.3, 0.4]]), np.array([[0.6, 0.8], [0.4, 0.3]])).round(4).tolist()
    [1.0, 0.96]
    """
    first, second = standard + _TRACE, samples + _TRACE
    lengths = np.sqrt(np.sum(first * first, axis=1)) * np.sqrt(np.sum(second * second, axis=1))
    return np.minimum(abs(np.sum(first * second, axis=1)) / lengths, 1.0)


def spectral_rmse(standard: Array, samples: Array) -> Array:
    return np.sqrt(np.mean((samples - standard) ** 2, axis=1))
