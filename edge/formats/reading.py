"""Picks the reader by a file's content, and names the file in whatever goes wrong."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.disk import FilePath, read_bytes
from edge.formats.registry import DIALECTS
from edge.formats.syntax.cells import clean_name, shown
from edge.formats.tables import mix_table
from edge.formats.tables.entries import Entry, samples_of
from edge.formats.tables.rows import Table, entries_of
from edge.formats.tables.source import Source
from edge.samples import Sample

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
) -> list[Sample]:
    """All the samples of a CGATS, CxF3, QTX, MIF, CSV or xlsx file in their order, or an InkmatchError.

    `scale` is "factor" or "percent", and `encoding` a code page, for files that leave them open.
    `prefer` ("M0" to "M3", "SCI", "SCE") picks among a sample's readings in CxF and MIF, else the first.
    With `colours=False` a sample needs only dots, and any colour that it has is ignored.
    `any_illuminant` admits Lab under illuminants that the core has no weights for: to show, not to compute.
    """
    data = read_bytes(path)
    with _naming(path):
        source = Source(data, clean_name(Path(path).stem), encoding, prefer)
        entries, tables = _parse(source)
        useful = [table for table in tables if (table.columns.has_colour if colours else table.columns.dots)]
        for table in useful or tables[:1]:
            entries += entries_of(mix_table.with_any_inks(table) if colours else table, colours)
        (_need_colours if colours else _need_dots)(entries)
        if source.illegible:
            _need_legible_names(entries, [])
        return _samples(entries, scale, colours, any_illuminant)


def read_mix_table(
    path: FilePath, *, scale: str | None = None, encoding: str | None = None, spectra: bool = True
) -> MixTable:
    """The inks and rows of a mix table. With `spectra=False` its wavelength columns, if any, are ignored."""
    data = read_bytes(path)
    with _naming(path):
        source = Source(data, clean_name(Path(path).stem), encoding, recipes=True)
        entries, tables = _parse(source)
        inks = [ink for entry in entries for ink in entry.inks]
        for table in [table for table in tables if table.columns.bands] or tables[:1]:
            if spectra and not table.columns.bands:
                raise InkmatchError(
                    f"{table.header.where}: no wavelength columns. A mix table has a name, "
                    "a column for each ink, and 400, 410 ... 700."
                )
            table = mix_table.with_inks(table)
            inks += table.inks
            entries += entries_of(table, spectra)
        for entry in entries:
            if spectra and not entry.values:
                raise InkmatchError(f"{entry.where}: the spectrum is missing. Measure it, or remove the row.")
        if source.illegible:
            _need_legible_names(entries, inks)
        return MixTable(list(dict.fromkeys(inks)), _samples(entries, scale, spectra, any_illuminant=False))


@contextlib.contextmanager
def _naming(path: FilePath) -> Iterator[None]:
    try:
        yield
    except InkmatchError as error:
        raise InkmatchError(f"{path}: {error}") from None


def _parse(source: Source) -> tuple[list[Entry], Sequence[Table]]:
    for start, kind in _OTHER_FILES.items():
        if source.data.startswith(start):
            raise InkmatchError(f"it is {kind}.")
    entries, tables = next(dialect for dialect in DIALECTS.values() if dialect.fits(source)).read(source)
    if not (entries or tables):
        raise InkmatchError(
            "no measurements found. Use CGATS, CxF3, QTX, MIF, or a table with headings "
            "such as 400, 410 ... 700, or L, a, b, or X, Y, Z."
        )
    return list(entries), tables


def _need_legible_names(entries: list[Entry], inks: list[str]) -> None:
    """An unknown code page does no harm in a comment, but a name would be stored garbled."""
    names = [("the headings", ink) for ink in inks]
    names += [(entry.where, name) for entry in entries for name in (entry.name, *entry.inks)]
    for where, name in names:
        if "\ufffd" in name:
            raise InkmatchError(
                f"{where}: the encoding of {shown(name)} cannot be told. Save the file as UTF-8, "
                "or name it with --encoding: cp1250, cp1252, gb18030, big5, shift_jis..."
            )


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


def _samples(entries: list[Entry], scale: str | None, colours: bool, any_illuminant: bool) -> list[Sample]:
    if scale not in (None, "factor", "percent"):
        raise InkmatchError(f"the scale is factor or percent, not {scale!r}.")
    if not entries:
        raise InkmatchError("it has headings but no samples. Export it again with its measurements.")
    if not colours:
        for entry in entries:
            entry.values = entry.lab = entry.xyz = ()
    return samples_of(entries, scale, any_illuminant)
