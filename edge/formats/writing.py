"""Picks the writer for an export."""

from collections.abc import Sequence
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats.disk import FilePath, write_atomically
from edge.formats.limits import MAX_BYTES, MAX_SAMPLES
from edge.formats.registry import DIALECTS
from edge.samples import Sample

_WRITERS = {name: dialect.writer for name, dialect in DIALECTS.items() if dialect.writer}
_BY_SUFFIX = {suffix: name for name, writer in _WRITERS.items() for suffix in writer.suffixes}
FORMATS = tuple(sorted(_WRITERS, key=lambda name: _WRITERS[name].module))


def write_samples(path: FilePath, samples: Sequence[Sample], format: str | None = None) -> str:
    """Writes the file whole or not at all. Returns the format: one of FORMATS, by default the suffix's."""
    format = format or _BY_SUFFIX.get(Path(path).suffix.lower())
    if format is None or format not in _WRITERS:
        raise InkmatchError(f"Cannot tell the format for {path}. End it in .txt (CGATS), .cxf or .csv.")
    if not samples:
        raise InkmatchError(f"There are no samples to write to {path}.")
    writer = _WRITERS[format]
    data = writer.encode(samples)
    marks = data.count(writer.mark) + len(samples)
    if marks > writer.most_marks or len(samples) > MAX_SAMPLES or len(data) > MAX_BYTES:
        raise InkmatchError(f"{path} would be too large to read back. Export fewer samples at a time.")
    write_atomically(path, data)
    return format
