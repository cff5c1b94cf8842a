"""Solving and inverting a whole matrix, for programs that ask for it. The fit itself uses `BlockMatrix`."""

import numpy as np

from edge.fitting.film.unknowns import Floats, Indices


def solve(matrix: Floats, pull: Floats, islands: Indices) -> Floats:
    """`islands` are groups of unknowns that do not touch each other. The answer does not depend on them."""
    return np.asarray(np.linalg.solve(matrix, pull))


def invert_in_place(matrix: Floats, islands: Indices) -> Floats:
    matrix[:] = np.linalg.inv(matrix)
    return matrix
