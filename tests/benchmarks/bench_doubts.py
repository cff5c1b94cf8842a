"""Are wrong readings caught, and how many honest prints are doubted?"""

import os
from unittest import mock

import numpy as np

from edge.formats import read_mix_table
from edge.samples import Sample
from edge.station.recipes.conditions import Conditions
from tests.benchmarks.bench_accuracy import table
from tests.benchmarks.bench_jobs import PRESSES, station_with
from tests.operating_jobs import lab_only
from tests.pressroom import fitted, ladders, sample
from tests.support import SHARED
from tests.wrong_readings import SlippingOperator

JOBS = int(os.environ.get("JOBS", "200"))  # on each press


def wrong_readings(sets):
    """What `settle` hands over to be learnt is noted in place of learning it, which would take minutes."""
    for name, count, as_read in (
        *((name, JOBS, sample) for name in PRESSES),
        ("offset", JOBS // 5, lab_only),
    ):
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


def main():
    sets = {name: fitted(ladders(kind())) for name, kind in PRESSES.items()}
    header = "Wrong readings", "Not doubted at once", "Approved", "Learnt", "Honest prints", "Doubted, %"
    table(["Press", *header], wrong_readings(sets))
    table(["Real paint, from its ladders", "Mixtures", "Own doubted, %", "Another doubted, %"], real_paint())
