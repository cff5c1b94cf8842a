"""The stock, the tins, what was learnt and what is offered follow from the jobs, whatever happens on the way."""

import os
import random
import signal
import subprocess
import sys
from collections import Counter
from contextlib import suppress

import pytest

from edge.errors import InkmatchError
from edge.station.jobs.approved import ApprovedRecipes
from edge.station.jobs.production import Production
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import LeftoverUse, Pour
from edge.station.shop import learning
from edge.station.station import Station
from edge.station.stock.stock import Stock
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.operating_jobs import GREEN, learnt, measured, mixed, to_approval
from tests.pressroom import few_bases, fitted, ladders, sample
from tests.support import ROOT


def counts(station):
    return {
        level.base: level.grams for level in Stock(station.store).levels("press") if level.grams is not None
    }


def test_reopening_withdraws_what_was_learnt_booked_and_offered(station, press):
    for base, grams in (("Yellow", 5000), ("Black", 5), ("Extender", 9000)):
        Stock(station.store).count("press", base, grams)
    before, job = counts(station), to_approval(station, press, mixed(station))
    tin = station.jobs.keep_leftover(job, 10)
    station.jobs.settle()
    assert (
        counts(station) == {"Yellow": 4700, "Black": 0, "Extender": 8420} and learnt(station) and tin.reading
    )
    Stock(station.store).receive("press", "Black", 100)
    before["Black"] += 100
    repeat = station.jobs.start(job.target, "press", Conditions())
    assert station.jobs.suggest(repeat)[0].job == job.id

    job = station.jobs.reopen(job)
    assert not any(recipe.job for recipe in station.jobs.suggest(repeat))
    station.jobs.settle()
    assert (counts(station), learnt(station), station.leftovers.get(tin.id).reading) == (before, [], None)

    job = measured(station, press, station.jobs.add(job, Pour({"Black": 15})))
    station.jobs.approve(job)  # although it fails: the earlier print must not come back with it
    assert not any(recipe.job for recipe in station.jobs.suggest(repeat))


def test_a_job_that_the_first_release_settled_is_withdrawn_too(station, press):
    job = measured(station, press, mixed(station))
    station.ink_sets.learn("press", [job.trials[0].sample])
    Stock(station.store).count("press", "Yellow", 4700)
    Stock(station.store).count("press", "Extender", 9000)
    station.store.numbered("jobs").update(
        job.id, lambda record: record | {"status": "approved", "unsettled": []}
    )
    station.jobs.reopen(station.jobs.get(job.id))
    station.jobs.settle()
    assert (counts(station), learnt(station)) == ({"Yellow": 5000, "Extender": 9000}, [])


def test_old_jobs_settle_and_resume_and_finding_them_reads_no_history(station, press, monkeypatch):
    still_open, unsettled = mixed(station, name="Open"), to_approval(station, press, mixed(station))
    done = unsettled.record | {"unsettled": []}
    for _ in range(10):
        station.store.numbered("jobs").add_all([done] * 30)
    assert [job.id for job in station.jobs.unfinished()] == [still_open.id]
    assert (station.jobs.settle(), learnt(station)) == (1, ["Leaf trial 1"])

    station.jobs.reopen(station.jobs.get(100))
    station.jobs.delete(still_open.id)
    station.jobs.settle()
    station.jobs.undelete(still_open.id)
    opened, real = [], open
    monkeypatch.setattr(
        "builtins.open", lambda path, *rest, **more: (opened.append(str(path)), real(path, *rest, **more))[1]
    )
    assert [job.id for job in station.jobs.unfinished()] == [100, still_open.id]
    assert len({path for path in opened if "numbered/jobs/0" in path and path.endswith(".json")}) == 3


