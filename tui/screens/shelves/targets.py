"""Colours that are kept for later."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from textual.binding import Binding

from edge.formats.mapping import FROM_SCREEN
from edge.samples import Sample
from edge.station.colour.colours import viewing_for
from edge.station.colour.tolerance import limits_text
from edge.station.shelves.targets import Target, Targets
from firmware_bridge.measuring.subject import Subject
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, step
from tui.screens.limits import ask_limits
from tui.screens.lists.cells import LAB_COLUMNS, counted, lab_cells, light_text
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.lists.pictures import Picture, chip_of, picture_of, seen
from tui.screens.pickers.files import export_targets, import_targets
from tui.screens.pickers.targets import type_target
from tui.text import CAUTION, MUTED, Part
from tui.widgets.table import Column, Row


class TargetList(Shelf[Target]):
    TITLE = "Targets"
    HELP = (
        "A target is a colour to match. A measured one has a spectrum, so its recipes can also hold under other "
        "lamps. One that is typed as Lab is matched under one light alone.\n"
        "A target may have a tolerance of its own, which every job for it then uses.\n"
        "Import reads CGATS, CxF3, QTX, MIF, XTF, CSV, xlsx and Adobe's swatch books."
    )
    COLUMNS = (Column("Target"), *LAB_COLUMNS)
    ON_ROW = ("start", "rename", "export", "tolerance")
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "start", "Start job"),
        Binding("m", "measure", "Measure", tooltip="Measure a colour, and keep it"),
        Binding("l", "type", "Lab", tooltip="Type a colour's L* a* b*"),
        Binding("f", "import", "Import", tooltip="Keep the colours of a file"),
        Binding("e", "export", "Export", tooltip="Write all targets to a file"),
        Binding("n", "rename", "Name"),
        Binding("t", "tolerance", "Tolerance", tooltip="Set what the customer accepts for this colour"),
        Binding("slash", "search", "Search"),
    ]
    _words = ""

    def fetch(self) -> list[Target]:
        return self.station.targets.named(self._words)

    def lead(self) -> Sequence[Part]:
        if self._words:
            return [f'{counted(len(self.items), "target")} with "{self._words}". Esc shows all.']
        if not self.items:
            return [
                "No targets are kept yet.",
                "Put the instrument on a colour and press m, or press f for a file.",
            ]
        return ["Press Enter to match this colour, or m to measure and keep another."]

    def row(self, item: Target) -> Row:
        sample = item.sample
        return Row([sample.name, *lab_cells(seen(sample, self.viewing))], chip_of(sample, self.viewing))

    def notes(self, item: Target) -> Sequence[Part]:
        sample = item.sample
        light = light_text(viewing_for(sample, self.viewing))
        source = " ".join(filter(None, (sample.origin.instrument, sample.origin.condition)))
        known = f"Lab for {light}." if sample.reflectance else f"Known only as Lab for {light}."
        if sample.origin.instrument == FROM_SCREEN:
            return [("It is a screen's sRGB colour, and no measurement.", CAUTION)]
        limits = [f"Tolerance: {limits_text(sample.limits)}"] * bool(sample.limits)
        return [(known + f" Measured with {source}." * bool(source), MUTED), *limits]

    def picture(self, item: Target) -> Picture:
        return picture_of(self.viewing, (item.sample.name, item.sample))

    def shelf(self) -> Targets:
        return self.station.targets

    def kept(self, item: Target) -> Kept:
        return Kept(item.sample.name, item.id)

    def deleted(self) -> list[Kept]:
        return [self.kept(target) for target in self.station.targets.deleted()]

    def wanted(self) -> Subject:
        return Subject("target")

    async def use_reading(self, reading: Sample) -> None:
        name = "L{:.0f} a{:z.0f} b{:z.0f}".format(*seen(reading, self.viewing))
        for target in await self._keep(replace(reading, name=name)):
            await self._rename(target)

    async def _keep(self, sample: Sample) -> list[Target]:
        added = await self.call(lambda: self.station.targets.add([sample]), "Saving")
        await self._show_newest()
        return added

    async def _show_newest(self, words: str = "") -> None:
        self._words, self.table.at = words, 0
        await self.load()

    async def _rename(self, target: Target) -> None:
        name = TextField("Name", target.sample.name)

        def rename() -> bool:
            self.station.targets.rename(target.id, name.value)
            return True

        if await self.ask(Form("Name the target", [name], rename)):
            await self.load()

    def action_measure(self) -> None:
        self.measure()

    @step
    async def action_start(self) -> None:
        await self.shell.start_job(self.current.sample)

    @step
    async def action_type(self) -> None:
        if target := await type_target(self):
            await self._keep(target)

    @step
    async def action_import(self) -> None:
        await import_targets(self)
        await self._show_newest()

    @step
    async def action_export(self) -> None:
        await export_targets(self)

    @step
    async def action_rename(self) -> None:
        await self._rename(self.current)

    @step
    async def action_tolerance(self) -> None:
        number, sample = self.current
        if (limits := await ask_limits(self, sample.limits)) is not None:
            await self.call(lambda: self.station.targets.set_limits(number, limits), "Saving")
            await self.load()

    @step
    async def action_search(self) -> None:
        words = TextField("Name", self._words, hint="any part of it", required=False)
        if await self.ask(Form("Search the targets", [words], lambda: True, verb="Search")):
            await self._show_newest(words.value)

    def action_back(self) -> None:
        if self._words:
            self.start_step(self._show_newest)
        else:
            super().action_back()
