"""The list of tools."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from edge.errors import InkmatchError
from edge.station.ink_sets.ink_set import InkSet
from tui.app.dialogs import Pick
from tui.app.screen import StationScreen
from tui.screens.lists.listing import Menu, Offer
from tui.screens.lists.pictures import chip_of
from tui.screens.runs.opacity import OpacityScreen
from tui.screens.runs.tints import TintScreen
from tui.screens.tools.colorimetry import Colorimetry
from tui.screens.tools.compare import Compare
from tui.screens.tools.dilution import Dilution
from tui.screens.tools.halftones import ChartList
from tui.screens.tools.planning import Planning
from tui.screens.tools.published import Published
from tui.text import Part, plain


class Tools(Menu):
    TITLE = "Tools"
    HELP = "None of these changes a job or an ink set. Each has its own help, on the key ?."

    def fetch(self) -> list[Offer]:
        return [
            Offer("c", "Compare", "Pass or fail against a standard", partial(self._open, Compare)),
            Offer(
                "r", "Read a colour", "Its colour values and its densities", partial(self._open, Colorimetry)
            ),
            Offer("i", "Dilute an ink", "The extender for a density or a colour", self._dilute),
            Offer(
                "h",
                "Halftones",
                "Can CMY print this colour, and with what dots?",
                partial(self._open, ChartList),
            ),
            Offer("n", "Tints", "Tone values and the plate curve", partial(self._open, TintScreen)),
            Offer("o", "Opacity", "Over white and over black", partial(self._open, OpacityScreen)),
            Offer("l", "Plan a ladder", "The six steps to print next time", self._plan),
            Offer("p", "Published methods", "Recipes by three methods, side by side", self._published),
        ]

    def lead(self) -> Sequence[Part]:
        return ["Choose a tool."]

    async def _open(self, tool: Callable[[], StationScreen[Any]]) -> None:
        self.app.push_screen(tool())

    async def _ink_set(self) -> InkSet:
        if name := await self.call(self.station.current_ink_set):
            return await self.call(lambda: self.station.ink_sets.get(name))
        raise InkmatchError("This tool needs an ink set. Build or import one first.")

    async def _plan(self) -> None:
        self.app.push_screen(Planning(await self._ink_set()))

    async def _published(self) -> None:
        self.app.push_screen(Published(await self._ink_set()))

    async def _dilute(self) -> None:
        ink_set = await self._ink_set()
        ladders = {ink: ladder for ink in ink_set.inks if (ladder := ink_set.ladder(ink))}
        if not ladders:
            raise InkmatchError("This ink set has mixtures alone. Add a ladder under Build ink set.")
        entries = [
            (plain(chip_of(ladder[-1], self.viewing), " ", ink), ink) for ink, ladder in ladders.items()
        ]
        if ink := await self.ask(Pick("Dilute which ink?", entries)):
            tool = Dilution(ink_set, ink)
            await self.call(tool.fit, "Fitting")  # a ladder that is too short is refused here
            self.app.push_screen(tool)
