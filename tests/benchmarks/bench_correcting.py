"""Advice after a failed print, on both virtual presses: from spectra, from Lab alone, and when the ink is right."""

from collections import Counter
from dataclasses import replace

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.station.colour.colours import lab_of
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import correct
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import de00, fitted, ladders, random_recipes, sample

TARGETS = 150
CONDITIONS = Conditions(batch=1000)


def additions(ink_set, press):
    """For first prints that miss after new deliveries: the next print, corrected from the spectrum and from Lab."""
    targets = [sample(press.ideal(recipe)) for recipe in random_recipes(press.inks, TARGETS, 60)]
    for target, (recipe, *_) in zip(
        targets, Matcher(ink_set, CONDITIONS).match_each(targets, 1), strict=True
    ):
        press.deliver(0.08)
        bucket = recipe.pour
        whole = sample(press.measure(bucket.percents), bucket.percents)
        if de00(target.reflectance, whole.reflectance) > 1:
            # As it would be typed from an instrument's display.
            lab = tuple(round(value, 1) for value in lab_of(whole, Viewing()))
            found = [
                correct(ink_set, target, [(trial, 1.0)], bucket, CONDITIONS)
                for trial in (whole, replace(whole, reflectance=None, lab=lab))
            ]
            yield [de00(target.reflectance, press.measure((bucket + one.add).percents)) for one in found]


def right_ink(ink_set, press):
    """The advice for prints of the very recipe of the target that fail by the film's noise alone."""
    actions = Counter()
    for recipe in random_recipes(press.inks, TARGETS, 61):
        target = press.ideal(recipe)
        tolerance = 1.5 * de00(target, press.ideal(recipe, 1 + press.film_noise))
        trial = sample(press.measure(recipe), recipe)
        if de00(target, trial.reflectance) > tolerance > 0.1:
            terms = replace(CONDITIONS, tolerance=tolerance)
            actions[
                correct(ink_set, sample(target), [(trial, 1.0)], Pour.of(recipe, 1000), terms).action
            ] += 1
    return f"{actions['reprint']} of {actions.total()}"


def main():
    print(
        "| Press | Misses | Mean after adding | Within 1.0 | From Lab: mean | Within 1.0 | Noise: print again |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for kind in (VirtualPress, FlexoPress):
        ink_set = fitted(ladders(kind()))
        after = np.array(list(additions(ink_set, kind(5))))
        cells = [f"{column.mean():.2f} | {np.mean(column <= 1):.0%}" for column in after.T]
        print(
            f"| {kind.__name__} | {len(after)} | {' | '.join(cells)} | {right_ink(ink_set, kind(6))} |",
            flush=True,
        )
