"""From reflectance to XYZ and CIELAB under one illuminant and observer. Colours are rows."""

from ..arrays import Array, np
from . import bands
from .weights import WEIGHTS

WAVELENGTHS = bands.WAVELENGTHS
ILLUMINANTS = ("D50", "D65", "A", "C", "F2", "F11", "LED-B3")
OBSERVERS = (2, 10)

_KNEE = 6 / 29  # below this, CIELAB's cube root turns into a straight line
_SLOPE = 1 / (3 * _KNEE**2)
_TO_LAB = np.array([[0.0, 500.0, 0.0], [116.0, -500.0, 200.0], [0.0, 0.0, -200.0]])
_LAB_OFFSET = np.array([16.0, 0.0, 0.0])


class Viewing:
    """An illuminant and an observer.

    >>> Viewing("D65", 10).lab(np.ones((1, 31)))[0].round(6).tolist()
    [100.0, 0.0, 0.0]
    """

    def __init__(self, illuminant: str = "D50", observer: int = 2) -> None:
        self.illuminant = illuminant
        self.observer = observer
        rows = [[float(number) for number in row.split()] for row in WEIGHTS[(illuminant, observer)]]
        self.weights = np.array(list(zip(*rows)))  # 31 x 3
        self.white = np.sum(self.weights, axis=0)

    def xyz(self, reflectance: Array) -> Array:
        """XYZ, with Y = 100 for white, of each row of 31 reflectance factors."""
        return np.dot(reflectance, self.weights)

    def lab(self, reflectance: Array) -> Array:
        return self.xyz_to_lab(self.xyz(reflectance))

    def xyz_to_lab(self, xyz: Array) -> Array:
        relative = xyz / self.white
        upper = np.maximum(relative, _KNEE**3)
        return np.dot(upper ** (1 / 3) + (relative - upper) * _SLOPE, _TO_LAB) - _LAB_OFFSET

    def lab_to_xyz(self, lab: Array) -> Array:
        compressed = np.dot(lab + _LAB_OFFSET, np.linalg.inv(_TO_LAB))
        upper = np.maximum(compressed, _KNEE)
        return (upper**3 + (compressed - upper) / _SLOPE) * self.white

    def lab_slopes(self, reflectance: Array) -> Array:
        """How L, a and b follow each band near one spectrum: 31 x 3."""
        relative = np.maximum(np.dot(reflectance, self.weights) / self.white, _KNEE**3)
        return np.dot(self.weights * (relative ** (-2 / 3) / (3 * self.white)), _TO_LAB)
