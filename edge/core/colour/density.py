"""Optical density: band by band, and through the status filters of ISO 5-3."""

from ..arrays import Array, np
from .bands import BANDS, DARKEST

STATUSES = ("T", "E")
CHANNELS = ("c", "m", "y", "k")  # red, green and blue filters, then visual


# ISO 5-3 spectral products: the first wavelength, then a value every 10 nm.
# Status T and E share their red and green filters.
_RED = (570, "0.06 0.45 29.99 100 84.92 54.95 25 10 5 1.5 0.5 0.3 0.15 0.05 0.01")
_GREEN = (480, "1 5 27.99 68.08 92.04 100 87.9 66.07 41.98 21.98 8.99 2.5 0.7 0.09 0.01")
_BLUE = {
    "T": (380, "0.3 1.5 6 16.98 39.99 59.98 82.04 93.97 100 97.05 84.92 65.01 39.99 17.99 5 0.2 0.04"),
    "E": (380, "0.27 2.7 13 29.99 59.98 82.04 100 90.99 76.03 46.99 17.99 6 0.8 0.05 0.01"),
}
_VISUAL = (
    400,
    "0.01 0.02 0.08 0.28 0.65 1.23 2.22 3.82 6.58 10.99 18.88 32.58 50.35 66.83 80.35 90.57 97.5 100 97.5 "
    "90.36 79.8 67.14 53.83 39.17 27.1 17.3 10.3 5.61 3.09 1.54 0.8 0.42 0.22 0.11 0.05 0.03 0.01 0.01",
)
_filters: dict[str, Array] = {}


def to_density(reflectance: Array) -> Array:
    """-log10 R, and 4 at most.

    >>> to_density(np.array([0.1, 0.0])).tolist()
    [1.0, 4.0]
    """
    return -np.log10(np.maximum(reflectance, DARKEST))


def from_density(density: Array) -> Array:
    return np.exp(density * -2.302585092994046)


def status_density(reflectance: Array, status: str = "T", paper: Array = None) -> Array:
    """Rows of c, m, y and k (visual) density for rows of 31 reflectance factors.

    They are absolute, or relative to the spectrum `paper`, whose own densities are then taken off.

    >>> status_density(np.full((1, 31), 0.1), "E")[0].round(6).tolist()
    [1.0, 1.0, 1.0, 1.0]
    """
    if status not in _filters:
        _filters[status] = np.array(list(zip(*map(_weights, (_RED, _GREEN, _BLUE[status], _VISUAL)))))
    density = to_density(np.dot(reflectance, _filters[status]))
    return density if paper is None else density - status_density(paper.reshape((1, BANDS)), status)


def _weights(products: tuple[int, str]) -> list[float]:
    first, numbers = products
    weights = [0.0] * BANDS
    for step, number in enumerate(numbers.split()):
        # What lies beyond the measured range counts towards the nearest band.
        weights[min(max((first - 400) // 10 + step, 0), 30)] += float(number)
    total = sum(weights)
    return [weight / total for weight in weights]
