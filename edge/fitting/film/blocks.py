"""The curvature of a film fit: a symmetric matrix with a block of unknowns for each ink, and one for the set.

Only its lower half is kept, and it is factored and inverted where it lies: 40 inks then fit a Pi's memory.
An ink that is in no mixture touches the set's block alone, so it costs next to nothing.
"""

import mmap
from collections.abc import Iterator

import numpy as np

from edge.fitting.film.unknowns import Flags, Floats

# Past this, what lies under the corners is kept in single precision. The sums are still made in double, and
# on both virtual presses the errors come out the same to two decimals.
_MOST_BYTES = 40e6


class BlockMatrix:
    """Fill it through `block`, then call `factor`, then `solve`, and last `invert`."""

    def __init__(self, diagonal: Floats, own: int, mixed: Flags) -> None:
        """Each ink has `own` unknowns, and those left over are the set's. `mixed` inks occur in mixtures."""
        inks = len(mixed)
        self._order: list[int] = [*np.argsort(mixed, kind="stable").tolist(), inks]
        places = np.split(np.arange(len(diagonal)), own * np.arange(1, inks + 1))
        self._places = np.concatenate([places[block] for block in self._order])
        self._starts = {block: own * position for position, block in enumerate(self._order)}
        # What lies under a block's corner starts at the next block or, for an ink on its own, at the set's.
        self._from = {ink: self._starts[ink] + own if mixed[ink] else own * inks for ink in range(inks)}
        self._from[inks] = len(diagonal)
        self._corners = [np.diag(diagonal[rows]) for rows in places]
        heights = [len(diagonal) - self._from[ink] for ink in range(inks)]
        self._under = np.split(_zeros(sum(heights), own), np.cumsum(heights[:-1], dtype=int))
        self._under.append(np.zeros((0, len(places[-1]))))

    def block(self, row: int, column: int) -> Floats:
        """A view. The set's block has the number after the last ink's, and `row` is not less than `column`."""
        if row == column:
            return self._corners[row]
        return self._under[column][self._span(row, self._from[column])]

    def factor(self) -> None:
        """Cholesky's factor L by blocks, with each corner inverted."""
        for block in self._order:
            self._corners[block] = _inverse_root(self._corners[block])
            self._under[block][:] = under = self._under[block] @ self._corners[block].T
            for later, rows in self._below(block):
                self._corners[later] -= under[rows] @ under[rows].T
                self._under[later] -= under[rows.stop :] @ under[rows].T

    def solve(self, right: Floats) -> Floats:
        """For a vector, or for each column of a matrix."""
        left = right[self._places]
        for block in self._order:
            own = self._span(block)
            left[own] = self._corners[block] @ left[own]
            left[self._from[block] :] -= self._under[block] @ left[own]
        for block in reversed(self._order):
            own = self._span(block)
            left[own] = self._corners[block].T @ (
                left[own] - self._under[block].T @ left[self._from[block] :]
            )
        solution: Floats = np.empty_like(left)
        solution[self._places] = left
        return solution

    def invert(self) -> None:
        """Takahashi's recurrence: each block that is kept becomes that block of the inverse."""
        for block in reversed(self._order):
            corner = self._corners[block]
            factors = self._under[block] @ corner
            under = np.zeros_like(factors)
            for later, rows in self._below(block):
                under[rows] -= (
                    self._corners[later] @ factors[rows] + self._under[later].T @ factors[rows.stop :]
                )
                under[rows.stop :] -= self._under[later] @ factors[rows]
            self._under[block][:] = under
            self._corners[block] = corner.T @ corner - factors.T @ under

    def diagonal(self) -> Floats:
        return np.concatenate([corner.diagonal() for corner in self._corners])

    def _span(self, block: int, first: int = 0) -> slice:
        start = self._starts[block] - first
        return slice(start, start + len(self._corners[block]))

    def _below(self, block: int) -> Iterator[tuple[int, slice]]:
        """The blocks under this one's corner, each with its rows there."""
        first = self._from[block]
        return ((later, self._span(later, first)) for later in self._order if self._starts[later] >= first)


def _zeros(rows: int, columns: int) -> Floats:
    """Straight from the system, which takes them back whole. The heap would keep what it once grew to."""
    kind = np.dtype(np.float32 if 8 * rows * columns > _MOST_BYTES else np.float64)
    memory = mmap.mmap(-1, rows * columns * kind.itemsize, flags=mmap.MAP_PRIVATE)
    return np.frombuffer(memory, kind).reshape(rows, columns)


def _inverse_root(corner: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.inv(np.linalg.cholesky(corner)))
    except np.linalg.LinAlgError:  # senseless samples can leave the priors below the rounding of the rest
        values, vectors = np.linalg.eigh(corner)
        return np.asarray(vectors.T / np.sqrt(np.abs(values) + 1)[:, None])
