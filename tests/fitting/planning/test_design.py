import numpy as np
import pytest

from edge.fitting.planning import design
from edge.fitting.planning.mixtures import candidates, reachable
from edge.fitting.planning.sketch import Sketch, imagined_absorption


def test_the_updates_agree_with_inverting_the_whole_precision():
    random = np.random.default_rng(0)
    sketch = Sketch(imagined_absorption(4, random, 1.0), 1.0)
    pool, colours = candidates(4, np.arange(4), 1.0, random)[::20], reachable(4, 1.0, random)[:50]
    belief = design._Belief(sketch, pool[:3], pool, colours)
    for row, sign in ((5, 1), (9, 1), (14, 1), (9, -1)):
        belief.change(row, sign)

    def variance(rows):
        seen, effects = (
            sketch.evidence(pool[rows]).dense(sketch.count),
            sketch.effects(colours).dense(sketch.count),
        )
        return np.trace(effects @ np.linalg.solve(np.eye(sketch.count) + seen.T @ seen, effects.T))

    made = [0, 1, 2, 5, 14]
    assert belief.gains()[[9, 12]] == pytest.approx(
        [variance(made) - variance([*made, row]) for row in (9, 12)], rel=1e-4
    )
