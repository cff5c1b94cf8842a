"""Colour differences by name. Colours are rows of Lab; `standard` has one row, or one for each sample."""

import math

from ..arrays import Array, mask, np
from .ciede2000 import ciede2000, ciede2000_parts
from .spaces import lab_to_lch

FORMULAS = ("de00", "de76", "de94", "cmc", "cmc11")
"""CIEDE2000, CIE 1976, CIE 1994 for graphic arts, CMC(2:1) and CMC(1:1)."""

_DEGREE = math.pi / 180


def difference(standard: Array, samples: Array, formula: str = "de00") -> Array:
    """ΔE of each sample.

    >>> difference(np.array([[50.0, 0, 0]]), np.array([[50.0, 3, 4]]), "de76").tolist()
    [5.0]
    """
    if formula == "de00":
        return ciede2000(standard, samples)
    lightness, chroma, hue = difference_parts(standard, samples, formula)
    return np.sqrt(lightness * lightness + chroma * chroma + hue * hue)


def difference_parts(standard: Array, samples: Array, formula: str = "de00") -> tuple[Array, Array, Array]:
    """Lightness, chroma and hue differences, sample minus standard, as the formula weights them."""
    if formula == "de00":
        return ciede2000_parts(standard, samples)[:3]
    first, second = lab_to_lch(standard), lab_to_lch(samples)
    turn = second[:, 2] - first[:, 2]
    turn = (turn - 360 * np.around(turn / 360)) * _DEGREE
    for_lightness, for_chroma, for_hue = _allowances(first, formula)
    return (
        (second[:, 0] - first[:, 0]) / for_lightness,
        (second[:, 1] - first[:, 1]) / for_chroma,
        2 * np.sqrt(first[:, 1] * second[:, 1]) * np.sin(turn / 2) / for_hue,
    )


def _allowances(lch: Array, formula: str) -> tuple[Array, Array, Array]:
    lightness, chroma, hue = lch[:, 0], lch[:, 1], lch[:, 2]
    if formula == "de76":
        return 1.0, 1.0, 1.0
    if formula == "de94":
        return 1.0, 1 + 0.045 * chroma, 1 + 0.015 * chroma
    dark = mask(lightness < 16)
    for_lightness = 0.511 * dark + (1 - dark) * 0.040975 * lightness / (1 + 0.01765 * abs(lightness))
    for_chroma = 0.0638 * chroma / (1 + 0.0131 * chroma) + 0.638
    cool = mask(hue >= 164) * mask(hue <= 345)
    when_cool = 0.56 + abs(0.2 * np.cos((hue + 168) * _DEGREE))
    when_warm = 0.36 + abs(0.4 * np.cos((hue + 35) * _DEGREE))
    colourful = np.sqrt(chroma**4 / (chroma**4 + 1900))
    for_hue = for_chroma * (colourful * (cool * when_cool + (1 - cool) * when_warm) + 1 - colourful)
    return for_lightness * {"cmc": 2, "cmc11": 1}[formula], for_chroma, for_hue
