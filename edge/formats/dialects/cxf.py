"""Reads CxF3 (ISO 17972), with i1Profiler's .mxf and the spot-ink ramps of CxF/X-4."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from edge.core.colour.limits import LIMITS
from edge.errors import InkmatchError
from edge.formats.limits import MAX_COLUMNS, MAX_ELEMENTS, MAX_SAMPLES, check_limit
from edge.formats.source import Content, Source
from edge.formats.syntax import safe_xml
from edge.formats.syntax.cells import clean_name, number, numbers
from edge.formats.syntax.safe_xml import Node
from edge.formats.tables.entries import Entry, even_wavelengths, lab_from_lch, preferred, xyz_from_yxy
from edge.formats.tables.rows import LIMIT_RANGE
from edge.formats.tables.stated import StatedConditions, illuminant_in, iso_time, observer_in
from edge.samples import Origin

CREATOR = "inkmatch"
DOT_TAGS = {"c": "Cyan", "m": "Magenta", "y": "Yellow", "k": "Black"}
_OTHER_QUANTITIES = {"Transmittance": "transmittance", "Emissive": "light"}
_CHART_READING = re.compile(r"(M[0-3])?_?Measurement")


class _Specification(NamedTuple):
    conditions: StatedConditions = StatedConditions()
    start: str = ""
    step: str = ""
    geometry: str = ""  # "SCI" or "SCE" for a sphere
    quantity: str = ""  # if it is not reflectance


def read(source: Source) -> Content:
    return Content(entries_in(source.text, source.prefer))


def entries_in(text: str, prefer: str | None) -> list[Entry]:
    document = safe_xml.parse(text.lstrip(), MAX_ELEMENTS)
    objects = list(document.all("Object"))
    if not objects:
        raise InkmatchError(
            "it is XML, but has no CxF3 objects. Export it as CxF3 (not CxF1 or 2), or CGATS."
        )
    check_limit(len(objects), 4 * MAX_SAMPLES, "objects")
    specifications = {node.get("Id"): _specification(node) for node in document.all("ColorSpecification")}
    ours = document.first("FileInformation").first("Creator").text == CREATOR
    tints = _tints(document)
    read = [(node, _entries(node, specifications, prefer, tints, ours)) for node in objects]
    return _joined(read, prefer)


def _specification(node: Node) -> _Specification:
    light, device = node.first("Illuminant", "CustomIlluminant"), node.first("Device")
    illuminant = illuminant_in(light.text) or illuminant_in(light.get("Name"))
    if light.children or (not illuminant and light.text.casefold() not in ("", "unknown")):
        illuminant = "custom"
    condition = re.match("M[0-3]", device.first("DeviceIllumination").text or node.get("Id"))
    origin = Origin(
        clean_name(device.first("Model").text),
        clean_name(device.first("SerialNumber").text),
        condition[0] if condition else "",
    )
    sphere, bands = node.first("SphereGeometry").text, node.first("WavelengthRange")
    return _Specification(
        StatedConditions(illuminant, observer_in(node.first("Observer").text.replace("_", " ")), origin),
        bands.get("StartWL"),
        bands.get("Increment"),
        "SCI" if "Included" in sphere else "SCE" if "Excluded" in sphere else "",
        next(
            (kind for word, kind in _OTHER_QUANTITIES.items() if word in node.first("MeasurementType").text),
            "",
        ),
    )


def _tints(document: Node) -> dict[tuple[str, str], str]:
    """What CxF/X-4 says of each object and spectrum, which else all bear the ink's name: "50 % on black"."""
    labels = {}
    for series in document.first("CustomResources").all("MeasurementSet"):
        background = series.get("Background").casefold()
        on = (
            ""
            if background in ("", "substrate")
            else " on black"
            if "black" in background
            else f" on {background}"
        )
        for step in series.all("Measurement"):
            label = f"{step.get('TintLevel').removesuffix('.0')} %{on}"
            labels[step.get("ObjectRef"), step.get("ReflectanceSpectrumNameRef")] = label
            labels.setdefault((step.get("ObjectRef"), ""), label)
    return labels


