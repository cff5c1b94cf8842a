"""Colours, sizes and glyphs. Each colour is chosen to fall on a legible one of the 16 basic colours."""

from functools import lru_cache

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter
from textual.geometry import Size
from textual.theme import Theme

THEME = Theme(
    name="inkmatch",
    primary="#50dce6",
    accent="#50dce6",
    foreground="#e8e8e8",
    background="#121417",
    surface="#121417",
    panel="#22262b",
    success="#46d25a",
    warning="#f0d246",
    error="#ff6459",
    variables={
        "text-muted": "#a8adb3",
        "rule": "#6c7279",
        "block-cursor-background": "#50dce6",
        "block-cursor-foreground": "#000000",
        "input-cursor-background": "#e8e8e8",
        "input-cursor-foreground": "#000000",
        "scrollbar": "#a8adb3",
        "scrollbar-background": "#22262b",
    },
)

CSS = """
* { scrollbar-size-vertical: 1; scrollbar-size-horizontal: 1; }
.heading { text-style: bold; }
.muted { color: $text-muted; }
.sentence { text-style: bold; height: auto; margin-bottom: 1; }
.-compact .sentence { margin-bottom: 0; }
OptionList, OptionList:focus { border: none; padding: 0; background: $background; background-tint: transparent; }
OptionList { text-wrap: nowrap; text-overflow: ellipsis; }
DataTable, DataTable:focus { background: $background; background-tint: transparent; }
DataTable > .datatable--header { background: $background; color: $text-muted; background-tint: transparent; }
OptionList > .option-list--option-highlighted, DataTable > .datatable--cursor {
    background: $primary; color: #000000; text-style: none;
}
Input, Input:focus { border: none; height: 1; padding: 0 1; background: $panel; background-tint: transparent; }
Input > .input--placeholder { color: $text-muted; }
Input > .input--cursor, Input > .input--selection { background: $background; color: $foreground; text-style: reverse; }
"""

SIZE_CLASSES = ("-compact", "-normal", "-wide")


def size_class(size: Size) -> str:
    """Compact is below 80x24, as on a 3.5-inch display. Wide is from 110x34."""
    if size.width < 80 or size.height < 24:
        return "-compact"
    return "-wide" if size.width >= 110 and size.height >= 34 else "-normal"


_STAND_INS = str.maketrans(
    "Δ…–—≈≤≥●•▸▶▼▲‹›✓✗╭╮╰╯━┃▀▄▌▐▁▂▃▅▆▇▏▎▍▋▊▉▔▕",
    "d~--~<>**>>v^<>+x┌┐└┘─│████   ███   ███  ",
)


class ConsoleGlyphs(LineFilter):
    """Replaces what the Linux console's fonts lack, cell for cell."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text.translate(_STAND_INS), style, control) for text, style, control in segments]


class WithoutColour(LineFilter):
    """For NO_COLOR: the terminal's own two colours, reversed for a cursor."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text, style and _colourless(style), control) for text, style, control in segments]


@lru_cache(256)
def _colourless(style: Style) -> Style:
    is_cursor = style.bgcolor and style.bgcolor.get_truecolor().hex == THEME.primary
    return style.without_color + Style(reverse=True) if is_cursor else style.without_color
