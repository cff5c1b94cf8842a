"""The station's scale and its label printer."""

import contextlib
from collections.abc import Sequence

from edge.station.labels.printing import Printer, chosen_printer
from firmware_bridge.scales.makes import MAKES
from firmware_bridge.scales.stand import BAUDS, FRAMINGS, ScaleChoice
from tui.app.dialogs import Pick
from tui.app.forms import ChoiceField, Form, TextField
from tui.screens.lists.listing import Menu, Offer
from tui.screens.weighing.labels import ask_printer
from tui.text import Part


class ScaleScreen(Menu):
    TITLE = "Scale and labels"
    HELP = (
        "With a scale on a serial or USB port, the station guides each weighing and records what really went in.\n"
        "You name the port and the make, because the station never searches for a scale: what asks one make for its "
        "weight would zero another. The port settings have to match those in the scale's own menu."
    )
    _choice: ScaleChoice | None = None
    _printer = Printer()

    def fetch(self) -> list[Offer]:
        self._choice, self._printer = self.shell.scales.chosen(), chosen_printer(self.station.store)
        offers = [Offer("n", "Name the scale", "Its port, its make and its port settings", self._name_scale)]
        if self._choice:
            offers.insert(0, Offer("w", "Read the scale", "See whether its weight arrives", self._read))
            offers.append(Offer("x", "No scale", "Tick the lines off by hand from now on", self._forget))
        return [
            *offers,
            Offer("p", "Label printer", "The printer, and the size of its labels", self._set_printer),
        ]

    def lead(self) -> Sequence[Part]:
        return [self._choice.summary if self._choice else "The station has no scale.", self._printer.summary]

    async def _read(self) -> None:
        def read(choice: ScaleChoice) -> str:
            with contextlib.closing(choice.open()) as scale:
                return scale.weight().text

        if choice := self._choice:
            self.announce(f"The scale reads {await self.call(lambda: read(choice), 'Reading')}.", "good")

    async def _name_scale(self) -> None:
        old = self._choice
        found = await self.call(self.instrument.ports)
        ports = {port.stable_path: f"{port.path}  {port.description}" for port in found if "tty" in port.path}
        path: str | None = old.port if old else ""
        if ports:
            entries = [*((words, port) for port, words in ports.items()), ("Type another", path)]
            path = await self.ask(Pick("Which port is the scale on?", entries))
        if path is None:
            return
        port = TextField("Port", path, hint="such as /dev/ttyUSB0")
        make = ChoiceField(
            "Make", [(one.title, name) for name, one in MAKES.items()], old.make if old else None
        )
        usual = [("The make's usual", None)]
        baud = ChoiceField[int | None](
            "Baud rate", [*usual, *((str(one), one) for one in BAUDS)], old.baud if old else None
        )
        framing = ChoiceField[str | None](
            "Bits and parity", [*usual, *((one, one) for one in FRAMINGS)], old.framing if old else None
        )

        def accept() -> bool:
            self.shell.scales.choose(ScaleChoice(make.value, port.value, baud.value, framing.value))
            return True

        note = "Be sure of the make: a wrong one can zero the scale, or change its settings."
        if await self.ask(Form("The scale", [make, port, baud, framing], accept, note=note)):
            self.table.at = 0
            await self.load()

    async def _forget(self) -> None:
        await self.call(lambda: self.shell.scales.choose(None), "Saving")
        await self.load()

    async def _set_printer(self) -> None:
        if await ask_printer(self, self._printer):
            await self.load()
