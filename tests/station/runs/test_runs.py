import os
import random
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.station.colour.colours import lab_of
from edge.station.recipes.conditions import Conditions
from edge.station.runs.runs import Runs, colour_of_job, colour_of_target
from edge.store import Store
from tests.press_runs import BLUE, BROWN, approved_job
from tests.pressroom import de00, sample
from tests.support import ROOT


@pytest.fixture
def runs(station):
    return Runs(station.store)


def start(runs, press, *recipes, **options):
    targets = [sample(press.ideal(recipe), name=f"Colour {at}") for at, recipe in enumerate(recipes, 1)]
    return runs.start([colour_of_target(target, Conditions()) for target in targets], **options)


def test_a_pull_is_judged_against_the_target_and_the_approved_print(runs, station, press):
    job = approved_job(station, press)
    run, pull = runs.of_job(job), press.measure(BROWN, 1.2)
    runs.pull(run, sample(pull))
    (stored,) = runs.of_job(job).colours[0].pulls
    assert not stored.passed
    assert stored.de00 == pytest.approx(de00(job.target.reflectance, pull))
    assert stored.sheet_de00 == pytest.approx(de00(job.approved_print.reflectance, pull))


def test_only_an_approved_job_has_a_run(station, press):
    job = station.jobs.start(sample(press.ideal(BROWN), name="Brown"), "press", Conditions())
    with pytest.raises(InkmatchError, match="not approved"):
        colour_of_job(job)


@pytest.mark.parametrize(
    ("standard", "passes"), [("target", [True, False]), ("ok-sheet", [False, True]), ("both", [False, False])]
)
def test_the_standard_decides_what_passes(runs, press, standard, passes):
    run = start(runs, press, BROWN, standard=standard)
    runs.pull(run, sample(press.ideal(BROWN, 1.07)))
    runs.sign_off(run, 1)
    for film in (0.95, 1.13):
        runs.pull(run, sample(press.ideal(BROWN, film)))
    assert [pull.passed for pull in run.colours[0].pulls[1:]] == passes


def test_a_limit_of_the_target_fails_a_pull_within_de00(runs, press):
    target = replace(sample(press.ideal(BROWN), name="Brown"), limits={"dl": 0.2})
    run = runs.start([colour_of_target(target, Conditions())])
    runs.pull(run, sample(press.ideal(BROWN, 1.04)))
    assert run.last_pull.de00 < 1 and not run.last_pull.passed


def test_a_reading_goes_to_the_colour_that_it_plainly_is_or_else_is_kept_uncounted(runs, station, press):
    twin = colour_of_target(sample(press.ideal(BLUE, 1.03), name="Twin"), Conditions())
    run = runs.start([colour_of_job(approved_job(station, press))])
    runs.add_colours(run, [colour_of_target(sample(press.ideal(BLUE), name="Blue"), Conditions()), twin])
    found = []
    for recipe in (BROWN, {}, {"Green": 50}, BLUE):
        runs.pull(run, sample(press.measure(recipe, 1.04)))
        found.append([warning.code for warning in run.warnings])
    assert found == [[], ["paper_kept"], ["unassigned"], ["unassigned"]]
    runs.assign(run, "Twin")
    again = runs.get(run.id)
    assert [len(colour.pulls) for colour in again.colours] == [1, 0, 1]
    assert (len(again.papers), len(again.unassigned)) == (1, 1)


def test_the_target_itself_is_noticed_and_can_be_taken_back(runs, press):
    run = start(runs, press, BROWN)
    runs.pull(run, sample(press.read(press.ideal(BROWN))))
    assert [warning.code for warning in run.warnings] == ["reads_as_target"]
    runs.withdraw(run)
    assert (runs.get(run.id).colours[0].pulls, run.withdrawn) == ([], 1)
    with pytest.raises(InkmatchError, match="no reading"):
        runs.withdraw(run)


def test_positions_follow_in_turn_and_only_the_one_that_is_off_gets_an_instruction(runs, press):
    run = start(runs, press, BROWN, positions=["left", "right"])
    for film in (1.2, 1.0) * 4:
        runs.pull(run, sample(press.measure(BROWN, film)))
    assert [pull.position for pull in run.colours[0].pulls] == ["left", "right"] * 4
    assert runs.advise(run, 1, "right").instruction is None
    assert '"left"' in runs.due(run, 1).instruction
    with pytest.raises(InkmatchError, match="left, right"):
        runs.pull(run, sample(press.measure(BROWN)), position="top")


