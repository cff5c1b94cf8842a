"""Averaging, the age of a calibration, verification, and what the store keeps."""

import pytest

from edge.errors import InkmatchError
from edge.samples import Origin, Sample
from edge.station.colour.origins import origin_warnings
from edge.store import Store
from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from firmware_bridge.errors import InstrumentError, NeedsCalibration
from firmware_bridge.measuring import timestamps
from firmware_bridge.measuring.averaging import average
from firmware_bridge.measuring.memory import Memory
from tests.firmware_bridge.rig import BLUE, PAPER, RED, Aperture, calibrate, near, session_with


def scaled(factor):
    return [value * factor for value in BLUE]


def measure(*served, count):
    return session_with(Cr30Emulator(iter(served).__next__, seed=0)).measure(count)


@pytest.mark.parametrize("position", range(3))
def test_a_stray_is_left_out(position):
    served = [scaled(0.99), scaled(1.01)]
    served.insert(position, PAPER)
    measurement = measure(*served, count=3)
    assert measurement.sample.reflectance == near(BLUE)
    assert [stray.reflectance for stray in measurement.strays] == [near(PAPER)]
    assert measurement.spread == pytest.approx(0.22, abs=0.03)  # 1 % is 0.26 in L*, weighted by 1.2
    assert "Left out 1 of 3" in measurement.warnings[0]


def test_two_that_disagree_get_a_third():
    assert measure(RED, BLUE, BLUE, count=2).sample.reflectance == near(BLUE)
    assert len(measure(BLUE, BLUE, count=2).readings) == 2


def test_an_uneven_print_is_warned_of_but_not_trimmed():
    measurement = measure(scaled(0.9), BLUE, scaled(1.1), count=3)
    assert not measurement.strays
    assert "scatter" in measurement.warnings[0]


def test_unlike_readings_are_not_averaged():
    readings = [Sample("a", tuple(BLUE), origin=Origin(condition=condition)) for condition in ("M0", "M2")]
    for bad in (readings, [], [Sample("lab only", lab=(50, 0, 0))]):
        with pytest.raises(InkmatchError):
            average(bad)


@pytest.mark.parametrize(
    ("later", "summary", "expired"),
    [
        (("first", 700.0, "1970-01-01T00:00:00"), "Calibrated 10 min ago", False),
        (("first", 700.0, "2099-01-01T00:00:00"), "Calibrated 10 min ago", False),
        (("first", 9 * 3600 + 100.0, ""), "Calibrated 9 h ago, now due again", True),
        (("second", 160.0, "2026-01-01T00:01:00"), "Calibrated before the last restart, now due again", True),
    ],
)
def test_age_ignores_the_wall_clock(store, monkeypatch, later, summary, expired):
    emulator = Cr30Emulator(Aperture())
    monkeypatch.setattr(
        timestamps, "now", lambda: timestamps.Timestamp("first", 100.0, "2026-01-01T00:00:00")
    )
    calibrate(session_with(emulator, Memory(store)), emulator)
    monkeypatch.setattr(timestamps, "now", lambda: timestamps.Timestamp(*later))
    session = session_with(emulator, Memory(store))
    assert (session.status().calibration.summary, session.status().calibration.expired) == (summary, expired)
    measurement = session.measure()
    assert measurement.warnings == (f"{summary}.",) * expired
    assert measurement.sample.origin.calibration == ("overdue" if expired else "valid")


def test_each_unit_has_its_own_history(store):
    first = Cr30Emulator(Aperture(), serial="A/../1")
    calibrate(session_with(first, Memory(store)), first)
    assert (
        session_with(Cr30Emulator(Aperture(), serial="B"), Memory(store)).status().calibration.moment is None
    )
    assert not session_with(first, Memory(store)).status().calibration.expired


def test_the_verification_tile_reveals_drift(store):
    emulator = Cr30Emulator(Aperture())
    session = session_with(emulator, Memory(store))
    with pytest.raises(InstrumentError, match="no verification tile"):
        session.verify()
    with pytest.raises(NeedsCalibration):
        session.record_reference()
    calibrate(session, emulator)
    session.record_reference()
    emulator.switch("drift")
    assert not session.verify().passed
    session = session_with(emulator, Memory(store))
    assert "verification tile" in session.measure().warnings[0]
    emulator.switch("drift", False)
    assert session.verify().de00 < 0.1
    assert not session.measure().warnings


def test_a_store_that_cannot_be_written_loses_no_reading_and_catches_up(tmp_path):
    obstacle = tmp_path / "obstacle"
    obstacle.touch()
    emulator = Cr30Emulator(Aperture())
    session = session_with(emulator, Memory(Store(obstacle / "store")))
    calibrate(session, emulator)
    measurement = session.measure()
    assert measurement.sample.reflectance == near(BLUE)
    assert "not saved" in measurement.warnings[0]
    obstacle.unlink()
    assert not session.measure().warnings
    assert session_with(emulator, Memory(Store(obstacle / "store"))).status().calibration.moment


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        (Origin("CR30", "1"), Origin("CR30", "2"), 0),
        (Origin("X-Rite i1 Pro 2", condition="M0"), Origin("i1Pro2", condition="m0"), 0),
        (Origin("CR30"), Origin(condition="M1"), 0),
        (Origin("CR30"), Origin("Spectrolino"), 1),
        (Origin(condition="M0"), Origin(condition="M2"), 1),
        (Origin("i1Pro", condition="M0"), Origin("i1Pro 3", condition="M3"), 2),
    ],
)
def test_comparing_across_origins_warns(first, second, count):
    assert len(origin_warnings(Sample("a", origin=first), Sample("b", origin=second))) == count
