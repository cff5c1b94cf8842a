"""The commands measure, instrument and emulate."""

import argparse
import contextlib
import json
import signal
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from edge.errors import InkmatchError
from edge.store import Store
from edge.text import printable
from firmware_bridge.drivers.driver import CONDITIONS, Choice
from firmware_bridge.drivers.registry import KINDS, emulated_kinds
from firmware_bridge.errors import NeedsCalibration
from firmware_bridge.measuring.discovery import Connector
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.session import DRIFT_LIMIT, MOST_READINGS, Session
from firmware_bridge.measuring.status import Status
from firmware_bridge.transport.trace import Trace
from tui.cli.arguments import add_viewing, positive, set_action, subcommands, viewing_of
from tui.cli.output import Report, table, warn
from tui.cli.samples import add_file_options, read_file, samples_report


def measure_command(parser: argparse.ArgumentParser) -> None:
    _add_instrument(set_action(parser, _measure))
    add_viewing(parser)
    parser.add_argument("--name", help="what to call the sample")
    other = parser.add_mutually_exclusive_group()
    other.add_argument("--row", metavar="TEXT", help="take a pasted row of Lab or a spectrum instead")
    other.add_argument(
        "--exported", action="store_true", help="take the watched folder's next reading instead"
    )
    parser.add_argument("--wait", type=positive, metavar="SECONDS", help="for --exported (120)")
    parser.add_argument("--scale", choices=("factor", "percent"), help="for --row: whether white is 1 or 100")
    parser.add_argument("--sample", metavar="NAME", help="which one, if several have come")
    parser.add_argument(
        "--average",
        type=int,
        choices=range(1, MOST_READINGS + 1),
        default=1,
        metavar="N",
        help="take N readings",
    )


def instrument_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    find = add("find", _find, "list the ports, and identify the instruments on the likely ones")
    find.add_argument(
        "--adapters", action="store_true", help="also ask plain serial adapters, whatever is on them"
    )
    _add_trace(find)
    _add_instrument(add("use", _use, "claim a port: remember its instrument as the station's"))
    add("forget", _forget, "go back to finding the instrument")
    for name, summary in (("exclude", "keep the search off a port"), ("include", "let the search back")):
        port = add(name, _exclude, summary)
        port.add_argument("port", metavar="PATH")
        port.set_defaults(excluded=name == "exclude")
    watch = add("watch", _watch, "take readings from a folder that an instrument's program exports into")
    watch.add_argument(
        "folder", nargs="?", type=Path, help="what is in it now counts as old; without it, show which"
    )
    watch.add_argument("--stop", action="store_true", help="watch no folder")
    add_file_options(watch)
    _add_instrument(add("status", _status, "show the instrument and the age of its calibration"))
    calibrate = _add_instrument(add("calibrate", _calibrate, "calibrate, step by step"))
    calibrate.epilog = "Each step is shown on stderr, and run when a line is read from stdin."
    _add_instrument(add("reference", _reference, "record the verification tile, after a calibration"))
    verify = _add_instrument(add("verify", _verify, "measure the verification tile, to reveal drift"))
    verify.add_argument(
        "--limit", type=positive, default=DRIFT_LIMIT, metavar="DE", help="largest drift that passes (1.0)"
    )


def emulate_command(parser: argparse.ArgumentParser) -> None:
    set_action(parser, _emulate)
    parser.add_argument("kind", nargs="?", choices=list(emulated_kinds()), default=KINDS[0])
    served = parser.add_mutually_exclusive_group()
    served.add_argument("--samples", type=Path, metavar="FILE", help="serve this file's spectra in turn")
    served.add_argument("--replay", type=Path, metavar="TRACE", help="answer as a recorded instrument did")
    parser.add_argument("--fault", action="append", default=[], metavar="NAME", help="start with a fault")
    add_file_options(parser)


