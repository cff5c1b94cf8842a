"""The ink sets, and which of them new jobs use."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding

from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.station.shop.drift import drift_notes
from tui.app.screen import Keys, step
from tui.screens.ink_sets.inks import InkList
from tui.screens.lists.cells import cautions, counted, decimal
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.pickers.files import export_ink_set
from tui.screens.pickers.new_set import model_lines
from tui.text import Part
from tui.widgets.table import Column, Row, figure


class InkSetList(Shelf[InkSet]):
    TITLE = "Ink sets"
    HELP = (
        "An ink set is one ink series on one paper. New jobs use the set that is in use.\n"
        "ΔE is how far the set misses its own prints, each predicted from all the others. Mixtures of several inks "
        "can miss by more, until jobs have taught the set."
    )
    PICTURED = False
    COLUMNS = (
        Column("Ink set"),
        Column("", 6),
        figure("Inks", 4),
        figure("Prints", 6, spare=True),
        figure("ΔE", 5),
    )
    ON_ROW = ("open", "export")
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "open", "Inks", tooltip="Its inks, with prices, stock and ladders"),
        Binding("p", "use", "Use", tooltip="Use this set for new jobs"),
        Binding("a", "new", "New", tooltip="Build an ink set"),
        Binding("e", "export", "Export"),
    ]
    _in_use: str | None = None

    def fetch(self) -> list[InkSet]:
        self._in_use = self.station.current_ink_set()
        return [self.station.ink_sets.get(name) for name in self.station.ink_sets.names()]

    def lead(self) -> Sequence[Part]:
        if not self.items:
            return ["There is no ink set yet. Press a to build one."]
        return ["Press Enter for a set's inks, prices and stock."]

    def row(self, item: InkSet) -> Row:
        in_use, error = "in use" * (item.name == self._in_use), decimal(item.model_errors[item.best_model])
        return Row([item.name, in_use, str(len(item.inks)), f"{item.sample_count:,}", error])

    def notes(self, item: InkSet) -> Sequence[Part]:
        odd = f"{counted(len(item.suspects), 'suspect print')}: press Enter, then h."
        return [*model_lines(item), *cautions([*[odd] * bool(item.suspects), *drift_notes(item)])]

    def shelf(self) -> InkSets:
        return self.station.ink_sets

    def kept(self, item: InkSet) -> Kept:
        return Kept(item.name, item.name)

    def deleted(self) -> list[Kept]:
        return [Kept(name, name) for name in self.station.ink_sets.deleted()]

    def action_open(self) -> None:
        if not self.busy:
            self.app.push_screen(InkList(self.current))

    def action_new(self) -> None:
        if not self.busy:
            self.shell.open_screen("builder")

    @step
    async def action_use(self) -> None:
        name = self.current.name
        await self.call(lambda: self.station.change_settings(ink_set=name), "Saving")
        await self.load()
        self.announce(f'New jobs use "{name}".', "good")

    @step
    async def action_export(self) -> None:
        await export_ink_set(self, self.current.name)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "use":
            return bool(self.items) and self.current.name != self._in_use
        return super().check_action(action, parameters)
