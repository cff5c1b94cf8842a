"""Reading files and showing samples, for every command that does either."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.formats import MixTable, read_mix_table, read_samples
from edge.samples import Sample
from edge.station.colour.colours import lab_of
from tui.cli.output import Report, table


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


def read_file(
    path: Path | str, args: argparse.Namespace, *, colours: bool = True, any_illuminant: bool = False
) -> list[Sample]:
    """`read_samples` with the options of `add_file_options`."""
    options = {"scale": args.scale, "encoding": args.encoding, "prefer": args.prefer}
    return read_samples(path, colours=colours, any_illuminant=any_illuminant, **options)


def read_table(path: Path | str, args: argparse.Namespace, *, spectra: bool = True) -> MixTable:
    return read_mix_table(path, scale=args.scale, encoding=args.encoding, spectra=spectra)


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
    known: dict[str, Mapping[str, object]] = {"inks": sample.inks, "dots": sample.dots, "origin": origin}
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
    yield from table(header, rows)
    yield ""
    if differs:
        yield f"Lab without a spectrum is shown as stated: it cannot be converted to {asked}."
    else:
        yield f"Lab for {asked}." + " Status T density." * has_density