def test_a_job_that_cannot_be_learnt_holds_up_no_other(station, press, monkeypatch):
    for name in ("First", "Second"):
        to_approval(station, press, mixed(station, name=name))
    real = learning.learn_job

    def fussy(sets, name, job, *rest):
        if job == 1:
            raise InkmatchError("No.")
        real(sets, name, job, *rest)

    monkeypatch.setattr(learning, "learn_job", fussy)
    with pytest.raises(InkmatchError):
        station.jobs.settle()
    assert learnt(station) == ["Second trial 1"]
    monkeypatch.undo()
    assert (station.jobs.settle(), len(learnt(station))) == (1, 2)


class PowerCut(BaseException):
    pass


class TwoLogins:
    """Each works from the jobs as it last saw them. A kill falls between any two renames of the store's files."""

    START = 1e6

    def __init__(self, folder, ink_set, seed):
        """Without an ink set, it joins a store that is set up already."""
        self.chance, self.press = random.Random(seed), VirtualPress(seed, inks=few_bases())
        self.logins = [(Station(Store(folder)), {}) for _ in range(2)]
        self.station = self.logins[0][0]
        self.done = Counter()
        if ink_set is None:
            return
        self.station.store.named("ink_sets").put("press", ink_set.record)
        for base in (*ink_set.inks, "Extender"):
            Stock(self.station.store).count("press", base, self.START)
        self.station.leftovers.add("Tin", ink_set, self.START, inks={"Yellow": 30})
        for number in range(3):
            recipe = GREEN | {"Black": 1 + 2 * number}
            target = sample(self.press.ideal(recipe, 1.02), name=f"Job {number + 1}")
            self.station.jobs.start(target, "press", Conditions(tolerance=2))

    def act(self, *, settling=True):
        chance = self.chance
        station, seen = chance.choice(self.logins)
        jobs, production, number = station.jobs, Production(station.store), chance.randint(1, 3)
        if number not in seen or chance.random() < 0.8:
            seen[number] = jobs.get(number)
        job, tin = seen[number], LeftoverUse(1, "Tin", chance.uniform(1, 3), {"Yellow": 30}, False)
        moves = {
            "choose": {"mix": lambda: jobs.choose(job, jobs.formula(job, GREEN | {"Black": 2 * number - 1}))},
            "open": {
                "print": lambda: jobs.record_trial(job, sample(self.press.measure(job.bucket.percents))),
                "slip": lambda: jobs.record_trial(job, sample(self.press.read(self.press.paper))),
                "add": lambda: jobs.add(job, Pour({"Rubine": 0.05}, 1, tin)),
                "reweigh": lambda: jobs.reweigh(
                    job, job.last_pour.with_grams([1.01 * one.grams for one in job.last_pour.parts])
                ),
                "undo": lambda: jobs.undo(job),
                "redo": lambda: jobs.redo(job),
                "approve": lambda: jobs.approve(job, override=True),
                "abandon": lambda: jobs.abandon(job),
            },
            "closed": {
                "reopen": lambda: jobs.reopen(job),
                "plan": lambda: production.start(job, production.plan(job, 2000)),
                "weigh": lambda: jobs.weighed(job, job.to_weigh),
                "take back": lambda: production.take_back(job),
            },
        }["closed" if job.status != "open" else "open" if job.steps else "choose"]
        likely = {"print": "print", "passed": "approve", "approved": "weigh" if job.to_weigh else "plan"}.get(
            job.stage
        )
        name = likely if likely and chance.random() < 0.5 else chance.choice(list(moves))
        with suppress(InkmatchError):
            seen[number] = moves[name]()
            self.done[name] += 1
        if settling and chance.random() < 0.5:
            jobs.settle()

    def replayed(self):
        """From the records alone, without the station's own sums."""
        left, taught, offered = (
            Counter(dict.fromkeys((*few_bases(), "Extender", "Tin"), self.START)),
            set(),
            set(),
        )
        for number, record in self.station.store.numbered("jobs").newest():
            readings = [step for step in record["steps"] if "reading" in step]
            was_mixed = readings or any(step.get("as_weighed") for step in record["steps"])
            if record["status"] == "open":
                continue
            batches = [step for step in record.get("batches", []) if step.get("as_weighed")]
            for pour in (
                step["pour"] for step in record["steps"] * bool(was_mixed) + batches if "pour" in step
            ):
                left.subtract(pour["inks"] | {"Extender": pour["extender"]})
                left["Tin"] -= pour["leftover"]["grams"] if pour["leftover"] else 0
            taught |= {tuple(step["reading"]["reflectance"]) for step in readings if not step["doubts"]}
            if record["status"] == "approved" and not readings[-1]["doubts"]:
                offered.add((number, round(readings[-1]["reading"]["reflectance"][15], 4)))
        return dict(left), taught, offered

    def check(self):
        station = self.station
        left, taught, offered = self.replayed()
        matcher, found = Matcher(station.ink_sets.get("press"), Conditions(tolerance=50)), set()
        for job in station.jobs.history():
            fits = ApprovedRecipes(station.store).fitting(matcher, job.target, job.id.__eq__)
            found |= {(recipe.job, recipe.reflectance[15]) for recipe in fits}
        assert found == offered
        station.jobs.settle()
        assert counts(station) | {"Tin": station.leftovers.get(1).grams} == pytest.approx(left, abs=1e-3)
        assert {
            one.sample.reflectance for one in station.ink_sets.get("press").samples if one.from_job
        } == taught
        waiting = [job.id for job in station.jobs.history() if job.status == "open" or job.to_weigh]
        assert [job.id for job in station.jobs.unfinished()] == waiting


