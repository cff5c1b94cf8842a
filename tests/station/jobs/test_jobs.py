from dataclasses import replace

import pytest

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.jobs.tickets import ticket
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.shelves.leftovers import recipes_with_leftovers
from edge.station.station import Station
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.operating_jobs import GREEN, measured, to_approval
from tests.pressroom import de00, more_bases, sample


def started(station, press, name="Leaf", recipe=GREEN):
    conditions = replace(station.conditions(), required=dict.fromkeys(recipe, 0))
    job = station.jobs.start(
        sample(VirtualPress(interaction=0.02).ideal(recipe), name=name), "press", conditions
    )
    return station.jobs.choose(job, station.jobs.suggest(job)[0])


def approved(station, press, **target):
    return to_approval(station, press, started(station, press, **target))


def test_a_job_is_corrected_approved_kept_and_learnt_from(station, press):
    press.strengths["Process Blue"] = 0.8
    station.ink_sets.set_details("press", "Yellow", stock=5000)
    job = approved(station, press)
    assert [step.kind for step in job.steps] == ["mix", "trial", "add", "trial"]

    again = Station(Store(station.store.folder))
    assert again.jobs.get(job.id).record == job.record
    assert (again.jobs.settle(), again.jobs.settle()) == (1, 0)
    ink_set = again.ink_sets.get("press")
    assert [one.sample.name for one in ink_set.samples if one.from_job] == ["Leaf trial 1", "Leaf trial 2"]
    assert ink_set.details("Yellow").stock == pytest.approx(5000 - job.bucket.inks["Yellow"])


def test_a_film_change_is_followed_and_its_trial_is_not_learnt(station, press):
    press.strengths = dict.fromkeys(press.inks, 0.87)
    job = approved(station, press)
    assert [step.kind for step in job.steps] == ["mix", "trial", "film", "trial"]
    assert 1.08 < job.thickness < 1.2
    station.jobs.settle()
    assert sum(one.from_job for one in station.ink_sets.get("press").samples) == 1


def test_an_approved_recipe_is_offered_first_on_its_own_paper_until_deleted(station, press):
    old = approved(station, press)
    target = old.trials[-1].sample
    job = station.jobs.start(target, "press", station.conditions())
    best = station.jobs.suggest(job)[0]
    assert best.job == old.id
    assert best.inks == pytest.approx(old.bucket.percents, abs=0.002)
    assert (
        station.jobs.suggest(station.jobs.start(target, "press", Conditions(paper=sample(CREAM))))[0].job
        is None
    )
    station.jobs.delete(old.id)
    assert station.jobs.suggest(job)[0].job is None


def test_undo_keeps_the_reading_even_after_another_step(station, press):
    job = measured(station, press, started(station, press))
    reading = job.steps[-1].to_record()
    job = station.jobs.undo(job)
    assert (job.stage, job.trials) == ("print", [])
    assert len(station.jobs.redo(job).trials) == 1
    job = measured(station, press, station.jobs.undo(station.jobs.get(job.id)))
    assert not job.can_redo
    assert job.record["set_aside"] == [reading]


def test_a_step_from_a_stale_screen_is_refused_but_its_reading_is_not(station, press):
    press.strengths["Process Blue"] = 0.7
    seen = measured(station, press, started(station, press))
    advice = station.jobs.advise(seen)
    station.jobs.follow(seen, advice)
    with pytest.raises(InkmatchError, match="another login"):
        station.jobs.follow(seen, advice)
    assert len(measured(station, press, seen).trials) == 2


def test_what_was_really_weighed_replaces_the_plan_and_is_rescued(station, press):
    job = started(station, press)
    inks = job.last_pour.inks | {"Process Blue": job.last_pour.inks["Process Blue"] * 1.3}
    job = station.jobs.reweigh(job, Pour(inks, job.last_pour.extender))
    assert job.bucket.inks == inks
    assert measured(station, press, station.jobs.follow(job, station.jobs.advise(job))).stage == "passed"


