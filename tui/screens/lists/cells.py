"""Small wordings."""

from collections.abc import Iterable, Mapping, Sequence

from edge.core.colour.viewing import Viewing
from edge.samples import Lab
from tui.text import CAUTION, MUTED, Part, plain
from tui.widgets.table import figure

LAB_COLUMNS = (figure("L*", 5, spare=True), figure("a*", 5, spare=True), figure("b*", 5, spare=True))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def decimal(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else f"{value:z.{decimals}f}"


def lab_cells(lab: Lab) -> list[str]:
    return [decimal(value, 1 if abs(value) < 99.95 or value > 0 else 0) for value in lab]


def light_text(viewing: Viewing) -> str:
    return f"{viewing.illuminant}/{viewing.observer}°"


def recipe_text(percents: Mapping[str, float]) -> str:
    return ", ".join(f"{ink} {percent:.3g} %" for ink, percent in percents.items()) or "Extender alone"


def fact(label: str, *value: Part, width: int = 12) -> Part:
    return plain((label.ljust(width), MUTED), *value)


def named_figures(names: Iterable[str], values: Iterable[float], decimals: int = 2) -> Part:
    pairs = [
        plain((f"{name} ", MUTED), f"{value:z.{decimals}f}  ")
        for name, value in zip(names, values, strict=True)
    ]
    return plain(*pairs).rstrip()


def density_figures(density: Mapping[str, float]) -> Part:
    return named_figures(map(str.upper, density), density.values())


def cautions(warnings: Sequence[str], most: int = 2) -> list[Part]:
    distinct = list(dict.fromkeys(warnings))
    rest = f" (and {len(distinct) - most} more)" if len(distinct) > most else ""
    return [(text + rest * (at == most), CAUTION) for at, text in enumerate(distinct[:most], 1)]
