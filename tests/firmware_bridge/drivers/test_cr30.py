import contextlib
import json
import math

import pytest

from edge.core.colour.viewing import Viewing
from edge.station.colour.colours import lab_of
from firmware_bridge.drivers.cr30 import frames as frames
from firmware_bridge.drivers.cr30.driver import Cr30
from firmware_bridge.drivers.cr30.emulator import TILE, Cr30Emulator
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.replay import Replay
from firmware_bridge.errors import InstrumentError, MagnetSeen, NeedsCalibration, NoAnswer, NotInPlace
from firmware_bridge.measuring.discovery import Connector
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.transport.trace import read_trace
from tests.firmware_bridge.rig import BLUE, PAPER, RED, Aperture, SimulatedLink, calibrate, near, session_with


def recording(shared, *names):
    return [event for name in names for event in read_trace(shared / f"instruments/captures/cr30/{name}.tsv")]


def vendor_differences(shared):
    """ΔE76 from the vendor's Lab, for each recorded reading replayed over a pseudo-terminal."""
    vendor = json.loads((shared / "instruments/captures/cr30/vendor_lab.json").read_text())["readings"]
    with (
        Replay(recording(shared, "connect", "measure_22_samples"), pace=0) as replay,
        Connector(Memory(None), Choice("cr30", replay.port)).connect() as session,
    ):
        samples = [session.measure().sample for _ in vendor]
    assert {(sample.origin.instrument, sample.origin.serial) for sample in samples} == {
        ("CR30", "CM443L0787")
    }
    labs = [lab_of(sample, Viewing("D65", 10)) for sample in samples]
    return [math.dist(lab, reading["vendor_lab"]) for lab, reading in zip(labs, vendor, strict=True)]


def test_recorded_traffic_gives_the_vendors_lab(shared):
    differences = vendor_differences(shared)
    assert len(differences) == 22
    assert max(differences) < 0.25


def test_our_frames_are_the_vendors_and_all_recorded_ones_parse(shared):
    events = recording(shared, "connect", "calibrate_then_measure_tile", "button", "measure_22_samples")
    ours = [
        frames.MODEL,
        frames.SERIAL,
        frames.TRIGGER,
        frames.WHITE,
        frames.BLACK,
        frames.FIRST_FIVE,
        *frames.PARTS,
    ]
    assert {frames.frame(command) for command in ours} <= {event.data for event in events}
    replies = [event.data for event in events if event.sender == "device"]
    assert frames.take_frames(bytearray(b"\xbb\x01noise".join(replies))) == replies


def test_a_recording_without_identity_can_be_measured_but_not_discovered(shared):
    events = recording(shared, "measure_sample")
    sample = session_with(Replay(events), kind="cr30", strict=False).measure().sample
    assert math.dist(lab_of(sample, Viewing("D65", 10)), (36.61, -20.75, -2.86)) < 0.25
    with pytest.raises(NoAnswer):
        session_with(Replay(events), kind="cr30")


def test_recorded_button_presses(shared):
    events = recording(shared, "button")
    replay = Replay(events[:9])
    driver = Cr30(SimulatedLink(replay), must_identify=False)
    replay.press_button()
    assert driver.poll().reflectance[0] == pytest.approx(0.07667, abs=1e-5)
    assert [frames.shows_magnet(event.data) for event in events[9:]] == [False, True, True, True, True]


def test_the_real_tile_is_recognised_before_it_was_ever_learnt(shared):
    capped = recording(shared, "calibrate_then_measure_tile")
    with pytest.raises(MagnetSeen):
        session_with(Replay(recording(shared, "connect") + capped * 2), kind="cr30").measure()


def test_a_sample_with_the_tiles_colour_is_no_magnet():
    assert session_with(Cr30Emulator(Aperture(TILE))).measure().sample.reflectance == near(TILE)


def test_values_are_never_fetched_without_a_new_header():
    emulator = Cr30Emulator(Aperture())
    session = session_with(emulator)
    emulator.requests.clear()
    emulator.switch("lost")
    with pytest.raises(NoAnswer, match="plug it in again"):
        session.measure()
    assert {request[:3] for request in emulator.requests} == {frames.TRIGGER}


def test_a_stale_reading_is_refused_across_restarts(store):
    aperture = Aperture()
    emulator = Cr30Emulator(aperture)
    session_with(emulator, Memory(store)).measure()
    aperture.factors = RED
    emulator.switch("stale")
    with pytest.raises(InstrumentError, match="previous reading"):
        session_with(emulator, Memory(store)).measure()
    emulator.switch("stale", False)
    assert session_with(emulator, Memory(store)).measure().sample.reflectance == near(RED)


@pytest.mark.parametrize("cap", ["cap", "reversed-cap"])
@pytest.mark.parametrize("calibrated", [False, True])
@pytest.mark.parametrize("by_button", [False, True])
def test_after_a_magnet_nothing_is_read_until_it_is_calibrated(store, cap, calibrated, by_button):
    emulator = Cr30Emulator(Aperture())
    session = session_with(emulator, Memory(store))
    if calibrated:
        calibrate(session, emulator)
    emulator.switch(cap)
    if by_button:
        emulator.press_button()
    with pytest.raises(MagnetSeen):
        session.poll() if by_button else session.measure()
    emulator.switch(cap, False)
    session = session_with(emulator, Memory(store))
    with pytest.raises(NeedsCalibration, match="magnet"):
        session.measure()
    calibrate(session, emulator)
    assert session.measure().sample.reflectance == near(BLUE)


