"""What each format's reader is given, and what it hands back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.syntax.decoding import decode_as, encoding_of, lines_of
from edge.formats.tables.entries import Entry
from edge.formats.tables.rows import Table


@dataclass(eq=False, repr=False)
class Source:
    """A file's content, and how it is to be read."""

    data: bytes
    name: str  # of the file, for a lone spectrum that has none
    encoding: str | None = None
    prefer: str | None = None
    recipes: bool = False  # whether a table needs no colours
    illegible: bool = False  # whether `text` was asked for, and its encoding could not be told
    guessed: str = ""  # the encoding of `text`, if that is only the likeliest

    @cached_property
    def text(self) -> str:
        encoding, is_sure = encoding_of(self.data, self.encoding)
        text, self.illegible = decode_as(self.data, encoding)
        self.guessed = "" if is_sure else encoding or ""
        if not text.strip():
            raise InkmatchError("it is empty. Copy or export it again.")
        return text

    @property
    def lines(self) -> list[str]:
        return lines_of(self.text)


class Content(NamedTuple):
    entries: Sequence[Entry] = ()
    tables: Sequence[Table] = ()  # from the formats that are tables
