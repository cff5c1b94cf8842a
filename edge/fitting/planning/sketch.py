"""A coarse, linear picture of what a fit has to find out, and of what each print tells about it.

It predicts no colour that anyone sees. It only has to rank prints, also for inks of which nothing is known
but their number. So it has the kinds of unknown that the film model has, on a few broad bands.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_BROAD = 8
_CENTRES = np.linspace(2, BANDS - 4, _BROAD)  # 420 to 670 nm
_WIDEN = np.array([np.interp(np.arange(BANDS), _CENTRES, one) for one in np.eye(_BROAD)])
_PAPER, _DARKEST = 0.87, 0.012  # reflectance
_KNOTS = np.array([0.03, 0.2, 1.5])  # of the curves, as shares of the richest mixture
_USUAL_ABSORPTION = 7.0  # the -log of what a solid would let back at its peak, if nothing crowded it
# Standard deviations, of logs where they act on an ink's strength. Our choice, near what fits find.
_SPREADS = {
    "spectrum": 1.0,
    "hue_shift": 0.08,
    "curve": 0.2,
    "giver": 0.05,
    "taker": 0.05,
    "haze": 0.002,
    "pair": 0.11,
    "set_curve": 0.4,
    "set_paper": 0.03,
    "set_gloss": 0.005,
}
_FILM_NOISE, _WEIGHING_NOISE, _MISFIT = 0.02, 0.01, 0.001  # the last in the cube root of reflectance
_SCALE_NOISE = 0.0002  # of the batch: 4 mg in 20 g, on a scale that shows 10 mg
_MOST_PAIRED = (
    24  # inks. With more, no afternoon's prints reach a tenth of the pairs, and they count as noise
)


class Slopes(NamedTuple):
    """For each print, how what is seen of it follows the few unknowns that it touches, each of spread 1."""

    places: Indices  # prints x touched
    values: Floats  # prints x seen x touched

    def times(self, matrix: Floats) -> Floats:
        return self.values @ matrix.take(self.places, axis=0)

    def dense(self, count: int) -> Floats:
        """A row for each thing seen, a column for each unknown."""
        prints, seen, _ = self.values.shape
        cells = np.arange(prints * seen).reshape(prints, seen, 1) * count + self.places[:, None]
        rows = np.bincount(cells.ravel(), self.values.ravel(), prints * seen * count)
        return np.asarray(rows, dtype=float).reshape(-1, count)


def broad_absorption(darkening: Floats) -> Floats:
    """From each ink's -log of reflectance over the paper's, for each unit of its fraction."""
    return np.asarray(np.maximum(darkening @ _WIDEN.T / _WIDEN.sum(axis=1), 1e-3))


def imagined_absorption(count: int, random: np.random.Generator, richest: float) -> Floats:
    """Base inks as they might be: spread round the hue circle, in an unknown order."""
    peaks = (random.permutation(count) + random.random(count)) / max(count, 1) * (_BROAD + 1) - 1
    widths = random.uniform(1.0, 2.2, count)
    shapes = np.exp(-0.5 * ((np.arange(_BROAD) - peaks[:, None]) / widths[:, None]) ** 2)
    return np.asarray((shapes / shapes.max(axis=1, keepdims=True) + 0.015) * _USUAL_ABSORPTION / richest)


class Sketch:
    """`absorption` has a row for each ink, and `richest` is the greatest fraction of ink in a print."""

    def __init__(self, absorption: Floats, richest: float) -> None:
        self._absorption, self._richest = absorption, richest
        inks = len(absorption)
        self._paired = inks <= _MOST_PAIRED
        shapes = {
            "spectrum": (inks, _BROAD),
            "hue_shift": (inks, _BROAD),
            "curve": (inks, len(_KNOTS)),
            "giver": (inks,),
            "taker": (inks,),
            "haze": (inks, 2),
            "pair": (inks, inks) if self._paired else (0, 0),
            "set_curve": (len(_KNOTS),),
            "set_paper": (_BROAD,),
            "set_gloss": (_BROAD,),
        }
        self.count, self._places = 0, {}
        for kind, shape in shapes.items():
            self._places[kind] = self.count + np.arange(np.prod(shape)).reshape(shape)
            self.count += self._places[kind].size

    def evidence(self, amounts: Floats) -> Slopes:
        """What a reading of each print shows, in units of its noise."""
        slopes, by_ink, _ = self._slopes(amounts)
        poured = np.maximum(-np.sort(-amounts)[:, None, : by_ink.shape[2]] / self._richest, _SCALE_NOISE)
        weighing = np.hypot(
            np.hypot(_WEIGHING_NOISE, _SCALE_NOISE / poured), 0 if self._paired else _SPREADS["pair"] / 2
        )
        slips = np.concatenate([by_ink * weighing, by_ink.sum(axis=2, keepdims=True) * _FILM_NOISE], axis=2)
        noise = np.linalg.cholesky(slips @ slips.mT + _MISFIT**2 * np.eye(_BROAD))
        return Slopes(slopes.places, np.linalg.inv(noise) @ slopes.values)

    def effects(self, amounts: Floats) -> Slopes:
        """How each print's colour moves, in about ΔE00."""
        slopes, _, perceived = self._slopes(amounts)
        viewing, nudge = Viewing(), 1e-5
        lab = viewing.lab(perceived**3 @ _WIDEN)
        moved = [viewing.lab((perceived + nudge * one) ** 3 @ _WIDEN) - lab for one in np.eye(_BROAD)]
        by_band = np.stack(moved, axis=2) / nudge
        # Between CIEDE2000's weights for chroma and for hue.
        by_band[:, 1:] /= 1 + 0.025 * np.hypot(lab[:, 1], lab[:, 2])[:, None, None]
        return Slopes(slopes.places, by_band @ slopes.values)

    def _slopes(self, rows: Floats) -> tuple[Slopes, Floats, Floats]:
        """With them, how each print follows the log of each of its inks, and its cube root of reflectance."""
        most = int(np.count_nonzero(rows, axis=1).max())
        inks = np.argsort(-rows, axis=1, kind="stable")[:, :most]
        amounts = np.take_along_axis(rows, inks, axis=1) / self._richest
        total = amounts.sum(axis=1, keepdims=True)
        parts = (self._absorption[inks] * amounts[..., None] * self._richest).mT  # prints x bands x inks
        depth = parts.sum(axis=2)
        returned = _PAPER * np.exp(-depth / np.sqrt(1 + 0.25 * depth))
        perceived = np.cbrt(returned + _DARKEST)
        by_light = 1 / (3 * perceived**2)
        by_depth = -by_light * returned * (1 + 0.125 * depth) / (1 + 0.25 * depth) ** 1.5
        by_ink = parts * by_depth[..., None]

        share = (amounts / total)[:, None]
        load = ((amounts + total) / 2)[:, None, :, None]
        by_curve = by_ink[..., None] * (load / (load + _KNOTS) - 0.3 / (0.3 + _KNOTS))
        by_pair = share[..., None] * by_ink[:, :, None] * (1 - np.eye(most))  # row acts on column
        by_band = by_ink[..., None] * np.eye(_BROAD)[:, None]
        tilt = np.stack([np.ones(_BROAD), np.linspace(-0.5, 0.5, _BROAD)], axis=1)
        terms = {
            "spectrum": by_band,
            "hue_shift": by_band * load / (load + 0.3),
            "curve": by_curve,
            "giver": by_pair.sum(axis=3),
            "taker": by_pair.sum(axis=2),
            "haze": (by_light[..., None] * share * np.sqrt(total)[..., None])[..., None] * tilt[:, None],
            "pair": by_pair,
            "set_curve": by_curve.sum(axis=2),
            "set_paper": (by_light * returned)[..., None] * np.eye(_BROAD),
            "set_gloss": by_light[..., None] * np.eye(_BROAD),
        }
        if not self._paired:
            del terms["pair"]
        places = np.hstack([self._touched(kind, inks).reshape(len(rows), -1) for kind in terms])
        values = [_SPREADS[kind] * term.reshape(len(rows), _BROAD, -1) for kind, term in terms.items()]
        return Slopes(places, np.concatenate(values, axis=2)), by_ink, perceived

    def _touched(self, kind: str, inks: Indices) -> Indices:
        places = self._places[kind]
        if kind.startswith("set_"):
            return np.tile(places, (len(inks), 1))
        return np.asarray(places[inks[:, :, None], inks[:, None]] if kind == "pair" else places[inks])
