"""Picks the reader by a file's content, and names the file in whatever goes wrong."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.disk import FilePath, read_bytes
from edge.formats.limits import MAX_BYTES, MAX_NAME, check_limit
from edge.formats.mapping import Account, Hints, TableReading
from edge.formats.mixes.mapped import hinted, record_columns
from edge.formats.registry import DIALECTS
from edge.formats.sifting import measured, of_one_kind, of_prints
from edge.formats.source import Source
from edge.formats.syntax.cells import clean_name, shown
from edge.formats.tables.entries import Entry, samples_of
from edge.formats.tables.rows import Table, entries_of, name_of
from edge.formats.words.headings import is_substrate
from edge.samples import Sample
from edge.wording import files as wording

_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as .xlsx or CSV",
    b"%PDF-": "a PDF. Export the measurements as CGATS, CxF3 or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"{\\rtf": "rich text. Save it as plain text",
}


class MixTable(NamedTuple):
    inks: list[str]  # in column order, without the extender
    samples: list[Sample]


def read_samples(
    path: FilePath,
    *,
    scale: str | None = None,
    encoding: str | None = None,
    prefer: str | None = None,
    colours: bool = True,
    any_illuminant: bool = False,
    hints: Hints | None = None,
    account: Account | None = None,
) -> list[Sample]:
    """All the samples of a file in any of our formats, in their order, or an InkmatchError.

    `scale` is "factor" or "percent", and `encoding` a code page, for files that leave them open.
    `prefer` ("M0" to "M3", "SCI", "SCE") picks among a sample's readings.
    With `colours=False` a sample needs only dots, and any colour that it has is ignored.
    `any_illuminant` admits Lab under illuminants that the core has no weights for: to show, not to compute.
    `account` is told how each column was read, and gets the warnings.
    """
    data = read_bytes(path)
    source = Source(data, clean_name(Path(path).stem), encoding, prefer)
    with _naming(path, source):
        return _samples_in(source, scale, colours, any_illuminant, hints or Hints(), account or Account())


def samples_in(
    data: bytes,
    name: str,
    *,
    scale: str | None = None,
    encoding: str | None = None,
    prefer: str | None = None,
    hints: Hints | None = None,
    account: Account | None = None,
) -> list[Sample]:
    """As `read_samples`, for content that is no file, such as a paste."""
    source = Source(data, clean_name(name[:MAX_NAME]), encoding, prefer)
    with _naming(name, source):
        check_limit(len(data), MAX_BYTES, "bytes")
        return _samples_in(source, scale, True, False, hints or Hints(), account or Account())


def _samples_in(
    source: Source, scale: str | None, colours: bool, any_illuminant: bool, hints: Hints, account: Account
) -> list[Sample]:
    entries, tables = _parse(source)
    useful = [table for table in tables if (table.columns.has_colour if colours else table.columns.dots)]
    for table in useful or tables[:1]:
        table, reading = hinted(table, source.name, source.prefer, hints, account)
        if not colours:
            record_columns(reading, table, [], {})
            entries += entries_of(table, colours=False)
        elif _has_colours_alone(table) and not reading.hints.corrects_table:
            record_columns(reading, table, [], {})
            entries += entries_of(table)
        else:
            from edge.formats.mixes.recipes import entries_with_any_recipes

            entries += entries_with_any_recipes(table, reading, account)
    if colours:
        entries = of_prints(measured(entries, hints, account), hints, account)
    elif any(entry.unmeasured == "CMYK" for entry in entries):
        entries = [entry for entry in entries if entry.dots]
    (_need_colours if colours else _need_dots)(entries)
    entries = of_one_kind(entries, source.prefer, account, always=False)
    _check_names(source, entries, [], account)
    return _samples(entries, scale, colours, any_illuminant, account)


def _has_colours_alone(table: Table) -> bool:
    """Whether no column could hold amounts, and the names are no ladder. That spares loading the mix tables."""
    columns = table.columns
    known = {*columns.bands, *columns.names, *columns.conditions, *columns.statements}
    known |= {*columns.tolerances.values(), *columns.lab * (columns.space == "cielab" or not columns.bands)}
    ends = (name_of(row, columns) for row in table.rows[:1] + table.rows[-1:])
    return len(known) == len(table.header.cells) and not any(map(is_substrate, ends))


def read_mix_table(
    path: FilePath,
    *,
    scale: str | None = None,
    encoding: str | None = None,
    spectra: bool = True,
    prefer: str | None = None,
    lab_suffices: bool = False,
    hints: Hints | None = None,
    account: Account | None = None,
) -> MixTable:
    """The inks and rows of a mix table, in percent, and with one kind of reading.

    With `spectra=False` its wavelength columns, if any, are ignored. With `lab_suffices` a row needs a colour,
    but no spectrum. The other options are those of `read_samples`.
    """
    from edge.formats.mixes.by_name import name_recipes
    from edge.formats.mixes.mix_table import with_inks
    from edge.formats.mixes.plausibility import implausible
    from edge.formats.mixes.recipes import entries_with_recipes, join_recipes, note

    data, hints, account = read_bytes(path), hints or Hints(), account or Account()
    source = Source(data, clean_name(Path(path).stem), encoding, prefer, recipes=True)
    with _naming(path, source):
        entries, tables = _parse(source)
        if entries:
            note(account, TableReading(source.name, "", "", hints), *name_recipes(entries, "", needed=True))
        inks: list[str] = []
        useful = [one for one in tables if one.columns.bands or (lab_suffices and one.columns.has_colour)]
        for table in useful or tables[:1]:
            if spectra and not useful:
                raise InkmatchError(
                    f"{table.header.where}: no wavelength columns. A mix table has a name, "
                    "a column for each ink, and 400, 410 ... 700."
                )
            table, reading = hinted(table, source.name, prefer, hints, account)
            table = with_inks(table, reading, account)
            inks += table.inks
            entries += entries_with_recipes(table, reading, account, needed=True, colours=spectra)
        if useful and not any(entry.inks for entry in entries):
            join_recipes(
                entries, [one for one in tables if not one.columns.has_colour], source.name, hints, account
            )
        if spectra:
            entries = of_prints(entries, hints, account)
        for entry in entries:
            if spectra and not (entry.has_colour if lab_suffices else entry.values):
                raise InkmatchError(f"{entry.where}: the spectrum is missing. Measure it, or remove the row.")
        entries = of_one_kind(entries, prefer, account, always=True)
        inks = list(dict.fromkeys([*inks, *(ink for entry in entries for ink in entry.inks)]))
        _check_names(source, entries, inks, account)
        samples = _samples(entries, scale, spectra, any_illuminant=False, account=account)
        for warning in implausible(samples):
            account.warn(warning)
        return MixTable(inks, samples)


@contextlib.contextmanager
def _naming(path: FilePath, source: Source) -> Iterator[None]:
    try:
        yield
    except InkmatchError as error:
        unsure = (source.illegible or source.guessed) and "--encoding" not in str(error)
        hint = " The cause may be its encoding, which is in question: name that with --encoding." * bool(
            unsure
        )
        raise InkmatchError(f"{path}: {error}{hint}") from None


def _parse(source: Source) -> tuple[list[Entry], Sequence[Table]]:
    for start, kind in _OTHER_FILES.items():
        if source.data.startswith(start):
            raise InkmatchError(f"it is {kind}.")
    entries, tables = next(dialect for dialect in DIALECTS.values() if dialect.fits(source)).read(source)
    if not (entries or tables):
        raise InkmatchError(
            "no measurements found. Use CGATS, CxF3, QTX, MIF, a swatch book, or a table with headings "
            "such as 400, 410 ... 700, or L, a, b, or X, Y, Z."
        )
    return list(entries), tables


def _check_names(source: Source, entries: list[Entry], inks: list[str], account: Account) -> None:
    """A code page in doubt does no harm in a comment, but a name would be stored garbled."""
    if not (source.illegible or source.guessed):
        return
    names = [("the headings", ink) for ink in inks]
    names += [(entry.where, name) for entry in entries for name in (entry.name, *entry.inks)]
    for where, name in names:
        if source.illegible and "\ufffd" in name:
            raise InkmatchError(
                f"{where}: the encoding of {shown(name)} cannot be told. Save the file as UTF-8, "
                "or name it with --encoding: cp1250, cp1252, gb18030, big5, shift_jis, cp949..."
            )
        if source.guessed and not name.isascii() and name != source.name:
            account.warn(wording.encoding_guessed(source.guessed, name))
            return


def _need_colours(entries: list[Entry]) -> None:
    if entries and not any(entry.has_colour for entry in entries):
        raise InkmatchError("it holds no measurements: no spectra, Lab or XYZ. Export the measured data.")
    for entry in entries:
        if not entry.has_colour:
            raise InkmatchError(f"{entry.where}: the sample has no measurement. Measure it, or remove it.")


def _need_dots(entries: list[Entry]) -> None:
    for entry in entries:
        if not set("cmy") <= set(entry.dots):
            raise InkmatchError(f"{entry.where}: no C, M and Y values. Give columns CMYK_C, CMYK_M, CMYK_Y.")


def _samples(
    entries: list[Entry], scale: str | None, colours: bool, any_illuminant: bool, account: Account
) -> list[Sample]:
    if scale not in (None, "factor", "percent"):
        raise InkmatchError(f"the scale is factor or percent, not {scale!r}.")
    if not entries:
        raise InkmatchError("it has headings but no samples. Export it again with its measurements.")
    if not colours:
        for entry in entries:
            entry.values = entry.lab = entry.xyz = ()
    return samples_of(entries, scale, any_illuminant, account.warn)
