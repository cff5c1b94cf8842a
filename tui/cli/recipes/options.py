"""The flags that make up the `Conditions` of a match."""

import argparse
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from edge.core.mixing.models import MODELS
from edge.samples import Sample
from edge.station.colour.tolerance import limits_in
from edge.station.recipes.conditions import Conditions
from edge.store import Store
from tui.cli.arguments import add_viewing, finite, positive
from tui.cli.samples import add_file_options, read_file

if TYPE_CHECKING:
    from edge.station.shop.finishes import Finish


def add_printing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--set", required=True, metavar="NAME", help="the ink set")
    parser.add_argument("--model", choices=MODELS, help="instead of the set's best")
    parser.add_argument(
        "--paper", metavar="NAME_OR_FILE", help="another paper: a kept one, or a file's first sample"
    )
    parser.add_argument("--press", metavar="NAME", help="another press, anilox or proofer: see `presses`")
    parser.add_argument("--finish", metavar="NAME", help="drying, varnish or lamination: see `finishes`")
    parser.add_argument("--thickness", type=positive, default=1.0, metavar="FACTOR", help="of the film (1)")
    add_viewing(parser)
    add_file_options(parser)


def add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-inks", type=int, default=3, metavar="N", help="1 to 4, extender not counted (3)"
    )
    repeatable = partial(parser.add_argument, action="append", default=[])
    repeatable(
        "--require", type=_required, metavar="INK[=PERCENT]", help="must be in, with at least this much"
    )
    repeatable("--exclude", metavar="INK", help="must stay out")
    repeatable("--cap", type=ink_amount, metavar="INK=PERCENT", help="at most this much")
    repeatable(
        "--limit", metavar="NAME=VALUE", help="a customer's limit, such as cmc=2, de76=3, dl=1 or dh=1.5"
    )
    parser.add_argument("--min-opacity", type=finite, metavar="PERCENT", help="the print must hide this well")
    parser.add_argument(
        "--resolution", type=positive, default=0.01, metavar="GRAMS", help="of the scale (0.01)"
    )


def ink_amount(text: str) -> tuple[str, float]:
    ink, equals, amount = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} needs an amount, as in Rubine=12.5")
    return ink, finite(amount)


def conditions_of(args: argparse.Namespace, store: Store) -> Conditions:
    given = vars(args)
    named = (
        "illuminant",
        "observer",
        "tolerance",
        "model",
        "thickness",
        "max_inks",
        "resolution",
        "batch",
        "capacity",
        "min_opacity",
    )
    return Conditions(
        **{name: given[name] for name in named if name in given},
        required=dict(given.get("require", ())),
        excluded=tuple(given.get("exclude", ())),
        caps=dict(given.get("cap", ())),
        limits=limits_in(" ".join(given.get("limit", ()))),
        paper=paper_of(args, store),
        press=_press(args, store),
        finish=_finish(args, store),
    )


def _required(text: str) -> tuple[str, float]:
    try:
        return ink_amount(text)
    except argparse.ArgumentTypeError:
        return text, 0.0


def _press(args: argparse.Namespace, store: Store) -> str | None:
    if args.press is None:
        return None
    from edge.station.ink_sets.sets import InkSets
    from edge.station.shop.setups import checked_press

    return checked_press(InkSets(store).get(args.set), args.press)


def _finish(args: argparse.Namespace, store: Store) -> "Finish | None":
    if args.finish is None:
        return None
    from edge.station.shop.finishes import Finishes

    return Finishes(store).get(args.finish)


def paper_of(args: argparse.Namespace, store: Store) -> Sample | None:
    if args.paper is None:
        return None
    from edge.station.shelves.papers import Papers

    papers = Papers(store)
    if args.paper not in papers.names() and Path(args.paper).exists():
        return read_file(args.paper, args)[0]
    return papers.get(args.paper)
