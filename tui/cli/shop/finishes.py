"""The `finishes` command."""

import argparse
from pathlib import Path

from edge.station.shop.finishes import Finishes, FinishSummary
from edge.store import Store
from edge.wording.inkroom.shop import finish_text
from tui.cli.arguments import subcommands
from tui.cli.output import Report, table, warn
from tui.cli.samples import add_file_options, read_file


def finishes_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    add("list", _list, "list the finishes")
    adding = add("add", _add, "learn drying, varnish or lamination from readings, or teach it more")
    adding.add_argument(
        "--before", type=Path, required=True, metavar="FILE", help="prints as they leave the press"
    )
    adding.add_argument("--after", type=Path, required=True, metavar="FILE", help="the same prints, finished")
    add_file_options(adding)
    deleting = add("delete", _delete, "delete a finish; `undelete` brings it back")
    for named in (adding, deleting, add("undelete", _undelete, "bring back a deleted finish")):
        named.add_argument("name", metavar="NAME")


def _finishes(args: argparse.Namespace) -> Finishes:
    return Finishes(Store(args.data, warn))


def _list(args: argparse.Namespace) -> Report:
    finishes = _finishes(args)
    found = [finishes.summary(name) for name in finishes.learnt()]
    rows = [(one.finish.name, one.prints, one.change, one.finish.error) for one in found]
    empty = ["No finishes yet. Learn one with `inkmatch finishes add`."]
    lines = table(("Finish", "Prints", "Changes by ΔE00", "Known to ΔE00"), rows) if rows else empty
    return Report({"finishes": [_finish_json(one) for one in found], "deleted": finishes.deleted()}, lines)


def _add(args: argparse.Namespace) -> Report:
    return _shown(_finishes(args).add(args.name, read_file(args.before, args), read_file(args.after, args)))


def _delete(args: argparse.Namespace) -> Report:
    _finishes(args).delete(args.name)
    return Report(
        {"deleted": args.name}, [f'Deleted "{args.name}". `inkmatch finishes undelete` brings it back.']
    )


def _undelete(args: argparse.Namespace) -> Report:
    _finishes(args).undelete(args.name)
    return _list(args)


def _shown(one: FinishSummary) -> Report:
    told = f"{one.finish.name}: {finish_text(one.prints, one.change, one.finish.error)}"
    return Report(_finish_json(one), [told, *one.warnings])


def _finish_json(one: FinishSummary) -> dict[str, object]:
    return {
        "name": one.finish.name,
        "prints": one.prints,
        "change_de00": one.change,
        "expected_de00": one.finish.error,
        "warnings": one.warnings,
    }
