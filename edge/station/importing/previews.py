"""What a file would bring, before anything is stored."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats import read_mix_table, read_samples
from edge.formats.mapping import Account, Hints
from edge.samples import Sample
from edge.wording import files as wording

_LARGEST_TRIED = 2**21  # bytes of a file that is read once more, for its kinds of reading


@dataclass(frozen=True)
class ReadOptions:
    """As `read_samples` takes them."""

    scale: str | None = None
    encoding: str | None = None
    prefer: str | None = None
    hints: Hints = field(default_factory=Hints)


@dataclass(eq=False, repr=False)
class Preview:
    """The samples of some files and how they were read, or why they could not be."""

    paths: Sequence[Path]
    options: ReadOptions
    account: Account = field(default_factory=Account)
    inks: list[str] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    problem: InkmatchError | None = None  # why it cannot be read like this

    def checked(self) -> "Preview":
        if self.problem:
            raise self.problem
        return self


def preview_mixes(
    paths: Sequence[Path], options: ReadOptions, *, spectra: bool = True, lab_suffices: bool = False
) -> Preview:
    found = Preview(paths, options)
    try:
        for path in paths:
            table = read_mix_table(
                path,
                scale=options.scale,
                encoding=options.encoding,
                spectra=spectra,
                prefer=options.prefer,
                lab_suffices=lab_suffices,
                hints=options.hints,
                account=found.account,
            )
            found.inks = list(dict.fromkeys([*found.inks, *table.inks]))
            found.samples += table.samples
        check_headings(found)
    except InkmatchError as error:
        found.problem = error
    return found


def preview_colours(
    path: Path, options: ReadOptions, *, colours: bool = True, any_illuminant: bool = False
) -> Preview:
    found = Preview([path], options)
    try:
        found.samples = read_samples(
            path,
            scale=options.scale,
            encoding=options.encoding,
            prefer=options.prefer,
            colours=colours,
            any_illuminant=any_illuminant,
            hints=options.hints,
            account=found.account,
        )
    except InkmatchError as error:
        found.problem = error
    return found


def check_headings(preview: Preview) -> None:
    """A mistyped heading must not leave its column as it was, unseen."""
    if missing := [label for label in preview.options.hints.columns if label not in preview.account.headings]:
        known = [column.label for table in preview.account.tables for column in table.columns]
        raise InkmatchError(wording.no_such_column(missing[0], list(dict.fromkeys(known))))


def kinds_offered(path: Path, options: ReadOptions) -> list[str]:
    """The kinds of reading, such as "SCI" and "SCE", of a table that has several."""
    with contextlib.suppress(OSError):
        if path.stat().st_size <= _LARGEST_TRIED:
            return preview_colours(path, options).account.kinds
    return []
