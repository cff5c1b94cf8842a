"""format_2/ is a store as this format's first release wrote it, with synthetic data. Never edit it: migrate it."""

import shutil
from pathlib import Path

import pytest

from edge.station.station import Station
from edge.store import Store
from tests.support import inkmatch_json


@pytest.fixture(autouse=True)
def station(tmp_path, monkeypatch):
    folder = shutil.copytree(Path(__file__).with_name("format_2"), tmp_path / "old")
    monkeypatch.setenv("INKMATCH_DATA", str(folder))
    return Station(Store(folder))


def test_it_is_whole(station):
    assert not station.store.check().problems
    assert station.targets.all()[0].sample.limits == {"cmc": 2, "dl": 1.5}


@pytest.mark.parametrize(
    ("flags", "lab"),
    [((), (85.86, 4.22, 37.608)), (("--press", "Two", "--finish", "Matt"), (83.092, 7.155, 43.127))],
)
def test_its_fit_drift_press_and_finish_still_mean_the_same(tmp_path, flags, lab):
    (tmp_path / "recipe.csv").write_text("sample,Yellow,Rubine\nfirst,20,5\n")
    answer = inkmatch_json("predict", "--set", "Synthetic", "--recipes", tmp_path / "recipe.csv", *flags)
    assert answer["samples"][0]["lab"] == pytest.approx(lab, abs=0.01)


def test_its_jobs_keep_their_doubts_batches_and_lots(station):
    approved, (unfinished,) = station.jobs.get(1), station.jobs.unfinished()
    assert (approved.stage, approved.customer, len(approved.batches)) == ("approved", "Acme", 1)
    assert [doubt.code for doubt in approved.standings[0].doubts] == ["looks_like_target"]
    assert (unfinished.conditions.press, unfinished.conditions.limits) == ("Two", {"de76": 3})
    holders = inkmatch_json("lots", "find", "Y-1")["holders"]
    assert {(one["kind"], one["number"]) for one in holders} >= {("job", 1), ("batch", 1), ("tin", 1)}


def test_its_run_opens_and_its_job_can_be_reopened():
    assert inkmatch_json("runs", "show", 1)["last_pull"]["pull"] == 3
    before = inkmatch_json("stock", "list")["stock"][0]["grams"]
    inkmatch_json("jobs", "reopen", 1)
    assert inkmatch_json("stock", "list")["stock"][0]["grams"] > before
