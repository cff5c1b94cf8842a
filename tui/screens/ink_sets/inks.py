"""The inks of one set: price, stock, strength and ladder."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.binding import Binding

from edge.samples import Sample
from edge.station.checks import within
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.recipe import grams_text
from edge.station.shop.deliveries import delivery_tint
from edge.station.shop.drift import drift_notes
from edge.station.tools.ladders import LadderFault, faults_in_set, weighing_sheet
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm
from tui.app.forms import Form, NumberField, OptionalNumberField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, step
from tui.screens.builder.bench import BenchScreen
from tui.screens.builder.plan import plan_draft
from tui.screens.ink_sets.samples import SampleList
from tui.screens.lists.cells import cautions, counted, decimal
from tui.screens.lists.listing import Listing
from tui.screens.lists.pictures import Picture, chip_of, ladder_picture
from tui.text import CAUTION, MUTED, Part
from tui.widgets.table import Column, Row, figure


class _Ink(NamedTuple):
    name: str | None  # None for the extender
    ladder: Sequence[Sample] = ()
    faults: Sequence[LadderFault] = ()


class InkList(Listing[_Ink]):
    HELP = (
        "With prices, recipes show their cost. With a stock, closed jobs are booked off it, and recipes keep to "
        "what is there.\n"
        "Strength compares the ink in use with the one that the set's prints were made with, and recipes allow for "
        "it. It follows what the recent jobs show. One print of a new delivery finds it at once."
    )
    COLUMNS = (Column("Ink"), figure("Price", 6), figure("Stock", 5), figure("Strength", 8))
    ON_ROW = ("edit", "add", "samples")
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "edit", "Edit", tooltip="Price, stock and strength"),
        unkeyed("delivery", "New delivery", "Find a new delivery's strength from one print"),
        unkeyed("ladder", "Ladder", "The steps of this ink"),
        Binding("h", "samples", "Samples", tooltip="All prints of the set, suspects first"),
        Binding("a", "add", "Add ink", tooltip="Add an ink, or another ladder of one"),
    ]

    def __init__(self, ink_set: InkSet) -> None:
        super().__init__()
        self.title, self._set = ink_set.name, ink_set

    def fetch(self) -> list[_Ink]:
        self._set = ink_set = self.station.ink_sets.get(self._set.name)
        inks = [_Ink(ink, ink_set.ladder(ink), faults_in_set(ink_set, ink)) for ink in ink_set.inks]
        return [*inks, _Ink(None)]

    def lead(self) -> Sequence[Part]:
        return ["Press Enter to set a price or stock, or * for a new delivery."]

    def columns(self) -> Sequence[Column]:
        wide = (Column("Ink"), figure("Price/kg", 8), figure("Stock g", 9), figure("Strength", 8))
        return wide if self.has_class("-wide") else self.COLUMNS

    def row(self, item: _Ink) -> Row:
        if item.name is None:
            return Row(["Extender", decimal(self._set.extender_price or None), "", ""])
        price, stock, _ = self._set.details(item.name)
        strength = self._set.strengths()[item.name]
        chip = chip_of(item.ladder[-1], self.viewing) if item.ladder else None
        cells = [item.name + " !" * bool(item.faults), decimal(price), decimal(stock, 0), f"{strength:.0%}"]
        return Row(cells, chip, CAUTION if item.faults else "")

    def notes(self, item: _Ink) -> Sequence[Part]:
        if item.name is None:
            return [("What is missing to 100 % in a recipe.", MUTED)]
        faults = cautions(
            [*drift_notes(self._set, [item.name]), *(fault.message for fault in item.faults[:1])]
        )
        sound = f"Ladder of {counted(len(item.ladder), 'print')}, with no fault found."
        return faults or [
            (sound if item.ladder else "Known from mixtures alone. Press a to add a ladder.", MUTED)
        ]

    def picture(self, item: _Ink) -> Picture:
        strongest = item.ladder[-1] if item.ladder else None
        return ladder_picture(
            self._set.substrate, item.ladder, strongest, [one.percent for one in item.faults]
        )

    @step
    async def action_edit(self) -> None:
        sets, name, ink = self.station.ink_sets, self._set.name, self.current.name
        if ink is None:
            cost = OptionalNumberField("Price", self._set.extender_price or None, unit="a kg", hint="none")
            form = Form("Extender", [cost], lambda: sets.set_extender_price(name, cost.value or 0.0))
        else:
            details, shown = self._set.details(ink), round(100 * self._set.strengths()[ink], 1)
            price = OptionalNumberField("Price", details.price, unit="a kg", hint="unknown")
            stock = OptionalNumberField("Stock", details.stock, unit="g", hint="not counted")
            strength = NumberField("Strength", shown, unit="%")

            def save() -> InkSet:
                factor = within(strength.value, 10, 1000, "The strength, in percent,") / 100
                told = (
                    {} if strength.value == shown else {"strength": factor}
                )  # telling one starts a delivery
                return sets.set_details(name, ink, price=price.value, stock=stock.value, **told)

            form = Form(ink, [price, stock, strength], save)
        if await self.ask(form):
            await self.load()

    @step
    async def action_delivery(self) -> None:
        sets, name, ink = self.station.ink_sets, self._set.name, self.current.name or ""
        title, resolution = f"New delivery of {ink}", self.settings.resolution
        usual, grams = delivery_tint(self._set, ink, resolution)
        percent, batch = NumberField("Ink", usual, unit="%"), NumberField("Mix", grams, unit="g")
        form = Form(
            title,
            [percent, batch],
            lambda: weighing_sheet([percent.value], batch.value, resolution)[0],
            note="One tint of the new ink shows its strength. Print it as the ladder was printed.",
            verb="Go on",
        )
        if not (mix := await self.ask(form)):
            return
        instruction = (
            f"Mix {grams_text(mix.ink, resolution)} g of the new {ink} with {grams_text(mix.extender, resolution)} g "
            f"of extender, and print it. Put the instrument on the print. {mix.advice}"
        )
        if not (reading := await self.ask_reading(Subject("print", {ink: mix.percent}), instruction, title)):
            return
        found = await self.call(lambda: sets.delivery_strength(name, ink, mix.percent, reading), "Working")
        before = self._set.strengths()[ink]
        told = [f"It has {found.strength:.0%} of the ladder's strength. So far, recipes assume {before:.0%}."]
        if await self.ask(Confirm(title, "\n".join([*told, *found.warnings]), f"Use {found.strength:.0%}")):
            await self.call(lambda: sets.set_details(name, ink, strength=found.strength), "Saving")
            await self.load()
            self.announce(f"Recipes now allow for this delivery of {ink}.", "good")

    def action_ladder(self) -> None:
        if not self.busy:
            self.app.push_screen(SampleList(self._set, self.current.name))

    def action_samples(self) -> None:
        if not self.busy:
            self.app.push_screen(SampleList(self._set))

    @step
    async def action_add(self) -> None:
        if draft := await plan_draft(self, self._set.name):
            self.app.push_screen(BenchScreen(draft.name))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("delivery", "ladder"):
            return bool(self.items and self.current.name and (action == "delivery" or self.current.ladder))
        return super().check_action(action, parameters)
