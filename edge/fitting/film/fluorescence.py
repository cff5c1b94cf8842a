"""Which inks fluoresce, and a first guess of how."""

import numpy as np
from numpy.typing import NDArray

from edge.core.colour.bands import BANDS

# Our choices. An ink that only hides a dark paper stays below the second.
_ABOVE_PAPER = 0.04
_LEAST_PEAK = 0.92
_FIRST_BAND = 8  # below 480 nm it is the paper's brighteners that shine
_WIDTH = 3.0  # bands; a daylight-fluorescent dye's emission is about 70 nm wide at half height


def emissions(
    substrate: NDArray[np.float64], amounts: NDArray[np.float64], spectra: NDArray[np.float64]
) -> dict[int, NDArray[np.float64]]:
    """The fewest inks that explain the samples brighter than their paper, each with its likely emission."""
    excess = (spectra - substrate) * (spectra > _LEAST_PEAK)
    excess[:, :_FIRST_BAND] = 0
    # What shines must absorb elsewhere: a white does not.
    bright = (excess.max(axis=1) > _ABOVE_PAPER) & ((spectra - substrate).min(axis=1) < -_ABOVE_PAPER)
    found = {}
    while bright.any():
        shares = amounts[bright] / amounts[bright].sum(axis=1, keepdims=True)
        ink = int(np.argmax(np.sqrt(shares).sum(axis=0)))
        highest = excess[bright & (amounts[:, ink] > 0)].max(axis=0)
        away = (np.arange(BANDS) - np.argmax(highest)) / _WIDTH
        found[ink] = 2 * highest.max() * (np.exp(-away * away / 2) + 0.01)
        bright &= amounts[:, ink] == 0
    return dict(sorted(found.items()))
