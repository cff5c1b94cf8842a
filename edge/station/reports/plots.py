"""The report's plots, as SVG. Shapes and dashes tell things apart, so that they survive a grey printer."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from edge.core.colour.bands import WAVELENGTHS
from edge.text import printable

Point = tuple[float, float]
Range = tuple[float, float]

_LEFT, _RIGHT, _TOP, _BOTTOM = 40, 12, 22, 22


class Plot:
    """Axes with a grid, to draw on in the data's own units."""

    def __init__(self, title: str, size: tuple[int, int], x: Range, y: Range, whole_x: bool = False) -> None:
        self._title, self._size, self._x, self._y = title, size, x, y
        self._parts = [f'<text x="{_LEFT}" y="13" class="title">{escape(printable(title))}</text>']
        for tick in _ticks(*y):
            self.line([(x[0], tick), (x[1], tick)], "grid")
            self._label(_LEFT - 5, self._place((0, tick))[1] + 3, f"{tick:zg}", "end")
        for tick in _ticks(*x):
            if not whole_x or tick == round(tick):
                self.line([(tick, y[0]), (tick, y[1])], "grid")
                self._label(self._place((tick, 0))[0], size[1] - 7, f"{tick:zg}", "middle")

    def line(self, points: Iterable[Point], style: str) -> None:
        self._parts.append(f'<polyline class="{style}" points="{self._listed(points)}"/>')

    def area(self, points: Iterable[Point], style: str) -> None:
        self._parts.append(f'<polygon class="{style}" points="{self._listed(points)}"/>')

    def marks(self, points: Sequence[Point], style: str, size: float = 2.2) -> None:
        """The style "pass" makes dots, "fail" crosses, and "target" an upright cross."""
        strokes = {
            "pass": "h0",
            "fail": f"m-{size} -{size}l{2 * size} {2 * size}m0 -{2 * size}l-{2 * size} {2 * size}",
            "target": f"m-{size} 0h{2 * size}m-{size} -{size}v{2 * size}",
        }[style]
        path = "".join(f"M{x:.1f} {y:.1f}{strokes}" for x, y in map(self._place, points))
        width = 2 * size if style == "pass" else 1.2
        self._parts.append(f'<path class="{style}" stroke-width="{width}" d="{path}"/>')

    def svg(self) -> str:
        width, height = self._size
        label = escape(printable(self._title))
        return f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{label}">{"".join(self._parts)}</svg>'

    def _label(self, x: float, y: float, text: str, anchor: str) -> None:
        self._parts.append(f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{text}</text>')

    def _listed(self, points: Iterable[Point]) -> str:
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in map(self._place, points))

    def _place(self, point: Point) -> Point:
        across = (point[0] - self._x[0]) / (self._x[1] - self._x[0])
        up = (point[1] - self._y[0]) / (self._y[1] - self._y[0])
        width, height = self._size
        return _LEFT + across * (width - _LEFT - _RIGHT), height - _BOTTOM - up * (height - _TOP - _BOTTOM)


def _ticks(least: float, most: float) -> list[float]:
    rough = (most - least) / 6
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough - 1e-9)
    return [
        round(step * count, 6) for count in range(math.ceil(least / step), math.floor(most / step + 1e-9) + 1)
    ]


def _mark(plot: Plot, points: Sequence[Point], passed: Sequence[bool]) -> None:
    size = 2.2 if len(points) < 150 else 1.2
    plot.marks([point for point, fine in zip(points, passed, strict=True) if fine], "pass", size)
    plot.marks([point for point, fine in zip(points, passed, strict=True) if not fine], "fail", size + 0.8)


def spectra_plot(target: Sequence[float] | None, prints: Sequence[Sequence[float]]) -> str:
    """The last print, within a band that holds them all."""
    top = math.ceil(10 * max(0.1, *(target or ()), *map(max, prints))) * 10
    plot = Plot("Reflectance, %, by wavelength, nm", (340, 250), (WAVELENGTHS[0], WAVELENGTHS[-1]), (0, top))

    def curve(values: Iterable[float]) -> list[Point]:
        return [(nm, 100 * max(value, 0)) for nm, value in zip(WAVELENGTHS, values, strict=True)]

    if prints:
        bands = list(zip(*prints, strict=True))
        plot.area(curve(map(max, bands)) + curve(map(min, bands))[::-1], "spread")
        plot.line(curve(prints[-1]), "print")
    if target:
        plot.line(curve(target), "aim")
    return plot.svg()


def ab_plot(offsets: Sequence[Point], passed: Sequence[bool], outline: Sequence[Point]) -> str:
    """Δa* and Δb* from the target, on one scale."""
    reach = 1.15 * max(0.5, *(abs(part) for point in (*offsets, *outline) for part in point))
    wide = reach * (340 - _LEFT - _RIGHT) / (250 - _TOP - _BOTTOM)
    plot = Plot("Δb* (up: yellower) by Δa* (right: redder)", (340, 250), (-wide, wide), (-reach, reach))
    plot.line(outline, "limit")
    _mark(plot, offsets, passed)
    plot.marks([(0, 0)], "target", 6)
    return plot.svg()


def trend_plot(
    title: str, points: Sequence[Point], passed: Sequence[bool], count: int, y: Range, aim: float | None
) -> str:
    plot = Plot(title, (690, 135), (0.5, count + 0.5), y, whole_x=True)
    if aim is not None:
        plot.line([(0.5, aim), (count + 0.5, aim)], "limit")
    if len(points) < 150:
        plot.line(points, "link")
    _mark(plot, points, passed)
    return plot.svg()
