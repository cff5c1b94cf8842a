"""CIEDE2000. Equation numbers are those of Sharma, Wu and Dalal (2005). Colours are rows of Lab."""

import math

from ..arrays import Array, np

_DEGREE = math.pi / 180
_TURN = 2 * math.pi


def _chroma_weight(chroma: Array) -> Array:
    seventh = (chroma / 25) ** 7
    return np.sqrt(seventh / (seventh + 1))


def ciede2000_parts(standard: Array, samples: Array) -> tuple[Array, Array, Array, Array]:
    """Weighted lightness, chroma and hue differences (sample minus standard), and the rotation term.

    `standard` has one row, or one for each sample.
    """
    l1, a1, b1 = standard[:, 0], standard[:, 1], standard[:, 2]
    l2, a2, b2 = samples[:, 0], samples[:, 1], samples[:, 2]
    stretch = 1.5 - 0.5 * _chroma_weight((np.sqrt(a1 * a1 + b1 * b1) + np.sqrt(a2 * a2 + b2 * b2)) / 2)  # 4
    a1, a2 = a1 * stretch, a2 * stretch  # 5
    c1, c2 = np.sqrt(a1 * a1 + b1 * b1), np.sqrt(a2 * a2 + b2 * b2)  # 6
    b1 = b1 + 0 * b2
    h1 = np.arctan2(b1, a1)  # 7
    h2 = np.arctan2(b2, a2)
    h1, h2 = h1 - _TURN * np.floor(h1 / _TURN), h2 - _TURN * np.floor(h2 / _TURN)
    # 10 and 14: the short way round. Exactly opposite hues do not wrap, whatever their rounding.
    turn = h2 - h1
    turn = turn - _TURN * np.around(turn * ((1 - 1e-9) / _TURN))
    hue = h1 + turn / 2
    hue = hue - _TURN * np.floor(hue / _TURN)
    chroma = (c1 + c2) / 2  # 13
    shape = (  # 15
        1
        - 0.17 * np.cos(hue - 30 * _DEGREE)
        + 0.24 * np.cos(2 * hue)
        + 0.32 * np.cos(3 * hue + 6 * _DEGREE)
        - 0.20 * np.cos(4 * hue - 63 * _DEGREE)
    )
    from_blue = (hue - 275 * _DEGREE) / (25 * _DEGREE)
    rotation = (
        -2 * _chroma_weight(chroma) * np.sin(60 * _DEGREE * np.exp(-from_blue * from_blue))
    )  # 16, 17, 21
    from_grey = ((l1 + l2) / 2 - 50) ** 2
    return (
        (l2 - l1) / (1 + 0.015 * from_grey / np.sqrt(20 + from_grey)),  # 8, 18
        (c2 - c1) / (1 + 0.045 * chroma),  # 9, 19
        2 * np.sqrt(c1 * c2) * np.sin(turn / 2) / (1 + 0.015 * chroma * shape),  # 11, 20
        rotation,
    )


def ciede2000(standard: Array, samples: Array) -> Array:
    """ΔE00 of each sample.

    >>> round(float(ciede2000(np.array([[50, 2.5, 0]]), np.array([[73, 25, -18]]))[0]), 4)
    27.1492
    """
    lightness, chroma, hue, rotation = ciede2000_parts(standard, samples)
    return np.sqrt(lightness * lightness + chroma * chroma + hue * hue + rotation * chroma * hue)  # 22
