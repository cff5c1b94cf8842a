"""The spectral density of one ink in extender (Chen 2019): D = a2·u² + a1·u + a0 in each band."""

import math

from ..arrays import Array, column, np
from ..colour.density import from_density


def bent(ratios: Array, bend: float) -> Array:
    """The ratio u that the parabola is drawn over. With no bend it is the ink's fraction, as published.

    A bend stretches the weak end, where the density of a ladder with a wide range rises fastest.
    """
    return np.log(ratios * bend + 1) / math.log(bend + 1) if bend else ratios


class Dilution:
    """`coefficients` has the rows a2, a1 and a0. Ratios are a vector of ink fractions, 0 to 1.

    >>> Dilution(np.array([[-0.2698], [2.3613], [0.2438]])).density(np.array([0.3])).round(3).tolist()
    [[0.928]]
    """

    def __init__(self, coefficients: Array, bend: float = 0.0) -> None:
        self.coefficients = coefficients
        self.bend = bend

    def density(self, ratios: Array) -> Array:
        """A row of spectral densities for each ratio."""
        u = column(bent(ratios, self.bend))
        return np.dot(np.concatenate((u * u, u, u * 0 + 1), axis=1), self.coefficients)

    def reflectance(self, ratios: Array) -> Array:
        return from_density(self.density(ratios))
