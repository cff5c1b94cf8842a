"""The real command on a terminal: how it starts and how it ends."""

import signal
import sys

import pytest

from firmware_bridge.measuring.supervisor import Supervisor
from firmware_bridge.pressroom.demo import Bench
from tests.screens.terminal import INKMATCH, Terminal
from tests.support import inkmatch

SCREEN_GIVEN_BACK = b"\x1b[?1049l"


def test_the_demo_needs_only_enter_and_leaves_nothing(tmp_path):
    scratch, trace = tmp_path / "scratch", tmp_path / "trace"
    scratch.mkdir()
    with Terminal(INKMATCH, "demo", "--trace", trace, TMPDIR=scratch) as terminal:
        terminal.expect("synthetic inks", "Fitting the inks", "Measure a target")
        mix = ("an empty bucket", "before you pour", "Make up", "All is weighed", "Stir, print")
        addition = ("The bucket grows", "before you pour", "All is weighed", "Trial 2")
        for shown in ("Use it", *mix, *addition, "PASS", "APPROVED"):
            terminal.go_on(shown)
        terminal.send("\x11")  # Ctrl+Q, while the ink set is learning
        assert terminal.finish() == 0
    assert trace.stat().st_size and not list(scratch.iterdir()) and not (tmp_path / "store").exists()


def test_a_hang_up_while_the_demo_is_fitting_leaves_nothing(tmp_path):
    with Terminal(INKMATCH, "demo", TMPDIR=tmp_path) as terminal:
        terminal.expect("Fitting the inks")
        terminal.hang_up()
        assert terminal.process.wait(60) == 128 + signal.SIGHUP
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("ending", ["hang-up", "vanished terminal", "SIGTERM"])
def test_each_ending_frees_the_instrument(station, ending):
    bench = Bench(pace=0)
    with bench.emulator as emulator:
        command = (INKMATCH, "station", "--instrument", "cr30", "--port", emulator.port)
        with Terminal(*command, controlling=ending != "vanished terminal") as terminal:
            terminal.expect("CR30: not calibrated")
            if ending == "SIGTERM":
                terminal.process.terminate()
                terminal.finish()
                assert SCREEN_GIVEN_BACK in terminal.output
            else:
                terminal.hang_up()
                terminal.process.wait(60)
        with Supervisor(None, bench.choice) as instrument:
            assert instrument.connect().connected


def test_a_bug_ends_with_one_line_and_no_variables():
    faulty = (
        "import sys, edge.station.station as s, tui.cli.main as m\n"
        "def settings(self, customer='Secret' + 'Brand'): return 1 / 0\n"
        "s.Station.settings = settings\n"
        "sys.exit(m.main([]))"
    )
    with Terminal(sys.executable, "-c", faulty) as terminal:
        assert terminal.finish() == 70
    after = terminal.output.rpartition(SCREEN_GIVEN_BACK)[2]
    assert (
        b"ZeroDivisionError" in after and b"Traceback" not in after and b"SecretBrand" not in terminal.output
    )


@pytest.mark.parametrize("command", [(), ("demo",)])
def test_without_a_terminal(command):
    outcome = inkmatch(*command)
    assert outcome.status == 1 and "needs a terminal" in outcome.err and not outcome.out
