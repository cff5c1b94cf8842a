"""Every use of Textual's private parts. Each has a test, which tells whether a new Textual still suits."""

from textual._styles_cache import StylesCache
from textual.app import App
from textual.worker import WorkerFailed


class DiscreetApp(App[None], inherit_bindings=False):
    """Prints no crash report, as Textual's shows local variables, and so the users' data."""

    failure: BaseException | None = None  # the bug that ended the app, for the caller to report

    def _handle_exception(self, error: Exception) -> None:
        self.failure = self.failure or (error.error if isinstance(error, WorkerFailed) else error)
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        self._exit_renderables.clear()


def free_closed_widgets() -> None:
    """Textual caches a method by its owner, and so keeps a thousand dead widgets' lines: 1 MB a job."""
    StylesCache.get_inner_outer.cache_clear()
