import csv
from datetime import date, timedelta

import pytest

from edge.errors import InkmatchError
from edge.station.jobs.closing import check_leftover
from edge.station.jobs.production import Production
from edge.station.jobs.tickets import ticket
from edge.station.jobs.tracing import Tracing, write_use
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.recipe import LeftoverUse, Pour
from edge.station.stock.masses import grams_in
from edge.station.stock.stock import Stock
from tests.operating_jobs import GREEN, measured, mixed, to_approval


@pytest.fixture
def stock(station):
    stock = Stock(station.store)
    for base, lot in (("Yellow", "Y-1"), ("Process Blue", "B-1"), ("Extender", "E-1")):
        stock.receive("press", base, 20_000, lot)
    return stock


@pytest.fixture
def production(station):
    return Production(station.store)


def level(stock, base):
    return next(one for one in stock.levels("press") if one.base == base)


def made(station, production, job, grams, **options):
    job = production.start(job, production.plan(job, grams, **options))
    return station.jobs.weighed(job, job.to_weigh, on_plan=True)


def test_a_batch_is_checked_resumed_booked_as_weighed_and_on_the_ticket(station, press, stock, production):
    stock.change("press", "Yellow", lambda level: level._replace(low_at=15_000))
    job = to_approval(station, press, station.jobs.describe(mixed(station), "Acme", "PO 17", "Ann"))
    plan = production.plan(job, grams_in("50 lb"), unit="lb")
    assert plan.pour.percents == pytest.approx(GREEN, abs=1e-4) and plan.pour.total == pytest.approx(22679.62)
    assert [note.code for note in plan.warnings] == ["will_run_low"]
    job = production.start(job, plan)
    station.jobs.settle()
    assert [one.to_weigh for one in station.jobs.unfinished()] == [plan.pour]
    assert level(stock, "Yellow").grams == 19_700

    real = Pour(plan.pour.inks | {"Yellow": 6810.0}, plan.pour.extender)
    job = station.jobs.weighed(job, real, by_scale=True)
    assert (station.jobs.settle(), station.jobs.unfinished()) == (1, [])
    assert level(stock, "Yellow")[1:] == (19_700 - 6810, 15_000, "Y-1") and level(stock, "Yellow").is_low
    text = " ".join(" ".join(ticket(job)).split())
    assert "Customer Acme Order PO 17" in text and "Production batch of 50.013 lb" in text
    assert "6810.00 g Yellow 15.013 lb planned 6803.89 g lot Y-1" in text and "Ann, by scale" in text

    production.take_back(station.jobs.get(job.id))
    station.jobs.settle()
    assert level(stock, "Yellow").grams == 19_700


def test_a_shortage_counts_what_other_jobs_have_claimed_and_never_bends_the_recipe(
    station, press, stock, production
):
    first, second = (to_approval(station, press, mixed(station)) for _ in range(2))
    first = production.start(first, production.plan(first, 30_000))
    assert production.plan(first, 30_000).shortages == ()  # its own plan is replaced
    plan = production.plan(second, 80_000)
    assert [note.values for note in plan.shortages] == [
        {"base": "Yellow", "needed": "24 kg", "there": "10.4 kg"},
        {"base": "Extender", "needed": "46.4 kg", "there": "1440 g"},
    ]
    assert plan.pour.percents == pytest.approx(GREEN)
    with pytest.raises(InkmatchError, match="24 kg of Yellow"):
        production.start(second, plan)
    assert production.start(second, plan, force=True).to_weigh == plan.pour


def test_a_batch_that_was_weighed_wrong_or_emptied_a_base_says_so(station, press, stock, production):
    stock.count("press", "Black", 100)
    job = to_approval(station, press, mixed(station))
    job = production.start(job, production.plan(job, 4000))
    job = station.jobs.weighed(job, Pour(job.to_weigh.inks | {"Black": 110}, job.to_weigh.extender))
    station.jobs.settle()
    assert [note.code for note in station.jobs.cautions(job)] == ["batch_is_off", "running_low"]


def test_only_an_approved_job_has_a_batch(station, press, production):
    with pytest.raises(InkmatchError, match="Approve a print first"):
        production.plan(measured(station, press, mixed(station)), 5000)


