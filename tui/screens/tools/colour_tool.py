"""A tool that is handed colours: measured, picked, typed or read from a file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, TypeVar

from textual.binding import Binding

from edge.core.colour.viewing import ILLUMINANTS, OBSERVERS, Viewing
from edge.errors import InkmatchError
from edge.samples import Sample
from firmware_bridge.measuring.subject import Subject
from tui.app.forms import ChoiceField, Field, Form
from tui.app.screen import Keys, step
from tui.screens.lists.listing import Listing
from tui.screens.pickers.colours import colours_by

_T = TypeVar("_T")
OTHER_WAYS = "Or press p for a kept target, l to type Lab, or f for a file."


class ColourTool(Listing[_T]):
    """`fetch` works on `colours`, newest first. The light starts as the station's, and is changed here alone."""

    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "measure", "Measure"),
        Binding("p", "colours('p')", "Pick", tooltip="Pick a kept target"),
        Binding("l", "colours('l')", "Lab", tooltip="Type a colour's L* a* b*"),
        Binding("f", "colours('f')", "File", tooltip="Read colours from a file"),
        Binding("o", "options", "Options"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.colours: list[Sample] = []
        self.tolerance = 1.0
        self.measured: Sample | None = None  # the last reading, under the name that it got here
        self._readings = 0

    def read_settings(self) -> None:
        if not self.loaded:
            super().read_settings()
            self.tolerance = self.settings.tolerance

    async def take(self, colours: list[Sample]) -> None:
        await self.try_with(colours=colours + self.colours)

    async def try_with(self, **changes: Any) -> None:
        """Sets attributes and works the list out anew. What is refused changes nothing."""
        before = {name: getattr(self, name) for name in changes}
        vars(self).update(changes)
        try:
            self.items = await self.call(self.fetch, "Working")
        except InkmatchError:
            vars(self).update(before)
            raise
        self.table.at = 0
        self.draw()

    async def load(self, label: str = "") -> None:
        if not self.loaded:  # nothing that it shows can change on another screen
            await super().load(label)

    async def ask_options(self, **fields: Field[Any]) -> None:
        """Each field sets the attribute of its name. The light is asked for with them."""
        light = ChoiceField("Light", [(name, name) for name in ILLUMINANTS], self.viewing.illuminant)
        observer = ChoiceField(
            "Observer", [(f"{angle}°", angle) for angle in OBSERVERS], self.viewing.observer
        )
        if await self.ask(Form("Options", [*fields.values(), light, observer], lambda: True, verb="Done")):
            values = {name: field.value for name, field in fields.items()}
            await self.try_with(viewing=Viewing(light.value, observer.value), **values)

    def options(self) -> dict[str, Field[Any]]:
        return {}

    def wanted(self) -> Subject:
        return Subject("target")

    async def use_reading(self, reading: Sample) -> None:
        self._readings += 1
        self.measured = replace(reading, name=f"Reading {self._readings}")
        try:
            await self.take([self.measured])
        except InkmatchError as error:  # nothing is saved here, so there is nothing to offer again
            self.announce(str(error), "error")

    def action_measure(self) -> None:
        self.measure()

    @step
    async def action_colours(self, way: str) -> None:
        if colours := await colours_by(self, way):
            await self.take(colours)

    @step
    async def action_options(self) -> None:
        await self.ask_options(**self.options())


def choice(label: str, values: Sequence[str], value: str) -> ChoiceField[str]:
    return ChoiceField(label, [(one, one) for one in values], value)
