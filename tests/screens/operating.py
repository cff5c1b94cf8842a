"""A small pressroom for the rooms' tests, and a short way to write what the operator does."""

import functools
import re
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from edge.samples import Sample
from edge.station.recipes.recipe import Pour
from edge.station.station import Station
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.screens.harness import COMPACT, NORMAL, masked

SET = "Three inks"
INKS = ("Yellow", "Warm Red", "Black")
BRICK = {"Warm Red": 30, "Yellow": 12, "Black": 5}


class Typed(str):
    """Text to type, among the names of keys."""


def operate(desk, *script):
    """A plain string holds the names of keys, with spaces between."""
    for part in script:
        if isinstance(part, Typed):
            desk.type(part)
        else:
            desk.press(*part.split())


def fill(desk, *values):
    """Types into a form's fields from the top, and accepts it."""
    for at, value in enumerate(values):
        operate(desk, "down" * bool(at), Typed(value))
    desk.press("enter")


def printed(name, inks):
    return Sample(name, tuple(VirtualPress().ideal(inks).tolist()), inks=inks)


def target(name, inks=BRICK):
    return replace(printed(name, inks), inks={})


def ladders():
    steps = [printed(f"{ink} {step}", {ink: step}) for ink in INKS for step in (1, 3, 8, 18, 35, 60, 100)]
    return [printed("substrate", {}), *steps]


@functools.cache
def fitted_record():
    with tempfile.TemporaryDirectory() as folder:
        return Station(Store(Path(folder))).ink_sets.add_samples(SET, ladders()).record


def approved_job(station, name, inks=BRICK):
    jobs = station.jobs
    job = jobs.start(target(name, inks), SET, station.conditions())
    job = jobs.reweigh(jobs.choose(job, jobs.suggest(job, 1)[0]), Pour.of(inks, 1000))
    job = jobs.record_trial(job, target("print", inks))
    return jobs.approve(jobs.confirm(job) if job.doubts else job)


def snapshots(desk, name):
    """At both sizes, without what depends on the fit or on this machine."""

    def mask(text):
        return masked(
            re.sub(r"(?<!\w)/\w\S*|  used$|#[0-9a-f]{6}|(?<=└)4.* nm", "", text, flags=re.MULTILINE)
        )

    for size in (COMPACT, NORMAL):
        desk.resize(size)
        desk.snapshot(name, mask)


@pytest.fixture
def station(empty_station):
    """Three inks, which refit in a moment, and two targets."""
    empty_station.store.named("ink_sets").put(SET, fitted_record())
    empty_station.targets.add([target("Brick"), target("Sand", {"Yellow": 6, "Warm Red": 1.4, "Black": 1.6})])
    return empty_station
