"""The command board."""

import argparse
from pathlib import Path

from edge.station.ink_sets.sets import InkSets
from edge.station.transfer.board import export_board
from edge.store import Store
from tui.cli.arguments import set_action
from tui.cli.output import Report, warn
from tui.cli.recipes.options import add_printing, conditions_of


def board_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="made if it does not exist")
    parser.add_argument("--force", action="store_true", help="replace the files of an earlier export")
    add_printing(parser)
    set_action(parser, _board)


def _board(args: argparse.Namespace) -> Report:
    store = Store(args.data, warn)
    ink_set = InkSets(store).get(args.set)
    files = export_board(ink_set, conditions_of(args, store), args.folder, overwrite=args.force)
    size = sum(files.values())
    return Report(
        {"folder": str(args.folder), "set": ink_set.name, "files": list(files), "bytes": size},
        [
            f'Wrote the core and "{ink_set.name}" to {args.folder}: {len(files)} files, {size / 1024:.0f} KB.',
            "Copy its contents to a board that has ulab, and run `import example` there.",
        ],
    )
