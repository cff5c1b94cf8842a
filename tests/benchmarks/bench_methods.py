"""The published methods, measured: on real watercolours and charts, and on the virtual press."""

import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from edge.core.colour.density import status_density
from edge.core.colour.differences import difference
from edge.core.colour.metamerism import gfc
from edge.core.colour.viewing import ILLUMINANTS, OBSERVERS, Viewing
from edge.core.literature.published import PlainViewing, match_spectral, match_tristimulus
from edge.formats import read_mix_table, read_samples
from edge.station.colour.colours import lab_of
from edge.station.ink_sets.sets import InkSets
from edge.station.tools import halftones
from edge.station.tools.dilutions import Dilutions
from edge.station.tools.ladders import RULES, check_ladder, ladders_in, plan_ladder
from edge.station.tools.published import METHODS, match_published, single_constant
from edge.store import Store
from firmware_bridge.pressroom.press import LADDER_STEPS, VirtualPress
from tests.core.colour import test_colorimetry as references
from tests.methods_data import FULL_LADDER, printed, printed_ladder, split_chart
from tests.micropython import test_methods as ported
from tests.support import SHARED

DATA = SHARED / "data"
D50 = Viewing()


def show(title, header, rows):
    print(f"### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row), "|")
    print()


def fitted(samples):
    with tempfile.TemporaryDirectory() as folder:
        return InkSets(Store(Path(folder))).add_samples("bench", samples)


def de00(first, second):
    return difference(D50.lab(np.array(first)), D50.lab(np.array(second)))


def colorimetry():
    munsell = references.spectra_in(DATA / "targets/munsell1269_10nm.csv")
    worst = max(references.worst_against_astm(munsell, i, o) for i in ILLUMINANTS for o in OBSERVERS)
    yield "Munsell Lab against ASTM E308, ΔE76", f"{worst:.4f}"
    for name, (spectra, stated) in references.vendors_lab(SHARED).items():
        yield f"{name} Lab, ΔE76", f"{np.linalg.norm(D50.lab(spectra) - stated, axis=1).max():.3f}"
    densities = status_density(references.nix_columns(SHARED, "R400 nm", 31))
    yield (
        "Nix Status T density",
        f"{np.abs(densities - references.nix_columns(SHARED, 'Density C', 4)).max():.3f}",
    )
    recipes = ported.largest_disagreement(ported.MATCHING, ported.matching_data())
    yield "MicroPython against numpy, recipes in points", f"{100 * recipes:.0e}"
    yield (
        "MicroPython against numpy, predictor",
        f"{ported.largest_disagreement(ported.DILUTION, ported.dilution_data()):.0e}",
    )


def solvers(name, ink_set, inks):
    """Munsell chips from three inks. All have the same start, bounds and stopping rule.

    A chip counts if neither tristimulus method ends on a bound, so that only the methods are compared.
    """
    model, choice = single_constant(ink_set), [tuple(map(ink_set.inks.index, inks))]
    chips = references.spectra_in(DATA / "targets/munsell1269_10nm.csv")[::4]
    for light in ("D65", "F11"):
        viewing, plain, figures = Viewing(light), PlainViewing(light), []
        for chip in chips:
            found = [match_tristimulus(model, choice, chip, seen) for seen in (viewing, plain)]
            if all(one.amounts.min() > 1e-4 and one.amounts.sum() < 0.999 for one in found):
                found.append(match_spectral(model, choice, chip))
                spectra = np.vstack([one.reflectance for one in found])
                de76 = difference(viewing.lab(chip[None]), viewing.lab(spectra), "de76")
                figures.append([[one.steps[0] for one in found], de76, gfc(chip[None], spectra)])
        for method, (steps, de76, cosine) in zip(METHODS, np.mean(figures, axis=0).T, strict=True):
            yield name, light, len(figures), method, steps, de76, f"{cosine:.4f}"


def searches(name, ink_set, targets, press=None):
    baseline = None
    for method in METHODS:
        started = time.process_time()
        best = [match_published(ink_set, target, D50, method)[0] for target in targets]
        took = time.process_time() - started
        baseline = baseline or took
        proofs = (
            press
            and de00([t.reflectance for t in targets], [press.ideal(match.inks) for match in best]).mean()
        )
        means = [np.mean([getattr(match, key) for match in best]) for key in ("steps", "de00", "gfc")]
        yield name, method, *means[:2], f"{means[2]:.4f}", proofs or "-", took / baseline


def matching(watercolours):
    press, chance = VirtualPress(), np.random.default_rng(0)
    offset = fitted([printed(press, {}), *(s for ink in press.inks for s in printed_ladder(press, ink))])
    recipes = [
        dict(
            zip(
                chance.choice(press.inks, 3, replace=False).tolist(),
                100 * chance.dirichlet([1, 1, 1, 2]),
                strict=False,
            )
        )
        for _ in range(50)
    ]
    prints = [printed(press, recipe) for recipe in recipes]
    paints = fitted(watercolours)
    mixtures = [
        s for s in read_mix_table(DATA / "mixes/watercolour_mixtures_test.csv").samples if len(s.inks) == 2
    ][::8]
    show(
        "Matching Munsell chips with three inks",
        ["Inks", "Light", "Chips", "Method", "Steps", "ΔE76", "GFC"],
        [
            *solvers("virtual press", offset, ("Yellow", "Rubine", "Process Blue")),
            *solvers("watercolours", paints, ("lemon_yellow", "alizarin_crimson", "cerulean_blue")),
        ],
    )
    show(
        f"Matching from the whole set, D50: {len(prints)} prints, {len(mixtures)} mixtures",
        ["Data", "Method", "Steps", "ΔE00 predicted", "GFC", "ΔE00 printed", "Time"],
        [
            *searches("virtual press", offset, prints, press),
            *searches("watercolours", paints, mixtures),
        ],
    )


def plans(name, substrate, ladders):
    for rule in RULES:
        made = [plan_ladder(ladder, substrate, D50, rule) for ladder in ladders.values()]
        yield (
            name,
            rule,
            *(
                np.mean([getattr(p, key).mean_de00 for p in made])
                for key in ("with_all", "with_six", "shift")
            ),
        )


def left_out_steps(name, substrate, ladders):
    """Each diluted step between the weakest and the strongest, predicted from the rest."""
    means = []
    for published in (True, False):
        misses = []
        for ladder in ladders.values():
            for step in [step for step in ladder if sum(step.inks.values()) < 100][1:-1]:
                dilutions = Dilutions([s for s in ladder if s is not step], substrate, published=published)
                misses += [
                    *de00([step.reflectance], [dilutions.at(sum(step.inks.values())).sample.reflectance])
                ]
        means.append(np.mean(misses))
    return name, *means


def checks(steps):
    tried = named = blamed = 0
    mistakes = dict.fromkeys(
        ("40 % too little ink", "30 % too much ink", "swapped", "read twice", "2 % dirt"), 0
    )
    for seed in range(10):
        press = VirtualPress(seed, film_noise=(0.012, 0.03)[seed % 2], instrument_noise=0.001)
        for number, ink in enumerate(press.inks):
            paper, film = printed(press, {}), (1, 1, 3, 3, 8)[seed % 5]
            ladder = printed_ladder(press, ink, steps, film)
            tried += 1
            blamed += bool(check_ladder(ladder, paper))
            if seed in (0, 2):
                named += 1
                row = 1 + number % (len(steps) - 2)
                dirt = {ink: steps[row], "Green" if ink == "Black" else "Black": 2}
                instead = [
                    {row: printed(press, {ink: 0.6 * steps[row]}, film)},
                    {row: printed(press, {ink: min(1.3 * steps[row], 100)}, film)},
                    {row: ladder[row + 1], row + 1: ladder[row]},
                    {
                        row: replace(
                            ladder[row - 1],
                            reflectance=tuple(press.read(np.array(ladder[row - 1].reflectance))),
                        )
                    },
                    {row: printed(press, dirt, film)},
                ]
                for mistake, wrong in zip(mistakes, instead, strict=True):
                    spoilt = [replace(wrong.get(at, step), inks=step.inks) for at, step in enumerate(ladder)]
                    found = {steps.index(fault.percent) for fault in check_ladder(spoilt, paper)}
                    mistakes[mistake] += bool(found) and found <= set(wrong)
    return {"Steps": len(steps), "False alarms": f"{blamed}/{tried}"} | {
        m: f"{n}/{named}" for m, n in mistakes.items()
    }


def ladders(watercolours):
    press = VirtualPress()
    paper, real = printed(press, {}), ladders_in(watercolours)
    full, usual = (
        {ink: printed_ladder(press, ink, steps) for ink in press.inks}
        for steps in (FULL_LADDER, LADDER_STEPS)
    )
    show(
        "Six steps: mean ΔE00 of the single-constant fit over the whole ladder",
        ["Data", "Rule", "From all", "From six", "Between the two fits"],
        [*plans("virtual press", paper, full), *plans("watercolours", *real)],
    )
    show(
        "Dilutions: mean ΔE00 of a step left out",
        ["Data", "Published", "Default"],
        [left_out_steps("virtual press", paper, usual), left_out_steps("watercolours", *real)],
    )
    rows = [checks(steps) for steps in ((10, 20, 30, 40, 50), LADDER_STEPS, FULL_LADDER)]
    show("Ladder checks on the virtual press", list(rows[0]), [row.values() for row in rows])


def charts():
    for file in ("fogra39l.ti3", "fogra51_lab.txt", "barbieri_it874_spectral.txt"):
        grid, others = split_chart(read_samples(DATA / "charts" / file))
        dots, lab = (
            np.array([halftones.dots_of(p) for p in others]),
            np.array([lab_of(p, D50) for p in others]),
        )
        for method in halftones.METHODS:
            model = halftones.fit_halftone(grid, D50, method)
            misses = np.linalg.norm(model.predict(dots, D50) - lab, axis=1)
            off = np.abs([build.cmy for build in model.separate(others, D50)] - dots)
            yield file, len(others), method, misses.mean(), misses.max(), off.mean()


def main():
    with warnings.catch_warnings(action="ignore"):  # colour-science remarks on every table that it trims
        show("Colorimetry", ["Check", "Largest difference"], colorimetry())
    watercolours = read_mix_table(DATA / "mixes/watercolour_ladders.csv").samples
    matching(watercolours)
    ladders(watercolours)
    header = ["Chart", "Tested", "Method", "Mean ΔE76", "Max ΔE76", "Mean dot error"]
    show("Halftones, fitted on the 125-patch grid", header, charts())
