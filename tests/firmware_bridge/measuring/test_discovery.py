import contextlib
import os
import shutil
import subprocess
import sys

import pytest
import serial

from edge.errors import InkmatchError
from firmware_bridge.drivers.cr30 import driver as cr30
from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.emulator import Emulator
from firmware_bridge.drivers.spectrolino.emulator import SpectrolinoEmulator
from firmware_bridge.drivers.usb import list_ports
from firmware_bridge.errors import NotConnected
from firmware_bridge.measuring import discovery
from firmware_bridge.measuring.discovery import Connector
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.supervisor import Supervisor
from tests.firmware_bridge.rig import BLUE, Aperture, near, until
from tests.support import ROOT, need


class Scale(Emulator):
    """Hears everything and answers nothing."""

    def _requests_in(self, data):
        return [data]

    def _answer(self, request):
        pass


@pytest.fixture
def plug(machine):
    with contextlib.ExitStack() as stack:

        def plug(emulator, *where, **options):
            machine.plug_serial(stack.enter_context(emulator), *where, **options)
            return emulator

        yield plug


def test_unlikely_ports_are_listed_but_get_nothing(machine, plug, spotread, store):
    bystanders = [
        plug(Scale(), "ttyACM0", "2341:0043", "Arduino"),
        plug(Scale(), "ttyS0", "1a86:7523"),
        plug(Scale(), "ttyUSB0", "0403:6001", "Bench Scale"),
        plug(Scale(), "ttyUSB1", "12d1:1001", "USB Serial"),
    ]
    machine.plug_usb("0765:5020", 3)  # a colorimeter for displays
    instrument = plug(Cr30Emulator(Aperture(), pace=0), "ttyUSB2", stable="usb-1a86")
    assert [port.kinds[:1] for port in list_ports(machine.roots)] == [(), (), (), ("cr30",)]
    assert not instrument.requests
    with Connector(Memory(store), roots=machine.roots).connect() as session:
        assert session.measure().sample.reflectance == near(BLUE)
    assert Memory(store).choice() == Choice("cr30", str(machine.roots.dev / "serial/by-id/usb-1a86"))
    assert not any(bystander.requests for bystander in bystanders)
    assert not spotread.log("pid")


def test_the_protocol_decides_and_not_the_usb_id(machine, plug):
    plug(SpectrolinoEmulator(Aperture(), pace=0), "ttyUSB0", product="USB Serial")
    ((_, status),) = Connector(Memory(None), roots=machine.roots).survey(adapters=True)
    assert (status.kind, status.model) == ("spectrolino", "Spectrolino")


def test_the_remembered_instrument_comes_first(machine, plug, store):
    other = plug(Cr30Emulator(Aperture(), pace=0), "ttyUSB0")
    chosen = plug(SpectrolinoEmulator(Aperture(), pace=0), "ttyUSB1", "ffff:0001", stable="odd-adapter")
    with Supervisor(store, Choice("spectrolino", chosen.port), roots=machine.roots) as supervisor:
        supervisor.choose(Choice("spectrolino", chosen.port))
    with Supervisor(store, roots=machine.roots) as supervisor:
        assert supervisor.connect().port.endswith("odd-adapter")
        assert not other.requests
        assert supervisor.choose(None).model == "CR30"


@pytest.fixture
def openings(monkeypatch):
    """The ports as they are opened. A CR30 that is silent is given up at once."""
    opened, real = [], serial.Serial
    monkeypatch.setattr(
        serial, "Serial", lambda path, *rest, **more: opened.append(path) or real(path, *rest, **more)
    )
    monkeypatch.setattr(cr30.Cr30._ask, "__defaults__", (0.0, b""))
    monkeypatch.setattr(discovery, "_LONGEST_PAUSE", 0)
    return opened


def search_in_vain(connector):
    for _ in range(5):
        with pytest.raises(NotConnected):
            connector.connect()


def test_a_plain_adapter_is_never_opened_unasked(machine, plug, openings):
    plug(Scale(), "ttyUSB0", "0403:6001", "FT232R USB UART")
    connector = Connector(Memory(None), roots=machine.roots)
    search_in_vain(connector)
    assert "--adapters" in next(connector.survey())[1].problem and "instrument use" in connector.nothing
    assert openings == []


