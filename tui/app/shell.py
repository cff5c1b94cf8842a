"""The application: one station, one instrument, and what all screens share."""

import gc
import os
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from textual.binding import Binding
from textual.content import Content
from textual.filter import LineFilter

from edge.errors import InkmatchError
from edge.log import log_event
from edge.samples import Sample
from edge.station.ink_sets.sets import Progress
from edge.station.jobs.job import Job
from edge.station.station import Station
from firmware_bridge.measuring.averaging import Measurement
from firmware_bridge.measuring.subject import Subject
from firmware_bridge.measuring.supervisor import Supervisor
from tui.app import theme
from tui.app.background import in_thread, in_worker
from tui.app.input import InputApp
from tui.app.keys import Command
from tui.app.screen import Keys, StationScreen, Tone
from tui.text import BAD, CAUTION, GOOD, plain

if TYPE_CHECKING:
    from firmware_bridge.scales.stand import Scales

_STORE_BADGES = {"store_in_ram": "Data in RAM", "store_on_overlay": "Data on overlay"}
_STYLES = {"good": GOOD, "note": "", "warning": CAUTION, "error": BAD}
_NOTICE_SECONDS = 8.0  # our choice: the time to read three lines


class _Message(NamedTuple):
    text: str
    tone: Tone
    kept_until: float  # a key does not clear it before then


