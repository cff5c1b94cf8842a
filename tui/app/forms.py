"""A dialog of fields. It stays open, with all that was typed, until its `accept` succeeds.

name, grams = TextField("Name"), NumberField("Mass", unit="g")
kept = await self.ask(Form("Leftover", [name, grams], lambda: shelf.add(name.value, grams.value)))
"""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from rich.cells import cell_len
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import HorizontalGroup, VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, Static

from edge.errors import InkmatchError
from edge.text import printable
from tui.app.dialogs import Dialog, Pick
from tui.app.keys import NUMERIC, REQUIRED
from tui.app.screen import Keys, step
from tui.text import clipped, lines, plain

_T = TypeVar("_T")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}"
)  # a decimal in one country, thousands in the next


class Field(Generic[_T]):
    """`value` is what was entered, by the time that the form's `accept` runs."""

    value: _T
    widget: Widget

    def __init__(self, label: str, unit: str = "") -> None:
        self.label, self.unit = label, unit

    @property
    def missing(self) -> bool:
        return False

    def read(self) -> None:
        """Sets `value`, or raises InkmatchError."""

    async def settled(self, form: "Form[Any]") -> bool:
        """Asks about what can be read in two ways. False if the operator gave no answer."""
        return True


class _Line(Input):
    def replace(self, text: str, start: int, end: int) -> None:
        super().replace(printable(text), start, end)  # pasted text can hold escapes

    def on_click(self) -> None:
        if self.has_class(NUMERIC):  # a finger cannot place a cursor, so a number is typed anew
            self.select_all()


class _Typed(Field[_T]):
    widget: Input

    def __init__(self, label: str, text: str, unit: str, hint: str, required: bool) -> None:
        super().__init__(label, unit)
        self.widget = _Line(printable(text), placeholder=printable(hint), max_length=4096)
        self.widget.cursor_blink = False
        self.widget.set_class(required, REQUIRED)

    @property
    def missing(self) -> bool:
        return self.widget.has_class(REQUIRED) and not self.widget.value.strip()


class _Number(_Typed[_T]):
    def __init__(self, label: str, value: float | None, unit: str, hint: str, required: bool) -> None:
        self._clear = "" if value is None else f"{value:.10g}"  # text that leaves no doubt
        super().__init__(label, self._clear, unit, hint, required)
        self.widget.add_class(NUMERIC).set_class(len(hint) <= 11, "-number")

    async def settled(self, form: "Form[Any]") -> bool:
        text = self.widget.value.strip()
        grouped = _GROUPED.fullmatch(text)
        never_thousands = not self.unit or self.unit.startswith(("%", "Δ"))
        if not grouped or text == self._clear or (never_thousands and grouped[1] == "."):
            return True
        ways = [f"{float(text.replace(grouped[1], mark)):g}" for mark in (".", "")]
        entries = [("Type it again", ""), *((way, way) for way in ways)]
        note = f'{self.label}: "{text}" can be read in two ways.'
        if meant := await form.ask(Pick("Which is meant?", entries, note=note)):
            self.widget.value = self._clear = meant
        self.widget.select_all()
        return bool(meant)

    def _number(self) -> float:
        text = self.widget.value.strip().replace("\N{MINUS SIGN}", "-")
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            number = math.nan
        if not abs(number) < 1e12:
            raise InkmatchError(f'{self.label}: "{clipped(text, 20)}" is no number. Type one such as 12.5.')
        return number


class TextField(_Typed[str]):
    def __init__(self, label: str, value: str = "", *, hint: str = "", required: bool = True) -> None:
        super().__init__(label, value, "", hint, required)

    def read(self) -> None:
        self.value = self.widget.value.strip()


class NumberField(_Number[float]):
    def __init__(self, label: str, value: float | None = None, *, unit: str = "", hint: str = "") -> None:
        super().__init__(label, value, unit, hint, True)

    def read(self) -> None:
        self.value = self._number()


class OptionalNumberField(_Number[float | None]):
    """Left empty, it is None. `hint` says what that means."""

    def __init__(self, label: str, value: float | None = None, *, unit: str = "", hint: str = "") -> None:
        super().__init__(label, value, unit, hint, False)

    def read(self) -> None:
        self.value = self._number() if self.widget.value.strip() else None


