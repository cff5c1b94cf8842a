"""Other papers to print on."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.binding import Binding

from edge.samples import Sample
from edge.station.checks import checked_name
from edge.station.ink_sets.ink_set import InkSet
from edge.station.shelves.papers import Papers
from edge.station.shop.setups import Setup, paper_setup
from edge.wording.inkroom.shop import known_text
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm
from tui.app.forms import Form, TextField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, step
from tui.screens.lists.cells import LAB_COLUMNS, lab_cells
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.lists.pictures import Picture, chip_of, picture_of, seen
from tui.screens.pickers.files import one_of, open_samples
from tui.screens.shop.teaching import measure_print, open_prints, teach
from tui.text import MUTED, Part, lab_text
from tui.widgets.table import Column, Row


class _Paper(NamedTuple):
    name: str | None  # None for the ink set's own
    sample: Sample
    setup: Setup | None = None  # as the ink set in use knows it


class PaperList(Shelf[_Paper]):
    TITLE = "Papers"
    HELP = (
        "Recipes allow for a paper's shade from one reading of it, unprinted. How it takes ink is learnt from "
        "every job on it. For a paper of another kind, as uncoated against coated, measure a few prints first."
    )
    COLUMNS = (Column("Paper"), Column("", 6), *LAB_COLUMNS)
    ON_ROW = ("use",)
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "use", "Use", tooltip="Use this paper for new jobs"),
        Binding("m", "new", "Measure", tooltip="Measure another paper"),
        Binding("f", "import", "Import", tooltip="Take a paper's reading from a file"),
        unkeyed("teach", "Teach it a print", "Mix, print and measure one print on this paper"),
        unkeyed("teach_table", "Teach it a table", "Take prints on this paper from a mix table"),
    ]
    _set: InkSet
    _in_use: str | None = None

    def fetch(self) -> list[_Paper]:
        station, name = self.station, self.station.current_ink_set()
        self._in_use = station.current_paper()
        papers = [station.papers.get(paper) for paper in station.papers.names()]
        if name is None:
            return [_Paper(paper.name, paper) for paper in papers]
        self._set = station.ink_sets.get(name)
        others = (_Paper(paper.name, paper, paper_setup(self._set, paper)) for paper in papers)
        return [_Paper(None, self._set.substrate), *others]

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
        known = [known_text(item.setup.error, item.setup.prints)] if item.setup else []
        return [(line, MUTED) for line in (lab_text(seen(item.sample, self.viewing)), *known)]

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

    @step
    async def action_teach(self) -> None:
        if setup := self.current.setup:
            await self._teach(
                await measure_print(self, self._set, setup, self.settings.resolution, on_paper=True)
            )

    @step
    async def action_teach_table(self) -> None:
        if setup := self.current.setup:
            await self._teach(await open_prints(self, setup))

    async def _teach(self, prints: Sequence[Sample]) -> None:
        name = self.current.sample.name
        await teach(self, prints, lambda prints: self.station.papers.learn(name, self._set.name, prints))
        await self.load()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("teach", "teach_table"):
            return bool(self.items and self.current.setup)
        return super().check_action(action, parameters)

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
