"""The `lots` command."""

import argparse
from collections.abc import Iterator

from edge.station.jobs.tracing import Tracing
from edge.station.stock.masses import mass_text
from edge.store import Store
from edge.wording.inkroom.stock import HOLDERS
from tui.cli.arguments import subcommands
from tui.cli.output import Report, table, warn


def lots_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    add("find", _find, "list the batches and tins that hold a lot").add_argument("lot", metavar="LOT")
    add("tin", _tin, "show what went into a tin").add_argument("number", type=int, metavar="NUMBER")


def _find(args: argparse.Namespace) -> Report:
    holders = Tracing(Store(args.data, warn)).holding(args.lot)
    data = [
        {
            "kind": one.kind,
            "number": one.number,
            "name": one.name,
            "set": one.ink_set,
            "grams": one.grams,
            "bases": one.bases,
            "customer": one.customer,
            "order": one.order,
            "time": one.time,
        }
        for one in holders
    ]

    def lines() -> Iterator[str]:
        rows = [
            (
                HOLDERS[one.kind].format(one.number),
                one.name,
                mass_text(one.grams),
                ", ".join(one.bases),
                one.customer or None,
                one.order or None,
                one.time[:10],
            )
            for one in holders
        ]
        header = ("Where", "Name", "Mass", "As", "Customer", "Order", "Date")
        yield from table(header, rows) if rows else [f'Nothing on record holds lot "{args.lot}".']

    return Report({"lot": args.lot, "holders": data}, lines())


def _tin(args: argparse.Namespace) -> Report:
    tracing = Tracing(Store(args.data, warn))
    tins = [
        {
            "id": tin.id,
            "name": tin.name,
            "job": tin.job,
            "kept": tin.kept,
            "grams": tin.grams,
            "inks": tin.inks,
            "lots": tin.lots,
            "from_tins": tin.from_tins,
        }
        for tin in tracing.ancestry(args.number)
    ]
    return Report({"tin": tins[0], "earlier_tins": tins[1:]}, tracing.contents(args.number))