def test_an_instruments_id_is_asked_once_for_each_plugging_in(machine, plug, store, openings):
    scale = plug(Scale(), "ttyUSB0", product="USB Serial")
    for _ in range(2):  # as after a restart of the program
        search_in_vain(connector := Connector(Memory(store), roots=machine.roots))
    assert len(openings) == 1
    scale.plug_in()
    search_in_vain(connector)
    assert len(openings) == 2
    connector.exclude(scale.port)
    scale.plug_in()
    search_in_vain(Connector(Memory(store), roots=machine.roots))
    assert len(openings) == 2


def test_another_device_at_the_remembered_port_is_asked_once(machine, plug, store, openings):
    scale = plug(Scale(), "ttyUSB0")
    Memory(store).choose(Choice("cr30", scale.port))
    search_in_vain(Connector(Memory(store), roots=machine.roots))
    assert len(openings) == 1


@pytest.mark.parametrize("given", [False, True])
def test_it_comes_back_under_a_new_device_name(machine, plug, store, given):
    emulator = plug(Cr30Emulator(Aperture(), pace=0), "ttyUSB0", stable="usb-1a86" if given else None)
    with Supervisor(
        store, Choice("cr30", emulator.port) if given else None, roots=machine.roots
    ) as supervisor:
        supervisor.connect()
        emulator.unplug()
        until(lambda: not supervisor.status.connected)
        machine.plug_serial(emulator, "ttyUSB1", stable="usb-1a86" if given else None)
        until(lambda: supervisor.status.connected)
        assert supervisor.measure().sample.reflectance == near(BLUE)


def test_a_usb_instrument_starts_spotread_and_its_old_number_does_not(machine, spotread, store):
    node = machine.plug_usb("0971:2007", 5)
    spotread.set(ports=[f"{node} (X-Rite ColorMunki)"])
    with Connector(Memory(store), roots=machine.roots).connect() as session:
        assert session.measure().sample.reflectance == near(BLUE)
    started = spotread.log("pid")
    shutil.rmtree(machine.roots.sys / "bus/usb/devices/1-5")
    machine.plug_usb("046d:c31c", 5)  # a keyboard
    with pytest.raises(NotConnected, match="No instrument found"):
        Connector(Memory(store), roots=machine.roots).connect()
    assert spotread.log("pid") == started


def test_a_usb_instrument_without_spotread(machine):
    machine.plug_usb("0765:6009", 5)
    with pytest.raises(NotConnected, match="apt install argyll"):
        Connector(Memory(None), roots=machine.roots).connect()


def test_a_port_held_by_another_login(machine, plug):
    plug(Cr30Emulator(Aperture(), pace=0), "ttyUSB0")
    second = Connector(Memory(None), roots=machine.roots)
    with (
        Connector(Memory(None), roots=machine.roots).connect(),
        pytest.raises(NotConnected, match="another login"),
    ):
        second.connect()
    with second.connect() as session:
        assert session.status().connected


def test_missing_permission(machine, plug):
    unprivileged = ["unshare", "--user"] if os.geteuid() == 0 else []
    need(
        not unprivileged or subprocess.run([*unprivileged, "/bin/true"]).returncode == 0,
        "cannot give up root",
    )
    emulator = plug(Cr30Emulator(Aperture()), "ttyUSB0")
    os.chmod(emulator.port, 0)
    script = f"""
from pathlib import PosixPath
from firmware_bridge.drivers.usb import Roots, list_ports
from tui.cli.main import main
print(list_ports({machine.roots!r})[0].problem)
main(["measure", "--instrument", "cr30", "--port", {emulator.port!r}])
"""
    run = subprocess.run(
        [*unprivileged, sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT
    )
    assert "usermod -aG" in run.stdout
    assert "usermod -aG" in run.stderr


def test_the_environment_turns_discovery_off_or_fixes_the_instrument(monkeypatch):
    monkeypatch.setattr(discovery, "list_ports", pytest.fail)
    with pytest.raises(NotConnected, match="INKMATCH_INSTRUMENT"):
        Connector(Memory(None)).connect()
    with Cr30Emulator(Aperture()) as emulator:
        monkeypatch.setenv("INKMATCH_INSTRUMENT", f"cr30:{emulator.port}")
        with Supervisor(None) as supervisor:
            assert supervisor.connect().model == "CR30"
            assert supervisor.ports() == []
    monkeypatch.setenv("INKMATCH_INSTRUMENT", "cr31")
    with pytest.raises(InkmatchError, match="KIND:PORT"):
        Connector(Memory(None))
