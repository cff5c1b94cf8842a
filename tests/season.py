"""A season of jobs on a virtual press whose inks are replaced now and then. Every third job is on another stock."""

import functools
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import correct
from edge.station.recipes.matching import Matcher
from edge.station.shop.learning import ShopTrial, learn_job
from edge.store import Store
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.pressroom import de00, fitted, ladders, random_recipes, sample

# Each makes the press with its own stock, and with the other one.
PRESSES = {
    "offset": (VirtualPress, functools.partial(VirtualPress, paper=CREAM)),
    "flexo": (FlexoPress, functools.partial(FlexoPress, stock="uncoated")),
}
# Which inks are replaced before a job.
DELIVERIES = {
    "none": lambda job, random, inks: np.zeros(inks, bool),
    "now and then": lambda job, random, inks: random.random(inks) < 1 / 50,
    "often": lambda job, random, inks: random.random(inks) < 1 / 20,
    "all at once": lambda job, random, inks: np.full(inks, job % 20 == 10),
}
MOST_PRINTS = 5


class Outcome(NamedTuple):
    first: float  # mean ΔE00 of first prints on the own stock
    first_on_other: float
    prints: float  # a job
    expected: float  # of first prints on the own stock, as the recipes promised


@functools.cache
def ladder_set(press, other):
    return fitted(ladders(PRESSES[press][other]()))


class Untold:
    """What the first release did: it learns from trials on the set's own paper and film, at face value."""

    def __init__(self, sets, paper):
        self.sets, self.paper = sets, paper

    def delivered(self, ink, strength):
        pass

    def terms(self, other):
        return "own", Conditions(batch=1000, paper=self.paper if other else None)

    def learn(self, job, other, trials):
        name, conditions = self.terms(other)
        if conditions.paper is None:
            self.sets.learn(name, [one for one, film in trials if film == 1])


class Told(Untold):
    """The same, but told the true strength of each delivery, and with a set of ladders for each stock."""

    def delivered(self, ink, strength):
        for name in ("own", "other"):
            self.sets.edit(name, lambda record: record["details"].update({ink: {"strength": strength}}))

    def terms(self, other):
        return "other" if other else "own", Conditions(batch=1000)


class Hindsight(Told):
    """Told an ink's true strength only once a job has used it: more than any tracking can find out."""

    def __init__(self, sets, paper):
        super().__init__(sets, paper)
        self.untold = {}

    def delivered(self, ink, strength):
        self.untold[ink] = strength

    def learn(self, job, other, trials):
        for ink in {ink for one, _ in trials for ink in one.inks} & set(self.untold):
            super().delivered(ink, self.untold.pop(ink))
        super().learn(job, other, trials)


class Tracking(Untold):
    """The station as it is, told nothing."""

    def learn(self, job, other, trials):
        paper = self.paper if other else None
        learn_job(self.sets, "own", job, [ShopTrial(one, {}, film, paper) for one, film in trials])


def season(station, press, deliveries, seed, jobs=60, judged_from=21, probes=4):
    """Beside each judged job, so many more targets are matched and printed, which teach nothing.

    Half are on each stock, and the first of them is taken to its end. They steady the means.
    """
    random = np.random.default_rng(seed)
    makers, firsts, counts = PRESSES[press], ([], []), []
    inks = makers[0]().inks
    strengths = dict.fromkeys(inks, 1.0)
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        for other, name in enumerate(("own", "other")):
            store.named("ink_sets").put(name, ladder_set(press, other).record)
        shop = station(InkSets(store), sample(makers[1]().measure({}), name="Other"))
        for job in range(1, jobs + 1):
            replaced, drawn = (
                DELIVERIES[deliveries](job, random, len(inks)),
                random.normal(1, 0.08, len(inks)),
            )
            for ink in np.flatnonzero(replaced):
                strengths[inks[ink]] = float(drawn[ink])
                shop.delivered(inks[ink], float(drawn[ink]))
            judged = job >= judged_from
            recipes = random_recipes(inks, 1 + probes * judged, [seed, job], totals=(5, 70))
            for number, recipe in enumerate(recipes):
                other = number % 2 if number > 1 else int((job + number) % 3 == 0)
                # Every station meets the same targets, and the same noise on its first prints.
                machine = makers[other]((seed * 1000 + job) * 100 + number)
                target = sample(machine.ideal(recipe))
                machine.strengths = dict(strengths)
                name, conditions = shop.terms(other)
                expected, trials = _job(shop.sets.get(name), conditions, machine, target, whole=number <= 1)
                if judged:
                    firsts[other].append((de00(trials[0][0].reflectance, target.reflectance), expected))
                    counts += [len(trials)] * (number <= 1)
                if not number:
                    own = job, other, trials
            shop.learn(*own)
    (first, expected), (first_on_other, _) = (np.mean(one, axis=0) for one in firsts)
    return Outcome(first, first_on_other, np.mean(counts), expected)


def _job(ink_set, conditions, press, target, *, whole):
    """The error that the leading recipe promised, and the trials of an operator who follows all advice."""
    recipe = Matcher(ink_set, conditions).match(target, 1)[0]
    bucket, film, trials = recipe.pour, 1.0, []
    while True:
        trials.append((sample(press.measure(bucket.percents, film), bucket.percents), film))
        passed = de00(trials[-1][0].reflectance, target.reflectance) <= conditions.tolerance
        if passed or not whole or len(trials) == MOST_PRINTS:
            return recipe.expected_de00, trials
        advice = correct(ink_set, target, trials, bucket, conditions, thickness=film)
        if advice.action == "film":
            film = advice.film.thickness
        elif advice.action == "fresh":
            bucket = advice.fresh.pour
        elif advice.action != "reprint":
            bucket += advice.add
