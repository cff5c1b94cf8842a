import os
import queue
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from edge.errors import InkmatchError
from firmware_bridge.drivers.cr30 import frames as cr30_frames
from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.spectrolino.emulator import SpectrolinoEmulator
from firmware_bridge.errors import MagnetSeen, NotConnected
from firmware_bridge.measuring.supervisor import Supervisor
from tests.firmware_bridge.rig import BLUE, Aperture, near, until


@pytest.fixture
def emulator():
    with Cr30Emulator(Aperture(), pace=0) as emulator:
        yield emulator


def test_from_calibration_to_verification(emulator, store):
    seen, progress = [], []
    with Supervisor(
        store, Choice("cr30", emulator.port), on_status=seen.append, stage=emulator.placed
    ) as supervisor:
        assert [supervisor.calibrate(step) for step in supervisor.calibration_steps()] == [False, False, True]
        supervisor.record_reference()
        assert supervisor.verify().passed
        sample = supervisor.measure(2, "print", lambda *done: progress.append(done)).sample
        assert seen[-1] == supervisor.status
    assert (sample.name, sample.reflectance, progress) == ("print", near(BLUE), [(1, 2), (2, 2)])
    assert (seen[0].summary, seen[-1].summary) == (
        "CR30: Not calibrated here yet",
        "CR30: Calibrated just now",
    )
    assert seen[-1].verification.passed


def test_button_readings_and_their_errors_arrive_by_callback(emulator):
    arrived = queue.Queue()
    with Supervisor(
        None, Choice("cr30", emulator.port), on_button=arrived.put, on_button_error=arrived.put
    ) as supervisor:
        supervisor.connect()
        emulator.press_button()
        assert arrived.get(timeout=60).sample.reflectance == near(BLUE)
        emulator.switch("cap")
        emulator.press_button()
        assert isinstance(arrived.get(timeout=60), MagnetSeen)
        assert supervisor.status.calibration.required


def test_the_spectrolinos_button_is_polled():
    arrived = queue.Queue()
    with (
        SpectrolinoEmulator(Aperture(), pace=0) as emulator,
        Supervisor(None, Choice("spectrolino", emulator.port), on_button=arrived.put),
    ):
        until(lambda: list(emulator.requests)[-2:] == [b"07", b"07"])
        emulator.press_button()
        assert arrived.get(timeout=60).sample.reflectance == near(BLUE)


def test_threads_take_turns(emulator):
    with Supervisor(None, Choice("cr30", emulator.port)) as supervisor, ThreadPoolExecutor(6) as pool:
        spectra = list(pool.map(lambda _: supervisor.measure().sample.reflectance, range(30)))
    assert spectra == [near(BLUE)] * 30
    assert len(set(spectra)) == 30


def test_closing_breaks_off_a_wait_and_leaves_nothing_open(emulator):
    descriptors, threads = set(os.listdir("/proc/self/fd")), set(threading.enumerate())
    supervisor = Supervisor(None, Choice("cr30", emulator.port))
    supervisor.connect()
    emulator.switch("silence")
    with ThreadPoolExecutor(2) as pool:
        waiting = [pool.submit(supervisor.measure) for _ in range(2)]
        until(lambda: emulator.requests[-1].startswith(cr30_frames.TRIGGER))
        supervisor.close()
        assert [str(future.exception()) for future in waiting] == ["The instrument was closed."] * 2
    supervisor.close()
    with pytest.raises(NotConnected):
        supervisor.measure()
    assert set(os.listdir("/proc/self/fd")) <= descriptors
    assert set(threading.enumerate()) <= threads


def test_a_choice_that_does_not_answer_is_not_kept(emulator, tmp_path):
    with Supervisor(None, Choice("cr30", emulator.port)) as supervisor:
        with pytest.raises(InkmatchError, match="nothing at"):
            supervisor.choose(Choice("cr30", str(tmp_path / "absent")))
        assert supervisor.measure().sample.reflectance == near(BLUE)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_bug_in_a_callback_leaves_nobody_waiting(emulator):
    with Supervisor(None, Choice("cr30", emulator.port)) as supervisor, pytest.raises(NotConnected):
        supervisor.measure(progress=lambda *_: 1 / 0)
