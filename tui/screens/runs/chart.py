"""A small chart of points joined by a line, beside a dotted line that they are to keep to or under."""

from collections.abc import Sequence
from typing import NamedTuple

from textual.content import Content
from textual.widget import Widget

from tui.text import BAD, MUTED, lines, plain
from tui.widgets.canvas import Canvas, Point


class Series(NamedTuple):
    title: str
    points: Sequence[Point]
    x: tuple[float, float]
    y: tuple[float, float]
    guide: Sequence[Point] = ()
    guide_name: str = ""
    faults: Sequence[Point] = ()  # marked with a cross
    decimals: int = 2


class Chart(Widget):
    DEFAULT_CSS = "Chart { height: 1fr; width: 1fr; text-wrap: nowrap; text-overflow: clip; }"
    _series: Series | None = None

    def show(self, series: Series | None) -> None:
        self._series, self.display = series, series is not None
        self.refresh()

    def render(self) -> Content:
        series, (width, height) = self._series, self.size
        if series is None or width < 16 or height < 3:
            return Content("")
        fine = not self.app.has_class("-console")
        canvas = Canvas(width - 6, height - 1, fine=fine)

        def at(point: Point) -> Point:
            (left, right), (bottom, top) = series.x, series.y
            return (point[0] - left) / (right - left), min(max((point[1] - bottom) / (top - bottom), 0), 1)

        canvas.line([*map(at, series.guide)], "$success", "·", dotted=fine)
        canvas.line([*map(at, series.points), *map(at, series.points[-1:])], "$primary", "*")
        for point in series.faults:
            canvas.write(at(point), "x", BAD)
        bottom, top = (f"{value:z.{series.decimals}f}" for value in series.y)
        scale = [top, *[""] * (canvas.height - 2), bottom]
        rows = [
            plain((f"{label:>5}", MUTED), ("│", "$rule"), row)
            for label, row in zip(scale, canvas.rows(), strict=True)
        ]
        guide = (f"  ·· {series.guide_name}" if series.guide else "", "$success")
        return lines(plain((f"      {series.title}", MUTED), guide), *rows)
