"""`scale`: read a scale, name the station's, and weigh by it."""

import argparse
import contextlib
import os
import time

from edge.errors import InkmatchError
from edge.store import Store
from firmware_bridge.scales.makes import MAKES
from firmware_bridge.scales.stand import BAUDS, FRAMINGS, ScaleChoice, Scales
from tui.cli.arguments import positive, subcommands
from tui.cli.output import Report, warn


def scale_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    read = add("read", _read, "read a scale once; without --make and --port, the station's")
    read.add_argument(
        "--stable",
        nargs="?",
        type=positive,
        const=10.0,
        metavar="SECONDS",
        help="wait for a stable weight (10)",
    )
    use = add("use", _use, "name the scale that guides the station's weighings")
    for action in (read, use):
        action.add_argument("--make", type=str.lower, choices=MAKES, required=action is use)
        action.add_argument("--port", metavar="PATH", required=action is use)
        action.add_argument(
            "--baud", type=int, choices=BAUDS, metavar="BAUD", help="else the make's usual one"
        )
        action.add_argument(
            "--framing",
            type=str.upper,
            choices=FRAMINGS,
            metavar="8N1",
            help="data bits, parity and stop bits",
        )
    add("show", _show, "show which scale the station uses")
    add("forget", _forget, "weigh without a scale from now on")

    weigh = add("weigh", _weigh, "be guided through a weighing, one ink at a time")
    weigh.add_argument("amounts", nargs="*", metavar="INK=MASS", help="such as Rubine=42.5 Extender=1.2kg")
    weigh.add_argument(
        "--job", type=int, metavar="N", help="instead, weigh and record what this job asks for"
    )
    weigh.add_argument("--set", metavar="NAME", help="the ink set of the amounts, to keep their colour")
    weigh.add_argument(
        "--resolution", type=positive, default=0.01, metavar="GRAMS", help="for the amounts (0.01)"
    )
    weigh.add_argument("--capacity", type=positive, metavar="GRAMS", help="of the bucket for the amounts")
    weigh.add_argument("--by-hand", action="store_true", help="tick the lines off, and leave the scale alone")
    weigh.add_argument("--afresh", action="store_true", help="forget a weighing of this that was begun")


def _scales(args: argparse.Namespace) -> Scales:
    return Scales(Store(args.data, warn))


def _named(args: argparse.Namespace) -> ScaleChoice:
    if not (args.make and args.port):
        raise InkmatchError("Give both --make and --port. A scale is never searched for.")
    return ScaleChoice(args.make, os.path.abspath(args.port), args.baud, args.framing)


def _read(args: argparse.Namespace) -> Report:
    choice = _named(args) if args.make or args.port or args.baud or args.framing else _scales(args).chosen()
    if choice is None:
        raise InkmatchError("The station has no scale. Give --make and --port, or see `inkmatch scale use`.")
    with contextlib.closing(choice.open()) as scale:
        weight = scale.weight()
        deadline = time.monotonic() + (args.stable or 0)
        while args.stable and not weight.stable:
            if time.monotonic() > deadline:
                raise InkmatchError(
                    f"The scale on {choice.port} does not come to rest. Shield it from draughts."
                )
            weight = scale.weight()
    return Report({"grams": weight.grams, "stable": weight.stable}, [weight.text])


def _use(args: argparse.Namespace) -> Report:
    _scales(args).choose(_named(args))
    return _show(args)


def _forget(args: argparse.Namespace) -> Report:
    _scales(args).choose(None)
    return _show(args)


def _show(args: argparse.Namespace) -> Report:
    if (choice := _scales(args).chosen()) is None:
        return Report({"scale": None}, ["The station has no scale, so lines are ticked off by hand."])
    baud, framing = choice.settings
    data = {"make": choice.make, "port": choice.port, "baud": baud, "framing": framing}
    return Report({"scale": data}, [choice.summary])


def _weigh(args: argparse.Namespace) -> Report:
    from tui.cli.weighing.guided import weigh  # it needs numpy, and reading a scale does not

    return weigh(args)
