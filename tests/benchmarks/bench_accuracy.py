"""How close each model gets, on the virtual press and on real watercolours."""

import numpy as np

from edge.core.mixing.models import MODELS
from edge.formats import read_mix_table
from firmware_bridge.pressroom.press import LADDER_STEPS, VirtualPress
from firmware_bridge.pressroom.press_inks import BASES, CREAM, OPAQUE_WHITE
from tests.benchmarks.baseline import Baseline
from tests.pressroom import de00, fitted, ladders, predicted, printed, random_recipes, sample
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


def watercolours():
    ladder, train, test = (
        read_mix_table(SHARED / f"data/mixes/watercolour_{part}.csv").samples
        for part in ("ladders", "mixtures_train", "mixtures_test")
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
    if SHARED.is_dir():
        table(("Model", "Ladders alone", "With training mixtures", "Its cross-validation"), watercolours())
