"""A customer's limits on a print: on a colour difference, or on lightness, chroma or hue alone.

Limits are a dict from a name in `LIMITS` to the most that passes. Colours are rows of Lab.
"""

from ..arrays import Array, add_rows, np
from .differences import FORMULAS, difference, difference_parts
from .spaces import lab_to_lch

_AXES = {"dl": 0, "dc": 1, "dh": 2, "hue_angle": 2}
LIMITS = FORMULAS + ("dl", "dc", "dh", "hue_angle")
"""The formulas, and then ΔL*, ΔC*, ΔH* and the difference of hue angle in degrees."""

# A norm of this order follows the worst limit to within 6 % where two are equally near, and has no corner there.
_ORDER = 12


def measure(standard: Array, samples: Array, name: str) -> Array:
    """What the named limit applies to, for each sample. On a single axis it has a sign: sample minus standard."""
    if name == "hue_angle":
        turn = lab_to_lch(samples)[:, 2] - lab_to_lch(standard)[:, 2]
        return turn - 360 * np.around(turn / 360)
    if name in _AXES:
        return difference_parts(standard, samples, "de76")[_AXES[name]]
    return difference(standard, samples, name)


def used_up(standard: Array, samples: Array, limits: "dict[str, float]") -> Array:
    """Three numbers for each sample, as a column, whose length is the share of its nearest limit that it uses.

    The length never understates, so 1 or less is within all the limits.
    """
    squares, shares = np.zeros((3, samples.shape[0])), []
    for name, limit in limits.items():
        share = measure(standard, samples, name) / limit
        shares.append(share)
        if name in _AXES:
            squares[_AXES[name], :] = squares[_AXES[name], :] + share * abs(share)
        else:
            parts = np.array(difference_parts(standard, samples, name)) / limit
            squares = squares + parts * abs(parts)
    way = squares / np.sqrt(abs(squares) + 1e-20)
    size = np.sqrt(add_rows(way * way)) + 1e-10
    return way * add_rows(abs(np.array(shares) / size) ** _ORDER) ** (1 / _ORDER)
