"""Amounts in type that can be read from the scale."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual.content import Content
from textual.widget import Widget

from tui.text import MUTED, Part, clipped, lines, plain

_CHARACTERS = "0123456789."
_PIXELS = (
    "###|## |###|###|# #|###|###|###|###|###| ",
    "# #| # |  #|  #|# #|#  |#  |  #|# #|# #| ",
    "# #| # |###|###|###|###|###|  #|###|###| ",
    "# #| # |#  |  #|  #|  #|# #|  #|# #|  #| ",
    "###|###|###|###|  #|###|###|  #|###|###|#",
)
# The Linux console's fonts have these lines, but not all of them have half blocks.
_STROKES = (
    "┌─┐|─┐ |──┐|──┐|│ │|┌──|┌──|──┐|┌─┐|┌─┐| ",
    "│ │| │ |┌─┘| ─┤|└─┤|└─┐|├─┐|  │|├─┤|└─┤| ",
    "└─┘|─┴─|└──|──┘|  │|──┘|└─┘|  │|└─┘|──┘|o",
)
_GIANT_FROM = 20  # rows
_HALVES = {"##": "█", "# ": "▀", " #": "▄", "  ": " "}


class Figure(NamedTuple):
    number: str  # digits and a point
    unit: str
    label: str
    remark: str = ""  # in small type


def _typeset(number: str, font: Sequence[str]) -> list[str]:
    return [" ".join(row.split("|")[_CHARACTERS.index(digit)] for digit in number) for row in font]


def _huge(number: str) -> list[str]:
    return [row.replace(" ", "  ").replace("#", "██") for row in (*_typeset(number, _PIXELS), "")]


def _giant(number: str) -> list[str]:
    return ["".join(2 * cell for cell in row) for row in _huge(number) for _ in range(2)][:-1]


def _large(number: str) -> list[str]:
    rows = _typeset(number, _PIXELS)
    rows.append(" " * len(rows[0]))
    return ["".join(_HALVES[a + b] for a, b in zip(*rows[at : at + 2], strict=True)) for at in (0, 2, 4)]


def _stroked(number: str) -> list[str]:
    return _typeset(number, _STROKES)


def _labelled(figure: Figure, room: int) -> Content:
    remark = f"  {figure.remark}" * (0 < len(figure.remark) < room - 12)
    return plain(clipped(figure.label, room - len(remark)), (remark, MUTED))


class Figures(Widget):
    """Each figure with its label, and notes below, in the largest type in which all of them fit."""

    DEFAULT_CSS = "Figures { height: 1fr; text-wrap: nowrap; text-overflow: clip; }"
    _figures: Sequence[Figure] = ()
    _enlarged = True
    _notes: Sequence[Part] = ()

    def show(self, figures: Sequence[Figure], notes: Sequence[Part] = (), *, large: bool = True) -> None:
        """Large type is for what has to be done now."""
        self._figures, self._notes, self._enlarged = figures, notes, large
        self.refresh()

    def render(self) -> Content:
        notes = [row for note in self._notes for row in plain(note).wrap(max(self.size.width, 1))]
        rows = self._rows(self.size.height - len(notes)) if self._figures else []
        gap = [""] * (0 < len(rows) < self.size.height - len(notes))
        return lines(*rows, *gap, *notes)

    def _rows(self, height: int) -> list[Content]:
        sizes = (_huge, _stroked if self.app.has_class("-console") else _large) if self._enlarged else ()
        alone = self._enlarged and len(self._figures) == 1 and height >= _GIANT_FROM
        for size in (*[_giant] * alone, *sizes):
            if rows := self._fitted([size(figure.number) for figure in self._figures], height):
                return rows
        return self._listed(height)

    def _fitted(self, numbers: list[list[str]], height: int) -> list[Content]:
        widest = max(len(number[0]) for number in numbers)
        room = self.size.width - widest - 2
        if sum(map(len, numbers)) > height or room < 11:
            return []
        rows = []
        for figure, number in zip(self._figures, numbers, strict=True):
            name = plain((figure.label, "bold")).wrap(room)
            if len(name) > 2 or len(f"{figure.number} {figure.unit} {figure.remark}".strip()) > room:
                return []
            beside: list[Part] = [*name, (f"{figure.number} {figure.unit} {figure.remark}", MUTED)]
            # The last row stays free, so that no words seem to belong to the next figure.
            del beside[len(number) - 1 :]
            beside = [*[""] * (len(number) > 3), *beside, *[""] * len(number)]
            rows += [
                plain((row.rjust(widest), "bold $primary"), "  ", beside[at]) for at, row in enumerate(number)
            ]
        return rows

    def _listed(self, height: int) -> list[Content]:
        amounts = [f"{figure.number} {figure.unit}".strip() for figure in self._figures]
        widest = max(map(cell_len, amounts))
        columns = 1 if len(amounts) <= max(height, 3) else 2
        room = self.size.width // columns - widest - 2
        style = "bold $primary" if self._enlarged else ""
        entries = [
            plain((amount.rjust(widest), style), " ", _labelled(figure, room))
            for amount, figure in zip(amounts, self._figures, strict=True)
        ]
        filled = [entry.pad_right(self.size.width // columns - entry.cell_length) for entry in entries]
        return [plain(*filled[at : at + columns]) for at in range(0, len(filled), columns)]
