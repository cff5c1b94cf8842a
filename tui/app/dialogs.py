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

from tui.app.keys import ARROWS, Command
from tui.app.screen import Keys, StationScreen
from tui.app.theme import size_class
from tui.text import KEY, MUTED, Part, lines, padded, plain

_T = TypeVar("_T")
_SEARCH_FROM = 10  # entries
_MOST_LISTED = 300
_KEYPAD = "On a keypad, 8 and 2 move, + goes to the next field, 0 goes back, and * lists all else by number."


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
    Dialog VerticalScroll { height: auto; max-height: 60vh; }
    Dialog.-pad VerticalScroll { max-height: 45vh; }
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
        return [("↑↓", "Scroll"), ("PgDn", "Next page")] * scrolls + super().keys()


def help_page(text: str, listed: Sequence[Command]) -> Page:
    paragraphs = [row for paragraph in text.splitlines() for row in (paragraph, "")]
    keys = [(one.shown or "*", one.meaning or one.word) for one in listed if one.shown not in ARROWS]
    keys.append(("Ctrl+Q", "Quit. Every step is saved already"))
    return Page(
        "Help", [*paragraphs, *(plain((padded(key, 8), KEY), words) for key, words in keys), "", _KEYPAD]
    )


class Confirm(Dialog[bool]):
    """Yes is the key y and never Enter, so that no habit can give it. `yes` says what it does: "Delete"."""

    BINDINGS: ClassVar[Keys] = [Binding("y", "yes", show=False), Binding("n", "back", show=False)]

    def __init__(self, title: str, question: str, yes: str = "Yes", no: str = "Cancel") -> None:
        super().__init__(title)
        self._question, self._words = question, [("y", yes), ("*", "More"), ("Esc", no)]

    def body(self) -> ComposeResult:
        yield Static(lines(*self._question.splitlines()))

    def keys(self) -> list[tuple[str, str]]:
        return self._words

    def action_yes(self) -> None:
        self.answer(True)


class Pick(Dialog[_T]):
    """One of several values, each with its line. A long list narrows as the operator types, unless it has `keys`."""

    _SHARE = 0.6  # of the screen's height, at most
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

    def draw_bars(self) -> None:
        super().draw_bars()
        if self.is_attached:
            share = 0.45 if self.has_class("-pad") else self._SHARE
            rows = max(min(len(self._entries), int(share * self.app.size.height)), 1)
            self._list.styles.height = self._list.styles.max_height = rows

    def on_option_list_option_selected(self) -> None:
        self.action_choose()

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


class More(Pick[str]):
    """All that a screen can do, by number. It answers with the key."""

    _SHARE = 0.85

    def __init__(self, listed: Sequence[Command]) -> None:
        words = max((len(one.word) for one in listed if one.meaning), default=0)
        keys = max(len(one.shown) for one in listed)
        entries = [
            (
                plain(
                    (f"{number:>2} ", KEY),
                    (f"{one.shown:^{keys}} ", MUTED),
                    (f"{one.word:<{words}}  ", "bold"),
                    one.meaning,
                ),
                one.key,
            )
            for number, one in enumerate(listed, 1)
        ]
        super().__init__(
            "More: type a number, or tap",
            entries,
        )
        # A letter is taken at once. A star closes the list, and is typed if a field is open.
        self._by_key = {one.key: one.key for one in listed if len(one.shown) == 1 and one.shown not in ARROWS}
        self._by_key["*"] = "*"
        self._number = ""

    def keypad_key(self, character: str) -> str | None:
        if character == "*" or (character.isdecimal() and (self._number or character != "0")):
            return character
        return super().keypad_key(character)

    def on_key(self, event: events.Key) -> None:
        """A number is taken as soon as no further digit could follow it. Until then, Enter takes it."""
        if event.key.isdecimal():
            fits = 0 < int(self._number + event.key) <= len(self._entries)
            self._number = self._number + event.key if fits else ""
            if fits:
                self._list.highlighted = int(self._number) - 1
                if 10 * int(self._number) > len(self._entries):
                    self.action_choose()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "more" and super().check_action(action, parameters)
