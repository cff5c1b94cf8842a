"""Every use of Textual's private parts. Each has a test, which tells whether a new Textual still suits."""

import codecs
import functools
from typing import Any

from rich.console import RenderableType
from textual import constants
from textual._styles_cache import StylesCache
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers import linux_driver
from textual.message import Message
from textual.worker import WorkerFailed


class DiscreetApp(App[None], inherit_bindings=False):
    """Prints no crash report, as Textual's shows local variables, and so the users' data."""

    failure: BaseException | None = None  # the bug that ended the app, for the caller to report

    def _handle_exception(self, error: Exception) -> None:
        self.failure = self.failure or (error.error if isinstance(error, WorkerFailed) else error)
        super()._handle_exception(error)

    def panic(self, *renderables: RenderableType) -> None:
        """Textual's own threads report a fault here, without the exception."""
        self.failure = self.failure or RuntimeError("the terminal's input could not be read")
        super().panic(*renderables)

    def _print_error_renderables(self) -> None:
        self._exit_renderables.clear()


class _CellParser(XTermParser):
    def parse_mouse_code(self, code: str) -> Message | None:
        self.mouse_pixels = False
        if code.startswith("\x1b[M") and code.isascii():  # the older form, as the Linux console sends it
            button, x, y = (ord(character) - 32 for character in code[3:])
            released = button == 3
            code = f"\x1b[<{0 if released else button};{x};{y}{'m' if released else 'M'}"
        return super().parse_mouse_code(code)


def harden_input() -> None:
    """Keeps odd mouse reports from ending the thread that reads the terminal.

    Textual takes reports for pixels once a terminal has told its size, and divides by that size also where it
    is 0x0 (Textual issue 6706). We ask for cells alone. An old terminal's reports are no valid UTF-8.
    """
    settings: Any = constants
    driver: Any = linux_driver
    settings.SMOOTH_SCROLL = False
    driver.XTermParser = _CellParser
    driver.getincrementaldecoder = lambda name: functools.partial(
        codecs.getincrementaldecoder(name), "replace"
    )


def free_closed_widgets() -> None:
    """Textual caches a method by its owner, and so keeps a thousand dead widgets' lines: 1 MB a job."""
    StylesCache.get_inner_outer.cache_clear()
