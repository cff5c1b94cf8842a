"""Matches and corrects with the exported ink set, on MicroPython with ulab or on Python with numpy.

A target or a reading is 31 reflectance factors, 400 to 700 nm by 10. A target may also be [L, a, b].
Recipes are percent by ink name, and the rest is extender. Bad input raises ValueError.
"""

import json

from edge.core.arrays import np
from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing
from edge.core.matching.goal import Goal, length
from edge.core.matching.search import MOST_RECIPE_INKS, Limits, search
from edge.core.mixing.models import Adjusted, load_model, predict
from edge.core.mixing.palette import Palette, restored_uncertainty

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Percents = dict[str, float]


class Mixer:
    def __init__(self, path: str = "") -> None:
        """Loads the ink_set.json that lies beside this file, or another."""
        with open(path or __file__[: -len(__file__.split("/")[-1])] + "ink_set.json", "rb") as file:
            stored = json.load(file)
        self.name: str = stored["name"]
        self.inks: list[str] = stored["inks"]
        self.tolerance: float = stored["tolerance"]
        self._viewing = Viewing(stored["illuminant"], stored["observer"])
        model = load_model(stored["model"], stored["substrate"], stored["constants"])
        self._finish: Any = None
        if printing := stored.get("printing"):
            from edge.core.mixing.press import Tone, on_press

            model = on_press(model, printing)
            self._finish = printing["finish"] and Tone(printing["finish"])
        else:
            if stored["paper"]:
                model = model.on_paper(np.array(stored["paper"]))
            if stored["thickness"] != 1 or any(strength != 1 for strength in stored["strengths"]):
                model = Adjusted(model, np.array(stored["strengths"]), stored["thickness"])
        known = stored.get("uncertainty", {})
        known.update(
            errors=stored["ink_errors"],
            pairs=stored["pair_doubt"],
            film=stored["film_noise"],
            spans=stored["spans"],
        )
        uncertainty = restored_uncertainty(known)
        self._palette = Palette(model, uncertainty, np.array(stored["prices"]), stored["extender_price"])

    def predict(self, percents: "Percents") -> "list[float]":
        """The reflectance that a recipe would print."""
        return list(predict(self._palette.model, np.array([self._fractions(percents)]))[0, :].tolist())

    def difference(self, target: "list[float]", reading: "list[float]") -> float:
        """In ΔE00. With a finish, it is that of the print once it is finished."""
        return float(length(self._goal(target).miss(np.array([self._finished(reading)])))[0])

    def match(self, target: "list[float]", count: int = 3, max_inks: int = 3) -> "list[dict[str, Any]]":
        """Recipes, best first, with "inks", "extender", "de00" and "in_tolerance"."""
        if count < 1 or not 1 <= max_inks <= MOST_RECIPE_INKS:
            raise ValueError(f"Ask for at least one recipe, of 1 to {MOST_RECIPE_INKS} inks.")
        found = search(self._palette, self._goal(target), Limits(max_inks), count, 1e-5)
        return [self._recipe(recipe.amounts, recipe.de00) for recipe in found]

    def correct(
        self, target: "list[float]", trials: "list[tuple[Percents, list[float]]]", grams: float
    ) -> "dict[str, Any]":
        """The grams to "add" and "add_extender", and the "recipe" that the bucket then holds.

        Trials are pairs of recipe and reading, oldest first. The last is of the bucket, which holds `grams`.
        """
        # Imported here, so that a board which only matches never loads them.
        from edge.core.correcting.anchoring import Trial, anchor
        from edge.core.correcting.correction import MOST_GROWTH, safe_aim, smallest_addition

        if not trials or not 0 < grams < 1e9:
            raise ValueError("A correction needs a trial, and the grams in the bucket.")
        goal = self._goal(target)
        prints = [Trial(self._fractions(percents), self._finished(reading)) for percents, reading in trials]
        bucket, de00 = prints[-1].amounts, self.difference(target, trials[-1][1])
        added = [0.0] * (len(self.inks) + 1)
        if de00 > self.tolerance:
            palette = anchor(self._palette, prints).palette
            aim = safe_aim(palette, goal, bucket, self.tolerance)
            added = smallest_addition(palette, goal, bucket, aim, MOST_GROWTH)
            if any(added):
                bucket = [(held + added[ink]) / (1 + sum(added)) for ink, held in enumerate(bucket)]
                de00 = float(length(goal.miss(palette.model.reflectance(np.array([bucket]))))[0])
        return {
            "add": self._named(added, grams),
            "add_extender": added[-1] * grams,
            "recipe": self._recipe(bucket, de00),
        }

    def _finished(self, reading: "list[float]") -> "list[float]":
        spectrum = _spectrum(reading)
        return list(self._finish.of(np.array(spectrum)).tolist()) if self._finish else spectrum

    def _goal(self, target: "list[float]") -> Goal:
        if len(target) != 3:
            return Goal(self._viewing, _spectrum(target))
        if not (0 <= target[0] <= 110 and abs(target[1]) <= 200 and abs(target[2]) <= 200):
            raise ValueError("L runs from 0 to 110, and a and b from -200 to 200.")
        return Goal(self._viewing, lab=target)

    def _fractions(self, percents: "Percents") -> "list[float]":
        for ink, percent in percents.items():
            if ink not in self.inks or not percent >= 0:
                raise ValueError(f"{ink!r} is no ink of this set, or its amount is negative.")
        if sum(percents.values()) > 100.001:
            raise ValueError("The recipe comes to more than 100 %.")
        return [percents.get(ink, 0) / 100 for ink in self.inks]

    def _named(self, fractions: "list[float]", whole: float) -> "Percents":
        return {ink: fractions[index] * whole for index, ink in enumerate(self.inks) if fractions[index] > 0}

    def _recipe(self, fractions: "list[float]", de00: float) -> "dict[str, Any]":
        return {
            "inks": self._named(fractions, 100),
            "extender": max(100 - 100 * sum(fractions), 0.0),
            "de00": de00,
            "in_tolerance": de00 <= self.tolerance,
        }


def _spectrum(reflectance: "list[float]") -> "list[float]":
    if len(reflectance) != BANDS or not all(-0.1 <= value <= 5 for value in reflectance):
        raise ValueError("A spectrum is 31 factors, with 1 for white, from 400 to 700 nm.")
    return [max(float(value), 0.0) for value in reflectance]
