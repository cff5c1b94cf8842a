"""The `opacity` command."""

import argparse
from pathlib import Path

from edge.station.ink_sets.sets import InkSets
from edge.station.runs.opacity import learn_opacity, learnt_in_words, opacity, over_white_for
from edge.store import Store
from tui.cli.arguments import subcommands
from tui.cli.output import Report, table, warn
from tui.cli.samples import add_file_options, read_file, read_table


def opacity_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    showing = add("show", _show, "show the opacity of prints that were read over white and over black")
    showing.add_argument("--white", type=Path, nargs="+", required=True, metavar="FILE")
    showing.add_argument(
        "--black", type=Path, required=True, metavar="FILE", help="paired by name, or in order"
    )
    learning = add("learn", _learn, "teach an ink set opacity, so that --min-opacity can limit its recipes")
    learning.add_argument("table", type=Path, metavar="TABLE", help="a mix table of prints read over black")
    learning.add_argument("--set", required=True, metavar="NAME", help="the ink set")
    for own in (showing, learning):
        add_file_options(own)


def _show(args: argparse.Namespace) -> Report:
    whites = [sample for path in args.white for sample in read_file(path, args)]
    pairs, warnings = over_white_for(read_file(args.black, args), whites)
    found = [(black.name, opacity(white, black)) for white, black in pairs]
    records = [
        {
            "name": name,
            "opacity": one.percent,
            "y_white": one.over_white,
            "y_black": one.over_black,
            "warnings": one.warnings,
        }
        for name, one in found
    ]
    lines = table(
        ["Sample", "Opacity, %", "Y over white", "Y over black"], [[name, *one[:3]] for name, one in found]
    )
    lines += [f"! {name}: {warning}" for name, one in found for warning in one.warnings]
    return Report(
        {"samples": records, "warnings": warnings}, lines + [f"! {warning}" for warning in warnings]
    )


def _learn(args: argparse.Namespace) -> Report:
    hiding = learn_opacity(InkSets(Store(args.data, warn)), args.set, read_table(args.table, args).samples)
    data = {
        "set": args.set,
        "prints": hiding["prints"],
        "inks": list(hiding["scattering"]),
        "error": hiding["error"],
    }
    return Report(data, [learnt_in_words(args.set, hiding)])
