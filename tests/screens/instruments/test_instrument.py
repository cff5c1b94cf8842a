import re

import pytest

from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from tests.screens.harness import Desk
from tests.screens.operating import Typed, operate, printed, snapshots


def calibrate(desk):
    while "Calibrate the instrument" in desk.words:
        desk.press("enter")


@pytest.fixture
def desk(station):
    with Desk(station, calibrated=False) as desk:
        yield desk


def test_the_tile_needs_a_calibration_and_then_reveals_drift(desk):
    assert "ready" not in desk.text.splitlines()[0]
    desk.press("c")
    snapshots(desk, "instrument")
    desk.press("y")
    assert "No tile is recorded yet" in desk.words
    desk.press("r", "enter")
    assert "Calibrate first" in desk.words
    calibrate(desk)
    desk.press("enter")
    assert "The tile is recorded" in desk.words and "Calibration Calibrated just now" in desk.words
    desk.press("y", "enter")
    assert "The verification tile read true" in desk.words
    desk.bench.emulator.switch("drift")
    desk.press("y", "enter")
    assert "The instrument has drifted" in desk.words and "Clean both tiles" in desk.words


def test_a_calibration_and_a_test_reading(desk):
    desk.press("c", "c")
    calibrate(desk)
    assert "The instrument is ready" in desk.words
    desk.press("m", "enter")
    assert 0 < float(re.search(r"5 readings lie within ΔE (\d\.\d+)", desk.words)[1]) < 0.5


def test_another_instrument_is_chosen_by_its_port(desk, tmp_path):
    with Cr30Emulator(lambda: printed("", {}).reflectance, serial="SECOND", pace=0) as second:
        operate(desk, "c i enter down", Typed(str(tmp_path / "nothing")), "enter")
        assert "Enter Connect" in desk.words  # the form stays open
        operate(desk, "ctrl+u", Typed(second.port), "enter")
        assert "CR30, no. SECOND" in desk.words
        desk.press("l")
        assert "Connected to the CR30" in desk.words