def _entries(
    node: Node,
    specifications: dict[str, _Specification],
    prefer: str | None,
    tints: dict[tuple[str, str], str],
    ours: bool,
) -> list[Entry]:
    """One entry for the object, or one for each of its spectra under the preferred condition."""
    only = next(iter(specifications.values())) if len(specifications) == 1 else _Specification()

    def specified(value: Node) -> _Specification:
        return specifications.get(value.get("ColorSpecification"), only)

    def kind(value: Node) -> str:
        return specified(value).conditions.origin.condition or specified(value).geometry

    name = clean_name(node.get("Name") or node.get("Id"))
    tags = _tags(node)
    base = Entry(name, node.where, inks=_inks(node), dots=_dots(node, tags), limits=_limits(node, tags))
    base.specular = tags.get("specular", "") if ours and tags.get("specular") in ("SCI", "SCE") else ""
    values = [*node.all("ReflectanceSpectrum", "CustomSpectrum")]
    colours = [*node.all("ColorCIELab"), *node.all("ColorCIELCh"), *node.all("ColorCIEXYZ", "ColorCIExyY")]
    if not values:
        others = (kind for word, kind in _OTHER_QUANTITIES.items() if node.first(f"{word}Spectrum").tag)
        base.quantity = next(others, "")
        # Of several colours, the one for printers' D50 and 2°.
        colours.sort(key=lambda value: specified(value).conditions[:2] != ("D50", 2))
        values = preferred(colours, kind, prefer)[:1]
    values = preferred(values, kind, prefer)
    beside = {value.get("ColorSpecification"): value for value in colours if value.tag == "ColorCIELab"}
    entries = []
    for position, value in enumerate(values, 1):
        label = tints.get((node.get("Id"), value.get("Name")), tints.get((node.get("Id"), ""), ""))
        if label.partition(" ")[0] in re.findall(r"\d+", name)[-1:] and " on " not in label:
            label = ""  # the name has it already
        if not label and len(values) > 1:
            label = value.get("Name") or value.get("ColorSpecification") or str(position)
        time = tags.get("time", "") if ours else value.get("MeasureDate") or node.first("CreationDate").text
        conditions = StatedConditions(origin=Origin(time=iso_time(time))).over(specified(value).conditions)
        entry = replace(base, name=clean_name(f"{name} {label}"), where=value.where, conditions=conditions)
        entry.is_halftone = (node.get("Id"), "") in tints
        if value.tag != "ReflectanceSpectrum":
            entry.quantity = entry.quantity or specified(value).quantity
        if value.tag.endswith("Spectrum"):
            _read_spectrum(entry, value, specified(value))
            if len(values) == 1 and (colour := beside.get(value.get("ColorSpecification"))):
                _read_colour(entry, colour)
        else:
            _read_colour(entry, value)
        entries.append(entry)
    return entries or [base]


def _tags(node: Node) -> dict[str, str]:
    return {tag.get("Name"): tag.get("Value") for tag in node.all("Tag")}


def _limits(node: Node, tags: dict[str, str]) -> dict[str, float]:
    """Ours, as CxF3 itself has no place for a tolerance."""
    stated = {name: tags[f"tolerance {name}"] for name in LIMITS if f"tolerance {name}" in tags}
    limits = {name: number(cell, node.where, "tolerance") for name, cell in stated.items()}
    return {name: limit for name, limit in limits.items() if LIMIT_RANGE[0] <= limit <= LIMIT_RANGE[1]}


def _values(node: Node, *tags: str) -> list[float]:
    children = {child.tag: child for child in node.children}
    found = [children.get(tag) or children.get(tag.lower()) or Node(tag, {}, node.line) for tag in tags]
    return [number(child.text, child.where, child.tag) for child in found]


def _dots(node: Node, tags: dict[str, str]) -> dict[str, float]:
    cmyk = node.first("ColorCMYK")
    if not cmyk.tag:
        return {}
    dots = dict(zip(DOT_TAGS, _values(cmyk, *DOT_TAGS.values()), strict=True))
    return {ink: dot for ink, dot in dots.items() if ink in tags.get("process inks", "cmyk")}


