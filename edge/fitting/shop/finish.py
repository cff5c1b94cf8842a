"""What drying, varnish or lamination does to a print, from readings of the same prints before and after."""

from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.mixing.models import PEDESTAL, perceived
from edge.core.mixing.press import Tone
from edge.fitting.shop.jumps import Floats
from edge.fitting.shop.records import ToneRecord
from edge.fitting.shop.terms import FLAT_TONES, TONES, tone_slopes

_WHITE = 0.9
# Our choices of standard deviation for the weights of TONES and the veil. Matt film veils by 0.02 (FOGRA49).
_SPREADS = np.array([0.02, *[0.008] * (FLAT_TONES - 1), *[0.002] * (len(TONES) - FLAT_TONES), 0.015])
_LEAST_MISFIT = 0.001  # on the perceived scale: two readings of one print differ by this much
_BANDS_PER_READING = 6
_STEPS, _DRAWS = 5, 24


class FittedFinish(NamedTuple):
    tone: ToneRecord
    error: float  # ΔE00 to expect on a colour that it was not learnt from
    changes: list[float]  # ΔE00 from before to after, for each print
    misses: list[float]  # ΔE00 of that which the curve does not explain


def fit_finish(before: Floats, after: Floats) -> FittedFinish:
    unknowns = np.zeros(len(_SPREADS))
    for _ in range(_STEPS):
        tone = Tone(_record(unknowns))
        finished = tone.of(before)
        miss = perceived(after) - perceived(finished)
        by_veil = (perceived(finished) / (3 * (finished + PEDESTAL)))[:, None]
        slopes = np.concatenate([tone_slopes(tone, before) * by_veil, by_veil], axis=1)
        # A print counts less the worse it fits: it may have been measured in the wrong place.
        squares = np.mean(miss**2, axis=1)
        weights = 1 / (((np.median(squares) + squares) / 2 + _LEAST_MISFIT**2) * _BANDS_PER_READING)
        covariance = np.linalg.inv(
            np.einsum("n,nkb,nlb->kl", weights, slopes, slopes) + np.diag(_SPREADS**-2)
        )
        unknowns += covariance @ (np.einsum("n,nkb,nb->k", weights, slopes, miss) - unknowns / _SPREADS**2)
    tone, probes = Tone(_record(unknowns)), _probes()
    misses = _apart(after, tone.of(before))
    draws = np.random.default_rng(0).normal(size=(_DRAWS, len(unknowns))) @ np.linalg.cholesky(covariance).T
    unsure = np.mean([_apart(tone.of(probes), Tone(_record(unknowns + draw)).of(probes)) for draw in draws])
    return FittedFinish(
        _record(unknowns),
        round(float(np.hypot(unsure, np.median(misses))), 2),
        _apart(before, after).round(2).tolist(),
        misses.round(2).tolist(),
    )


def _record(unknowns: Floats) -> ToneRecord:
    terms = np.tensordot(unknowns[:-1], TONES, 1).round(6).tolist()
    return {"white": [_WHITE] * BANDS, "terms": terms, "veil": round(float(unknowns[-1]), 6)}


def _probes() -> Floats:
    """Made-up prints, pale to deep, that absorb in one or two thirds of the spectrum or in all of it."""
    thirds = np.exp(-((np.linspace(0, 2, BANDS) - np.arange(3)[:, None]) ** 4) * 4)
    shapes = np.concatenate([thirds, thirds + np.roll(thirds, 1, axis=0), np.ones((1, BANDS))])
    return np.concatenate([(_WHITE - 0.01) * np.exp(-depth * shapes) + 0.01 for depth in (0.5, 1.5, 3.5)])


def _apart(first: Floats, second: Floats) -> Floats:
    viewing = Viewing()
    return np.asarray(ciede2000(viewing.lab(first), viewing.lab(second)))