def test_two_logins_see_each_others_pulls_and_cannot_both_follow_or_undo(runs, press):
    run, other_run = start(runs, press, BROWN), start(runs, press, BLUE)
    second = runs.get(run.id)
    for login in (run, second, run, second):
        runs.pull(login, sample(press.measure(BROWN, 1.2)))
        runs.pull(other_run, sample(press.measure(BLUE)))
    with pytest.raises(InkmatchError, match="another login"):
        runs.withdraw(run)
    assert len(run.colours[0].pulls) == len(second.colours[0].pulls) == 4
    advice = runs.due(run, 1)
    runs.follow(second, advice)
    with pytest.raises(InkmatchError, match="another login"):
        runs.follow(run, advice)
    runs.end(second)
    with pytest.raises(InkmatchError, match="has ended"):
        runs.pull(run, sample(press.measure(BROWN)))
    assert len(runs.get(run.id).colours[0].adjustments) == 1


def test_pulls_known_only_by_lab_are_judged_and_advised_on(runs, station, press):
    run = runs.of_job(approved_job(station, press))
    for _ in range(4):
        reading = sample(press.measure(BROWN, 1.2))
        runs.pull(run, replace(reading, reflectance=None, lab=lab_of(reading, Viewing())))
    advice = runs.due(run, 1)
    assert (run.last_pull.density, advice.cause) == (None, "film")
    assert advice.film == pytest.approx(1 / 1.2, abs=0.03)


def test_a_run_outlives_its_ink_set_and_its_job(runs, station, press):
    job = approved_job(station, press)
    run = runs.of_job(job)
    station.ink_sets.delete("press")
    station.jobs.delete(job.id)
    for _ in range(4):
        runs.pull(run, sample(press.measure(BROWN, 0.85)))
    assert runs.due(run, 1).density > run.last_pull.density


_PULLING = """
import sys
from pathlib import Path
from edge.samples import Sample
from edge.station.runs.runs import Runs
from edge.store import Store
runs = Runs(Store(Path(sys.argv[1])))
run = runs.get(1)
while True:
    runs.pull(run, Sample("", run.colours[0].target.reflectance))
    print(len(run.colours[0].pulls), flush=True)
"""


def test_a_kill_at_any_moment_loses_no_confirmed_pull(runs, station, press):
    start(runs, press, BROWN)
    chance = random.Random(1)
    for _ in range(6):
        command = [sys.executable, "-c", _PULLING, station.store.folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as child:
            counts = [child.stdout.readline() for _ in range(chance.randint(1, 25))]
            np.linalg.inv(np.eye(chance.randint(1, 300)))  # so that the kill falls anywhere within a save
            os.kill(child.pid, signal.SIGKILL)
            confirmed = int([*counts, *child.stdout][-1])
        assert len(Runs(Store(station.store.folder)).get(1).colours[0].pulls) in (confirmed, confirmed + 1)


def test_by_default_a_pull_must_be_near_the_ok_sheet_as_well(runs, press):
    run = start(runs, press, BROWN)
    runs.pull(run, sample(press.ideal(BROWN, 1.07)))
    runs.sign_off(run, 1)
    runs.pull(run, reading := sample(press.ideal(BROWN, 0.95)))
    assert run.last_pull.de00 < 1 < run.last_pull.sheet_de00 and not run.last_pull.passed
    assert run.colours[0].verdict(reading, run.standard).words.endswith("beside the OK sheet")


def test_a_reading_of_the_target_swatch_is_no_pass_until_it_is_vouched_for(runs, press):
    swatch = press.ideal(BROWN) * (1 + 0.04 * np.sin(np.arange(31) / 2))  # of other pigments
    run = runs.start([colour_of_target(sample(press.read(swatch), name="Swatch"), Conditions(tolerance=3))])
    runs.pull(run, sample(press.measure(BROWN)))
    runs.pull(run, sample(press.read(swatch)))
    run = runs.get(run.id)
    assert (run.colours[0].passes, run.just_pulled) == (1, None)
    assert [warning.code for warning in run.warnings] == ["is_target"]
    runs.assign(run, 1)
    assert run.just_pulled.passed


def test_where_the_target_is_a_print_of_the_same_ink_only_a_copy_of_its_reading_is_held(runs, press):
    target = sample(press.read(press.ideal(BROWN)), name="Proof")
    run = runs.start([colour_of_target(target, Conditions())])
    for film in (1.03, *np.linspace(0.99, 1.01, 21)):
        runs.pull(run, sample(press.read(press.ideal(BROWN, film))))
    runs.pull(run, target)
    assert (len(run.colours[0].pulls), len(run.unassigned)) == (22, 1)