def _inks(node: Node) -> dict[str, float]:
    recipe = node.first("ColorRecipe")
    if not re.search("(?i)percent|%", recipe.get("Units")):
        return {}
    inks = [ink for ink in recipe.all("Colorant") if ink.get("isBase") not in ("true", "1")]
    amounts = {clean_name(ink.get("Name")): _values(ink, "Value")[0] for ink in inks}
    if min(amounts.values(), default=0) < 0 or sum(amounts.values()) > 100.5:
        raise InkmatchError(f"{recipe.where}: the recipe is negative or over 100 %. Correct it.")
    return {ink: amount for ink, amount in amounts.items() if amount}


def _read_spectrum(entry: Entry, node: Node, specification: _Specification) -> None:
    entry.scale = "factor"
    if node.tag == "CustomSpectrum":
        points = list(node.all("SpectralPoint"))
        check_limit(len(points), MAX_COLUMNS, "wavelengths")
        entry.wavelengths = [number(point.get("WL"), point.where, "WL") for point in points]
        entry.values = [number(point.text, point.where, "SpectralPoint") for point in points]
        return
    cells = [cell.rstrip(",;") for cell in node.text.split(maxsplit=MAX_COLUMNS)]
    check_limit(len(cells), MAX_COLUMNS, "wavelengths")
    entry.values = numbers(cells, node.where, [node.tag] * len(cells))
    start = number(node.get("StartWL") or specification.start, node.where, "StartWL")
    if specification.step:
        step = number(specification.step, node.where, "Increment")
    elif 680 <= start + 10 * (len(cells) - 1) <= 830:
        step = 10
    else:
        raise InkmatchError(f"{node.where}: the spectrum's Increment is not stated. Export the file again.")
    entry.wavelengths = even_wavelengths(start, step, len(cells))


def _read_colour(entry: Entry, node: Node) -> None:
    if node.tag == "ColorCIELab":
        entry.lab = _values(node, "L", "A", "B")
    elif node.tag == "ColorCIELCh":
        entry.lab = lab_from_lch(*_values(node, "L", "C", "H"))
    elif node.tag == "ColorCIEXYZ":
        entry.xyz = _values(node, "X", "Y", "Z")
    else:
        entry.xyz = xyz_from_yxy(*_values(node, "Y", "x", "y"))


def _joined(read: list[tuple[Node, list[Entry]]], prefer: str | None) -> list[Entry]:
    """An .mxf lists a chart's dots as targets, then its readings under each condition. This pairs them."""
    series: dict[str, list[tuple[Node, Entry]]] = defaultdict(list)
    for node, entries in read:
        if (found := _CHART_READING.fullmatch(node.get("ObjectType"))) and entries[0].has_colour:
            series[found[1] or ""].append((node, entries[0]))
    targets = [(node, entries[0]) for node, entries in read if node.get("ObjectType") == "Target"]
    if not series or any(entry.has_colour for _, entry in targets):
        entries = [entry for _, entries in read for entry in entries]
        return [entry for entry in entries if entry.has_colour] or entries
    condition = preferred(list(series), str, prefer)[0]
    readings = series[condition]
    by_place = {_place(node): entry for node, entry in targets}
    placed = len(by_place) == len(targets) and all(_place(node) in by_place for node, _ in readings)
    for index, (node, entry) in enumerate(readings):
        entry.conditions = StatedConditions(origin=Origin(condition=condition)).over(entry.conditions)
        if placed or len(targets) == len(readings):
            target = by_place[_place(node)] if placed else targets[index][1]
            entry.dots = entry.dots or target.dots
            if _CHART_READING.match(entry.name):
                entry.name = target.name
        if (name := _tags(node).get("SampleName", "")) not in ("", "-"):
            entry.name = clean_name(name)
    return [entry for _, entry in readings]


def _place(node: Node) -> tuple[str | None, ...]:
    tags = _tags(node)
    return tuple(tags.get(key) for key in ("Page", "Row", "Column"))
