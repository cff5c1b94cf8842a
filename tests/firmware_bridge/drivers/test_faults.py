"""Seeded faults. Each must end in the right spectrum or a message, and the next reading must be right."""

import random
from collections import Counter

import pytest

from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.emulator import LINE_FAULTS
from firmware_bridge.drivers.spectrolino.emulator import SpectrolinoEmulator
from firmware_bridge.drivers.spotread import driver as spotread_driver
from firmware_bridge.errors import InstrumentError, NeedsCalibration, NotConnected
from firmware_bridge.measuring.discovery import Connector
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.supervisor import Supervisor
from tests.firmware_bridge.rig import Aperture, calibrate, near, session_with

EMULATORS = {
    "cr30": Cr30Emulator,
    "spectrolino": SpectrolinoEmulator,
    "spectroeye": lambda *source, **options: SpectrolinoEmulator(*source, spectroeye=True, **options),
}
COUNTS = {"cr30": 600, "spectrolino": 600, "spectroeye": 200}
# No protocol shows drift, and only calibrating meets a dirty tile.
OUT_OF_SCOPE = {"drift", "dirty-tile"}
SPOTREAD_FAULTS = "die hang fatal misread cable dial expired flood split garbage short nan button".split()  # noqa: SIM905


def colour(chance):
    return [chance.uniform(0.02, 0.9) for _ in range(31)]


def one_fault(kind, seed):
    chance = random.Random(seed)
    aperture, memory = Aperture(colour(chance)), Memory(None)
    emulator = EMULATORS[kind](aperture, seed=seed)
    session = session_with(emulator, memory)
    session.measure()  # so that there is an old reading to be fooled by
    session.poll()
    aperture.factors = colour(chance)
    moment = chance.choice(["trigger", "connect"] + ["button"] * (kind != "spectroeye"))
    fault = chance.choice(sorted(set(emulator.FAULTS) - OUT_OF_SCOPE))
    lasting = chance.random() < 0.3 or fault not in LINE_FAULTS
    if lasting:
        emulator.switch(fault)
    else:
        emulator.fail_once(fault, chance.randrange(4 if kind == "cr30" else 3 if moment == "button" else 5))
    measurement = None
    started = session.link.now
    try:
        if moment == "connect":
            session, started = session_with(emulator, memory), 0
        if moment == "button":
            emulator.press_button()
        measurement = session.poll() if moment == "button" else session.measure()
    except NotConnected:
        session = None
    except InstrumentError:
        pass
    assert session is None or session.link.now - started < 120
    if measurement:
        assert measurement.sample.reflectance == near(aperture.factors), (seed, fault, moment)
    assert not emulator._planned, "the fault never struck"

    emulator.faults.clear()
    emulator.plugged = True
    aperture.factors = colour(chance)
    while session is None:
        try:
            session = session_with(emulator, memory)
        except NotConnected:
            assert emulator.outbox, (seed, fault, moment)  # only while it still works off late replies
    if "cap" in fault or fault == "uncalibrated":
        calibrate(session, emulator)
    try:
        sample = session.measure().sample
    except NotConnected:
        assert fault in ("late", "unplug"), (seed, fault, moment)
        emulator.outbox.clear()
        sample = session_with(emulator, memory).measure().sample
    assert sample.reflectance == near(aperture.factors), (seed, fault, moment)
    return fault, lasting, measurement is not None


@pytest.mark.parametrize(("kind", "count"), COUNTS.items())
def test_serial_drivers_in_simulated_time(kind, count):
    outcomes = [one_fault(kind, seed) for seed in range(count)]
    assert {fault for fault, *_ in outcomes} == set(EMULATORS[kind](None).FAULTS) - OUT_OF_SCOPE
    passing = [read for fault, lasting, read in outcomes if not lasting and fault != "unplug"]
    assert sum(passing) > 0.9 * len(passing)  # a passing fault should not even cost the reading


@pytest.mark.parametrize("kind", ["cr30", "spectrolino"])
def test_the_supervisor_over_a_pseudo_terminal(kind):
    chance, aperture = random.Random(1), Aperture()
    with (
        EMULATORS[kind](aperture, seed=1, pace=0) as emulator,
        Supervisor(None, Choice(kind, emulator.port)) as supervisor,
    ):
        for _ in range(50):
            supervisor.connect()
            aperture.factors = colour(chance)
            fault = chance.choice(["garbage", "split", "duplicate", "button", "unplug"])
            emulator.fail_once(fault, chance.randrange(3))
            try:
                assert supervisor.measure().sample.reflectance == near(aperture.factors)
            except NotConnected:
                assert fault == "unplug"
                emulator.plug_in()


def test_spotread_as_a_real_child(machine, spotread, monkeypatch):
    connector = Connector(Memory(None), Choice("spotread", "1"), roots=machine.roots)
    session, outcomes = connector.connect(), Counter()
    for seed in range(195):
        chance, fault = random.Random(seed), SPOTREAD_FAULTS[seed % len(SPOTREAD_FAULTS)]
        factors = colour(chance)
        spotread.set(factors=factors, fault=fault, seed=seed)
        with monkeypatch.context() as patch:
            if fault == "hang":
                patch.setattr(spotread_driver, "_MEASURE_SECONDS", 0.05)
            try:
                assert session.measure().sample.reflectance == near(factors)
                outcomes[fault] += 1
            except NotConnected:
                session.link.close()
                assert not spotread.living()
                session = connector.connect()
            except NeedsCalibration:
                assert session.calibrate(session.driver.calibration_steps()[0])
            except InstrumentError:
                pass
        if fault == "button":  # its second reading is under way; nobody changes the print faster than that
            session.driver._catch_up() or session.driver._next_turn(30)
        factors = colour(chance)
        spotread.set(factors=factors)
        assert session.measure().sample.reflectance == near(factors), (seed, fault)
    session.link.close()
    assert not spotread.living()
    assert outcomes == {"split": 15, "garbage": 15, "button": 15}
    assert len(spotread.log("calibrated")) == 15
