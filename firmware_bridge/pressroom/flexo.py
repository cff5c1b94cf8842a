"""A second virtual press: flexo on several stocks, with synthetic inks.

It shares no code, pigment or physics with the first, so that a model cannot be tuned to one simulation.
Part of the ink sinks into the stock and dyes its fibres. The rest lies on top as a clear filter, crossed at a
slant (Williams and Clapper). How much ink transfers depends on the mixture, and one ink is fluorescent.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_NM = np.arange(400.0, 701.0, 10.0)
_RETURNED = 0.58  # the share of diffuse light that the film's surface sends back down
_SLANT_IN, _SLANT_OUT, _SLANT_DIFFUSE = 1.13, 1.0, 1.75  # paths through the film, in film thicknesses


class Dye(NamedTuple):
    density: _Floats  # of one pass through a film of the undiluted ink
    haze: float  # the light that it scatters straight back
    tack: float  # the log of how much more of it transfers than of extender
    mobility: float  # how readily it follows the vehicle into the stock
    glow: float = 0.0  # the share of absorbed light that it gives back as orange


class Stock(NamedTuple):
    reflectance: _Floats
    uptake: float  # the share of the ink that sinks in
    veil: float  # surface reflection that reaches the instrument from a printed area


def _peaks(*peaks: tuple[float, float, float, float]) -> _Floats:
    """Each is a height, a centre, and the half widths below and above it, in nm."""
    return 0.004 + sum(
        (
            high / (1 + ((_NM - at) / np.where(at > _NM, below, above)) ** 2 / 3) ** 3
            for high, at, below, above in peaks
        ),
        np.zeros(len(_NM)),
    )


DYES = {
    "Yellow": Dye(_peaks((1.05, 432, 70, 30)), 0.004, 0.10, 1.0),
    "Warm Yellow": Dye(_peaks((1.15, 452, 90, 30)), 0.005, -0.06, 0.8),
    "Orange": Dye(_peaks((1.15, 505, 130, 24)), 0.006, 0.14, 0.9),
    "Warm Red": Dye(_peaks((1.05, 535, 110, 21)), 0.004, -0.12, 1.1),
    "Red": Dye(_peaks((1.15, 550, 90, 20), (0.25, 410, 40, 50)), 0.003, 0.05, 0.8),
    "Rubine": Dye(_peaks((1.2, 565, 58, 19), (0.25, 410, 40, 50)), 0.002, 0.18, 1.0),
    "Neon Pink": Dye(_peaks((0.85, 548, 42, 17), (0.1, 410, 30, 40)), 0.003, -0.15, 1.3, glow=0.22),
    "Purple": Dye(_peaks((1.0, 560, 42, 34)), 0.002, -0.04, 1.2),
    "Violet": Dye(_peaks((1.3, 570, 48, 52), (0.12, 400, 20, 20)), 0.002, 0.12, 0.9),
    "Deep Blue": Dye(_peaks((1.4, 595, 54, 90), (0.15, 400, 20, 20)), 0.002, -0.10, 0.7),
    "Reflex Blue": Dye(_peaks((1.45, 612, 54, 110), (0.2, 400, 20, 20)), 0.001, 0.20, 1.1),
    "Process Blue": Dye(_peaks((1.25, 630, 46, 140), (0.22, 395, 20, 22)), 0.002, -0.02, 0.8),
    "Green": Dye(_peaks((1.2, 655, 48, 90), (0.55, 400, 30, 32)), 0.003, 0.08, 1.0),
    "Black": Dye(_peaks((1.1, 380, 100, 900)), 0.003, -0.14, 1.2),
}

STOCKS = {
    "coated": Stock(np.interp(_NM, [400, 440, 500, 700], [0.72, 0.90, 0.87, 0.88]), 0.10, 0.004),
    "uncoated": Stock(np.interp(_NM, [400, 440, 520, 700], [0.68, 0.86, 0.83, 0.86]), 0.30, 0.016),
    "kraft": Stock(np.interp(_NM, [400, 500, 600, 700], [0.20, 0.30, 0.46, 0.58]), 0.40, 0.020),
    "film": Stock(np.interp(_NM, [400, 420, 700], [0.50, 0.86, 0.90]), 0.0, 0.002),
}


class FlexoPress:
    """Prints recipes, given as percent by ink name, and returns reflectance factors.

    `series` seeds how the inks flocculate each other, and `seed` the noise. `strengths` holds each ink's present
    delivery. `anilox` scales the film, and `unevenness` is how much more the mixture decides what transfers.
    `finish` is one of "wet", "dry" (after dry-back), "gloss" and "matt" (laminated).
    """

    def __init__(
        self,
        seed: int = 0,
        *,
        series: int = 0,
        inks: Mapping[str, Dye] = DYES,
        stock: str = "coated",
        anilox: float = 1.0,
        unevenness: float = 0.0,
        film_noise: float = 0.025,
    ) -> None:
        self.inks = list(inks)
        self.stock, self.anilox, self.unevenness, self.film_noise = stock, anilox, unevenness, film_noise
        self.finish = "wet"
        self.strengths = dict.fromkeys(inks, 1.0)
        self._dyes = Dye._make(np.array(field) for field in zip(*inks.values(), strict=True))  # a row an ink
        self._random = np.random.default_rng([seed, 2])
        # Pigments with opposite charges flocculate, and both lose strength.
        self._charges = np.random.default_rng([series, 3]).normal(0, 0.45, (len(inks), 2))

    @property
    def paper(self) -> _Floats:
        return STOCKS[self.stock].reflectance

    def deliver(self, spread: float = 0.08) -> None:
        self.strengths = {ink: float(self._random.lognormal(0, spread)) for ink in self.inks}

    def print(self, recipe: Mapping[str, float], thickness: float = 1.0) -> _Floats:
        return self.ideal(recipe, thickness * self._random.lognormal(0, self.film_noise))

    def read(self, reflectance: _Floats) -> _Floats:
        tilt = 1 + self._random.normal(0, 0.0008) + self._random.normal(0, 0.0005) * (_NM - 550) / 150
        return np.abs(reflectance * tilt + self._random.normal(0, 0.0002, len(_NM)))

    def measure(self, recipe: Mapping[str, float], thickness: float = 1.0) -> _Floats:
        return self.read(self.print(recipe, thickness))

    def ladders(
        self, steps: Sequence[float] = (1, 3, 8, 18, 35, 60, 100)
    ) -> list[tuple[dict[str, float], _Floats]]:
        recipes: list[dict[str, float]] = [{}, *({ink: float(step)} for ink in self.inks for step in steps)]
        return list(zip(recipes, map(self.measure, recipes), strict=True))

    def ideal(self, recipe: Mapping[str, float], thickness: float = 1.0) -> _Floats:
        """The print with no noise. No ink at all means the bare stock."""
        stock, dyes = STOCKS[self.stock], self._dyes
        mass = np.zeros(len(self.inks))
        mass[[self.inks.index(ink) for ink in recipe]] = np.array(list(recipe.values())) / 100
        if not mass.any():
            return stock.reflectance.copy()
        shares = mass / mass.sum()
        tack = (1 + self.unevenness) * (1.5 * np.sqrt(mass.sum()) * (shares @ dyes.tack) - 0.12 * mass.sum())
        flocculated = np.minimum(self._charges @ self._charges.T, 0) @ shares
        pigment = mass * np.array([self.strengths[ink] for ink in self.inks]) * np.exp(flocculated)
        laid = pigment * thickness * self.anilox**0.85 * np.exp(tack)
        sunk = laid * np.minimum(stock.uptake * dyes.mobility * (1.2 - 0.4 * mass.sum()), 0.9)

        ground = _dyed(stock.reflectance, sunk @ dyes.density)
        on_top = (laid - sunk) @ dyes.density
        down, up = 10 ** (-_SLANT_IN * on_top), 10 ** (-_SLANT_OUT * on_top)
        caught = 1 - _RETURNED * ground * 10 ** (-2 * _SLANT_DIFFUSE * on_top)
        body = (1 - _RETURNED) * ground * down * up / caught
        # The fluorescent ink's share of the absorbed light comes back as orange, less what the others absorb of that.
        absorbed = (
            (1 - body / stock.reflectance) * ((laid * dyes.glow) @ dyes.density) / (laid @ dyes.density)
        )
        emitted = absorbed[_NM < 590].mean() * 3 * np.exp(-np.abs(_NM - 605) / 22) * body
        return self._finished(body + emitted + laid @ dyes.haze, stock, float(mass.sum()))

    def _finished(self, body: _Floats, stock: Stock, inked: float) -> _Floats:
        veil = stock.veil * min(0.3 + inked, 1.0)
        if self.finish == "dry":
            return np.asarray(body**0.97 * (1 - 2 * veil) + 2 * veil + 0.002)
        if self.finish != "wet":
            veil, body = {"gloss": 0.001, "matt": 0.024}[self.finish], 0.98 * body**1.05
        return body * (1 - veil) + veil


def _dyed(paper: _Floats, density: _Floats) -> _Floats:
    """The stock's reflectance under the film's surface, with ink among its fibres, where light diffuses."""
    inside = paper / (1 - _RETURNED + _RETURNED * paper)
    return np.asarray(np.exp(-np.sqrt(np.log(inside) ** 2 + 0.5 * density + (4.6 * density) ** 2)))
