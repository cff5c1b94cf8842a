"""Stand-ins for the cable and for /dev and /sys."""

import os
import time

import pytest

from firmware_bridge.drivers.cr30.driver import Cr30
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.spectrolino.driver import Spectrolino
from firmware_bridge.errors import NotConnected
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.session import Session
from firmware_bridge.transport.ports import Roots

BLUE = [0.55 - 0.015 * band for band in range(31)]
RED = [0.05 + 0.02 * band for band in range(31)]
PAPER = [0.88] * 31


def near(factors):
    """Equal but for an emulator's noise."""
    return pytest.approx(list(factors), abs=0.001)


def until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return value


class Aperture:
    """What an emulator looks at."""

    def __init__(self, factors=BLUE):
        self.factors = factors

    def __call__(self):
        return self.factors


class SimulatedLink:
    """Joins a driver to an emulator in simulated time, so that a timeout costs nothing."""

    name = "the cable"

    def __init__(self, emulator, baud=None):
        self.emulator, self.now = emulator, 0.0
        self._needed_baud = self._baud = baud

    def write(self, data):
        self._check()
        if self._needed_baud in (None, self._baud):
            self.emulator.receive(data)

    def read(self, seconds):
        self._check()
        outbox = self.emulator.outbox
        if outbox:
            delay, data = outbox.popleft()
            if delay <= seconds:
                self.now += delay
                return data
            outbox.appendleft((delay - seconds, data))
        self.now += seconds + 1e-6
        return b""

    def clock(self):
        return self.now

    def set_baud(self, baud):
        self._baud = baud

    def close(self):
        pass

    def _check(self):
        if not self.emulator.plugged:
            raise NotConnected("unplugged")


def session_with(emulator, memory=None, *, kind=None, strict=True):
    kind = kind or ("cr30" if "Cr30" in type(emulator).__name__ else "spectrolino")
    link = SimulatedLink(emulator)
    driver = Cr30(link, must_identify=strict) if kind == "cr30" else Spectrolino(link)
    return Session(Choice(kind, "cable"), link, driver, memory or Memory(None), strict=strict)


def calibrate(session, emulator):
    for step in session.driver.calibration_steps():
        with emulator.placed(step.key):
            done = session.calibrate(step)
    assert done


class Machine:
    """Scratch /dev and /sys trees, laid out as Linux lays them out."""

    def __init__(self, folder):
        self.roots = Roots(folder / "dev", folder / "sys")
        for path in ("dev/serial/by-id", "dev/bus/usb/001", "sys/class/tty", "sys/bus/usb/devices"):
            (folder / path).mkdir(parents=True)

    def plug_serial(self, emulator, name, usb_id="1a86:7523", product="CH554_CDC", stable=None):
        interface = self._usb(name, usb_id, product) / "interface"
        device = interface / name if "USB" in name else interface
        device.mkdir(parents=True)
        (self.roots.sys / "class/tty" / name).mkdir()
        (self.roots.sys / "class/tty" / name / "device").symlink_to(device)
        node = self.roots.dev / name
        emulator.plug_in(str(node))
        if stable:
            link = self.roots.dev / "serial/by-id" / stable
            link.unlink(missing_ok=True)
            link.symlink_to(os.path.join("../..", name))
        return str(node)

    def plug_usb(self, usb_id, number):
        folder = self._usb(f"1-{number}", usb_id, "")
        (folder / "busnum").write_text("1\n")
        (folder / "devnum").write_text(f"{number}\n")
        node = self.roots.dev / f"bus/usb/001/{number:03}"
        node.touch()
        return node

    def _usb(self, name, usb_id, product):
        folder = self.roots.sys / "bus/usb/devices" / name
        folder.mkdir()
        for attribute, value in zip(
            ("idVendor", "idProduct", "product"), (*usb_id.split(":"), product), strict=True
        ):
            (folder / attribute).write_text(f"{value}\n")
        return folder
