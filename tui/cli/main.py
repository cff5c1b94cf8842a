"""Picks the command, runs it, and turns its report or error into output."""

import argparse
import gc
import json
import os
import re
import sys
from collections.abc import Sequence

from edge.errors import InkmatchError
from edge.text import printable
from tui.cli.commands import COMMANDS, add_arguments, top_parser
from tui.cli.output import Report, warn
from tui.cli.speed import without_collecting


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are small: starting a pool of BLAS threads costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with without_collecting():
            args = _parse(list(sys.argv[1:] if argv is None else argv))
            if argv is None:  # the process is ours, and its modules stay: no collection need visit them again
                gc.freeze()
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
        from edge.log import log_fault, log_path

        log_fault(error)
        warn(f"internal error ({type(error).__name__}: {error}). The details to report are in {log_path()}.")
        return 70


def _parse(argv: list[str]) -> argparse.Namespace:
    top = top_parser()
    top.add_argument("command", nargs="?", default="station", choices=COMMANDS, metavar="COMMAND")
    top.add_argument("rest", nargs=argparse.REMAINDER, metavar="...", help="see inkmatch COMMAND --help")
    chosen = top.parse_args(argv)
    if chosen.version:
        return argparse.Namespace(action=_version, json=False)
    # argparse takes -1e-05, as a script may print an a*, for a flag.
    rest = [f"{float(word):.12f}" if re.fullmatch(r"-\d+\.?\d*e-\d+", word) else word for word in chosen.rest]
    parser = argparse.ArgumentParser(
        prog=f"inkmatch {chosen.command}", description=COMMANDS[chosen.command][1]
    )
    add_arguments(chosen.command, parser)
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
