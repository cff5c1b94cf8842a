"""The `correct` and `rescue` commands."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.correcting import Correction, FilmAdvice, Verdict, correct
from edge.station.recipes.recipe import Pour
from edge.store import Store
from edge.wording.colour import differences
from tui.cli.arguments import Action, finite, positive, set_action
from tui.cli.one_sample import add_sample_choice, read_one
from tui.cli.output import Report, warn
from tui.cli.recipes.options import add_limits, add_printing, conditions_of, ink_amount
from tui.cli.recipes.output import percents_text, pour_text, recipe_data
from tui.cli.samples import read_table


def correct_command(parser: argparse.ArgumentParser) -> None:
    _add_shared(parser, _correct)
    parser.add_argument(
        "--trials", type=Path, required=True, metavar="TABLE", help="the prints so far, oldest first"
    )
    parser.add_argument(
        "--batch", type=positive, required=True, metavar="GRAMS", help="the mass in the bucket"
    )


def rescue_command(parser: argparse.ArgumentParser) -> None:
    _add_shared(parser, _rescue)
    parser.add_argument("--weighed", type=ink_amount, nargs="+", required=True, metavar="INK=GRAMS")
    parser.add_argument("--extender", type=finite, default=0.0, metavar="GRAMS", help="in the bucket (0)")
    parser.add_argument("--trials", type=Path, metavar="TABLE", help="earlier prints for this target, if any")


def _add_shared(parser: argparse.ArgumentParser, action: Action) -> None:
    add_printing(set_action(parser, action))
    parser.add_argument("--target", type=Path, required=True, metavar="FILE")
    add_sample_choice(parser)
    add_limits(parser)
    parser.add_argument("--capacity", type=positive, metavar="GRAMS", help="what the bucket holds")


def _correct(args: argparse.Namespace) -> Report:
    trials = _trials(args)
    return _advise(args, trials, Pour.of(trials[-1].inks, args.batch), printed=True)


def _rescue(args: argparse.Namespace) -> Report:
    bucket = sum((Pour({ink: grams}) for ink, grams in args.weighed), Pour(extender=args.extender))
    return _advise(args, _trials(args) if args.trials else [], bucket, printed=False)


def _trials(args: argparse.Namespace) -> list[Sample]:
    trials = [sample for sample in read_table(args.trials, args, lab_suffices=True).samples if sample.inks]
    if not trials:
        raise InkmatchError(
            f"{args.trials} has no row with ink. Add each trial's recipe, and its spectrum or Lab."
        )
    return trials


def _advise(args: argparse.Namespace, trials: list[Sample], bucket: Pour, *, printed: bool) -> Report:
    store = Store(args.data, warn)
    ink_set, target = InkSets(store).get(args.set), read_one(args.target, args)
    found = correct(
        ink_set, target, [(one, 1.0) for one in trials], bucket, conditions_of(args, store), printed=printed
    )
    return Report(correction_data(found), _lines(found, args.resolution))


def correction_data(found: Correction) -> dict[str, object]:
    return {
        "action": found.action,
        "instruction": found.instruction,
        "ways": found.ways,
        "trial": found.verdict and verdict_data(found.verdict),
        "film": found.film and _film_data(found.film),
        "add": found.add.inks,
        "add_extender": found.add.extender,
        "growth": found.growth,
        "recipe": recipe_data(found.recipe),
        "fresh": recipe_data(found.fresh),
        "warnings": found.warnings,
    }


def verdict_data(verdict: Verdict) -> dict[str, object]:
    return {
        "de00": verdict.de00,
        "passed": verdict.passed,
        "words": verdict.words,
        "lab": verdict.lab,
        "target_lab": verdict.target_lab,
        "dl": verdict.dl,
        "da": verdict.da,
        "db": verdict.db,
        "dc": verdict.dc,
        "dh": verdict.dh,
        "failed": [breach.values["name"] for breach in verdict.failed],
    }


def _film_data(film: FilmAdvice) -> dict[str, object]:
    return {
        "enough": film.enough,
        "factor": film.factor,
        "thickness": film.thickness,
        "channel": film.channel,
        "density_now": film.density_now,
        "density": film.density,
        "de00": film.de00,
    }


def _lines(found: Correction, resolution: float) -> Iterator[str]:
    if verdict := found.verdict:
        yield f"ΔE00 {verdict.de00:.2f}: " + ("pass." if verdict.passed else f"fail, {verdict.words}.")
        yield differences(verdict.dl, verdict.da, verdict.db, verdict.dc, verdict.dh)
    yield found.sentence(found.action)
    yield from found.warnings
    if found.action in ("approve", "print"):
        return
    yield ""
    if (film := found.film) and film.settable:
        densities = f"density {film.density_now:.2f} to {film.density:.2f} ({film.channel.upper()})"
        yield f"Film    ΔE00 {film.de00:5.2f}  {densities}: {'enough' if film.enough else 'not enough'}"
    added = (
        f"{pour_text(found.add, resolution)} ({found.growth:.1%} more)"
        if found.add.total
        else "nothing helps"
    )
    yield f"Add     ΔE00 {found.recipe.de00:5.2f}  {added}"
    yield f"Fresh   ΔE00 {found.fresh.de00:5.2f}  {percents_text(found.fresh.inks)}"
