"""Does a long history slow the store? 10,000 synthetic jobs against 100, timed turn by turn."""

import functools
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from edge.samples import Origin, Sample
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.station import Station
from edge.store import Store
from tests.pressroom import standard_set, stock

SIZES = (100, 10_000)
chance = random.Random(0)


def reading():
    spectrum = tuple(round(chance.random(), 6) for _ in range(31))
    return Sample("Carton red", spectrum, origin=Origin("CR30", "000123", "M0", "2026-01-01T08:00:00"))


def open_job(station):
    """As far as its first weighing."""
    job = station.jobs.start(reading(), "press", Conditions())
    return station.jobs.choose(job, recipe())


@functools.cache
def recipe():
    return Matcher(standard_set(), Conditions(batch=1000)).match(Sample("", lab=(50, 40, 20)))[0]


def filled(folder, size):
    """Copies of one approved job with three trials, each with a colour of its own."""
    station = Station(Store(folder))
    stock(station.store)
    job = open_job(station)
    for _ in range(3):
        job = station.jobs.record_trial(job, reading())
    record = station.jobs.approve(station.jobs.confirm(job)).record | {"unsettled": []}
    approved = station.store.numbered("recipes").get(1)
    with mock.patch.object(os, "fsync"):  # only the filling skips the disk's flushes
        for _ in range(size - 1):
            target = reading().to_record()
            number = station.store.numbered("jobs").add(record | {"target": target})
            station.store.numbered("recipes").add(
                approved | {"job": number, "reflectance": target["reflectance"]}
            )
    open_job(station)
    os.sync()
    return station


START_UP = """
import sys
from edge.station.station import Station
from edge.store import Store
station = Station(Store(sys.argv[1]))
station.current_ink_set(), station.jobs.unfinished(), station.jobs.settle()
"""


def start_process(station, _):
    subprocess.run([sys.executable, "-c", START_UP, station.store.folder], check=True)


def look_for_work(station, _):
    Station(Store(station.store.folder)).jobs.unfinished()


def save_trial(station, job):
    station.jobs.record_trial(job, reading())


def suggest(station, job):
    station.jobs.suggest(job)


STEPS = {
    "Start Python and open the station's data": (start_process, 15),
    "Of that, finding the open jobs": (look_for_work, 50),
    "Save a trial": (save_trial, 100),
    "Suggest recipes, which reads every approved one": (suggest, 5),
}


def milliseconds(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - start)


def timed_on_a_job(step, station):
    """The open job is put back afterwards, so that every round sees the same history."""
    job = station.jobs.unfinished()[0]
    taken = milliseconds(step, station, job)
    station.store.numbered("jobs").update(job.id, lambda _: job.record)
    return taken


def main():
    with tempfile.TemporaryDirectory() as scratch:
        stations = [filled(Path(scratch, str(size)), size) for size in SIZES]
        print("| Step (median) | 100 jobs, ms | 10,000 jobs, ms | Ratio |\n|---|--:|--:|--:|")
        for name, (step, rounds) in STEPS.items():
            times = [[timed_on_a_job(step, station) for station in stations] for _ in range(rounds)]
            small, large = map(statistics.median, zip(*times, strict=True))
            print(f"| {name} | {small:.1f} | {large:.1f} | {large / small:.2f} |")

        store, backup = stations[-1].store, Path(scratch, "backup.zip")
        size = sum(path.stat().st_size for path in store.folder.rglob("*.json*"))
        print("\n| With 10,000 jobs | Seconds |\n|---|--:|")
        for name, action in {
            "Read every job": lambda: sum(1 for _ in store.numbered("jobs").newest()),
            "check": store.check,
            "backup": lambda: store.backup(backup),
            "restore": lambda: store.restore(backup),
        }.items():
            print(f"| {name} | {milliseconds(action) / 1000:.1f} |")
        print(f"\nThe store takes {size / 1e6:.0f} MB, its backup {backup.stat().st_size / 1e6:.0f} MB.")
