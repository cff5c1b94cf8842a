"""The emulators on pseudo-terminals: under the command line, and under other people's clients."""

import asyncio
import contextlib
import functools
import os

import pytest

from edge.store import Store
from firmware_bridge.errors import NotConnected
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.scales.emulator import ScaleEmulator
from firmware_bridge.scales.makes import MAKES
from firmware_bridge.scales.protocol import Weight
from firmware_bridge.scales.stand import ScaleChoice, Scales
from firmware_bridge.transport.link import Bell
from tests.support import inkmatch, inkmatch_json


@pytest.fixture(autouse=True)
def _without_listening_first(monkeypatch):
    monkeypatch.setattr(ScaleChoice, "open", functools.partialmethod(ScaleChoice.open, listen=0))


@pytest.mark.parametrize("make", MAKES)
def test_scale_read(make):
    with ScaleEmulator(make) as emulator:
        emulator.put(412.35)
        read = ("scale", "read", "--make", make, "--port", emulator.port)
        assert inkmatch_json(*read) == {"grams": 412.35, "stable": True}
        assert inkmatch(*read, "--stable").out == "412.35 g\n"
        emulator.put(50_000)
        refused = inkmatch(*read, "--json")
        assert (refused.status, refused.out) == (1, "")
        assert f"{emulator.port} is overloaded" in refused.err
        assert {request + b"\r\n" for request in emulator.requests} == set(MAKES[make].requests[:1])


def test_pylabrobot_reads_the_sics_emulator():
    from pylabrobot.scales.mettler_toledo_backend import MettlerToledoWXS205SDUBackend

    async def read(port):
        scale = MettlerToledoWXS205SDUBackend(port=port, vid=None, pid=None)
        await scale.setup()
        try:
            return await scale.read_stable_weight(), await scale.read_weight_value_immediately()
        finally:
            await scale.stop()

    with ScaleEmulator("sics") as emulator:
        emulator.put(87.65)
        assert asyncio.run(read(emulator.port)) == (87.65, 87.65)


def test_the_sartorius_package_reads_the_sbi_emulator():
    from sartorius import Scale

    async def read(port):
        device = os.path.realpath(port)
        assert device.startswith("/dev/pts/")  # it would take any other name for a network address
        scale = Scale(device, timeout=30)
        with contextlib.closing(scale.hw):
            return await scale.get()

    with ScaleEmulator("sbi") as emulator:
        emulator.put(87.65)
        assert asyncio.run(read(emulator.port)) == {
            "mass": 87.65,
            "units": "g",
            "stable": True,
            "measurement": "net",
        }


def test_the_named_scale_is_remembered_and_kept_from_the_search_for_instruments(tmp_path):
    scale, memory = ("--data", tmp_path, "scale"), Memory(Store(tmp_path))
    assert "no scale" in inkmatch(*scale, "read").err
    assert "never searched" in inkmatch(*scale, "read", "--make", "sics").err
    with ScaleEmulator("and") as emulator:
        emulator.put(3)
        named = inkmatch_json(*scale, "use", "--make", "and", "--port", emulator.port, "--baud", 1200)
        assert named == {"scale": {"make": "and", "port": emulator.port, "baud": 1200, "framing": "7E1"}}
        assert (memory.excluded(), list(emulator.requests)) == ([emulator.port], [])
        assert inkmatch_json(*scale, "read")["grams"] == 3
    assert "nothing at" in inkmatch(*scale, "read").err
    assert inkmatch_json(*scale, "forget") == {"scale": None}
    assert memory.excluded() == []


def test_readings_go_on_after_the_cable_is_back(tmp_path):
    with ScaleEmulator("sics") as emulator, contextlib.closing(Bell()) as cancel:
        readings = (
            found for _, found in Scales(Store(tmp_path)).readings(ScaleChoice("sics", emulator.port), cancel)
        )
        assert next(readings) == (0, True, 0.01)
        emulator.unplug()
        assert isinstance(next(readings), NotConnected)
        emulator.put(7)
        emulator.plug_in()
        assert next(found for found in readings if isinstance(found, Weight)).grams == 7
        cancel.ring()
        assert not any(isinstance(found, Weight) for found in readings)
