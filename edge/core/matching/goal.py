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
    """A target under one viewing. Give its spectrum, or its Lab where nothing more is known.

    With a customer's `limits`, a miss is no longer ΔE00: it is `tolerance` long where the first limit is reached.
    `plain` is the same goal in ΔE00.
    """

    def __init__(
        self,
        viewing: Viewing,
        reflectance: Array = None,
        lab: Array = None,
        limits: "dict[str, float] | None" = None,
        tolerance: float = 1.0,
    ) -> None:
        self.viewing = viewing
        self.limits = None if not limits or limits == {"de00": tolerance} else limits
        self.tolerance = tolerance
        self.spectral = reflectance is not None
        if self.spectral:
            self.reflectance = np.array(reflectance)
            self.lab = viewing.lab(self.reflectance.reshape((1, BANDS)))
        else:
            self.lab = np.array([list(lab)])
            self.reflectance = _smooth_spectrum(viewing, self.lab)
        others = [name for name in ("A", "F11", "D65") if name != viewing.illuminant]
        self.lamps = [_lamp(name, viewing.observer) for name in others[:2]]
        self._metric: Array = None
        self._slopes: Array = None

    @property
    def plain(self) -> "Goal":
        if not self.limits:
            return self
        return (
            Goal(self.viewing, self.reflectance) if self.spectral else Goal(self.viewing, lab=self.lab[0, :])
        )

    @property
    def metric(self) -> Array:
        """Near the goal, a miss is this 3 x 3 matrix times the difference in Lab."""
        if self._metric is None:
            find_metrics([self])
        return self._metric

    @property
    def slopes(self) -> Array:
        """How the miss follows each band: 3 x bands."""
        return self.all_slopes[:3, :]

    @property
    def metamerism_slopes(self) -> Array:
        return self.all_slopes[3:, :]

    @property
    def all_slopes(self) -> Array:
        if self._slopes is None:
            own = self.viewing.lab_slopes(self.reflectance)
            weight = 0.5**0.5 if self.spectral else 0.0
            shifts = [(lamp.lab_slopes(self.reflectance) - own) * weight for lamp in self.lamps]
            self._slopes = np.concatenate(tuple(np.dot(self.metric, one.T) for one in [own] + shifts))
        return self._slopes

    def miss(self, spectra: Array) -> Array:
        """Three numbers for each spectrum, as a column, whose length is its ΔE00 from the goal."""
        return self.between(self.lab, self.viewing.lab(spectra))

    def near_miss(self, spectra: Array) -> Array:
        """As `miss`, for spectra within a unit or two of the goal."""
        return self.miss_in_lab(self.viewing.lab(spectra), near=True)

    def miss_in_lab(self, lab: Array, near: bool = False) -> Array:
        return np.dot(self.metric, (lab - self.lab).T) if near else self.between(self.lab, lab)

    def metamerism(self, spectra: Array) -> Array:
        """Likewise for metamerism: how the difference shifts under two other lamps. 0 for a goal in Lab."""
        return np.dot(self.all_slopes, (spectra - self.reflectance).T)[3:, :]

    def between(self, standard: Array, lab: Array) -> Array:
        """The miss from any standard, by this goal's measure. `standard` has one row, or one for each of `lab`."""
        if self.limits:
            from ..colour.limits import used_up

            return used_up(standard, lab, self.limits) * self.tolerance
        lightness, chroma, hue, rotation = ciede2000_parts(standard, lab)
        half = rotation / 2
        return np.array([lightness, chroma + half * hue, hue * np.sqrt(1 - half * half)])

    def at(self, columns: Array) -> "Goal":
        """The goal of some of the problems that are solved side by side."""
        return self

    def least(self, values: Array) -> Array:
        """For each such problem, the least value among those with the same target."""
        return np.min(values)


def find_metrics(goals: "list[Goal]") -> None:
    """For goals with the same limits. One call for all takes hardly longer than one for each."""
    goals = [goal for goal in goals if goal._metric is None]
    if goals:
        standards = np.concatenate(tuple(goal.lab for goal in goals for _ in range(3)))
        metrics = (
            goals[0].between(standards, standards + np.concatenate((np.eye(3) * 0.1,) * len(goals))) * 10
        )
        for index, goal in enumerate(goals):
            goal._metric = metrics[:, 3 * index : 3 * index + 3] + 0.0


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
