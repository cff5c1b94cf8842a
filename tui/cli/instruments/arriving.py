"""A reading that another program took: a row on stdin, or the next one in the watched folder."""

import argparse
import sys
from pathlib import Path

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.formats.syntax.decoding import decode
from edge.samples import Sample
from edge.station.inbox.pasted import LONGEST_PASTE, pasted_samples
from edge.station.inbox.watched import WatchedFolder
from edge.store import Store
from tui.cli.output import warn

_USUAL_WAIT = 120.0  # seconds. Our choice: time to walk to the instrument and back


def arriving(path: Path, args: argparse.Namespace) -> Sample:
    """`path` is "-" or the watched folder."""
    if str(path) == "-":
        read = sys.stdin.buffer.readline if sys.stdin.isatty() else sys.stdin.buffer.read
        return pasted(decode(read(4 * LONGEST_PASTE + 4), getattr(args, "encoding", None))[0], args)
    folder = WatchedFolder(Store(args.data))
    if (watched := folder.folder()) is None or watched.resolve() != path.resolve():
        raise InkmatchError(
            f"{path} is a folder. Name a file in it, or have it watched with `inkmatch instrument watch`."
        )
    return exported(folder, args)


def pasted(text: str, args: argparse.Namespace) -> Sample:
    viewing = Viewing(getattr(args, "illuminant", None) or "D50", getattr(args, "observer", None) or 2)
    samples = pasted_samples(text, viewing, scale=args.scale)
    return samples[_the_one(samples, args, "Paste one row")]


def exported(folder: WatchedFolder, args: argparse.Namespace, seconds: float | None = None) -> Sample:
    seconds = seconds or _USUAL_WAIT
    if sys.stderr.isatty():
        warn("waiting for a reading in the watched folder")
    while waiting := folder.wait(seconds, warn):
        remedy = "Pass over them with `inkmatch instrument watch FOLDER`"
        if mine := folder.claim([waiting[_the_one([one.sample for one in waiting], args, remedy)]]):
            return mine[0].sample
    raise InkmatchError(
        f"No new reading came into {folder.folder()} within {seconds:g} s. Export one, and try again."
    )


def _the_one(samples: list[Sample], args: argparse.Namespace, remedy: str) -> int:
    chosen = [at for at, sample in enumerate(samples) if args.sample in (None, sample.name)]
    if len(chosen) != 1:
        names = ", ".join(f'"{sample.name}"' for sample in samples[:5]) + ", ..." * (len(samples) > 5)
        raise InkmatchError(f"The new readings are {names}. {remedy}, or name just one with --sample NAME.")
    return chosen[0]