def test_a_batch_uses_up_the_tins_that_leave_its_recipe_as_it_is(station, press, production):
    job, ink_set = to_approval(station, press, mixed(station)), station.ink_sets.get("press")
    station.jobs.keep_leftover(job, 900)
    station.leftovers.add("Foreign", ink_set, 500, inks={"Yellow": 30, "Red": 0.1})
    station.leftovers.add("Unknown", ink_set, 500, reading=job.approved_print)
    station.leftovers.add("Blue", ink_set, 5000, inks={"Process Blue": 50})
    job = made(station, production, job, 10_000)
    pour = job.batches[0].pour
    assert [(tin.id, tin.grams) for tin in pour.leftovers] == [(1, 900), (4, pytest.approx(1820, abs=0.02))]
    assert pour.percents == pytest.approx(GREEN, abs=1e-3) and pour.total == pytest.approx(10_000, abs=0.03)
    station.jobs.settle()
    assert {tin.name: round(tin.grams) for tin in station.leftovers.all()} == {
        "Foreign": 500,
        "Unknown": 500,
        "Blue": 3180,
    }
    assert production.plan(job, 10_000, leftovers=False).pour.leftovers == ()


def test_a_tin_that_an_open_job_has_poured_is_not_offered_again(station, press):
    old = to_approval(station, press, mixed(station))
    station.jobs.keep_leftover(old, 1200)
    first, second = (station.jobs.start(old.target, "press", Conditions()) for _ in range(2))
    first = station.jobs.choose(first, station.jobs.suggest(first)[0])
    assert [one.pour.leftover.grams for one in station.jobs.suggest(second) if one.pour.leftover] == [200]
    assert station.jobs.change(first, batch=1100).last_pour.leftover.grams == 1100


def test_a_lot_is_traced_through_batches_and_tins_of_tins(station, press, stock, production):
    first = to_approval(station, press, station.jobs.describe(mixed(station), customer="Acme"))
    stock.change("press", "Yellow", lambda level: level._replace(lot="Y-2"))
    first = made(station, production, first, 5000)
    station.jobs.keep_leftover(first, 800)
    stock.change("press", "Yellow", lambda level: level._replace(lot="Y-21"))
    second = made(station, production, to_approval(station, press, mixed(station, name="Again")), 3000)
    stock.change("press", "Black", lambda level: level._replace(lot="Küche 7"))
    second = production.add(second, Pour({"Black": 3}))
    station.jobs.keep_leftover(second, 100)
    station.jobs.settle()
    station.jobs.delete(first.id)
    station.leftovers.delete(1)

    def holding(lot):
        return [(one.kind, one.number) for one in Tracing(station.store).holding(lot)]

    assert holding("Y-1") == [("job", 1)]
    assert holding(" y-2") == [("batch", 2), ("batch", 1), ("tin", 2), ("tin", 1)]
    assert (holding("KÜCHE 7"), holding("Y-")) == ([("batch", 2), ("tin", 2)], [])
    assert second.lots["Yellow"] == ["Y-21", "Y-2"]
    text = "\n".join(Tracing(station.store).contents(2))
    assert (
        "Tin 2: Again, from job 2" in text
        and "Yellow 29.97 %, lots Y-21, Y-2" in text
        and "Tin 1: Leaf" in text
    )


def test_a_weighing_that_was_undone_is_still_traced(station, stock):
    job = mixed(station)
    job = station.jobs.undo(station.jobs.undo(station.jobs.weighed(job, job.to_weigh)))
    station.jobs.choose(job, station.jobs.formula(job, {"Red": 10}))
    assert [one.number for one in Tracing(station.store).holding("Y-1")] == [job.id]


