"""A table that words only the rows in view, so that its length costs nothing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual.content import Content
from textual.widget import Widget

from tui.text import MUTED, clipped, lines, padded, plain

_GAP = 2  # a cell on either side of a column
_LEAST_SHARE, _MOST_SHARE = 14, 50  # cells of a column without a width


class Column(NamedTuple):
    title: str
    width: int = 0  # 0 shares the room that is left
    right: bool = False
    spare: bool = False  # left out where the room is short, the last first
    bold: bool = False


def figure(title: str, width: int, *, spare: bool = False) -> Column:
    return Column(title, max(width, len(title)), True, spare)


class Row(NamedTuple):
    cells: Sequence[str]
    chip: Content | None = None  # two cells of colour
    style: str = ""


class Table(Widget):
    """It takes no keys: its screen moves `at`."""

    DEFAULT_CSS = "Table { height: 1fr; text-wrap: nowrap; text-overflow: clip; }"

    def __init__(self) -> None:
        super().__init__()
        self.at = self.count = self._first = 0
        self._columns: Sequence[Column] = ()
        self._row: Callable[[int], Row] = lambda number: Row(())
        self._more = False

    def show(
        self, columns: Sequence[Column], count: int, row: Callable[[int], Row], *, more: bool = False
    ) -> None:
        """`more` says that there are further rows, not read yet."""
        self._columns, self.count, self._row, self._more = columns, count, row, more
        self.go_to(self.at)

    def go_to(self, at: int) -> None:
        self.at = max(min(at, self.count - 1), 0)
        self.refresh()

    def move(self, by: int, unit: str = "row") -> None:
        self.go_to(self.at + by * {"row": 1, "page": max(self.size.height - 2, 1), "all": self.count}[unit])

    def render(self) -> Content:
        if not self.count:
            return Content("")
        headed = any(column.title for column in self._columns)
        room = self.size.height - headed
        overflows = self.count > room > 2
        room = max(room - overflows, 1)
        self._first = max(min(self._first, self.at, self.count - room), self.at - room + 1, 0)
        rows = {at: self._row(at) for at in range(self._first, min(self._first + room, self.count))}
        margin = "  " * (any(row.chip for row in rows.values()) and not self.app.no_color)
        widths = self._widths(self.size.width - len(margin) - 2)
        shown = [
            plain(margin, self._line([column.title for column in self._columns], widths, MUTED))
        ] * headed
        for at, row in rows.items():
            style = "reverse $primary" if at == self.at else row.style
            shown.append(plain(margin and (row.chip or margin), self._line(row.cells, widths, style)))
        place = f"{margin} {self.at + 1:,} of {self.count:,}{' and more' * self._more}"
        return lines(*shown, *[(place, MUTED)] * overflows)

    def _widths(self, room: int) -> dict[int, int]:
        kept = dict(enumerate(self._columns))
        while True:
            sharing = sum(not column.width for column in kept.values())
            left = room - sum(column.width for column in kept.values()) - _GAP * (len(kept) - 1)
            spare = [at for at, column in kept.items() if column.spare]
            if left >= _LEAST_SHARE * sharing or not spare:
                share = min(max(left // max(sharing, 1), 4), _MOST_SHARE)
                return {at: column.width or share for at, column in kept.items()}
            del kept[spare[-1]]

    def _line(self, cells: Sequence[str], widths: dict[int, int], style: str) -> Content:
        def fitted(at: int, width: int) -> str:
            text = clipped(cells[at], width)
            return " " * (width - cell_len(text)) + text if self._columns[at].right else padded(text, width)

        parts = [(f" {fitted(at, width)} ", "bold" * self._columns[at].bold) for at, width in widths.items()]
        return plain(*parts).stylize_before(style) if style else plain(*parts)
