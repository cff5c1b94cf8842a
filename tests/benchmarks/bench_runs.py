"""Simulated runs on both virtual presses, and what a long run costs."""

import os
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np

from edge.station.recipes.conditions import Conditions
from edge.station.runs.runs import Runs, colour_of_target
from edge.store import Store
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from tests.press_runs import BROWN, FILM_NOISE, PULLS, InMemory, simulate
from tests.pressroom import fitted, ladders, random_recipes, sample

TOLERANCE = float(os.environ.get("TOLERANCE", "1"))
RUNS = {None: 200, "film": 100, "ink": 100, "paper": 40}  # half on each press
LONG_RUN = 5000


def outcomes(ink_set, kind, drift, count):
    press = kind(11)
    for number, recipe in enumerate(random_recipes(press.inks, count, 100 + list(RUNS).index(drift))):
        runs = InMemory(ink_set)
        yield simulate(runs, press, recipe, [number, len(kind.__name__)], TOLERANCE, drift, ink_set.name)


def advice():
    print(f"{PULLS} pulls a run, {FILM_NOISE:.0%} film noise, tolerance {TOLERANCE:g}.\n")
    print(
        "| Drift | Runs | With an instruction | Before it leaves tolerance | Cause named | On target | Passed |"
    )
    print("|---|---|---|---|---|---|---|")
    sets = {kind: fitted(ladders(kind())) for kind in (VirtualPress, FlexoPress)}
    for drift, count in RUNS.items():
        found = [one for kind, ink_set in sets.items() for one in outcomes(ink_set, kind, drift, count // 2)]
        firsts = [(*one.instructions[0], one.leaves) for one in found if one.instructions]
        early = f"{sum(pull < leaves for pull, _, leaves in firsts) / count:.1%}" if drift else ""
        named = f"{sum(first.cause == drift for _, first, _ in firsts) / count:.1%}" if drift else ""
        shares = (
            f"{np.mean([one.on_target for one in found]):.1%} | {np.mean([one.passed for one in found]):.1%}"
        )
        print(
            f"| {drift or 'none'} | {count} | {len(firsts) / count:.1%} | {early} | {named} | {shares} |",
            flush=True,
        )


def long_run(folder):
    """Timed turn by turn. The late pulls span a whole file of the log, from empty to full."""
    press = VirtualPress()
    colour = colour_of_target(sample(press.ideal(BROWN), name="Brown"), Conditions())

    def started(name, pulls):
        runs = Runs(Store(folder / name))
        run = runs.start([colour])
        with mock.patch.object(os, "fsync"):  # only the filling skips the disk's flushes
            runs.pull(run, sample(press.measure(BROWN)))
            log = Store(folder / name).numbered("pulls")
            for first in range(1, pulls, 50):
                log.add_all([log.get(1)] * min(50, pulls - first))
        runs.refresh(run)
        return runs, run

    def seconds(runs, run):
        reading, start = sample(press.measure(BROWN)), time.perf_counter()
        runs.pull(run, reading)
        saved = time.perf_counter()
        runs.due(run, 1)
        return saved - start, time.perf_counter() - start

    long = started("long", LONG_RUN - 1)
    times = [(seconds(*started(f"short {turn}", 9)), seconds(*long)) for turn in range(60)]
    early, late = (np.median(column, axis=0) for column in zip(*times, strict=True))
    print(
        f"\nPull {LONG_RUN:,} and the next 59, against pull 10 (medians): {late[0] / early[0]:.2f} times to save,"
    )
    print(f"{late[1] / early[1]:.2f} times to save and advise. Pull 10 is saved in {1000 * early[0]:.1f} ms.")


def main():
    advice()
    with tempfile.TemporaryDirectory() as folder:
        long_run(Path(folder))
