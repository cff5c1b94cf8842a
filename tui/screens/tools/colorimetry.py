"""A reading in every colour space."""

from collections.abc import Sequence
from typing import Any, ClassVar

from textual.binding import Binding

from edge.core.colour.density import STATUSES
from edge.formats import write_samples
from edge.samples import Sample
from edge.station.colour.colorimetry import describe
from tui.app.forms import ChoiceField, Field
from tui.app.screen import Keys, step
from tui.screens.lists.cells import LAB_COLUMNS, density_figures, fact, lab_cells, light_text, named_figures
from tui.screens.lists.pictures import Picture, chip_of, picture_of, seen
from tui.screens.pickers.files import save_samples
from tui.screens.tools.colour_tool import OTHER_WAYS, ColourTool, choice
from tui.text import MUTED, Part, plain
from tui.widgets.table import Column, Row


class Colorimetry(ColourTool[Sample]):
    TITLE = "Read a colour"
    HELP = (
        "Options set the light, the observer and the density's status, for this screen alone. Densities are "
        "absolute, or relative to a paper. Readings stay until you leave: keep or export those that you need."
    )
    COLUMNS = (Column("Colour"), *LAB_COLUMNS)
    ON_ROW = ("keep", "export")
    BINDINGS: ClassVar[Keys] = [
        Binding("k", "keep", "Keep", tooltip="Keep this colour among the targets"),
        Binding("e", "export", "Export", tooltip="Write all these colours to a file"),
    ]
    status = "T"
    paper: Sample | None = None
    _papers: Sequence[tuple[str, Sample]] = ()

    def fetch(self) -> list[Sample]:
        if not self.loaded:
            station, ink_set = self.station, self.station.current_ink_set()
            own = [("the ink set's paper", station.ink_sets.get(ink_set).substrate)] if ink_set else []
            self._papers = own + [(name, station.papers.get(name)) for name in station.papers.names()]
        return list(self.colours)

    def options(self) -> dict[str, Field[Any]]:
        whites = [("Absolute", None), *((f"Relative to {name}", paper) for name, paper in self._papers)]
        return {
            "status": choice("Status", list(STATUSES), self.status),
            "paper": ChoiceField("Density", whites, self.paper),
        }

    def lead(self) -> Sequence[Part]:
        return ["Put the instrument on a colour, and press Enter.", *[OTHER_WAYS] * (not self.items)]

    def row(self, item: Sample) -> Row:
        return Row([item.name, *lab_cells(seen(item, self.viewing))], chip_of(item, self.viewing))

    def notes(self, item: Sample) -> Sequence[Part]:
        colour = describe(item, self.viewing, self.status, self.paper)
        rows = [
            (light_text(colour.viewing), named_figures(("L*", "a*", "b*"), colour.lab)),
            ("LCh, Luv", named_figures(("C*", "h°", "u*", "v*"), (*colour.lch[1:], *colour.luv[1:]), 1)),
            ("XYZ", named_figures("XYZ", colour.xyz)),
            ("xy", named_figures("xy", colour.xy, 4)),
            ("sRGB", plain(colour.swatch.hex, ("  out of its gamut" * (not colour.swatch.in_gamut), MUTED))),
        ]
        if density := colour.density:
            figures = density_figures(density)
            rows.append((f"Status {self.status}", plain(figures, ("  relative" * bool(self.paper), MUTED))))
        return [fact(label, figures, width=10) for label, figures in rows]

    def picture(self, item: Sample) -> Picture:
        return picture_of(self.viewing, (item.name, item))

    @step
    async def action_keep(self) -> None:
        colour = self.current
        await self.call(lambda: self.station.targets.add([colour]), "Saving")
        self.announce(f'"{colour.name}" is among the targets.', "good")

    @step
    async def action_export(self) -> None:
        await save_samples(
            self, "Export the readings", "readings", lambda path: write_samples(path, self.colours)
        )
