"""Runs on the virtual presses, with an operator who does as told, for tests and benchmarks to judge by."""

from contextlib import contextmanager, nullcontext
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from edge.core.colour.density import CHANNELS, status_density
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.recipe import Pour
from edge.station.runs.runs import Runs, colour_of_target
from firmware_bridge.pressroom.flexo import STOCKS
from tests.pressroom import de00, sample

BROWN, BLUE = {"Yellow": 30, "Rubine": 12, "Black": 4}, {"Process Blue": 20, "Violet": 3}
PULLS = 40
FILM_NOISE = 0.02
_DUCT = 5000.0


class Outcome(NamedTuple):
    instructions: list  # (pull, Advice)
    passed: list  # of each pull
    leaves: int | None  # the pull at which the colour would have left tolerance, noise apart
    on_target: list  # of each pull: within tolerance of the target, whatever the OK sheet


class Duct:
    """One colour on a running press. `drift` is None, "film", "ink" or "paper"."""

    def __init__(self, press, recipe, random, tolerance, drift=None):
        self.press, self.random, self.drift = press, random, drift
        self.recipe, self.ink, self.film = recipe, Pour.of(recipe, _DUCT), 1.0
        # An approved colour is seldom dead on its target.
        wanted = {ink: percent * random.normal(1, 0.015) for ink, percent in recipe.items()}
        self.target = press.ideal(wanted)
        self.starts = int(random.integers(0, 16))
        self.leaves = int(random.integers(self.starts + 10, PULLS - 1)) if drift else None
        self.sign = random.choice([-1, 1])
        self.stray = str(random.choice([ink for ink in press.inks if ink not in recipe]))
        self.rate = self._size_to_leave(tolerance) / (self.leaves - self.starts) if drift else 0.0
        self.gone = 0.0

    def _size_to_leave(self, tolerance):
        least, most = 0.0, 0.6
        for _ in range(18):
            self.gone = (least + most) / 2
            inside = de00(self.target, self.printed()) < tolerance
            least, most = (self.gone, most) if inside else (least, self.gone)
        return most

    def printed(self, noise=0.0):
        ink = self.ink + Pour({self.stray: self.gone * self.ink.total * (self.drift == "ink")})
        film = self.film * np.exp(self.sign * self.gone * (self.drift == "film") + noise)
        with self._paper():
            return self.press.ideal(ink.percents, film)

    def paper(self):
        with self._paper():
            return sample(self.press.read(self.press.ideal({})))

    @contextmanager
    def _paper(self):
        """It yellows."""
        shade = 1 - self.gone * (self.drift == "paper") * (0.25 + np.exp(-np.arange(31) / 7)) / 1.25
        if hasattr(self.press, "stock"):
            stock = STOCKS[self.press.stock]
            with patch.dict(
                STOCKS, {self.press.stock: stock._replace(reflectance=stock.reflectance * shade)}
            ):
                yield
        else:
            with patch.object(self.press, "paper", self.press.paper * shade):
                yield

    def pull(self, number=0):
        self.gone += self.rate * (number > self.starts)
        return sample(self.press.read(self.printed(self.random.normal(0, FILM_NOISE))))

    def obey(self, advice, channel):
        if advice.density:
            for _ in range(3):
                now, more = status_density(np.array([self.printed(), self.printed(0.02)]))[
                    :, CHANNELS.index(channel)
                ]
                self.film *= np.exp(np.clip(0.02 * (advice.density - now) / (more - now), -0.2, 0.2))
            self.film *= self.random.normal(1, 0.01)  # the keys are set by hand
        elif advice.add.total:
            grown = 1 + advice.add.total / _DUCT
            self.ink = Pour.of((self.ink + advice.add).percents, _DUCT)
            self.gone /= grown if self.drift == "ink" else 1
        elif advice.instruction.code in ("change_ink", "change_paper"):
            self.ink, self.gone = Pour.of(self.recipe, _DUCT), 0.0


def watch(runs, duct, recipe, tolerance, ink_set=None, **options):
    """A run whose first print is its OK sheet."""
    colour = colour_of_target(sample(duct.target, name="Colour"), Conditions(tolerance=tolerance))
    sheets = (duct.pull() for _ in range(20))
    sheet = (
        next((one for one in sheets if de00(duct.target, one.reflectance) <= tolerance), None) or duct.pull()
    )
    colour |= {"ok_sheet": sheet.to_record(), "duct": _DUCT}
    if ink_set:
        colour |= {"ink_set": ink_set, "inks": recipe}
    return runs.start([colour], **options)


def simulate(runs, press, recipe, seed, tolerance, drift=None, ink_set=None, until_told=False, **options):
    duct = Duct(press, recipe, np.random.default_rng(seed), tolerance, drift)
    run, instructions = watch(runs, duct, recipe, tolerance, ink_set, **options), []
    for number in range(1, PULLS + 1):
        runs.pull(run, duct.pull(number), 1)
        advice = runs.advise(run, 1)
        if advice.instruction:
            instructions.append((number, advice))
            if until_told:
                break
            if not advice.adjusts:
                runs.paper(run, duct.paper())
                advice = runs.advise(run, 1)
        if advice.adjusts:
            duct.obey(advice, run.colours[0].channel)
            runs.follow(run, advice)
    pulls = run.colours[0].pulls
    on_target = [pull.de00 <= tolerance for pull in pulls]
    return Outcome(instructions, [pull.passed for pull in pulls], duct.leaves, on_target)


def approved_job(station, press, name="Brown", recipe=BROWN, **order):
    """On the standard set."""
    jobs = station.jobs
    job = jobs.start(sample(press.ideal(recipe), name=name), "press", Conditions(), **order)
    job = jobs.choose(job, jobs.formula(job, recipe))
    job = jobs.record_trial(job, sample(press.read(press.ideal(recipe, 1.02))))
    return jobs.approve(job)


class _Records:
    def __init__(self):
        self._records = []

    def add(self, record):
        self._records.append(record)
        return len(self._records)

    def get(self, number):
        return self._records[number - 1]

    def newest(self, upto=None):
        return zip(range(len(self._records), 0, -1), reversed(self._records), strict=True)


class InMemory(Runs):
    """The same rules without the disk, which would take most of a simulation's time."""

    def __init__(self, ink_set):
        self._records, self._entries = _Records(), _Records()
        self._ink_sets = SimpleNamespace(get=lambda _: ink_set)

    def _alone(self, run):
        return nullcontext()
