"""Picks the command, runs it, and turns its report or error into output.

A command is a function in a module of this package. It receives its parser, adds its arguments, and
names the function to run with `set_action`. Only the chosen command's module is imported.
"""

import argparse
import importlib
import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from edge.errors import InkmatchError
from edge.text import printable
from tui.cli.output import Report, warn

COMMANDS = {
    "demo": ("screens", "open the station with synthetic inks and an emulated instrument"),
    "station": ("screens", "open the station; the same as no command"),
    "read": ("transfer.files", "show the samples in a measurement file"),
    "convert": ("transfer.files", "write a measurement file as CGATS, CxF3 or CSV"),
    "measure": ("instruments.commands", "take one reading"),
    "instrument": ("instruments.commands", "find, calibrate or verify an instrument"),
    "emulate": ("instruments.commands", "run an emulated instrument on a pseudo-terminal"),
    "inks": ("ink_sets.inks", "build, inspect and exchange ink sets"),
    "predict": ("recipes.match", "predict the colours of recipes"),
    "match": ("recipes.match", "find recipes for targets"),
    "correct": ("recipes.correct", "find what to add to a bucket"),
    "rescue": ("recipes.correct", "find what to add to a bucket that was weighed wrong"),
    "targets": ("shelves.commands", "keep targets"),
    "papers": ("shelves.commands", "keep readings of other papers"),
    "leftovers": ("shelves.commands", "keep track of leftover ink"),
    "jobs": ("jobs.commands", "search the job history and print tickets"),
    "colour": ("tools.colorimetry", "show samples in every colour space"),
    "compare": ("tools.colorimetry", "pass or fail samples against a standard"),
    "ladder": ("tools.ladders", "check a tint ladder, or plan the next one"),
    "dilute": ("tools.ladders", "predict a dilution, or find one for a density or colour"),
    "halftone": ("tools.halftone", "build spot colours from CMY dots"),
    "backup": ("transfer.upkeep", "copy the whole store into one file"),
    "restore": ("transfer.upkeep", "bring back a backup"),
    "check": ("transfer.upkeep", "check the store for damage"),
    "doctor": ("instruments.doctor", "check this installation"),
    "board": ("transfer.board", "export the core and an ink set for a MicroPython board"),
}


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are small: starting a pool of BLAS threads costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        args = _parse(list(sys.argv[1:] if argv is None else argv))
        report: Report = args.action(args)
        return _show(report, args.json)
    except SystemExit as stop:  # argparse has said why
        return stop.code if isinstance(stop.code, int) else 1
    except InkmatchError as error:
        warn(str(error))
        return 1
    except KeyboardInterrupt:
        warn("interrupted")
        return 130
    except Exception as error:  # scripts are promised a message, never a traceback
        if os.environ.get("INKMATCH_DEBUG"):
            raise
        warn(f"internal error ({type(error).__name__}: {error}). Set INKMATCH_DEBUG=1 for details to report.")
        return 70


def _parse(argv: list[str]) -> argparse.Namespace:
    listing = "\n".join(f"  {name:<12}{summary}" for name, (_, summary) in COMMANDS.items())
    top = argparse.ArgumentParser(
        prog="inkmatch",
        description="A spot-colour matching station for printers.",
        epilog=f"commands:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument(
        "--data", type=Path, metavar="DIR", help="the store; else INKMATCH_DATA, else XDG's folder"
    )
    top.add_argument("--version", action="store_true", help="show the version")
    top.add_argument("command", nargs="?", default="station", choices=COMMANDS, metavar="COMMAND")
    top.add_argument("rest", nargs=argparse.REMAINDER, metavar="...", help="see inkmatch COMMAND --help")
    chosen = top.parse_args(argv)
    if chosen.version:
        return argparse.Namespace(action=_version, json=False)
    # argparse takes -1e-05, as a script may print an a*, for a flag.
    rest = [f"{float(word):.12f}" if re.fullmatch(r"-\d+\.?\d*e-\d+", word) else word for word in chosen.rest]
    module, summary = COMMANDS[chosen.command]
    parser = argparse.ArgumentParser(prog=f"inkmatch {chosen.command}", description=summary)
    getattr(importlib.import_module(f"tui.cli.{module}"), f"{chosen.command}_command")(parser)
    return parser.parse_args(rest, argparse.Namespace(data=chosen.data))


def _version(_: argparse.Namespace) -> Report:
    from importlib.metadata import version

    return Report({}, [f"inkmatch {version('inkmatch')}"])


def _show(report: Report, as_json: bool) -> int:
    encoding = sys.stdout.encoding or "utf-8"
    try:
        if as_json:
            print(json.dumps(report.data, allow_nan=False))
        else:
            for line in report.lines:
                print(printable(line).encode(encoding, "replace").decode(encoding))
        sys.stdout.flush()
    except OSError as error:
        if not isinstance(error, BrokenPipeError):  # as in `inkmatch read FILE | head`, which is no fault
            warn(f"the output could not be written ({error.strerror}). Send it elsewhere.")
        # Else Python tries again as it exits, and complains.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return report.status
