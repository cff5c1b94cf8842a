"""Our driver, through Debian's spotread, to our emulator. Runs only under private_dev.sh."""

import os
import time

import pytest

from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.spectrolino.emulator import SpectrolinoEmulator
from firmware_bridge.errors import InstrumentError, NotConnected
from firmware_bridge.measuring.discovery import Connector
from firmware_bridge.measuring.memory import Memory
from tests.firmware_bridge.rig import BLUE, RED, Aperture, until


def main():
    assert os.environ.get("INKMATCH_PRIVATE_DEV") and not os.path.exists("/dev/tty")
    aperture = Aperture()
    with SpectrolinoEmulator(aperture, noise=0, pace=0) as emulator, SpectrolinoEmulator(aperture) as scale:
        scale.plug_in("/dev/ttyUSB0")
        emulator.plug_in("/dev/ttyUSB1")
        with Connector(Memory(None), Choice("spotread", "/dev/ttyUSB1")).connect() as session:
            assert session.measure().sample.reflectance == pytest.approx(BLUE, abs=1e-6)
            assert b"220907" not in emulator.requests

            (step,) = session.driver.calibration_steps()
            emulator.switch("dirty-tile")
            with pytest.raises(InstrumentError, match="White measurement warning"):
                session.calibrate(step)
            emulator.switch("dirty-tile", False)
            assert session.calibrate(step)
            assert emulator.requests.count(b"220907") == 2

            aperture.factors = RED
            sample = session.measure().sample
            assert sample.reflectance == pytest.approx(RED, abs=1e-6)
            assert (sample.origin.instrument, sample.origin.serial) == ("Spectrolino", "4711")

            aperture.factors = BLUE

            def pressed():
                emulator.press_button()
                time.sleep(0.7)  # lets the real spotread poll once; `until` presses again if it has not
                return session.poll()

            assert until(pressed).sample.reflectance == pytest.approx(BLUE, abs=1e-6)

            emulator.unplug()
            with pytest.raises(NotConnected):
                until(lambda: session.poll() and False)
        assert not scale.requests
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    print("agreed")


if __name__ == "__main__":
    main()
