"""A whole ink set as one JSON file, to carry it to another station.

It holds the samples and no fitted constants: the other station fits them, with whatever models it has.
"""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from edge.core.colour.bands import BANDS
from edge.errors import InkmatchError
from edge.formats.disk import read_bytes, write_atomically
from edge.samples import SampleRecord

_MARK = "inkmatch ink set"
_VERSION = 1


class ExportedSample(TypedDict):
    sample: SampleRecord
    excluded: NotRequired[bool]
    vouched: NotRequired[bool]
    from_job: NotRequired[bool]
    strengths: NotRequired[dict[str, float]]


class ExportedSet(TypedDict):
    name: str
    inks: list[str]
    substrates: list[SampleRecord]
    samples: list[ExportedSample]
    details: dict[str, dict[str, float]]
    extender_price: float
    parts: dict[str, object]  # what other topics keep with the set; each checks its own


def write_ink_set(path: Path, content: Mapping[str, object]) -> None:
    document = {"format": _MARK, "version": _VERSION, **content}
    write_atomically(
        path, json.dumps(document, ensure_ascii=False, allow_nan=False).encode("utf-8", "replace")
    )


def read_ink_set(path: Path) -> ExportedSet | None:
    """The checked content, or None for a file of another kind."""
    data = read_bytes(path)
    if not data[:64].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{"):
        return None
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InkmatchError(f"{path} is damaged ({error}). Export the ink set again.") from None
    if document.get("format") != _MARK:
        raise InkmatchError(f"{path} is JSON, but no ink set. Use a mix table, or a file from `inks export`.")
    if document.get("version") != _VERSION:
        raise InkmatchError(f"{path} comes from a newer inkmatch. Upgrade this station to read it.")
    try:
        return _checked(document)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InkmatchError(f"{path} holds a bad entry ({error}). Export the ink set again.") from None


def _checked(document: dict[str, Any]) -> ExportedSet:
    inks = [_text(ink) for ink in document["inks"]]
    return {
        "name": _text(document["name"]),
        "inks": inks,
        "substrates": [_sample(record, inks) for record in document["substrates"]],
        "samples": [_entry(entry, inks) for entry in document["samples"]],
        "details": {_text(ink): _details(details) for ink, details in document["details"].items()},
        "extender_price": _number(document["extender_price"], 0, 1e9),
        "parts": dict(document.get("parts", {}).items()),
    }


def _entry(entry: dict[str, Any], inks: list[str]) -> ExportedSample:
    checked: ExportedSample = {"sample": _sample(entry["sample"], inks)}
    if not checked["sample"]["inks"]:
        raise ValueError("a sample has no ink")
    for flag in ("excluded", "vouched", "from_job"):
        if entry.get(flag):
            checked[flag] = True
    if strengths := entry.get("strengths"):
        checked["strengths"] = {_text(ink): _number(value, 0.01, 100) for ink, value in strengths.items()}
    return checked


def _sample(record: dict[str, Any], inks: list[str]) -> SampleRecord:
    reflectance = [_number(value, -1, 5) for value in record["reflectance"]]
    amounts = {ink: _number(percent, 1e-9, 101) for ink, percent in record.get("inks", {}).items()}
    if len(reflectance) != BANDS or sum(amounts.values()) > 101 or not set(amounts) <= set(inks):
        raise ValueError(f"sample {_text(record['name'])[:40]!r}")
    origin = record.get("origin", {})
    return {
        "name": _text(record["name"]),
        "reflectance": reflectance,
        "inks": amounts,
        "origin": {key: _text(origin.get(key, "")) for key in ("instrument", "serial", "condition", "time")},
    }


def _details(details: dict[str, Any]) -> dict[str, float]:
    ranges = {"price": (0, 1e9), "stock": (0, 1e9), "strength": (0.1, 10)}
    return {key: _number(details[key], *ranges[key]) for key in ranges if details.get(key) is not None}


def _number(value: Any, least: float, most: float) -> float:
    if not isinstance(value, int | float) or math.isnan(value) or not least <= value <= most:
        raise ValueError(f"{str(value)[:20]} is not a number from {least:g} to {most:g}")
    return float(value)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError("a name is not text")
    return value