class ShellApp(InputApp):
    """`place` is told what is to be measured, `prepare` fills the store first, and `badge` tops each screen."""

    TITLE = "inkmatch"
    CSS = theme.CSS
    ENABLE_COMMAND_PALETTE = ALLOW_SELECT = False
    BINDINGS: ClassVar[Keys] = [Binding("ctrl+q,ctrl+c", "quit", show=False, priority=True)]

    def __init__(
        self,
        station: Station,
        instrument: Supervisor,
        *,
        place: Callable[[Subject], object] = lambda subject: None,
        prepare: Callable[[Station, Progress], object] | None = None,
        badge: str = "",
        scales: "Scales | None" = None,
    ) -> None:
        on_console = os.environ.get("TERM", "").startswith(("linux", "vt"))
        self._glyphs = [theme.ConsoleGlyphs()] if on_console else []
        self._colourless = theme.WithoutColour()
        super().__init__()
        self.station, self.instrument = station, instrument
        self.place, self.prepare, self.badge = place, prepare, badge
        self._scales, self.store_badge = scales, ""
        self.clock = time.monotonic
        self.settling = False
        self._settle_again = False
        self._messages: list[_Message] = []
        self.watching = False  # a folder that readings are exported to
        self.last_job: int | None = None  # that was on the screen
        self.set_class(on_console, "-console")
        self.animation_level = "none"
        self.register_theme(theme.THEME)
        self.theme = theme.THEME.name

    @property
    def scales(self) -> "Scales":
        from firmware_bridge.scales.stand import Scales

        return self._scales or Scales(self.station.store)

    def announce(self, text: str, tone: Tone = "note", seconds: float = 0.0) -> None:
        """Shows a line on whichever screen is on top, until the first key after `seconds`."""
        if tone in ("warning", "error"):
            log_event(f"{tone}: {text}")
        others = [said for said in self._messages if said.text != text]
        self._messages = [*others[-2:], _Message(text, tone, self.clock() + seconds)]
        self._draw_bars()

    def messages(self) -> list[Content]:
        return [plain((said.text, _STYLES[said.tone])) for said in self._messages]

    def open_screen(self, name: str) -> None:
        """Opens an entry of the home screen's menu."""
        raise NotImplementedError

    def open_job(self, job: Job) -> None:
        """Shows a job, open or closed. Leaving it leads back to the present screen."""
        raise NotImplementedError

    async def open_code(self, screen: StationScreen[Any], text: str) -> None:
        """From a step: opens the tin or job of a label's code."""
        raise NotImplementedError

    async def read_elsewhere(self, screen: StationScreen[Any], text: str = "") -> None:
        """From a step: takes what the screen wants from this text, or else from where the operator says."""
        raise NotImplementedError

    async def start_job(self, target: Sample) -> None:
        """From a step: starts a job with the current ink set and settings, and opens it."""

        def start() -> Job:
            ink_set = self.station.current_ink_set()
            if ink_set is None:
                raise InkmatchError("There is no ink set yet. Build or import one first.")
            return self.station.jobs.start(target, ink_set, self.station.conditions(ink_set))

        self.open_job(await in_thread(start))

    def settle(self) -> None:
        """Books the stock of closed jobs and learns from them, in the background."""
        self._settle_again = True
        if not self.settling:
            self.settling = True
            in_worker(self, self._settle)

    async def _settle(self) -> None:
        try:
            while self._settle_again:
                self._settle_again = False
                gc.collect()  # closed screens linger in cycles, and a refit is when memory peaks
                await in_thread(lambda: self.station.jobs.settle(refit=True))
        except InkmatchError as error:
            self.announce(f"The ink set has not learned from the last job yet. {error}", "warning")
        finally:
            self.settling = False
        self._show_notices()

    def quit_soon(self) -> None:
        """From any thread."""
        self.soon(self.exit)

    def step_ended(self) -> None:
        self.key_guard.step_ended()
        self._show_notices()

    # Dialogs are screens themselves, so the base screen reaches them through here. None is loaded at the start.

    async def take_reading(self, screen: StationScreen[Any], pressed: Measurement | None) -> None:
        from tui.app.reading import take

        await take(screen, pressed)

    def reading_dialog(self, title: str, instruction: str, subject: Subject) -> StationScreen[Sample]:
        from tui.app.reading import ReadingDialog

        return ReadingDialog(title, instruction, subject)

    def calibration_dialog(self, reason: str) -> StationScreen[bool]:
        from tui.app.reading import CalibrationDialog

        return CalibrationDialog(reason)

    def help_page(self, text: str, listed: Sequence[Command]) -> StationScreen[None]:
        from tui.app.dialogs import help_page

        return help_page(text, listed)

    def more_dialog(self, listed: Sequence[Command]) -> StationScreen[str]:
        from tui.app.dialogs import More

        return More(listed)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*([self._colourless] if self.no_color else super().get_line_filters()), *self._glyphs]

    def on_ready(self) -> None:
        def passed_to(handler: Callable[[Any], object]) -> Callable[[Any], object]:
            return lambda news: self.soon(lambda: handler(news))

        self.instrument.on_status = passed_to(lambda _: self._draw_bars())
        self.instrument.on_button = passed_to(lambda reading: self.top.button_pressed(reading))
        self.instrument.on_button_error = passed_to(lambda error: self.announce(str(error), "error"))
        self.instrument.start()
        self.set_interval(30, self._draw_bars)  # a calibration ages
        self._draw_bars()
        self._check_store()

    def _check_store(self) -> None:
        from edge.station.transfer.files import volatile_store

        if not self.badge and (
            warning := volatile_store(self.station.store.folder)
        ):  # the demo keeps nothing
            self.store_badge = _STORE_BADGES[warning.code]
            self.announce(warning, "warning", _NOTICE_SECONDS)

    def before_key(self) -> None:
        self._messages = [said for said in self._messages if said.kept_until > self.clock()]
        self._draw_bars()

    def _draw_bars(self) -> None:
        for screen in self.screen_stack[-2:]:
            if isinstance(screen, StationScreen):
                screen.draw_bars()

    def _show_notices(self) -> None:
        if notices := self.station.store.take_notices():
            # The store's own folder is left out of each path, as a long one would crowd out the words.
            self.announce(
                " ".join(notices).replace(f"{self.station.store.folder}/", ""), "warning", _NOTICE_SECONDS
            )
