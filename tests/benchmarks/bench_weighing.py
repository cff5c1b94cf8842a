"""Guided weighing by a simulated operator on emulated scales, and what over-pours then do on the virtual press."""

import random
from collections import Counter

import numpy as np

from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.weighing.plan import Plan
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.scales.makes import MAKES
from tests.pressroom import de00, random_recipes, sample, standard_set
from tests.weighing import MISHAPS, Memory, Operator

NOISE = 0.25  # standard deviation, in steps of the scale


def troubled_weighings(count):
    """One operator for each, after a weighing in which each kind of mishap befalls three lines in ten."""
    ink_set, makes = standard_set(), list(MAKES)
    for seed, recipe in enumerate(random_recipes(ink_set.inks, count, seed=14)):
        step, batch = random.Random(seed).choice(
            [(0.01, 200), (0.01, 1000), (0.1, 1000), (0.1, 5000), (1, 15000)]
        )
        wanted = Pour.of(recipe, batch)
        pour = wanted.with_grams([max(round(part.grams / step), 1) * step for part in wanted.parts])
        plan = Plan("test", pour, step, matcher=Matcher(ink_set, Conditions(resolution=step)))
        operator = Operator(
            Memory(),
            plan,
            make=makes[seed % len(makes)],
            seed=seed,
            noise=NOISE * step,
            mishaps=MISHAPS,
            chance=0.3,
        )
        operator.emulator.capacity = 1e6
        operator.run()
        yield operator


def first_prints(count, capacity=None):
    """Rows of ΔE00 to the target: weighed perfectly, guided, and with the same slips left as they are; and growth."""
    ink_set, press = standard_set(), VirtualPress()
    targets = [sample(press.ideal(recipe)) for recipe in random_recipes(ink_set.inks, count, seed=15)]
    matcher = Matcher(ink_set, Conditions(batch=1000, resolution=0.01))
    rows = []
    for seed, (target, (recipe, *_)) in enumerate(zip(targets, matcher.match_each(targets, 1), strict=True)):
        buckets = [recipe.pour]
        for makes_up in (True, False):
            plan = Plan("test", recipe.pour, 0.01, capacity=capacity, matcher=matcher)
            operator = Operator(Memory(), plan, seed=seed, noise=NOISE * 0.01, mishaps=("over",), chance=0.1)
            operator.makes_up = makes_up
            operator.run()
            grams = operator.in_bucket()
            buckets.append(Pour(extender=grams.pop("Extender", 0.0), inks=dict(grams)))
        # The same film and the same reading noise for all three, so that only the weighing differs.
        prints = [VirtualPress(seed).measure(bucket.percents) for bucket in buckets]
        rows.append([*(de00(target.reflectance, one) for one in prints), buckets[1].total / 1000 - 1])
    return np.array(rows)


def main():
    errors, silent, asked, happened = [], [], Counter(), Counter()
    for operator in troubled_weighings(500):
        errors, silent = errors + operator.errors(), silent + operator.silent_errors()
        asked, happened = asked + operator.asked, happened + operator.happened
    print(f"500 weighings. Mishaps: {dict(happened)}. Questions: {dict(asked)}.\n")
    print("| Error in steps of the scale | Lines | Mean | Largest | Over one step |\n|---|---|---|---|---|")
    for name, steps in (("No question was asked", np.abs(silent)), ("All", np.abs(errors))):
        print(f"| {name} | {len(steps)} | {steps.mean():.2f} | {steps.max():.2f} | {sum(steps > 1 + 1e-6)} |")
    print()
    print(
        "| 200 first prints, mean ΔE00 | Perfect | Guided | Slips left | Mean growth |\n|---|---|---|---|---|"
    )
    for name, capacity in (("Room to grow", None), ("The bucket holds 10 % more", 1100)):
        perfect, guided, left, growth = first_prints(200, capacity).mean(axis=0)
        print(f"| {name} | {perfect:.2f} | {guided:.2f} | {left:.2f} | {growth:.1%} |")
