"""format_1/ is a store as the first release wrote it, with synthetic data. Never edit it: migrate it."""

import shutil
from pathlib import Path

import pytest

from edge.core.colour.viewing import Viewing
from edge.station.station import Station
from edge.station.tools.halftones import Halftones
from edge.store import Store
from firmware_bridge.measuring.memory import Memory
from tests.pressroom import predicted

SET = "Synthetic 胶印 [1]"
FIRST_RELEASE_PREDICTED = {
    "film": (84.037, 7.273, 35.92),
    "km": (80.338, 13.412, 28.482),
    "density": (85.462, 4.454, 37.561),
}


@pytest.fixture
def station(tmp_path):
    return Station(Store(shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "old")))


def test_it_is_whole(station):
    assert not station.store.check().problems


@pytest.mark.parametrize(("model", "lab"), FIRST_RELEASE_PREDICTED.items())
def test_its_fitted_constants_still_mean_the_same(station, model, lab):
    spectra = predicted(station.ink_sets.get(SET), [{"Yellow": 20, "Rubine": 5}], model)
    assert Viewing().lab(spectra)[0] == pytest.approx(lab, abs=0.01)


def test_its_ink_set_keeps_its_samples_and_details(station):
    ink_set = station.ink_sets.get(SET)
    assert ink_set.inks == ["Yellow", "Rubine", "Process Blue", "Black"]
    assert [one.sample.name for one in ink_set.samples if one.excluded or one.from_job] == [
        "mis-weighed",
        "Leaf trial 1",
        "Leaf trial 2",
    ]
    assert (len(ink_set.samples), ink_set.details("Yellow").price, ink_set.extender_price) == (19, 18, 6)


def test_its_shelves_and_settings_open(station):
    assert [one.sample.name for one in station.targets.all() + station.targets.deleted()] == [
        "Leaf",
        "By Lab",
        "Deleted",
    ]
    assert station.targets.all()[1].sample.observer == 10
    assert [(one.name, one.grams) for one in station.leftovers.all()] == [("Leaf", 200)]
    assert station.papers.get("Cream").origin.condition == "M0"
    assert (station.current_ink_set(), station.settings().batch, station.settings().readings) == (SET, 500, 3)
    assert station.drafts.get("Unfinished").next_step.name == "Violet 10"
    assert Halftones(station.store).get("Chart").predict([(0, 0, 0)], Viewing())[0][0] == pytest.approx(
        95, abs=0.5
    )
    memory = Memory(station.store)
    assert (memory.choice().kind, memory.unit("unit cr30 0001").readings) == ("cr30", 3)


def test_its_jobs_open_and_go_on(station):
    approved = station.jobs.get(1)
    assert (approved.stage, [verdict.passed for verdict in approved.verdicts]) == ("approved", [False, True])
    (job,) = station.jobs.unfinished()
    assert [step.kind for step in job.steps] == ["mix", "trial", "mass", "film"]
    assert (job.steps[0].pour.leftover.name, job.conditions.paper.name) == ("Leaf", "Cream")
    job = station.jobs.redo(job)
    assert station.jobs.advise(job).fresh.in_tolerance
    assert station.jobs.approve(job).stage == "approved"
    assert station.jobs.settle() == 1
    again = station.jobs.start(approved.target, SET, station.conditions())
    assert 1 in [recipe.job for recipe in station.jobs.suggest(again)]
