import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.replay import Replay
from firmware_bridge.drivers.spotread import dialogue as dialogue
from firmware_bridge.drivers.spotread.driver import Spotread
from firmware_bridge.errors import InstrumentError, NeedsCalibration, NotConnected, NotInPlace
from firmware_bridge.measuring.discovery import Connector
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.transport.trace import Event
from tests.firmware_bridge.rig import BLUE, RED, SimulatedLink, near, until
from tests.support import ROOT, need

SYSTEM_PATH = os.environ["PATH"]


def connect(machine, port="1", condition=""):
    return Connector(Memory(None), Choice("spotread", str(port), condition), roots=machine.roots).connect()


def transcript(shared, name):
    return json.loads((shared / f"instruments/captures/spotread/{name}.json").read_text())["events"]


def replayed(shared, name):
    """The driver, against a transcript of the real program, arriving a few bytes at a time."""
    events = []
    for event in transcript(shared, name):
        if event["kind"] == "output":
            events.append(Event(event["seconds"], "device", event["text"].encode()))
        elif event["kind"] == "stdin" or "sent space" in event["text"]:
            events.append(
                Event(
                    event["seconds"], "host", event["text"].encode() if event["kind"] == "stdin" else b" \n"
                )
            )
    replay = Replay(events)
    replay.switch("split")
    replay.press_button()
    return Spotread(SimulatedLink(replay), pytest.fail), replay


@pytest.mark.parametrize("version", ["2.3.1", "3.3.0"])
def test_the_recorded_dialogue(shared, version):
    driver, replay = replayed(shared, f"{version}_calibrate_key_button_recalibrate")
    assert (driver.identity.model, driver.identity.serial) == ("Spectrolino", "12345")
    with pytest.raises(NeedsCalibration):
        driver.measure()
    assert not replay.requests
    (step,) = driver.calibration_steps()
    assert step.instruction == "Place the instrument on its reflective white reference S/N 12345."
    driver.calibrate(step)
    spectrum = driver.measure().reflectance
    assert (spectrum[0], spectrum[11], spectrum[30]) == pytest.approx((0.0551, 0.1453, 0.052))
    driver.calibrate(step)
    assert list(replay.requests) == [b" \n", b" \n", b"k\n", b" \n"]


@pytest.mark.parametrize(
    ("name", "words"), [("calibration_fails", "White measurement"), ("wrong_filter", "No Filter")]
)
def test_recorded_calibration_failures(shared, name, words):
    driver, _ = replayed(shared, f"2.3.1_{name}")
    with pytest.raises(InstrumentError, match=words):
        driver.calibrate(driver.calibration_steps()[0])
    with pytest.raises(NeedsCalibration):
        driver.measure()


def test_a_recorded_misread_and_retry(shared):
    driver, _ = replayed(shared, "2.3.1_misread_then_retry")
    driver.calibrate(driver.calibration_steps()[0])
    with pytest.raises(InstrumentError, match="Too much light"):
        driver.measure()
    assert driver.measure().reflectance[0] == pytest.approx(0.0551)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lamp_failure", "Lamp failure"),
        ("no_port", "No instrument at port 1"),
        ("silent_port", "no instrument detected"),
    ],
)
def test_recorded_last_words(shared, name, words):
    assert words in dialogue.cause(transcript(shared, f"2.3.1_{name}")[-1]["text"])


def test_the_recorded_port_list(shared):
    assert dialogue.listed_ports(transcript(shared, "2.3.1_usage")[0]["text"]) == {"/dev/ttyUSB0": "1"}


def test_a_fine_spectrum_is_resampled():
    values = ", ".join(f"{(380 + step * 10 / 3) / 10:g}" for step in range(106))
    text = f"Spectrum from 380.000 to 730.000 nm in 106 steps\n{values}\n Result is"
    assert dialogue.reading(text, "").reflectance == near(nm / 1000 for nm in range(400, 701, 10))


@pytest.mark.parametrize(
    ("greeting", "chosen", "condition"),
    [
        ("Instrument Type: X-Rite i1 Pro 2\nU.V. filter ?: No\n", "", "M0"),
        ("Instrument Type: GretagMacbeth i1 Pro\nU.V. filter ?: Yes\n", "", "M2"),
        ("Instrument Type: ColorMunki\n", "", "M2"),
        ("Instrument Type: X-Rite i1 Pro 3\n", "", ""),
        ("Instrument Type: X-Rite i1 Pro 3\n", "M1", "M1"),
    ],
)
def test_conditions(machine, spotread, greeting, chosen, condition):
    spotread.set(greeting=greeting)
    with connect(machine, condition=chosen) as session:
        assert session.measure().sample.origin.condition == condition
    assert (spotread.log("arguments")[0][-2:] == ["-F", "5"]) == bool(chosen)


@pytest.mark.parametrize("listed", [False, True])
def test_an_instrument_that_cannot_switch_is_not_asked_to(machine, spotread, listed):
    port = machine.plug_usb("0971:2000", 4) if listed else "1"
    spotread.set(ports=[f"{port} (X-Rite i1 Pro 2)"])
    with connect(machine, port, "M0") as session:
        assert session.measure().sample.origin.condition == "M0"
    with pytest.raises(NotConnected, match="cannot switch to M1, and measures M0"):
        connect(machine, port, "M1")
    assert any("-F" in words for words in spotread.log("arguments")) != listed
    assert not spotread.living()


