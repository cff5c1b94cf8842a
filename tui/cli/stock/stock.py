"""The `stock` command."""

import argparse
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from edge.station.jobs.tracing import PERIODS, Tracing, write_use
from edge.station.stock.masses import UNITS, mass_text
from edge.station.stock.stock import Level, Stock
from tui.cli.arguments import subcommands
from tui.cli.output import Report, table
from tui.cli.shelves.commands import mass, station_of


def stock_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    listing = add("list", _list, "show each base's stock and lot")
    listing.add_argument("--set", metavar="NAME", help="else all ink sets")
    listing.add_argument("--low", action="store_true", help="only what runs low")
    changing = add("set", _set, "count a base, or name its lot or its low level")
    changing.add_argument("base", metavar="BASE", help="an ink, or Extender")
    changing.add_argument(
        "--count", type=_mass_or_none, default=..., metavar="MASS", help="what there is, or none"
    )
    changing.add_argument(
        "--low", type=_mass_or_none, default=..., metavar="MASS", help="warn from here, or none"
    )
    receiving = add("receive", _receive, "add a delivery to the stock")
    receiving.add_argument("base", metavar="BASE", help="an ink, or Extender")
    receiving.add_argument("grams", type=mass, metavar="MASS", help="as in 2500, 25kg or 50lb")
    for action in (changing, receiving):
        action.add_argument("--set", required=True, metavar="NAME", help="the ink set")
        action.add_argument("--lot", metavar="TEXT", help="the lot that is weighed from now on")
    using = add("use", _use, "show how much of each base was used, period by period")
    using.add_argument("--since", type=_day, metavar="DATE", help="as in 2026-01-31")
    using.add_argument("--until", type=_day, metavar="DATE", help="that day included")
    using.add_argument("--by", choices=PERIODS, default="month")
    using.add_argument("--output", type=Path, metavar="FILE", help="also write it to this CSV file")
    for action in (listing, changing, receiving, using):
        action.add_argument("--unit", choices=UNITS, help="for the table; JSON and CSV are in grams")


def _mass_or_none(text: str) -> float | None:
    return None if text.casefold() == "none" else mass(text)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no date. Write it as in 2026-01-31") from None


def _report(levels: Sequence[tuple[str, Level]], unit: str | None) -> Report:
    def shown(grams: float | None) -> str | None:
        return None if grams is None else mass_text(grams, unit)

    data = [
        {
            "set": name,
            "base": one.base,
            "grams": one.grams,
            "low_at": one.low_at,
            "low": one.is_low,
            "lot": one.lot,
        }
        for name, one in levels
    ]
    rows = [
        (name, one.base, shown(one.grams), shown(one.low_at), one.lot or None, "LOW" * one.is_low)
        for name, one in levels
    ]
    return Report({"stock": data}, table(("Set", "Base", "Stock", "Low at", "Lot", ""), rows))


def _list(args: argparse.Namespace) -> Report:
    station = station_of(args)
    names = station.ink_sets.names() if args.set is None else [args.set]
    levels = [(name, level) for name in names for level in Stock(station.store).levels(name)]
    return _report([(name, level) for name, level in levels if level.is_low or not args.low], args.unit)


def _set(args: argparse.Namespace) -> Report:
    def changed(level: Level) -> Level:
        return Level(
            level.base,
            level.grams if args.count is ... else args.count,
            level.low_at if args.low is ... else args.low,
            level.lot if args.lot is None else args.lot,
        )

    return _report(
        [(args.set, Stock(station_of(args).store).change(args.set, args.base, changed))], args.unit
    )


def _receive(args: argparse.Namespace) -> Report:
    level = Stock(station_of(args).store).receive(args.set, args.base, args.grams, args.lot)
    return _report([(args.set, level)], args.unit)


def _use(args: argparse.Namespace) -> Report:
    uses = Tracing(station_of(args).store).use(args.since, args.until, args.by)
    if args.output:
        write_use(args.output, uses)
    data = [
        {"period": one.period, "set": one.ink_set, "base": one.base, "grams": one.grams, "jobs": one.jobs}
        for one in uses
    ]
    rows = [(one.period, one.ink_set, one.base, mass_text(one.grams, args.unit), one.jobs) for one in uses]
    return Report({"use": data}, table(("Period", "Set", "Base", "Used", "Jobs"), rows))
