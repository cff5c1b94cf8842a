"""The search and the correction under real MicroPython, and in float32, against numpy in float64."""

import functools
import sys
import types

import numpy as np
import pytest

from firmware_bridge.pressroom.press import VirtualPress
from tests import micropython
from tests.pressroom import de00, random_recipes, standard_set
from tests.support import ROOT

SETUP = """
from edge.core.correcting.anchoring import Trial, anchor
from edge.core.arrays import np
from edge.core.correcting.correction import best_film, safe_aim, smallest_addition
from edge.core.matching.goal import Goal
from edge.core.mixing.models import load_model, predict
from edge.core.mixing.palette import Palette, load_uncertainty
from edge.core.matching.search import Limits, search
from edge.core.colour.viewing import Viewing
from edge.core.matching.weighing import round_to_scale

def solve(case):
    fit = DATA["fit"]["models"][case["model"]]
    model = load_model(case["model"], DATA["substrate"], fit["constants"])
    palette = Palette(model, load_uncertainty(DATA["fit"], case["model"]))
    if "only_solids" in case:  # every tint is then a guess, and the search tries to make it up with an ink
        palette.uncertainty.spans[0, :] = 1.0
    goal = Goal(Viewing(), case.get("reflectance"), case.get("lab"))
    best = search(palette, goal, Limits(case["inks"]))[0]
    grams = [1000 * amount for amount in best.amounts] + [0.0]
    found = {
        "amounts": best.amounts,
        "de00": best.de00,
        "spectrum": predict(model, np.array([best.amounts]))[0, :].tolist(),
        "grams": round_to_scale(model, goal, [0.0] * len(grams), grams, [1000.0] * len(grams), 0.1, 1000.0),
    }
    if "bucket" in case:
        bucket = case["bucket"]
        anchored = anchor(palette, [Trial(bucket, case["print"])])
        aim = safe_aim(anchored.palette, goal, bucket, 1.0)
        found["add"] = smallest_addition(anchored.palette, goal, bucket, aim, 2.0)
        found["film"] = best_film(anchored.palette, goal, bucket, anchored.last_film)[0]
    return found

RESULT = []
"""


@pytest.fixture(scope="module")
def data():
    ink_set, press, delivered = standard_set(), VirtualPress(), VirtualPress(1)
    delivered.deliver(0.15)
    cases = [
        {
            "model": "film",
            "inks": 3,
            "reflectance": press.ideal(recipe).tolist(),
            "bucket": ink_set.fractions(recipe),
            "print": delivered.measure(recipe).tolist(),
        }
        for recipe in random_recipes(press.inks, 6, seed=11, totals=(15, 80))
    ]
    brown = press.ideal({"Yellow": 30, "Rubine": 12, "Green": 5, "Black": 4}).tolist()
    cases += [{"model": model, "inks": 3, "reflectance": brown} for model in ("km", "density")]
    cases += [{"model": "film", "inks": inks, "reflectance": brown} for inks in (1, 2, 4)]
    cases += [{"model": "film", "inks": 3, "lab": [55, 0, 0], "only_solids": True}]
    cases += [{"model": "film", "inks": 3, "lab": lab} for lab in ([60, 30, -20], [85, -70, 70])]
    return {"fit": ink_set.record["fit"], "substrate": ink_set.substrate.reflectance, "cases": cases}


def scripts(data):
    return [SETUP, *(f"RESULT.append(solve(DATA['cases'][{index}]))" for index in range(len(data["cases"])))]


def run_here(data):
    names = {"DATA": data}
    for script in scripts(data):
        exec(script, names)
    return names["RESULT"]


def test_micropython_agrees_within_a_hundredth_of_a_percentage_point(data):
    results = zip(run_here(data), micropython.run(scripts(data), data), strict=True)
    for case, (here, there) in enumerate(results):
        assert here.keys() == there.keys()
        for key in here:
            assert there[key] == pytest.approx(here[key], abs=1e-4), (case, key)


@pytest.fixture
def float32_core(monkeypatch):
    """A second copy of the core, on a numpy that makes every array in single precision."""
    single = types.ModuleType("numpy")
    single.__dict__.update(np.__dict__)
    for name in ("array", "zeros", "ones", "eye", "linspace"):
        setattr(single, name, functools.partial(getattr(np, name), dtype=np.float32))
    for name in [name for name in sys.modules if name.startswith("edge.core.")]:
        monkeypatch.delitem(sys.modules, name)
    package = types.ModuleType("edge.core")
    package.__path__ = [str(ROOT / "edge/core")]
    monkeypatch.setitem(sys.modules, "edge.core", package)
    monkeypatch.setitem(sys.modules, "ulab", types.SimpleNamespace(numpy=single))
    yield
    for name in [name for name in sys.modules if name.startswith("edge.core.")]:
        del sys.modules[name]


def test_float32_gives_recipes_and_additions_that_print_the_same(data, request):
    model_of = standard_set().model
    models = {name: model_of(name) for name in ("film", "km", "density")}
    double = run_here(data)
    request.getfixturevalue("float32_core")
    for case, wide, narrow in zip(data["cases"], double, run_here(data), strict=True):
        assert all(np.float32(value) == value for value in narrow["spectrum"] + narrow["amounts"])
        assert narrow["de00"] == pytest.approx(wide["de00"], abs=0.02)
        assert (
            de00(narrow["spectrum"], models[case["model"]].reflectance(np.array([narrow["amounts"]]))[0])
            < 0.005
        )
        if "add" in wide:
            assert narrow["amounts"] == pytest.approx(wide["amounts"], abs=2e-4)
            assert narrow["add"] == pytest.approx(wide["add"], abs=1e-3)
