"""Tells from the shape of a change in the spectrum whether the film, the ink or the paper has caused it."""

from typing import Literal

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import BANDS, WAVELENGTHS
from edge.core.mixing.models import Model, perceived

Cause = Literal["film", "ink", "paper"]

# These are our choices.
_NUDGE = 0.02
_UNEXPLAINED = 0.12  # of the change: about how wrong a model is on the way in which the film acts
_INSTRUMENT = 0.0004  # what a reading repeats to in each band, on the scale of `perceived`
_CLEARLY_BETTER = 0.6  # the paper is blamed only if it leaves this much of what the likeliest ink leaves

_NM = np.array(WAVELENGTHS, float)
# How papers differ: lighter or darker all over, yellower, and with more or less brightener.
_PAPER_CHANGES = np.array([np.ones(BANDS), np.exp((400 - _NM) / 90), np.exp(-0.5 * ((_NM - 440) / 25) ** 2)])


def cause_of(model: Model, amounts: list[float], now: Array, paper: Array | None, pulls: Array) -> Cause:
    """Why the spectrum is no longer the model's for these amounts.

    `paper` is the bare paper's reflectance now, over what it was, if it has just been measured. `pulls` are the
    latest spectra in their order: their noise is the film's, and so shows how the film acts.
    """
    recipe = np.array([amounts])
    before = perceived(model.reflectance(recipe))
    change = (perceived(now) - before)[0]
    thicker = perceived(model.reflectance(np.repeat(recipe, 2, axis=0), np.array([[0.9], [1.1]]))) - before
    film = np.vstack([thicker, _noise_shape(perceived(pulls), thicker[1])])

    def left(*causes: Array) -> float:
        basis = np.vstack([film, *causes]).T
        # The ridge keeps two shapes that are nearly alike from making a third out of their difference.
        sizes = np.linalg.norm(basis, axis=0) + 1e-12
        unit = basis / sizes
        parts = np.linalg.solve(unit.T @ unit + 0.002 * np.eye(len(sizes)), unit.T @ change)
        return float(np.linalg.norm(change - unit @ parts))

    def on_paper(ratio: Array) -> Array:
        return perceived(model.on_paper(model.substrate * ratio).reflectance(recipe)) - before

    unexplained = left()
    if unexplained <= np.hypot(_UNEXPLAINED * np.linalg.norm(change), _INSTRUMENT * BANDS**0.5):
        return "film"
    if paper is not None:
        change = change - on_paper(paper)[0]
        return "paper" if left() < _CLEARLY_BETTER * unexplained else "ink"
    nudged = recipe + np.eye(model.size) * _NUDGE * sum(amounts)
    by_ink = min(left(shape) for shape in perceived(model.reflectance(nudged)) - before)
    by_paper = left(*(on_paper(1 - _NUDGE * shape) for shape in _PAPER_CHANGES))
    return (
        "paper"
        if by_paper < _CLEARLY_BETTER * by_ink and by_paper < 2 * _UNEXPLAINED * np.linalg.norm(change)
        else "ink"
    )


def _noise_shape(pulls: Array, film: Array) -> Array:
    """How the spectrum moves with the film from one pull to the next, once any steady drift is taken out."""
    jumps = np.diff(pulls, axis=0)
    if len(jumps) < 6:
        return film
    jumps = jumps - np.median(jumps, axis=0)
    return np.sign(jumps @ film) @ jumps
