"""The actions of `jobs` that follow an approval: the batch for the run, and what is left of it."""

import argparse

from edge.errors import InkmatchError
from edge.station.jobs.closing import check_leftover
from edge.station.jobs.job import Job
from edge.station.jobs.production import Production
from edge.station.recipes.recipe import Pour
from edge.station.station import Station
from edge.station.stock.estimate import LAYDOWN, USUAL_WASTE, ink_needed
from edge.station.stock.masses import UNITS, mass_text, unit_in
from tui.cli.arguments import finite, positive
from tui.cli.jobs.answer import pour_data
from tui.cli.jobs.steps import Adder, add_amounts, add_move, amended, settled_report
from tui.cli.output import Report
from tui.cli.recipes.output import pour_text
from tui.cli.shelves.commands import leftovers_report, mass


def add_production(add: Adder) -> None:
    batch = add_move(add, "batch", _batch, "work out the production batch of an approved job")
    size = batch.add_mutually_exclusive_group(required=True)
    size.add_argument("--size", type=_sized, metavar="MASS", help="as in 2500, 25kg or 50lb")
    size.add_argument(
        "--impressions", type=positive, metavar="N", help="estimate it, with --area and --coverage"
    )
    size.add_argument("--take-back", action="store_true", help="withdraw the last batch or addition instead")
    batch.add_argument("--area", type=positive, metavar="M2", help="of one impression, in m²")
    batch.add_argument("--coverage", type=positive, metavar="PERCENT", help="of that area, by this ink")
    batch.add_argument(
        "--laydown", type=positive, default=LAYDOWN["offset"], metavar="G_M2", help="wet g/m² (1.5)"
    )
    batch.add_argument("--waste", type=finite, default=USUAL_WASTE, metavar="PERCENT", help="(10)")
    batch.add_argument(
        "--fill", type=mass, default=0.0, metavar="MASS", help="what the duct or pan must hold (0)"
    )
    batch.add_argument("--unit", choices=UNITS, help="for the ticket; else that of --size")
    batch.add_argument("--no-leftovers", action="store_true", help="use no tins")
    batch.add_argument("--dry-run", action="store_true", help="show it, and save nothing")
    batch.add_argument("--force", action="store_true", help="although the stock is short")
    summary = "record the mix or production batch as weighed; name the lines that differ"
    add_amounts(add_move(add, "weighed", _weighed, summary), "*")
    add_amounts(add_move(add, "duct", _duct, "record an addition made on the press"), "+")
    keeping = add_move(add, "keep", _keep, "put what is left on the shelf, as a numbered tin")
    keeping.add_argument("grams", type=mass, metavar="MASS")
    keeping.add_argument(
        "--trials", action="store_true", help="of the trial bucket, not the production batch"
    )


def _sized(text: str) -> tuple[float, str | None]:
    return mass(text), unit_in(text) if text.strip()[-1].isalpha() else None


def _batch(station: Station, job: Job, args: argparse.Namespace) -> Job | Report:
    production = Production(station.store)
    if args.take_back:
        if args.dry_run:
            raise InkmatchError("--take-back has no dry run. See the batches with `inkmatch jobs show`.")
        return production.take_back(job)
    grams, unit = args.size or (_estimate(args), None)
    plan = production.plan(job, grams, not args.no_leftovers, args.unit or unit)
    warnings = [*plan.shortages, *plan.warnings]
    if args.dry_run:
        line = f"For {mass_text(grams, plan.unit)}: {pour_text(plan.pour, job.conditions.resolution)}"
        data = {"job": job.id, "to_weigh": pour_data(plan.pour), "in_stock": not plan.shortages}
        return Report(data | {"warnings": warnings}, [line, *warnings])
    if plan.shortages and not args.force:
        raise InkmatchError(f"{' '.join(plan.shortages)} Mix less, or add --force.")
    return settled_report(station, production.start(job, plan, args.force), warnings)


def _estimate(args: argparse.Namespace) -> float:
    if args.area is None or args.coverage is None:
        raise InkmatchError("An estimate needs --area and --coverage as well as --impressions.")
    return ink_needed(args.area, args.coverage, args.impressions, args.laydown, args.waste, args.fill)


def _weighed(station: Station, job: Job, args: argparse.Namespace) -> Job:
    pour = amended(job.to_weigh or Pour(), args.amounts, station.ink_sets.get(job.ink_set))
    return station.jobs.weighed(job, pour, on_plan=not args.amounts)


def _duct(station: Station, job: Job, args: argparse.Namespace) -> Job:
    return Production(station.store).add(
        job, amended(Pour(), args.amounts, station.ink_sets.get(job.ink_set))
    )


def _keep(station: Station, job: Job, args: argparse.Namespace) -> Report:
    check_leftover(job, args.grams, of_trials=args.trials)
    return leftovers_report([station.jobs.keep_leftover(job, args.grams, of_trials=args.trials)])
