"""Ink on the shelf."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.binding import Binding

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import checked_grams, checked_name
from edge.station.ink_sets.ink_set import InkSet
from edge.station.labels.codes import Code
from edge.station.shelves.leftover_colours import colours_of
from edge.station.shelves.leftovers import Leftover, Leftovers
from edge.station.stock.masses import mass_text
from firmware_bridge.measuring.subject import Subject
from tui.app.forms import Form, NumberField, OptionalNumberField, TextField
from tui.app.screen import Keys, step
from tui.screens.lists.cells import recipe_text
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.lists.pictures import Picture, chip_of, picture_of
from tui.screens.stock.opening import ask_for_code, show_labelled
from tui.screens.weighing.labels import offer_label
from tui.text import MUTED, Part
from tui.widgets.table import Column, Row, figure


class _Tin(NamedTuple):
    leftover: Leftover
    colour: Sample | None


class LeftoverList(Shelf[_Tin]):
    TITLE = "Leftover tins"
    HELP = (
        "When a leftover fits a new target, alone or with some ink added, the job offers it first.\n"
        "A closed job puts its leftover here with the key k. For any other tin, type its recipe or, if nobody "
        "knows that, print it as the ladders were printed and measure the print.\n"
        "Each tin has a number. Write it on the tin, or print its label: scanning that opens the tin from any screen."
    )
    COLUMNS = (figure("Tin", 4), Column("Leftover"), figure("Mass", 9))
    ON_ROW = ("open", "weigh", "label")
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "open", "Open", tooltip="What went into this tin?"),
        Binding("w", "weigh", "Reweigh", tooltip="Say how much there is now"),
        Binding("s", "label", "Label"),
        Binding("a", "by_recipe", "Add", tooltip="Add a tin whose recipe you know"),
        Binding("m", "by_print", "Measure", tooltip="Add a tin by measuring a print of it"),
        Binding("slash", "find", "Search", tooltip="Open a tin by its number, also one that is used up"),
    ]

    def fetch(self) -> list[_Tin]:
        shelf = self.station.leftovers.all()
        return [_Tin(*tin) for tin in zip(shelf, colours_of(shelf, self.station.ink_sets), strict=True)]

    def lead(self) -> Sequence[Part]:
        if not self.items:
            return [
                "The shelf is empty.",
                "To add a tin, press a if you know its recipe, or m to measure a print.",
            ]
        return ["New jobs offer these first, where they fit."]

    def row(self, item: _Tin) -> Row:
        chip = chip_of(item.colour, self.viewing) if item.colour else None
        return Row([str(item.leftover.id), item.leftover.name, mass_text(item.leftover.grams)], chip)

    def notes(self, item: _Tin) -> Sequence[Part]:
        inks = item.leftover.inks
        known = "Known by its print." if inks is None else recipe_text(inks)
        return [known, (f"Ink set: {item.leftover.ink_set}", MUTED)]

    def picture(self, item: _Tin) -> Picture:
        label = "Measured" if item.leftover.reading else "Predicted"
        return picture_of(self.viewing, (label, item.colour)) if item.colour else Picture()

    def shelf(self) -> Leftovers:
        return self.station.leftovers

    def kept(self, item: _Tin) -> Kept:
        return Kept(item.leftover.name, item.leftover.id)

    def deleted(self) -> list[Kept]:
        return [Kept(one.name, one.id) for one in self.station.leftovers.deleted()]

    @step
    async def action_open(self) -> None:
        await show_labelled(self, Code("tin", self.current.leftover.id))

    @step
    async def action_label(self) -> None:
        await offer_label(self, self.current.leftover)

    @step
    async def action_find(self) -> None:
        await ask_for_code(self)

    @step
    async def action_weigh(self) -> None:
        tin = self.current
        grams = NumberField("There is now", tin.leftover.grams, unit="g")

        def save() -> object:
            return self.station.leftovers.set_grams(tin.leftover.id, grams.value) if grams.value else True

        if await self.ask(
            Form(tin.leftover.name, [grams], save, note="Without the tin. 0 takes it off the shelf.")
        ):
            await (self.load() if grams.value else self.delete(self.kept(tin)))

    async def _ink_set(self) -> InkSet:
        if name := await self.call(self.station.current_ink_set):
            return await self.call(lambda: self.station.ink_sets.get(name))
        raise InkmatchError("A leftover belongs to an ink set. Build or import one first.")

    @step
    async def action_by_recipe(self) -> None:
        ink_set = await self._ink_set()
        name, grams = TextField("Name"), NumberField("Mass", unit="g")
        fields = {ink: OptionalNumberField(ink, unit="%") for ink in ink_set.inks}

        def save() -> Leftover:
            inks = {ink: field.value for ink, field in fields.items() if field.value}
            if not inks:
                raise InkmatchError(
                    "No ink is filled in. Go down to its inks with ↓, and type their percent."
                )
            return self.station.leftovers.add(name.value, ink_set, _some(grams.value), inks=inks)

        note = "What is missing to 100 % is extender."
        await self._added(
            await self.ask(Form("New leftover", [name, grams, *fields.values()], save, note=note))
        )

    @step
    async def action_by_print(self) -> None:
        ink_set = await self._ink_set()
        name, grams = TextField("Name"), NumberField("Mass", unit="g")
        form = Form(
            "New leftover",
            [name, grams],
            lambda: (checked_name(name.value, "a leftover"), _some(grams.value)),
            verb="Go on",
        )
        instruction = "Print it as the ladders were printed, and put the instrument on the print."
        if await self.ask(form) and (
            reading := await self.ask_reading(Subject("target"), instruction, name.value)
        ):
            shelf = self.station.leftovers
            await self._added(
                await self.call(lambda: shelf.add(name.value, ink_set, grams.value, reading=reading))
            )

    async def _added(self, leftover: Leftover | None) -> None:
        if leftover:
            self.table.at = 0
            await self.load()
            self.announce(f"It is on the shelf as tin {leftover.id}. Press s for its label.", "good")


def _some(grams: float) -> float:
    return checked_grams(grams, "The leftover", 0.001)