def test_use_is_summed_by_period_and_names_stay_text(station, press, production, tmp_path):
    station.store.named("ink_sets").put("=cmd", station.ink_sets.get("press").record)
    made(station, production, to_approval(station, press, mixed(station)), 4000)
    other = station.jobs.start(station.jobs.get(1).target, "=cmd", Conditions())
    other = station.jobs.choose(other, station.jobs.formula(other, {"Red": 100}))
    station.jobs.abandon(station.jobs.weighed(other, other.to_weigh))
    station.jobs.abandon(mixed(station))  # never weighed
    day, tracing = date.fromisoformat(other.started[:10]), Tracing(station.store)
    uses = tracing.use(by="year")
    assert {one.base: (one.grams, one.jobs) for one in uses} == {
        "Red": (1000, 1),
        "Yellow": (1500, 1),
        "Process Blue": (500, 1),
        "Black": (100, 1),
        "Extender": (2900, 1),
    }
    assert tracing.use(since=day + timedelta(2)) == tracing.use(until=day - timedelta(2)) == []
    write_use(tmp_path / "use.csv", uses)
    rows = list(csv.reader((tmp_path / "use.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1] == [str(day.year), "'=cmd", "Red", "1000.0", "1"]


def test_jobs_are_found_by_customer_order_and_operator(station):
    station.jobs.describe(mixed(station), "Müller & Co", "PO 17", "Ann")
    station.jobs.describe(mixed(station), operator="Bob")
    found = [
        [job.id for job in station.jobs.history(text)] for text in ("MÜLLER leaf", "po 17", "bob", "leaf")
    ]
    assert found == [[1], [1], [2], [2, 1]]


def test_undo_takes_back_changed_grams_and_not_the_recipe(station, press):
    planned = mixed(station)
    heavy = planned.last_pour.with_grams([580, 300, 130, 20])
    assert heavy.inks == {"Yellow": 300, "Process Blue": 130, "Black": 20}
    job = station.jobs.reweigh(planned, heavy)
    assert (job.undoes, job.may_need_rescue) == ("reweigh", True)
    job = station.jobs.undo(job)
    assert (job.steps, job.undoes) == (planned.steps, "mix")
    job = station.jobs.redo(station.jobs.redo(station.jobs.undo(job)))
    assert (job.last_pour, job.steps[0].planned) == (heavy, planned.last_pour)


def test_what_the_scale_read_on_plan_needs_no_rescue(station):
    job = mixed(station)
    job = station.jobs.weighed(
        job, job.to_weigh.with_grams([580.2, 300.1, 100, 20]), by_scale=True, on_plan=True
    )
    assert (job.to_weigh, job.may_need_rescue, job.bucket.total) == (None, False, pytest.approx(1000.3))
    with pytest.raises(InkmatchError, match="Nothing in this job is waiting"):
        station.jobs.weighed(job, job.last_pour)


def test_a_pour_with_several_tins_comes_back_from_its_record():
    tins = [LeftoverUse(number, "Same name", 10.0 * number, {"Red": 5.0}, False) for number in (1, 2)]
    pour = Pour({"Red": 15.0}).with_leftovers(tins)
    assert [part.label for part in pour.parts] == ["Tin 2: Same name", "Red", "Tin 1: Same name"]
    assert Pour.from_record(pour.to_record()) == pour


@pytest.mark.parametrize(
    "text", ["2.500", "2,500", "2,500 kg", "1e3", "-5", "5 oz", "nan", "", "9" * 5000, "200000 kg"]
)
def test_an_unclear_mass_is_refused(text):
    with pytest.raises(InkmatchError):
        grams_in(text)


def test_ink_that_was_added_to_on_the_press_is_not_taken_for_the_recipe(station, press, production):
    job = made(station, production, to_approval(station, press, mixed(station)), 2000)
    tin = station.jobs.keep_leftover(production.add(job, Pour({"Rubine": 50})), 500)
    assert tin.estimated and tin.inks["Rubine"] == pytest.approx(100 * 50 / 2050, abs=0.01)
    assert not production.plan(station.jobs.get(job.id), 2000).pour.leftovers


def test_no_more_is_left_than_was_mixed(station, press, production):
    job = made(station, production, to_approval(station, press, mixed(station)), 5000)
    check_leftover(job, 5000)
    for grams, of_trials in ((5500, False), (1500, True)):
        with pytest.raises(InkmatchError, match="was mixed"):
            check_leftover(job, grams, of_trials=of_trials)


def test_a_tin_that_is_the_whole_batch_is_not_topped_up_with_traces(station, press, production):
    job = to_approval(station, press, mixed(station))
    station.jobs.keep_leftover(made(station, production, job, 5000), 4000)
    pour = production.plan(station.jobs.get(job.id), grams_in("5 lb")).pour
    assert not pour.bases and pour.total == pytest.approx(2267.96, rel=0.002)
