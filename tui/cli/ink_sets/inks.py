"""The `inks` command."""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from edge.station.ink_sets.as_printed import shop_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.station.shop.drift import drift_notes
from edge.station.shop.refreshing import samples_changed
from edge.store import Store
from edge.wording.inkroom.shop import shop_stays
from tui.cli.arguments import add_viewing, finite, positive, subcommands
from tui.cli.ink_sets.importing import import_tables
from tui.cli.ink_sets.plan import add_plan
from tui.cli.one_sample import add_sample_choice, read_one
from tui.cli.output import Report, table, warn
from tui.cli.progress import progress_bar
from tui.cli.samples import add_file_options, add_import_options


def inks_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    # Scripts may pass the colour flags to every command. A set is the same under any light.
    add_viewing(add("list", _list, "list the ink sets"))

    def for_set(*described: Any) -> argparse.ArgumentParser:
        action = add(*described)
        action.add_argument("--set", required=True, metavar="NAME")
        return action

    importing = add("import", _import, "build a set from mix tables or an exported set, or add to one")
    importing.add_argument("tables", nargs="+", type=Path, metavar="TABLE")
    importing.add_argument("--set", metavar="NAME", help="needed for mix tables")
    add_file_options(importing)
    add_import_options(importing)
    add_viewing(importing)
    add_plan(add)
    for_set("show", _show, "show a set's inks, models and suspect samples")
    for_set("samples", _samples, "list a set's samples with their cross-validated errors")
    for name, summary in (
        ("exclude", "leave samples out of the fit"),
        ("keep", "keep samples in, even if suspect"),
    ):
        judging = for_set(name, _judge, summary)
        judging.add_argument(
            "numbers", nargs="+", type=int, metavar="NUMBER", help="as `inks samples` shows it"
        )
        judging.set_defaults(exclude=name == "exclude")
    editing = for_set("edit", _edit, "set an ink's price, stock or strength")
    editing.add_argument("ink", metavar="INK", help="or `extender`, for its price")
    editing.add_argument("--price", type=finite, help="of a kilogram")
    editing.add_argument("--stock", type=finite, metavar="GRAMS")
    editing.add_argument("--strength", type=positive, metavar="FACTOR", help="1 is the ladder's delivery")
    delivery = for_set("delivery", _delivery, "take a new delivery's strength from one print")
    delivery.add_argument("ink", metavar="INK")
    delivery.add_argument("--percent", type=positive, required=True, help="of the ink in that print")
    delivery.add_argument("--print", type=Path, required=True, metavar="FILE", dest="file")
    add_sample_choice(delivery)
    add_file_options(delivery)
    exporting = for_set("export", _export, "write a set for another station, or as a mix table (.csv)")
    exporting.add_argument("file", type=Path, metavar="FILE")
    for_set("refit", _refit, "fit a set afresh now; otherwise that is done in the background when due")
    for_set("delete", _delete, "delete a set; `undelete` brings it back")
    for_set("undelete", _undelete, "bring back a deleted set")


def _sets(args: argparse.Namespace) -> InkSets:
    return InkSets(Store(args.data, warn))


def _list(args: argparse.Namespace) -> Report:
    sets = _sets(args)
    found = [sets.get(name) for name in sets.names()]
    rows = [(one.name, one.best_model, ", ".join(one.inks)) for one in found]
    lines = (
        table(("Set", "Model", "Inks"), rows)
        if rows
        else ["No ink sets yet. Build one with `inkmatch inks import`."]
    )
    listed = [{"name": one.name, "inks": one.inks, "model": one.best_model} for one in found]
    return Report({"sets": listed, "deleted": sets.deleted()}, lines)


def _import(args: argparse.Namespace) -> Report:
    return import_tables(args, _report)


def _show(args: argparse.Namespace) -> Report:
    return _report(_sets(args).get(args.set))


def _samples(args: argparse.Namespace) -> Report:
    entries = _sets(args).get(args.set).samples
    rows = [
        (
            one.number,
            one.sample.name,
            one.error,
            "excluded" if one.excluded else "suspect" if one.suspect else "",
        )
        for one in entries
    ]
    listed = [
        {
            "name": one.sample.name,
            "inks": one.sample.inks,
            "number": one.number,
            "error": one.error,
            "suspect": one.suspect,
            "excluded": one.excluded,
            "from_job": one.from_job,
        }
        for one in entries
    ]
    return Report({"samples": listed}, table(("No.", "Sample", "ΔE00", ""), rows))


