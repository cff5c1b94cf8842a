from edge.formats import read_samples
from edge.station.jobs.job import Job
from tests.screens.harness import Desk
from tests.screens.operating import Typed, approved_job, fill, operate, snapshots


def test_a_paper_is_measured_used_and_not_replaced_unasked(desk, station):
    desk.open("papers")
    operate(desk, "m", Typed("Cream"), "enter enter enter")
    paper = station.conditions().paper
    assert paper.name == "Cream"
    snapshots(desk, "papers")
    operate(desk, "m", Typed("Cream"), "enter")
    assert "Replace the paper?" in desk.words
    desk.press("escape", "d")
    assert station.conditions().paper is None and "The ink set's own in use" in desk.words
    desk.press("u")
    assert station.conditions().paper == paper


def test_jobs_are_found_by_name_and_colour_and_taken_up_again(desk, station, stick):
    approved_job(station, "Roof tile")
    approved_job(station, "Lemon", {"Yellow": 40})
    desk.press("j")
    operate(desk, "slash", Typed("tile roof"), "enter")
    assert "Lemon" not in desk.words
    desk.press("j", "e", "enter", "enter", "escape", "e", "enter", "enter", "enter")
    assert (stick / "job-1.txt").read_text().startswith("Job 1: Roof tile")
    assert [one.name for one in read_samples(stick / "job-1-readings.cxf")] == [
        "Roof tile",
        "Roof tile trial 1",
    ]
    desk.press("escape")
    snapshots(desk, "history")
    desk.press("c", "p", "enter")
    assert "1 Roof tile approved 0.0 " in desk.words and desk.words.index("Roof") < desk.words.index("Lemon")
    desk.press("g")
    assert "Job 3: Roof tile" in desk.words
    desk.press("escape", "d")
    assert station.jobs.unfinished() == []
    desk.press("u")
    assert "Enter Resume" in desk.words
    desk.press("enter")
    assert "Job 3: Roof tile" in desk.words


def test_a_long_history_is_read_only_as_far_as_the_cursor_goes(station, monkeypatch):
    record = approved_job(station, "Oldest").record | {"unsettled": []}
    later = record | {"target": record["target"] | {"name": "Later"}}
    for _ in range(10):
        station.store.numbered("jobs").add_all([later] * 100)
    made, make = [], Job.__init__
    monkeypatch.setattr(Job, "__init__", lambda job, *parts: (made.append(parts[0]), make(job, *parts))[1])
    with Desk(station) as desk:
        desk.press("j")
        assert "1 of 100 and more" in desk.words and len(made) == 100
        desk.press("end", "down")
        assert "101 of 200 and more" in desk.words and len(made) == 200
        operate(desk, "slash", Typed("oldest"), "enter")
        assert "1 Oldest approved" in desk.words and len(made) == 201


def test_settings(desk, station):
    desk.press("s")
    snapshots(desk, "settings")
    desk.press("enter")
    fill(desk, "0")
    assert "The tolerance is 0" in desk.words
    operate(desk, "ctrl+u", Typed("1.5"), "enter down down down enter", Typed("5000"), "enter")
    operate(desk, "down down down enter down enter")
    settings = station.settings()
    assert (settings.tolerance, settings.capacity, settings.illuminant) == (1.5, 5000, "D65")
    operate(desk, "up up up enter backspace enter")
    assert station.settings().capacity is None and "Bucket holds no limit" in desk.words
