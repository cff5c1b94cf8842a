"""A menu whose first entries stand alone, and whose others share two columns."""

from collections.abc import Sequence
from typing import NamedTuple

from textual import events
from textual.content import Content
from textual.widget import Widget

from tui.text import MUTED, lines, padded, plain
from tui.widgets.buttons import Tapped

_LABEL = 18  # cells
_SUMMARY = 44


class Entry(NamedTuple):
    key: str
    label: str
    summary: str


class MenuGrid(Widget):
    """It takes no keys: its screen moves `at`. A tap moves there too, and is Enter."""

    DEFAULT_CSS = "MenuGrid { height: 1fr; text-wrap: nowrap; text-overflow: clip; }"

    def __init__(self) -> None:
        super().__init__()
        self.at = self._alone = 0
        self._entries: Sequence[Entry] = ()
        self._lines: list[list[int]] = []  # the entries on each line in view

    def show(self, first: Sequence[Entry], others: Sequence[Entry]) -> None:
        self._entries, self._alone, self.at = [*first, *others], len(first), 0
        self.refresh()

    def move(self, by: int) -> None:
        self.at = (self.at + by) % max(len(self._entries), 1)
        self.refresh()

    def cross(self) -> None:
        """To the other column."""
        row = next((row for row in self._lines if self.at in row and row[1:]), None)
        self.move(sum(row) - 2 * self.at if row else 0)

    def on_click(self, event: events.Click) -> None:
        if event.y < len(self._lines) and (row := self._lines[event.y]):
            self.move(row[-1 if 2 * event.x >= self.size.width else 0] - self.at)
            self.post_message(Tapped("enter"))

    def render(self) -> Content:
        if not self._entries:
            return Content("")
        width, height = self.size
        self._lines = self._laid_out(height)
        shown = [plain(*(self._cell(at, width) for at in row)) for row in self._lines]
        if self.at >= self._alone and not self._has_summary(self.at, width) and len(shown) < height:
            shown += [plain()] * (len(shown) + 1 < height)
            shown.append(plain((f" {self._entries[self.at].summary}", MUTED)))
        return lines(*shown)

    def _laid_out(self, height: int) -> list[list[int]]:
        count, alone = len(self._entries), self._alone
        depth = (count - alone + 1) // 2
        first = [[at] for at in range(alone)]
        pairs = [list(range(at, count, depth)) for at in range(alone, alone + depth)]
        rows = [*first, *[[]] * (0 < alone < height - depth), *pairs]
        if 2 * len(rows) < height:  # room for a finger
            rows = [line for row in rows for line in (row, [])]
        cursor = next(line for line, row in enumerate(rows) if self.at in row)
        return rows[max(cursor + 1 - height, 0) :]

    def _has_summary(self, at: int, width: int) -> bool:
        return at < self._alone or width // 2 >= 4 + _LABEL + _SUMMARY

    def _cell(self, at: int, width: int) -> Content:
        key, label, summary = self._entries[at]
        room = (width if at < self._alone else width // 2) - 4 - _LABEL
        rest = padded(summary * self._has_summary(at, width), max(room, 0))
        cell = plain(f" {key:1}  ", (padded(label, _LABEL), "bold"), rest)
        return cell.stylize_before("reverse $primary") if at == self.at else cell
