"""What the ink film can do for a print, and how much of a miss is just the film's noise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.density import CHANNELS, status_density
from edge.core.correcting.anchoring import Anchored, Trial
from edge.core.correcting.correction import best_film
from edge.core.matching.goal import Goal, length
from edge.station.colour.colorimetry import density_filter

# These are our choices.
_IS_ENOUGH = 0.7  # of the tolerance, which leaves room for the next print's noise
_READABLE_DENSITY = 0.005  # half the last digit of a densitometer
_NOISE_REACH = 2.0  # standard deviations: 19 prints in 20 lie within
_RIGHT_BUCKET = 0.4  # of the tolerance. A bucket further off gains more from an addition than from luck
_MOST_REPEATS = 3  # prints of one bucket at one film; a fourth would tell little more
_MOST_CHANGES = 2  # of the film for one bucket: one to set it, and one to trim it


class FilmAdvice(NamedTuple):
    """The best that the film alone can do."""

    enough: bool
    factor: float  # on the last print's thickness
    thickness: float  # relative to the one that the conditions ask for
    channel: str  # the densitometer's filter: "c", "m", "y" or "k"
    density_now: float
    density: float  # to aim for, Status T
    de00: float

    @property
    def settable(self) -> bool:
        """The change shows on a densitometer."""
        return abs(self.density - self.density_now) >= _READABLE_DENSITY


class Repeats:
    """The last print, pooled with those just before it that had the same ink and film."""

    def __init__(self, prints: Sequence[Trial], anchored: Anchored, goal: Goal, tolerance: float) -> None:
        self._anchored, self._goal, self._tolerance = anchored, goal, tolerance
        self._last = last = prints[-1]
        same_ink = _trailing([np.allclose(one.amounts, last.amounts, rtol=1e-4, atol=0) for one in prints])
        films = [one.thickness for one in prints[-same_ink:]]
        self._film_changes = int(np.count_nonzero(np.diff(films)))
        self.count = _trailing([film == last.thickness for film in films])
        self.mean: Array = np.mean([one.reflectance for one in prints[-self.count :]], axis=0)

    @property
    def miss(self) -> float:
        """Of the mean print."""
        return float(length(self._goal.miss(self.mean[None]))[0])

    @property
    def is_noise(self) -> bool:
        """The right ink could have printed this, by the film's noise alone. Another print is then worth more."""
        reach = _NOISE_REACH * self._anchored.film_noise / self.count**0.5
        films = self._anchored.last_film * np.linspace(1 - reach, 1 + reach, 21)
        spectra = self._printed(films) + (self.mean - self._last.reflectance)
        nearest = float(length(self._goal.miss(spectra)).min())
        return self.count < _MOST_REPEATS and nearest <= _RIGHT_BUCKET * self._tolerance

    @property
    def scatter(self) -> float:
        """The miss that one standard deviation of the film's noise makes."""
        misses = self._goal.miss(self._printed(np.array([1.0, 1.0 + self._anchored.film_noise])))
        return float(length(np.diff(misses))[0])

    def film_advice(self, measured: Array, setting: float, film_range: tuple[float, float]) -> FilmAdvice:
        """`measured` is the last print as the densitometer sees it, which is before any finish."""
        now = self._anchored.last_film
        limits = (
            (film_range[0] / now, film_range[1] / now) if film_range[0] < film_range[1] else (setting,) * 2
        )
        factor, miss, spectrum = best_film(
            self._anchored.palette, self._goal, self._last.amounts, now, setting, limits
        )
        seen, before, after = status_density(np.array([measured, self._last.reflectance, spectrum]))
        channel = density_filter(seen)
        density_now, change = float(seen[channel]), float(after[channel] - before[channel])
        de00 = float(length(self._goal.plain.miss(spectrum[None]))[0])
        advice = FilmAdvice(
            False, factor, factor * now * setting, CHANNELS[channel], density_now, density_now + change, de00
        )
        # A change that is smaller than the noise of the prints that it rests on only chases that noise.
        real = abs(factor - 1) > _NOISE_REACH * self._anchored.film_noise / self.count**0.5
        lands = miss <= _IS_ENOUGH * self._tolerance
        return advice._replace(
            enough=advice.settable and real and lands and self._film_changes < _MOST_CHANGES
        )

    def _printed(self, films: Array) -> Array:
        amounts = np.tile(self._last.amounts, (len(films), 1))
        return self._anchored.palette.model.reflectance(amounts, films[:, None])


def _trailing(flags: Sequence[bool]) -> int:
    """How many at the end are true."""
    return next((count for count, flag in enumerate(reversed(flags)) if not flag), len(flags))
