"""Colours as the display can show them."""

from collections.abc import Sequence

from textual.content import Content
from textual.widget import Widget

from edge.core.colour.srgb import swatch
from edge.core.colour.viewing import Viewing
from edge.samples import Lab
from tui.text import MUTED, lines, padded, plain


def chip(lab: Lab, viewing: Viewing, cells: int = 2) -> Content:
    """A patch within a line. For a DataTable, see `swatch(lab, viewing).hex`."""
    colour = swatch(lab, viewing).hex
    return plain((" " * cells, f"{colour} on {colour}"))


class Swatches(Widget):
    """Patches that touch, as prints are compared, each with its label below.

    A label gets "≈" where the display cannot show the colour. Without colours, Lab values stand in.
    """

    DEFAULT_CSS = "Swatches { height: 4; text-wrap: nowrap; text-overflow: clip; }"
    _colours: Sequence[tuple[str, Lab]] = ()
    _viewing: Viewing | None = None

    def show(self, colours: Sequence[tuple[str, Lab]], viewing: Viewing) -> None:
        self._colours, self._viewing = colours, viewing
        self.refresh()

    def render(self) -> Content:
        if not self._colours or self._viewing is None:
            return Content("")
        width, height = self.size.width // len(self._colours), self.size.height - 1
        few_colours = self.app.no_color or self.app.console.color_system in (None, "standard")
        columns = []
        for label, lab in self._colours:
            shown = swatch(lab, self._viewing)
            if few_colours:
                figures = [f"{axis}*{value:z6.1f}" for axis, value in zip("Lab", lab, strict=True)]
                patch = (
                    Content("")
                    if self.app.no_color
                    else plain(chip(lab, self._viewing, width - 11), " " * (width > 11))
                )
                rows = [plain(patch, padded(text, width - patch.cell_length)) for text in figures]
                rows = ([plain(" " * width)] * height + rows)[-height:] if height else []
            else:
                rows = [chip(lab, self._viewing, width)] * height
            columns.append([*rows, plain((padded(label if shown.in_gamut else f"{label} ≈", width), MUTED))])
        return lines(*(plain(*row) for row in zip(*columns, strict=True)))
