"""First guesses at a film's constants. The fit starts from them, and its priors are centred on them."""

import numpy as np
from numpy.typing import NDArray

from edge.core.colour.bands import BANDS
from edge.core.mixing.kubelka_munk import from_ks, to_ks
from edge.core.mixing.models import perceived

_Floats = NDArray[np.float64]

OPAQUE_SCATTERING = 10.0  # of a white that hides the paper
_USUAL_LOG_SCATTERING = -1.0  # of a colorant, against the white
# Our choices, to tell fluorescence. An ink that only hides a dark paper stays below the second.
_ABOVE_PAPER = 0.04
_LEAST_PEAK = 0.92
_FIRST_BAND = 8  # below 480 nm it is the paper's brighteners that shine
_WIDTH = 3.0  # bands; a daylight-fluorescent dye's emission is about 70 nm wide at half height


def clear_ink(amounts: _Floats, inside: _Floats, ground: _Floats) -> tuple[_Floats, _Floats]:
    """Each ink's absorption and scattering, from the reflectances inside the film."""
    # Bands that are nearly black say little about how much ink it took.
    absorption = _unit_depths(amounts, np.log(ground / inside) / 2, inside**1.5 + 1e-6)
    peak = absorption.max(axis=1, keepdims=True)
    # An ink that hardly darkens the paper is in the set for its hiding power: it is a white.
    most = amounts.max(axis=0)[:, None]
    white = absorption[:, 3:].max(axis=1, keepdims=True) * most < 0.08
    return absorption, np.where(white & (most > 0.05), 1.5 / most, 0.02 * peak)


def paint(amounts: _Floats, inside: _Floats, ground: _Floats) -> tuple[_Floats, _Floats]:
    """Two-constant Kubelka-Munk, with the one scattering for all colorants that suits their strong samples."""
    total, white = amounts.sum(axis=1, keepdims=True), to_ks(ground)
    base, guesses = np.maximum(1 - total, 0), []
    for log in np.linspace(-4, 1, 11):
        scattering = base + total * np.exp(log)
        trust = inside**4 / scattering**2
        absorption = _unit_depths(amounts, to_ks(inside) * scattering - base * white, trust)
        missed = perceived(from_ks((amounts @ absorption + base * white) / scattering)) - perceived(inside)
        unlikely = np.log(np.abs(missed).mean() + 0.005) + 0.03 * (log - _USUAL_LOG_SCATTERING) ** 2
        guesses.append((unlikely, absorption, np.full((len(absorption), 1), np.exp(log))))
    _, absorption, scattering = min(guesses, key=lambda guess: guess[0])
    return absorption * OPAQUE_SCATTERING, scattering * OPAQUE_SCATTERING


def emissions(substrate: _Floats, amounts: _Floats, spectra: _Floats) -> dict[int, _Floats]:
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


def _unit_depths(amounts: _Floats, depths: _Floats, trust: _Floats) -> _Floats:
    """Each ink's positive spectrum, were the samples' depths the sums of amounts times those."""
    normal = (amounts.T * trust.T[:, None]) @ amounts
    normal *= 1 + 1e-6 * np.eye(amounts.shape[1])
    unit = np.linalg.solve(normal, ((trust * depths).T @ amounts)[..., None])[..., 0].T
    peak = np.maximum(unit.max(axis=1, keepdims=True), 0.01 / amounts.max(axis=0)[:, None])
    return np.asarray(np.maximum(unit, 0.002 * peak))