@pytest.fixture(scope="module")
def small_set():
    return fitted(ladders(VirtualPress(inks=few_bases()), (3, 18, 100)))


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 2))))
def test_all_equals_a_replay_of_the_jobs_through_two_logins_and_kills(tmp_path, small_set, monkeypatch, seed):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    shop, rename, learn = TwoLogins(tmp_path, small_set, seed), os.replace, learning.learn_job
    renames_left = [-1]

    def cut_short(*paths):
        renames_left[0] -= 1
        if renames_left[0] == 0:
            raise PowerCut
        rename(*paths)

    def while_the_other_works(*arguments):
        learn(*arguments)
        if shop.chance.random() < 0.3:
            shop.act(settling=False)

    monkeypatch.setattr(os, "replace", cut_short)
    for _ in range(8):
        monkeypatch.setattr(learning, "learn_job", while_the_other_works)
        for _ in range(15):
            renames_left[0] = shop.chance.randint(1, 14) if shop.chance.random() < 0.5 else -1
            try:
                shop.act()
            except PowerCut:
                shop.done["kill"] += 1
        renames_left[0] = -1
        monkeypatch.setattr(learning, "learn_job", learn)
        shop.check()
    assert seed > 1 or all(shop.done[name] for name in ("kill", "undo", "reopen", "approve", "weigh"))


_KILLED_LOGIN = """
import os, pathlib, signal, sys
from tests.station.jobs.test_settling import TwoLogins

shop, rename, renames = TwoLogins(pathlib.Path(sys.argv[1]), None, int(sys.argv[2])), os.replace, []
last = shop.chance.randint(40, 90)

def until_killed(*paths):
    renames.append(paths)
    if len(renames) == last:
        os.kill(os.getpid(), signal.SIGKILL)
    rename(*paths)

os.replace, os.fsync = until_killed, lambda _: None
print(flush=True)
sys.stdin.read()
while True:
    shop.act()
"""


def test_all_equals_a_replay_after_two_processes_are_killed_in_a_save(tmp_path, small_set):
    shop = TwoLogins(tmp_path, small_set, 0)
    for turn in range(int(os.environ.get("SEEDS", 2))):
        commands = ([sys.executable, "-c", _KILLED_LOGIN, tmp_path, str(2 * turn + at)] for at in range(2))
        logins = [
            subprocess.Popen(one, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for one in commands
        ]
        for login in logins:
            login.stdout.readline()
        for login in logins:  # so that they set off together
            login.stdin.close()
        for login in logins:
            with login:
                assert login.wait(120) == -signal.SIGKILL
        shop.check()
    assert any(job.trials for job in shop.station.jobs.history())
