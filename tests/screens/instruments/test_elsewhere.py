"""Jobs with no instrument attached: the prints come from the virtual press, as another program would hand them over."""

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.formats import write_samples
from edge.station.inbox.watched import WatchedFolder
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import de00, sample
from tests.screens.harness import Desk
from tests.screens.operating import BRICK, operate
from tui.screens.instruments import watching


@pytest.fixture
def desk(station, monkeypatch):
    monkeypatch.setattr(watching, "POLL_SECONDS", 0.02)
    with Desk(station, instrument=False) as desk:
        yield desk


def row(spectrum):
    lab = Viewing().lab(np.array([spectrum]))[0]
    return "\t".join(["Sample 1", *(f"{value:.2f}".replace(".", ",").replace("-", "−") for value in lab)])


def export(desk, path, *spectra, until):
    """The app's clock runs on until the file has stood still for long enough."""
    write_samples(path, [sample(spectrum, name=f"Sample {at}") for at, spectrum in enumerate(spectra, 1)])

    def arrived():
        desk.now += 0.2
        return until()

    desk.wait_until(arrived)
    desk.rest()


def watch(desk, folder):
    operate(desk, "enter down down enter enter")
    assert "Watch this folder" in desk.words and folder.name in desk.words
    desk.press("enter")
    assert "Watching a folder" in desk.text


def run_to_approval(desk, station, hand_over):
    """Warm Red is 20 % weak, so the first print fails. Returns how far the approved ink really is from the target."""
    press = VirtualPress(3)
    target = press.ideal(BRICK)
    press.strengths["Warm Red"] = 0.8
    hand_over(target, lambda: station.jobs.unfinished())
    while (job := station.jobs.get(1)).status != "approved":
        assert len(job.trials) < 5
        if desk.app.screen.wanted():
            printed = press.measure(job.bucket.percents, job.thickness)
            hand_over(printed, lambda: len(station.jobs.get(1).trials) > len(job.trials))
        else:
            desk.press("enter")
    assert not job.verdicts[0].passed and job.verdicts[-1].passed
    return de00(target, press.ideal(job.bucket.percents, job.thickness))


def test_a_job_by_watched_folder(desk, station, stick):
    watch(desk, stick)
    missed = run_to_approval(
        desk, station, lambda spectrum, until: export(desk, stick / "x.txt", spectrum, until=until)
    )
    assert missed < 1


def test_a_job_by_pasted_lab(desk, station):
    def paste(spectrum, taken):
        desk.paste(row(spectrum))
        if not station.jobs.unfinished():
            assert "What are the three numbers?" in desk.words
            desk.press("enter")
        assert "Is this the reading?" in desk.words
        desk.press("enter")
        assert taken()

    assert run_to_approval(desk, station, paste) < 1
    assert station.jobs.get(1).target.reflectance is None


def test_readings_that_came_together_or_too_early_are_not_used_unasked(desk, station, stick):
    watch(desk, stick)
    press = VirtualPress()
    export(
        desk,
        stick / "a.csv",
        press.ideal({"Yellow": 9}),
        press.ideal(BRICK),
        until=lambda: "2 exported" in desk.words,
    )
    assert not station.jobs.unfinished()
    operate(desk, "enter enter")
    assert de00(station.jobs.get(1).target.reflectance, press.ideal(BRICK)) < 0.01
    export(
        desk, stick / "b.csv", press.measure(BRICK), until=lambda: "2 exported" in desk.words
    )  # none is due yet
    desk.press("enter")
    export(desk, stick / "c.csv", later := press.measure(BRICK), until=lambda: station.jobs.get(1).trials)
    (trial,) = station.jobs.get(1).trials
    assert trial.sample.reflectance == pytest.approx(later, abs=1e-6)
    restarted = WatchedFolder(station.store, iter(range(0, 99, 20)).__next__)
    assert restarted.look() == restarted.look() == []


def test_a_reading_from_a_file_and_a_row_that_is_none(desk, station, stick):
    desk.paste("Cyan\t1.45\t0.40\t0.15\t0.80")
    assert "The row has 4 numbers" in desk.words
    write_samples(stick / "target.cxf", [sample(VirtualPress().ideal(BRICK))])
    operate(desk, "enter down enter enter enter")
    assert de00(station.jobs.get(1).target.reflectance, VirtualPress().ideal(BRICK)) < 0.01
