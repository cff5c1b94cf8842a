from dataclasses import replace

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.jobs.loop import SetAsideError
from edge.station.jobs.tickets import ticket
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.recipe import Pour
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.operating_jobs import GREEN, lab_only, learnt, measured, mixed, to_approval
from tests.pressroom import sample
from tests.wrong_readings import SlippingOperator

RED = {"Red": 40, "Yellow": 12}


def codes(job):
    return [doubt.code for doubt in job.doubts]


def reading(station, press, job, spectrum):
    return station.jobs.record_trial(job, sample(press.read(np.array(spectrum))))


def offered(station, target):
    return [
        one.job
        for one in station.jobs.suggest(station.jobs.start(target, "press", Conditions()), 1)
        if one.job
    ]


@pytest.mark.parametrize("target", [GREEN, RED])
def test_the_target_measured_again_is_no_pass_and_an_override_teaches_nothing(station, press, target):
    job = mixed(station, target=target)
    job = reading(station, press, job, job.target.reflectance)
    assert (job.stage, codes(job), job.objection) == ("doubted", ["looks_like_target"], job.doubts[0])
    for step in (station.jobs.approve, station.jobs.advise):
        with pytest.raises(InkmatchError, match="Measure the print again"):
            step(job)
    job = station.jobs.approve(job, override=True)
    station.jobs.settle()
    assert (learnt(station), offered(station, job.target)) == ([], [])
    assert not any("pass" in line for line in ticket(job))
    assert station.jobs.keep_leftover(job, 100).reading is None


def test_a_poor_instruments_second_look_at_a_target_of_other_inks_is_doubted(station):
    press, jobs = VirtualPress(3), station.jobs
    swatch = press.ideal({"Green": 20, "Warm Red": 4, "Violet": 1})
    job = jobs.start(sample(swatch, name="Swatch"), "press", Conditions(excluded=("Green", "Warm Red")))
    job = jobs.choose(job, jobs.suggest(job)[0])
    elsewhere = swatch * (1.006 + 0.004 * np.sin(np.arange(31) / 4))  # smooth, so nothing like noise
    assert codes(jobs.record_trial(job, sample(elsewhere))) == ["looks_like_target"]


def test_the_paper_the_last_print_and_another_jobs_print_are_each_named(station, press):
    other = measured(station, press, mixed(station, RED)).trials[0].sample.reflectance
    press.strengths["Process Blue"] = 0.8
    job = measured(station, press, mixed(station))
    job = station.jobs.follow(job, station.jobs.advise(job))
    for spectrum, code, values in (
        (press.paper, "looks_like_paper", {}),
        (job.trials[0].sample.reflectance, "looks_like_earlier_trial", {"trial": 1}),
        (other, "looks_like_other_job", {"job": 1}),
    ):
        job = reading(station, press, job, spectrum)
        assert (job.stage, codes(job), job.doubts[0].values) == ("doubted", [code], values)
    job = reading(station, press, job, press.print({"Violet": 20}))
    assert codes(job) == ["far_from_bucket"]
    job = station.jobs.approve(reading(station, press, job, press.print(job.bucket.percents)))
    station.jobs.settle()
    assert (len(job.trials), learnt(station)) == (6, ["Leaf trial 1", "Leaf trial 6"])


def test_a_doubted_reading_has_no_say_in_the_advice(station, press):
    press.strengths["Process Blue"] = 0.8
    spectrum = press.measure(GREEN)
    clean = station.jobs.record_trial(mixed(station), sample(spectrum))
    advised = station.jobs.advise(clean).add
    job = reading(station, press, station.jobs.undo(clean), press.paper)
    assert station.jobs.advise(station.jobs.record_trial(job, sample(spectrum))).add == advised


def test_a_confirmed_reading_counts(station, press):
    job = mixed(station, target=GREEN)
    job = station.jobs.confirm(reading(station, press, job, job.target.reflectance))
    assert (job.stage, job.doubts) == ("passed", ())
    station.jobs.approve(job)
    station.jobs.settle()
    assert (learnt(station), offered(station, job.target)) == (["Leaf trial 1"], [1])


@pytest.mark.parametrize(
    "strengths", [{"Process Blue": 0.7}, {"Yellow": 1.3, "Black": 0.75}, dict.fromkeys(GREEN, 1.5)]
)
def test_a_wild_delivery_or_film_is_no_doubt(station, press, strengths):
    press.strengths |= strengths
    assert reading(station, press, mixed(station), press.print(GREEN)).stage == "failed"


def test_a_bucket_that_was_weighed_wrong_can_be_corrected_but_teaches_nothing(station, press):
    press.film_noise, truly = 0.02, GREEN | {"Process Blue": 2.5}
    job = reading(station, press, mixed(station), press.print(truly))
    assert (job.stage, codes(job)) == ("doubted", ["far_from_bucket"])
    assert reading(station, press, job, job.trials[0].sample.reflectance).stage == "doubted"  # the same sheet
    job = reading(station, press, station.jobs.get(job.id), press.print(truly, 1.03))
    assert (job.stage, codes(job)) == ("failed", ["bucket_unlike_recipe"])
    assert "Process Blue" in station.jobs.advise(job).add.inks

    job = station.jobs.reweigh(job, Pour.of(truly, 1000))
    assert [standing.doubts for standing in job.standings] == [()] * 3
    station.jobs.abandon(station.jobs.undo(job))
    station.jobs.settle()
    assert learnt(station) == []


