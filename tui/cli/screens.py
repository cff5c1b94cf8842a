"""The commands station and demo, which open the screens."""

import argparse
import contextlib
import gc
import os
import sys
from pathlib import Path

from edge.errors import InkmatchError
from edge.store import Store
from edge.store.files.disk import remove_for_good
from firmware_bridge.drivers.driver import KINDS, Choice
from tui.cli.output import Report

DEMO_BADGE = "Demo: synthetic inks"


def station_command(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(action=_station, json=False)
    parser.add_argument("--instrument", choices=KINDS, help="else the remembered one, else the first found")
    parser.add_argument("--port", metavar="PATH", help="for spotread also a number in its list")
    _add_trace(parser)


def demo_command(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(action=_demo, json=False)
    _add_trace(parser)


def _add_trace(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--trace", type=Path, metavar="FILE", help="add the instrument's traffic to this file"
    )


def _station(args: argparse.Namespace) -> Report:
    if bool(args.instrument) != bool(args.port):
        raise InkmatchError("--instrument and --port go together. Give both, or neither to have it found.")
    _begin()
    from edge.station.station import Station
    from firmware_bridge.measuring.supervisor import Supervisor
    from tui.app.running import run
    from tui.screens.application import StationApp

    store = Store(args.data)
    choice = Choice(args.instrument, args.port) if args.port else None
    instrument = Supervisor(store, choice, trace=args.trace)
    run(StationApp(Station(store), instrument), instrument.close)
    return Report({}, [])


def _demo(args: argparse.Namespace) -> Report:
    _begin()
    import tempfile

    from edge.station.station import Station
    from firmware_bridge.pressroom.demo import Bench, furnish
    from firmware_bridge.scales.demo import DemoScales
    from tui.app.running import run
    from tui.screens.application import StationApp

    with contextlib.ExitStack() as stack:
        folder = Path(tempfile.mkdtemp(prefix="inkmatch-demo-"))
        stack.callback(remove_for_good, folder)
        bench = Bench()
        stack.enter_context(bench.emulator)
        store = Store(folder / "store")
        instrument = bench.instrument(store, args.trace)
        stack.callback(instrument.close)
        scales = stack.enter_context(DemoScales(store))
        app = StationApp(
            Station(store), instrument, place=bench.place, prepare=furnish, badge=DEMO_BADGE, scales=scales
        )
        run(app, stack.close)
    return Report({}, [])


def _begin() -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()) or os.environ.get("TERM") == "dumb":
        raise InkmatchError(
            "The station needs a terminal. Run it in one (over SSH, with `ssh -t`), "
            "or see `inkmatch --help` for the commands that scripts can use."
        )
    gc.disable()  # start-up makes no garbage, and looking for it costs a tenth of the time. `run` ends this
