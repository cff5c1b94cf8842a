"""`colour` and `compare`, and the arguments that name colours."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from edge.core.colour.density import STATUSES
from edge.core.colour.differences import FORMULAS
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.colorimetry import Colour, describe
from edge.station.colour.compare import FORMULA_NAMES, Comparison, compare, standards_for
from edge.station.colour.tolerance import limits_in
from tui.cli.arguments import add_viewing, finite, set_action, viewing_of
from tui.cli.output import Report, table
from tui.cli.samples import add_file_options, read_file


def colour_command(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", type=Path, metavar="FILE")
    add_lab(source)
    add_status(parser)
    parser.add_argument("--paper", type=Path, metavar="FILE", help="densities relative to its first sample")
    add_viewing(parser)
    add_file_options(parser)
    set_action(parser, _colour)


def compare_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the samples")
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--standard", type=Path, metavar="FILE", help="else the standard is among the samples"
    )
    add_lab(source)
    parser.add_argument("--pick", metavar="NAME", help="the standard's name in its file")
    parser.add_argument("--formula", type=str.lower, choices=FORMULAS, default="de00")
    parser.add_argument(
        "--limit", action="append", default=[], metavar="NAME=VALUE", help="a further limit, such as dl=0.8"
    )
    add_viewing(parser)
    add_file_options(parser)
    set_action(parser, _compare)


def add_lab(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--lab", nargs=3, type=finite, metavar=("L", "A", "B"))


def add_status(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--status", type=str.upper, choices=STATUSES, default="T", help="of densities (T)")


def colours_given(path: Path | None, args: argparse.Namespace) -> list[Sample]:
    """The samples of the file or, without one, the colour of --lab."""
    if path is not None:
        return read_file(path, args)
    lightness, a, b = args.lab
    if not (0 <= lightness <= 110 and abs(a) <= 200 and abs(b) <= 200):
        raise InkmatchError("That is no Lab colour. L runs from 0 to 100, and a and b stay within ±200.")
    name = f"Lab {lightness:g} {a:g} {b:g}"
    return [Sample(name, lab=(lightness, a, b), illuminant=args.illuminant, observer=args.observer)]


def noted(warnings: Iterable[str]) -> list[str]:
    """Lines for below a table, with each warning once."""
    return [f"! {warning}" for warning in dict.fromkeys(warnings)]


def colour_record(sample: Sample, colour: Colour) -> dict[str, Any]:
    return {
        "name": sample.name,
        "illuminant": colour.viewing.illuminant,
        "observer": colour.viewing.observer,
        "xyz": colour.xyz,
        "xy": colour.xy,
        "lab": colour.lab,
        "lch": colour.lch,
        "luv": colour.luv,
        "density": colour.density,
        "srgb": {"rgb": colour.swatch.rgb, "in_gamut": colour.swatch.in_gamut, "hex": colour.swatch.hex},
    }


def _colour(args: argparse.Namespace) -> Report:
    samples, viewing = colours_given(args.file, args), viewing_of(args)
    paper = read_file(args.paper, args)[0] if args.paper else None
    records = [colour_record(sample, describe(sample, viewing, args.status, paper)) for sample in samples]
    data = {"samples": records, "status": args.status, "paper": paper.name if paper else None}
    return Report(data, _colour_lines(data))


def _colour_lines(data: dict[str, Any]) -> Iterator[str]:
    records = data["samples"]
    yield from table(
        ["Sample", "L*", "a*", "b*", "C*", "h°", "u*", "v*", "sRGB"],
        (
            [
                record["name"],
                *map(float, (*record["lab"], *record["lch"][1:], *record["luv"][1:])),
                record["srgb"]["hex"] + ("" if record["srgb"]["in_gamut"] else " *"),
            ]
            for record in records
        ),
    )
    yield ""
    yield from table(
        ["Sample", "X", "Y", "Z", "x", "y", "Dc", "Dm", "Dy", "Dk"],
        (
            [
                record["name"],
                *record["xyz"],
                *(f"{value:.4f}" for value in record["xy"]),
                *(record["density"].values() if record["density"] else [None] * 4),
            ]
            for record in records
        ),
    )
    lights = dict.fromkeys(f"{record['illuminant']}/{record['observer']}°" for record in records)
    white = "absolute" if data["paper"] is None else f"relative to {data['paper']}"
    yield ""
    yield f"Colour for {', '.join(lights)}. Status {data['status']} density, {white}."
    if not all(record["srgb"]["in_gamut"] for record in records):
        yield "* Outside sRGB: a display cannot show it."


def _compare(args: argparse.Namespace) -> Report:
    samples = read_file(args.file, args)
    if args.standard or args.lab:
        standards = colours_given(args.standard, args)
        standards = standards if args.pick is None else [_picked(standards, args.pick)]
    else:
        standards = [samples[0] if args.pick is None else _picked(samples, args.pick)]
        samples = [sample for sample in samples if sample is not standards[0]]
        if not samples:
            raise InkmatchError(f"{args.file} holds one sample. Name its standard with --standard or --lab.")
    viewing, limits = viewing_of(args), limits_in(" ".join(args.limit))
    records = [
        _comparison_record(
            standard, sample, compare(standard, sample, viewing, args.tolerance, args.formula, limits)
        )
        for standard, sample in zip(standards_for(samples, standards), samples, strict=True)
    ]
    passed = all(record["pass"] for record in records)
    data = {"formula": args.formula, "tolerance": args.tolerance, "pass": passed, "samples": records}
    formula = FORMULA_NAMES[args.formula]
    within = (
        "the limits" if limits or any(one.limits for one in standards) else f"{formula} {args.tolerance:g}"
    )
    return Report(data, _comparison_lines(records, formula, within))


def _picked(standards: Sequence[Sample], name: str) -> Sample:
    for standard in standards:
        if standard.name == name:
            return standard
    raise InkmatchError(f"There is no standard named {name!r}. `inkmatch read FILE` lists the names.")


def _comparison_record(standard: Sample, sample: Sample, found: Comparison) -> dict[str, Any]:
    return {
        "name": sample.name,
        "standard": standard.name,
        "pass": found.passed,
        "de": found.de,
        **dict(zip(("dl", "dc", "dh"), found.parts, strict=True)),
        **found.differences,
        "illuminant": found.viewing.illuminant,
        "observer": found.viewing.observer,
        "lab": found.lab,
        "standard_lab": found.standard_lab,
        "words": found.words,
        "metamerism": found.metamerism,
        "gfc": found.gfc,
        "rmse": found.rmse,
        "warnings": found.warnings,
    }


def _comparison_lines(records: list[dict[str, Any]], formula: str, within: str) -> Iterator[str]:
    standards = list(dict.fromkeys(record["standard"] for record in records))
    paired = len(standards) > 1 and any(record["standard"] != record["name"] for record in records)
    yield from table(
        ["Sample", *["Standard"] * paired, "Result", formula, "ΔL", "ΔC", "ΔH", "Metamerism", ""],
        (
            [
                record["name"],
                *[record["standard"]] * paired,
                "pass" if record["pass"] else "FAIL",
                *(record[key] for key in ("de", "dl", "dc", "dh")),
                max(record["metamerism"].values(), default=None),
                "" if record["pass"] else record["words"],
            ]
            for record in records
        ),
    )
    against = standards[0] if len(standards) == 1 else "their standards"
    passed = sum(record["pass"] for record in records)
    yield ""
    yield f"{passed} of {len(records)} within {within} of {against}."
    yield from noted(warning for record in records for warning in record["warnings"])
