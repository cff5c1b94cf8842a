import pytest

from edge.formats import write_samples
from edge.station.runs.runs import Runs, colour_of_job, colour_of_target
from firmware_bridge.pressroom.demo import Bench
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import sample
from tests.screens.harness import COMPACT, NORMAL, WIDE, Desk, masked
from tests.screens.operating import BRICK, SET, Typed, fill, operate, snapshots, target
from tui.screens.runs.run import RunScreen
from tui.screens.runs.runs import RunList


@pytest.fixture
def desk(station):
    """Its inks are as strong as the ladders' were."""
    bench = Bench(pace=0)
    bench.press.strengths = dict.fromkeys(bench.press.inks, 1.0)
    with Desk(station, bench=bench) as desk:
        yield desk


def approved_job(station, name, inks=BRICK):
    jobs = station.jobs
    job = jobs.start(target(name, inks), SET, station.conditions())
    job = jobs.choose(job, jobs.formula(job, inks))
    sheet = sample(VirtualPress().ideal(inks, 1.01))
    return jobs.approve(jobs.confirm(job) if (job := jobs.record_trial(job, sheet)).doubts else job)


def show(desk, screen):
    desk.do(lambda: desk.app.push_screen(screen))


def pull_until(desk, text, most=26):
    for _ in range(most):
        if text in desk.words:
            return
        desk.press("enter")
    raise AssertionError(desk.text)


def unplotted(text):
    """Without the charts' rows, whose marks depend on the noise."""
    return masked("\n".join(line for line in text.splitlines() if "│" not in line))


def test_a_drifting_run_gets_a_density_and_then_an_addition(desk, station, stick):
    job = approved_job(station, "Brick")
    show(desk, RunScreen.of_job(job))
    desk.press_button("pull 1")
    assert "PASS" in desk.words
    pull_until(desk, "Go to density")
    assert "The ink film is off" in desk.words
    desk.resize(WIDE)
    assert "Last pull" in desk.words
    for size in (COMPACT, NORMAL):
        desk.resize(size)
        desk.snapshot("run-density", unplotted)
    pull_until(desk, "for each kilogram in the duct", 36)
    assert "The ink itself is off" in desk.words
    desk.keypad("= 2000 =")
    assert "to the 2,000 g in the duct" in desk.words
    desk.click("It is added")
    assert [step.kind for step in station.jobs.get(job.id).batches] == ["duct"]
    desk.press("enter")
    colour = Runs(station.store).get(1).colours[0]
    assert colour.adjustments[0].film > 1 and colour.pulls[-1].passed
    operate(desk, "s enter enter")
    desk.press("enter")
    assert "Warm Red" not in (stick / "run-1-report.html").read_text()
    desk.press("x")
    assert "This run has ended" in desk.words
    desk.more("Reopen")
    assert not Runs(station.store).get(1).ended


def test_a_run_starts_on_a_target_alone_and_is_signed_off(desk, station):
    show(desk, RunList())
    operate(desk, "enter p enter")
    snapshots(desk, "run-start")
    fill(desk, "Order [b]7", "2", "dl=1.5")
    desk.press("enter")
    desk.more("OK sheet")
    desk.press("enter", "u", "escape")
    assert "Order [b]7" in desk.words
    run = Runs(station.store).get(1)
    (colour,) = run.colours
    assert (len(colour.pulls), run.withdrawn, colour.ok_sheet) == (1, 1, colour.pulls[0].reading)
    assert colour.conditions.limits_for(colour.target) == {"de00": 2, "dl": 1.5}


def test_a_reading_between_two_colours_is_no_pass_until_its_colour_is_named(desk, station):
    runs = Runs(station.store)
    twin = colour_of_target(target("Twin", BRICK | {"Black": 5.1}), station.conditions())
    run = runs.start([colour_of_job(approved_job(station, "Brick")), twin])
    show(desk, RunScreen(lambda runs: runs.get(run.id)))
    desk.press("enter")
    assert "NOT SURE" in desk.words and "PASS" not in desk.words
    desk.press("c", "down", "enter")
    assert [len(colour.pulls) for colour in runs.get(run.id).colours] == [0, 1]
    assert "Twin" in desk.words and "pull 1" in desk.words


def test_a_ramp_is_measured_patch_by_patch_resumed_and_exported(desk, stick):
    show(desk, RunList())
    desk.more("Tints")
    assert "unprinted paper" in desk.words
    operate(desk, "a", Typed("Rubine"), "down", Typed("25 50 75"), "enter enter enter enter escape")
    desk.more("Tints")
    assert "the 50 % tint" in desk.words
    desk.press("enter", "enter")
    desk.snapshot("tints", masked)
    operate(desk, "e enter enter")
    desk.press("enter")
    rows = dict(line.split(",") for line in next(stick.glob("*.csv")).read_text().splitlines())
    assert 30 < float(rows["50"]) < 50  # the demo's dots spread


def test_a_ramp_is_read_from_a_file(desk, stick):
    patches = [target(f"Teal {percent}%", {"Green": percent / 4}) for percent in (0, 50, 100)]
    write_samples(stick / "ramp.txt", patches)
    show(desk, RunList())
    desk.more("Tints")
    operate(desk, "f enter", Typed("ramp"), "enter")
    assert "Tints: Teal" in desk.words and "50 % prints as" in desk.words


def test_opacity_takes_two_readings(desk):
    show(desk, RunList())
    desk.more("Opacity")
    desk.press("enter")
    assert "black backing" in desk.words
    desk.press("enter")
    assert "Opacity" in desk.words and "over white and" in desk.words
    desk.snapshot("opacity", masked)


def test_each_press_of_the_button_is_a_pull_although_readings_are_averaged(desk, station):
    station.change_settings(readings=3)
    show(desk, RunScreen.of_job(approved_job(station, "Brick")))
    desk.press_button("pull 1")
    desk.press_button("pull 2")


def test_an_addition_is_weighed_and_recorded_as_it_went_in(desk, station):
    runs, job = Runs(station.store), approved_job(station, "Brick")
    run = runs.of_job(job)
    runs.set_duct(run, 1, 2000)
    for film in (1.0, 1.005, 0.995):
        runs.pull(run, sample(VirtualPress().ideal(BRICK | {"Green": 2}, film)))
    advised = runs.due(run, 1).add
    show(desk, RunScreen.of_job(job))
    desk.press("w", *["enter"] * len(advised.parts))
    desk.wait_for("Let the press settle")
    (added,) = station.jobs.get(job.id).batches
    assert added.pour.bases == pytest.approx(advised.bases)
    assert runs.get(run.id).colours[0].adjustments[0].added == added.pour
