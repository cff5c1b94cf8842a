"""The key bar and the on-screen pads: what a finger or a mouse presses in place of keys."""

from collections.abc import Sequence
from typing import NamedTuple

from textual import events
from textual.content import Content
from textual.message import Message
from textual.widget import Widget

from tui.text import KEY, lines, plain

_CAPITALS = "capitals"
_NAMED = {
    "Del": "backspace",
    "Aa": _CAPITALS,
    "Space": " ",
    "↑": "up",
    "↓": "down",
    "←": "left",
    "→": "right",
}
NUMBER_PAD = ("1 2 3 4 5 . Del", "6 7 8 9 0 - ↓")
LETTER_PAD = (
    "1 2 3 4 5 6 7 8 9 0 - Del",
    "q w e r t y u i o p / _",
    "a s d f g h j k l . , Aa",
    "z x c v b n m Space ← →",
)
ARROW_PAD = ("← → ↑ ↓",)


class Tapped(Message):
    """Asks the application to act as if this key had been pressed."""

    def __init__(self, key: str) -> None:
        super().__init__()
        self.key = key


class Button(NamedTuple):
    face: Content
    key: str


def key_buttons(shown: str, word: str, keys: Sequence[str]) -> list[Button]:
    """One entry of the key bar. In a pair of arrows, the word counts as the second."""
    *firsts, last = list(shown) if keys[1:] else [shown]
    faces = [*(plain((one, KEY)) for one in firsts), plain((last, KEY), f" {word}")]
    faces[0], faces[-1] = (" " + faces[0], faces[-1] + " ") if firsts else (" " + faces[0] + " ",) * 2
    return [Button(face, key) for face, key in zip(faces, keys, strict=True)]


def width_of(row: Sequence[Button]) -> int:
    return sum(button.face.cell_length for button in row)


class Buttons(Widget):
    """One line of keys, with a pad above it while a field is filled in by touch."""

    DEFAULT_CSS = "Buttons { height: auto; min-height: 1; text-wrap: nowrap; text-overflow: clip; }"
    _rows: Sequence[Sequence[Button]] = ()
    _shown = Content("")
    _capitals = False

    def show(self, bar: Sequence[Button], pad: Sequence[Sequence[Button]] = ()) -> None:
        self._rows = [*pad, bar]
        shown = lines(*(plain(*(button.face for button in row)) for row in self._rows))
        if not shown.is_same(self._shown):
            resized, self._shown = shown.plain.count("\n") != self._shown.plain.count("\n"), shown
            self.refresh(layout=resized)

    def pad(self, keys: Sequence[str], width: int, height: int) -> list[list[Button]]:
        """The rows of a pad that is this large."""
        layout = [row.split() for row in keys]
        cells, depth = width // len(layout[0]), max(height // len(layout), 1)
        return [
            [
                self._key(label, cells, named=line == (depth - 1) // 2, dark=(x + y) % 2)
                for x, label in enumerate(row)
            ]
            for y, row in enumerate(layout)
            for line in range(depth)
        ]

    def _key(self, label: str, cells: int, *, named: bool, dark: int) -> Button:
        label = label.upper() if self._capitals and len(label) == 1 else label
        face = (label * named).center(cells * (3 if label == "Space" else 1))
        return Button(plain((face, f"bold on {'$panel' if dark else '$rule 40%'}")), _NAMED.get(label, label))

    def render(self) -> Content:
        return self._shown

    def on_click(self, event: events.Click) -> None:
        spot = event.get_content_offset(self)
        if spot is None or spot.y >= len(self._rows):
            return
        row = self._rows[spot.y]
        key = next((one.key for at, one in enumerate(row, 1) if spot.x < width_of(row[:at])), None)
        if key:
            self._capitals = key == _CAPITALS and not self._capitals
            self.post_message(Tapped(key))
