"""An operator who takes jobs through the station on a virtual press."""

from dataclasses import replace

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.samples import Sample
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import sample

GREEN = {"Yellow": 30, "Process Blue": 10, "Black": 2}


def measured(station, press, job):
    """The operator knows that the print is of the bucket, and says so where the station is in doubt."""
    job = station.jobs.record_trial(job, sample(press.measure(job.bucket.percents, job.thickness)))
    return station.jobs.confirm(job) if job.doubts else job


def to_approval(station, press, job):
    jobs = station.jobs
    job = measured(station, press, job if job.steps else jobs.choose(job, jobs.suggest(job)[0]))
    for _ in range(5):
        if job.stage == "failed":
            job = measured(station, press, jobs.follow(job, jobs.advise(job)))
    assert job.stage == "passed"
    return jobs.approve(job)


def mixed(station, recipe=GREEN, *, target=None, name="Leaf", **conditions):
    """A job whose bucket holds this recipe. Its target is a shade off what that prints, unless one is given."""
    shade = {ink: percent * (1.02, 0.985)[at % 2] for at, (ink, percent) in enumerate(recipe.items())}
    colour = sample(VirtualPress(interaction=0.02).ideal(target or shade), name=name)
    job = station.jobs.start(colour, "press", replace(station.conditions(), **conditions))
    return station.jobs.choose(job, station.jobs.formula(job, recipe))


def learnt(station):
    return [one.sample.name for one in station.ink_sets.get("press").samples if one.from_job]


def lab_only(spectrum):
    return Sample("Lab", lab=tuple(Viewing().lab(np.array([spectrum]))[0].tolist()))
