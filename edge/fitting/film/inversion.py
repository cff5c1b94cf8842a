"""Solves and inverts a fit's large positive definite matrix, within a Pi's time and memory.

`islands` has a row of unknowns for each ink that is in no mixture. No island touches another, so they
are eliminated one by one, and only the rest needs a large solve.
"""

import numpy as np

from edge.fitting.film.unknowns import Floats, Indices

_BLOCK = 128


def solve(matrix: Floats, pull: Floats, islands: Indices) -> Floats:
    if 2 * islands.size < len(matrix):
        return np.asarray(np.linalg.solve(matrix, pull))
    own, bridges, rest = _eliminated(matrix, islands)
    step: Floats = bridges @ np.linalg.solve(rest, pull @ bridges)
    step[islands] += np.linalg.solve(own, pull[islands][..., None])[..., 0]
    return step


def invert_in_place(matrix: Floats, islands: Indices) -> Floats:
    if 2 * islands.size < len(matrix):
        return _gauss_jordan(matrix)
    own, bridges, rest = _eliminated(matrix, islands)
    np.matmul(bridges @ _gauss_jordan(rest), bridges.T, out=matrix)
    matrix[islands[:, :, None], islands[:, None]] += np.linalg.inv(own)
    return matrix


def _eliminated(matrix: Floats, islands: Indices) -> tuple[Floats, Floats, Floats]:
    """The islands' own blocks, how all unknowns follow the rest, and the rest's Schur complement."""
    rest = np.delete(np.arange(len(matrix)), islands.ravel())
    own = matrix[islands[:, :, None], islands[:, None]]
    bridges = np.zeros((len(matrix), len(rest)))
    bridges[rest, np.arange(len(rest))] = 1
    bridges[islands] = -np.linalg.solve(own, matrix[islands[:, :, None], rest])
    return own, bridges, matrix[rest] @ bridges


def _gauss_jordan(matrix: Floats) -> Floats:
    """In place and by blocks, where `numpy.linalg.inv` would make three copies."""
    scale = matrix.diagonal() ** -0.5
    matrix *= scale
    matrix *= scale[:, None]
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(matrix), _BLOCK)]
    for pivot in blocks:
        corner = matrix[pivot, pivot].copy()
        matrix[pivot, pivot] = np.eye(len(corner))
        matrix[pivot] = np.linalg.solve(corner, matrix[pivot])
        for other in blocks:
            if other != pivot:
                factors = matrix[other, pivot].copy()
                matrix[other, pivot] = 0
                matrix[other] -= factors @ matrix[pivot]
    matrix *= scale
    matrix *= scale[:, None]
    return matrix
