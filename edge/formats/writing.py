"""Picks the writer for an export."""

from collections.abc import Sequence
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats.disk import FilePath, write_atomically
from edge.formats.limits import MAX_BYTES, MAX_CELLS, MAX_ELEMENTS, MAX_SAMPLES
from edge.samples import Sample

FORMATS = ("cgats", "cxf", "csv")
_BY_SUFFIX = {
    ".txt": "cgats",
    ".cgats": "cgats",
    ".it8": "cgats",
    ".cxf": "cxf",
    ".xml": "cxf",
    ".csv": "csv",
}


def write_samples(path: FilePath, samples: Sequence[Sample], format: str | None = None) -> str:
    """Writes the file whole or not at all. Returns the format: one of FORMATS, by default the suffix's."""
    format = format or _BY_SUFFIX.get(Path(path).suffix.lower())
    if format not in FORMATS:
        raise InkmatchError(f"Cannot tell the format for {path}. End it in .txt (CGATS), .cxf or .csv.")
    if not samples:
        raise InkmatchError(f"There are no samples to write to {path}.")
    data = _encoded(samples, format)
    if not _within_limits(data, format, len(samples)):
        raise InkmatchError(f"{path} would be too large to read back. Export fewer samples at a time.")
    write_atomically(path, data)
    return format


def _encoded(samples: Sequence[Sample], format: str) -> bytes:
    if format == "cxf":
        from edge.formats.dialects.cxf_export import cxf_bytes

        return cxf_bytes(samples)
    from edge.formats.dialects import cgats, delimited

    return cgats.cgats_bytes(samples) if format == "cgats" else delimited.csv_bytes(samples)


def _within_limits(data: bytes, format: str, count: int) -> bool:
    if format == "cxf":
        fits = data.count(b"<cc:") <= MAX_ELEMENTS
    else:
        fits = data.count(b"," if format == "csv" else b"\t") + count < MAX_CELLS * 0.99
    return fits and count <= MAX_SAMPLES and len(data) <= MAX_BYTES
