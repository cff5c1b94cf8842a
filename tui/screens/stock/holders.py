"""All that holds one lot."""

from collections.abc import Sequence
from typing import Any, ClassVar

from textual.binding import Binding

from edge.station.jobs.tracing import Holder, Tracing
from edge.station.labels.codes import Code
from edge.station.stock.masses import mass_text
from edge.station.transfer.files import write_lines
from edge.wording.inkroom.stock import HOLDERS
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, StationScreen, step
from tui.screens.lists.listing import Listing
from tui.screens.pickers.files import save
from tui.screens.stock.opening import show_labelled
from tui.text import MUTED, Part, clipped
from tui.widgets.table import Column, Row, figure


async def find_lot(screen: StationScreen[Any], usual: str) -> None:
    lot = TextField("Lot", usual, hint="type or scan it")
    if found := await screen.ask(
        Form("Which batches hold this lot?", [lot], lambda: lot.value, verb="Search")
    ):
        await screen.ask(HolderList(found))


class HolderList(Listing[Holder]):
    HELP = (
        "These are all the jobs, production batches and tins with this lot in them, also where it came in through a "
        "leftover. Deleted ones are listed too. For a tin, the mass is what is left of it."
    )
    PICTURED = False
    COLUMNS = (Column("", 17), Column("Name"), figure("Mass", 9), Column("Date", 10, spare=True))
    ON_ROW = ("open", "save")
    BINDINGS: ClassVar[Keys] = [Binding("enter", "open", "Open"), Binding("e", "save", "Save as a file")]

    def __init__(self, lot: str) -> None:
        super().__init__()
        self.title, self._lot = f"Lot {lot}", lot

    def fetch(self) -> list[Holder]:
        return Tracing(self.station.store).holding(self._lot)

    def lead(self) -> Sequence[Part]:
        lot = clipped(self._lot, 24)
        if not self.items:
            return [
                f"No weighing has recorded lot {lot}.",
                "Check its spelling. A lot counts from when it was entered.",
            ]
        return [f"Lot {lot} is in {len(self.items):,} of the jobs, batches and tins."]

    def row(self, item: Holder) -> Row:
        return Row(_cells(item))

    def notes(self, item: Holder) -> Sequence[Part]:
        return [(_details(item), MUTED)]

    @step
    async def action_open(self) -> None:
        await show_labelled(self, Code("tin" if self.current.kind == "tin" else "job", self.current.number))

    @step
    async def action_save(self) -> None:
        rows = [f"Lot {self._lot}", *(f"{', '.join(_cells(one))}. {_details(one)}" for one in self.items)]
        await save(self, "Save as a file", f"lot {self._lot}", ".txt", lambda path: write_lines(path, rows))


def _cells(holder: Holder) -> list[str]:
    return [
        HOLDERS[holder.kind].format(holder.number),
        holder.name,
        mass_text(holder.grams),
        holder.time[:10],
    ]


def _details(holder: Holder) -> str:
    about = (("Customer", holder.customer), ("Order", holder.order), ("Ink set", holder.ink_set))
    return f"As {', '.join(holder.bases)}." + "".join(f" {label}: {text}." for label, text in about if text)
