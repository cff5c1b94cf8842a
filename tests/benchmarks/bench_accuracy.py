"""How close each model gets, on both virtual presses and on real paints, and whether it knows."""

import numpy as np

from edge.core.mixing.models import MODELS
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import LADDER_STEPS, VirtualPress
from firmware_bridge.pressroom.press_inks import BASES, CREAM, OPAQUE_WHITE
from tests.benchmarks.baseline import Baseline
from tests.pressroom import (
    de00,
    fitted,
    ladders,
    missed_and_expected,
    predicted,
    printed,
    random_recipes,
    real_mixes,
    sample,
)
from tests.support import SHARED
from tests.trials import first_prints, one_addition

SERIES = range(5)  # each has inks that act on each other differently, and noise of its own


def table(header, rows):
    print("| " + " | ".join(header) + " |\n|---|" + "--:|" * (len(header) - 1))
    for name, *cells in rows:
        print(
            f"| {name} | "
            + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
            + " |",
            flush=True,
        )
    print()


def spread(errors):
    return float(np.mean(errors)), float(np.quantile(errors, 0.95))


def targets_of(press, count, totals=(3, 90)):
    return np.array([press.ideal(recipe) for recipe in random_recipes(press.inks, count, 77, totals)])


def models(presses):
    for model in (*MODELS, "baseline"):
        misses, first, expected = [], [], []
        for press, ink_set in presses:
            recipes = random_recipes(press.inks, 200, 77)
            targets = targets_of(press, 200)
            if model == "baseline":
                baseline = Baseline(ink_set)
                misses += de00(targets, [baseline.predict(recipe) for recipe in recipes]).tolist()
                first += [de00(target, press.measure(baseline.match(target))) for target in targets[:3]]
            else:
                misses += de00(targets, predicted(ink_set, recipes, model)).tolist()
                errors, hoped = first_prints(ink_set, press, targets, model=model)
                first, expected = [*first, *errors], [*expected, *hoped]
        yield model, float(np.mean(misses)), *spread(first), float(np.mean(expected)) if expected else "-"


def corrections(presses):
    for name, totals in (("3 to 90 % ink", (3, 90)), ("30 to 100 % ink", (30, 100))):
        results = []
        for series, (_, ink_set) in enumerate(presses):
            press = VirtualPress(100 + series, series=series)
            results += one_addition(ink_set, press, targets_of(press, 200, totals))
        _, after, growth = np.array(results).T
        yield (
            name,
            len(results),
            f"{np.mean(after <= 1):.1%}",
            *(f"{part:.1%}" for part in np.quantile(growth, [0.5, 0.9])),
        )


def other_sets():
    def case(name, steps=LADDER_STEPS, mixtures=0, totals=(3, 90), use=None, **build):
        press = VirtualPress(**build)
        ink_set = fitted(ladders(press, steps) + printed(press, random_recipes(press.inks, mixtures, 5)))
        use = use or {}
        if "paper" in use:
            press.paper = np.array(use["paper"].reflectance)
        errors, expected = first_prints(ink_set, press, targets_of(press, 200, totals), **use)
        return name, *spread(errors), float(expected.mean())

    yield case("7 steps")
    yield case("1 step, at 30 %", (30,))
    yield case("1 step, the solid", (100,))
    yield case("3 steps", (5, 30, 100))
    yield case("20 steps", range(5, 101, 5))
    yield case("7 steps and 60 mixtures", mixtures=60)
    yield case("Tints of 0.1 to 3 %", (0.1, 0.4, 1.5, 5, 15, 40, 100), totals=(0.1, 3))
    yield case("With opaque white, on cream paper", inks=BASES | {"White": OPAQUE_WHITE}, paper=CREAM)
    yield case("An extender that scatters", extender_scattering=0.4)
    yield case("Printed on another paper, from one reading", use={"paper": sample(CREAM)})


def honesty():
    """Each kind of set on three series of each press, judged on 100 mixtures and 100 first prints."""

    def samples(press, steps, mixtures):
        return ladders(press, steps) + printed(press, random_recipes(press.inks, mixtures, 5))

    kinds = {
        "7 steps": (LADDER_STEPS, 0),
        "3 steps": ((5, 30, 100), 0),
        "7 steps and 60 mixtures": (LADDER_STEPS, 60),
        "1 tint and 42 mixtures": ((20,), 42),
        "60 mixtures and no ladder": ((), 60),
    }
    for name, make in (("Offset", VirtualPress), ("Flexo", FlexoPress)):
        for kind, plan in kinds.items():
            figures = []
            for press in (make(series, series=series) for series in range(3)):
                ink_set = fitted(samples(press, *plan))
                prints = printed(press, random_recipes(press.inks, 100, 77))
                first = first_prints(ink_set, press, targets_of(press, 100))
                figures.append([*missed_and_expected(ink_set, prints), *np.mean(first, axis=1)])
            missed, expected, first, hoped = np.mean(figures, axis=0).tolist()
            yield f"{name}, {kind}", missed, missed / expected, first, first / hoped


