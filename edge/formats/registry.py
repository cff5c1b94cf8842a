"""Every file format. A new one is a module in `dialects` and a line here.

A module is imported only once a file needs it, as reading is on the way to every recipe.
"""

import re
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NamedTuple

from edge.formats.limits import MAX_CELLS, MAX_ELEMENTS
from edge.formats.source import Content, Source
from edge.samples import Sample


class Writer(NamedTuple):
    module: str
    function: str
    suffixes: tuple[str, ...]
    mark: bytes  # stands once for each value in the file
    most_marks: float  # that can be read back

    def encode(self, samples: Sequence[Sample]) -> bytes:
        write: Callable[[Sequence[Sample]], bytes] = _loaded(self.module)[self.function]
        return write(samples)


class Dialect(NamedTuple):
    module: str  # with a function `read(source) -> Content`
    signature: tuple[bytes, ...] | str  # the starts of a binary file, or a pattern for any place in a text
    marks: str = ""  # one of which is in each text that fits, so that other texts are spared the pattern
    writer: Writer | None = None

    def fits(self, source: Source) -> bool:
        if isinstance(self.signature, tuple):
            return source.data.startswith(self.signature)
        if not self.signature:
            return True
        return any(mark in source.text for mark in self.marks) and bool(
            re.search(self.signature, source.text)
        )

    def read(self, source: Source) -> Content:
        read: Callable[[Source], Content] = _loaded(self.module)["read"]
        return read(source)


_MOST_DELIMITERS = MAX_CELLS * 0.99  # the rest is kept for the headings
_CGATS = Writer("cgats_export", "cgats_bytes", (".txt", ".cgats", ".it8"), b"\t", _MOST_DELIMITERS)
_CXF = Writer("cxf_export", "cxf_bytes", (".cxf", ".xml"), b"<cc:", MAX_ELEMENTS)
_CSV = Writer("delimited", "csv_bytes", (".csv",), b",", _MOST_DELIMITERS)

# The first that fits reads the file. Binary formats come first, as the others need it to be text.
DIALECTS = {
    "xlsx": Dialect("xlsx", (b"PK\x03\x04",)),
    "ase": Dialect("swatches.ase", (b"ASEF\x00",)),
    "acb": Dialect("swatches.acb", (b"8BCB\x00",)),
    "aco": Dialect("swatches.aco", (b"\x00\x01", b"\x00\x02")),
    "cxf": Dialect("cxf", r"\A\s*+<(\?xml|!--|!DOCTYPE|(\w+:)?CxF\b)", "<", _CXF),
    "cgats": Dialect("cgats", r'(?im)^[ \t",;]{0,99}+BEGIN_DATA(_FORMAT)?+(?!,\d)', "_", _CGATS),
    "qtx": Dialect("qtx", r'(?im)^[ \t"]{0,99}+\[(STANDARD|BATCH)_DATA[ \d]*\]', "["),
    "xtf": Dialect("xtf", r'(?im)^[ \t"]{0,99}+REFL ?= ?\d+`', "`"),
    "mif": Dialect("mif", r'(?im)^[ \t"]{0,99}+(\[FILE INFO\]|ANGL ?=)', "[="),
    "csv": Dialect("delimited", "", writer=_CSV),
}


def _loaded(module: str) -> dict[str, Callable[..., Any]]:
    return vars(import_module(f"edge.formats.dialects.{module}"))
