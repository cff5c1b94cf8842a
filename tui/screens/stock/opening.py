"""From a code to its tin or job."""

from typing import Any, ClassVar

from textual.binding import Binding

from edge.station.jobs.tracing import Tracing
from edge.station.labels.codes import Code, parse_code
from edge.station.shelves.leftovers import Leftover
from edge.station.stock.masses import mass_text
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, StationScreen, step
from tui.screens.pickers.files import Sheet
from tui.screens.weighing.labels import offer_label


async def open_code(screen: StationScreen[Any], text: str) -> None:
    """From a step, with what was scanned."""
    await show_labelled(screen, parse_code(text))


async def ask_for_code(screen: StationScreen[Any]) -> None:
    typed = TextField("Number or code", hint="such as 47")

    def accept() -> Code:
        return parse_code(f"tin {typed.value}" if typed.value.isdigit() else typed.value)

    if code := await screen.ask(Form("Which tin?", [typed], accept, verb="Open")):
        await show_labelled(screen, code)


async def show_labelled(screen: StationScreen[Any], code: Code) -> None:
    station = screen.station
    if code.kind == "job":
        screen.shell.open_job(await screen.call(lambda: station.jobs.get(code.number)))
        return
    tracing = Tracing(station.store)
    tin, rows = await screen.call(lambda: (tracing.ancestry(code.number)[0], tracing.contents(code.number)))
    left = f"{mass_text(tin.grams)} is left." if tin.grams else "It is used up."
    await screen.ask(_TinPage(tin, [rows[0], left, *rows[1:]]))


class _TinPage(Sheet):
    BINDINGS: ClassVar[Keys] = [
        Binding("s", "label", "Label"),
        Binding("j", "job", "Job", tooltip="Open the job that it was left over from"),
    ]

    def __init__(self, tin: Leftover, rows: list[str]) -> None:
        super().__init__(f"Tin {tin.id}", rows, f"tin {tin.id}")
        self._tin = tin

    @step
    async def action_label(self) -> None:
        await offer_label(self, self._tin)

    @step
    async def action_job(self) -> None:
        await show_labelled(self, Code("job", self._tin.job or 0))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._tin.job is not None if action == "job" else super().check_action(action, parameters)
