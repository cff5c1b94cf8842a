"""`ladder` and `dilute`: what one ink's tint ladder can tell."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from edge.core.colour.bands import WAVELENGTHS
from edge.core.colour.density import CHANNELS
from edge.core.mixing.kubelka_munk import Surface
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.colorimetry import describe
from edge.station.ink_sets.ink_set import same_name
from edge.station.tools.dilutions import Dilutions, Tint
from edge.station.tools.ladders import (
    RULES,
    Accuracy,
    LadderPlan,
    Weighing,
    check_ladder,
    ladders_in,
    plan_ladder,
    sheet_text,
    weighing_sheet,
)
from tui.cli.arguments import add_viewing, finite, positive, set_action, subcommands, viewing_of
from tui.cli.output import Report, table, warn
from tui.cli.samples import add_file_options, read_table
from tui.cli.tools.colorimetry import add_lab, add_status, colour_record, colours_given, noted


class _Source(NamedTuple):
    substrate: Sample
    ladders: dict[str, list[Sample]]
    surface: Surface | None
    strengths: dict[str, float]  # of the deliveries in use


def ladder_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    _add_source(add("check", _check, "name the steps that are badly made"))
    plan = add("plan", _plan, "choose the six steps to print next time")
    _add_source(plan)
    plan.add_argument("--rule", choices=RULES, default="error", help="first derivative, or error sorting")
    add_viewing(plan)
    sheet = add("sheet", _sheet, "a weighing sheet for any steps")
    sheet.add_argument("steps", nargs="+", type=positive, metavar="PERCENT")
    for action in (plan, sheet):
        action.add_argument("--batch", type=positive, default=20.0, metavar="GRAMS", help="of each step (20)")
        action.add_argument(
            "--resolution", type=positive, default=0.01, metavar="GRAMS", help="of the scale (0.01)"
        )


def dilute_command(parser: argparse.ArgumentParser) -> None:
    _add_source(parser)
    asked = parser.add_mutually_exclusive_group()
    asked.add_argument("--percent", nargs="+", type=finite, help="predict these dilutions")
    asked.add_argument("--density", nargs="+", type=finite, help="find the dilutions with these densities")
    asked.add_argument(
        "--target", type=Path, metavar="FILE", help="find the dilutions nearest to its colours"
    )
    add_lab(asked)
    parser.add_argument(
        "--channel", type=str.lower, choices=CHANNELS, help="of --density; else the ink's own"
    )
    add_status(parser)
    parser.add_argument("--relative", action="store_true", help="densities are relative to the substrate")
    parser.add_argument("--largest", type=positive, metavar="PERCENT", help="the strongest step to fit")
    parser.add_argument("--published", action="store_true", help="never bend the axis of the parabolas")
    add_viewing(parser)
    set_action(parser, _dilute)


def _add_source(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("table", nargs="?", type=Path, metavar="TABLE", help="a mix table")
    source.add_argument("--set", metavar="NAME", help="an ink set")
    parser.add_argument("--ink", metavar="INK", help="this ink alone")
    add_file_options(parser)


def _source(args: argparse.Namespace) -> _Source:
    surface, strengths = None, {}
    if args.table:
        substrate, ladders = ladders_in(read_table(args.table, args).samples)
    else:
        from edge.station.ink_sets.sets import InkSets
        from edge.station.tools.published import single_constant
        from edge.store import Store

        ink_set = InkSets(Store(args.data, warn)).get(args.set)
        substrate, surface = ink_set.substrate, single_constant(ink_set).surface
        strengths = {ink: ink_set.details(ink).strength for ink in ink_set.inks}
        ladders = {ink: ladder for ink in ink_set.inks if (ladder := ink_set.ladder(ink))}
    if not ladders:
        raise InkmatchError("There is no ladder here. Add rows with one ink each.")
    if args.ink is not None:
        ink = same_name(args.ink, list(ladders))
        if ink is None:
            raise InkmatchError(f"There is no ladder of {args.ink!r}. Choose from {', '.join(ladders)}.")
        ladders = {ink: ladders[ink]}
    return _Source(substrate, ladders, surface, strengths)


def _check(args: argparse.Namespace) -> Report:
    source = _source(args)
    faults = {ink: check_ladder(ladder, source.substrate) for ink, ladder in source.ladders.items()}
    records = [
        {"ink": ink, "faults": [{"kind": f.kind, "percent": f.percent, "message": f.message} for f in found]}
        for ink, found in faults.items()
    ]
    rows = [
        [ink, message]
        for ink, found in faults.items()
        for message in [f.message for f in found] or ["No fault found."]
    ]
    return Report({"ladders": records}, table(["Ink", "Ladder"], rows))


def _plan(args: argparse.Namespace) -> Report:
    source, viewing = _source(args), viewing_of(args)
    records, lines, refused = [], [], []
    for ink, ladder in source.ladders.items():
        try:
            plan = plan_ladder(ladder, source.substrate, viewing, args.rule, source.surface)
        except InkmatchError as error:
            refused.append(f"{ink}: {error}")
            continue
        sheet = weighing_sheet(plan.percents, args.batch, args.resolution)
        records.append({"ink": ink, **_plan_json(plan), "sheet": _sheet_json(sheet)})
        lines += [*_plan_lines(ink, plan, sheet, args.resolution), ""]
    if not records:
        raise InkmatchError(refused[0])
    return Report({"ladders": records, "warnings": refused}, lines[:-1] + noted(refused))


def _plan_json(plan: LadderPlan) -> dict[str, object]:
    def figures(of: Accuracy) -> dict[str, float]:
        return {
            "mean_de00": of.mean_de00,
            "max_de00": of.max_de00,
            "mean_de76": of.mean_de76,
            "rmse": of.rmse,
        }

    return {
        "rule": plan.rule,
        "percents": plan.percents,
        "wavelength": plan.wavelength,
        "unit_ks": plan.unit_ks,
        "cubic": plan.cubic,
        "with_all": figures(plan.with_all),
        "with_six": figures(plan.with_six),
        "shift": figures(plan.shift),
        "warnings": plan.warnings,
    }


def _sheet_json(sheet: list[Weighing]) -> list[dict[str, object]]:
    return [{"percent": s.percent, "ink": s.ink, "extender": s.extender, "advice": s.advice} for s in sheet]


def _plan_lines(ink: str, plan: LadderPlan, sheet: list[Weighing], resolution: float) -> Iterator[str]:
    yield from sheet_text(
        f"{ink}: print {', '.join(f'{step:g}' for step in plan.percents)} %.", sheet, resolution
    )
    yield (
        f"Single-constant fit, mean ΔE00 on the whole ladder: {plan.with_six.mean_de00:.2f} from these six, "
        f"{plan.with_all.mean_de00:.2f} from all."
    )
    yield f"Its predictions move by {plan.shift.mean_de00:.2f}, and by {plan.shift.max_de00:.2f} at most."
    yield from noted(plan.warnings)


def _sheet(args: argparse.Namespace) -> Report:
    sheet = weighing_sheet(args.steps, args.batch, args.resolution)
    return Report({"sheet": _sheet_json(sheet)}, sheet_text("Weighing sheet", sheet, args.resolution))


def _dilute(args: argparse.Namespace) -> Report:
    source, viewing = _source(args), viewing_of(args)
    if len(source.ladders) > 1:
        raise InkmatchError(f"Name the ink with --ink: {', '.join(source.ladders)}.")
    ((ink, ladder),) = source.ladders.items()
    strength = source.strengths.get(ink, 1.0)
    dilutions = Dilutions(
        ladder, source.substrate, published=args.published, largest=args.largest, strength=strength
    )
    channel = args.channel or dilutions.channel
    tints: list[tuple[str, Tint]]
    if args.target or args.lab:
        targets = colours_given(args.target, args)
        tints = [(target.name, dilutions.for_colour(target, viewing, args.tolerance)) for target in targets]
    elif args.density:
        tints = [
            (
                f"D{channel} {density:g}",
                dilutions.for_density(density, channel, args.status, relative=args.relative),
            )
            for density in args.density
        ]
    else:
        tints = [(tint.sample.name, tint) for tint in map(dilutions.at, args.percent or ())]
    paper = source.substrate if args.relative else None
    records = [
        colour_record(tint.sample, describe(tint.sample, viewing, args.status, paper))
        | {"name": name, "reflectance": tint.sample.reflectance}
        | {"percent": tint.percent, "reached": tint.reached, "de00": tint.de00, "warnings": tint.warnings}
        for name, tint in tints
    ]
    data = {
        "samples": records,
        "channel": channel,
        "status": args.status,
        "relative": args.relative,
        "ink": dilutions.ink,
        "weakest": dilutions.weakest,
        "largest": dilutions.largest,
        "bend": dilutions.bend,
        "coefficients": dilutions.coefficients,
        "mean_de00": dilutions.mean_de00,
        "max_de00": dilutions.max_de00,
        "warnings": dilutions.warnings,
    }
    return Report(data, _dilution_lines(dilutions, records, args))


def _dilution_lines(
    dilutions: Dilutions, records: list[dict[str, Any]], args: argparse.Namespace
) -> Iterator[str]:
    if records:
        matched = records[0]["de00"] is not None
        yield from table(
            ["", "Ink %", "L*", "a*", "b*", "Dc", "Dm", "Dy", "Dk", *["ΔE00"] * matched],
            (
                [r["name"], r["percent"], *r["lab"], *r["density"].values(), *[r["de00"]] * matched]
                for r in records
            ),
        )
        yield ""
        white = "relative to the substrate" if args.relative else "absolute"
        yield f"Lab for {args.illuminant}/{args.observer}°. Status {args.status} density, {white}."
    else:
        yield from table(
            ["nm", "Shape", *(f"{title:>8}" for title in ("a2", "a1", "a0"))],
            (
                [nm, "parabola" if row[0] else "line", *(f"{value:8.4f}" for value in row)]
                for nm, row in zip(WAVELENGTHS, dilutions.coefficients, strict=True)
            ),
        )
        yield ""
        u = f"ln(1 + {dilutions.bend:.4g}·c) / ln({1 + dilutions.bend:.5g})" if dilutions.bend else "c"
        yield f"D = a2·u² + a1·u + a0, with u = {u} for the ink's fraction c."
    yield (
        f"{dilutions.ink} is fitted from {dilutions.weakest:g} % to its largest useful ratio, "
        f"{dilutions.largest:g} %, within ΔE00 {dilutions.max_de00:.2f}."
    )
    yield from noted(
        [*dilutions.warnings, *(warning for record in records for warning in record["warnings"])]
    )