def _add_instrument(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--instrument", choices=KINDS, help="else the remembered one, else the first found")
    parser.add_argument("--port", metavar="PATH", help="for spotread also a number in its list")
    parser.add_argument(
        "--condition",
        type=str.upper,
        choices=CONDITIONS,
        default="",
        help="for spotread, where it can be set",
    )
    _add_trace(parser)
    return parser


def _add_trace(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--trace", type=Path, metavar="FILE", help="add the traffic to this file")


def _connector(args: argparse.Namespace, memory: Memory, *, strict: bool = True) -> Connector:
    if args.port and not args.instrument:
        raise InkmatchError(f"Say what is on {args.port}: add --instrument with one of {', '.join(KINDS)}.")
    if args.condition and not args.port:
        raise InkmatchError("--condition needs --instrument spotread and --port.")
    choice = Choice(args.instrument, args.port, args.condition) if args.port else None
    trace = Trace(args.trace) if args.trace else None
    return Connector(memory, choice, kind=args.instrument, trace=trace, strict=strict)


@contextlib.contextmanager
def _session(args: argparse.Namespace, *, strict: bool = True) -> Iterator[Session]:
    try:
        with _connector(args, Memory(Store(args.data)), strict=strict).connect() as session:
            yield session
    except NeedsCalibration as error:
        raise InkmatchError(f"{error} The command is `inkmatch instrument calibrate`.") from error


def _measure(args: argparse.Namespace) -> Report:
    if args.row is not None or args.exported:
        return _measured_elsewhere(args)
    with _session(args, strict=False) as session:
        measurement = session.measure(args.average, args.name or "reading")
    for warning in measurement.warnings:
        warn(warning)
    report = samples_report([measurement.sample], viewing_of(args))
    data, lines = {**report.data, "warnings": list(measurement.warnings)}, list(report.lines)
    if args.average > 1:
        kept, strays = len(measurement.readings), len(measurement.strays)
        data["average"] = {"readings": kept, "strays": strays, "spread": measurement.spread}
        lines.append(f"Mean of {kept} readings, all within {measurement.spread:.2f} ΔE00 of it.")
    return Report(data, lines)


def _measured_elsewhere(args: argparse.Namespace) -> Report:
    from edge.station.inbox.watched import WatchedFolder
    from tui.cli.instruments.arriving import exported, pasted

    if args.instrument or args.port or args.average > 1:
        raise InkmatchError(
            "--row and --exported use no instrument. Leave out --instrument, --port and --average."
        )
    sample = (
        exported(WatchedFolder(Store(args.data)), args, args.wait)
        if args.exported
        else pasted(args.row, args)
    )
    report = samples_report([replace(sample, name=args.name or sample.name)], viewing_of(args))
    return Report({**report.data, "warnings": []}, report.lines)


def _watch(args: argparse.Namespace) -> Report:
    from edge.station.inbox.watched import WatchedFolder

    watched = WatchedFolder(Store(args.data))
    if args.column or args.amounts or args.mix_total or args.rgb:
        raise InkmatchError(
            "A watched folder takes --scale, --encoding, --prefer and --values. Leave the others out."
        )
    if args.stop:
        watched.stop()
    elif args.folder:
        watched.watch(args.folder, args.scale, args.encoding, args.prefer, args.values)
    folder = watched.folder()
    return Report(
        {"folder": folder and str(folder)}, [f"Watching {folder}." if folder else "No folder is watched."]
    )


def _find(args: argparse.Namespace) -> Report:
    connector = Connector(Memory(Store(args.data)), trace=Trace(args.trace) if args.trace else None)
    records, rows = [], []
    for port, status in connector.survey(args.adapters):
        found = {"kind": status.kind, "model": status.model, "serial": status.serial}
        records.append(
            {
                "port": port.stable_path,
                "usb_id": port.usb_id,
                "description": port.description,
                "instrument": found if status.connected else None,
                "problem": status.problem,
                "excluded": connector.is_excluded(port),
            }
        )
        rows.append((port.stable_path, port.usb_id, status.problem or " ".join(found.values())))
    return Report(
        {"ports": records}, table(("Port", "USB id", "Found"), rows) if rows else [connector.nothing]
    )


def _use(args: argparse.Namespace) -> Report:
    memory = Memory(Store(args.data))
    connector = _connector(args, memory)
    with connector.connect() as session:
        if not connector.prefer(session.choice):
            raise InkmatchError(
                memory.trouble or f"{session.choice.port} is no lasting name. Use a link to it."
            )
        return _status_report(session.status())


def _forget(args: argparse.Namespace) -> Report:
    memory = Memory(Store(args.data))
    memory.choose(None)
    if memory.trouble:
        raise InkmatchError(memory.trouble)
    return Report({}, ["The station will look for its instrument again."])


def _exclude(args: argparse.Namespace) -> Report:
    memory = Memory(Store(args.data))
    Connector(memory).exclude(args.port, args.excluded)
    ports = memory.excluded()
    return Report({"excluded": ports}, [f"The search keeps off: {', '.join(ports) or 'no port'}."])


def _status(args: argparse.Namespace) -> Report:
    with _session(args) as session:
        return _status_report(session.status())


def _calibrate(args: argparse.Namespace) -> Report:
    with _connector(args, Memory(Store(args.data))).connect() as session:
        for step in session.driver.calibration_steps():
            print(printable(f"{step.instruction} Then press Enter."), file=sys.stderr, flush=True)
            if not sys.stdin.readline():
                raise InkmatchError("The calibration was not finished: each step needs Enter. Run it again.")
            session.calibrate(step)
        return _saved(session)


def _reference(args: argparse.Namespace) -> Report:
    with _session(args) as session:
        session.record_reference()
        return _saved(session)


def _verify(args: argparse.Namespace) -> Report:
    with _session(args) as session:
        session.verify(args.limit)
        return _saved(session)


def _saved(session: Session) -> Report:
    if session.memory.trouble:
        warn(session.memory.trouble)
    return _status_report(session.status())


def _status_report(status: Status) -> Report:
    calibration, verification = status.calibration, status.verification
    data: dict[str, object] = {
        "kind": status.kind,
        "port": status.port,
        "model": status.model,
        "serial": status.serial,
        "condition": status.condition,
        "calibration": {
            "time": calibration.moment.time if calibration.moment else None,
            "age_seconds": calibration.age,
            "expired": calibration.expired,
            "required": calibration.required,
        },
        "has_reference": status.has_reference,
        "verification": None,
    }
    lines = [
        f"{status.model}, serial number {status.serial or 'unknown'}, on {status.port}",
        f"Condition {status.condition or 'unknown'}.",
        calibration.required or f"{calibration.summary}.",
    ]
    if verification:
        data["verification"] = {
            "time": verification.moment.time,
            "de00": verification.de00,
            "limit": verification.limit,
            "passed": verification.passed,
        }
        lines.append(verification.summary)
    elif status.has_reference:
        lines.append("A verification tile is recorded.")
    return Report(data, lines)


def _emulate(args: argparse.Namespace) -> Report:
    from firmware_bridge.pressroom import console

    samples = read_file(args.samples, args) if args.samples else None
    emulator = console.build(args.kind, samples, args.replay)
    for fault in args.fault:
        emulator.switch(fault)
    with emulator, _until_stopped():
        kind = emulated_kinds()[args.kind]
        print(json.dumps({"kind": kind, "port": emulator.port}) if args.json else emulator.port, flush=True)
        print(console.help_for(emulator), file=sys.stderr, flush=True)
        for line in sys.stdin:
            if line.strip() == "quit":
                break
            print(printable(console.obey(emulator, line.strip())), file=sys.stderr, flush=True)
        else:
            signal.pause()  # started in the background, without input
    raise SystemExit(0)  # the one JSON object has been printed


@contextlib.contextmanager
def _until_stopped() -> Iterator[None]:
    before = {
        number: signal.signal(number, signal.default_int_handler)
        for number in (signal.SIGHUP, signal.SIGTERM)
    }
    try:
        with contextlib.suppress(KeyboardInterrupt):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
