"""Jobs on a virtual press in which the operator once measures the wrong thing."""

from collections import Counter

import numpy as np

from edge.errors import InkmatchError
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import judge
from tests.pressroom import random_recipes, sample

WRONG = ("target", "paper", "last print", "another job's print")
MOST_PRINTS = 4


class SlippingOperator:
    """Believes every reading that the station believes, and confirms an honest print that it doubts.

    Targets are prints of the press's own inks: that is the hard case, as a good print has their very spectrum.
    In half of the jobs each ink is 10 % weak, 10 % strong or as usual. The other job's print is any earlier one
    or, half of the time, one that the station has never seen.
    """

    def __init__(self, station, press, seed, as_read=sample):
        self.jobs, self.press, self.seed, self.as_read = station.jobs, press, seed, as_read
        self.chance = np.random.default_rng(seed)
        self.slips, self.unnoticed, self.doubted = Counter(), Counter(), Counter()
        self.honest = self.approved = 0
        self.wrong = set()  # the names of the trials that were not of their bucket
        self._old_prints = []

    def work(self, count):
        """Yields each job once it is closed."""
        recipes = random_recipes(self.press.inks, 2 * count, self.seed)
        for number, (recipe, stranger) in enumerate(zip(recipes[:count], recipes[count:], strict=True)):
            self.press.strengths = dict.fromkeys(self.press.inks, 1.0)
            swatch = self.press.print(recipe)
            if self.chance.random() < 0.5:
                self.press.strengths = {ink: self.chance.choice([0.9, 1.0, 1.1]) for ink in self.press.inks}
            job = self.jobs.start(sample(self.press.read(swatch), name=f"{number}"), "press", Conditions())
            job = self._finish(self.jobs.choose(job, self.jobs.suggest(job, 1)[0]), swatch, stranger)
            yield self.jobs.abandon(job) if job.status == "open" else job

    def _finish(self, job, swatch, stranger):
        prints, slip_at = [], self.chance.integers(2)
        while len(prints) < MOST_PRINTS:
            sheet = self.press.print(job.bucket.percents, job.thickness)
            reading = self.as_read(self.press.read(sheet))
            if slip_at is not None and (len(prints) == slip_at or self._passes(job, reading)):
                job, slip_at = self._slip(job, swatch, stranger, prints), None
                if job.stage == "passed":
                    self.approved += job.trials[-1].sample.name in self.wrong
                    return self.jobs.approve(job)
            prints.append(sheet)
            job = self.jobs.record_trial(job, reading)
            self.honest += 1
            if job.doubts:
                self.doubted[job.doubts[0].code] += 1
                job = self.jobs.confirm(job)
            if job.stage == "passed":
                job = self.jobs.approve(job)
                break
            try:
                job = self.jobs.follow(job, self.jobs.advise(job))
            except InkmatchError:  # out of reach
                break
        self._old_prints += prints
        return job

    def _passes(self, job, reading):
        """Then this is the job's last chance of a slip."""
        return judge(job.target, reading, job.conditions).passed

    def _slip(self, job, swatch, stranger, prints):
        what = str(self.chance.choice([one for one in WRONG if prints or one != "last print"]))
        seen = self._old_prints and self.chance.random() < 0.5
        other = (
            self._old_prints[self.chance.integers(len(self._old_prints))]
            if seen
            else self.press.print(stranger)
        )
        things = dict(zip(WRONG, (swatch, self.press.paper, prints and prints[-1], other), strict=True))
        job = self.jobs.record_trial(job, self.as_read(self.press.read(things[what])))
        self.slips[what] += 1
        self.unnoticed[what] += not job.doubts
        self.wrong.add(job.trials[-1].sample.name)
        return job
