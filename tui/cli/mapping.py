"""How each column of a file was read, as the commands say it."""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

from edge.formats.mapping import TableReading
from edge.station.importing.previews import Preview
from edge.text import printable
from edge.wording import files as wording
from tui.cli.output import Report, table, warn

_FIRST_ROWS = 8


def told(preview: Preview, args: argparse.Namespace) -> Preview:
    """Prints the warnings, and raises any problem: in a dry run, after the columns as far as they were read."""
    for warning in preview.account.warnings:
        warn(warning)
    if preview.problem and getattr(args, "dry_run", False):
        for line in mapping_lines(preview):
            print(printable(line), file=sys.stderr)
    return preview.checked()


def mapping_data(preview: Preview) -> dict[str, Any]:
    return {
        "tables": [_table_data(one) for one in preview.account.tables],
        "warnings": [*preview.account.warnings],
    }


def _table_data(reading: TableReading) -> dict[str, Any]:
    return {
        "file": reading.file,
        "sheet": reading.sheet,
        "columns": [
            {"heading": column.heading, "role": column.role, "detail": column.detail}
            for column in reading.columns
        ],
        "notes": [*reading.notes],
    }


def mapping_lines(preview: Preview) -> Iterator[str]:
    shown: list[tuple[str, str, str]] = []
    for reading in preview.account.tables:
        yield wording.table_title(reading.file, reading.sheet)
        roles = [(column.heading, column.role, column.detail) for column in reading.columns]
        if roles != shown and roles:  # the sheets of a workbook are often alike
            rows = [
                (
                    column.heading or column.label,
                    wording.role_text(column.role, column.detail),
                    " | ".join(column.first)[:48],
                )
                for column in reading.columns
            ]
            yield from table(("Column", "Read as", "First values"), rows)
        shown = roles
        yield from reading.notes
        yield ""


def import_lines(preview: Preview) -> Iterator[str]:
    yield from mapping_lines(preview)
    if preview.options.hints.corrects_table and any(table.key for table in preview.account.tables):
        yield "Your flags are remembered for tables with these headings. --forget drops them."
        yield ""


def dry_run(preview: Preview) -> Report:
    def lines() -> Iterator[str]:
        yield from mapping_lines(preview)
        first = preview.samples[:_FIRST_ROWS]
        if preview.inks:
            yield from table(
                ("Sample", "Inks"), [(one.name, wording.recipe_text(one.inks) or "none") for one in first]
            )
        else:
            yield from table(("Sample",), [(one.name,) for one in first])
        yield ""
        inks = f" Inks: {', '.join(preview.inks)}." * bool(preview.inks)
        yield f"{len(preview.samples):,} samples in all.{inks} Nothing was stored, as this is a dry run."

    rows = [{"name": one.name, "inks": one.inks} for one in preview.samples]
    return Report({"dry_run": True, "inks": preview.inks, "rows": rows} | mapping_data(preview), lines())