def test_a_capped_press_that_waits_unread_stops_the_next_reading():
    emulator = Cr30Emulator(Aperture())
    session = session_with(emulator)
    with emulator.placed("white"):
        emulator.press_button()
    with pytest.raises(MagnetSeen):
        session.measure()


def test_an_earlier_press_is_not_taken_for_the_triggered_reading():
    aperture = Aperture()
    emulator = Cr30Emulator(aperture)
    session = session_with(emulator)
    emulator.press_button()
    aperture.factors = RED
    assert session.measure().sample.reflectance == near(RED)
    assert session.poll() is None


@pytest.mark.parametrize("header_lost", [False, True])
@pytest.mark.parametrize("request_number", range(5))
def test_a_press_in_mid_exchange_never_mixes_two_readings(request_number, header_lost):
    served = iter([BLUE, RED, RED, RED])
    emulator = Cr30Emulator(served.__next__)
    session = session_with(emulator)
    emulator.fail_once("button", request_number)
    if header_lost:
        emulator.fail_once("lost", request_number)
    whole_before_the_press = header_lost and request_number == 4
    assert session.measure().sample.reflectance == near(BLUE if whole_before_the_press else RED)


def test_calibration_checks_what_the_instrument_faces():
    emulator = Cr30Emulator(Aperture(PAPER))
    session = session_with(emulator)
    white, black, paper = session.driver.calibration_steps()
    with pytest.raises(NeedsCalibration, match="first step"):
        session.calibrate(black)
    with pytest.raises(NotInPlace, match="cap is not on"):
        session.calibrate(white)
    assert session.measure().sample.reflectance == near(PAPER)
    with emulator.placed("white"):
        assert not session.calibrate(white)
        with pytest.raises(NotInPlace, match="Take the cap off"):
            session.calibrate(black)
    with pytest.raises(NeedsCalibration, match="not finished"):
        session.measure()
    with emulator.placed("black"):
        assert not session.calibrate(black)
    with emulator.placed("white"), pytest.raises(NotInPlace, match="cap is on"):
        session.calibrate(paper)
    assert session.calibrate(paper)
    assert session.measure().sample.reflectance == near(PAPER)


@pytest.mark.parametrize("seen", [PAPER, [0.45] * 31, BLUE], ids=["paper", "grey", "blue"])
def test_a_calibration_with_the_cap_reversed_never_passes(store, seen):
    emulator = Cr30Emulator(Aperture(seen))
    session = session_with(emulator, Memory(store))
    white, black, paper = session.driver.calibration_steps()
    emulator.switch("reversed-cap")
    session.calibrate(white)
    emulator.switch("reversed-cap", False)
    with emulator.placed("black"):
        session.calibrate(black)
    with pytest.raises(InstrumentError, match="white side"):
        session.calibrate(paper)
    session = session_with(emulator, Memory(store))
    with pytest.raises(NeedsCalibration):
        session.measure()
    calibrate(session, emulator)
    assert session.measure().sample.reflectance == near(seen)


@pytest.mark.parametrize(("seen", "passes"), [(0.04, False), (0.01, False), (0.0015, True)])
def test_a_black_print_is_not_open_air(seen, passes):
    emulator = Cr30Emulator(Aperture([seen] * 31))
    session = session_with(emulator)
    white, black, _ = session.driver.calibration_steps()
    with emulator.placed("white"):
        session.calibrate(white)
    with contextlib.nullcontext() if passes else pytest.raises(NotInPlace, match="in front"):
        session.calibrate(black)
    assert any(request.startswith(frames.BLACK) for request in emulator.requests) == passes


def test_the_check_reading_is_not_handed_out_as_the_next_sample():
    emulator = Cr30Emulator(Aperture())
    calibrate(session := session_with(emulator), emulator)
    emulator.switch("stale")
    with pytest.raises(InstrumentError, match="previous reading"):
        session.measure()


@pytest.mark.parametrize(
    ("factors", "words"),
    [([0.0] * 31, "open air"), ([0.0015] * 31, "open air"), ([1.9] * 31, "calibration is wrong")],
)
def test_what_no_print_gives_is_refused_by_the_station_and_warned_of_by_the_command(factors, words):
    emulator = Cr30Emulator(Aperture(factors))
    with pytest.raises(InstrumentError, match=words):
        session_with(emulator).measure()
    assert words in session_with(emulator, strict=False).measure(2).warnings[0]


def test_a_fluorescent_ink_is_read_with_a_warning():
    measurement = session_with(Cr30Emulator(Aperture([0.2] * 20 + [1.8] * 3 + [0.9] * 8))).measure()
    assert "180%" in measurement.warnings[0]


def test_a_link_that_died_while_idle_is_noticed():
    emulator = Cr30Emulator(Aperture())
    session = session_with(emulator)
    emulator.switch("silence")
    assert session.poll() is None
    session.link.now += session.driver.poll_seconds
    with pytest.raises(NoAnswer):
        session.poll()


def test_the_emulator_ignores_split_requests_and_echoes_unknown_ones():
    emulator = Cr30Emulator(Aperture())
    unknown = frames.frame(b"\xbb\x17\x00")
    for data in (unknown[:32], unknown[32:], unknown * 2, unknown):
        emulator.receive(data)
    assert [reply for _, reply in emulator.outbox] == [unknown]
