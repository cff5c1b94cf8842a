"""First prints from planned prints, against ladders and random prints, on both virtual presses."""

import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from edge.station.builder.planning import plan_prints
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from tests.benchmarks.bench_accuracy import table
from tests.benchmarks.bench_matching import INKMATCH, run, seconds
from tests.pressroom import de00, fitted, ladders, printed, random_recipes, sample

SERIES = range(20, 26)  # none of them was used in choosing the planner's constants
LADDERS, ROUNDS = "98 ladder prints", "28 planned, and 28 more in a second round"


def first_prints(samples, press):
    targets = [press.ideal(recipe) for recipe in random_recipes(press.inks, 150, 77)]
    found = Matcher(fitted(samples), Conditions()).match_each([sample(one) for one in targets], 1)
    return de00(np.array(targets), np.array([press.measure(recipes[0].inks) for recipes in found])).mean()


def errors(kind):
    """By way of building. A first plan cannot know the inks, so each series names them in its own order."""
    found, promised = {}, []
    plans = {count: plan_prints(None, [f"ink {at}" for at in range(14)], count) for count in (28, 56)}
    for series in SERIES:
        press = kind(series, series=series)
        names = dict(
            zip(plans[28].inks, np.random.default_rng(series).permutation(press.inks).tolist(), strict=True)
        )
        ways = {
            LADDERS: ladders(press),
            "56 random prints": printed(press, [{}, *random_recipes(press.inks, 56, series)]),
        }
        for count, plan in plans.items():
            recipes = [{names[ink]: percent for ink, percent in one.items()} for one in plan.prints]
            ways[f"{count} planned prints"] = printed(press, [{}, *recipes])
        second = plan_prints(fitted(ways["28 planned prints"]), [], 28)
        ways[ROUNDS] = ways["28 planned prints"] + printed(press, second.prints)
        promised.append(second.gain.after / second.gain.now)
        for way, samples in ways.items():
            found.setdefault(way, []).append(first_prints(samples, press))
    return {way: float(np.mean(each)) for way, each in found.items()}, float(np.mean(promised))


def planning_time():
    with tempfile.TemporaryDirectory() as folder:
        plan = (
            "--data",
            Path(folder),
            "inks",
            "plan",
            "--set",
            "New",
            "--prints",
            28,
            "--inks",
            *VirtualPress().inks,
        )
        times = [
            (seconds(run, INKMATCH, *plan), seconds(run, sys.executable, "-c", "import numpy"))
            for _ in range(5)
        ]
    ours, numpy = map(statistics.median, zip(*times, strict=True))
    return (
        "`inks plan`, 28 prints of 14 inks, as a multiple of `import numpy`",
        f"{ours / numpy:.1f}",
        f"{ours:.2f} s, {numpy:.2f} s",
    )


def main():
    presses = [errors(kind) for kind in (VirtualPress, FlexoPress)]
    table(
        ("Built from", "Offset, mean ΔE00", "Over the ladders'", "Flexo, mean ΔE00", "Over the ladders'"),
        [
            (way, *(cell for found, _ in presses for cell in (found[way], found[way] / found[LADDERS])))
            for way in presses[0][0]
        ],
    )
    table(
        ("Error after the second round, over that before", "Offset", "Flexo"),
        [
            ("Promised", *(promised for _, promised in presses)),
            ("Reached", *(found[ROUNDS] / found["28 planned prints"] for found, _ in presses)),
        ],
    )
    table(("Measure", "Result", "Behind it"), [planning_time()])
