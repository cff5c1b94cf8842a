"""Reading files and showing samples, for every command that does either."""

import argparse
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.formats import MixTable
from edge.formats.mapping import ROLES, ROW_SUM, VALUES, Hints
from edge.formats.words.units import UNITS, unit_named
from edge.samples import Sample
from edge.station.colour.colours import lab_of
from edge.station.importing.previews import ReadOptions, preview_colours, preview_mixes
from edge.wording.files import recipe_text
from tui.cli.arguments import positive
from tui.cli.mapping import told
from tui.cli.output import Report, table, warn


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scale", choices=("factor", "percent"), help="whether white is 1 or 100, if a file leaves it open"
    )
    parser.add_argument("--encoding", metavar="NAME", help="a file's code page, such as cp1251 or big5")
    parser.add_argument(
        "--prefer",
        type=str.upper,
        choices=("M0", "M1", "M2", "M3", "SCI", "SCE"),
        help="which reading to take where a file has several of each sample (the first)",
    )
    tables = parser.add_argument_group("where a file is not read as it is meant")
    tables.add_argument(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="HEADING=ROLE",
        help=f"what a column is: {', '.join(ROLES)}, or ink:NAME",
    )
    tables.add_argument("--amounts", type=_unit, metavar="UNIT", help=f"of the inks: {', '.join(UNITS)}")
    tables.add_argument(
        "--mix-total",
        type=lambda text: ROW_SUM if text.lower() == "sum" else positive(text),
        metavar="N",
        help="the size of every mix in that unit, or `sum` if each row lists all that is in it",
    )
    tables.add_argument("--values", type=str.lower, choices=VALUES, help="what the spectra or L, a, b are")
    tables.add_argument("--rgb", action="store_true", help="take a swatch book's RGB entries, as sRGB")


def add_import_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dry-run", action="store_true", help="say how each column is read, and store nothing"
    )
    parser.add_argument(
        "--forget", action="store_true", help="drop the corrections remembered for these headings"
    )


def _column(text: str) -> tuple[str, str]:
    found = re.fullmatch(rf"(?is)(.+)=\s*({'|'.join(ROLES)}|ink:.+)", text)
    if not found:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not HEADING=ROLE. The roles: {', '.join(ROLES)}, ink:NAME"
        )
    role, colon, name = found[2].partition(":")
    return found[1].strip(), role.lower() + colon + name.strip()


def _unit(text: str) -> str:
    if not (unit := unit_named(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is none of: {', '.join(UNITS)}")
    return unit


def options_of(args: argparse.Namespace) -> ReadOptions:
    """From the flags of `add_file_options`."""

    def remembered(key: str) -> Hints | None:
        from edge.station.importing.corrections import Corrections
        from edge.store import Store

        return None if getattr(args, "forget", False) else Corrections(Store(args.data, warn)).get(key)

    def inks() -> list[str]:
        from edge.station.ink_sets.sets import InkSets
        from edge.store import Store

        if not (name := getattr(args, "set", None)):
            return []
        sets = InkSets(Store(args.data, warn))
        return sets.get(name).inks if name in sets.names() else []

    hints = Hints(
        dict(args.column), args.amounts, args.mix_total, args.values, args.rgb, remembered, inks=inks
    )
    return ReadOptions(args.scale, args.encoding, args.prefer, hints)


def read_file(
    path: Path | str, args: argparse.Namespace, *, colours: bool = True, any_illuminant: bool = False
) -> list[Sample]:
    """`read_samples` with the options of `add_file_options`. It prints the warnings."""
    return told(
        preview_colours(Path(path), options_of(args), colours=colours, any_illuminant=any_illuminant), args
    ).samples


def read_table(
    path: Path | str, args: argparse.Namespace, *, spectra: bool = True, lab_suffices: bool = False
) -> MixTable:
    found = told(
        preview_mixes([Path(path)], options_of(args), spectra=spectra, lab_suffices=lab_suffices), args
    )
    return MixTable(found.inks, found.samples)


def samples_report(samples: Sequence[Sample], viewing: Viewing) -> Report:
    """Lab under `viewing` and Status T density. A sample without a spectrum keeps the Lab that it has."""
    from edge.core.colour.density import status_density

    spectra = [sample.reflectance for sample in samples if sample.reflectance is not None]
    densities = iter(status_density(np.array(spectra)).tolist() if spectra else [])
    records = [
        _record(sample, viewing, None if sample.reflectance is None else next(densities))
        for sample in samples
    ]
    return Report({"samples": records}, _lines(records, viewing))


def _record(sample: Sample, viewing: Viewing, density: list[float] | None) -> dict[str, Any]:
    stated = sample.lab if sample.reflectance is None else None
    record = {
        "name": sample.name,
        "lab": list(stated or lab_of(sample, viewing)),
        "illuminant": sample.illuminant if stated else viewing.illuminant,
        "observer": sample.observer if stated else viewing.observer,
        "reflectance": None if sample.reflectance is None else list(sample.reflectance),
        "density": None if density is None else dict(zip("cmyk", density, strict=True)),
    }
    at = sample.origin
    origin = {"instrument": at.instrument, "serial": at.serial, "condition": at.condition, "time": at.time}
    origin = {key: value for key, value in origin.items() if value}
    known: dict[str, Mapping[str, object]] = {
        "inks": sample.inks,
        "dots": sample.dots,
        "origin": origin,
        "limits": sample.limits,
    }
    return record | {key: dict(value) for key, value in known.items() if value}


def _lines(records: list[dict[str, Any]], viewing: Viewing) -> Iterator[str]:
    lights = [f"{record['illuminant']}/{record['observer']}°" for record in records]
    asked = f"{viewing.illuminant}/{viewing.observer}°"
    header = ["Sample", "L*", "a*", "b*"]
    rows = [[record["name"], *map(float, record["lab"])] for record in records]
    if has_density := any(record["density"] for record in records):
        header += ["Dc", "Dm", "Dy", "Dk"]
        for row, record in zip(rows, records, strict=True):
            row += record["density"].values() if record["density"] else [None] * 4
    if differs := any(light != asked for light in lights):
        header.append("Lab for")
        for row, light in zip(rows, lights, strict=True):
            row.append(light)
    conditions = [record.get("origin", {}).get("condition", "") for record in records]
    recipes = [recipe_text(record.get("inks", {})) for record in records]
    for title, cells in (("Condition", conditions * (len(set(conditions)) > 1)), ("Inks", recipes)):
        if any(cells):
            header.append(title)
            for row, cell in zip(rows, cells, strict=True):
                row.append(cell)
    yield from table(header, rows)
    yield ""
    if differs:
        yield f"Lab without a spectrum is shown as stated: it cannot be converted to {asked}."
    else:
        yield f"Lab for {asked}." + " Status T density." * has_density
