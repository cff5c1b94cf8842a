"""The colour to reach, and how far spectra are from it."""

from ..arrays import Array, add_rows, np
from ..colour.bands import BANDS
from ..colour.ciede2000 import ciede2000_parts
from ..colour.viewing import Viewing

_lamps: "dict[tuple[str, int], Viewing]" = {}


def _lamp(illuminant: str, observer: int) -> Viewing:
    if (illuminant, observer) not in _lamps:
        _lamps[(illuminant, observer)] = Viewing(illuminant, observer)
    return _lamps[(illuminant, observer)]


def length(parts: Array) -> Array:
    """The length of each column."""
    return np.sqrt(add_rows(parts * parts))


class Goal:
    """A target under one viewing. Give its spectrum, or its Lab where nothing more is known."""

    def __init__(self, viewing: Viewing, reflectance: Array = None, lab: Array = None) -> None:
        self.viewing = viewing
        self.spectral = reflectance is not None
        if self.spectral:
            self.reflectance = np.array(reflectance)
            self.lab = viewing.lab(self.reflectance.reshape((1, BANDS)))
        else:
            self.lab = np.array([list(lab)])
            self.reflectance = _smooth_spectrum(viewing, self.lab)
        # Near the goal, ΔE00 is the length of a linear map of the difference in Lab.
        self._metric = metric = self._miss_of(self.lab + np.eye(3) * 0.1) * 10
        own = viewing.lab_slopes(self.reflectance)
        self.slopes = np.dot(metric, own.T)  # 3 x 31
        others = [name for name in ("A", "F11", "D65") if name != viewing.illuminant]
        self.lamps = [_lamp(name, viewing.observer) for name in others[:2]]
        shifts = [lamp.lab_slopes(self.reflectance) - own for lamp in self.lamps]
        weight = 0.5**0.5 if self.spectral else 0.0
        self.metamerism_slopes = np.concatenate(tuple(np.dot(metric, shift.T) for shift in shifts)) * weight

    def miss(self, spectra: Array) -> Array:
        """Three numbers for each spectrum, as a column, whose length is its ΔE00 from the goal."""
        return self._miss_of(self.viewing.lab(spectra))

    def near_miss(self, spectra: Array) -> Array:
        """As `miss`, for spectra within a unit or two of the goal."""
        return np.dot(self._metric, (self.viewing.lab(spectra) - self.lab).T)

    def metamerism(self, spectra: Array) -> Array:
        """Likewise for metamerism: how the difference shifts under two other lamps. 0 for a goal in Lab."""
        return np.dot(self.metamerism_slopes, (spectra - self.reflectance).T)

    def _miss_of(self, lab: Array) -> Array:
        lightness, chroma, hue, rotation = ciede2000_parts(self.lab, lab)
        half = rotation / 2
        return np.array([lightness, chroma + half * hue, hue * np.sqrt(1 - half * half)])


def _smooth_spectrum(viewing: Viewing, lab: Array) -> Array:
    """A plausible spectrum of about this colour, to start the search from."""
    centres = np.array([[21.0], [14.0], [5.0]])
    away = (np.linspace(0, BANDS - 1, BANDS) - centres) / 5
    shapes = np.exp(-0.5 * away * away)
    shapes = shapes / add_rows(shapes)
    density = np.zeros(BANDS) + 2.5 - float(lab[0, 0]) / 40
    for _ in range(6):
        spectrum = np.exp(-density)
        slopes = np.dot(shapes * spectrum, viewing.lab_slopes(spectrum))
        miss = viewing.lab(spectrum.reshape((1, BANDS))) - lab
        step = np.dot(np.dot(miss, slopes.T), np.linalg.inv(np.dot(slopes, slopes.T) + np.eye(3) * 0.5))
        step = step / max(1.0, float(np.max(abs(step))) / 1.5)
        density = np.minimum(np.maximum(density + np.dot(step, shapes)[0, :], 0.05), 5.0)
    return np.exp(-density)
