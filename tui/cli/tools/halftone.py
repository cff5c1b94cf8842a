"""`halftone`: spot colours from CMY dots."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from edge.samples import Sample
from edge.station.colour.compare import error_in_words
from edge.station.colour.origins import origin_warnings
from edge.station.tools.halftones import METHODS, Build, Halftone, Halftones, dots_of, fit_halftone
from edge.store import Store
from tui.cli.arguments import add_viewing, finite, subcommands, viewing_of
from tui.cli.output import Report, table, warn
from tui.cli.samples import add_file_options, read_file
from tui.cli.tools.colorimetry import add_lab, colours_given, noted


def halftone_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    fit = add("fit", _fit, "fit a model on a chart's patches without black")
    fit.add_argument("file", type=Path, metavar="FILE")
    fit.add_argument("--method", choices=METHODS, default="spline", help="plane is the published model")

    predict = add("predict", _predict, "the colours of C, M and Y dots")
    dots = predict.add_mutually_exclusive_group(required=True)
    dots.add_argument("file", nargs="?", type=Path, metavar="FILE")
    dots.add_argument("--cmy", nargs=3, type=finite, metavar=("C", "M", "Y"), help="in percent")

    separate = add("separate", _separate, "the dots that print nearest to colours")
    colours = separate.add_mutually_exclusive_group(required=True)
    colours.add_argument("file", nargs="?", type=Path, metavar="FILE")
    add_lab(colours)

    add("list", _list, "list the fitted models")
    others = [
        add("show", _show, "show how well a model fits"),
        add("delete", _delete, "delete a model"),
        add("undelete", _undelete, "bring back a deleted or replaced model"),
    ]
    for action in (fit, predict, separate, *others):
        action.add_argument("--name", required=True, help="the model's name")
    for action in (fit, predict, separate):
        add_viewing(action)
        add_file_options(action)


def _halftones(args: argparse.Namespace) -> Halftones:
    return Halftones(Store(args.data, warn))


def _fit(args: argparse.Namespace) -> Report:
    halftone = fit_halftone(read_file(args.file, args), viewing_of(args), args.method)
    _halftones(args).put(args.name, halftone)
    return _model_report(args.name, halftone)


def _show(args: argparse.Namespace) -> Report:
    return _model_report(args.name, _halftones(args).get(args.name))


def _summary(name: str, halftone: Halftone) -> dict[str, Any]:
    return {
        "name": name,
        "method": halftone.method,
        "patches": halftone.patches,
        "mean_de76": halftone.mean_de76,
        "max_de76": halftone.max_de76,
    }


def _model_report(name: str, halftone: Halftone) -> Report:
    planes = halftone.planes()
    lines = []
    if planes:
        rows = (
            [p.ink, p.level, f"{p.a: .4f}", f"{p.b: .4f}", p.c, f"{p.correlation:.4f}", p.rms, p.patches]
            for p in planes
        )
        lines = [*table(["Ink", "Dot %", " A", " B", "C", "R", "RMS", "Patches"], rows), ""]
    judged = "On those patches" if planes else "Each predicted from the others"
    lines += [
        f"{name}: {halftone.method} model of {halftone.patches} patches.",
        f"{judged}: ΔE76 mean {halftone.mean_de76:.2f}, maximum {halftone.max_de76:.2f}.",
        *noted(halftone.warnings),
    ]
    described = [
        {"ink": p.ink, "level": p.level, "a": p.a, "b": p.b, "c": p.c}
        | {"correlation": p.correlation, "rms": p.rms, "patches": p.patches}
        for p in planes
    ]
    return Report(_summary(name, halftone) | {"planes": described, "warnings": halftone.warnings}, lines)


def _predict(args: argparse.Namespace) -> Report:
    halftone, wanted = _halftones(args).get(args.name), viewing_of(args)
    if args.file:
        samples = read_file(args.file, args, colours=False)
    else:
        samples = [
            Sample("/".join(f"{dot:g}" for dot in args.cmy), dots=dict(zip("cmy", args.cmy, strict=True)))
        ]
    dots, viewing = [dots_of(sample) for sample in samples], halftone.viewing(wanted)
    records: list[dict[str, Any]] = [
        {"name": sample.name, "cmy": cmy, "lab": lab}
        for sample, cmy, lab in zip(samples, dots, halftone.predict(dots, viewing), strict=True)
    ]
    light = f"{viewing.illuminant}/{viewing.observer}°"
    warnings = []
    if black := sum(bool(sample.dots.get("k")) for sample in samples):
        warnings.append(f"Black is ignored: {black} of the samples have some.")
    if (viewing.illuminant, viewing.observer) != (wanted.illuminant, wanted.observer):
        warnings.append(f"The chart had no spectra, so its colours are known only for {light}.")
    rows = ([record["name"], *map(float, record["cmy"]), *record["lab"]] for record in records)
    return Report(
        {
            "samples": records,
            "illuminant": viewing.illuminant,
            "observer": viewing.observer,
            "warnings": warnings,
        },
        [
            *table(["Sample", "C", "M", "Y", "L*", "a*", "b*"], rows),
            "",
            f"Lab for {light}.",
            *noted(warnings),
        ],
    )


def _separate(args: argparse.Namespace) -> Report:
    halftone, samples = _halftones(args).get(args.name), colours_given(args.file, args)
    builds = halftone.separate(samples, viewing_of(args), args.tolerance)
    chart = Sample("chart", origin=halftone.origin)
    warnings = list(
        dict.fromkeys(warning for sample in samples for warning in origin_warnings(chart, sample))
    )
    records = [
        {
            "name": build.name,
            "cmy": build.cmy,
            "in_gamut": build.in_gamut,
            "de00": build.de00,
            "lab": build.lab,
        }
        | {"illuminant": build.viewing.illuminant, "observer": build.viewing.observer}
        for build in builds
    ]
    return Report({"samples": records, "warnings": warnings}, _build_lines(builds, args.tolerance, warnings))


def _build_lines(builds: list[Build], tolerance: float, warnings: list[str]) -> Iterator[str]:
    rows = (
        [b.name, *b.cmy, b.de00, "yes" if b.in_gamut else f"no: {error_in_words(b.wanted, b.lab)}"]
        for b in builds
    )
    yield from table(["Sample", "C", "M", "Y", "ΔE00", "In gamut"], rows)
    lights = dict.fromkeys(f"{build.viewing.illuminant}/{build.viewing.observer}°" for build in builds)
    within = sum(build.in_gamut for build in builds)
    yield ""
    yield f"{within} of {len(builds)} print within ΔE00 {tolerance:g} under {', '.join(lights)}."
    yield from noted(warnings)


def _list(args: argparse.Namespace) -> Report:
    halftones = _halftones(args)
    models = [_summary(name, halftones.get(name)) for name in halftones.names()]
    lines = table(["Name", "Method", "Patches", "Mean ΔE76", "Max ΔE76"], (list(m.values()) for m in models))
    return Report(
        {"halftones": models}, lines if models else ["No models yet. See `inkmatch halftone fit -h`."]
    )


def _delete(args: argparse.Namespace) -> Report:
    _halftones(args).delete(args.name)
    return Report({"deleted": args.name}, [f"Deleted {args.name}. `halftone undelete` brings it back."])


def _undelete(args: argparse.Namespace) -> Report:
    _halftones(args).undelete(args.name)
    return _show(args)
