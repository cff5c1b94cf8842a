"""Files that these commands write."""

import argparse
import os
from pathlib import Path

from edge.errors import InkmatchError


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace a file that exists")


def check_free(path: Path, args: argparse.Namespace) -> Path:
    if os.path.exists(path) and not args.force:
        raise InkmatchError(f"{path} exists. Choose another name, or replace it with --force.")
    return path
