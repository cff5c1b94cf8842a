"""The `report` command."""

import argparse
from pathlib import Path

from edge.station.jobs.loop import Jobs
from edge.station.reports.contents import of_job, of_run
from edge.station.reports.writing import write_report
from edge.station.runs.runs import Runs
from edge.store import Store
from tui.cli.arguments import set_action
from tui.cli.output import Report, warn
from tui.cli.runs.outputs import add_force, check_free


def report_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="ending in .html, .csv or .cxf")
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument("--job", type=int, metavar="N")
    subject.add_argument("--run", type=int, metavar="N")
    parser.add_argument("--recipe", action="store_true", help="include the recipe, which is else left out")
    add_force(parser)
    set_action(parser, _report)


def _report(args: argparse.Namespace) -> Report:
    store = Store(args.data, warn)
    if args.run is None:
        contents = of_job(Jobs(store).get(args.job), args.recipe)
    else:
        runs = Runs(store)
        contents = of_run(runs, runs.get(args.run), args.recipe)
    write_report(check_free(args.file, args), contents)
    readings = sum(len(section.readings) for section in contents.sections)
    data = {"file": str(args.file), "readings": readings, "recipe": args.recipe}
    return Report(data, [f"Wrote {args.file}, {'with' if args.recipe else 'without'} the recipe."])
