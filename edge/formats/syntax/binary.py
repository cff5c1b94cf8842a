"""Reads big-endian numbers and UTF-16 names in turn, and never past the end."""

import struct
from typing import Any

from edge.errors import InkmatchError
from edge.formats.limits import MAX_LINE_LENGTH, check_limit


class Cursor:
    def __init__(self, data: bytes, kind: str) -> None:
        self._data, self._kind, self._at = data, kind, 0

    @property
    def left(self) -> int:
        return len(self._data) - self._at

    def damaged(self) -> InkmatchError:
        return InkmatchError(f"it is {self._kind} that is cut short or damaged. Copy or export it again.")

    def take(self, count: int) -> bytes:
        if count > self.left:
            raise self.damaged()
        self._at += count
        return self._data[self._at - count : self._at]

    def numbers(self, layout: str) -> tuple[Any, ...]:
        """`layout` is as for `struct`."""
        return struct.unpack(f">{layout}", self.take(struct.calcsize(f">{layout}")))

    def text(self, length_layout: str) -> str:
        """A length in 16-bit units and then the text, without any closing zero."""
        data = self.take(2 * self.numbers(length_layout)[0])
        check_limit(len(data) // 2, MAX_LINE_LENGTH, "characters in a text")
        return data.decode("utf-16-be", "replace").partition("\0")[0]
