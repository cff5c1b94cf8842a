"""The real `inkmatch` on a pseudo-terminal, with the emulated CR30: start-up, memory and idle load."""

import os
import statistics
import sys
import tempfile
import time
from itertools import cycle, islice, permutations
from pathlib import Path
from unittest import mock

from edge.station.station import Station
from edge.store import Store
from firmware_bridge.measuring.subject import Subject
from firmware_bridge.pressroom.demo import INK_SET, Bench
from tests.screens.harness import furnished
from tests.screens.terminal import INKMATCH, Terminal

ROUNDS = 30
JOBS = 10
IDLE_SECONDS = 40
EMPTY_APP = """
import numpy
from textual.app import App
from textual.widgets import Static

class Empty(App):
    def compose(self):
        yield Static("first frame")

Empty().run()
"""


def seconds_until(text, *command, **environment):
    started = time.perf_counter()
    with Terminal(*command, OPENBLAS_NUM_THREADS=1, **environment) as terminal:
        terminal.expect(text)
        return time.perf_counter() - started


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_megabytes(pid):
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def first_frames(folder, instrument):
    home, resumed = (furnished(Station(Store(folder / name))) for name in ("home", "resumed"))
    job = resumed.jobs.start(resumed.targets.all()[0].sample, INK_SET, resumed.conditions())
    resumed.jobs.choose(job, resumed.jobs.suggest(job)[0])
    starts = {
        "Empty Textual app that imports numpy": ("first frame", sys.executable, "-c", EMPTY_APP),
        "Home screen, with its menu": ("Measure a target", INKMATCH, "--data", home.store.folder),
        "An open job, resumed": ("Weigh this", INKMATCH, "--data", resumed.store.folder),
    }
    names = list(starts)
    times = {name: [] for name in names}
    # In turns, and in every order, so that a change of load falls on all alike.
    for order in islice(cycle(permutations(names)), ROUNDS + 1):
        for name in order:
            times[name].append(seconds_until(*starts[name], INKMATCH_INSTRUMENT=instrument))
    print(f"| First usable frame, median of {ROUNDS} | Seconds | Ratio | Its quartiles |\n|---|---|---|---|")
    for name in names:
        own, empty = times[name][1:], times[names[0]][1:]
        low, ratio, high = statistics.quantiles(a / b for a, b in zip(own, empty, strict=True))
        print(f"| {name} | {statistics.median(own):.2f} | {ratio:.2f} | {low:.2f} to {high:.2f} |")


def a_shift(folder, bench, instrument):
    station = furnished(Station(Store(folder / "job")))
    with Terminal(INKMATCH, "--data", station.store.folder, INKMATCH_INSTRUMENT=instrument) as terminal:
        terminal.expect("CR30", "Measure a target")
        for number in range(1, JOBS + 1):
            if number > 1:
                terminal.go_on("Measure a target")
            bench.place(Subject("target"))
            terminal.go_on("Use it")
            while (job := station.jobs.get(number)).status == "open":
                bench.place(Subject("print", job.bucket.percents, job.thickness))
                terminal.go_on()
                terminal.until_quiet(1)
            while station.jobs.get(number).record["unsettled"]:
                terminal.read(1)
        terminal.until_quiet(2)
        pid = terminal.process.pid
        before = cpu_seconds(pid)
        time.sleep(IDLE_SECONDS)
        idle = (cpu_seconds(pid) - before) / IDLE_SECONDS
        print(
            f"\nPeak memory over {JOBS} jobs, each learnt by a set of 14 inks: {peak_megabytes(pid):.0f} MB."
        )
        print(f"Idle on the job screen for {IDLE_SECONDS} s, instrument connected: {idle:.2%} of a core.")


def main():
    bench = Bench()
    with tempfile.TemporaryDirectory() as folder, bench.emulator as emulator, mock.patch.dict(os.environ):
        # An installation has its byte code, so all contenders get theirs, in a first round that is not counted.
        os.environ.update(PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=f"{folder}/bytecode")
        first_frames(Path(folder), f"cr30:{emulator.port}")
        a_shift(Path(folder), bench, f"cr30:{emulator.port}")
