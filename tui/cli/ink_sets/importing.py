"""`inks import`."""

import argparse
from collections.abc import Callable
from itertools import chain

from edge.station.ink_sets.ink_set import InkSet
from edge.store import Store
from tui.cli.output import Report, warn
from tui.cli.progress import progress_bar


def import_tables(args: argparse.Namespace, report: Callable[[InkSet], Report]) -> Report:
    """For a parser with `add_file_options` and `add_import_options`. `report` describes the set."""
    from edge.station.importing.imports import Imports
    from tui.cli.mapping import dry_run, import_lines, mapping_data, told
    from tui.cli.samples import options_of

    imports = Imports(Store(args.data, warn))
    preview = told(imports.preview_set(args.tables, args.set, options_of(args)), args)
    if args.dry_run:
        return dry_run(preview)
    with progress_bar("Fitting") as progress:
        fitted = report(imports.import_set(preview, args.set, progress))
    data = mapping_data(preview)
    data["warnings"] += fitted.data.get("warnings", [])
    return Report(fitted.data | data, chain(import_lines(preview), fitted.lines))
