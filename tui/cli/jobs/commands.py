"""The `jobs` command."""

import argparse
from itertools import islice
from pathlib import Path
from typing import Any

from edge.formats import FORMATS
from edge.samples import Sample
from edge.station.jobs.job import Job
from edge.station.jobs.tickets import ticket, write_readings, write_ticket
from tui.cli.arguments import finite, subcommands
from tui.cli.jobs.answer import order_data
from tui.cli.jobs.production import add_production
from tui.cli.jobs.steps import add_steps
from tui.cli.output import Report, table
from tui.cli.shelves.commands import add_deleting, station_of


def jobs_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    add_steps(add)
    add_production(add)
    listing = add("list", _list, "list jobs, newest or nearest first")
    which = listing.add_mutually_exclusive_group()
    which.add_argument(
        "--name", default="", metavar="WORDS", help="words of their name, customer, order or operator"
    )
    which.add_argument(
        "--near", type=finite, nargs=3, metavar=("L", "A", "B"), help="by nearness to this D50/2° Lab"
    )
    which.add_argument("--open", action="store_true", help="only the unfinished ones")
    which.add_argument("--deleted", action="store_true", help="the deleted ones instead")
    listing.add_argument("--count", type=int, default=20, metavar="N", help="at most this many (20)")
    showing = add("ticket", _ticket, "show a job's ticket")
    showing.add_argument("number", type=int, metavar="NUMBER")
    showing.add_argument("--output", type=Path, metavar="FILE", help="also write it to this file")
    exporting = add("export", _export, "write a job's target and trials as CGATS, CxF3 or CSV")
    exporting.add_argument("number", type=int, metavar="NUMBER")
    exporting.add_argument("file", type=Path, metavar="FILE")
    exporting.add_argument("--format", choices=FORMATS, help="else by the file's suffix")
    add_deleting(add, "jobs", int)


def _data(job: Job) -> dict[str, Any]:
    return {
        "id": job.id,
        "name": job.name,
        "status": job.status,
        "ink_set": job.ink_set,
        "started": job.started,
        "inks": job.bucket.percents,
        "grams": job.bucket.total,
        "trials": [
            {
                "inks": trial.sample.inks,
                "reflectance": trial.sample.reflectance,
                "de00": verdict.de00,
                "doubted": bool(standing.doubts),
            }
            for trial, verdict, standing in zip(job.trials, job.verdicts, job.standings, strict=True)
        ],
    } | order_data(job)


def _list(args: argparse.Namespace) -> Report:
    jobs, count = station_of(args).jobs, max(args.count, 0)
    entries: list[dict[str, Any]]
    if args.near:
        found = jobs.nearest(Sample("", lab=tuple(args.near)), count)
        entries = [_data(job) | {"distance": de00} for de00, job in found]
    else:
        chosen = (
            jobs.deleted() if args.deleted else jobs.unfinished() if args.open else jobs.history(args.name)
        )
        entries = [_data(job) for job in islice(chosen, count)]
    ordered = any(one["customer"] or one["order"] for one in entries)
    rows = [
        [
            one["id"],
            one["name"],
            one["status"],
            len(one["trials"]),
            one["trials"][-1]["de00"] if one["trials"] else None,
        ]
        + ([one["distance"]] if args.near else [])
        + ([one["customer"], one["order"]] if ordered else [])
        for one in entries
    ]
    header = ["No.", "Job", "Status", "Trials", "Last ΔE00", *["Distance"] * bool(args.near)]
    header += ["Customer", "Order"] * ordered
    return Report({"jobs": entries}, table(header, rows))


def _ticket(args: argparse.Namespace) -> Report:
    job = station_of(args).jobs.get(args.number)
    if args.output:
        write_ticket(job, args.output)
    return Report(_data(job), ticket(job))


def _export(args: argparse.Namespace) -> Report:
    write_readings(station_of(args).jobs.get(args.number), args.file, args.format)
    return Report({"file": str(args.file)}, [f"Wrote {args.file}."])
