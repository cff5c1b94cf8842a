import pytest

from edge.samples import Sample
from edge.station.transfer import files
from firmware_bridge.pressroom.demo import INK_SET
from tests.screens.harness import COMPACT, NORMAL, Desk
from tui.screens.application import StationApp


@pytest.mark.parametrize("size", [NORMAL, COMPACT])
def test_snapshots(station, size):
    with Desk(station, size) as desk:
        desk.snapshot("home")
        desk.press("p")
        desk.snapshot("home-pick")
        desk.press("escape", "l")
        desk.snapshot("home-lab")
        desk.press("escape", "f1")
        desk.snapshot("home-help")


@pytest.mark.parametrize("size", [NORMAL, COMPACT])
def test_an_empty_store_leads_to_an_ink_set(empty_station, size, monkeypatch):
    opened = []
    monkeypatch.setattr(StationApp, "open_screen", lambda _, name: opened.append(name))
    with Desk(empty_station, size) as desk:
        desk.snapshot("home-empty")
        desk.press("enter", "m", "down", "enter")
        assert opened == ["builder", "transfer"]


def test_a_target_is_found_by_typing(desk, station):
    station.targets.add(Sample(f"Grey {number}", lab=(number / 10, 0, 0)) for number in range(1, 900))
    desk.press("p")
    desk.type("grey 777")
    desk.press("enter")
    assert station.jobs.get(1).name == "Grey 777"


def test_lab_that_is_no_colour_is_refused_and_kept_for_mending(desk, station):
    desk.press("l")
    for value in ("500", "20", "nan"):
        desk.type(value)
        desk.press("enter")
    assert "is no number" in desk.words
    desk.press("ctrl+u", "5", "enter")
    assert "Use a number from 0 to 110" in desk.words
    desk.press("up", "up")
    desk.type("50")
    desk.press("enter")
    assert station.jobs.get(1).target.lab == (50, 20, 5)


def test_open_jobs_can_be_put_aside_and_resumed(desk):
    desk.press("p", "enter", "escape")
    assert "Job 1: Brick" in desk.text
    desk.press("p", "down", "enter", "escape", "r", "down", "enter")
    assert "Job 1: Brick" in desk.text.splitlines()[0]


def test_the_menu_works_after_a_job_that_was_resumed_at_the_start(station):
    with Desk(station) as desk:
        desk.press("p", "enter", "escape")
        usual = desk.text
    with Desk(station) as desk:
        desk.press("escape")
        assert desk.text == usual
        desk.press("down", "down", "enter")
        assert "Lavender" in desk.text


def test_what_the_store_mended_is_told(station):
    damaged = max(station.store.folder.rglob("named/ink_sets/*.json"), key=lambda path: path.stat().st_size)
    damaged.write_bytes(b"")
    with Desk(station) as desk:
        desk.press("down")
        assert "restored from its good copy" in desk.words and INK_SET in desk.words
        assert str(station.store.folder) not in desk.app.messages()[0].plain
        desk.now += 60
        desk.press("down")
        assert not desk.app.messages()


def test_an_instrument_that_was_never_calibrated_is_not_ready(station):
    with Desk(station, calibrated=False) as desk:
        assert "CR30: not calibrated" in desk.text and "ready" not in desk.text


def test_a_store_in_ram_is_told_and_stays_in_the_top_line(station):
    files.MOUNTS.write_text(f"/dev/root / ext4 rw 0 0\ntmpfs {station.store.folder} tmpfs rw 0 0\n")
    with Desk(station, COMPACT) as desk:
        assert "lost at power-off" in desk.words
        desk.press("enter")
        assert "Data in RAM" in desk.text.splitlines()[0]


def test_enter_leads_back_to_the_job_that_was_left_and_no_open_job_is_lost(station):
    target = station.targets.all()[0].sample
    jobs = [station.jobs.start(target, INK_SET, station.conditions()) for _ in range(33)]
    for job in jobs[1:-1]:
        station.jobs.abandon(job)
    with Desk(station) as desk:
        desk.press("escape", "r", "down", "enter")
        assert desk.text.startswith(" Job 1: ")
        desk.press("escape", "enter")
        assert desk.text.startswith(" Job 1: ") and len(list(station.jobs.history())) == 33


def test_a_pasted_row_starts_a_job_without_an_instrument(station):
    with Desk(station, instrument=False) as desk:
        desk.paste("50\t20\t-3\n")
        desk.press("enter", "enter")
        assert station.jobs.get(1).target.lab == (50, 20, -3)
