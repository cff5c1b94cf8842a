"""The `targets`, `papers` and `leftovers` commands."""

import argparse
from collections.abc import Callable
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats import FORMATS
from edge.station.checks import checked_grams
from edge.station.colour.tolerance import limits_in, limits_text
from edge.station.shelves.leftovers import Leftover
from edge.station.station import Station
from edge.station.stock.masses import grams_in
from edge.station.stock.stamps import merged_lots
from edge.station.stock.stock import base_named
from edge.store import Store
from tui.cli.arguments import add_viewing, finite, subcommands, viewing_of
from tui.cli.one_sample import add_sample_choice, read_one
from tui.cli.output import Report, table, warn
from tui.cli.recipes.options import ink_amount
from tui.cli.recipes.output import percents_text
from tui.cli.samples import add_file_options, add_import_options, samples_report


def station_of(args: argparse.Namespace) -> Station:
    return Station(Store(args.data, warn))


def mass(text: str) -> float:
    """Grams, or a mass with its unit. A bare number is read as any script would mean it."""
    try:
        return finite(text)
    except argparse.ArgumentTypeError:
        try:
            return grams_in(text)
        except InkmatchError as error:
            raise argparse.ArgumentTypeError(str(error)) from None


def add_deleting(add: Callable[..., argparse.ArgumentParser], shelf: str, key: type) -> None:
    """The `delete` and `undelete` actions for one of the station's collections, by number or by name."""

    def act(args: argparse.Namespace) -> Report:
        getattr(getattr(station_of(args), shelf), args.verb)(args.which)
        undo = f" `inkmatch {shelf} undelete` brings it back." if args.verb == "delete" else ""
        return Report({f"{args.verb}d": args.which}, [f"{args.verb.capitalize()}d {args.which}.{undo}"])

    for verb, summary in (
        ("delete", "delete one; this can be undone"),
        ("undelete", "bring a deleted one back"),
    ):
        action = add(verb, act, summary)
        action.add_argument("which", type=key, metavar="NUMBER" if key is int else "NAME")
        action.set_defaults(verb=verb)


def targets_command(parser: argparse.ArgumentParser) -> None:
    from tui.cli.transfer.files import import_targets

    add = subcommands(parser)
    listing = add("list", _list_targets, "list the kept targets")
    listing.add_argument("--deleted", action="store_true", help="the deleted ones instead")
    add_viewing(listing)
    importing = add("import", import_targets, "keep a file's samples as targets")
    importing.add_argument("file", type=Path, metavar="FILE")
    add_file_options(importing)
    add_import_options(importing)
    limiting = add("tolerance", _limit_target, "set or clear a target's own tolerance")
    limiting.add_argument("which", type=int, metavar="NUMBER")
    limiting.add_argument(
        "limits", nargs="*", metavar="NAME=VALUE", help="such as cmc=2 dl=1; none clears it"
    )
    exporting = add("export", _export_targets, "write all targets as CGATS, CxF3 or CSV")
    exporting.add_argument("file", type=Path, metavar="FILE")
    exporting.add_argument("--format", choices=FORMATS, help="else by the file's suffix")
    add_deleting(add, "targets", int)


def _list_targets(args: argparse.Namespace) -> Report:
    shelf = station_of(args).targets
    targets = shelf.deleted() if args.deleted else shelf.all()
    described = samples_report([target.sample for target in targets], viewing_of(args)).data["samples"]
    entries = [{"id": target.id} | sample for target, sample in zip(targets, described, strict=True)]
    rows = [(entry["id"], entry["name"], *map(float, entry["lab"])) for entry in entries]
    return Report({"targets": entries}, table(("No.", "Target", "L*", "a*", "b*"), rows))


def _limit_target(args: argparse.Namespace) -> Report:
    limits = limits_in(" ".join(args.limits))
    station_of(args).targets.set_limits(args.which, limits)
    line = f"Target {args.which}: {limits_text(limits) or 'no tolerance of its own'}."
    return Report({"id": args.which, "limits": limits}, [line])


