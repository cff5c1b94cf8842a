"""The shape of most screens: a sentence, a list, notes on the row at the cursor, and its picture at the side."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from edge.station.station import Settings
from tui.app.dialogs import Pick
from tui.app.screen import Keys, StationScreen, step
from tui.screens.lists.pictures import Aside, Picture
from tui.text import MUTED, Part, clipped, lines, plain
from tui.widgets.bars import Lines
from tui.widgets.table import Column, Row, Table

_T = TypeVar("_T")


class Layout(StationScreen[None]):
    """Where the lead, the notes and the picture go. A compact screen shows the picture on the key v."""

    PICTURED: ClassVar[bool] = True
    BINDINGS: ClassVar[Keys] = [Binding("v", "plot", "Plot", tooltip="Switch to the plot, and back")]
    SCOPED_CSS = False
    DEFAULT_CSS = """
    Layout #lead { margin-bottom: 1; }
    Layout #notes { margin-top: 1; max-height: 45%; }
    Layout #main { width: 1fr; }
    Layout Aside { width: 43%; padding-left: 1; }
    Layout.-normal #body { padding: 1 2; }
    Layout.-unpictured Aside, Layout.-compact Aside, Layout.-compact.-plot #main { display: none; }
    Layout.-compact.-plot Aside { display: block; width: 1fr; padding-left: 0; }
    Layout.-compact #lead, Layout.-compact #notes { margin: 0; }
    Layout.-compact.-unpictured #notes { margin-top: 1; }
    Layout.-wide #body { padding: 2 4 1 4; }
    Layout.-wide #lead { margin-bottom: 2; }
    Layout.-wide Aside { width: 45%; padding-left: 4; }
    Layout.-wide Aside Swatches { height: 8; }
    """

    def __init__(self) -> None:
        super().__init__()
        self.lead_lines, self.note_lines, self.aside = Lines(id="lead"), Lines(id="notes"), Aside()
        self.set_class(not self.PICTURED, "-unpictured")

    def show_lead(self, sentence: Part, *small: Part) -> None:
        rest = [(row, MUTED) if isinstance(row, str) else row for row in small if row]
        self.lead_lines.show(lines((sentence, "bold") if isinstance(sentence, str) else sentence, *rest))

    def action_plot(self) -> None:
        self.toggle_class("-plot")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "plot" or (self.PICTURED and self.compact)


class Listing(Layout, Generic[_T]):
    COLUMNS: ClassVar[Sequence[Column]] = ()
    ON_ROW: ClassVar[tuple[str, ...]] = ()  # the actions that need a row
    BINDINGS: ClassVar[Keys] = [
        Binding(
            "up", "move(-1)", "Move", key_display="↑↓", tooltip="Move. PgUp, PgDn, Home and End go further"
        ),
        Binding("down", "move(1)"),
        Binding("pageup", "move(-1, 'page')"),
        Binding("pagedown", "move(1, 'page')"),
        Binding("home", "move(-1, 'all')"),
        Binding("end", "move(1, 'all')"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.table = Table()
        self.table.id = "main"
        self._middle = Horizontal(self.table, self.aside)
        self.items: list[_T] = []
        self.has_more = self.loaded = False
        self.settings = Settings()
        self.viewing = self.settings.conditions().viewing

    # To override

    def fetch(self) -> list[_T]:
        """The items. It runs in a thread, after `settings` and `viewing` are read."""
        raise NotImplementedError

    def row(self, item: _T) -> Row:
        raise NotImplementedError

    def lead(self) -> Sequence[Part]:
        """What to do now, and then lines in small type."""
        raise NotImplementedError

    def notes(self, item: _T) -> Sequence[Part]:
        return ()

    def picture(self, item: _T) -> Picture:
        return Picture()

    def columns(self) -> Sequence[Column]:
        return self.COLUMNS

    # To use

    @property
    def current(self) -> _T:
        return self.items[self.table.at]

    async def load(self, label: str = "") -> None:
        def read() -> list[_T]:
            self.read_settings()
            return self.fetch()

        self.items, self.loaded = await self.call(read, label if self.loaded else "Reading"), True
        self.draw()

    def read_settings(self) -> None:
        self.settings = self.station.settings()
        self.viewing = self.settings.conditions().viewing

    def point_at(self, wanted: Callable[[_T], bool]) -> None:
        self.table.go_to(next((at for at, item in enumerate(self.items) if wanted(item)), self.table.at))
        self.draw()

    def draw(self) -> None:
        items = self.items
        self.table.show(self.columns(), len(items), lambda at: self.row(items[at]), more=self.has_more)
        if not self.PICTURED:  # the notes follow the last row
            self._middle.styles.max_height = len(items) + any(column.title for column in self.columns())
        self.show_lead(*self.lead())
        self.note_lines.show(lines(*self.notes(self.current)) if items else plain())
        self.aside.show(self.picture(self.current) if items else Picture())
        self.draw_bars()

    def body(self) -> ComposeResult:
        yield self.lead_lines
        yield self._middle
        yield self.note_lines

    def on_resize(self) -> None:
        if self.loaded and not self.busy:
            self.draw()

    def action_move(self, by: int, unit: str = "row") -> None:
        if self.loaded:
            self.table.move(by, unit)
            self.draw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "move":
            return len(self.items) > 1
        if action in (*self.ON_ROW, "plot", "delete") and not self.items:
            return False
        return super().check_action(action, parameters)

    def keys(self) -> list[tuple[str, str]]:
        rank = {"Enter": -2, "↑↓": -1, "v": 1, "d": 2, "u": 3, "*": 4, "Esc": 5, "?": 6}
        return sorted(super().keys(), key=lambda one: rank.get(one[0], 0))


class _Undoable(Protocol):
    def delete(self, key: Any, /) -> None: ...
    def undelete(self, key: Any, /) -> None: ...


class Kept(NamedTuple):
    name: str
    key: int | str  # as its shelf knows it


class Shelf(Listing[_T]):
    """A list whose rows can be deleted, and brought back at any later time."""

    BINDINGS: ClassVar[Keys] = [
        Binding("d", "delete", "Delete", tooltip="Delete. It can be brought back"),
        Binding(
            "u", "undelete", "Undelete", tooltip="Bring back the last deleted one, or choose among them all"
        ),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._just_deleted: list[Kept] = []

    def shelf(self) -> _Undoable:
        raise NotImplementedError

    def kept(self, item: _T) -> Kept | None:
        """None for a row that cannot be deleted."""
        raise NotImplementedError

    def deleted(self) -> list[Kept]:
        """It runs in a thread."""
        raise NotImplementedError

    async def delete(self, kept: Kept) -> None:
        await self.call(lambda: self.shelf().delete(kept.key), "Saving")
        self._just_deleted.append(kept)
        await self.load()
        self.announce(f'"{clipped(kept.name, 30)}" is deleted. u brings it back.')

    @step
    async def action_delete(self) -> None:
        if kept := self.kept(self.current):
            await self.delete(kept)

    @step
    async def action_undelete(self) -> None:
        if kept := self._just_deleted.pop() if self._just_deleted else await self._pick_deleted():
            await self.call(lambda: self.shelf().undelete(kept.key), "Saving")
            await self.load()
            self.point_at(lambda item: self.kept(item) == kept)
            self.announce(f'"{clipped(kept.name, 30)}" is back.', "good")

    async def _pick_deleted(self) -> Kept | None:
        if deleted := await self.call(self.deleted, "Looking"):
            return await self.ask(Pick("Bring back", [(one.name, one) for one in deleted]))
        self.announce("Nothing was deleted here.")
        return None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "delete" and self.items:
            return self.kept(self.current) is not None
        return super().check_action(action, parameters)


class Offer(NamedTuple):
    key: str
    label: str
    summary: str
    run: Callable[[], Awaitable[object]]


class Menu(Listing[Offer]):
    """Like the home screen's: a letter takes an entry at once."""

    PICTURED = False
    COLUMNS = (Column("", 1), Column("", 18, bold=True), Column("", spare=True))
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "go", "Go", tooltip="Take this entry. Its letter does the same")
    ]
    ON_ROW = ("go",)

    def __init__(self) -> None:
        super().__init__()
        self.table.at_once = True

    def read_settings(self) -> None:
        """A store that cannot be read must still leave the way to a backup."""

    def columns(self) -> Sequence[Column]:
        return (Column("", 1), Column("", bold=True)) if self.compact else self.COLUMNS

    def row(self, item: Offer) -> Row:
        return Row(item[:3])

    def notes(self, item: Offer) -> Sequence[Part]:
        return [(item.summary, MUTED)] * self.compact

    @step
    async def action_go(self) -> None:
        await self.current.run()

    def on_key(self, event: events.Key) -> None:
        if not self.busy and any(item.key == event.key for item in self.items):
            self.point_at(lambda item: item.key == event.key)
            self.action_go()
