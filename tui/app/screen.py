"""What every screen has: a title, the instrument's state, its keys, help, and a safe way to take a step.

    class Papers(StationScreen[None]):
        TITLE = "Papers"
        HELP = "Measure each paper once."
        BINDINGS: ClassVar[Keys] = [Binding("n", "new", "New", tooltip="Measure another paper")]

        def body(self) -> ComposeResult:
            yield OptionList()

        async def load(self) -> None:
            names = await self.call(self.station.papers.names)
            self.query_one(OptionList).set_options(plain(name) for name in names)

        @step
        async def action_new(self) -> None:
            if reading := await self.ask_reading(Subject("paper"), "Put the instrument on the bare paper."):
                name = TextField("Name")
                await self.ask(Form("New paper", [name], lambda: self.station.papers.add(name.value, reading)))
                await self.load()

A screen has the class -compact, -normal or -wide. The key bar shows the first keys that fit into one line.
Every Binding with a description is also listed under More, which is how a keypad or a finger reaches it.
`check_action` hides those that do not apply.
"""

import asyncio
import functools
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Concatenate, Literal, ParamSpec, Protocol, TypeVar, cast

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalGroup
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Input

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.sets import Progress
from edge.station.jobs.job import Job
from edge.station.station import Station
from firmware_bridge.measuring.averaging import Measurement
from firmware_bridge.measuring.subject import Subject
from firmware_bridge.measuring.supervisor import Supervisor
from tui.app.background import in_thread, in_worker
from tui.app.key_guard import KeyGuard
from tui.app.keys import MORE, NUMERIC, Command, commands, key_bar, keypad_key, shown_as, unkeyed
from tui.app.textual_internals import free_closed_widgets
from tui.app.theme import SIZE_CLASSES, size_class
from tui.text import lines
from tui.widgets.bars import Lines, progress_line, top_line
from tui.widgets.buttons import ARROW_PAD, LETTER_PAD, NUMBER_PAD, Button, Buttons

if TYPE_CHECKING:
    from firmware_bridge.scales.stand import Scales

_T = TypeVar("_T")
_R = TypeVar("_R")
_P = ParamSpec("_P")
_S = TypeVar("_S", bound="StationScreen[Any]")

Keys = list[BindingType]
Tone = Literal["good", "note", "warning", "error"]
_NOT_DUE = "No reading is due here, so that one was not used."
_ELSEWHERE = unkeyed("read_elsewhere", "Paste or load", "A reading from another instrument")


class Shell(Protocol):
    """What a screen can ask of the application. `ShellApp` explains each."""

    station: Station
    instrument: Supervisor
    place: Callable[[Subject], object]
    prepare: Callable[[Station, Progress], object] | None
    badge: str
    key_guard: KeyGuard
    pointing: bool
    last_job: int | None
    store_badge: str
    watching: bool

    @property
    def scales(self) -> "Scales": ...
    def announce(self, text: str, tone: Tone = "note") -> None: ...
    def messages(self) -> list[Content]: ...
    def open_screen(self, name: str) -> None: ...
    def open_job(self, job: Job) -> None: ...
    async def start_job(self, target: Sample) -> None: ...
    async def open_code(self, screen: "StationScreen[Any]", text: str) -> None: ...
    def press(self, key: str) -> None: ...
    def settle(self) -> None: ...
    def step_ended(self) -> None: ...
    async def take_reading(self, screen: "StationScreen[Any]", pressed: Measurement | None) -> None: ...
    async def read_elsewhere(self, screen: "StationScreen[Any]", text: str = "") -> None: ...
    def reading_dialog(self, title: str, instruction: str, subject: Subject) -> "StationScreen[Sample]": ...
    def calibration_dialog(self, reason: str) -> "StationScreen[bool]": ...
    def help_page(self, text: str, listed: Sequence[Command]) -> "StationScreen[None]": ...
    def more_dialog(self, listed: Sequence[Command]) -> "StationScreen[str]": ...


def step(
    method: Callable[Concatenate[_S, _P], Coroutine[Any, Any, None]],
) -> Callable[Concatenate[_S, _P], None]:
    """Makes an async method one step: it starts at once, may `await` calls and dialogs, and shows its error.

    While a step runs, the screen starts no other. So steps share code through plain async methods.
    """

    @functools.wraps(method)
    def start(screen: _S, /, *args: _P.args, **options: _P.kwargs) -> None:
        screen.start_step(lambda: method(screen, *args, **options))

    return start


@functools.cache
def _declared(screen: type) -> list[Binding]:
    """With those of its base classes first."""
    own = (vars(base).get("BINDINGS", ()) for base in reversed(screen.__mro__))
    return [binding for bindings in own for binding in Binding.make_bindings(bindings)]


