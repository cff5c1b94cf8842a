"""An ink set as it prints on another press or paper, today, and once it is finished.

Each is a small correction around any mixing model. docs/presses.md gives the reason for each term.
"""

from ..arrays import Array, column, np
from .models import PEDESTAL, Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

_HALF_RICH = 0.2  # our choice: about the middle of a ladder, whose steps rise by factors
_UNDOING_ROUNDS = 3  # enough to screen candidates, which are then solved on the forward curve


def richness(amounts: Array) -> Array:
    """A column that runs from 0 for a pale tint to nearly 1 for undiluted ink."""
    total = column(np.sum(amounts, axis=1))
    return total / (total + _HALF_RICH)


class Tone:
    """A curve from reflectance to reflectance in each band, and a veil of light off the surface.

    "terms" are a polynomial's, lowest power first, in how far the root of reflectance is below "white".

    >>> Tone({"white": [0.8], "terms": [[0.0], [0.0]], "veil": 0.02}).of(np.array([[0.1]])).round(3).tolist()
    [[0.12]]
    """

    def __init__(self, stored: "Mapping[str, Any]") -> None:
        self.white = np.array(stored["white"]) + PEDESTAL
        self.terms = [np.array(term) for term in stored["terms"]]
        self.veil = stored["veil"]

    def depth(self, spectra: Array) -> Array:
        return 1 - np.sqrt((np.maximum(spectra, 0.0) + PEDESTAL) / self.white)

    def of(self, spectra: Array) -> Array:
        depth = self.depth(spectra)
        root = depth * self.terms[-1]
        for power in range(len(self.terms) - 2, 0, -1):
            root += self.terms[power]
            root *= depth
        root += self.terms[0] + 1
        root -= depth
        root = np.maximum(root, 0.0)
        root *= root
        root *= self.white
        root += self.veil - PEDESTAL
        return np.maximum(root, 0.0)

    def before(self, spectra: Array) -> Array:
        """Roughly what `of` would turn into these."""
        guess = spectra
        for _ in range(_UNDOING_ROUNDS):
            guess = np.maximum(guess + (spectra - self.of(guess)), 0.0)
        return guess


class OnPress:
    """A model under the corrections that edge/fitting/shop learns, given as plain lists and numbers."""

    def __init__(self, model: Model, printing: "Mapping[str, Any]") -> None:
        self.model = model
        self.printing = printing
        self.size = model.size
        self._strengths = np.array(printing["strengths"])
        self._influence = np.array(printing["influence"]) if printing["influence"] else None
        self._transfer = column(np.array(printing["transfer"]))
        self._tack = column(np.array(printing["tack"]))
        self._tone = Tone(printing["tone"]) if printing["tone"] else None
        self.substrate = model.substrate

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        printing, rich = self.printing, richness(amounts)
        shares = amounts / (column(np.sum(amounts, axis=1)) + 1e-9)
        film = np.dot(amounts, self._transfer) + np.dot(shares, self._tack)
        film = np.exp(film + rich * printing["rich_film"] + printing["film"])
        acting = amounts * self._strengths
        if self._influence is not None:
            acting *= np.exp(np.dot(shares, self._influence))
        spectra = self.model.reflectance(acting, film * thickness ** printing["response"])
        if self._tone:
            spectra = np.maximum(self._tone.of(spectra) + rich * printing["rich_veil"], 0.0)
        return spectra

    def additive(self, reflectance: Array) -> Array:
        return self.model.additive(self._tone.before(reflectance) if self._tone else reflectance)

    def on_paper(self, substrate: Array) -> "OnPress":
        return OnPress(self.model.on_paper(substrate), self.printing)


class Finished:
    """A model whose prints are then dried, varnished or laminated."""

    def __init__(self, model: Model, finish: Tone) -> None:
        self.model = model
        self.finish = finish
        self.size = model.size
        self.substrate = finish.of(model.substrate)

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        return self.finish.of(self.model.reflectance(amounts, thickness))

    def additive(self, reflectance: Array) -> Array:
        return self.model.additive(self.finish.before(reflectance))

    def on_paper(self, substrate: Array) -> "Finished":
        return Finished(self.model.on_paper(substrate), self.finish)


def on_press(model: Model, printing: "Mapping[str, Any]") -> Model:
    """The set's own model, on the paper, under the corrections and with the finish of `printing`."""
    printed = OnPress(model.on_paper(np.array(printing["paper"])) if printing["paper"] else model, printing)
    return Finished(printed, Tone(printing["finish"])) if printing["finish"] else printed
