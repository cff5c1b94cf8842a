"""Choosing a file by keyboard, starting from the sticks that are plugged in."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input

from edge.errors import InkmatchError
from edge.station.importing.previews import ReadOptions, kinds_offered
from edge.station.transfer.files import (
    VARIANTS,
    FolderEntry,
    Place,
    allowed,
    entries_in,
    is_allowed,
    next_numbered,
    other_variants_in,
    places,
)
from edge.wording.files import without_flags
from tui.app.background import in_thread
from tui.app.dialogs import Confirm, Dialog, Pick
from tui.app.forms import ChoiceField, Form, TextField
from tui.app.screen import Keys, step
from tui.text import MUTED, lines
from tui.widgets.bars import Lines
from tui.widgets.table import Column, Row, Table, figure

_T = TypeVar("_T")
_COLUMNS = (Column(""), figure("", 9))
_PLACE_COLUMNS = (Column(""), Column("", spare=True))
SCALES = (("White is 100 (percent)", "percent"), ("White is 1 (factor)", "factor"))
_ENCODINGS = (
    ("Western European", "cp1252"),
    ("Central European", "cp1250"),
    ("Cyrillic", "cp1251"),
    ("Greek", "cp1253"),
    ("Turkish", "cp1254"),
    ("Chinese, simplified", "gb18030"),
    ("Chinese, traditional", "cp950"),
    ("Japanese", "cp932"),
    ("Japanese, Unix", "euc_jp"),
    ("Korean", "cp949"),
)
_VALUES = (
    ("Reflectance", "reflectance"),
    ("Absorbance of a print, log(1/R)", "absorbance"),
    ("K/S", "ks"),
    ("CIELAB", "cielab"),
    ("Hunter Lab", "hunter"),
)


class _Option(NamedTuple):
    label: str
    question: str
    choices: Sequence[tuple[str, str]]


# By the command line's flag, which the readers name where an option would help.
_OPTIONS = {
    "scale": _Option("Scale", "Which scale is it in?", SCALES),
    "encoding": _Option("Script", "Which script is it in?", _ENCODINGS),
    "prefer": _Option("Readings", "Which readings?", [(variant, variant) for variant in VARIANTS]),
    "values": _Option("Values", "What are its values?", _VALUES),
    "rgb": _Option("RGB entries", "Use its RGB entries?", [("Take them as sRGB", "yes")]),
}
_LAST_FOLDERS: WeakKeyDictionary[object, Path] = WeakKeyDictionary()  # by app


class _Line(NamedTuple):
    row: Row
    path: Path
    is_folder: bool = True


class _Picker(Dialog[_T]):
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "choose", "Choose", priority=True),
        Binding("up", "move(-1)", "Move", key_display="↑↓", priority=True),
        Binding("down", "move(1)", priority=True),
        Binding("pageup", "move(-1, 'page')", priority=True),
        Binding("pagedown", "move(1, 'page')", priority=True),
        Binding("tab", "places", priority=True),
    ]
    DEFAULT_CSS = "_Picker Table { height: 45vh; max-height: 20; margin-top: 1; }"

    def __init__(self, title: str, typed: TextField) -> None:
        super().__init__(title)
        self._input, self._where, self._table = typed.widget, Lines(), Table()
        self._folder: Path | None = None  # None among the places
        self._places: list[Place] = []
        self._entries: list[FolderEntry] = []
        self._lines: list[_Line] = []

    async def _take(self, path: Path) -> None:
        raise NotImplementedError

    def _listed(self, folder: Path) -> list[_Line]:
        raise NotImplementedError

    def body(self) -> ComposeResult:
        yield self._where
        yield self._input
        yield self._table

    def on_mount(self) -> None:
        self.set_interval(2, self._look_for_sticks)

    async def load(self) -> None:
        self._places = await self.call(places)
        self._draw()

    async def _look_for_sticks(self) -> None:
        if self._folder is None and (found := await in_thread(places)) != self._places:
            self._places = found
            self._draw()

    def _draw(self) -> None:
        if self._folder is None:
            last = _LAST_FOLDERS.get(self.app)
            known = any(place.path == last for place in self._places)
            offered = [*self._places, *([Place("Last used", last)] if last and not known else [])]
            self._lines = [_Line(Row([place.label, str(place.path)]), place.path) for place in offered]
            stick = any(place.is_stick for place in self._places)
            hint = "" if stick else " No USB stick is found yet."
            self._where.show(lines(f"Choose a place.{hint}"))
        else:
            self._lines = self._listed(self._folder)
            folder, room = str(self._folder), self._bar_width() // 2 * 2 - 6
            self._where.show(lines((f"In {folder if len(folder) <= room else '…' + folder[-room:]}", "bold")))
        listed = self._lines
        self._table.show(_COLUMNS if self._folder else _PLACE_COLUMNS, len(listed), lambda at: listed[at].row)
        self.draw_bars()

    def _line(self, entry: FolderEntry) -> _Line:
        if entry.size is None:
            return _Line(Row([f"{entry.path.name}/", "folder"]), entry.path)
        return _Line(Row([entry.path.name, f"{-(-entry.size // 1000):,} kB"]), entry.path, False)

    def _above(self, folder: Path) -> list[_Line]:
        return [_Line(Row(["../", "up"], style=MUTED), folder.parent)] * (
            folder != folder.parent and is_allowed(folder.parent)
        )

    async def _enter(self, folder: Path) -> None:
        self._entries, self._folder = await self.call(lambda: entries_in(folder), "Opening"), folder
        self._table.at = 0
        self._draw()

    def _typed_path(self) -> Path | None:
        text = self._input.value.strip()
        if "/" not in text and text != "~":
            return None
        return Path(os.path.abspath(os.path.join(self._folder or "", os.path.expanduser(text))))

    def on_input_changed(self) -> None:
        if self._folder:
            self._table.at = 0
        self._draw()

    def action_move(self, by: int, unit: str = "row") -> None:
        self._table.move(by, unit)
        self.draw_bars()

    @step
    async def action_places(self) -> None:
        self._folder, self._table.at = None, 0
        await self.load()

    @step
    async def action_choose(self) -> None:
        if typed := self._typed_path():
            if await self.call(lambda: os.path.isdir(allowed(typed))):
                await self._enter(typed)
                self._reset_input()
            else:
                await self._take(typed)
        elif self._lines:
            line = self._lines[self._table.at]
            await (self._enter if line.is_folder else self._take)(line.path)

    def _done(self, path: Path, value: _T) -> None:
        _LAST_FOLDERS[self.app] = path.parent
        self.answer(value)

    def _reset_input(self) -> None:
        self._input.value = ""

    def keys(self) -> list[tuple[str, str]]:
        *own, cancel = super().keys()
        return [*own, *[("Tab", "Places")] * bool(self._folder), cancel]


class OpenFile(_Picker[_T]):
    """Answers with `read(path, **options)`, and asks where the file leaves one of the `options` open."""

    BINDINGS: ClassVar[Keys] = [Binding("f2", "options", "Options", priority=True)]

    def __init__(
        self, title: str, read: Callable[..., _T], options: tuple[str, ...] = ("scale", "encoding", "prefer")
    ) -> None:
        super().__init__(title, TextField("", hint="Type a path, or part of a file's name"))
        self._read = read
        self._options: dict[str, str | None] = dict.fromkeys(options)

    def _listed(self, folder: Path) -> list[_Line]:
        text = self._input.value.strip().casefold()
        found = [self._line(entry) for entry in self._entries if text in entry.path.name.casefold()]
        return found if text else self._above(folder) + found

    async def _enter(self, folder: Path) -> None:
        with self._input.prevent(Input.Changed):
            self._reset_input()
        await super()._enter(folder)
        self._table.go_to(len(self._above(folder)))

    async def _take(self, path: Path) -> None:
        await self.call(lambda: allowed(path))  # it may be a link
        options = dict(self._options)
        while True:
            try:
                if options.get("prefer", "") is None and not await self._prefer(path, options):
                    return None
                return self._done(path, await self.call(lambda: self._read(path, **options), "Reading"))
            except InkmatchError as error:
                problem = str(error).replace(str(path), path.name)
            open_point = next((name for name in options if f"--{name}" in problem), None)
            problem = without_flags(problem)
            if open_point is None or options[open_point]:
                raise InkmatchError(problem)
            _, question, choices = _OPTIONS[open_point]
            guessed = next((at for at, (_, value) in enumerate(choices) if f"read as {value}" in problem), 0)
            options[open_point] = await self.ask(Pick(question, choices, note=problem, at=guessed))
            if options[open_point] is None:
                return None

    async def _prefer(self, path: Path, options: dict[str, Any]) -> bool:
        scale, encoding = options.get("scale"), options.get("encoding")

        def offered() -> list[str]:
            return other_variants_in(path, scale=scale, encoding=encoding) or kinds_offered(
                path, ReadOptions(scale, encoding)
            )

        if variants := await self.call(offered, "Reading"):
            note = "The file has several readings of a sample. Take the kind that your instrument makes."
            entries = [("As the file has them", ""), *((variant, variant) for variant in variants)]
            options["prefer"] = await self.ask(Pick("Which readings?", entries, note=note))
        return not variants or options["prefer"] is not None

    @step
    async def action_options(self) -> None:
        fields = {
            name: ChoiceField[str | None](
                _OPTIONS[name].label, [("As the file says", None), *_OPTIONS[name].choices], value
            )
            for name, value in self._options.items()
        }
        if await self.ask(Form("How to read the file", list(fields.values()), lambda: True, verb="Done")):
            self._options = {name: field.value for name, field in fields.items()}

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._options) if action == "options" else super().check_action(action, parameters)


class SaveFile(_Picker[Path]):
    """Calls `write(path)` and answers with the path. A file that is there is replaced only after a yes.

    If it is `numbered`, the name that is offered gets the next number in the folder.
    """

    def __init__(
        self, title: str, name: str, write: Callable[[Path], object], *, numbered: bool = False
    ) -> None:
        super().__init__(title, TextField("", name, hint="The file's name"))
        self._write, self._offered, self._numbered = write, name, numbered

    def _named(self, path: Path) -> Path:
        suffix = Path(self._offered).suffix
        return path if path.suffix.lower() == suffix else path.with_name(path.name + suffix)

    def _listed(self, folder: Path) -> list[_Line]:
        typed = self._input.value.strip().replace("/", "").strip(".")
        path = self._named(folder / (typed or self._offered))
        if self._numbered and path.name == self._offered:
            path = next_numbered(path, self._entries)
        here = _Line(Row([f"Save as {path.name}", ""], style="bold"), path, False)
        alike = [one for one in self._entries if one.size is None or one.path == self._named(one.path)]
        return [here, *self._above(folder), *map(self._line, alike)]

    def _reset_input(self) -> None:
        self._input.value = self._offered

    async def _take(self, path: Path) -> None:
        path = self._named(path)
        question = Confirm("Replace the file?", f"{path.name} is there already.", "Replace it")
        if not await self.call(lambda: os.path.lexists(allowed(path))) or await self.ask(question):
            await self.call(lambda: self._write(path), "Writing")
            self._done(path, path)


class OpenFolder(_Picker[Path]):
    """Calls `use(folder)`, and answers with the folder."""

    def __init__(self, title: str, verb: str, use: Callable[[Path], object]) -> None:
        super().__init__(title, TextField("", hint="Type a path, or choose below"))
        self._verb, self._use = verb, use

    def _listed(self, folder: Path) -> list[_Line]:
        here = _Line(Row([self._verb, ""], style="bold"), folder, False)
        return [here, *self._above(folder), *(self._line(one) for one in self._entries if one.size is None)]

    async def _take(self, path: Path) -> None:
        await self.call(lambda: self._use(allowed(path)), "Opening")
        self.answer(path)
