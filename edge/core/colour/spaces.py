"""Chromaticity, LCh and CIELUV (CIE 15). Colours are rows, and white has Y = 100."""

import math

from ..arrays import Array, column, np
from .viewing import Viewing

_TRACE = 1e-9  # this much white gives pure black a chromaticity


def xyz_to_xy(xyz: Array, viewing: Viewing) -> Array:
    xyz = xyz + viewing.white * _TRACE
    return xyz[:, 0:2] / column(np.sum(xyz, axis=1))


def lab_to_lch(lab: Array) -> Array:
    """Lightness, chroma, and hue in degrees from 0 to 360.

    >>> lab_to_lch(np.array([[50.0, 0.0, -20.0]])).tolist()
    [[50.0, 20.0, 270.0]]
    """
    a, b = lab[:, 1], lab[:, 2]
    hue = np.arctan2(b, a) * (180 / math.pi)
    parts = (lab[:, 0], np.sqrt(a * a + b * b), hue - 360 * np.floor(hue / 360))
    return np.array(parts).transpose()


def xyz_to_luv(xyz: Array, viewing: Viewing) -> Array:
    lightness = viewing.xyz_to_lab(xyz)[:, 0:1]
    from_white = _uv(xyz + viewing.white * _TRACE) - _uv(viewing.white.reshape((1, 3)))
    return np.concatenate((lightness, lightness * from_white * 13), axis=1)


def _uv(xyz: Array) -> Array:
    return xyz[:, 0:2] * np.array([4.0, 9.0]) / column(xyz[:, 0] + xyz[:, 1] * 15 + xyz[:, 2] * 3)