def _export_targets(args: argparse.Namespace) -> Report:
    count = station_of(args).targets.export(args.file, args.format)
    return Report({"file": str(args.file), "targets": count}, [f"Wrote {count} targets to {args.file}."])


def papers_command(parser: argparse.ArgumentParser) -> None:
    from tui.cli.shop.presses import add_paper_learning, learn_paper

    add = subcommands(parser)
    add_viewing(add("list", _list_papers, "list the kept papers"))
    adding = add("add", _add_paper, "keep a reading of an unprinted paper")
    adding.add_argument("name", metavar="NAME")
    adding.add_argument("file", type=Path, metavar="FILE")
    add_sample_choice(adding)
    add_file_options(adding)
    add_paper_learning(add("learn", learn_paper, "learn how an ink set prints on a paper, from a few prints"))
    add_deleting(add, "papers", str)


def _list_papers(args: argparse.Namespace) -> Report:
    papers = station_of(args).papers
    return samples_report([papers.get(name) for name in papers.names()], viewing_of(args))


def _add_paper(args: argparse.Namespace) -> Report:
    paper = station_of(args).papers.add(args.name, read_one(args.file, args))
    return Report({"name": paper.name}, [f'Kept "{paper.name}". Use it with --paper.'])


def leftovers_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    listing = add("list", _list_leftovers, "list what is on the shelf")
    listing.add_argument("--deleted", action="store_true", help="the deleted ones instead")
    adding = add("add", _add_leftover, "put a leftover on the shelf, known by its recipe, a print or both")
    adding.add_argument("name", metavar="NAME")
    adding.add_argument("--set", required=True, metavar="NAME")
    adding.add_argument("--grams", type=mass, required=True)
    adding.add_argument("--recipe", type=ink_amount, nargs="+", metavar="INK=PERCENT")
    adding.add_argument(
        "--print", type=Path, metavar="FILE", dest="file", help="a reading of it on the set's paper"
    )
    adding.add_argument("--lot", action="append", default=[], metavar="BASE=LOT", help="a lot that it holds")
    add_sample_choice(adding)
    add_file_options(adding)
    weighing = add("weigh", _weigh_leftover, "say how much of a leftover there is now")
    weighing.add_argument("number", type=int, metavar="NUMBER")
    weighing.add_argument("grams", type=mass, metavar="GRAMS")
    add_deleting(add, "leftovers", int)


def leftovers_report(leftovers: list[Leftover]) -> Report:
    rows = [
        (
            one.id,
            one.name,
            one.ink_set,
            float(one.grams),
            percents_text(one.inks) if one.inks else "known by its print",
        )
        for one in leftovers
    ]
    data = {
        "leftovers": [
            {
                "id": one.id,
                "name": one.name,
                "ink_set": one.ink_set,
                "grams": one.grams,
                "inks": one.inks,
                "job": one.job,
                "lots": one.lots,
            }
            for one in leftovers
        ]
    }
    return Report(data, table(("No.", "Leftover", "Set", "Grams", "Recipe"), rows))


def _list_leftovers(args: argparse.Namespace) -> Report:
    shelf = station_of(args).leftovers
    return leftovers_report(shelf.deleted() if args.deleted else shelf.all())


def _add_leftover(args: argparse.Namespace) -> Report:
    station = station_of(args)
    ink_set, named = station.ink_sets.get(args.set), [text.partition("=") for text in args.lot]
    tin = station.leftovers.add(
        args.name,
        ink_set,
        checked_grams(args.grams, "The leftover", 0.001),
        inks=args.recipe and dict(args.recipe),
        reading=args.file and read_one(args.file, args),
        lots=merged_lots({base_named(ink_set, base): [lot]} for base, _, lot in named),
    )
    return leftovers_report([tin])


def _weigh_leftover(args: argparse.Namespace) -> Report:
    return leftovers_report([station_of(args).leftovers.set_grams(args.number, args.grams)])
