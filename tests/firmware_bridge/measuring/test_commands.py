import io
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from firmware_bridge.drivers.cr30.emulator import Cr30Emulator
from firmware_bridge.drivers.replay import Replay
from firmware_bridge.drivers.spectrolino.emulator import SpectrolinoEmulator
from firmware_bridge.measuring import discovery
from firmware_bridge.transport.trace import read_trace
from tests.firmware_bridge.rig import BLUE, RED, Aperture, near
from tests.support import ROOT, inkmatch, inkmatch_json

EMULATORS = {"cr30": Cr30Emulator, "spectrolino": SpectrolinoEmulator}


class Operator(io.StringIO):
    """Moves the emulator before pressing Enter."""

    def __init__(self, emulator, *positions):
        super().__init__()
        self._emulator, self._positions = emulator, iter(positions)

    def readline(self):
        self._emulator.position = next(self._positions)
        return "\n"


@pytest.mark.parametrize("kind", EMULATORS)
def test_a_traced_reading_replays_to_the_same_result(kind, tmp_path):
    trace = tmp_path / "trace.tsv"
    with EMULATORS[kind](Aperture(), pace=0) as emulator:
        emulator.switch("split")
        first = inkmatch_json("measure", "--instrument", kind, "--port", emulator.port, "--trace", trace)
    with Replay(read_trace(trace), pace=0) as replay:
        again = inkmatch_json(
            "--data", tmp_path / "other", "measure", "--instrument", kind, "--port", replay.port
        )
    (sample,) = first["samples"]
    assert sample["reflectance"] == near(BLUE)
    assert {"name", "lab", "density"} <= set(sample)
    assert {"instrument", "serial", "time"} <= set(sample["origin"])
    assert again["samples"][0]["reflectance"] == sample["reflectance"]


def test_averaging_shows_spread_and_strays():
    with Cr30Emulator(iter([BLUE, RED, BLUE]).__next__, pace=0) as emulator:
        outcome = inkmatch(
            "measure", "--instrument", "cr30", "--port", emulator.port, "--average", 3, "--json"
        )
    assert json.loads(outcome.out)["average"] == {
        "readings": 2,
        "strays": 1,
        "spread": pytest.approx(0, abs=0.1),
    }
    assert "Left out 1" in outcome.err


def test_calibrate_reference_verify(monkeypatch):
    with Cr30Emulator(Aperture(), pace=0) as emulator:
        monkeypatch.setenv("INKMATCH_INSTRUMENT", f"cr30:{emulator.port}")
        monkeypatch.setattr(sys, "stdin", io.StringIO())
        assert "needs Enter" in inkmatch("instrument", "calibrate").err
        assert "instrument calibrate" in inkmatch("instrument", "reference").err
        monkeypatch.setattr(sys, "stdin", Operator(emulator, "white", "black", "paper"))
        assert inkmatch_json("instrument", "calibrate")["calibration"]["expired"] is False
        emulator.position = "sample"
        assert inkmatch_json("instrument", "reference")["has_reference"]
        assert inkmatch_json("instrument", "verify")["verification"]["passed"]
        emulator.switch("drift")
        assert not inkmatch_json("instrument", "verify")["verification"]["passed"]
        assert "Clean both tiles" in inkmatch("instrument", "status").out
        assert inkmatch_json("instrument", "verify", "--limit", 3)["verification"]["passed"]


def test_find_use_forget(machine, monkeypatch):
    assert "INKMATCH_INSTRUMENT" in inkmatch("instrument", "find").out
    monkeypatch.setattr(discovery, "Roots", lambda: machine.roots)
    monkeypatch.delenv("INKMATCH_INSTRUMENT")
    with Cr30Emulator(Aperture(), pace=0) as found, SpectrolinoEmulator(Aperture(), pace=0) as chosen:
        machine.plug_serial(found, "ttyUSB0")
        (port,) = inkmatch_json("instrument", "find")["ports"]
        assert port["instrument"] == {"kind": "cr30", "model": "CR30", "serial": "EMULATED"}
        assert "CR30 EMULATED" in inkmatch("instrument", "find").out
        inkmatch_json("instrument", "use", "--instrument", "spectrolino", "--port", chosen.port)
        assert inkmatch_json("instrument", "status")["model"] == "Spectrolino"
        inkmatch_json("instrument", "forget")
        assert inkmatch_json("instrument", "exclude", found.port) == {"excluded": [found.port]}
        found.requests.clear()
        assert inkmatch_json("instrument", "find")["ports"][0]["excluded"]
        assert inkmatch("measure").status == 1 and not found.requests
        assert inkmatch_json("instrument", "include", found.port) == {"excluded": []}
        assert inkmatch_json("measure")["samples"][0]["origin"]["instrument"] == "CR30"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("measure --instrument cr30 --port absent", "nothing at absent"),
        ("measure --instrument spectrolino --port plain", "not a working serial port"),
        ("measure --instrument cr30 --port .", "not a working serial port"),
        ("measure --port plain", "--instrument"),
        ("measure --instrument cr30 --port plain --condition M1", "only under spotread"),
        ("measure --instrument cr30 --port plain --trace absent/trace", "Cannot write"),
        ("emulate --fault gremlins", "Choose from"),
        ("emulate --replay plain", "line 1"),
    ],
)
def test_mistakes_are_named(tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    Path("plain").write_text("text")
    outcome = inkmatch(*arguments.split())
    assert (outcome.status, outcome.out) == (1, "")
    assert words in outcome.err
    assert Path("plain").read_text() == "text"


def test_emulate_serves_a_file_in_turn_and_cleans_up(tmp_path):
    rows = [["sample", *range(400, 701, 10)], ["blue", *BLUE], ["red", *RED]]
    (tmp_path / "two.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    program = "import sys, tui.cli.main; sys.exit(tui.cli.main.main())"
    command = [
        sys.executable,
        "-c",
        program,
        "emulate",
        "spectrolino",
        "--samples",
        tmp_path / "two.csv",
        "--json",
    ]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=ROOT
    ) as process:
        try:
            port = json.loads(process.stdout.readline())["port"]
            measure = ("measure", "--instrument", "spectrolino", "--port", port)
            for factors in (BLUE, RED):
                assert inkmatch_json(*measure)["samples"][0]["reflectance"] == near(factors)
            process.stdin.write("lamp\n")
            process.stdin.close()
            assert any(line == "Faults: lamp.\n" for line in process.stderr)
            assert "lamp fault" in inkmatch(*measure).err
        finally:
            process.send_signal(signal.SIGTERM)
        assert (process.wait(), process.stdout.read()) == (0, "")
    assert not Path(port).parent.exists()
