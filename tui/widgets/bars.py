"""The lines above and below every screen."""

from rich.cells import cell_len
from textual.content import Content
from textual.widget import Widget

from firmware_bridge.measuring.status import Status
from tui.text import CAUTION, KEY, MUTED, clipped, plain


def top_line(title: str, badge: str, status: Status, watching: bool, width: int) -> Content:
    if not status.connected:
        instrument = ("Watching a folder", MUTED) if watching else ("No instrument", CAUTION)
    elif status.calibration.moment is None:
        instrument = (f"{status.model}: not calibrated", CAUTION)
    elif status.calibration.expired:
        instrument = (f"{status.model}: calibrate", CAUTION)
    else:
        instrument = (f"{status.model} ready", MUTED)
    right = plain((f"{badge}  " if badge else "", CAUTION), instrument)
    left = clipped(title, width - right.cell_length - 2)
    return plain((left, "bold"), " " * (width - cell_len(left) - right.cell_length), right)


def progress_line(label: str, done: float | None, width: int) -> Content:
    if done is None:
        return plain((f"{label}…", KEY))
    length = max(min(width - cell_len(label) - 8, 30), 4)
    filled = round(length * min(max(done, 0), 1))
    return plain((f"{label} {'█' * filled}", KEY), ("·" * (length - filled), MUTED), f" {done:.0%}")


class Lines(Widget):
    """Shows `Content`, and takes no room while that is empty."""

    DEFAULT_CSS = "Lines { height: auto; }"
    _shown = Content("")

    def show(self, content: Content) -> None:
        self.display = bool(content)
        if not content.is_same(self._shown):
            self._shown = content
            self.refresh(layout=True)

    def render(self) -> Content:
        return self._shown
