"""Whole jobs on the virtual press, and an exhaustive search, for tests and benchmarks to judge by."""

import itertools
from typing import NamedTuple

import numpy as np

from edge.core.matching.solver import Mixtures, Problem
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import correct
from edge.station.recipes.matching import Matcher
from tests.pressroom import de00, sample


def first_prints(ink_set, press, targets, **conditions):
    """ΔE00 of each target's first print, and what was expected of it."""
    matcher = Matcher(ink_set, Conditions(**conditions))
    recipes = [matcher.match(sample(target))[0] for target in targets]
    errors = de00(targets, [press.measure(recipe.inks) for recipe in recipes])
    return errors, np.array([recipe.expected_de00 for recipe in recipes])


class Corrected(NamedTuple):
    before: float
    after: float
    growth: float


def one_addition(ink_set, press, targets, spread=0.08):
    """For each target whose first print, with new deliveries, misses: what one addition makes of it."""
    conditions = Conditions(batch=1000)
    matcher, results = Matcher(ink_set, conditions), []
    for target in targets:
        press.deliver(spread)
        bucket = matcher.match(sample(target))[0].pour
        trial = sample(press.measure(bucket.percents), bucket.percents)
        if (before := de00(target, trial.reflectance)) > 1:
            found = correct(ink_set, sample(target), [(trial, 1.0)], bucket, conditions)
            results.append(
                Corrected(before, de00(target, press.measure((bucket + found.add).percents)), found.growth)
            )
    return results


def exhaustive(palette, goal, inks=3):
    """The least ΔE00 of any combination, each solved on the full model from a weak and a strong start."""
    size = palette.model.size
    problem = Problem(palette.model, goal, np.zeros(size), np.eye(size), np.ones(size), 1.0, palette.traces)
    choices, least = list(itertools.combinations(range(size), inks)), np.inf
    for start in (0.02, 0.24):
        mixtures = Mixtures(problem, choices, np.full((inks, len(choices)), start))
        mixtures.refine(settled=-1)  # takes every step that it may
        least = min(least, mixtures.de00().min())
    return least
