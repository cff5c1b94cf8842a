"""The `predict` and `match` commands."""

import argparse
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import in_order
from edge.store import Store
from tui.cli.arguments import finite, positive, set_action
from tui.cli.output import Report, table, warn
from tui.cli.recipes.options import add_limits, add_printing, conditions_of
from tui.cli.recipes.output import percents_text, recipe_data, recipe_lines
from tui.cli.samples import read_file, read_table, samples_report
from tui.cli.speed import without_collecting

_Answer = tuple[list[dict[str, Any]], Iterator[str]]


def predict_command(parser: argparse.ArgumentParser) -> None:
    add_printing(set_action(parser, _predict))
    parser.add_argument("--recipes", type=Path, required=True, metavar="TABLE", help="a mix table")


def match_command(parser: argparse.ArgumentParser) -> None:
    add_printing(set_action(parser, _match))
    wanted = parser.add_mutually_exclusive_group(required=True)
    wanted.add_argument("--target", type=Path, metavar="FILE", help="each of its samples is matched")
    wanted.add_argument("--lab", type=finite, nargs=3, metavar=("L", "A", "B"))
    add_limits(parser)
    parser.add_argument("--batch", type=positive, metavar="GRAMS", help="give grams, rounded to the scale")
    parser.add_argument(
        "--count", type=int, choices=range(1, 11), default=5, metavar="N", help="recipes to show (5)"
    )
    parser.add_argument("--leftovers", action="store_true", help="offer recipes that use leftovers too")
    parser.add_argument(
        "--method", choices=("weights", "allen", "spectral"), help="a published method instead"
    )


def _matcher(args: argparse.Namespace, store: Store) -> Matcher:
    return Matcher(InkSets(store).get(args.set), conditions_of(args, store))


def _predict(args: argparse.Namespace) -> Report:
    matcher = _matcher(args, Store(args.data, warn))
    recipes = read_table(args.recipes, args, spectra=False)
    if not recipes.inks:
        raise InkmatchError(
            f"{args.recipes} has no ink column. Head one with each ink's name; "
            "put an apostrophe before a name that could mean something else, as in 'L."
        )
    report = samples_report(matcher.predict(recipes.samples), matcher.conditions.viewing)
    expected = matcher.expected_errors(recipes.samples)
    for entry, error in zip(report.data["samples"], expected, strict=True):
        entry["expected_de00"] = error
    return Report(report.data, chain(report.lines, _expected_lines(recipes.samples, expected)))


def _expected_lines(recipes: Sequence[Sample], expected: list[float]) -> Iterator[str]:
    yield ""
    yield from table(
        ("Sample", "Expect a print within ΔE00"), zip((one.name for one in recipes), expected, strict=True)
    )


@without_collecting()
def _match(args: argparse.Namespace) -> Report:
    store = Store(args.data, warn)
    matcher = _matcher(args, store)
    if args.lab:
        name = "Lab " + " ".join(f"{value:g}" for value in args.lab)
        targets = [Sample(name, lab=tuple(args.lab), illuminant=args.illuminant, observer=args.observer)]
    else:
        targets = read_file(args.target, args)
    if args.method:
        answers = [_published(args, matcher, target) for target in targets]
    else:
        answers = list(_searched(args, store, matcher, targets))
    entries = [
        _target_data(target, matcher.conditions) | {"recipes": recipes}
        for target, (recipes, _) in zip(targets, answers, strict=True)
    ]

    def lines() -> Iterator[str]:
        for number, (entry, (_, shown)) in enumerate(zip(entries, answers, strict=True)):
            lab = "L* {:.1f}, a* {:z.1f}, b* {:z.1f}".format(*entry["lab"])
            yield from [""] * bool(number)
            yield f"{entry['name']} ({lab}, {entry['illuminant']}/{entry['observer']}°)"
            yield from shown

    model = "km" if args.method else args.model or matcher.ink_set.best_model
    return Report({"targets": entries, "model": model}, lines())


def _target_data(target: Sample, conditions: Conditions) -> dict[str, Any]:
    viewing = viewing_for(target, conditions.viewing)
    light = {"illuminant": viewing.illuminant, "observer": viewing.observer}
    return {"name": target.name, "lab": lab_of(target, viewing), **light}


def _searched(
    args: argparse.Namespace, store: Store, matcher: Matcher, targets: list[Sample]
) -> Iterator[_Answer]:
    for target, recipes in zip(targets, matcher.match_each(targets, args.count), strict=True):
        if args.leftovers:
            from edge.station.shelves.leftovers import Leftovers, recipes_with_leftovers

            reused = recipes_with_leftovers(matcher, target, Leftovers(store).all(args.set))
            recipes = in_order(reused, recipes, args.tolerance)
        yield [recipe_data(recipe) for recipe in recipes], recipe_lines(recipes, args.resolution)


def _published(args: argparse.Namespace, matcher: Matcher, target: Sample) -> _Answer:
    from edge.station.tools.published import match_published

    if args.require or args.cap or args.batch or args.leftovers or args.model:
        raise InkmatchError(
            "A published method takes no --require, --cap, --batch, --leftovers or --model. Drop it."
        )
    ink_set, viewing = matcher.ink_set, viewing_for(target, matcher.conditions.viewing)
    allowed = [ink for ink, cap in zip(ink_set.inks, matcher.caps, strict=True) if cap]
    found = match_published(
        ink_set,
        target,
        viewing,
        args.method,
        inks=allowed,
        max_inks=args.max_inks,
        count=args.count,
        paper=matcher.conditions.paper,
        thickness=args.thickness,
    )
    data = [
        {
            "inks": one.inks,
            "extender": one.extender,
            "de00": one.de00,
            "de76": one.de76,
            "gfc": one.gfc,
            "steps": one.steps,
            "reflectance": one.reflectance,
            "in_tolerance": one.de00 <= args.tolerance,
        }
        for one in found
    ]
    rows = [
        (
            one.de00,
            one.de76,
            None if one.gfc is None else f"{one.gfc:.4f}",
            one.steps,
            percents_text(one.inks),
        )
        for one in found
    ]
    return data, iter(table(("ΔE00", "ΔE76", "GFC", "Steps", "Recipe"), rows))
