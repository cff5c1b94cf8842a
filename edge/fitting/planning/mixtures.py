"""The mixtures that a plan chooses from, in amounts that can be weighed, and those that it is judged on."""

import numpy as np

from edge.fitting.planning.sketch import Floats, Indices

_CANDIDATES, _COLOURS = 400, 300  # five times as many candidates chose no better
_PALEST = 0.025  # as a share of the richest mixture
_LEAST = 0.01  # 0.2 g in a batch of 20 g: twenty steps of the usual scale
_TINT = 0.4  # of 0.25 to 0.6, this gave the best first prints on both virtual presses
_SIZES = [1, 2, 3, 3, 4, 4, 4, 4]  # a fourth ink doubles the pairs that a print shows; a fifth gained nothing


def tints(inks: int, which: Indices, richest: float) -> Floats:
    """Each of these inks alone, at a strength that shows its whole spectrum. The fit starts from them."""
    return _weighable(np.eye(inks)[which] * _TINT * richest, richest)


def candidates(inks: int, new: Indices, richest: float, random: np.random.Generator) -> Floats:
    """Distinct prints of one to four inks. Where a few inks are `new` to a set, each holds one of them."""
    order = random.random((_CANDIDATES, inks))
    if 0 < len(new) < inks:
        order[np.arange(_CANDIDATES), random.choice(new, _CANDIDATES)] = -1
    # A fifth of them lie beyond the richest, and are cut back to it: the ends of a curve tell most.
    totals = np.minimum(np.exp(random.uniform(np.log(2 * _PALEST), 0.5, _CANDIDATES)), 1)
    rows = _mixed(order, random.choice(_SIZES, _CANDIDATES), totals * richest, 2.0, random)
    return np.unique(_weighable(rows, richest), axis=0)


def reachable(inks: int, richest: float, random: np.random.Generator) -> Floats:
    """Recipes as jobs have them: two or three inks in any parts, from pale tints to no extender at all."""
    totals = np.exp(random.uniform(np.log(_PALEST), 0, _COLOURS))
    return _mixed(
        random.random((_COLOURS, inks)), random.choice([2, 3, 3], _COLOURS), totals * richest, 1.0, random
    )


def _mixed(
    order: Floats, sizes: Indices, totals: Floats, evenness: float, random: np.random.Generator
) -> Floats:
    present = order.argsort(axis=1).argsort(axis=1) < sizes[:, None]
    parts = random.gamma(evenness, size=order.shape) * present
    return np.asarray(parts / parts.sum(axis=1, keepdims=True) * totals[:, None])


def _weighable(rows: Floats, richest: float) -> Floats:
    """In whole percents; in tenths of one for colourants that are used below 30 %."""
    step = _LEAST if richest >= 0.3 else _LEAST / 10
    steps = np.where(rows > 0, np.maximum(np.round(rows / step), 1), 0)
    steps[np.arange(len(steps)), steps.argmax(axis=1)] -= np.maximum(steps.sum(axis=1) - round(1 / step), 0)
    return np.asarray((steps * step).round(5))