@pytest.mark.parametrize(
    ("model", "minutes"),
    [("ColorMunki", 60), ("GretagMacbeth i1 Pro", 30), ("X-Rite i1 Pro 2", 60), ("X-Rite i1 Pro 3 Plus", 60)],
)
def test_a_calibration_lasts_no_longer_than_argyll_lets_it(model, minutes):
    assert dialogue.identity(f"Instrument Type: {model}\n", "").calibration_seconds == 60 * minutes


def test_a_reading_on_a_calibration_that_had_run_out_is_refused(machine, spotread):
    spotread.set(fault="aged")
    with connect(machine) as session, pytest.raises(NeedsCalibration, match="had run out"):
        session.measure()


def test_only_an_instrument_with_a_dial_is_told_to_turn_it(machine, spotread):
    adapter = "Standard surface measurement adapter should be fitted"
    for model, words in (("ColorMunki", "^The dial"), ("X-Rite i1 Pro 3", f"^{adapter}")):
        spotread.set(greeting=f"Instrument Type: {model}\n", fault="dial", position=adapter)
        with connect(machine) as session, pytest.raises(InstrumentError, match=words):
            session.measure()


@pytest.mark.parametrize("by_number", [False, True])
def test_unplugging_at_the_prompt_is_noticed(machine, spotread, by_number):
    node = machine.plug_usb("0971:2000", 4)
    spotread.set(ports=[f"{node} (X-Rite i1 Pro 2)"])
    with connect(machine, "1" if by_number else node) as session:
        assert session.poll() is None
        shutil.rmtree(machine.roots.sys / "bus/usb/devices/1-4")
        with pytest.raises(NotConnected, match="unplugged"):
            session.poll()


def test_a_path_becomes_its_number_and_is_locked(machine, spotread):
    node = machine.plug_usb("0971:2000", 4)
    (machine.roots.dev / "ttyUSB3").touch()
    spotread.set(ports=["/elsewhere", f"{node} (X-Rite i1 Pro 2)"])
    with connect(machine, node) as session:
        assert session.measure().sample.reflectance == near(BLUE)
        with pytest.raises(NotConnected, match="another login"):
            connect(machine, node)
    assert spotread.log("arguments")[1][:2] == ["-c", "2"]
    assert spotread.log("excluded") == [str(machine.roots.dev / "ttyUSB3")] * 2
    with pytest.raises(NotConnected, match="it lists /elsewhere"):
        connect(machine, machine.roots.dev / "ttyUSB3")
    assert not spotread.living()


def test_it_is_not_started_where_it_would_hang(machine, spotread):
    (machine.roots.dev / "bus/usb/001").rmdir()
    with pytest.raises(NotConnected, match="would hang"):
        connect(machine)
    assert not spotread.log("pid")


def test_a_missing_program_has_its_remedy(machine):
    with pytest.raises(NotConnected, match="apt install argyll"):
        connect(machine)


def test_it_never_calibrates_unasked(machine, spotread):
    spotread.set(uncalibrated=True)
    with connect(machine) as session:
        assert session.status().calibration.required
        with pytest.raises(NeedsCalibration):
            session.measure()
    assert not spotread.log("key")


def test_an_unexpected_instruction_is_shown_before_any_key(machine, spotread):
    spotread.set(wish="Fit the polariser")
    with connect(machine) as session:
        (step,) = session.driver.calibration_steps()
        with pytest.raises(NotInPlace, match="Fit the polariser"):
            session.calibrate(step)
        assert not spotread.log("calibrated")
        assert session.calibrate(step)


def test_the_button(machine, spotread):
    with connect(machine) as session:
        spotread.set(factors=RED)
        os.kill(spotread.living()[0], signal.SIGUSR1)
        assert until(session.poll).sample.reflectance == near(RED)


def test_a_child_that_ignores_the_request_to_end_is_killed(machine, spotread):
    spotread.set(stubborn=True)
    with connect(machine):
        assert spotread.living()
    assert not spotread.living()


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGKILL])
def test_the_child_ends_with_the_station_and_without_calibrating(machine, spotread, number):
    need(shutil.which("setpriv"), "setpriv is not installed")
    spotread.set(uncalibrated=True)
    script = f"""
import signal
from pathlib import PosixPath
from firmware_bridge.measuring.supervisor import Choice, Roots, Supervisor
signal.signal(signal.SIGHUP, signal.SIG_DFL)
supervisor = Supervisor(None, Choice("spotread", "1"), roots={machine.roots!r})
supervisor.close_on_hangup()
print(supervisor.connect().model, flush=True)
input()
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=ROOT
    ) as station:
        assert b"i1 Pro" in station.stdout.readline()
        station.send_signal(number)
        assert station.wait() == -number
    until(lambda: not spotread.living())
    assert not spotread.log("key")


def test_the_real_spotread_against_our_spectrolino():
    need(shutil.which("spotread", path=SYSTEM_PATH), "argyll is not installed")
    private_dev = ["/bin/sh", Path(__file__).parents[1] / "private_dev.sh"]
    options = {"env": {**os.environ, "PATH": SYSTEM_PATH}, "capture_output": True, "text": True, "cwd": ROOT}
    need(subprocess.run([*private_dev, "true"], **options).returncode == 0, "user namespaces are not allowed")
    run = subprocess.run(
        [*private_dev, sys.executable, "-m", "tests.firmware_bridge.real_spotread"], **options
    )
    assert (run.returncode, run.stdout) == (0, "agreed\n"), run.stderr
