"""What there is of each base, and of which lot."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding

from edge.station.stock.masses import UNITS, grams_in, mass_text
from edge.station.stock.stock import Level, Stock
from tui.app.dialogs import Pick
from tui.app.forms import ChoiceField, Form, NumberField, TextField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, step
from tui.screens.lists.cells import counted
from tui.screens.lists.listing import Listing
from tui.screens.stock.holders import find_lot
from tui.screens.stock.opening import ask_for_code
from tui.screens.stock.use import UseList
from tui.text import MUTED, Part, clipped
from tui.widgets.table import Column, Row, figure


class StockList(Listing[Level]):
    TITLE = "Stock and lots"
    HELP = (
        "A lot is one production run of the ink maker's, and its number is on the tin. Enter it whenever you open a "
        "tin of another lot: every weighing from then on records it. Search then finds all that holds a lot.\n"
        "Once you have entered how much there is of a base, jobs take from that what they use. A base is marked as "
        "low when it is down to its low level."
    )
    PICTURED = False
    COLUMNS = (Column("Base"), figure("Stock", 10), Column("", 3), Column("Lot", 14))
    ON_ROW = ("edit", "receive")
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "edit", "Change", tooltip="Enter its lot, how much there is, and its low level"),
        Binding("slash", "find", "Search", tooltip="Which jobs, batches and tins hold a lot?"),
        Binding("a", "receive", "Add delivery"),
        Binding("s", "use", "Report", tooltip="How much of each base was used, by period"),
        Binding("o", "other_set", "Other set", tooltip="Show the stock of another ink set"),
        unkeyed("tin", "Tin", "What went into a tin?"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._set = ""
        self._sets: list[str] = []

    @property
    def _stock(self) -> Stock:
        return Stock(self.station.store)

    def fetch(self) -> list[Level]:
        self._sets = self.station.ink_sets.names()
        self._set = self._set if self._set in self._sets else self.station.current_ink_set() or ""
        levels = self._stock.levels(self._set) if self._set else []
        return sorted(levels, key=lambda level: not level.is_low)

    def lead(self) -> Sequence[Part]:
        if not self.items:
            return ["There is no ink set yet. Build or import one first."]
        low = sum(level.is_low for level in self.items)
        sentence = f"Running low: {counted(low, 'base')}." if low else "Nothing is running low."
        counts = any(level.grams is not None for level in self.items)
        return [
            sentence if counts else "Press Enter to give a base its lot and its stock.",
            clipped(self._set, 45),
        ]

    def row(self, item: Level) -> Row:
        return Row(
            [item.base, "" if item.grams is None else mass_text(item.grams), "low" * item.is_low, item.lot]
        )

    def notes(self, item: Level) -> Sequence[Part]:
        low = f"Low at {mass_text(item.low_at)}." if item.low_at is not None else "No low level is set."
        lot = f"Lot {item.lot}." if item.lot else "No lot is recorded."
        return [(f"{lot} {'Its stock is not counted.' if item.grams is None else low}", MUTED)]

    async def _changed(self, form: Form[Level]) -> None:
        if level := await self.ask(form):
            await self.load()
            self.point_at(lambda other: other.base == level.base)

    @step
    async def action_edit(self) -> None:
        shown = self.current
        lot = TextField("Lot", shown.lot, hint="type or scan it", required=False)
        texts = ["" if grams is None else mass_text(grams) for grams in (shown.grams, shown.low_at)]
        count, low = (
            TextField(label, text, hint="grams, or as 25 kg or 50 lb", required=False)
            for label, text in zip(("There is", "Low at"), texts, strict=True)
        )

        def changed(level: Level) -> Level:
            # What is left as it was shown stays as it is stored: a job may have taken some meanwhile.
            grams, low_at = (
                stored if field.value == text else grams_in(field.value) if field.value else None
                for field, text, stored in zip((count, low), texts, (level.grams, level.low_at), strict=True)
            )
            return Level(level.base, grams, low_at, lot.value)

        await self._changed(
            Form(shown.base, [lot, count, low], lambda: self._stock.change(self._set, shown.base, changed))
        )

    @step
    async def action_receive(self) -> None:
        base = self.current.base
        amount, unit = (
            NumberField("Delivered"),
            ChoiceField("In", [(unit, UNITS[unit]) for unit in ("kg", "g", "lb")]),
        )
        lot = TextField("Lot", hint="if it is used from now on", required=False)

        def accept() -> Level:
            return self._stock.receive(self._set, base, amount.value * unit.value, lot.value or None)

        await self._changed(Form(f"Delivery of {base}", [amount, unit, lot], accept))

    @step
    async def action_find(self) -> None:
        await find_lot(self, self.current.lot if self.items else "")

    @step
    async def action_tin(self) -> None:
        await ask_for_code(self)

    @step
    async def action_use(self) -> None:
        await self.ask(UseList())

    @step
    async def action_other_set(self) -> None:
        if name := await self.ask(Pick("Which ink set?", [(name, name) for name in self._sets])):
            self._set, self.table.at = name, 0
            await self.load()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return len(self._sets) > 1 if action == "other_set" else super().check_action(action, parameters)
