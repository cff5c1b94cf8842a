"""Other papers to print on."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.binding import Binding

from edge.samples import Sample
from edge.station.checks import checked_name
from edge.station.shelves.papers import Papers
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, step
from tui.screens.lists.cells import LAB_COLUMNS, lab_cells
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.lists.pictures import Picture, chip_of, picture_of, seen
from tui.screens.pickers.files import one_of, open_samples
from tui.text import MUTED, Part, lab_text
from tui.widgets.table import Column, Row


class _Paper(NamedTuple):
    name: str | None  # None for the ink set's own
    sample: Sample


class PaperList(Shelf[_Paper]):
    TITLE = "Papers"
    HELP = (
        "Recipes allow for a paper's shade from one reading of it, unprinted. That serves for papers of the same "
        "kind. One that takes ink differently, as uncoated does against coated, needs its own ink set."
    )
    COLUMNS = (Column("Paper"), Column("", 6), *LAB_COLUMNS)
    ON_ROW = ("use",)
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "use", "Use", tooltip="Use this paper for new jobs"),
        Binding("m", "new", "Measure", tooltip="Measure another paper"),
        Binding("i", "import", "Import", tooltip="Take a paper's reading from a file"),
    ]
    _in_use: str | None = None

    def fetch(self) -> list[_Paper]:
        station, ink_set = self.station, self.station.current_ink_set()
        self._in_use = station.current_paper()
        own = [_Paper(None, station.ink_sets.get(ink_set).substrate)] if ink_set else []
        return [*own, *(_Paper(name, station.papers.get(name)) for name in station.papers.names())]

    def lead(self) -> Sequence[Part]:
        if not any(paper.name for paper in self.items):
            return ["To print on another paper, press m and measure it."]
        return ["Press Enter to use this paper for new jobs, or m to measure another."]

    def columns(self) -> Sequence[Column]:
        return self.COLUMNS if self.has_class("-wide") else self.COLUMNS[:2]

    def row(self, item: _Paper) -> Row:
        cells = [item.name or "The ink set's own", "in use" * (item.name == self._in_use)]
        return Row([*cells, *lab_cells(seen(item.sample, self.viewing))], chip_of(item.sample, self.viewing))

    def notes(self, item: _Paper) -> Sequence[Part]:
        return [(lab_text(seen(item.sample, self.viewing)), MUTED)]

    def picture(self, item: _Paper) -> Picture:
        own = [("Ink set", one.sample) for one in self.items if one.name is None]
        return picture_of(self.viewing, *own, *([("This one", item.sample)] if item.name else []))

    def shelf(self) -> Papers:
        return self.station.papers

    def kept(self, item: _Paper) -> Kept | None:
        return Kept(item.name, item.name) if item.name else None

    def deleted(self) -> list[Kept]:
        return [Kept(name, name) for name in self.station.papers.deleted()]

    @step
    async def action_use(self) -> None:
        name = self.current.name
        await self.call(lambda: self.station.change_settings(paper=name), "Saving")
        await self.load()
        self.announce(
            f'New jobs are for "{name}".' if name else "New jobs are for the ink set's own paper.", "good"
        )

    @step
    async def action_new(self) -> None:
        if (name := await self._ask_name("")) and (
            reading := await self.ask_reading(Subject("paper"), "Put the instrument on the bare paper.", name)
        ):
            await self._keep(name, reading)

    @step
    async def action_import(self) -> None:
        reading = await one_of(self, await open_samples(self, "Import a paper"))
        if reading and (name := await self._ask_name(reading.name)):
            await self._keep(name, reading)

    async def _ask_name(self, offered: str) -> str | None:
        field = TextField("Name", offered, hint="such as: Cream 120 g")
        name = await self.ask(
            Form("New paper", [field], lambda: checked_name(field.value, "a paper"), verb="Go on")
        )
        if name and any(paper.name == name for paper in self.items):
            question = f'There is a paper "{name}" already. Its reading would go among the deleted ones.'
            return name if await self.ask(Confirm("Replace the paper?", question, "Replace it")) else None
        return name

    async def _keep(self, name: str, reading: Sample) -> None:
        await self.call(lambda: self.station.papers.add(name, reading), "Saving")
        await self.load()
        self.point_at(lambda paper: paper.name == name)
