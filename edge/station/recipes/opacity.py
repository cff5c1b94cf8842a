"""The opacity to expect of a recipe, and recipes that reach a least opacity.

Prints over white do not show how much an ink scatters. So a set knows opacity only once it has been given
prints over black, from which edge.station.runs.opacity finds one scattering figure for each ink.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypedDict

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing
from edge.core.mixing.film import film_over
from edge.core.mixing.kubelka_munk import Surface
from edge.errors import InkmatchError
from edge.station.checks import spectrum_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.parts import Part
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.recipe import Recipe
from edge.wording.pressroom import opacity as wording

# These are our choices.
MOST_ERROR = 10.0  # points of opacity: a vaguer prediction hardly tells a tint from a hiding ink
_CANDIDATES = 12
_HIDING_INKS = 2  # the most scattering ones, which are tried in turn
_HALVINGS = 6  # of the range of such an ink's percent
SURFACE = Surface(0.004, 0.6)  # the usual reflections at a print's surface, as 45°/0° geometry sees them


class HidingRecord(TypedDict):
    scattering: dict[str, float]  # of a film of each undiluted ink that was seen over black
    extender: float
    black: list[float]  # the reflectance of the ground over black
    error: float  # the mean, in points of opacity, for a print that was left out
    prints: int


HIDING = Part[HidingRecord]("hiding")


def checked_hiding(raw: Any) -> HidingRecord:
    """From an exported ink set."""

    def figure(value: float, most: float) -> float:
        if not 0 <= float(value) <= most:
            raise ValueError("a figure for opacity is out of range")
        return float(value)

    if len(raw["black"]) != BANDS:
        raise ValueError("the black backing is no spectrum")
    return {
        "scattering": {str(ink): figure(value, 1e9) for ink, value in raw["scattering"].items()},
        "extender": figure(raw["extender"], 1e9),
        "black": [figure(factor, 10) for factor in raw["black"]],
        "error": figure(raw["error"], 100),
        "prints": int(raw["prints"]),
    }


def contrast_ratio(over_white: Array, over_black: Array) -> Array:
    """In percent, for rows of spectra."""
    luminance = Viewing().weights[:, 1]
    return 100 * (over_black @ luminance) / np.maximum(over_white @ luminance, 1e-6)


def opacity_of(over_white: Array, scattering: Array, white: Array, black: Array) -> Array:
    """Of films that scatter this much. By Kubelka and Munk, the reading over white then gives their absorption."""
    wanted, grounds = SURFACE.inward(over_white), np.minimum(SURFACE.inward(np.array([white, black])), 0.999)
    least, most = np.full(wanted.shape, -9.0), np.full(wanted.shape, 9.0)
    for _ in range(16):
        middle = (least + most) / 2
        too_light = film_over(grounds[0], np.exp(middle), scattering[:, None], 0.0) > wanted
        least, most = np.where(too_light, middle, least), np.where(too_light, most, middle)
    light, dark = (
        SURFACE.outward(film_over(ground, np.exp(middle), scattering[:, None], 0.0)) for ground in grounds
    )
    return contrast_ratio(over_white, over_white * dark / light)


class Opacities:
    """Refuses an ink set that cannot support a limit."""

    def __init__(self, ink_set: InkSet, conditions: Conditions) -> None:
        hiding = HIDING.of(ink_set.stored)
        if hiding is None:
            raise InkmatchError(wording.opacity_unknown(ink_set.name))
        if hiding["error"] > MOST_ERROR:
            raise InkmatchError(wording.opacity_unsure(ink_set.name, hiding["error"]))
        if conditions.paper or conditions.press or conditions.finish:
            raise InkmatchError(wording.opacity_elsewhere())
        self._hiding, self._conditions = hiding, conditions
        self._white = np.array(spectrum_of(ink_set.substrate))
        self._least = conditions.min_opacity or 0.0

    def of(self, recipe: Recipe) -> float | None:
        """None if it holds an ink that was never seen over black."""
        known = self._hiding["scattering"]
        if not recipe.inks.keys() <= known.keys():
            return None
        scattering = sum(known[ink] * percent for ink, percent in recipe.inks.items())
        scattering = (
            (scattering + self._hiding["extender"] * recipe.extender) / 100 * self._conditions.thickness
        )
        black = np.array(self._hiding["black"])
        return float(
            opacity_of(np.array([recipe.reflectance]), np.array([scattering]), self._white, black)[0]
        )

    def marked(self, recipe: Recipe) -> Recipe:
        """With a word on its opacity. One that may fall short is not in tolerance."""
        opacity = self.of(recipe)
        if opacity is None:
            unknown = [ink for ink in recipe.inks if ink not in self._hiding["scattering"]]
            note = wording.opacity_of_other_inks(unknown)
        elif opacity < self._least:
            note = wording.too_clear(opacity, self._least)
        else:
            note = wording.opacity_expected(opacity, self._hiding["error"])
        fine = recipe.in_tolerance and self._hides(recipe)
        return replace(recipe, in_tolerance=fine, warnings=(*recipe.warnings, note))

    def search(self, match: Callable[[Conditions, int], list[Recipe]], count: int) -> list[Recipe]:
        """`match` finds recipes by colour alone. If none hides well enough, it is told to use a hiding ink."""
        plain = replace(self._conditions, min_opacity=None)
        found = match(plain, max(count, _CANDIDATES))
        scattering = self._hiding["scattering"]
        allowed = [
            ink
            for ink in scattering
            if ink not in plain.excluded and scattering[ink] > self._hiding["extender"]
        ]
        for ink in sorted(allowed, key=lambda ink: -scattering[ink])[:_HIDING_INKS]:
            if any(recipe.in_tolerance and self._hides(recipe) for recipe in found):
                break
            found += self._with_enough(ink, lambda required: match(replace(plain, required=required), count))
        marked = [self.marked(recipe) for recipe in found]
        marked.sort(key=lambda recipe: 0.0 if recipe.in_tolerance else self._shortfall(recipe))
        distinct = {frozenset(recipe.inks): recipe for recipe in reversed(marked)}
        return [recipe for recipe in marked if distinct[frozenset(recipe.inks)] is recipe][:count]

    def _with_enough(self, ink: str, match: Callable[[dict[str, float]], list[Recipe]]) -> list[Recipe]:
        """Those with the least of this ink that hides."""
        required = self._conditions.required
        least, most, best = required.get(ink, 0.0), 100.0, []
        for _ in range(_HALVINGS):
            percent = (least + most) / 2
            try:
                found = match({**required, ink: percent})
            except InkmatchError:  # more than the other limits or the stock allow
                most = percent
                continue
            if hiding := [recipe for recipe in found if self._hides(recipe)]:
                best, most = hiding, percent
            else:
                least = percent
        return best

    def _hides(self, recipe: Recipe) -> bool:
        return (self.of(recipe) or 0.0) >= self._least

    def _shortfall(self, recipe: Recipe) -> float:
        """The ΔE00 over the tolerance, and the lack of opacity over what it can be predicted to."""
        lack = max(self._least - (self.of(recipe) or 0.0), 0.0)
        return recipe.de00 / self._conditions.tolerance + lack / MOST_ERROR
