"""Getting a reading, also when things go wrong."""

import errno
import os

from firmware_bridge.drivers.cr30 import frames as cr30_frames


def test_the_button_measures_where_a_reading_is_due_and_nowhere_else(desk, station):
    desk.press_button(then="Choose a recipe")
    desk.press_button(then="No reading is due")
    desk.press("enter")
    desk.press_button(then="FAIL")
    assert len(station.jobs.get(1).trials) == 1


def test_readings_are_averaged_from_button_and_key(desk, station):
    station.change_settings(readings=3)
    desk.press_button(then="Reading 1 of 3")
    desk.press("enter")
    assert "Choose a recipe" in desk.words
    assert sum(request.startswith(cr30_frames.TRIGGER) for request in desk.bench.emulator.requests) == 2


def test_a_reading_with_the_cap_on_leads_through_the_calibration(desk, station):
    desk.bench.emulator.switch("cap")
    desk.press("enter")
    desk.bench.emulator.switch("cap", False)
    assert "Step 1 of 3" in desk.text
    desk.press("enter", "enter", "enter")
    assert "Calibrated." in desk.words and not station.jobs.unfinished()
    desk.press("enter")
    assert "Choose a recipe" in desk.words


def test_an_unplugged_instrument_costs_nothing(desk, station):
    desk.press("enter", "enter")
    desk.bench.emulator.unplug()
    desk.wait_for("No instrument")
    desk.press("enter")
    assert not station.jobs.get(1).trials
    desk.bench.emulator.plug_in()
    desk.wait_for("CR30 ready")
    desk.press("enter")
    assert "FAIL" in desk.text


def test_a_reading_is_kept_while_the_disk_is_full(desk, station, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "full")

    desk.press("enter", "enter")
    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        desk.press("enter", "y", "enter")
        assert "The reading is not saved" in desk.words and "the disk is full" in desk.words
    desk.bench.emulator.unplug()
    desk.press("y")
    desk.wait_for("FAIL")
    assert len(station.jobs.get(1).trials) == 1
