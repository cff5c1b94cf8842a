"""How samples are off, and the change of scale that turns their misses into independent unit noise.

A sample is taken to be off in four ways: its film is thicker or thinner than meant, its surface is more or
less glossy, each ink is a little off in weight or strength, and each band has some misfit of its own.
"""

from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.fitting.film.unknowns import Floats

# The ends of the spectrum count for less: the eye hardly sees them, and instruments are worst there.
BAND_WEIGHTS = np.interp(np.arange(BANDS), [0, 3, 24, 30], [0.35, 1, 1, 0.35])
# Neighbouring bands miss together, so 31 of them are worth only about five independent readings.
BANDS_PER_READING = 6.0


class Noise(NamedTuple):
    """Standard deviations. The misfit is on the perceived scale, and the others are relative."""

    misfit: float = 0.02
    film: float = 0.02
    sheen: float = 0.05
    weighing: float = 0.01


class Whitening:
    """For one batch of samples. Every array here has the samples first and the bands last."""

    def __init__(self, by_slip: Floats, noise: Noise, *, opaque: bool) -> None:
        inks = by_slip.shape[1] - 2
        # With one clear ink, a slip of the scale cannot be told from one of the film.
        sizes = np.array([noise.film, noise.sheen, *[noise.weighing * (opaque or inks > 1)] * inks])
        self._scale = BAND_WEIGHTS / (noise.misfit * np.sqrt(BANDS_PER_READING))
        self.slips = by_slip * sizes[:, None]  # what one standard deviation of each does
        self._scaled = scaled = self.slips * self._scale
        # Andrews's square root of the inverse of 1 + SSᵀ, which needs only matrices as small as SᵀS.
        unit = np.eye(len(sizes))
        root = np.linalg.cholesky(unit + scaled @ scaled.mT)
        self._shrunk = np.linalg.solve((root + unit) @ root.mT, scaled)
        self.white_slips = self.white(self.slips)

    def white(self, misses: Floats) -> Floats:
        scaled = misses * self._scale
        white: Floats = scaled - (scaled @ self._scaled.mT) @ self._shrunk
        return white

    def matrices(self) -> Floats:
        """`white`, as a matrix for each sample to multiply by."""
        matrices: Floats = (np.eye(BANDS) - self._scaled.mT @ self._shrunk) * self._scale[:, None]
        return matrices

    def undone(self, white: Floats) -> Floats:
        scaled = white - (white @ self._shrunk.mT) @ self._scaled
        misses: Floats = (scaled + (scaled @ self._scaled.mT) @ self._scaled) / self._scale
        return misses