class _Chooser(Widget, can_focus=True):
    BINDINGS: ClassVar[Keys] = [Binding("left", "turn(-1)"), Binding("right,space", "turn(1)")]
    DEFAULT_CSS = "_Chooser { height: 1; padding: 0 1; background: $panel; }"

    def __init__(self, labels: list[str], at: int) -> None:
        super().__init__()
        self._labels, self.at = labels, at

    def action_turn(self, by: int) -> None:
        self.at = (self.at + by) % len(self._labels)
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        self.action_turn(-1 if event.x < 3 else 1)

    def render(self) -> Content:
        label = clipped(self._labels[self.at], self.size.width - 4)
        return plain("‹ ", (label, "reverse" if self.has_focus else ""), " ›")


class ChoiceField(Field[_T]):
    """One of a few values, each with its label, turned with ← and →."""

    widget: _Chooser

    def __init__(self, label: str, choices: Sequence[tuple[str, _T]], value: _T | None = None) -> None:
        super().__init__(label)
        self._values = [value for _, value in choices]
        at = next((index for index, other in enumerate(self._values) if other == value), 0)
        self.widget = _Chooser([label for label, _ in choices], at)

    def read(self) -> None:
        self.value = self._values[self.widget.at]


class Form(Dialog[_T]):
    """Answers with what `accept` returns, so let that be something other than None. It runs in a thread.

    Enter goes to the next field that must still be filled in, and with none left it accepts.
    """

    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "accept", priority=True),
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
    ]
    DEFAULT_CSS = """
    Form .field > Static { width: auto; text-wrap: nowrap; }
    Form .field > Input, Form .field > _Chooser { width: 1fr; }
    Form .field > Input.-number { width: 14; }
    Form .label.-current { color: $primary; text-style: bold; }
    Form .note { margin-bottom: 1; }
    """

    def __init__(
        self,
        title: str,
        fields: Sequence[Field[Any]],
        accept: Callable[[], _T],
        *,
        note: str = "",
        verb: str = "Save",
    ) -> None:
        super().__init__(title)
        self._fields, self._accept, self._note, self._verb = fields, accept, note, verb

    def body(self) -> ComposeResult:
        labels = min(max(cell_len(field.label) for field in self._fields), 24)
        units = max(cell_len(field.unit) for field in self._fields)
        with VerticalScroll(can_focus=False):
            if self._note:
                yield Static(lines(*self._note.splitlines()), classes="note")
            for field in self._fields:
                label = Static(plain(clipped(field.label, labels)), classes="label")
                unit = Static(plain(f" {field.unit}"), classes="muted")
                label.styles.width, unit.styles.width = labels + 2, units + 1
                yield HorizontalGroup(label, field.widget, unit, classes="field")

    def on_descendant_focus(self) -> None:
        for field, label in zip(self._fields, self.query(".label"), strict=True):
            label.set_class(field.widget is self.focused, "-current")

    def on_click(self, event: events.Click) -> None:
        for field, label in zip(self._fields, self.query(".label"), strict=True):
            if label is event.widget:
                self.set_focus(field.widget)

    def keys(self) -> list[tuple[str, str]]:
        moves = [("↑↓", "Field")] * (len(self._fields) > 1)
        turns = [("←→", "Change")] * isinstance(self.focused, _Chooser)
        return [("Enter", self._verb), *moves, *turns, *super().keys()]

    def action_accept(self) -> None:
        if missing := next((field for field in self._fields if field.missing), None):
            if missing.widget.has_focus:
                self.announce(f"{missing.label} is empty. Fill it in.", "error")
            self.set_focus(missing.widget)
        else:
            self._submit()

    @step
    async def _submit(self) -> None:
        for field in self._fields:
            if not await field.settled(self):
                self.set_focus(field.widget)
                return
            try:
                field.read()
            except InkmatchError:
                self.set_focus(field.widget)
                raise
        self.answer(await self.call(self._accept, "Working"))
