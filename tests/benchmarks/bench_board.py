"""The memory that an exported board folder needs.

The WebAssembly MicroPython collects garbage only between scripts, so it cannot show the peak inside one.
What stays loaded is measured there, after collection. The peak on top of that is traced under CPython,
which frees each array at once, with the same files and the board's chunk size.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from edge.station.recipes.conditions import Conditions
from edge.station.transfer.board import export_board
from firmware_bridge.pressroom.press import VirtualPress
from tests.micropython import run
from tests.pressroom import fitted, ladders, random_recipes, standard_set

JOBS = 20
COLLECT = ["gc.collect()", "pass"]
COMPILE = """
live, compiling = gc.mem_alloc() - bare, 0
for module in [module for name, module in sys.modules.items() if name.startswith("edge.core.")] + [mixer]:
    source = open(module.__file__).read()
    start = gc.mem_alloc()
    compile(source, "", "exec")
    compiling = max(compiling, gc.mem_alloc() - start)
RESULT = [live, compiling, sys.modules["edge.core.arrays"].CHUNK]
"""
TRACE = """
import json, sys, tracemalloc
import edge.core.arrays
chunk, jobs = json.load(sys.stdin)
edge.core.arrays.CHUNK = chunk
from mixer import Mixer
mixer = Mixer()

def peak(work, *arguments):
    work(*arguments)  # so that numpy's own caches are not counted
    tracemalloc.start()
    work(*arguments)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most

matching = [peak(mixer.match, target, 3, inks) for target, _ in jobs for inks in (3, 4)]
correcting = [peak(mixer.correct, target, trials, 1000) for target, trials in jobs]
print(json.dumps([peak(Mixer), max(matching), max(correcting)]))
"""


def resident(folder):
    """Live bytes with the code and the set loaded, the most that compiling one file allocates, and the chunk size."""
    scripts = [
        "import gc, sys",
        *COLLECT,
        "bare = gc.mem_alloc()",
        "import mixer; kept = mixer.Mixer()",
        *COLLECT,
    ]
    return run([*scripts, COMPILE], files=folder)


def peaks(folder, chunk, inks):
    press, jobs = VirtualPress(), []
    for recipe in random_recipes(inks, JOBS, seed=1):
        off = {ink: part * factor for (ink, part), factor in zip(recipe.items(), (0.7, 1.1, 1), strict=False)}
        jobs.append([list(press.measure(recipe)), [[off, list(press.measure(off))]]])
    done = subprocess.run(
        [sys.executable, "-B", "-c", TRACE],
        cwd=folder,
        input=json.dumps([chunk, jobs]),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(done.stdout)


def main():
    six = ("Yellow", "Rubine", "Rhodamine", "Process Blue", "Green", "Black")
    small = fitted([sample for sample in ladders(VirtualPress()) if set(sample.inks) <= set(six)])
    print("| Inks | Model | Files | Stays loaded | Loading | A match | A correction | Most in use |")
    print("|---|---|---|---|---|---|---|---|")
    for ink_set, model in ((small, "film"), (standard_set(), "film"), (standard_set(), "km")):
        with tempfile.TemporaryDirectory() as folder:
            files = sum(export_board(ink_set, Conditions(model=model), Path(folder)).values())
            live, compiling, chunk = resident(folder)
            loading, match, correction = peaks(folder, chunk, ink_set.inks)
        sizes = (
            files,
            live,
            max(compiling, loading),
            match,
            correction,
            live + max(compiling, loading, match, correction),
        )
        print(
            f"| {len(ink_set.inks)} | {model} | "
            + " | ".join(f"{size / 1024:.0f} KB" for size in sizes)
            + " |"
        )
    print("\nSynthetic inks. No board was measured: see docs/board.md for the method.")
