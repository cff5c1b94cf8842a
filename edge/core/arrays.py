"""Picks the array library. Everything else in the core keeps to what numpy and ulab share."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Array = Any  # numpy's or ulab's ndarray; no one static type covers both
    np: Any
else:
    Array = object
    try:
        from ulab import numpy as np
    except ImportError:
        import numpy as np

ON_BOARD = not hasattr(np, "einsum")
_MOST_ON_BOARD = 64  # a match then stays within 150 KB
_BYTES_EACH = 2500  # what a problem needs at the peak, with room for a fragmented heap
_BYTES_LOADED = 130_000  # the rest of the core and an ink set, which load after this module


def _chunk() -> int:
    """How many problems are solved side by side: a board has little memory, and numpy is slow to start on each."""
    if not ON_BOARD:
        return 4096
    import gc

    free: int = getattr(gc, "mem_free", lambda: 2**20)()
    return max(min((free - _BYTES_LOADED) // _BYTES_EACH, _MOST_ON_BOARD), 16)


CHUNK = _chunk()

__all__ = [
    "CHUNK",
    "ON_BOARD",
    "Array",
    "add_rows",
    "by_rows",
    "column",
    "mask",
    "np",
    "places",
    "put_columns",
]

_ONE = np.ones(1)


def column(values: Array) -> Array:
    """A vector as a one-column matrix, to scale the rows of another."""
    return values.reshape((len(values), 1))


def mask(condition: Array) -> Array:
    """Truth values as 1.0 and 0.0. Multiplying by these stands in for `where`, which crashes ulab."""
    return condition * _ONE


def add_rows(matrix: Array) -> Array:
    """The sum of each column. On matrices as small as ours, numpy's `sum` spends most of its time getting here."""
    return np.sum(matrix, axis=0) if ON_BOARD else np.add.reduce(matrix)


def places(chosen: Array) -> Array:
    """Where a vector is not 0, as `np.take` wants it."""
    return [place for place, value in enumerate(chosen) if value] if ON_BOARD else chosen.nonzero()[0]


def put_columns(matrix: Array, columns: Array, values: Array) -> None:
    if ON_BOARD:
        for index, place in enumerate(columns):
            matrix[:, place] = values[:, index]
    else:
        matrix[:, columns] = values


def by_rows(function: "Callable[[Array], Array]", rows: Array) -> Array:
    """`function(rows)`, a few rows at a time, so that its spectra fit a board's heap or a processor's cache."""
    most = min(CHUNK // 4, 384)
    if rows.shape[0] <= most:
        return function(rows)
    parts = [function(rows[first : first + most, :] + 0.0) for first in range(0, rows.shape[0], most)]
    return np.concatenate(tuple(parts))
