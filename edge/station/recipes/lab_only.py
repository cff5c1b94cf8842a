"""The likeliest spectrum of a print that is known only by its Lab."""

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing
from edge.core.correcting.anchoring import DELIVERY
from edge.core.mixing.models import PEDESTAL, Model
from edge.samples import Sample
from edge.station.colour.colours import lab_of

# These are our choices. Only the proportions of the spreads count.
_FILM_SPREAD = 0.03
_SHAPE_SPREAD = 0.02  # of the model's own error, as a share of the reflectance in a third of the spectrum
_NUDGE = 0.01
_STEPS = 8
_LONGEST_STEP = 0.7  # in logs, beyond which the slopes no longer hold

_HUMPS = np.exp(-0.5 * ((np.arange(BANDS) - np.array([[5.0], [14.0], [21.0]])) / 4) ** 2)
_SHAPES = _HUMPS / _HUMPS.sum(axis=0)  # the blue, the green and the red


def likely_spectrum(reading: Sample, model: Model, amounts: list[float], thickness: float = 1.0) -> Array:
    """The reading's spectrum or, without one, the model's for these amounts, bent until it has the reading's Lab.

    Other ink strengths and another film explain as much as they can, as they are the usual causes.
    """
    if reading.reflectance is not None:
        return np.array(reading.reflectance)
    viewing = Viewing(reading.illuminant, reading.observer)
    wanted, size = np.array(lab_of(reading, viewing)), len(amounts)

    def spectra(logs: Array) -> Array:
        plain = model.reflectance(amounts * np.exp(logs[:, :size]), thickness * np.exp(logs[:, size, None]))
        return (plain + PEDESTAL) * np.exp(logs[:, size + 1 :] @ _SHAPES) - PEDESTAL

    spreads = np.array([DELIVERY] * size + [_FILM_SPREAD] + [_SHAPE_SPREAD] * len(_SHAPES))
    logs = np.zeros(len(spreads))
    for _ in range(_STEPS):
        labs = viewing.lab(spectra(logs + _NUDGE * np.eye(len(logs) + 1, len(logs), -1)))
        slopes = (labs[1:] - labs[0]).T / _NUDGE * spreads
        step = spreads * np.linalg.lstsq(slopes, wanted - labs[0], rcond=None)[0]
        logs += step / max(abs(step).max() / _LONGEST_STEP, 1.0)
    return np.maximum(spectra(logs[None])[0], 0.0)
