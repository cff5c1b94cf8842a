"""A table that words only the rows in view, so that its length costs nothing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual import events
from textual.content import Content
from textual.widget import Widget

from tui.text import KEY, MUTED, clipped, lines, padded, plain
from tui.widgets.buttons import Tapped

_GAP = 2  # a cell on either side of a column
_LEAST_SHARE, _MOST_SHARE = 14, 50  # cells of a column without a width
_BACK, _ON = "  ▲  ", "  ▼  "  # a page, by touch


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
    """It takes no keys: its screen moves `at` in an action `move(by, unit)`.

    A tap moves to a row, and a tap on that row is Enter. With `at_once`, one tap does both.
    """

    DEFAULT_CSS = "Table { height: 1fr; text-wrap: nowrap; text-overflow: clip; }"

    def __init__(self) -> None:
        super().__init__()
        self.at_once = False
        self._in_view: list[int | None] = []  # the row on each line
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

    async def on_click(self, event: events.Click) -> None:
        if not self.count:
            return
        if event.y == len(self._in_view):
            await self.screen.run_action(f"move({-1 if event.x < len(_BACK) else 1}, 'page')")
        elif event.y < len(self._in_view) and (row := self._in_view[event.y]) is not None:
            if by := row - self.at:
                await self.screen.run_action(f"move({by})")
            if self.at_once or not by:
                self.post_message(Tapped("enter"))

    async def on_mouse_scroll_down(self) -> None:
        await self.screen.run_action("move(1)")

    async def on_mouse_scroll_up(self) -> None:
        await self.screen.run_action("move(-1)")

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
        self._in_view = [*[None] * headed, *rows]
        place = f"{self.at + 1:,} of {self.count:,}{' and more' * self._more}"
        return lines(*shown, *[plain((_BACK + _ON, KEY), (place, MUTED))] * overflows)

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
