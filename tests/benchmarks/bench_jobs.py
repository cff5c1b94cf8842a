"""Are wrong readings caught, is a repeat order right after a weak delivery, and how quick is a lot search?"""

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

from edge.core.colour.viewing import Viewing
from edge.formats import read_mix_table
from edge.samples import Sample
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
from tests.support import SHARED
from tests.wrong_readings import SlippingOperator

PRESSES = {"offset": VirtualPress, "flexo": FlexoPress}


@contextmanager
def station_with(ink_set):
    """Without the disk's flushes, which are not what is measured."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.object(os, "fsync"):
        station = Station(Store(Path(folder)))
        station.store.named("ink_sets").put("press", ink_set.record)
        yield station


def lab_only(spectrum):
    return Sample("Lab", lab=tuple(Viewing().lab(np.array([spectrum]))[0].tolist()))


def wrong_readings(sets):
    """What `settle` hands over to be learnt is noted in place of learning it, which would take minutes."""
    for name, count, as_read in (*((name, 500, sample) for name in PRESSES), ("offset", 100, lab_only)):
        taught = []

        def note(sets, ink_set, job, trials, *_, taught=taught):
            taught.extend(trial.sample.name for trial in trials)

        with station_with(sets[name]) as station, mock.patch("edge.station.shop.learning.learn_job", note):
            operator = SlippingOperator(station, PRESSES[name](11), 11, as_read)
            for _ in operator.work(count):
                station.jobs.settle()
        yield (
            name + ", Lab only" * (as_read is lab_only),
            operator.slips.total(),
            operator.unnoticed.total(),
            operator.approved,
            len(operator.wrong.intersection(taught)),
            operator.honest,
            100 * operator.doubted.total() / operator.honest,
        )


def real_paint():
    """Each measured mixture as the first print of its own recipe, and then as that of the next one's."""
    for name, mixtures in (("watercolour", "watercolour_mixtures_train"), ("oil", "oil_mixtures")):
        files = [SHARED / "data" / "mixes" / f"{one}.csv" for one in (f"{name}_ladders", mixtures)]
        if not files[0].exists():
            continue
        steps, mixed = (read_mix_table(file).samples for file in files)
        mixed = [one for one in mixed if len(one.inks) > 1][:150]
        doubted = [0, 0]
        with station_with(fitted(steps)) as station:
            for own, other in zip(mixed, np.random.default_rng(0).permutation(len(mixed)), strict=True):
                job = station.jobs.start(Sample("Grey", lab=(99, 0, -30)), "press", Conditions())
                job = station.jobs.choose(job, station.jobs.formula(job, own.inks))
                for column, reading in enumerate((own, mixed[other])):
                    job = station.jobs.record_trial(job, reading)
                    doubted[column] += bool(job.doubts)
                    job = station.jobs.undo(job)
                station.jobs.delete(job.id)
        yield name, len(mixed), *(100 * count / len(mixed) for count in doubted)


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
    """Copies of one approved job with a production batch. A lot of ink lasts 50 jobs, and one of extender 500."""
    with station_with(ink_set) as station:
        press, recipe = VirtualPress(13), {"Yellow": 30, "Process Blue": 10, "Black": 2}
        for base in (*press.inks, "Extender"):
            Stock(station.store).set_lot("press", base, "EXT" if base == "Extender" else "INK")
        job = station.jobs.start(sample(press.ideal(recipe), name="Leaf"), "press", Conditions())
        job, production = to_approval(station, press, job), Production(station.store)
        job = production.start(job, production.plan(job, 25_000))
        text = json.dumps(station.jobs.weighed(job, job.to_weigh).record | {"unsettled": []})
        for first in range(0, 10_000, 10):
            lots = text.replace("INK", f"K{first // 50:04}").replace("EXT", f"X{first // 500:04}")
            station.store.numbered("jobs").add_all([json.loads(lots)] * 10)
        for lot, name in (("K0100", "in 50 jobs"), ("X0010", "in 500 jobs"), ("none", "in none")):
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
    header = "Wrong readings", "Not doubted at once", "Approved", "Learnt", "Honest prints", "Doubted, %"
    table(["Press", *header], wrong_readings(sets))
    table(["Real paint, from its ladders", "Mixtures", "Own doubted, %", "Another doubted, %"], real_paint())
    header = "Approved recipe led", "Unadjusted ΔE00", "Adjusted ΔE00", "Within 1.0", "Worst without noise"
    table(["Repeat orders at 80 %, of 40", *header], repeat_orders(sets))
    table(["A lot of 10,000 jobs", "CPU seconds", "Times `import numpy`"], lot_search(sets["offset"]))
