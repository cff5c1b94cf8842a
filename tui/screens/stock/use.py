"""How much of each base was used, period by period."""

import re
from collections.abc import Sequence
from datetime import date
from typing import ClassVar

from textual.binding import Binding

from edge.errors import InkmatchError
from edge.station.jobs.tracing import PERIODS, Tracing, Use, write_use
from edge.station.stock.masses import mass_text
from tui.app.forms import ChoiceField, Form, TextField
from tui.app.screen import Keys, step
from tui.screens.lists.cells import counted
from tui.screens.lists.listing import Listing
from tui.screens.pickers.files import save
from tui.text import MUTED, Part
from tui.widgets.table import Column, Row, figure

_Span = tuple[date | None, date | None, str]


class UseList(Listing[Use]):
    TITLE = "Use of the stock"
    HELP = (
        "This is what closed jobs took from the stock, with their production batches. Leftovers that they used up are "
        "not counted again. Each weighing belongs to its day by the station's clock."
    )
    PICTURED = False
    COLUMNS = (Column("Period", 10), Column("Base"), figure("Used", 10))
    ON_ROW = ("export",)
    BINDINGS: ClassVar[Keys] = [
        Binding("e", "export", "Export", tooltip="Write the list as CSV, for a spreadsheet"),
        Binding("o", "options", "Options", tooltip="Choose the dates, and the length of a period"),
    ]
    _span: _Span = (None, None, "month")

    def fetch(self) -> list[Use]:
        return sorted(Tracing(self.station.store).use(*self._span), key=lambda use: use.period, reverse=True)

    def lead(self) -> Sequence[Part]:
        since, until, by = self._span
        dates = f" from {since}" * bool(since) + f" to {until}" * bool(until)
        return [f"Use by {by}{dates}." if self.items else f"No closed job has used any ink{dates}."]

    def row(self, item: Use) -> Row:
        return Row([item.period, item.base, mass_text(item.grams)])

    def notes(self, item: Use) -> Sequence[Part]:
        return [(f"In {counted(item.jobs, 'job')}. Ink set: {item.ink_set}", MUTED)]

    @step
    async def action_export(self) -> None:
        await save(self, "Export the use", "use", ".csv", lambda path: write_use(path, sorted(self.items)))

    @step
    async def action_options(self) -> None:
        since, until = (
            TextField(label, str(day or ""), hint="year-month-day", required=False)
            for label, day in (("From", self._span[0]), ("To", self._span[1]))
        )
        by = ChoiceField("By", [(name, name) for name in PERIODS], self._span[2])

        def accept() -> _Span:
            span = _day(since.value), _day(until.value), by.value
            Tracing(self.station.store).use(*span)  # refuses dates in the wrong order
            return span

        if span := await self.ask(Form("Options", [since, until, by], accept, verb="Show")):
            self._span, self.table.at = span, 0
            await self.load("Reading")


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(re.sub("[./]", "-", text)) if text else None
    except ValueError:
        raise InkmatchError(f'"{text[:20]}" is no date. Type one such as 2026-03-31.') from None
