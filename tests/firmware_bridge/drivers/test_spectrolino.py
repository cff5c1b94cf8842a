import pytest

from firmware_bridge.drivers.spectrolino import messages as messages
from firmware_bridge.drivers.spectrolino.driver import Spectrolino
from firmware_bridge.drivers.spectrolino.emulator import SpectrolinoEmulator
from firmware_bridge.errors import InstrumentError, NeedsCalibration, NoAnswer
from tests.firmware_bridge.rig import BLUE, RED, Aperture, SimulatedLink, calibrate, near, session_with


@pytest.fixture
def wire(shared):
    """Each request of ArgyllCMS with the reply that it accepted."""
    rows = (shared / "instruments/captures/spotread/spectrolino_wire.tsv").read_text().splitlines()[2:]
    lines = [row.split("\t")[2].encode() + b"\r\n" for row in rows]
    return list(zip(lines[::2], lines[1::2], strict=True))


def test_recorded_replies_decode_to_what_spotread_printed(wire):
    def reply(message):
        (decoded,) = messages.take_replies(bytearray(dict(wire)[messages.line(message)]))
        assert len(decoded) == message.size
        return decoded

    assert messages.identity(reply(messages.IDENTITY)) == ("Spectrolino", "12345", (380, 36, 10))
    assert messages.factors(reply(messages.SPECTRUM))[2:5] == pytest.approx([0.0551, 0.072, 0.0807])


def test_the_emulator_answers_with_the_recorded_types_and_lengths(wire):
    emulator = SpectrolinoEmulator(Aperture())
    for request, recorded in wire:
        emulator.receive(request[:1])
        emulator.receive(request[1:])
        _, reply = emulator.outbox.popleft()
        assert (reply[:3], len(reply)) == (recorded[:3], len(recorded))


@pytest.mark.parametrize(("code", "condition"), [(1, "M0"), (2, "M3"), (3, ""), (5, "M2")])
@pytest.mark.parametrize("spectroeye", [False, True])
def test_a_reading_carries_its_origin(code, condition, spectroeye):
    emulator = SpectrolinoEmulator(Aperture(), spectroeye=spectroeye)
    emulator.filter = code
    session = session_with(emulator)
    sample = session.measure().sample
    assert sample.reflectance == near(BLUE)
    assert (sample.origin.instrument, sample.origin.serial) == (("Spectrolino", "4711"), ("SpectroEye", ""))[
        spectroeye
    ]
    assert sample.origin.condition == condition
    assert session.poll() is None
    assert not {b"4A", b"220907"} & set(emulator.requests)  # neither discards tile data nor calibrates


def test_a_spectroeye_may_ignore_what_it_does_not_know():
    class Taciturn(SpectrolinoEmulator):
        def _send(self, reply, delay=0.0):
            if not reply.startswith(b":26"):
                super()._send(reply, delay)

    assert session_with(Taciturn(Aperture(), spectroeye=True)).measure().sample.reflectance == near(BLUE)


@pytest.mark.parametrize("baud", [19200, 300])
def test_a_changed_baud_rate_is_found(baud):
    link = SimulatedLink(SpectrolinoEmulator(Aperture()), baud)
    with pytest.raises(NoAnswer):
        Spectrolino(link, (9600,))
    assert Spectrolino(link).measure().reflectance == near(BLUE)


def test_the_button_gives_one_reading_and_an_old_press_none():
    aperture = Aperture()
    emulator = SpectrolinoEmulator(aperture)
    emulator.press_button()
    session = session_with(emulator)
    assert session.poll() is None
    session.measure()
    assert session.poll() is None
    aperture.factors = RED
    emulator.press_button()
    assert session.poll().sample.reflectance == near(RED)
    assert session.poll() is None


def test_noise_that_looks_like_a_press_gives_no_old_reading():
    emulator = SpectrolinoEmulator(Aperture())
    emulator.press_button()
    session = session_with(emulator)
    session.poll()
    emulator._event = messages.SAMPLE_EVENT
    with pytest.raises(InstrumentError, match="previous reading"):
        session.poll()


def test_an_error_code_garbled_into_success_gives_no_old_reading():
    class Garbling(SpectrolinoEmulator):
        def _send(self, reply, delay=0.0):
            super()._send(reply.replace(b":2504", b":2500"), delay)

    emulator = Garbling(Aperture())
    session = session_with(emulator)
    session.measure()
    emulator.switch("lamp")
    with pytest.raises(InstrumentError, match="no new reading"):
        session.measure()


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("lamp", "lamp"),
        ("misread", "too much light"),
        ("busy", "not ready"),
        ("uncalibrated", "not calibrated"),
    ],
)
def test_reported_faults_are_named(fault, words):
    emulator = SpectrolinoEmulator(Aperture())
    emulator.switch(fault)
    with pytest.raises(InstrumentError, match=words):
        session_with(emulator).measure()


def test_calibration_names_the_tile_and_fails_when_doubtful():
    emulator = SpectrolinoEmulator(Aperture())
    session = session_with(emulator)
    assert "(4711)" in session.driver.calibration_steps()[0].instruction
    emulator.switch("dirty-tile")
    with pytest.raises(InstrumentError, match="doubtful"):
        calibrate(session, emulator)
    with pytest.raises(NeedsCalibration):
        session.measure()


def test_a_new_filter_needs_a_new_calibration():
    emulator = SpectrolinoEmulator(Aperture())
    session = session_with(emulator)
    calibrate(session, emulator)
    emulator.filter = 5
    with pytest.raises(NeedsCalibration, match=r"M0 .* M2"):
        session.measure()
    assert session.status().calibration.required
    calibrate(session, emulator)
    assert session.measure().sample.origin.condition == "M2"


def test_calibration_is_due_after_fifty_readings():
    emulator = SpectrolinoEmulator(Aperture())
    session = session_with(emulator)
    calibrate(session, emulator)
    assert [bool(session.measure().warnings) for _ in range(50)] == [False] * 49 + [True]
