"""How fast matching is, as ratios to baselines timed in the same run."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from edge.formats import read_samples, write_samples
from edge.samples import Sample
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.store import Store
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from tests.benchmarks.baseline import Baseline
from tests.pressroom import fitted, ladders, more_bases, printed, random_recipes, sample, standard_set
from tests.support import SHARED
from tests.trials import exhaustive

INKMATCH = str(Path(sys.executable).with_name("inkmatch"))
# A child's peak memory starts at its parent's, so a small process stands in between.
MEASURE_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def run(*command):
    return subprocess.run([str(part) for part in command], check=True, capture_output=True, text=True).stdout


def search_seconds(ink_set, targets, inks):
    matcher = Matcher(ink_set, Conditions(max_inks=inks))
    return statistics.mean(min(seconds(matcher.match, target) for _ in range(3)) for target in targets)


def searches(forty):
    press, fourteen = VirtualPress(), standard_set()
    reachable = [sample(press.ideal(recipe)) for recipe in random_recipes(press.inks, 300, seed=2)]
    baseline = statistics.mean(seconds(Baseline(fourteen).match, one.reflectance) for one in reachable[:4])
    three, four = search_seconds(fourteen, reachable[:60], 3), search_seconds(forty, reachable[:60], 4)
    yield (
        "3 of 14 alone, times as fast as the baseline",
        f"{baseline / three:.0f}",
        f"{three * 1e3:.1f} ms, {baseline:.1f} s",
    )
    yield "4 of 40, as a multiple of 3 of 14", f"{four / three:.1f}", f"{four * 1e3:.0f} ms"

    groups = {"reachable targets": reachable}
    if SHARED.is_dir():
        groups["Munsell chips"] = read_samples(SHARED / "data/targets/munsell1269_10nm.csv")[::6]
    random = np.random.default_rng(3)
    colours = np.column_stack([random.uniform(10, 95, 200), random.uniform(-70, 70, (200, 2))])
    groups["random Lab values, most out of reach"] = [Sample("", lab=tuple(lab)) for lab in colours]
    matcher = Matcher(fourteen, Conditions())
    for name, targets in groups.items():
        least = [exhaustive(matcher.palette, matcher.conditions.goal(target)) for target in targets]
        gaps = np.array([recipes[0].de00 for recipes in matcher.match_each(targets)]) - least
        yield (
            f"Within 0.1 of exhaustive: {len(gaps)} {name}",
            f"{np.mean(gaps <= 0.1):.1%}",
            f"worst {gaps.max():.2f}",
        )


def many_targets(folder):
    """What one more target costs the command: 101 in a file, less one."""
    for name, press in (("first", VirtualPress()), ("second", FlexoPress())):
        ink_set = fitted(ladders(press))
        Store(folder / "store").named("ink_sets").put(name, ink_set.record)
        targets = [sample(press.measure(recipe)) for recipe in random_recipes(press.inks, 101, seed=2)]
        baseline = statistics.mean(seconds(Baseline(ink_set).match, one.reflectance) for one in targets[:6])
        taken = []
        for count in (1, 101):
            write_samples(folder / "many.csv", targets[:count], "csv")
            command = (
                "--data",
                folder / "store",
                "match",
                "--set",
                name,
                "--target",
                folder / "many.csv",
                "--json",
            )
            taken.append(statistics.median(seconds(run, INKMATCH, *command) for _ in range(11)))
        each = (taken[1] - taken[0]) / 100
        yield (
            f"Each of 101 targets in a file, {name} press, times as fast as the baseline",
            f"{baseline / each:.0f}",
            f"{each * 1e3:.2f} ms, {baseline:.1f} s",
        )


def commands(folder, forty):
    press = VirtualPress()
    recipe = {"Yellow": 30, "Rubine": 12, "Black": 2}
    write_samples(folder / "ladders.csv", ladders(press), "csv")
    write_samples(folder / "target.csv", [sample(press.ideal(recipe), name="target")], "csv")
    press.strengths["Rubine"] = 0.8
    write_samples(folder / "trials.csv", printed(press, [recipe]), "csv")
    Store(folder / "store").named("ink_sets").put("forty", forty.record)
    target = ("--target", folder / "target.csv")

    def importing(*tables):
        return lambda turn: ("inks", "import", *tables, "--set", f"{len(tables)}-{turn}")

    timed = [
        ("Importing 14 x 7 samples", 3, importing(folder / "ladders.csv")),
        ("`match`", 15, lambda _: ("match", "--set", "1-0", *target)),
        (
            "`correct`",
            15,
            lambda _: (
                "correct",
                "--set",
                "1-0",
                *target,
                "--trials",
                folder / "trials.csv",
                "--batch",
                1000,
            ),
        ),
    ]
    for name, turns, arguments in timed:
        ours, numpy = [], []
        for turn in range(turns):
            numpy += [seconds(run, sys.executable, "-c", "import numpy") for _ in range(15 // turns)]
            ours.append(seconds(run, INKMATCH, "--data", folder / "store", *arguments(turn)))
        ours, numpy = statistics.median(ours), statistics.median(numpy)
        yield (
            f"{name}, as a multiple of `import numpy`",
            f"{ours / numpy:.1f}",
            f"{ours:.2f} s, {numpy:.2f} s",
        )

    match = (INKMATCH, "--data", folder / "store", "match", "--set", "forty", "--max-inks", 4, *target)
    peak, numpy = (
        float(run(sys.executable, "-c", MEASURE_MEMORY, *one))
        for one in (match, (sys.executable, "-c", "import numpy"))
    )
    yield (
        "Peak memory of 4 of 40, as a multiple of `import numpy`",
        f"{peak / numpy:.1f}",
        f"{peak:.0f} MB, {numpy:.0f} MB",
    )


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed station has its bytecode
    forty = fitted(ladders(VirtualPress(inks=more_bases(40))))
    print("| Measure | Result | Behind it |\n|---|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        for rows in (searches(forty), many_targets(Path(folder)), commands(Path(folder), forty)):
            for row in rows:
                print("| " + " | ".join(row) + " |", flush=True)
