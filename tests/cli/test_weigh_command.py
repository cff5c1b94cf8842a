import json
import os
import sys

import pytest

from edge.station.station import Station
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.scales.demo import DemoScales
from tests.pressroom import sample, stock
from tests.support import inkmatch
from tui.cli.weighing import guided


@pytest.fixture
def station(tmp_path):
    stock(store := Store(tmp_path))
    return Station(store)


@pytest.fixture
def weigh(station, monkeypatch):
    def run(answers, *arguments):
        reading, writing = os.pipe()
        os.write(writing, answers.encode())
        os.close(writing)
        with open(reading) as stdin, monkeypatch.context() as patch:
            patch.setattr(sys, "stdin", stdin)
            return inkmatch("--data", station.store.folder, "scale", "weigh", *arguments, "--json")

    return run


def test_amounts_are_ticked_off_over_two_runs(weigh):
    amounts = ("Rubine=50", "extender=0.95kg", "--set", "press")
    stopped = weigh("\n", *amounts)
    assert stopped.status == 1 and "is saved" in stopped.err
    done = weigh("sixty\n60\n\n\n", *amounts)
    assert "is no mass" in done.err and "10.00 g too much Rubine" in done.err
    result = json.loads(done.out)
    assert (result["inks"], result["on_plan"], result["by_scale"]) == ({"Rubine": 60}, True, False)
    assert result["extender"] == pytest.approx(1140, rel=0.01)


def test_a_job_records_and_prints_what_the_scale_read(station, weigh, monkeypatch):
    jobs, press = station.jobs, VirtualPress()
    job = jobs.start(sample(press.ideal({"Rubine": 12, "Yellow": 20})), "press", station.conditions())
    assert "nothing to weigh" in weigh("", "--job", job.id).err
    job = jobs.choose(job, jobs.suggest(job)[0])
    with DemoScales(station.store, pace=0) as scales:
        monkeypatch.setattr(guided, "Scales", lambda _: scales)
        empty = scales.emulator.grams
        assert weigh("\n\n\n", "--job", job.id).status == 0
        poured = scales.emulator.grams - empty
    job = jobs.get(job.id)
    assert (job.to_weigh, job.may_need_rescue, job.steps[-1].by_scale) == (None, False, True)
    assert job.bucket.total == pytest.approx(poured, abs=0.01)
    assert job.bucket.total > 1050
    job = jobs.record_trial(job, sample(press.ideal(job.bucket.percents, 0.6)))
    assert job.trials[0].sample.inks == job.bucket.percents
    advised = jobs.advise(job).add
    assert weigh("\n" * 9, "--job", job.id, "--by-hand").status == 0
    assert jobs.get(job.id).steps[-1].pour.bases == pytest.approx(advised.bases)


def test_a_script_does_not_wait_for_ever_for_a_scale(station, weigh, tmp_path, monkeypatch):
    monkeypatch.setattr(guided, "_SCRIPTS_WAIT", 0)
    inkmatch("--data", tmp_path, "scale", "use", "--make", "sics", "--port", tmp_path / "unplugged")
    assert "gives no weight" in weigh("", "Rubine=5").err


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ((), "Give either"),
        (("50",), "names no ink"),
        (("Rubine=0",), "nothing to weigh"),
        (("Puce=5", "--set", "press"), "no ink"),
        (("Rubine=5", "--capacity", 2), "does not fit"),
    ],
)
def test_bad_amounts_are_refused(weigh, arguments, cause):
    assert cause in weigh("", *arguments).err
