"""Chooses prints so that the colours which a set can make are predicted best: a Bayesian I-optimal design.

Prints are added one by one, each the best of many candidates, and each is then offered for exchange. Where inks
are unknown, a print's worth is summed over several guesses at them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.errors import InkmatchError
from edge.fitting.planning.mixtures import candidates, reachable, tints
from edge.fitting.planning.sketch import Floats, Sketch, Slopes, imagined_absorption

FURTHER_PRINTS = 10
_GUESSES = 3
_MOST_HEEDED = 1500  # of the prints made already, the latest. A set with so many gains little from any plan
_CHUNK = 100
_PRINT_NOISE = 0.3  # ΔE00 that no plan removes


class Design(NamedTuple):
    amounts: Floats  # a row of ink fractions for each print
    errors: tuple[float, float, float]  # mean ΔE00 by the sketch: now, with these prints, and with ten more
    colours: Floats  # the mixtures that those are the means of


def design_prints(
    absorption: Floats, new_inks: int, made: Floats, count: int, richest: float = 1.0
) -> Design:
    """At most `count` prints, for inks of known `absorption` and then `new_inks` that nobody has measured.

    `made` has a row of fractions of all those inks for each print that exists or is planned already.
    """
    inks = len(absorption) + new_inks
    random = np.random.default_rng([inks, len(made)])  # the same question always gets the same plan
    unseen = np.flatnonzero(~made.any(axis=0))
    first = tints(inks, unseen[:count], richest)
    pool = candidates(inks, unseen, richest, random)
    pool = pool[~_among(pool, np.vstack([made, first]))]
    if not len(pool) + len(first):
        raise InkmatchError(
            "Every print that could be planned is made or planned already. Add another ink first."
        )
    colours = reachable(inks, richest, random)
    guesses = [
        np.vstack([absorption, imagined_absorption(new_inks, random, richest)])
        for _ in range(_GUESSES if new_inks else 1)
    ]
    beliefs = [
        _Belief(Sketch(guess, richest), made[-_MOST_HEEDED:], np.vstack([pool, first]), colours)
        for guess in guesses
    ]
    free = np.arange(len(pool) + len(first)) < len(pool)

    def error() -> float:
        return float(np.mean([belief.error() for belief in beliefs]))

    def change(row: int, sign: int) -> int:
        free[row] = sign < 0
        for belief in beliefs:
            belief.change(row, sign)
        return row

    def add_best() -> int:
        return change(int(np.argmax(np.where(free, sum(belief.gains() for belief in beliefs), -1))), 1)

    before = error()
    for row in range(len(pool), len(free)):
        change(row, 1)
    chosen = [add_best() for _ in range(min(count - len(first), len(pool)))]
    for at, row in enumerate(chosen):
        change(row, -1)
        chosen[at] = add_best()
    after = error()
    for _ in range(min(FURTHER_PRINTS, int(free.sum()))):
        add_best()
    return Design(np.vstack([first, pool[chosen]]), (before, after, error()), colours)


def _among(rows: Floats, others: Floats) -> NDArray[np.bool_]:
    known = {row.tobytes() for row in others.round(5)}
    return np.array([row.tobytes() in known for row in rows.round(5)], dtype=bool)


class _Belief:
    """The covariance of a sketch's unknowns, and what each candidate print would take off the colours' variance."""

    def __init__(self, sketch: Sketch, made: Floats, pool: Floats, colours: Floats) -> None:
        precision = np.eye(sketch.count)
        for start in range(0, len(made), _CHUNK):
            rows = sketch.evidence(made[start : start + _CHUNK]).dense(sketch.count)
            precision += rows.T @ rows
        self._covariance: Floats = np.linalg.inv(precision).astype(float, copy=False)
        self._pool = sketch.evidence(pool)
        self._colours = sketch.effects(colours).dense(sketch.count)
        self._weight = self._colours.T @ self._colours
        self._spread = self._between(self._covariance) + np.eye(self._pool.values.shape[1])
        self._worth = self._between(self._covariance @ self._weight @ self._covariance)

    def gains(self) -> Floats:
        return np.asarray(np.trace(np.linalg.solve(self._spread, self._worth), axis1=1, axis2=2))

    def error(self) -> float:
        variances = (
            np.sum(self._colours @ self._covariance * self._colours, axis=1).reshape(-1, 3).sum(axis=1)
        )
        # A miss lies mostly along one direction, and so its mean is about 0.85 of its root mean square.
        return float(0.85 * np.sqrt(variances + _PRINT_NOISE**2).mean())

    def change(self, row: int, sign: int) -> None:
        """Adds a candidate's reading or, with a `sign` of -1, takes it back: a low-rank update of everything."""
        places, values = self._pool.places[row], self._pool.values[row]
        reach = (values @ self._covariance[places]).T
        reach = (
            reach @ np.linalg.inv(np.linalg.cholesky(np.eye(len(values)) + sign * values @ reach[places])).T
        )
        weighted = self._weight @ reach
        pull = self._covariance @ weighted - sign / 2 * reach @ (reach.T @ weighted)
        seen, pulled = np.split(self._pool.times(np.hstack([reach, pull])), 2, axis=2)
        cross = seen @ pulled.mT
        self._covariance -= sign * reach @ reach.T
        self._spread -= sign * seen @ seen.mT
        self._worth -= sign * (cross + cross.mT)

    def _between(self, matrix: Floats) -> Floats:
        blocks = []
        for start in range(0, len(self._pool.places), _CHUNK):
            places, values = Slopes._make(part[start : start + _CHUNK] for part in self._pool)
            blocks.append(
                values @ matrix.take(places[:, :, None] * len(matrix) + places[:, None]) @ values.mT
            )
        return np.concatenate(blocks)