def test_batch_tolerance_and_bucket_mass_can_change(station, press):
    job = started(station, press)
    smaller = station.jobs.change(job, batch=250)
    assert smaller.bucket.total == pytest.approx(250)
    assert smaller.bucket.percents == pytest.approx(job.bucket.percents, abs=0.005)
    press.strengths["Process Blue"] = 0.75
    job = measured(station, press, smaller)
    half = station.jobs.set_bucket_mass(job, 125)
    assert station.jobs.advise(half).add.total == pytest.approx(
        station.jobs.advise(job).add.total / 2, abs=0.03
    )
    assert (half.stage, station.jobs.change(half, tolerance=9).stage) == ("failed", "passed")


def test_history_is_searched_by_name_and_by_colour(station, press):
    for name, recipe in (("PMS 185 [C]", {"Red": 80}), ("深蓝", {"Deep Blue": 70}), ("Leaf", GREEN)):
        started(station, press, name, recipe)
    assert [job.name for job in station.jobs.history("[c] pms")] == ["PMS 185 [C]"]
    assert [job.name for _, job in station.jobs.nearest(Sample("", lab=(35, 30, -75)), 1)] == ["深蓝"]
    assert [job.id for job in station.jobs.unfinished()] == [3, 2, 1]


def test_a_ticket_has_the_recipe_and_no_escapes(station, press):
    job = approved(station, press, name="\x1b[2JLeaf\nStatus     fake")
    lines = ticket(job)
    assert all(line.isprintable() for line in lines)
    assert any(f"{job.bucket.inks['Yellow']:.2f} g  Yellow" in line for line in lines)


def with_leftovers(station, target, **conditions):
    matcher = Matcher(station.ink_sets.get("press"), Conditions(batch=1000, **conditions))
    return recipes_with_leftovers(matcher, sample(target), station.leftovers.all())


def on_press(press, pour, truly):
    """The pour as it prints, whatever the leftover is believed to hold."""
    return press.ideal((Pour(pour.inks, pour.extender) + Pour.of(truly, pour.leftover.grams)).percents)


@pytest.mark.parametrize("known_by", ["recipe", "print"])
@pytest.mark.parametrize("grams", [150, 5000])
def test_a_leftover_is_used_as_far_as_its_mass_and_its_colour_allow(station, press, known_by, grams):
    tin = {"Yellow": 20, "Process Blue": 20}
    known = {"inks": tin} if known_by == "recipe" else {"reading": sample(press.ideal(tin))}
    station.leftovers.add("tin", station.ink_sets.get("press"), grams, **known)
    (recipe,) = with_leftovers(station, press.ideal(GREEN))
    assert recipe.pour.leftover.grams == 150 if grams == 150 else 450 < recipe.pour.leftover.grams < 750
    assert recipe.pour.total == pytest.approx(1000)
    assert de00(press.ideal(GREEN), on_press(press, recipe.pour, tin)) < 1


def test_a_leftover_of_foreign_inks_is_used_by_its_print(station):
    press = VirtualPress(inks=more_bases(28), interaction=0.03)
    tin = {"Process Blue 25": 15, "Yellow 14": 10}
    station.leftovers.add("tin", station.ink_sets.get("press"), 400, reading=sample(press.ideal(tin)))
    (recipe,) = with_leftovers(station, press.ideal(GREEN))
    assert de00(press.ideal(GREEN), on_press(press, recipe.pour, tin)) < 1.3


def test_a_leftover_that_cannot_serve_is_not_offered(station, press):
    station.leftovers.add("black", station.ink_sets.get("press"), 900, inks={"Black": 90})
    assert not with_leftovers(station, press.ideal({"Yellow": 50}))
    assert not with_leftovers(station, press.ideal({"Black": 50}), excluded=("Black",))


def test_a_jobs_leftover_serves_the_next_job_and_comes_off_the_shelf(station, press):
    old = approved(station, press)
    station.jobs.keep_leftover(old, 1500)
    job = station.jobs.start(old.target, "press", station.conditions())
    job = station.jobs.approve(
        measured(station, press, station.jobs.choose(job, station.jobs.suggest(job)[0]))
    )
    assert job.steps[0].pour.lines == [("Leftover Leaf", 1000)]
    station.jobs.settle()
    assert station.leftovers.all()[0].grams == 500
