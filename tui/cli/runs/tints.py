"""The `tints` command."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.station.runs.tints import Ramp, ramps_in, write_plate_curves
from tui.cli.arguments import set_action
from tui.cli.output import Report, table
from tui.cli.runs.outputs import add_force, check_free
from tui.cli.samples import add_file_options, read_file


def tints_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the paper, tints and solid of each ink")
    parser.add_argument("--curve", type=Path, metavar="FILE", help="write plate curves: .csv, or else CGATS")
    add_force(parser)
    add_file_options(parser)
    set_action(parser, _tints)


def _tints(args: argparse.Namespace) -> Report:
    ramps, warnings = ramps_in(read_file(args.file, args))
    warnings += dict.fromkeys(warning for ramp in ramps for warning in ramp.warnings)
    if args.curve:
        write_plate_curves(check_free(args.curve, args), ramps)
    inks = [
        {
            "name": ramp.name,
            "band": ramp.band,
            "steps": [
                {"nominal": step.nominal, "sctv": step.sctv, "murray_davies": step.murray_davies}
                for step in ramp.steps
            ],
            "plate_curve": [{"tone": tone, "plate": dot} for tone, dot in ramp.plate_curve()],
        }
        for ramp in ramps
    ]
    return Report({"inks": inks, "warnings": warnings}, _lines(ramps, warnings, args.curve))


def _lines(ramps: list[Ramp], warnings: list[str], curve: Path | None) -> Iterator[str]:
    for ramp in ramps:
        yield ramp.name
        rows = [
            [*step[:2], step.sctv - step.nominal, step.murray_davies, step.murray_davies - step.nominal]
            for step in ramp.steps
        ]
        yield from table(["Nominal", "SCTV", "Off", f"Murray-Davies, {ramp.band}", "Dot gain"], rows)
        yield ""
    yield "In percent. SCTV is the tone value of ISO 20654, which should equal the nominal."
    yield from (f"! {warning}" for warning in warnings)
    if curve:
        yield f"The plate curves are in {curve}."
