"""Runs every released command that answers in JSON, and lists the keys of each answer with their types.

It uses released names alone, so that it runs on the released commit too. There it wrote answers.json:

    PYTHONPATH=CHECKOUT python tests/released/answers.py > tests/released/answers.json
"""

import contextlib
import io
import itertools
import json
import shlex
import shutil
import tempfile
from pathlib import Path
from unittest import mock

from firmware_bridge.emulators.press import VirtualPress
from firmware_bridge.emulators.spectrolino import SpectrolinoEmulator

from edge.formats import write_samples
from edge.samples import Sample
from tui.cli.main import main

COMMANDS = """
read ladders.csv
read chart.txt
convert target.csv target.cxf
measure --instrument spectrolino --port PORT --average 2
instrument use --instrument spectrolino --port PORT
instrument calibrate --instrument spectrolino --port PORT
instrument reference --instrument spectrolino --port PORT
instrument verify --instrument spectrolino --port PORT
instrument status --instrument spectrolino --port PORT
instrument forget
inks import ladders.csv --set S
inks list
inks samples --set S
inks exclude --set S 3
inks keep --set S 3
inks edit --set S Yellow --price 20 --stock 5000 --strength 1.02
inks show --set S
inks delivery --set S Yellow --percent 20 --print tint.csv
inks export --set S set.json
predict --set S --recipes trials.csv
leftovers add Rest --set S --grams 300 --recipe Yellow=20 Rubine=6
leftovers list
leftovers weigh 2 250
match --set S --target target.csv --batch 1000 --leftovers
match --set S --lab 60 30 30
match --set S --target target.csv --method weights
correct --set S --target target.csv --trials trials.csv --batch 1000
rescue --set S --target target.csv --weighed Yellow=200 Rubine=80 --extender 720
leftovers delete 2
leftovers undelete 2
targets import target.csv
targets list
targets export targets.csv
targets delete 2
targets undelete 2
papers add Plain ladders.csv --sample substrate
papers list
papers delete Plain
papers undelete Plain
jobs list
jobs list --near 60 -30 30
jobs ticket 1
jobs export 1 job.csv
jobs delete 1
jobs undelete 1
colour target.csv
compare trials.csv --standard target.csv
ladder check faulty.csv
ladder plan ladders.csv --batch 100
ladder sheet 1 10 --batch 5
dilute ladders.csv --ink Rubine --percent 12
dilute ladders.csv --ink Rubine --density 0.6
dilute ladders.csv --ink Yellow --target tint.csv
halftone fit chart.txt --name H
halftone predict chart.txt --name H
halftone separate target.csv --name H
halftone list
halftone show --name H
halftone delete --name H
halftone undelete --name H
board board --set S
inks delete --set S
inks undelete --set S
doctor --only store
backup backup.zip
check
restore backup.zip
"""


def _write_inputs():
    press = VirtualPress()

    def printed(name, inks, **more):
        return Sample(name, tuple(press.measure(inks).tolist()), **(more or {"inks": inks}))

    steps = (2, 5, 10, 15, 20, 30, 45, 60, 80, 100)
    ladders = [printed("substrate", {})]
    ladders += [printed(f"{ink} {step}", {ink: step}) for ink in ("Yellow", "Rubine") for step in steps]
    chart = [
        printed(
            f"{c} {m} {y}",
            {"Process Blue": c / 3, "Rubine": m / 3, "Yellow": y / 3},
            dots={"c": c, "m": m, "y": y, "k": 0},
        )
        for c, m, y in itertools.product((0, 30, 60, 100), repeat=3)
    ]
    files = {
        "ladders.csv": ladders,
        "faulty.csv": [*ladders[:11], Sample("wrong", ladders[2].reflectance, inks={"Yellow": 70})],
        "target.csv": [Sample("target", tuple(press.ideal({"Yellow": 20, "Rubine": 6}).tolist()))],
        "trials.csv": [printed("trial", {"Yellow": 20, "Rubine": 4})],
        "tint.csv": [printed("tint", {"Yellow": 20})],
    }
    for name, samples in files.items():
        write_samples(Path(name), samples, "csv")
    write_samples(Path("chart.txt"), chart, "cgats")


def _keys(value, path=""):
    """Each place in the answer that holds a value, as `.key[].key:type`."""
    if isinstance(value, dict):
        return {
            key for name, part in value.items() for key in _keys(part, f"{path}.{name}".replace(" ", "_"))
        } | {f"{path}:dict"}
    if isinstance(value, list):
        return {key for part in value for key in _keys(part, f"{path}[]")} | {f"{path}:list"}
    kind = {bool: ":bool", int: ":number", float: ":number", str: ":text"}.get(type(value))
    return {path, path + kind} if kind else {path}


def answers(folder):
    """Starts from the format-1 store."""
    shutil.copytree(Path(__file__).parents[1] / "store/format_1", folder / "store")
    grey = lambda: [0.4] * 31  # noqa: E731
    found = {}
    with contextlib.chdir(folder), SpectrolinoEmulator(grey, pace=0) as emulator:
        _write_inputs()
        for command in COMMANDS.strip().splitlines():
            places = iter(["white", *["sample"] * 9] if "calibrate" in command else ["sample"] * 9)

            def press_enter(places=places):
                emulator.position = next(places)
                return "\n"

            out, err = io.StringIO(), io.StringIO()
            with (
                contextlib.redirect_stdout(out),
                contextlib.redirect_stderr(err),
                mock.patch("sys.stdin", mock.Mock(readline=press_enter)),
            ):
                main(["--data", "store", *shlex.split(command.replace("PORT", str(emulator.port))), "--json"])
            assert out.getvalue(), f"{command}: {err.getvalue()}"
            found[command] = _keys(json.loads(out.getvalue()))
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(
            json.dumps(
                {command: " ".join(sorted(keys)) for command, keys in answers(Path(scratch)).items()},
                indent=1,
            )
        )
