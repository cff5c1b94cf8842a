"""The command `inks plan`."""

import argparse
from collections.abc import Callable
from pathlib import Path

from edge.store import Store
from tui.cli.arguments import Action, add_viewing, positive
from tui.cli.output import Report, table, warn


def add_plan(add: Callable[[str, Action, str], argparse.ArgumentParser]) -> None:
    parser = add("plan", _plan, "choose the prints that teach a new or an existing set most")
    parser.add_argument("--set", required=True, metavar="NAME")
    parser.add_argument(
        "--prints", type=int, metavar="N", help="at most this many; else as many as a round usually has"
    )
    parser.add_argument(
        "--inks", nargs="+", default=[], metavar="INK", help="a new set's base inks, or those to add to a set"
    )
    parser.add_argument(
        "--batch", type=positive, default=20.0, metavar="GRAMS", help="to mix for each print (20)"
    )
    parser.add_argument(
        "--resolution", type=positive, default=0.01, metavar="GRAMS", help="of the scale (0.01)"
    )
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="also write a mix table (.csv) to put the readings in"
    )
    add_viewing(parser)


def _plan(args: argparse.Namespace) -> Report:
    from edge.samples import Sample
    from edge.station.builder.planning import plan_prints
    from edge.station.builder.steps import weighable
    from edge.station.checks import checked_name
    from edge.station.ink_sets.sets import InkSets
    from edge.station.recipes.recipe import grams_text
    from edge.wording.inkroom.planning import print_name

    sets, name = InkSets(Store(args.data, warn)), checked_name(args.set, "an ink set")
    plan = plan_prints(sets.get(name) if name in sets.names() else None, args.inks, args.prints)
    samples = [Sample(print_name(percents), inks=percents) for percents in plan.prints]
    pours = [weighable(percents, args.batch, args.resolution) for percents in plan.prints]
    if args.output:
        from edge.formats import write_samples

        write_samples(args.output, [Sample("substrate"), *samples], "csv")
    prints = [
        {"name": one.name, "inks": one.inks, "grams": pour.inks, "extender_grams": pour.extender}
        for one, pour in zip(samples, pours, strict=True)
    ]
    gain = {"now": plan.gain.now, "after": plan.gain.after, "with_ten_more": plan.gain.with_ten_more}
    rows = [
        (
            number,
            one.name,
            ", ".join(f"{grams_text(grams, args.resolution)} {ink}" for ink, grams in pour.lines),
        )
        for number, (one, pour) in enumerate(zip(samples, pours, strict=True), 1)
    ]
    then = "Measure the prints and the bare paper, and bring them back with `inkmatch inks import`."
    return Report(
        {"prints": prints, "expected_de00": gain, "notes": plan.notes},
        [*table(("Print", "Percent", "Grams"), rows), "", *plan.notes, then],
    )
