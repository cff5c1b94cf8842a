"""What a colour scientist would script: interpolated single-constant K/S, and SciPy on each combination."""

import itertools

import numpy as np
from scipy.optimize import least_squares

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.mixing.kubelka_munk import from_ks, to_ks


class Baseline:
    def __init__(self, ink_set):
        self.inks = ink_set.inks
        self.viewing = Viewing()
        self.paper = to_ks(np.array(ink_set.substrate.reflectance))
        self.ladders = []
        for ink in self.inks:
            steps = ink_set.ladder(ink)
            amounts = np.array([0, *(step.inks[ink] / 100 for step in steps)])
            added = to_ks(np.array([step.reflectance for step in steps])) - self.paper
            self.ladders.append((amounts, np.vstack([np.zeros(31), added])))

    def reflectance(self, numbers, amounts):
        ks = self.paper
        for number, amount in zip(numbers, amounts, strict=True):
            steps, added = self.ladders[number]
            above = min(max(np.searchsorted(steps, amount), 1), len(steps) - 1)
            part = (amount - steps[above - 1]) / (steps[above] - steps[above - 1])
            ks = ks + added[above - 1] * (1 - part) + added[above] * part
        return from_ks(ks)

    def predict(self, recipe):
        return self.reflectance(
            [self.inks.index(ink) for ink in recipe], [part / 100 for part in recipe.values()]
        )

    def match(self, target):
        lab, recipes = self.viewing.lab(np.array([target])), []
        for numbers in itertools.combinations(range(len(self.inks)), 3):

            def miss(amounts, numbers=numbers):
                return (self.viewing.lab(self.reflectance(numbers, amounts)[None]) - lab)[0]

            found = least_squares(miss, np.full(3, 0.1), bounds=(0, 1))
            if found.x.sum() <= 1:
                recipes.append((float(ciede2000(lab, lab + found.fun)[0]), numbers, found.x))
        _, numbers, amounts = min(recipes, key=lambda recipe: recipe[0])
        return {self.inks[number]: 100 * amount for number, amount in zip(numbers, amounts, strict=True)}