def _judge(args: argparse.Namespace) -> Report:
    sets = _sets(args)
    with progress_bar("Fitting") as progress:
        judged = sets.judge(args.set, args.numbers, exclude=args.exclude, progress=progress)
    return _report(samples_changed(sets, judged))


def _edit(args: argparse.Namespace) -> Report:
    sets = _sets(args)
    details = {
        key: getattr(args, key) for key in ("price", "stock", "strength") if getattr(args, key) is not None
    }
    if args.ink.casefold() == "extender" and list(details) == ["price"]:
        return _report(sets.set_extender_price(args.set, args.price))
    return _report(sets.set_details(args.set, args.ink, **details))


def _delivery(args: argparse.Namespace) -> Report:
    sets = _sets(args)
    delivery = sets.delivery_strength(args.set, args.ink, args.percent, read_one(args.file, args))
    sets.set_details(args.set, args.ink, strength=delivery.strength)
    found = {"ink": args.ink, "strength": delivery.strength, "de00": delivery.de00}
    lines = [
        f"This delivery of {args.ink} has {delivery.strength:.1%} of the ladder's strength.",
        *delivery.warnings,
    ]
    return Report(found | {"warnings": delivery.warnings}, lines)


def _refit(args: argparse.Namespace) -> Report:
    with progress_bar("Fitting") as progress:
        return _report(_sets(args).refit(args.set, progress))


def _export(args: argparse.Namespace) -> Report:
    sets = _sets(args)
    sets.export(args.set, args.file)
    shop = shop_of(sets.get(args.set).stored)
    warnings = [shop_stays()] * bool(shop.get("jobs") or shop.get("setups"))
    return Report({"file": str(args.file), "warnings": warnings}, [f"Wrote {args.file}.", *warnings])


def _delete(args: argparse.Namespace) -> Report:
    _sets(args).delete(args.set)
    return Report({"deleted": args.set}, [f'Deleted "{args.set}". `inkmatch inks undelete` brings it back.'])


def _undelete(args: argparse.Namespace) -> Report:
    sets = _sets(args)
    sets.undelete(args.set)
    return _report(sets.get(args.set))


def _report(ink_set: InkSet) -> Report:
    data = {
        "name": ink_set.name,
        "inks": ink_set.inks,
        "samples": ink_set.sample_count,
        "model": ink_set.best_model,
        "model_errors": ink_set.model_errors,
        "details": {ink: _details_json(ink_set, ink) for ink in ink_set.inks},
        "drift": drift_notes(ink_set),
        "suspects": [
            {"number": one.number, "name": one.sample.name, "error": one.error} for one in ink_set.suspects
        ],
    }
    return Report(data, _lines(ink_set))


def _details_json(ink_set: InkSet, ink: str) -> dict[str, float | None]:
    price, stock, told = ink_set.details(ink)
    return {"price": price, "stock": stock, "strength": ink_set.strengths()[ink], "told_strength": told}


def _lines(ink_set: InkSet) -> Iterator[str]:
    entries = ink_set.record["samples"]
    mixtures = sum(len(one["sample"]["inks"]) > 1 for one in entries)
    steps = Counter(tuple(one["sample"]["inks"]) for one in entries if not one.get("excluded"))
    yield f"{ink_set.name}: {len(ink_set.inks)} inks, {len(entries)} samples, of which {mixtures} are mixtures."
    yield ""
    rows = [(ink, steps[ink,], *ink_set.details(ink), today) for ink, today in ink_set.strengths().items()]
    yield from table(("Ink", "Steps", "Price", "Stock g", "Told strength", "Today"), rows)
    yield from drift_notes(ink_set)
    yield ""
    models = [
        (name, error, "in use" * (name == ink_set.best_model)) for name, error in ink_set.model_errors.items()
    ]
    yield from table(("Model", "Cross-validated ΔE00", ""), models)
    if ink_set.suspects:
        yield ""
        for one in ink_set.suspects:
            yield f'Suspect: sample {one.number}, "{one.sample.name}", is ΔE {one.error:.1f} from its prediction.'
        yield "Suspects are left out of the fit. Remake them, or decide with `inks exclude` or `inks keep`."
