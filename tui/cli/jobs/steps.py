"""The actions of `jobs` that take a job from its target to its approval."""

import argparse
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import checked_name
from edge.station.colour.colours import viewing_for
from edge.station.ink_sets.ink_set import InkSet, same_name
from edge.station.jobs.job import Job
from edge.station.jobs.plausibility import states_other_recipe
from edge.station.jobs.production import formula_percents
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import EXTENDER, Pour, Recipe
from edge.station.station import Station
from edge.station.stock.stock import base_named
from edge.wording.jobs import other_recipe_stated
from tui.cli.arguments import finite
from tui.cli.jobs.answer import job_report
from tui.cli.one_sample import add_sample_choice, read_one
from tui.cli.output import Report
from tui.cli.recipes.options import add_limits, add_printing, conditions_of, ink_amount
from tui.cli.samples import add_file_options
from tui.cli.shelves.commands import mass, station_of

Adder = Callable[..., argparse.ArgumentParser]
Move = Callable[[Station, Job, argparse.Namespace], Job | Report]


def add_move(add: Adder, name: str, move: Move, summary: str) -> argparse.ArgumentParser:
    """An action on one job. It leaves nothing to be booked or learnt, and answers with where the job stands."""

    def act(args: argparse.Namespace) -> Report:
        station = station_of(args)
        moved = move(station, station.jobs.get(args.number), args)
        return moved if isinstance(moved, Report) else settled_report(station, moved)

    parser = add(name, act, summary)
    parser.add_argument("number", type=int, metavar="NUMBER")
    return parser


def settled_report(station: Station, job: Job, warnings: Sequence[str] = ()) -> Report:
    if job.record.get("unsettled"):
        try:
            station.jobs.settle(refit=True)
        except InkmatchError as error:
            raise InkmatchError(
                f"Job {job.id} is {job.status}, but the stock and the ink set are not up to date yet. {error} "
                "Then run `inkmatch jobs settle`."
            ) from error
    return job_report(station, job, warnings)


def add_steps(add: Adder) -> None:
    _add_start(add("start", _start, "open a job, and show its recipes"))
    add_move(add, "show", lambda station, job, _: job_report(station, job), "show what to do next")
    mixing = add_move(add, "mix", _mix, "weigh the leading recipe, another one, or a known formula")
    _add_formula(mixing).add_argument("--recipe", type=int, default=1, metavar="K", help="the K-th (1)")
    trial = add_move(add, "trial", _trial, "record a print of the bucket")
    _add_colour(trial, "--print", "a reading: a file, the watched folder, or - for a row on stdin")
    add_file_options(trial)
    add_move(add, "confirm", lambda station, job, _: station.jobs.confirm(job), "vouch for a doubted reading")
    following = add_move(add, "follow", _follow, "take the advised step")
    following.add_argument("--way", choices=("add", "film", "fresh", "reprint"), help="another way instead")
    for name, move, summary in (
        ("reweigh", _reweigh, "say what really went in at the last weighing"),
        ("add", _add, "record an addition of your own"),
    ):
        add_amounts(add_move(add, name, move, summary), "+")
    add_move(add, "left", _left, "say how much is left in the bucket").add_argument(
        "grams", type=mass, metavar="MASS"
    )
    add_move(add, "undo", lambda station, job, _: station.jobs.undo(job), "take back the last step")
    add_move(add, "redo", lambda station, job, _: station.jobs.redo(job), "bring back what was undone")
    approving = add_move(add, "approve", _approve, "accept the last print, and learn from the job")
    approving.add_argument("--force", action="store_true", help="although it failed or is doubted")
    add_move(add, "abandon", lambda station, job, _: station.jobs.abandon(job), "close it without a match")
    add_move(
        add, "reopen", lambda station, job, _: station.jobs.reopen(job), "withdraw what it taught and booked"
    )
    _add_order(add_move(add, "describe", _describe, "name its customer, order or operator"))
    add("settle", _settle, "book and learn what a power cut has interrupted")


def _add_start(parser: argparse.ArgumentParser) -> None:
    add_printing(parser)
    _add_colour(parser, "--target", "the colour to match")
    add_limits(parser)
    parser.add_argument("--batch", type=mass, metavar="MASS", help="of the first mix (1000 g)")
    parser.add_argument("--capacity", type=mass, metavar="MASS", help="what the bucket holds")
    parser.add_argument(
        "--count", type=int, choices=range(1, 11), metavar="N", help="new recipes to offer (5)"
    )
    parser.add_argument("--leftovers", action="store_true", help="as for match; a job always offers them")
    parser.add_argument("--name", help="instead of the target's")
    _add_formula(parser)
    _add_order(parser)


def _add_colour(parser: argparse.ArgumentParser, flag: str, meaning: str) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(flag, type=Path, dest="file", metavar="FILE", help=meaning)
    source.add_argument("--lab", type=finite, nargs=3, metavar=("L", "A", "B"), help="under the job's light")
    add_sample_choice(parser)


def _add_formula(parser: argparse.ArgumentParser) -> "argparse._MutuallyExclusiveGroup":
    which = parser.add_mutually_exclusive_group()
    which.add_argument(
        "--formula",
        type=ink_amount,
        nargs="+",
        metavar="INK=AMOUNT",
        help="mix this: percent, or parts if the extender is among them",
    )
    which.add_argument("--like", metavar="SAMPLE", help="mix the recipe of this sample of the ink set")
    return which


def _add_order(parser: argparse.ArgumentParser) -> None:
    for flag in ("--customer", "--order", "--operator"):
        parser.add_argument(flag, metavar="TEXT")


