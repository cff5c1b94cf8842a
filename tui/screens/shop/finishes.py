"""Drying, varnish and lamination, each learnt from prints that are measured before and after."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.binding import Binding

from edge.samples import Sample
from edge.station.checks import checked_name
from edge.station.shop.finishes import Finishes, FinishSummary
from edge.wording.inkroom.shop import NO_FINISH_TEXT, finish_text
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Pick
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, step
from tui.screens.lists.cells import cautions, counted
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.lists.pictures import Picture, picture_of
from tui.screens.pickers.files import open_samples
from tui.text import MUTED, Part
from tui.widgets.table import Column, Row, figure


class _Entry(NamedTuple):
    name: str | None  # None for no finish
    summary: FinishSummary | None = None  # None until a print is measured both ways
    waiting: Sequence[Sample] = ()


class FinishList(Shelf[_Entry]):
    TITLE = "Finishes"
    HELP = (
        "Ink changes as it dries, and more under varnish or laminate. Measure a few prints, pale and dark, as they "
        "leave the press, and the same prints again when they are finished. That may be days later.\n"
        "A job with a finish is then mixed and judged so that the finished print matches the target."
    )
    COLUMNS = (Column("Finish"), Column("", 6), figure("Prints", 6))
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "use", "Use", tooltip="Use this finish for new jobs"),
        Binding("a", "new", "Add", tooltip="Add a finish, and measure its first print"),
        Binding("m", "measure", "Measure", tooltip="Measure a print before or after this finish"),
        Binding("f", "import", "Import", tooltip="Take readings before and after from two files"),
    ]
    _in_use: str | None = None

    def fetch(self) -> list[_Entry]:
        finishes, self._in_use = self.station.finishes, self.station.current_finish()
        learnt = {name: finishes.summary(name) for name in finishes.learnt()}
        return [
            _Entry(None),
            *(_Entry(name, learnt.get(name), finishes.waiting(name)) for name in finishes.names()),
        ]

    def lead(self) -> Sequence[Part]:
        if self.current.waiting:
            return [
                f"{counted(len(self.current.waiting), 'print')} to finish. Then press m to measure again."
            ]
        if len(self.items) == 1:
            return ["To allow for drying, varnish or laminate, press a."]
        return ["Press Enter to use this finish for new jobs."]

    def row(self, item: _Entry) -> Row:
        prints = str(item.summary.prints) if item.summary else "0" if item.name else ""
        return Row([item.name or NO_FINISH_TEXT, "in use" * (item.name == self._in_use), prints])

    def notes(self, item: _Entry) -> Sequence[Part]:
        if one := item.summary:
            return [
                (finish_text(one.prints, one.change, one.finish.error), MUTED),
                *cautions(one.warnings, 1),
            ]
        return [
            (
                "It can be used once a print is measured finished."
                if item.name
                else "Prints are judged as they are measured.",
                MUTED,
            )
        ]

    def picture(self, item: _Entry) -> Picture:
        if item.summary:
            return picture_of(self.viewing, *zip(("Before", "After"), item.summary.last, strict=True))
        return picture_of(self.viewing, *((one.name, one) for one in item.waiting[-1:]))

    def shelf(self) -> Finishes:
        return self.station.finishes

    def kept(self, item: _Entry) -> Kept | None:
        return Kept(item.name, item.name) if item.name else None

    def deleted(self) -> list[Kept]:
        return [Kept(name, name) for name in self.station.finishes.deleted()]

    @step
    async def action_use(self) -> None:
        name = self.current.name
        await self.call(lambda: self.station.change_settings(finish=name), "Saving")
        await self.load()
        self.announce(f'New jobs are aimed for "{name}".' if name else "New jobs have no finish.", "good")

    @step
    async def action_new(self) -> None:
        if name := await self._ask_name():
            await self._measure_before(name)

    @step
    async def action_measure(self) -> None:
        name, waiting = self.current.name or "", self.current.waiting
        entries = [
            *((f"{one.name}, now finished", [one]) for one in waiting),
            ("Another print, unfinished", []),
        ]
        chosen = await self.ask(Pick("Which print?", entries)) if waiting else []
        if chosen:
            await self._measure_after(name, chosen[0])
        elif chosen is not None:
            await self._measure_before(name)

    @step
    async def action_import(self) -> None:
        if (
            (name := self.current.name or await self._ask_name())
            and (before := await open_samples(self, "The prints before finishing"))
            and (after := await open_samples(self, "The same prints, finished"))
        ):
            await self.call(lambda: self.station.finishes.add(name, before, after), "Learning")
            await self._show(name)

    async def _ask_name(self) -> str | None:
        field = TextField("Name", hint="such as: Matt laminate")
        return await self.ask(
            Form("New finish", [field], lambda: checked_name(field.value, "a finish"), verb="Go on")
        )

    async def _measure_before(self, name: str) -> None:
        instruction = "Put the instrument on any print as it leaves the press."
        if reading := await self.ask_reading(Subject("tile"), instruction, name):
            held = await self.call(lambda: self.station.finishes.hold(name, reading), "Saving")
            await self._show(name)
            self.announce(f'Write "{held.name}" on it, and mark where you measured.', "good")

    async def _measure_after(self, name: str, before: Sample) -> None:
        instruction = f'Put the instrument on the finished "{before.name}", at the same place.'
        if reading := await self.ask_reading(Subject("tile"), instruction, name):
            await self.call(lambda: self.station.finishes.add(name, [before], [reading]), "Learning")
            await self._show(name)

    async def _show(self, name: str) -> None:
        await self.load()
        self.point_at(lambda entry: entry.name == name)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "use":
            return bool(self.items) and (self.current.name is None or self.current.summary is not None)
        if action == "measure":
            return bool(self.items and self.current.name)
        return super().check_action(action, parameters)
