"""What learning costs, through the command line, and how well updates follow a full fit. On the virtual press.

Times are of the processor, so that other work on the machine counts for less.
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from edge.formats import write_samples
from edge.station.ink_sets.sets import InkSets
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.benchmarks.bench_matching import INKMATCH, run
from tests.pressroom import de00, ladders, more_bases, predicted, printed, random_recipes

# A child's peak memory starts at its parent's, so a small process stands in between.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)
"""


def cost(*command):
    """Seconds and megabytes."""
    return tuple(map(float, run(sys.executable, "-c", MEASURE, *command).split()))


def against_numpy(name, commands):
    ours, numpy = [], []
    for command in commands:
        numpy += [cost(sys.executable, "-c", "import numpy")[0] for _ in range(3)]
        ours.append(cost(*command)[0])
    ours, numpy = statistics.median(ours), statistics.median(numpy)
    return f"{name}, as a multiple of `import numpy`", f"{ours / numpy:.1f}", f"{ours:.2f} s, {numpy:.2f} s"


def importing(folder, name, samples):
    path = folder / f"{len(list(folder.iterdir()))}.csv"
    write_samples(path, samples, "csv")
    return INKMATCH, "--data", folder / "store", "inks", "import", path, "--set", name


def with_mixtures(press, count):
    return ladders(press) + printed(press, random_recipes(press.inks, count, 5))


def commands(folder):
    press = VirtualPress()
    more = printed(press, random_recipes(press.inks, 3, 6))
    for count in (1000, 10_000):
        name, what = str(count), f"{count:,} mixtures"
        whole = importing(folder, name, with_mixtures(press, count))
        yield against_numpy(f"Importing 14 ladders and {what}", [whole])
        yield against_numpy(f"One more sample, with {what}", [importing(folder, name, [one]) for one in more])
        match = (INKMATCH, "--data", folder / "store", "match", "--set", name, "--lab", 50, 30, 20)
        yield against_numpy(f"`match`, with {what}", [match] * 5)
    seconds, peak = cost(*importing(folder, "forty", with_mixtures(VirtualPress(inks=more_bases(40)), 1000)))
    yield "Peak memory of importing 40 ladders and 1,000 mixtures", f"{peak:.0f} MB", f"{seconds:.0f} s"


def updates(folder):
    press, ink_sets = VirtualPress(), InkSets(Store(folder / "updates"))
    ink_sets.add_samples("press", ladders(press))
    for job, trial in enumerate(printed(press, random_recipes(press.inks, 200, 5)), 1):
        updated = ink_sets.learn("press", [trial], job=job)
    recipes = random_recipes(press.inks, 300, 77)
    apart = de00(predicted(updated, recipes), predicted(ink_sets.refit("press"), recipes))
    yield (
        "Mean ΔE00 from a full fit, after 200 updates of a set of ladders",
        f"{apart.mean():.3f}",
        f"worst {apart.max():.2f}",
    )


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed station has its bytecode
    print("| Measure | Result | Behind it |\n|---|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        for rows in (commands(Path(folder)), updates(Path(folder))):
            for row in rows:
                print(f"| {' | '.join(row)} |", flush=True)