def add_amounts(parser: argparse.ArgumentParser, nargs: str) -> None:
    parser.add_argument(
        "amounts",
        type=_weighed,
        nargs=nargs,
        metavar="NAME=MASS",
        help="an ink, Extender, or a tin as in Tin47",
    )


def _weighed(text: str) -> tuple[str, float]:
    name, equals, grams = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} needs its mass, as in Rubine=42.5")
    return name, mass(grams)


def _colour(args: argparse.Namespace, illuminant: str, observer: int) -> Sample:
    if args.file:
        return read_one(args.file, args, prefer_inked=True)
    name = "Lab " + " ".join(f"{value:g}" for value in args.lab)
    return Sample(name, lab=tuple(args.lab), illuminant=illuminant, observer=observer)


def _formula(args: argparse.Namespace, ink_set: InkSet) -> dict[str, float] | None:
    if args.like is None:
        return args.formula and formula_percents(args.formula, ink_set)
    recipes = {entry.sample.name: entry.sample.inks for entry in ink_set.samples}
    if (name := same_name(args.like, list(recipes))) is None:
        raise InkmatchError(f'The ink set has no sample "{args.like}". See `inkmatch inks samples`.')
    return recipes[name]


def _start(args: argparse.Namespace) -> Report:
    station = station_of(args)
    with suppress(InkmatchError):  # another job's trouble must not keep this one from starting
        station.jobs.settle()
    ink_set, conditions = station.ink_sets.get(args.set), conditions_of(args, station.store)
    Matcher(ink_set, conditions).limits()  # bad flags are refused before there is a job
    formula, target = _formula(args, ink_set), _colour(args, args.illuminant, args.observer)
    if args.name is not None:
        target = replace(target, name=checked_name(args.name, "a job"))
    job = station.jobs.start(
        target, args.set, conditions, args.customer, args.order, args.operator, args.count
    )
    return _mixed(station, job, station.jobs.formula(job, formula)) if formula else job_report(station, job)


def _mix(station: Station, job: Job, args: argparse.Namespace) -> Report:
    if job.stage != "choose":
        raise InkmatchError(
            f"Job {job.id} has its recipe already. Take that back with `jobs undo`, or use `jobs follow --way fresh`."
        )
    if formula := _formula(args, station.ink_sets.get(job.ink_set)):
        return _mixed(station, job, station.jobs.formula(job, formula))
    recipes = station.jobs.suggest(job)
    if not 1 <= args.recipe <= len(recipes):
        raise InkmatchError(f"There is no recipe {args.recipe}. Choose from 1 to {len(recipes)}.")
    return _mixed(station, job, recipes[args.recipe - 1])


def _mixed(station: Station, job: Job, recipe: Recipe) -> Report:
    return job_report(station, station.jobs.choose(job, recipe), recipe.warnings)


def _trial(station: Station, job: Job, args: argparse.Namespace) -> Report:
    viewing = viewing_for(job.target, job.conditions.viewing)
    reading = _colour(args, viewing.illuminant, viewing.observer)
    job = station.jobs.record_trial(job, reading)
    return settled_report(station, job, [other_recipe_stated()] * states_other_recipe(reading, job))


def _follow(station: Station, job: Job, args: argparse.Namespace) -> Job:
    if job.stage not in ("failed", "doubted") and not job.may_need_rescue:
        raise InkmatchError(f"Job {job.id} has no advised step to take. See `inkmatch jobs show {job.id}`.")
    return station.jobs.follow(job, station.jobs.advise(job), args.way)


def amended(pour: Pour, amounts: Sequence[tuple[str, float]], ink_set: InkSet) -> Pour:
    """The pour with these lines changed or added."""
    bases, tins = pour.bases, {f"tin{tin.id}": tin for tin in pour.leftovers}
    named: set[str] = set()
    for name, grams in amounts:
        if (key := name.casefold().replace(" ", "")) in tins:
            tins[key] = tins[key]._replace(grams=grams)
        else:
            bases[key := base_named(ink_set, name)] = grams
        if key in named:
            raise InkmatchError(f'"{name}" is named twice. Give its mass once.')
        named.add(key)
    extender = bases.pop(EXTENDER, 0.0)
    return Pour(bases, extender).with_leftovers(list(tins.values()))


def _reweigh(station: Station, job: Job, args: argparse.Namespace) -> Job:
    ink_set = station.ink_sets.get(job.ink_set)
    return station.jobs.reweigh(job, amended(job.last_pour or Pour(), args.amounts, ink_set))


def _add(station: Station, job: Job, args: argparse.Namespace) -> Job:
    return station.jobs.add(job, amended(Pour(), args.amounts, station.ink_sets.get(job.ink_set)))


def _left(station: Station, job: Job, args: argparse.Namespace) -> Job:
    return station.jobs.set_bucket_mass(job, args.grams)


def _approve(station: Station, job: Job, args: argparse.Namespace) -> Job:
    if job.status == "open" and job.objection and not args.force:
        raise InkmatchError(f"{job.objection} To approve it all the same, add --force.")
    return station.jobs.approve(job, override=args.force)


def _describe(station: Station, job: Job, args: argparse.Namespace) -> Job:
    return station.jobs.describe(job, args.customer, args.order, args.operator)


def _settle(args: argparse.Namespace) -> Report:
    count = station_of(args).jobs.settle(refit=True)
    return Report(
        {"settled": count}, [f"The stock and the ink sets are up to date. Jobs that needed it: {count}."]
    )
