"""Whatever is measured and done, in whatever order, a run answers and reads back the same."""

import os
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.station.colour.colours import lab_of
from edge.station.recipes.conditions import Conditions
from edge.station.reports.contents import of_run
from edge.station.reports.page import page
from edge.station.runs.run import STANDARDS
from edge.station.runs.runs import Runs, colour_of_target
from tests.press_runs import BLUE, BROWN
from tests.pressroom import sample

RECIPES = (BROWN, BLUE, {"Black": 100}, {"Yellow": 0.05})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "8"))))
def test_random_steps(station, press, monkeypatch, seed):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    random, runs, recipe = np.random.default_rng(seed), Runs(station.store), RECIPES[seed % 4]

    def maybe_lab(reading):
        light = Viewing("D65", 10) if random.random() < 0.3 else Viewing()
        stated = replace(reading, reflectance=None, lab=lab_of(reading, light))
        return (
            replace(stated, illuminant=light.illuminant, observer=light.observer)
            if random.random() < 0.2
            else reading
        )

    conditions = Conditions(limits={"cmc": 1.5, "hue_angle": 2} if random.random() < 0.3 else {})
    colour = colour_of_target(maybe_lab(sample(press.ideal(recipe), name="Colour")), conditions)
    colour |= {"ink_set": "press", "inks": recipe, "duct": 900.0} if random.random() < 0.6 else {}
    positions, fixed = ["a", "b"] * (random.random() < 0.3), random.random() < 0.3
    run = runs.start([colour], positions=positions, standard=STANDARDS[seed % 3], fixed_film=fixed)
    level = 1.0
    for _ in range(30):
        level = level if random.random() < 0.8 else random.choice([0.0, 0.7, 0.9, 1.0, 1.1, 1.6])
        reading = maybe_lab(sample(press.measure(recipe, random.choice([1, 1.1])) * level))
        with suppress(InkmatchError):
            match random.integers(12):
                case 0:
                    runs.withdraw(run)
                case 1:
                    runs.sign_off(run, 1)
                case 2:
                    runs.assign(run, 1)
                case 3:
                    runs.paper(run, sample(press.measure({}) * level))
                case 4 | 5:
                    runs.follow(run, runs.due(run, 1))
                case other:
                    runs.pull(run, reading, 1 if other > 7 else None)
        advice = runs.due(run, 1)
        assert "nan" not in f"{advice.instruction} {advice.reason} {run.warnings}"
        assert not (fixed and advice.density)
    again = runs.get(run.id)
    assert runs.due(again, 1) == advice
    if run.last_pull:
        assert page(of_run(runs, again)) == page(of_run(runs, run))
