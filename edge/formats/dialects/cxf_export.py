"""Writes CxF3. What the schema has no element for goes into tags."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from edge.formats.dialects.cxf import CREATOR, DOT_TAGS
from edge.formats.syntax.cells import clean_name, written
from edge.samples import Sample

_NAMESPACE = "http://colorexchangeformat.com/CxF3-core"
_LAMPS = {"M0": "M0_Incandescent", "M1": "M1_Daylight", "M2": "M2_UVExcluded", "M3": "M3_Polarized"}
_SCHEMA_ILLUMINANTS = re.compile(r"[ABCE]|D(50|55|60|65|75)|F(2|3|7|9|10|11|12)|TL83")


def cxf_bytes(samples: Sequence[Sample], notes: Sequence[Mapping[str, str]] = ()) -> bytes:
    """`notes` has further tags for each sample."""
    now = datetime.now(UTC).isoformat(timespec="seconds")
    root = Element("cc:CxF", {"xmlns:cc": _NAMESPACE})
    information = _add(root, "FileInformation")
    _add(information, "Creator", CREATOR)
    _add(information, "CreationDate", now)
    resources = _add(root, "Resources")
    objects = _add(resources, "ObjectCollection")
    specifications = _add(resources, "ColorSpecificationCollection")
    ids: dict[tuple[object, ...], str] = {}
    for index, sample in enumerate(samples, 1):
        origin = sample.origin
        key = (sample.illuminant, sample.observer, sample.reflectance is None)
        alike = (*key, origin.instrument, origin.serial, origin.condition)
        if alike not in ids:
            ids[alike] = f"CS{len(ids) + 1}"
            _add_specification(_add(specifications, "ColorSpecification", Id=ids[alike]), sample)
        node = _add(objects, "Object", ObjectType="Standard", Name=sample.name, Id=f"c{index}")
        _add_sample(node, sample, ids[alike], now, notes[index - 1] if notes else {})
    indent(root, "\t")
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode").encode() + b"\n"


def _add(parent: Element, tag: str, text: str = "", **attributes: str) -> Element:
    element = SubElement(parent, f"cc:{tag}", {key: clean_name(value) for key, value in attributes.items()})
    element.text = text or None
    return element


def _add_sample(
    node: Element, sample: Sample, specification: str, now: str, notes: Mapping[str, str]
) -> None:
    timed = re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?", sample.origin.time)
    created = sample.origin.time if timed else now
    _add(node, "CreationDate", created)
    values = _add(node, "ColorValues")
    if sample.reflectance is not None:
        spectrum = " ".join(map(written, sample.reflectance))
        _add(values, "ReflectanceSpectrum", spectrum, StartWL="400", ColorSpecification=specification)
    if sample.lab is not None:
        lab = _add(values, "ColorCIELab", ColorSpecification=specification)
        for axis, value in zip("LAB", sample.lab, strict=True):
            _add(lab, axis, written(value))
    if "c" in sample.dots or sample.inks:
        _add_printing(_add(node, "DeviceColorValues"), sample, specification, created)
    tags = {"time": sample.origin.time, "process inks": "".join(sample.dots) if len(sample.dots) < 4 else ""}
    tags["specular"] = sample.origin.condition * sample.origin.condition.startswith("SC")
    tags |= {f"tolerance {name}": written(limit) for name, limit in sample.limits.items()}
    tags |= notes
    if any(tags.values()):
        collection = _add(node, "TagCollection", Name=CREATOR)
        for name in filter(tags.get, tags):
            _add(collection, "Tag", Name=name, Value=tags[name])


def _add_printing(device: Element, sample: Sample, specification: str, created: str) -> None:
    if "c" in sample.dots:
        cmyk = _add(device, "ColorCMYK", ColorSpecification=specification)
        for ink, tag in DOT_TAGS.items():
            _add(cmyk, tag, written(sample.dots.get(ink, 0)))
    if sample.inks:
        recipe = _add(device, "ColorRecipe", Units="Percent", Name="Recipe", ColorSpecification=specification)
        _add(recipe, "CreationDate", created)
        for ink, amount in sample.inks.items():
            _add(_add(recipe, "Colorant", Name=ink), "Value", written(amount))


def _add_specification(node: Element, sample: Sample) -> None:
    tristimulus = _add(node, "TristimulusSpec")
    if _SCHEMA_ILLUMINANTS.fullmatch(sample.illuminant):
        _add(tristimulus, "Illuminant", sample.illuminant)
    else:
        _add(tristimulus, "Illuminant", "Custom", Name=sample.illuminant)
    _add(tristimulus, "Observer", f"{sample.observer}_Degree")
    _add(tristimulus, "Method", "unknown")
    measurement = _add(node, "MeasurementSpec")
    spectral = sample.reflectance is not None
    _add(measurement, "MeasurementType", "Spectrum_Reflectance" if spectral else "Colorimetric_Reflectance")
    _add(_add(measurement, "GeometryChoice"), "UnknownGeometry", "Unknown")
    if spectral:
        _add(measurement, "WavelengthRange", StartWL="400", Increment="10")
    origin = sample.origin
    facts = {
        "Model": origin.instrument,
        "SerialNumber": origin.serial,
        "DeviceIllumination": _LAMPS.get(origin.condition, ""),
    }
    if any(facts.values()):
        device = _add(measurement, "Device")
        for tag in filter(facts.get, facts):
            _add(device, tag, clean_name(facts[tag]))
