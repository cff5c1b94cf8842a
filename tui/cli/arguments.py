"""Arguments that several commands share."""

import argparse
import math
from collections.abc import Callable

from edge.core.colour.viewing import ILLUMINANTS, OBSERVERS, Viewing
from tui.cli.output import Report

Action = Callable[[argparse.Namespace], Report]


def set_action(parser: argparse.ArgumentParser, action: Action) -> argparse.ArgumentParser:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(action=action)
    return parser


def subcommands(parser: argparse.ArgumentParser) -> Callable[[str, Action, str], argparse.ArgumentParser]:
    """A function that adds a subcommand, from its name, action and summary, and returns its parser."""
    choices = parser.add_subparsers(required=True, metavar="ACTION")

    def add(name: str, action: Action, summary: str) -> argparse.ArgumentParser:
        return set_action(choices.add_parser(name, help=summary, description=summary), action)

    return add


def add_viewing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--illuminant", type=str.upper, choices=ILLUMINANTS, default="D50")
    parser.add_argument("--observer", type=int, choices=OBSERVERS, default=2)
    parser.add_argument(
        "--tolerance",
        type=positive,
        default=1.0,
        metavar="DE",
        help="largest colour difference that passes (1.0)",
    )


def viewing_of(args: argparse.Namespace) -> Viewing:
    return Viewing(args.illuminant, args.observer)


def finite(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e9:
        raise argparse.ArgumentTypeError(f"{text!r} is not a usable number")
    return value


def positive(text: str) -> float:
    value = finite(text)
    if value <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} must be more than 0")
    return value
