"""The virtual press's pigments and papers. All are synthetic: drawn from curves, never measured."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Curve = NDArray[np.float64]
NANOMETRES = np.arange(400.0, 701.0, 10.0)


class Pigment(NamedTuple):
    absorption: Curve  # of the undiluted ink in a film of standard thickness
    scattering: Curve
    crowding: float  # how much strength it loses in a film full of pigment
    price: float  # a kilogram


def _band(centre: float, width: float) -> Curve:
    return np.asarray(np.exp(-0.5 * ((NANOMETRES - centre) / width) ** 2))


def _below(edge: float, width: float) -> Curve:
    return np.asarray(1 / (1 + np.exp((NANOMETRES - edge) / width)))


def _pigment(absorption: Curve, scattering: float, crowding: float, price: float) -> Pigment:
    # Fine particles scatter blue most, and every pigment absorbs a little everywhere.
    return Pigment(absorption + 0.006, scattering * (550 / NANOMETRES) ** 1.5, crowding, price)


BASES = {
    "Yellow": _pigment(2.1 * _below(486, 9) * (0.6 + 0.4 * _band(435, 32)), 0.10, 0.15, 18),
    "Warm Yellow": _pigment(2.5 * _below(503, 10) * (0.65 + 0.35 * _band(445, 38)), 0.12, 0.20, 20),
    "Orange": _pigment(2.6 * _below(549, 10) * (0.6 + 0.4 * _band(485, 45)), 0.16, 0.22, 27),
    "Warm Red": _pigment(1.9 * _below(574, 9) * (0.45 + 0.55 * _band(515, 45)), 0.11, 0.18, 22),
    "Red": _pigment(2.2 * _below(586, 8) * (0.36 + 0.64 * _band(535, 45)), 0.09, 0.25, 29),
    "Rubine": _pigment(2.5 * _below(597, 8) * (0.2 + 0.8 * _band(553, 42)), 0.05, 0.30, 21),
    "Rhodamine": _pigment(
        _below(594, 9) * (1.9 * _band(552, 33) + 0.22 * _band(410, 40) + 0.05), 0.04, 0.20, 38
    ),
    "Purple": _pigment(1.9 * _band(563, 36) + 0.12 * _band(400, 30) + 0.06 * _below(640, 20), 0.04, 0.25, 41),
    "Violet": _pigment(2.7 * _band(572, 46) + 0.5 * _band(630, 22) + 0.2 * _band(400, 25), 0.03, 0.35, 46),
    "Deep Blue": _pigment(
        3.1 * _band(592, 54) + 0.9 * _band(680, 40) + 0.25 * _band(400, 20), 0.04, 0.35, 36
    ),
    "Reflex Blue": _pigment(
        3.2 * _band(602, 56) + 1.2 * _band(700, 45) + 0.35 * _band(400, 24), 0.03, 0.40, 31
    ),
    "Process Blue": _pigment(
        2.8 * _band(625, 48) + 1.9 * _band(705, 32) + 0.4 * _band(395, 20), 0.04, 0.28, 19
    ),
    "Green": _pigment(2.6 * _band(648, 48) + 1.0 * _band(715, 28) + 1.0 * _band(398, 30), 0.05, 0.26, 28),
    "Black": _pigment(2.3 * (550 / NANOMETRES) ** 0.45, 0.05, 0.30, 12),
}
OPAQUE_WHITE = _pigment(0.9 * _below(402, 7), 3.0, 0.5, 15)

_BRIGHTENER = 0.11 * _band(440, 17) - 0.22 * _below(408, 7)
COATED: Curve = 0.88 - 0.04 * _below(470, 40) + _BRIGHTENER
CREAM: Curve = 0.83 - 0.24 * _below(480, 32)
