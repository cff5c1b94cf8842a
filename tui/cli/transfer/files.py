"""The commands `read`, `convert` and `targets import`."""

import argparse
from itertools import chain
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats import FORMATS, write_samples
from edge.station.importing.previews import Preview, check_headings, preview_colours
from edge.wording.files import targets_added
from tui.cli.arguments import add_viewing, set_action, viewing_of
from tui.cli.mapping import dry_run, import_lines, mapping_data, mapping_lines, told
from tui.cli.output import Report, warn
from tui.cli.samples import add_file_options, options_of, samples_report

_FILE_HELP = "CGATS, CxF3, QTX, MIF, XTF, CSV, xlsx, or a swatch book (.ase, .aco, .acb)"


def read_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=_FILE_HELP)
    parser.add_argument("--mapping", action="store_true", help="also say how each column is read")
    add_file_options(parser)
    add_viewing(parser)
    set_action(parser, _read)


def convert_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=_FILE_HELP)
    parser.add_argument("output", type=Path, metavar="OUTPUT", help="ends in .txt (CGATS), .cxf or .csv")
    parser.add_argument("--format", choices=FORMATS, help="the format, whatever OUTPUT ends in")
    parser.add_argument("--force", action="store_true", help="replace OUTPUT if it exists")
    add_file_options(parser)
    set_action(parser, _convert)


def _read(args: argparse.Namespace) -> Report:
    preview = _preview(args, any_illuminant=True)
    report = samples_report(preview.samples, viewing_of(args))
    lines = chain(mapping_lines(preview) if args.mapping else (), report.lines)
    return Report(report.data | mapping_data(preview), lines)


def _preview(args: argparse.Namespace, *, any_illuminant: bool = False) -> Preview:
    preview = told(preview_colours(args.file, options_of(args), any_illuminant=any_illuminant), args)
    check_headings(preview)
    return preview


def import_targets(args: argparse.Namespace) -> Report:
    """For a parser with `file`, `add_file_options` and `add_import_options`."""
    from edge.station.importing.imports import Imports
    from edge.store import Store

    preview = _preview(args)
    if args.dry_run:
        return dry_run(preview)
    added = len(Imports(Store(args.data, warn)).import_targets(preview))
    skipped = len(preview.samples) - added
    return Report(
        {"added": added, "skipped": skipped} | mapping_data(preview),
        chain(import_lines(preview), [targets_added(added, skipped)]),
    )


def _convert(args: argparse.Namespace) -> Report:
    samples = _preview(args, any_illuminant=True).samples
    if args.output.exists() and not args.force:
        raise InkmatchError(f"{args.output} exists. Choose another name, or replace it with --force.")
    written = write_samples(args.output, samples, args.format)
    return Report(
        {"file": str(args.output), "format": written, "count": len(samples)},
        [f"Wrote {len(samples)} sample{'s' * (len(samples) != 1)} to {args.output}."],
    )
