"""The report as one HTML file that needs nothing else, and prints on A4 and on Letter."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from edge.core.colour.srgb import swatch
from edge.core.colour.viewing import Viewing
from edge.samples import Lab, Origin
from edge.station.colour.colorimetry import density_of
from edge.station.colour.tolerance import tolerance_outline
from edge.station.recipes.verdict import judge
from edge.station.reports.contents import Contents, Facts, Reading, Section
from edge.station.reports.plots import ab_plot, spectra_plot, trend_plot
from edge.text import printable
from edge.wording.pressroom import reports as wording
from edge.wording.pressroom.runs import share

_STYLE = """
@page { margin: 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
body { font: 10pt/1.35 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 182mm; margin: 0 auto; }
@media screen { body { padding: 10mm 4mm; } .readings { overflow-x: auto; } }
h1, h2, h3, dd, td, p { overflow-wrap: anywhere; }
h1 { font-size: 19pt; line-height: 1.15; margin: 0 0 3mm; }
h2 { font-size: 13pt; margin: 6mm 0 2mm; padding-top: 2mm; border-top: 1px solid #1a1a1a; break-after: avoid; }
.kind, dt, .note, figcaption { color: #555; }
.kind { margin: 0; text-transform: uppercase; letter-spacing: .06em; font-size: 8.5pt; }
.note, figcaption { font-size: 8.5pt; margin: 1mm 0; }
dl { display: grid; grid-template-columns: 30mm minmax(0, 1fr); gap: .4mm 3mm; margin: 2mm 0; } dd { margin: 0; }
.result { font-size: 13pt; font-weight: 700; margin: 0 0 2mm; break-after: avoid; }
.row { display: flex; gap: 3mm; } .row > * { flex: 1; min-width: 0; } .swatches { gap: 0; }
.row, svg, tr, h2, .together { break-inside: avoid; } figure { margin: 0; } svg { display: block; width: 100%; }
.swatches svg { height: 15mm; }
svg text { font-size: 10px; fill: #555; } svg .title { fill: #1a1a1a; font-weight: 600; }
polyline, path { fill: none; } .grid { stroke: #e2e2e2; } .link { stroke: #9db4cc; }
.print { stroke: #1f5c99; stroke-width: 1.6; } .spread { fill: #c9daea; }
.aim { stroke: #1a1a1a; stroke-dasharray: 4 3; } .limit { stroke: #1b7a3d; stroke-dasharray: 5 3; stroke-width: 1.2; }
.pass { stroke: #1f5c99; stroke-linecap: round; } .fail { stroke: #c0231b; } .target { stroke: #1a1a1a; }
table { border-collapse: collapse; width: 100%; font-size: 8.5pt; font-variant-numeric: tabular-nums; }
th, td { padding: .4mm 1.2mm; text-align: left; border-bottom: 1px solid #e2e2e2; }
th { border-color: #555; } .number { text-align: right; } .number, .whole { white-space: nowrap; }
.time { min-width: 29mm; } .off { color: #c0231b; font-weight: 700; }
"""
# The policy has the browser refuse whatever might be fetched or run, whatever the names hold.
_HEAD = """<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">"""
_LEAST_DENSITY_RANGE = 0.05  # either way, so that noise does not look like a swing


def page(contents: Contents) -> str:
    parts = [
        _HEAD,
        f"<title>{escape(printable(f'{contents.title}: {contents.name}'))}</title><style>{_STYLE}</style></head><body>",
        f'<p class="kind">Colour report · {contents.title}</p><h1>{_text(contents.name)}</h1>',
        _facts(contents.facts),
    ]
    for section in contents.sections:
        alone = len(contents.sections) == 1 and section.target.name == contents.name
        parts.append(f"<h2>{'Result' if alone else _text(section.target.name)}</h2>")
        parts += _summary(section, contents.of_run)
    parts += ['<div class="together"><h2>How it was measured</h2>', _instruments(contents.instruments)]
    parts.append(f'<p class="note">{wording.METHOD}</p></div>')
    for section in contents.sections:
        if section.readings:
            parts += [f"<h2>Readings of {_text(section.target.name)}</h2>", _readings(section)]
    return "\n".join([*parts, "</body></html>", ""])


def _text(text: str) -> str:
    """Isolated, so that a name written from right to left does not reorder what stands beside it."""
    return f"<bdi>{escape(printable(text))}</bdi>"


def _facts(facts: Facts) -> str:
    return "<dl>" + "".join(f"<dt>{label}</dt><dd>{_text(value)}</dd>" for label, value in facts) + "</dl>"


def _summary(section: Section, of_run: bool) -> Iterator[str]:
    conditions, readings = section.conditions, section.readings
    goal, limits = conditions.goal(section.target), conditions.limits_for(section.target)
    facts = [*section.facts, ("Tolerance", wording.limits(limits))]
    if of_run:
        yield f'<p class="result">{share(section.passes, len(readings))}</p>'
        if misses := [reading.verdict.de00 for reading in readings]:
            facts.append(("ΔE00", f"mean {sum(misses) / len(misses):.2f}, largest {max(misses):.2f}"))
    else:
        last = readings[-1]
        yield f'<p class="result{_off(last)}">{last.result}: ΔE00 {last.verdict.de00:.2f}</p>'
        facts += [("Note", wording.DOUBTED)] * last.doubted + [("Beyond", one) for one in last.verdict.failed]
    facts.append(("Light", f"{goal.viewing.illuminant}, {goal.viewing.observer}° observer"))
    if conditions.finish:
        facts.append(("Finish", wording.finish(conditions.finish.name)))
    facts.append(("Lots", ", ".join(section.lots) or "none recorded"))
    if section.recipe:
        facts.append(("Recipe", wording.recipe(section.recipe)))
    colours = [("Target", tuple(goal.lab[0].tolist()))]
    if section.ok_sheet:
        colours.append(("OK sheet", judge(section.target, section.ok_sheet, conditions).lab))
    colours += [(reading.label, reading.verdict.lab) for reading in readings[-1:]]
    yield _swatches(colours, goal.viewing)
    yield _facts(facts)
    if readings:
        yield from _plots(section, colours[0][1], limits.get("de00"))


def _swatches(colours: Sequence[tuple[str, Lab]], viewing: Viewing) -> str:
    """Drawn, as browsers leave backgrounds out when they print."""
    figures = [
        f'<figure><svg aria-hidden="true"><rect width="101%" height="100%" fill="{swatch(lab, viewing).hex}"/></svg>'
        f"<figcaption><b>{label}</b> L* {lab[0]:.2f} a* {lab[1]:z.2f} b* {lab[2]:z.2f}</figcaption></figure>"
        for label, lab in colours
    ]
    return f'<div class="row swatches">{"".join(figures)}</div>'


def _plots(section: Section, target: Lab, tolerance: float | None) -> Iterator[str]:
    readings = section.readings
    passed = [reading.result == "PASS" for reading in readings]
    spectra = [reading.sample.reflectance for reading in readings if reading.sample.reflectance]
    outline = (
        [(a - target[1], b - target[2]) for a, b in tolerance_outline(target, tolerance)] if tolerance else []
    )
    yield '<div class="row">'
    if spectra or section.target.reflectance:
        yield _figure(spectra_plot(section.target.reflectance, spectra), wording.SPECTRA)
    offsets = [(reading.verdict.da, reading.verdict.db) for reading in readings]
    yield _figure(ab_plot(offsets, passed, outline), wording.AB_PLANE + wording.OUTLINE * bool(outline))
    yield "</div>"
    if len(readings) < 2:
        return
    misses = [(number, reading.verdict.de00) for number, reading in enumerate(readings, 1)]
    top = 1.1 * max(tolerance or 0.5, *(miss for _, miss in misses))
    title = "ΔE00 from the target, by reading" + " (dashed: tolerance)" * bool(tolerance)
    yield trend_plot(title, misses, passed, len(readings), (0, top), tolerance)
    dense = [(number, one.density) for number, one in enumerate(readings, 1) if one.density is not None]
    if dense:
        aim = density_of(section.ok_sheet, section.channel) if section.ok_sheet else None
        values = [density for _, density in dense] + ([] if aim is None else [aim])
        middle, reach = (
            (max(values) + min(values)) / 2,
            max(0.55 * (max(values) - min(values)), _LEAST_DENSITY_RANGE),
        )
        title = f"Density ({section.channel.upper()}), by reading" + " (dashed: OK sheet)" * (aim is not None)
        shown = [passed[number - 1] for number, _ in dense]
        yield trend_plot(title, dense, shown, len(readings), (middle - reach, middle + reach), aim)


def _figure(plot: str, caption: str) -> str:
    return f"<figure>{plot}<figcaption>{caption}</figcaption></figure>"


def _off(reading: Reading) -> str:
    return "" if reading.result == "PASS" else " off"


def _instruments(instruments: Sequence[tuple[Origin, int]]) -> str:
    rows = [
        [one.instrument, one.serial, one.condition, wording.calibration(one.calibration, one.calibrated)]
        for one, _ in instruments
    ]
    cells = [
        "".join(f"<td>{_text(cell or wording.NOT_STATED)}</td>" for cell in row)
        + f'<td class="number">{count:,}</td>'
        for row, (_, count) in zip(rows, instruments, strict=True)
    ]
    return _table(["Instrument", "Serial number", "Measuring condition", "Calibration"], ["Readings"], cells)


def _readings(section: Section) -> str:
    placed, with_sheet = any(one.position for one in section.readings), section.ok_sheet is not None

    def row(reading: Reading) -> str:
        verdict = reading.verdict
        figures = [verdict.de00, *[reading.sheet_de00] * with_sheet, verdict.dl, verdict.da, verdict.db]
        figures += [verdict.dc, verdict.dh, reading.density]
        return (
            f'<td class="whole">{reading.label}</td>'
            + f"<td>{_text(reading.position)}</td>" * placed
            + f'<td class="time">{_text(wording.shown_time(reading.sample.origin.time))}</td>'
            + f'<td class="whole{_off(reading)}">{reading.result}</td>'
            + "".join(f'<td class="number">{"-" if one is None else f"{one:z.2f}"}</td>' for one in figures)
        )

    numbers = ["ΔE00", *["To OK"] * with_sheet, "ΔL", "Δa", "Δb", "ΔC", "ΔH", "Density"]
    table = _table(["", *["Position"] * placed, "Time", "Result"], numbers, map(row, section.readings))
    return f'<div class="readings">{table}</div>'


def _table(words: Sequence[str], numbers: Sequence[str], rows: Iterable[str]) -> str:
    head = "".join(f"<th>{title}</th>" for title in words)
    head += "".join(f'<th class="number">{title}</th>' for title in numbers)
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"
