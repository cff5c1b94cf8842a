"""The `runs` command."""

import argparse
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.tolerance import limits_in
from edge.station.jobs.loop import Jobs
from edge.station.recipes.conditions import Conditions
from edge.station.runs.run import STANDARDS, ColourRecord, Run
from edge.station.runs.runs import Runs, colour_of_job, colour_of_target, with_tolerance
from edge.store import Store
from edge.wording.pressroom.reports import shown_time
from tui.cli.arguments import Action, add_viewing, positive, subcommands
from tui.cli.one_sample import add_sample_choice, read_one
from tui.cli.output import Report, table, warn
from tui.cli.runs.answer import run_report
from tui.cli.samples import add_file_options, read_file
from tui.cli.tools.colorimetry import add_lab, colours_given

_Step = Callable[[Runs, Run, argparse.Namespace], object]


def runs_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    starting = add("start", _start, "start a run on approved jobs, or on targets without a recipe")
    _add_colours(starting)
    starting.add_argument("--name", default="", help="else that of its first colour")
    starting.add_argument(
        "--positions", nargs="+", default=[], metavar="NAME", help="across the sheet, in turn"
    )
    starting.add_argument(
        "--against", choices=STANDARDS, default="both", help="what a pull must be near (both)"
    )
    starting.add_argument(
        "--fixed-film", action="store_true", help="never advise a density, as for an anilox"
    )

    def step(name: str, take: _Step, summary: str, *, colour: bool = False) -> argparse.ArgumentParser:
        own = add(name, _on_run(take), summary)
        own.add_argument("number", type=int, metavar="RUN")
        if colour:
            own.add_argument("--colour", metavar="NAME", help="by name or number, if the run has several")
        return own

    pulling = step("pull", _pull, "record each sample of a file as a pull, in order", colour=True)
    pulling.add_argument("--print", type=Path, required=True, metavar="FILE", dest="file")
    paper = step("paper", _paper, "record a reading of the unprinted paper")
    paper.add_argument("file", type=Path, metavar="FILE")
    for reading in (pulling, paper):
        add_sample_choice(reading)
        add_file_options(reading)
    following = step("follow", _follow, "record that the instruction was carried out", colour=True)
    assigning = step("assign", _assign, "name the colour of the latest reading that had none", colour=True)
    for placed in (pulling, following, assigning):
        placed.add_argument("--position", metavar="NAME", help="instead of the one in turn")
    step("ok", _ok, "make the last pull the OK sheet", colour=True)
    step("duct", _duct, "say how much ink is in the duct", colour=True).add_argument("grams", type=positive)
    _add_colours(step("add", _add, "watch more colours"))
    step("undo", lambda runs, run, _: runs.withdraw(run), "take back the last reading")
    step("end", lambda runs, run, _: runs.end(run), "end a run")
    step("reopen", lambda runs, run, _: runs.reopen(run), "go on with a run that was ended")
    step("show", lambda *_: None, "show where a run stands").add_argument(
        "--all", action="store_true", help="list every pull, not just the latest"
    )
    add("list", _list, "list runs, newest first").add_argument("--count", type=int, default=20, metavar="N")


def _add_colours(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--job", type=int, nargs="+", action="extend", default=[], metavar="N")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--target", type=Path, metavar="FILE", help="each of its samples is a colour")
    add_lab(source)
    parser.add_argument("--limit", action="append", default=[], metavar="NAME=VALUE", help="such as dl=0.8")
    add_viewing(parser)
    parser.set_defaults(tolerance=None)  # a job's own, and else 1
    add_file_options(parser)


def _colours(args: argparse.Namespace, store: Store) -> list[ColourRecord]:
    colours = [colour_of_job(Jobs(store).get(number)) for number in dict.fromkeys(args.job)]
    if args.target or args.lab:
        conditions = Conditions(args.illuminant, args.observer)
        colours += [colour_of_target(target, conditions) for target in colours_given(args.target, args)]
    if not colours:
        raise InkmatchError("Name what to watch, with --job, --target or --lab.")
    limits = limits_in(" ".join(args.limit))
    return [
        with_tolerance(colour, args.tolerance, colour["conditions"].get("limits", {}) | limits)
        for colour in colours
    ]


def _start(args: argparse.Namespace) -> Report:
    store = Store(args.data, warn)
    runs = Runs(store)
    run = runs.start(
        _colours(args, store),
        name=args.name,
        positions=args.positions,
        standard=args.against,
        fixed_film=args.fixed_film,
    )
    return run_report(runs, run)


def _on_run(take: _Step) -> Action:
    def action(args: argparse.Namespace) -> Report:
        runs = Runs(Store(args.data, warn))
        run = runs.get(args.number)
        take(runs, run, args)
        return run_report(runs, run, every_pull=vars(args).get("all", False))

    return action


def _add(runs: Runs, run: Run, args: argparse.Namespace) -> None:
    runs.add_colours(run, _colours(args, Store(args.data, warn)))


def _readings(args: argparse.Namespace) -> list[Sample]:
    """A pasted row and a watched folder give one reading."""
    return (
        read_file(args.file, args) if args.file.is_file() and not args.sample else [read_one(args.file, args)]
    )


def _pull(runs: Runs, run: Run, args: argparse.Namespace) -> None:
    for reading in _readings(args):
        runs.pull(run, reading, args.colour, args.position)


def _paper(runs: Runs, run: Run, args: argparse.Namespace) -> None:
    runs.paper(run, read_one(args.file, args))


def _colour(run: Run, args: argparse.Namespace) -> int | str:
    if args.colour is None and len(run.colours) > 1:
        raise InkmatchError(f"Run {run.id} watches {len(run.colours)} colours. Name one with --colour.")
    return args.colour or 1


def _follow(runs: Runs, run: Run, args: argparse.Namespace) -> None:
    due = runs.due(run, _colour(run, args))
    runs.follow(run, runs.advise(run, due.colour, args.position) if args.position else due)


def _assign(runs: Runs, run: Run, args: argparse.Namespace) -> None:
    runs.assign(run, _colour(run, args), args.position)


def _ok(runs: Runs, run: Run, args: argparse.Namespace) -> None:
    runs.sign_off(run, _colour(run, args))


def _duct(runs: Runs, run: Run, args: argparse.Namespace) -> None:
    runs.set_duct(run, _colour(run, args), args.grams)


def _list(args: argparse.Namespace) -> Report:
    found = list(islice(Runs(Store(args.data, warn)).history(), max(args.count, 0)))
    records = [
        {
            "run": number,
            "name": record["name"],
            "started": record["started"],
            "ended": record["until"] is not None,
            "colours": [colour["target"]["name"] for colour in record["colours"]],
        }
        for number, record in found
    ]
    rows = [
        [
            number,
            one["name"],
            shown_time(one["started"]),
            len(one["colours"]),
            "running" if one["until"] is None else "ended",
        ]
        for number, one in found
    ]
    lines = table(["Run", "Name", "Started", "Colours", ""], rows) if rows else ["There are no runs yet."]
    return Report({"runs": records}, lines)
