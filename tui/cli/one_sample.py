"""For commands that take one sample from a file."""

import argparse
from pathlib import Path

from edge.errors import InkmatchError
from edge.samples import Sample
from tui.cli.samples import read_file


def add_sample_choice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sample", metavar="NAME", help="which one, if the file has several")


def read_one(path: Path, args: argparse.Namespace, *, prefer_inked: bool = False) -> Sample:
    """With `prefer_inked`, a table of the substrate and one print gives the print."""
    if str(path) == "-" or path.is_dir():
        from tui.cli.instruments.arriving import arriving

        return arriving(path, args)
    samples = read_file(path, args)
    chosen = [sample for sample in samples if args.sample in (None, sample.name)]
    if prefer_inked and args.sample is None and len(samples) == 2:
        chosen = [sample for sample in samples if sample.inks] or chosen
    if len(chosen) == 1:
        return chosen[0]
    kinds = list(dict.fromkeys(sample.origin.condition for sample in chosen))
    if len(kinds) == len(chosen) > 1 and all(kinds) and len({sample.name for sample in chosen}) == 1:
        raise InkmatchError(
            f"{path} has {' and '.join(kinds)} readings of that sample. Pick one with --prefer."
        )
    names = ", ".join(f'"{sample.name}"' for sample in samples[:5]) + ", ..." * (len(samples) > 5)
    if args.sample is None:
        raise InkmatchError(f"{path} has {len(samples)} samples ({names}). Pick one with --sample NAME.")
    raise InkmatchError(f'{path} has {len(chosen)} samples named "{args.sample}". Name just one of: {names}.')
