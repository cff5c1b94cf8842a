"""Ink sets and targets from the virtual press, for tests and benchmarks."""

import functools
import tempfile
from pathlib import Path

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.matching.ranking import prediction_errors
from edge.formats import read_mix_table
from edge.samples import Sample
from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.store import Store
from firmware_bridge.pressroom.press import LADDER_STEPS, VirtualPress
from firmware_bridge.pressroom.press_inks import BASES, Pigment


def sample(spectrum, inks=None, name=None):
    inks = dict(inks or {})
    name = name or " + ".join(f"{ink} {percent:g}" for ink, percent in inks.items()) or "substrate"
    return Sample(name, tuple(np.asarray(spectrum).tolist()), inks=inks)


def ladders(press, steps=LADDER_STEPS):
    return [sample(spectrum, inks) for inks, spectrum in press.ladders(steps)]


def printed(press, recipes):
    return [sample(press.measure(recipe), recipe) for recipe in recipes]


def fitted(samples):
    """An ink set that lives in memory alone."""
    with tempfile.TemporaryDirectory() as folder:
        return InkSets(Store(Path(folder))).add_samples("press", samples)


@functools.cache
def standard_set():
    """The 14 bases in 7 steps, from `VirtualPress()`."""
    return fitted(ladders(VirtualPress()))


def stock(store, name="press"):
    """Puts the standard set into a store, without fitting it again."""
    store.named("ink_sets").put(name, standard_set().record)


def random_recipes(inks, count, seed, totals=(3, 90)):
    """Two or three inks in random parts, from pale tints to nearly undiluted."""
    random = np.random.default_rng(seed)
    recipes = []
    for _ in range(count):
        chosen = random.choice(list(inks), random.choice([2, 3, 3]), replace=False).tolist()
        parts = random.dirichlet(np.ones(len(chosen))) * np.exp(random.uniform(*np.log(totals)))
        recipes.append(dict(zip(chosen, parts.tolist(), strict=True)))
    return recipes


def predicted(ink_set, recipes, model=None):
    found = Matcher(ink_set, Conditions(model=model)).predict(Sample("", inks=recipe) for recipe in recipes)
    return np.array([one.reflectance for one in found])


def missed_and_expected(ink_set, prints):
    """The mean ΔE00 between these prints and their predictions, and the mean that the set expected."""
    recipes = [one.inks for one in prints]
    amounts = np.array([ink_set.fractions(recipe) for recipe in recipes])
    missed = de00([one.reflectance for one in prints], predicted(ink_set, recipes))
    return float(missed.mean()), float(prediction_errors(ink_set.palette(), Viewing(), amounts).mean())


def real_mixes(shared, name):
    """The samples of one of the real mix tables."""
    return list(read_mix_table(shared / f"data/mixes/{name}.csv").samples)


def few_bases():
    return {ink: BASES[ink] for ink in ("Yellow", "Rubine", "Process Blue", "Black")}


def more_bases(count):
    """The bases, and then variants of them with their curves shifted and their strength changed."""
    random = np.random.default_rng(40)
    inks, bands = dict(BASES), np.arange(31)
    while len(inks) < count:
        name, base = list(BASES.items())[len(inks) % len(BASES)]
        shifted = np.interp(bands + random.choice([-1, 1]) * random.uniform(0.5, 2), bands, base.absorption)
        inks[f"{name} {len(inks)}"] = Pigment(shifted * random.uniform(0.7, 1.3), *base[1:])
    return inks


def de00(first, second):
    """Between spectra, or rows of them."""
    viewing = Viewing()
    errors = ciede2000(viewing.lab(np.atleast_2d(first)), viewing.lab(np.atleast_2d(second)))
    return errors if np.ndim(second) == 2 else float(errors[0])
