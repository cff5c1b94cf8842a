"""The numbers that a film fit looks for, what is believed of them beforehand, and the film they make.

Every unknown is 0 where the film is as guessed. Unknowns of one kind share one spread.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge.core.colour.bands import BANDS
from edge.core.mixing.film import Film
from edge.core.mixing.kubelka_munk import Surface, glow_of, to_ks

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# The spread that each kind starts with, and the least and most that the samples may move it to.
SPREADS = {
    "absorption": (1.0, 1.0, 1.0),
    "strength": (1.0, 1.0, 2.0),
    "sheen": (0.1, 0.02, 1.0),
    "set_sheen": (0.2, 0.05, 1.0),
    "blocking": (1.5, 1.5, 1.5),
    "shift": (0.1, 0.01, 0.6),
    "scattering_level": (1.5, 0.7, 2.0),
    "scattering_shape": (0.4, 0.2, 1.5),
    "set_scattering": (1.0, 1.0, 1.0),
    "curve": (0.1, 0.02, 1.0),
    "set_curve": (0.3, 0.05, 2.0),
    "pair": (0.1, 0.03, 0.5),
    "giver": (0.03, 0.01, 0.3),
    "taker": (0.03, 0.01, 0.3),
    "extender_level": (2.0, 2.0, 2.0),
    "extender_shape": (0.5, 0.5, 0.5),
    "wetting": (0.06, 0.015, 0.7),
    "outer": (0.15, 0.05, 0.5),
    "scalars": (1.0, 1.0, 1.0),
}
# Ladders can be fitted by trading the first four against each other in ways that only mixtures would expose.
# The others hold a set near its ladders while its mixtures are few.
MOST_WITHOUT_MIXTURES = {
    "curve": 0.2,
    "sheen": 0.3,
    "strength": 1.0,
    "scattering_level": 1.0,
    "pair": 0.11,
    "giver": 0.04,
    "taker": 0.04,
}
_BY_INK = (
    "absorption", "strength", "sheen", "blocking", "shift", "scattering_level", "scattering_shape", "curve",
    "giver", "taker",
)  # fmt: skip
_KNOTS = 4
_SMOOTH_BANDS = 8
_WAVES = np.linspace(0, _SMOOTH_BANDS - 1, BANDS)[:, None] - np.arange(_SMOOTH_BANDS)
SMOOTH: Floats = np.exp(-0.5 * (_WAVES / 0.8) ** 2)
SMOOTH /= np.linalg.norm(SMOOTH, axis=1, keepdims=True)

SHEEN_SCALES = np.array([1.0, 2.5, 6.0])  # each power of the richness gets about the same say

_USUAL_INNER = 0.55
_USUAL_UNEVENNESS = 0.1
_USUAL_CROWDING = 0.5  # how much another ink crowds a pigment, as a share of what its own kind does
_USUAL_CURVE = -0.5  # a solid has about a fifth less strength than its tints promise
_OPAQUE_SCATTERING = 10.0


class FilmUnknowns:
    """`opaque` starts from a paint that hides the paper, where otherwise the start is a clear ink."""

    def __init__(self, substrate: Floats, amounts: Floats, spectra: Floats, *, opaque: bool) -> None:
        inks = amounts.shape[1]
        together = (amounts > 0).T.astype(float) @ (amounts > 0)
        self._pairs = (together > 0) & ~np.eye(inks, dtype=bool)
        shapes = {
            "absorption": (inks, BANDS),
            "strength": (inks,),
            "sheen": (inks, 3),
            "set_sheen": (3,),
            "blocking": (inks,),
            "shift": (inks, _SMOOTH_BANDS),
            "scattering_level": (inks,),
            "scattering_shape": (inks, _SMOOTH_BANDS),
            "set_scattering": (_SMOOTH_BANDS,),
            "curve": (inks, _KNOTS),
            "set_curve": (_KNOTS,),
            "pair": (int(self._pairs.sum()),),
            "giver": (inks,),
            "taker": (inks,),
            "extender_level": (2,),
            "extender_shape": (2, _SMOOTH_BANDS),
            "wetting": (_SMOOTH_BANDS,),
            "outer": (_SMOOTH_BANDS,),
            "scalars": (4,),
        }
        self.places: dict[str, Indices] = {}
        self.count = 0
        for kind, shape in shapes.items():
            self.places[kind] = self.count + np.arange(np.prod(shape)).reshape(shape)
            self.count += self.places[kind].size
        self.pair_places = np.full((inks, inks), -1)
        self.pair_places[self._pairs] = self.places["pair"]
        by_ink = np.hstack([self.places[kind].reshape(inks, -1) for kind in _BY_INK])
        self.islands = by_ink[~self._pairs.any(axis=1)]

        self.substrate = substrate
        totals = amounts.sum(axis=1)
        strongest = float(np.max(amounts))
        self.knots = np.geomspace(
            np.clip(totals.min(), strongest / 300, strongest / 8), 1.5 * strongest, _KNOTS
        )
        self._middle = strongest / 3
        self._usual_curve = np.eye(_KNOTS)[-1] * _USUAL_CURVE * strongest
        self.at_middle = self._middle / (self._middle + self.knots)
        darkest = float(np.quantile(spectra.min(axis=1), 0.05))
        self._outer = float(np.clip(0.7 * darkest, 0.001, 0.025))
        self._extender = np.array([[0.002], [_OPAQUE_SCATTERING if opaque else 0.01]])
        self._absorption, self._scattering = self._first_guess(amounts, spectra, opaque)
        self._blocking = 0.5 * (self._absorption[:, 0] + self._scattering[:, 0])
        self.unlike = _unlikeness(self._absorption)

    def _first_guess(self, amounts: Floats, spectra: Floats, opaque: bool) -> tuple[Floats, Floats]:
        surface = Surface(self._outer, _USUAL_INNER, glow_of(self.substrate))
        inside, ground = surface.inward(spectra), surface.inward(self.substrate)
        depth = (
            (to_ks(inside) - to_ks(ground)) * _OPAQUE_SCATTERING if opaque else np.log(ground / inside) / 2
        )
        # Bands that are nearly black say little about how much ink it took.
        trust = inside**4 if opaque else inside**1.5 + 1e-6
        normal = np.einsum("nb,ni,nj->bij", trust, amounts, amounts, optimize=True)
        normal *= 1 + 1e-6 * np.eye(amounts.shape[1])
        unit = np.linalg.solve(normal, ((trust * depth).T @ amounts)[..., None])[..., 0].T
        peak = np.maximum(unit.max(axis=1, keepdims=True), 0.01 / amounts.max(axis=0)[:, None])
        absorption = np.maximum(unit, 0.002 * peak)
        if opaque:
            return absorption, np.full_like(peak, _OPAQUE_SCATTERING)
        # An ink that hardly darkens the paper is in the set for its hiding power: it is a white.
        most = amounts.max(axis=0)[:, None]
        white = absorption[:, 3:].max(axis=1, keepdims=True) * most < 0.08
        return absorption, np.where(white & (most > 0.05), 1.5 / most, 0.02 * peak)

    def precisions(self, spreads: dict[str, float]) -> Floats:
        return np.concatenate(
            [np.full(place.size, spreads[kind] ** -2) for kind, place in self.places.items()]
        )

    def film(self, unknowns: Floats) -> Film:
        part = {kind: unknowns[place] for kind, place in self.places.items()}
        inner, unevenness, crowding, outer = part["scalars"]
        curves = part["curve"] + part["set_curve"] + self._usual_curve
        # A curve bends an ink's strength about the middle of the ladders, and leaves its level there alone.
        strength = (part["strength"] - curves @ self.at_middle)[:, None]
        dilute = self._absorption * np.exp(strength + part["absorption"])
        scattering_shape = (part["scattering_shape"] + part["set_scattering"]) @ SMOOTH.T
        extender = self._extender * np.exp(
            part["extender_level"][:, None] + part["extender_shape"] @ SMOOTH.T
        )
        influence = part["giver"][:, None] + part["taker"]
        influence[self._pairs] += part["pair"]
        constants: dict[str, Any] = {
            "dilute": dilute,
            "full": dilute * np.exp(part["shift"] @ SMOOTH.T),
            "blocking": self._blocking * np.exp(strength[:, 0] + part["blocking"]),
            "middle": self._middle,
            "scattering": self._scattering
            * np.exp(strength + part["scattering_level"][:, None] + scattering_shape),
            "extender_absorption": extender[0],
            "extender_scattering": extender[1],
            "knots": self.knots,
            "curves": curves.T,
            "sheen": (part["sheen"] + part["set_sheen"]) * SHEEN_SCALES,
            "crowding": 1 - self.unlike * (1 - _squashed(1.5 * crowding, _USUAL_CROWDING, 1.1)),
            "influence": influence * self.unlike,
            "unevenness": _squashed(unevenness, _USUAL_UNEVENNESS, 3.0),
            "inner": _squashed(0.7 * inner, _USUAL_INNER, 0.85),
            "outer": _squashed(outer + SMOOTH @ part["outer"], self._outer, 0.12),
            "wetting": np.exp(SMOOTH @ part["wetting"]),
        }
        return Film(self.substrate, constants)


def _squashed(unknown: Any, usual: float, most: float) -> Any:
    """Between 0 and `most`, and `usual` where the unknown is 0."""
    return most / (1 + (most / usual - 1) * np.exp(-unknown))


def _unlikeness(absorption: Floats) -> Floats:
    """0 for two inks of one pigment, and 1 for inks that are plainly different."""
    shapes = absorption / np.linalg.norm(absorption, axis=1, keepdims=True)
    unlike: Floats = 1 - np.exp(-(((1 - shapes @ shapes.T) / 0.002) ** 2))
    np.fill_diagonal(unlike, 0)
    return unlike
