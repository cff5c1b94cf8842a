"""A label, to be printed or saved."""

from typing import Any, ClassVar

from textual.binding import Binding

from edge.station.jobs.job import Job
from edge.station.labels.label import Label, Size, label_of
from edge.station.labels.printing import Printer, choose_printer, chosen_printer
from edge.station.labels.zpl import DOTS_PER_MM
from edge.station.shelves.leftovers import Leftover
from tui.app.dialogs import Page, Pick
from tui.app.forms import ChoiceField, Form, NumberField, TextField
from tui.app.screen import Keys, StationScreen, step
from tui.screens.pickers.files import save

_FORMATS = (
    ("Web page, for any printer", ".html"),
    ("SVG drawing", ".svg"),
    ("ZPL, for a label printer", ".zpl"),
)


async def offer_label(screen: StationScreen[Any], thing: Job | Leftover) -> None:
    printer = await screen.call(lambda: chosen_printer(screen.station.store))
    await screen.ask(_LabelPage(label_of(thing), printer))


async def ask_printer(screen: StationScreen[Any], printer: Printer) -> Printer | None:
    where = TextField("Printer", printer.destination, hint="/dev/usb/lp0, or a CUPS queue", required=False)
    width = NumberField("Label's width", printer.size.width, unit="mm")
    height = NumberField("Label's height", printer.size.height, unit="mm")
    dpi = ChoiceField("Resolution", [(f"{dpi} dpi", dpi) for dpi in DOTS_PER_MM], printer.dpi)

    def accept() -> Printer:
        return choose_printer(
            screen.station.store, Printer(where.value, dpi.value, Size(width.value, height.value))
        )

    note = "The printer has to understand ZPL. Without one, labels are saved as files."
    return await screen.ask(Form("Label printer", [where, width, height, dpi], accept, note=note))


class _LabelPage(Page):
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "print", "Print", tooltip="Send the label to the label printer"),
        Binding("e", "save", "Save as a file"),
        Binding("o", "printer", "Options", tooltip="Name the label printer, and the size of its labels"),
    ]

    def __init__(self, label: Label, printer: Printer) -> None:
        super().__init__("Label", label.lines)
        self._label, self._printer = label, printer

    @step
    async def action_print(self) -> None:
        await self.call(lambda: self._printer.send(self._label), "Printing")
        self.announce("The label is sent. If none comes out, print it again.", "good")

    @step
    async def action_save(self) -> None:
        if suffix := await self.ask(Pick("Save the label", _FORMATS)):
            await save(
                self,
                "Save the label",
                self._label.title,
                suffix,
                lambda path: self._printer.write(self._label, path),
            )

    @step
    async def action_printer(self) -> None:
        self._printer = await ask_printer(self, self._printer) or self._printer

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return (
            bool(self._printer.destination) if action == "print" else super().check_action(action, parameters)
        )
