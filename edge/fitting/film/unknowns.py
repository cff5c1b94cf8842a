"""The numbers that a film fit looks for, what is believed of them beforehand, and the film they make.

Every unknown is 0 where the film is as guessed. Unknowns of one kind share one spread.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge.core.colour.bands import BANDS
from edge.core.mixing.film import Film
from edge.core.mixing.kubelka_munk import Surface, glow_of
from edge.fitting.film.guesses import OPAQUE_SCATTERING, clear_ink, emissions, paint

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

# The spread that each kind starts with, and the least and most that the samples may move it to. They are our
# choices, made on both virtual presses, the oils and the watercolours' training mixtures.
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
    "pair": (0.1, 0.03, 0.5),  # what two inks do to each other alike
    "opposed": (0.1, 0.02, 0.5),  # and what the one gains as the other loses
    "giver": (0.03, 0.01, 0.3),  # what an ink does to all others
    "taker": (0.03, 0.01, 0.3),  # what all others do to it
    "transfer": (
        0.03,
        0.01,
        0.4,
    ),  # both, opposed: it lays a mixture on thicker, and is laid on thinner in one
    "mutual": (0.03, 0.01, 0.3),  # both, alike: it flocculates with any other
    "body": (0.1, 0.01, 0.5),  # what its amount does to the thickness of the film
    "set_pair": (0.05, 0.05, 1.0),
    "set_body": (0.1, 0.1, 1.0),
    "extender_level": (2.0, 2.0, 2.0),
    "extender_shape": (0.5, 0.5, 0.5),
    "wetting": (0.06, 0.015, 0.7),
    "outer": (0.15, 0.05, 0.5),
    "scalars": (1.0, 1.0, 1.0),
    "emission": (0.7, 0.7, 0.7),
    "shading": (0.3, 0.1, 1.0),
    "set_shading": (0.7, 0.7, 0.7),
    "reabsorption": (1.0, 1.0, 1.0),
}
# Ladders can be fitted by trading the first four against each other in ways that only mixtures would expose.
# The others hold a set near its ladders while its mixtures are few.
MOST_WITHOUT_MIXTURES = {
    "curve": 0.2,
    "sheen": 0.3,
    "strength": 1.0,
    "scattering_level": 1.0,
    "pair": 0.11,
    "opposed": 0.11,
    "giver": 0.04,
    "taker": 0.04,
    "transfer": 0.04,
    "mutual": 0.04,
    "body": 0.15,
    "set_pair": 0.1,
    "set_body": 0.15,
}
# Single prints say nothing of how a film's thickness follows its inks, nor do the ladders of a paint that hides.
_NO_BODY = {"body": 0.01, "set_body": 0.01}
# A paint's ladders can be fitted in yet more ways, and the nearer to Kubelka and Munk, the better it then mixes.
_MOST_FOR_PAINT = _NO_BODY | {
    "set_curve": 0.3,
    "extender_level": 0.6,
    "extender_shape": 0.25,
    "scalars": 0.4,
    "shift": 0.06,
    "wetting": 0.05,
}
PAIR_KINDS = ("pair", "opposed")
_KNOTS = 4
_SMOOTH_BANDS = 8
_WAVES = np.linspace(0, _SMOOTH_BANDS - 1, BANDS)[:, None] - np.arange(_SMOOTH_BANDS)
SMOOTH: Floats = np.exp(-0.5 * (_WAVES / 0.8) ** 2)
SMOOTH /= np.linalg.norm(SMOOTH, axis=1, keepdims=True)

ROOT_HALF = 0.5**0.5
SHEEN_SCALES = np.array([1.0, 2.5, 6.0])  # each power of the richness gets about the same weight

_USUAL_INNER = 0.55
_USUAL_UNEVENNESS = 0.1
_USUAL_CROWDING = 0.5  # how much another ink crowds a pigment, as a share of what its own kind does
_USUAL_CURVE = -0.5  # a solid has about a fifth less strength than its tints promise
_USUAL_ONSET = 0.03  # of the strongest sample
_MOST_OUTER = 0.12


def has_ladders(amounts: Floats) -> bool:
    """Whether every ink was printed alone, and more than once."""
    return bool((np.count_nonzero(amounts[np.count_nonzero(amounts, axis=1) == 1], axis=0) > 1).all())


def most_before_mixtures(amounts: Floats, *, opaque: bool) -> dict[str, float]:
    """The widest spreads for these samples, which hold few mixtures or none."""
    single_prints = len(amounts) < 2 * amounts.shape[1]
    return MOST_WITHOUT_MIXTURES | (_MOST_FOR_PAINT if opaque else _NO_BODY if single_prints else {})


class FilmUnknowns:
    """`opaque` starts from a paint that hides the paper, where otherwise the start is a clear ink."""

    def __init__(self, substrate: Floats, amounts: Floats, spectra: Floats, *, opaque: bool) -> None:
        present, totals = amounts > 0, amounts.sum(axis=1)
        mixed = present.sum(axis=1) > 1
        self.mixed_inks = present[mixed].any(axis=0)
        guessed = emissions(substrate, amounts, spectra)
        self.fluorescent = list(guessed)
        self._emission = np.array(list(guessed.values())).reshape(-1, BANDS)
        self._lay_out(present.T.astype(float) @ present > 0)

        self.substrate, self.opaque = substrate, opaque
        self.reach = float(totals.max())
        self._totals = np.quantile(totals[mixed] if mixed.any() else totals, np.linspace(0.05, 0.95, 10))
        strongest = float(np.max(amounts))
        self.knots = np.geomspace(
            np.clip(totals.min(), strongest / 300, strongest / 8), 1.5 * strongest, _KNOTS
        )
        self._middle = strongest / 3
        self._usual_curve = np.eye(_KNOTS)[-1] * _USUAL_CURVE * strongest
        self.at_middle = self._middle / (self._middle + self.knots)
        if has_ladders(amounts):  # then the priors stay where they are as mixtures come in
            amounts, spectra = amounts[~mixed], spectra[~mixed]
        darkest = float(np.quantile(spectra.min(axis=1), 0.05))
        self._outer = float(np.clip(0.7 * darkest, 0.001, 0.025))
        self._extender = np.array([[0.002], [OPAQUE_SCATTERING if opaque else 0.01]])
        surface = Surface(self._outer, _USUAL_INNER, glow_of(substrate))
        guess = paint if opaque else clear_ink
        self._absorption, self._scattering = guess(
            amounts, surface.inward(spectra), surface.inward(substrate)
        )
        self._blocking = 0.5 * (self._absorption[:, 0] + self._scattering[:, 0])
        self.unlike = _unlikeness(self._absorption)

    def _lay_out(self, together: Flags) -> None:
        """Gives every unknown its place. `together` says which two inks share a sample."""
        inks, shining = len(together), len(self.fluorescent)
        # Where in its own block an ink (column) has its unknown for another (row).
        self.pair_slots = np.cumsum(together, axis=0) - 1
        self._paired = together & ~np.eye(inks, dtype=bool)
        by_ink = {
            "absorption": (BANDS,),
            "strength": (),
            "sheen": (3,),
            "blocking": (),
            "shift": (_SMOOTH_BANDS,),
            "scattering_level": (),
            "scattering_shape": (_SMOOTH_BANDS,),
            "curve": (_KNOTS,),
            "pair": (int(self.pair_slots.max()) + 1,),
            "giver": (),
            "taker": (),
            "transfer": (),
            "mutual": (),
            "body": (),
        }
        by_set = {
            "set_sheen": (3,),
            "set_scattering": (_SMOOTH_BANDS,),
            "set_curve": (_KNOTS,),
            "set_pair": (),
            "set_body": (),
            "extender_level": (2,),
            "extender_shape": (2, _SMOOTH_BANDS),
            "wetting": (_SMOOTH_BANDS,),
            "outer": (_SMOOTH_BANDS,),
            "scalars": (5,),
            "emission": (shining, BANDS),
            "shading": (shining, inks),
            "set_shading": (shining,),
            "reabsorption": (min(shining, 1),),
        }
        # Each ink's unknowns lie together, and the set's come last.
        self.ink_spans, own = _laid_out(by_ink)
        self.set_spans, shared = _laid_out(by_set)
        self.own, self.shared, self.count = own, shared, inks * own + shared
        blocks, rest = np.arange(inks * own).reshape(inks, own), np.arange(inks * own, self.count)
        self.places: dict[str, Indices] = {
            kind: blocks[:, span].reshape(inks, *by_ink[kind]) for kind, span in self.ink_spans.items()
        } | {kind: rest[span].reshape(by_set[kind]) for kind, span in self.set_spans.items()}
        self.pair_places = np.where(self._paired, self.places["pair"][np.arange(inks), self.pair_slots], -1)
        # What two inks do to each other has a part that is alike both ways, and a part that is opposed.
        below = np.tril(self._paired)
        self.places |= {"pair": self.pair_places[below], "opposed": self.pair_places.T[below]}
        self.islands = blocks[~self.mixed_inks]

    def places_of(self, inks: Indices) -> Indices:
        """For each row of inks, a column of the unknowns that a sample of them bears on."""
        own = inks.T[:, None] * self.own + np.arange(self.own)[:, None]
        shared = np.arange(self.count - self.shared, self.count)[:, None].repeat(len(inks), axis=1)
        return np.concatenate([*own, shared])

    def precisions(self, spreads: dict[str, float]) -> Floats:
        precisions = np.ones(self.count)  # which stays for the places of pairs that no sample holds
        for kind, place in self.places.items():
            precisions[place] = spreads[kind] ** -2
        return precisions

    def stored(self, unknowns: Floats) -> dict[str, list[float]]:
        """By kind, and with the first guesses put in, as other samples would give other guesses."""
        whole = unknowns + self._guesses()
        stored = {kind: whole[place] for kind, place in self.places.items() if kind not in PAIR_KINDS}
        stored["pairs"] = whole[self.pair_places] * self._paired
        return {kind: values.ravel().round(5).tolist() for kind, values in stored.items()}

    def restored(self, stored: dict[str, list[float]]) -> Floats:
        whole = self._guesses()
        for kind, place in self.places.items():
            if kind in stored and len(stored[kind]) == place.size:
                whole[place.ravel()] = stored[kind]
        whole[self.pair_places[self._paired]] = np.reshape(stored["pairs"], self._paired.shape)[self._paired]
        return whole - self._guesses()

    def _guesses(self) -> Floats:
        guesses = np.zeros(self.count)
        guesses[self.places["absorption"]] = np.log(self._absorption)
        guesses[self.places["scattering_level"]] = np.log(self._scattering[:, 0])
        guesses[self.places["emission"]] = np.log(self._emission)
        guesses[self.places["blocking"]] = np.log(self._blocking)
        guesses[self.places["scalars"][-1]] = np.log(self._outer / (_MOST_OUTER - self._outer))
        return guesses

    def levels(self, film: Film) -> Floats:
        """For each ink, a row that gives the change in the log of its strength for a change of the unknowns."""
        dilute = film.constants["dilute"]
        levels = np.zeros((len(dilute), self.count))
        np.put_along_axis(
            levels, self.places["absorption"], dilute / dilute.sum(axis=1, keepdims=True), axis=1
        )
        np.put_along_axis(levels, self.places["strength"][:, None], 1.0, axis=1)
        return levels

    def influence_scale(self, onset: float) -> float:
        """Keeps the size of the influences in the mixtures, whatever the onset: else it would escape their prior."""
        return float(np.mean((self._totals / (self._totals + onset)) ** 2) ** -0.5)

    def film(self, unknowns: Floats) -> Film:
        part = {kind: unknowns[place] for kind, place in self.places.items()}
        inner, unevenness, crowding, onset, outer = part["scalars"]
        onset = self.reach * _squashed(2 * onset, _USUAL_ONSET, 3.0)
        curves = part["curve"] + part["set_curve"] + self._usual_curve
        # A curve bends an ink's strength about the middle of the ladders, and leaves its level there alone.
        strength = (part["strength"] - curves @ self.at_middle)[:, None]
        dilute = self._absorption * np.exp(strength + part["absorption"])
        scattering_shape = (part["scattering_shape"] + part["set_scattering"]) @ SMOOTH.T
        extender = self._extender * np.exp(
            part["extender_level"][:, None] + part["extender_shape"] @ SMOOTH.T
        )
        influence = (
            (part["giver"] + part["transfer"])[:, None] + part["taker"] - part["transfer"] + part["set_pair"]
        )
        influence += part["mutual"][:, None] + part["mutual"]
        pairs = unknowns[self.pair_places] * self._paired
        alike, opposed = np.tril(pairs), np.triu(pairs)
        influence += (alike + alike.T + opposed - opposed.T) * ROOT_HALF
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
            "influence": influence * self.unlike * self.influence_scale(onset),
            "onset": onset,
            "body": (part["body"] + part["set_body"]) / self.reach,
            "reach": self.reach,
            "unevenness": _squashed(unevenness, _USUAL_UNEVENNESS, 3.0),
            "inner": _squashed(0.7 * inner, _USUAL_INNER, 0.85),
            "outer": _squashed(outer + SMOOTH @ part["outer"], self._outer, _MOST_OUTER),
            "wetting": np.exp(SMOOTH @ part["wetting"]),
        }
        if self.fluorescent:
            constants |= self._fluorescence(part)
        return Film(self.substrate, constants)

    def _fluorescence(self, part: dict[str, Floats]) -> dict[str, Any]:
        own = self._absorption[self.fluorescent]
        overlap = 2 * (own / own.sum(axis=1, keepdims=True)) @ self._absorption.T
        emission, shading = np.zeros_like(self._absorption), np.zeros_like(self.unlike)
        shading[self.fluorescent] = overlap * np.exp(part["shading"] + part["set_shading"][:, None])
        excitation = overlap[:, self.fluorescent].diagonal()[:, None]
        emission[self.fluorescent] = excitation * self._emission * np.exp(part["emission"])
        return {
            "emission": emission,
            "shading": shading.T,
            "reabsorption": float(np.exp(part["reabsorption"][0])),
        }


def _laid_out(shapes: dict[str, tuple[int, ...]]) -> tuple[dict[str, slice], int]:
    ends = np.cumsum([0, *map(math.prod, shapes.values())]).tolist()
    return dict(zip(shapes, map(slice, ends, ends[1:]), strict=False)), ends[-1]


def _squashed(unknown: Any, usual: float, most: float) -> Any:
    """Between 0 and `most`, and `usual` where the unknown is 0."""
    return most / (1 + (most / usual - 1) * np.exp(-unknown))


def _unlikeness(absorption: Floats) -> Floats:
    """0 for two inks of one pigment, and 1 for inks that are plainly different."""
    shapes = absorption / np.linalg.norm(absorption, axis=1, keepdims=True)
    unlike: Floats = 1 - np.exp(-(((1 - shapes @ shapes.T) / 0.002) ** 2))
    np.fill_diagonal(unlike, 0)
    return unlike
