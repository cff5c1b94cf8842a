"""The commands `read` and `convert`."""

import argparse
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats import FORMATS, write_samples
from tui.cli.arguments import add_viewing, set_action, viewing_of
from tui.cli.output import Report
from tui.cli.samples import add_file_options, read_file, samples_report

_FILE_HELP = "CGATS, CxF3, QTX, MIF, CSV or xlsx"


def read_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=_FILE_HELP)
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
    return samples_report(read_file(args.file, args, any_illuminant=True), viewing_of(args))


def _convert(args: argparse.Namespace) -> Report:
    samples = read_file(args.file, args, any_illuminant=True)
    if args.output.exists() and not args.force:
        raise InkmatchError(f"{args.output} exists. Choose another name, or replace it with --force.")
    written = write_samples(args.output, samples, args.format)
    return Report(
        {"file": str(args.output), "format": written, "count": len(samples)},
        [f"Wrote {len(samples)} sample{'s' * (len(samples) != 1)} to {args.output}."],
    )
