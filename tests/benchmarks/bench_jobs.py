"""Is a repeat order right after a weak delivery, and how quick is a lot search?"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np

from edge.station.jobs.production import Production
from edge.station.recipes.conditions import Conditions
from edge.station.station import Station
from edge.station.stock.stock import Stock
from edge.store import Store
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from tests.benchmarks.bench_accuracy import table
from tests.operating_jobs import to_approval
from tests.pressroom import de00, fitted, ladders, random_recipes, sample

PRESSES = {"offset": VirtualPress, "flexo": FlexoPress}


@contextmanager
def station_with(ink_set):
    """Without the disk's flushes, which are not what is measured."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.object(os, "fsync"):
        station = Station(Store(Path(folder)))
        station.store.named("ink_sets").put("press", ink_set.record)
        yield station


def repeat_orders(sets):
    for name, kind in PRESSES.items():
        errors, press = [], kind(12)
        with station_with(sets[name]) as station:
            for recipe in random_recipes(press.inks, 40, 12, (3, 70)):
                target = sample(press.ideal(recipe), name="Repeat")
                old = to_approval(station, press, station.jobs.start(target, "press", Conditions()))
                ink = max(old.bucket.percents, key=old.bucket.percents.get)
                press.strengths[ink] = 0.8
                station.ink_sets.set_details("press", ink, strength=0.8)
                best = station.jobs.suggest(station.jobs.start(target, "press", Conditions()))[0]
                if best.job == old.id:
                    prints = press.ideal(best.inks, best.thickness), press.measure(best.inks, best.thickness)
                    stale = press.measure(old.bucket.percents, old.thickness)
                    errors.append([de00(target.reflectance, one) for one in (stale, *prints)])
                press.strengths[ink] = 1.0
                station.ink_sets.set_details("press", ink, strength=1.0)
        stale, ideal, noisy = np.array(errors).T
        yield name, len(errors), stale.mean(), noisy.mean(), int((noisy <= 1).sum()), ideal.max()


def cpu_seconds(*arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def lot_search(ink_set):
    """Copies of one approved job with its batch. A lot of ink lasts 50 jobs, of extender 500, and of black all."""
    with station_with(ink_set) as station:
        press, recipe = VirtualPress(13), {"Yellow": 30, "Process Blue": 10, "Black": 2}
        for base in (*press.inks, "Extender"):
            Stock(station.store).receive("press", base, 1e6, "EXT" if base == "Extender" else "INK")
        Stock(station.store).receive("press", "Black", 1e6, "B0001")
        job = station.jobs.start(sample(press.ideal(recipe), name="Leaf"), "press", Conditions())
        job = station.jobs.choose(job, station.jobs.formula(job, recipe))
        job, production = to_approval(station, press, job), Production(station.store)
        job = production.start(job, production.plan(job, 25_000))
        text = json.dumps(station.jobs.weighed(job, job.to_weigh).record | {"unsettled": []})
        for first in range(0, 10_000, 10):
            lots = text.replace("INK", f"K{first // 50:04}").replace("EXT", f"X{first // 500:04}")
            station.store.numbered("jobs").add_all([json.loads(lots)] * 10)
        for lot, name in (
            ("K0100", "in 50 jobs"),
            ("X0010", "in 500 jobs"),
            ("B0001", "in all"),
            ("none", "in none"),
        ):
            find = (
                "-c",
                "from tui.cli.main import main; raise SystemExit(main())",
                "--data",
                station.store.folder,
                "lots",
                "find",
                lot,
            )
            times = [(cpu_seconds(*find), cpu_seconds("-c", "import numpy")) for _ in range(5)]
            search, numpy = map(statistics.median, zip(*times, strict=True))
            yield name, search, search / numpy


def main():
    sets = {name: fitted(ladders(kind())) for name, kind in PRESSES.items()}
    header = "Approved recipe led", "Unadjusted ΔE00", "Adjusted ΔE00", "Within 1.0", "Worst without noise"
    table(["Repeat orders at 80 %, of 40", *header], repeat_orders(sets))
    table(["A lot of 10,000 jobs", "CPU seconds", "Times `import numpy`"], lot_search(sets["offset"]))