class StationScreen(Screen[_R]):
    HELP: ClassVar[str] = ""  # a line break starts a new paragraph
    BINDINGS: ClassVar[Keys] = [
        _ELSEWHERE,
        Binding("escape", "back", "Back"),
        Binding(MORE, "more", "More", priority=True),
        Binding("question_mark", "help", "Help"),
        Binding("f1", "help", "Help", show=False),
    ]
    DEFAULT_CSS = """
    StationScreen #top { background: $panel; padding: 0 1; height: 1; }
    StationScreen #body { height: 1fr; padding: 1 2 0 2; }
    StationScreen.-compact #body { padding: 0 1; }
    StationScreen #messages { padding: 0 1; max-height: 6; }
    StationScreen #keys { background: $panel; }
    """

    def __init__(self) -> None:
        super().__init__()
        self.busy = False  # a step is running
        self.presses: list[Measurement] = []  # of the instrument's button, towards an average
        self._activity: tuple[str, float | None] | None = None
        self._stale = True
        self._asked = False  # the screen on top was opened by `ask`
        self._top, self._messages, self._keys = Lines(id="top"), Lines(id="messages"), Buttons(id="keys")

    # To override

    def body(self) -> ComposeResult:
        """The widgets between the bars."""
        yield from ()

    async def load(self) -> None:
        """Reads and shows the data: a step that runs on opening, and on coming back from another screen.

        It does not run after a dialog that a step of this screen awaited.
        """

    def wanted(self) -> Subject | None:
        """What is to be measured now. While there is something, `measure` and the instrument's button work."""
        return None

    async def use_reading(self, reading: Sample) -> None:
        """Saves a reading of what was `wanted`. If this raises, the operator can have it called again."""

    def keypad_key(self, character: str) -> str | None:
        return keypad_key(character, self.field)

    # To use

    @property
    def field(self) -> Input | None:
        """The field that is being typed in."""
        return self.focused if isinstance(self.focused, Input) else None

    @property
    def shell(self) -> Shell:
        return cast(Shell, self.app)

    @property
    def station(self) -> Station:
        return self.shell.station

    @property
    def instrument(self) -> Supervisor:
        return self.shell.instrument

    @property
    def compact(self) -> bool:
        return size_class(self.app.size) == "-compact"

    def announce(self, text: str, tone: Tone = "note") -> None:
        """A line above the keys, until the next key."""
        self.shell.announce(text, tone)

    async def call(self, work: Callable[[], _T], label: str = "") -> _T:
        """Runs a call to the station or the instrument in a thread. `label` shows meanwhile: "Saving"."""
        return await self.call_with_progress(lambda _: work(), label)

    async def call_with_progress(self, work: Callable[[Callable[[float], None]], _T], label: str) -> _T:
        """`work` gets a function to tell how much is done, from 0 to 1."""
        loop, running, shown = asyncio.get_running_loop(), True, -1.0

        def show(done: float | None) -> None:
            if running and label:
                self._activity = (label, done)
                self.draw_bars()

        def progress(done: float) -> None:
            nonlocal shown
            if abs(done - shown) >= 0.02 and not loop.is_closed():
                shown = done
                loop.call_soon_threadsafe(show, done)

        show(None)
        try:
            return await in_thread(lambda: work(progress))
        finally:
            running, self._activity = False, None
            self.draw_bars()

    async def ask(self, dialog: "StationScreen[_T]") -> _T | None:
        """Opens a dialog or a screen, and returns its answer; None after Esc."""
        self._asked = True
        return await self.app.push_screen_wait(dialog)

    @step
    async def measure(self) -> None:
        """Takes a reading of what is `wanted`, and passes it to `use_reading`."""
        await self.shell.take_reading(self, None)

    async def ask_reading(self, subject: Subject, instruction: str, title: str = "Measure") -> Sample | None:
        """One reading through a dialog."""
        return await self.ask(self.shell.reading_dialog(title, instruction, subject))

    async def calibrate(self, reason: str = "") -> bool:
        """Guides through the calibration. True if it was finished."""
        return bool(await self.ask(self.shell.calibration_dialog(reason)))

    def start_step(self, work: Callable[[], Awaitable[None]]) -> None:
        """See `step`."""
        if not self.busy:
            self.busy = True
            self.shell.key_guard.step_started()
            in_worker(self, functools.partial(self._run_step, work))

    def keys(self) -> list[tuple[str, str]]:
        """The keys at the bottom, each with its word."""
        return [
            (shown_as(binding), binding.description)
            for binding in self._bound()
            if binding.show and binding.description
        ]

    def draw_bars(self) -> None:
        """Call this when the title or the keys have changed outside a step."""
        if not self.is_attached or not self.app.is_running:
            return
        shell, width = self.shell, self._bar_width()
        self._top.show(
            top_line(
                self.title or "",
                shell.badge or shell.store_badge,
                self.instrument.status,
                shell.watching,
                width,
            )
        )
        activity = [progress_line(*self._activity, width)] if self._activity else []
        self._messages.show(lines(*(shell.messages() if self.is_active else ()), *activity))
        self._keys.visible = self.is_active  # without colour, they would look live beneath a dialog
        if self.is_active:
            pad = self._pad(width + 2)
            self.set_class(bool(pad), "-pad")
            self._keys.show(key_bar(self.keys(), _declared(type(self)), width + 2), pad)

    # Textual's side

    def compose(self) -> ComposeResult:
        self.add_class(size_class(self.app.size))
        yield self._top
        with Vertical(id="body"):
            yield from self.body()
        yield VerticalGroup(self._messages, self._keys)

    def on_screen_resume(self) -> None:
        self._stale |= not self._asked
        self._asked = False
        self._load_if_stale()
        self.draw_bars()

    def on_screen_suspend(self) -> None:
        self.draw_bars()

    def on_resize(self) -> None:
        for name in SIZE_CLASSES:
            self.set_class(name == size_class(self.app.size), name)
        self.draw_bars()

    def on_unmount(self) -> None:
        free_closed_widgets()

    def on_descendant_focus(self) -> None:
        self.draw_bars()

    def action_back(self) -> None:
        if self.is_active and not self.busy:
            self.dismiss(None)

    @step
    async def action_help(self) -> None:
        await self.ask(self.shell.help_page(self.HELP, self._commands()))

    @step
    async def action_more(self) -> None:
        if key := await self.ask(self.shell.more_dialog(self._commands())):
            self.shell.press(key)

    @step
    async def action_read_elsewhere(self) -> None:
        await self.shell.read_elsewhere(self)

    def take_text(self, text: str) -> None:
        """It was scanned, pasted or typed by a program while no field was open."""
        text = text.strip().replace("\r\n", "\n").replace("\r", "\n")
        is_row = sum(map(text.count, "\t\n;, ")) > 1  # a label's code is one word, or two as in "tin 47"
        if is_row and (self.busy or self.wanted() is None):
            self.announce(_NOT_DUE, "warning")
        elif is_row:
            self.start_step(lambda: self.shell.read_elsewhere(self, text))
        elif self.busy or self.is_modal:
            self.announce("That scan was not used. Finish here first, and scan again.", "warning")
        else:
            self.start_step(lambda: self.shell.open_code(self, text))

    def button_pressed(self, measurement: Measurement) -> None:
        if self.busy or self.wanted() is None:
            self.announce(_NOT_DUE, "warning")
        else:
            self.shell.key_guard.arm()
            self.start_step(lambda: self.shell.take_reading(self, measurement))

    def _bar_width(self) -> int:
        return self.app.size.width - 2

    def _bound(self) -> list[Binding]:
        """The screen's own keys that apply now: Enter first, and those of all screens last."""
        found = [
            binding
            for owner, binding, enabled, _ in self.active_bindings.values()
            if owner is self
            and enabled
            and binding.key not in ("tab", "shift+tab", "ctrl+c", "super+c")
            and (binding.key != _ELSEWHERE.key or self.wanted())
        ]
        # Textual keeps the uses of one key together, whereas the bar follows the order of their declaration.
        declared = {one.action: at for at, one in enumerate(_declared(type(self)))}
        order = {"enter": -1, _ELSEWHERE.key: 1, MORE: 2, "escape": 3, "question_mark": 4, "f1": 5}
        return sorted(found, key=lambda one: (order.get(one.key, 0), declared.get(one.action, 0)))

    def _commands(self) -> list[Command]:
        return commands(self.keys(), self._bound(), typing=self.field is not None)

    def _pad(self, width: int) -> list[list[Button]]:
        if not self.shell.pointing or not self.query(Input):
            return []
        field = self.field  # a form keeps a pad on its choices too, or it would jump under the finger
        keys = ARROW_PAD if field is None else NUMBER_PAD if field.has_class(NUMERIC) else LETTER_PAD
        return self._keys.pad(keys, min(width, 72), 8 if self.has_class("-wide") else 4)

    def _load_if_stale(self) -> None:
        if self._stale and not self.busy and self.is_active:
            self._stale = False
            self.start_step(self.load)

    async def _run_step(self, work: Callable[[], Awaitable[None]]) -> None:
        try:
            await work()
        except InkmatchError as error:
            self.announce(str(error), "error")
        finally:
            self.busy = False
        self.shell.step_ended()
        if self.is_attached and self.is_active:
            if not self.presses and (subject := self.wanted()):
                self.shell.place(subject)
            self.draw_bars()
            self._load_if_stale()
