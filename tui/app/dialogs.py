"""Questions in a box. Open one with `await screen.ask(...)`; Esc answers None. Forms are in `tui.app.forms`."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical, VerticalGroup, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from tui.app.screen import Keys, StationScreen
from tui.app.theme import size_class
from tui.text import KEY, Part, lines, padded, plain

_T = TypeVar("_T")
_SEARCH_FROM = 10  # entries
_MOST_LISTED = 300


class Dialog(StationScreen[_T], ModalScreen[_T]):
    """A screen in a box, as high as its `body`."""

    BINDINGS: ClassVar[Keys] = [Binding("escape", "back", "Cancel")]
    DEFAULT_CSS = """
    Dialog { align: center middle; background: $background 70%; }
    Dialog #box {
        width: 72; max-width: 100%; height: auto; max-height: 100%;
        border: round $primary; border-title-style: bold; background: $background;
    }
    Dialog #box #body { height: auto; padding: 1 1; }
    Dialog.-compact #box #body { padding: 0 1; }
    Dialog #foot { dock: bottom; }
    Dialog #box #keys { background: $background; }
    Dialog VerticalScroll, Dialog #box OptionList { height: auto; max-height: 60vh; }
    """

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title

    def compose(self) -> ComposeResult:
        self.add_class(size_class(self.app.size))
        with Vertical(id="box") as box:
            box.border_title = plain(self.title or "")
            with Vertical(id="body"):
                yield from self.body()
            yield VerticalGroup(self._messages, self._keys, id="foot")

    def answer(self, value: _T) -> None:
        if self.is_active:
            self.dismiss(value)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "help" or bool(self.HELP)

    def _bar_width(self) -> int:
        return min(self.app.size.width, 72) - 4


class Page(Dialog[None]):
    """Lines to read."""

    BINDINGS: ClassVar[Keys] = [Binding("escape", "back", "Close"), Binding("enter", "back", show=False)]

    def __init__(self, title: str, rows: Sequence[Part]) -> None:
        super().__init__(title)
        self._rows = rows

    def body(self) -> ComposeResult:
        yield VerticalScroll(Static(lines(*self._rows)))

    def on_mount(self) -> None:
        self.watch(self.query_one(VerticalScroll), "show_vertical_scrollbar", self.draw_bars)

    def keys(self) -> list[tuple[str, str]]:
        scrolls = any(area.show_vertical_scrollbar for area in self.query(VerticalScroll))
        return [("↑↓", "Scroll")] * scrolls + super().keys()


def help_page(text: str, keys: Sequence[tuple[str, str]]) -> Page:
    paragraphs = [row for paragraph in text.splitlines() for row in (paragraph, "")]
    listed = [*keys, ("Ctrl+Q", "Quit. Every step is saved already")]
    return Page("Help", [*paragraphs, *(plain((padded(key, 8), KEY), words) for key, words in listed)])


class Confirm(Dialog[bool]):
    """Yes is the key y and never Enter, so that no habit can give it. `yes` says what it does: "Delete"."""

    BINDINGS: ClassVar[Keys] = [Binding("y", "yes", show=False), Binding("n", "back", show=False)]

    def __init__(self, title: str, question: str, yes: str = "Yes", no: str = "Cancel") -> None:
        super().__init__(title)
        self._question, self._words = question, [("y", yes), ("Esc", no)]

    def body(self) -> ComposeResult:
        yield Static(lines(*self._question.splitlines()))

    def keys(self) -> list[tuple[str, str]]:
        return self._words

    def action_yes(self) -> None:
        self.answer(True)


class Pick(Dialog[_T]):
    """One of several values, each with its line. A long list narrows as the operator types, unless it has `keys`."""

    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "choose", "Choose", priority=True),
        Binding("up", "move('cursor_up')", "Move", key_display="↑↓", priority=True),
        Binding("down", "move('cursor_down')", show=False, priority=True),
        Binding("pageup", "move('page_up')", show=False, priority=True),
        Binding("pagedown", "move('page_down')", show=False, priority=True),
    ]

    def __init__(
        self,
        title: str,
        entries: Sequence[tuple[Part, _T]],
        *,
        note: str = "",
        at: int = 0,
        keys: Sequence[str] = (),
    ) -> None:
        super().__init__(title)
        self._entries: list[tuple[Content, _T]] = [(plain(label), value) for label, value in entries]
        self._listed, self._note, self._at = self._entries, note, at
        self._list = OptionList()
        self._by_key = {key: value for key, (_, value) in zip(keys, entries, strict=False)}

    def body(self) -> ComposeResult:
        if self._note:
            yield Static(plain(self._note), classes="sentence")
        if len(self._entries) >= _SEARCH_FROM and not self._by_key:
            yield Input(placeholder=f"Type to search all {len(self._entries):,}")
        yield self._list

    def on_mount(self) -> None:
        self._narrow("", self._at)

    def on_resize(self) -> None:
        self._list.styles.height = max(min(len(self._entries), int(0.6 * self.app.size.height)), 1)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._narrow(event.value, 0 if event.value else self._at)

    def on_key(self, event: events.Key) -> None:
        if event.key in self._by_key:
            event.stop()
            self.answer(self._by_key[event.key])

    def _narrow(self, text: str, at: int) -> None:
        words = text.casefold().split()
        found = [one for one in self._entries if all(word in one[0].plain.casefold() for word in words)]
        self._listed = found[:_MOST_LISTED]
        self._list.set_options(label for label, _ in self._listed)
        self._list.highlighted = at if self._listed else None

    async def action_move(self, action: str) -> None:
        await self._list.run_action(action)

    def action_choose(self) -> None:
        if self._list.highlighted is not None:
            self.answer(self._listed[self._list.highlighted][1])