def real_honesty():
    ladder, train, test = (
        real_mixes(SHARED, f"watercolour_{part}") for part in ("ladders", "mixtures_train", "mixtures_test")
    )
    three = [one for one in ladder if sum(one.inks.values()) in (0, 1, 4, 16)]
    oils, mixtures = real_mixes(SHARED, "oil_ladders"), real_mixes(SHARED, "oil_mixtures")[1:]
    halves = [(oils + mixtures[first::2], mixtures[1 - first :: 2]) for first in (0, 1)]
    for name, cases in {
        "Watercolours, 12 steps": [(ladder, test)],
        "Watercolours, 3 steps": [(three, test)],
        "Watercolours, 12 steps and 42 mixtures": [(ladder + train[::10], test)],
        "Watercolours, 12 steps and 414 mixtures": [(ladder + train, test)],
        "Oils, 3 to 5 steps": [(oils, mixtures)],
        "Oils, with half of the mixtures, judged on the other": halves,
    }.items():
        figures = [missed_and_expected(fitted(samples), prints) for samples, prints in cases]
        missed, expected = np.mean(figures, axis=0).tolist()
        yield name, missed, missed / expected


def three_mixtures():
    """The watercolours' mixtures are those for training."""
    for name, tables, draws in (
        ("Watercolours", ("watercolour_ladders", "watercolour_mixtures_train"), 20),
        ("Oils", ("oil_ladders", "oil_mixtures"), 30),
    ):
        ladder, mixtures = (real_mixes(SHARED, one) for one in tables)
        mixtures, random = [one for one in mixtures if one.inks], np.random.default_rng(3)
        recipes, measured = [one.inks for one in mixtures], [one.reflectance for one in mixtures]
        before, ratios = de00(measured, predicted(fitted(ladder), recipes)), []
        for _ in range(draws):
            drawn = random.choice(len(mixtures), 3, replace=False)
            after = de00(measured, predicted(fitted(ladder + [mixtures[one] for one in drawn]), recipes))
            ratios.append(
                [after.sum() / before.sum(), np.delete(after, drawn).sum() / np.delete(before, drawn).sum()]
            )
        whole, others = np.array(ratios).T
        yield name, draws, f"{np.mean(whole < 1):.0%}", f"{np.mean(others < 1):.0%}", float(others.mean())


def watercolours():
    ladder, train, test = (
        real_mixes(SHARED, f"watercolour_{part}") for part in ("ladders", "mixtures_train", "mixtures_test")
    )
    recipes, measured = [one.inks for one in test], np.array([one.reflectance for one in test])
    alone, learnt = fitted(ladder), fitted(ladder + train)
    for model in MODELS:
        errors = [float(de00(measured, predicted(one, recipes, model)).mean()) for one in (alone, learnt)]
        yield model + " (chosen)" * (model == learnt.best_model), *errors, learnt.model_errors[model]
    baseline = Baseline(alone)
    yield "baseline", float(de00(measured, [baseline.predict(recipe) for recipe in recipes]).mean()), "-", "-"


def main():
    presses = [(press, fitted(ladders(press))) for press in (VirtualPress(one, series=one) for one in SERIES)]
    table(
        ("Model", "Prediction, mean", "First print, mean", "95th percentile", "Expected, mean"),
        models(presses),
    )
    table(
        ("Targets", "Misses", "Within 1.0 after", "Growth, median", "90th percentile"), corrections(presses)
    )
    table(("Ink set", "First print, mean", "95th percentile", "Expected, mean"), other_sets())
    table(("Ink set", "Prediction, mean", "Over expected", "First print, mean", "Over expected"), honesty())
    if SHARED.is_dir():
        table(("Ink set", "Prediction, mean", "Over expected"), real_honesty())
        table(
            ("Paints", "Draws", "All mixtures better", "The others better", "Their error, after over before"),
            three_mixtures(),
        )
        table(("Model", "Ladders alone", "With training mixtures", "Its cross-validation"), watercolours())