def test_a_later_print_refutes_an_odd_reading_and_none_is_learnt_unproven(station, press):
    for follows in (False, True):
        job = reading(
            station,
            press,
            mixed(station, name=f"{follows}"),
            press.print(GREEN | {"Process Blue": 6.3 + follows / 5}),
        )
        assert job.stage == "failed"
        if follows:
            job = measured(station, press, job)
            assert [doubt.code for doubt in job.standings[0].doubts] == ["refuted"]
            assert station.jobs.redo(station.jobs.undo(job)).standings == job.standings
        station.jobs.abandon(station.jobs.get(job.id))
    station.jobs.settle()
    assert learnt(station) == ["True trial 2"]


def test_a_job_is_done_by_lab_alone_and_the_targets_own_lab_is_doubted(station, press):
    press.strengths["Process Blue"] = 0.8
    jobs, job = station.jobs, mixed(station)
    assert codes(jobs.record_trial(job, lab_only(job.target.reflectance))) == ["looks_like_target"]
    job = jobs.record_trial(jobs.get(job.id), lab_only(press.measure(GREEN)))
    job = jobs.follow(job, jobs.advise(job))
    job = jobs.approve(jobs.record_trial(job, lab_only(press.measure(job.bucket.percents))))
    assert job.verdicts[-1].passed and jobs.settle() == 1
    assert (learnt(station), offered(station, job.target)) == ([], [1])


def test_a_reading_that_cannot_be_judged_is_not_stored(station):
    job = mixed(station)
    for bad in (Sample("nothing"), Sample("wild", lab=(500, 0, 0)), Sample("NaN", lab=(float("nan"), 0, 0))):
        with pytest.raises(InkmatchError):
            station.jobs.record_trial(job, bad)
    assert station.jobs.get(job.id).trials == []


@pytest.mark.parametrize("level", [0.0, -0.01, 2.0])
@pytest.mark.parametrize("recipe", [GREEN, {"Black": 100}, {"Yellow": 0.02}])
def test_a_wild_spectrum_is_kept_and_doubted(station, level, recipe):
    job = station.jobs.record_trial(mixed(station, recipe, target=RED), sample([level] * 31))
    assert job.stage == "doubted" or (recipe == {"Black": 100} and level <= 0)


def test_a_second_login_adds_no_trial_to_an_approved_job(station, press):
    seen = mixed(station)
    done = to_approval(station, press, seen)
    with pytest.raises(SetAsideError):
        reading(station, press, seen, press.print(RED))
    now = station.jobs.moved_on(seen)
    assert (now.steps, len(now.record["set_aside"]), station.jobs.moved_on(now)) == (done.steps, 1, None)


def test_a_reading_from_before_another_logins_addition_is_doubted(station, press):
    seen = mixed(station)
    station.jobs.add(seen, Pour({"Black": 0.3}))
    assert codes(reading(station, press, seen, press.print(GREEN))) == ["moved_on"]


def test_a_pass_under_a_tolerance_that_another_login_has_narrowed_is_not_approved(station, press):
    seen = measured(station, press, mixed(station))
    station.jobs.change(seen, tolerance=0.05)
    with pytest.raises(InkmatchError, match="another login"):
        station.jobs.approve(seen)


def test_a_print_on_the_earlier_paper_does_not_pass_for_the_new_one(station, press):
    job = station.jobs.change(measured(station, press, mixed(station)), paper=sample(CREAM, name="Cream"))
    assert (job.stage, codes(job)) == ("doubted", ["other_printing"])


def test_what_the_first_release_saved_unexamined_is_neither_approved_nor_offered(station, press):
    job = mixed(station, target=RED)
    trial = {"kind": "trial", "reading": job.target.to_record()}
    jobs = station.store.numbered("jobs")
    record = jobs.update(job.id, lambda record: record | {"steps": [*record["steps"], trial]})
    with pytest.raises(InkmatchError, match="the target itself"):
        station.jobs.approve(station.jobs.get(job.id))

    number = jobs.add(record | {"status": "approved"})
    entry = {"job": number, "ink_set": "press", "paper": None, "thickness": 1.0, "inks": GREEN}
    station.store.numbered("recipes").add(entry | {"reflectance": list(job.target.reflectance)})
    assert offered(station, replace(job.target, name="Again")) == []


def test_no_wrong_reading_of_a_seeded_week_is_approved_or_learnt(station):
    operator = SlippingOperator(station, VirtualPress(4), 4)
    for _ in operator.work(10):
        station.jobs.settle()
    assert (operator.slips.total(), operator.approved) == (10, 0)
    assert learnt(station) and not operator.wrong.intersection(learnt(station))
    assert operator.doubted.total() <= 2
