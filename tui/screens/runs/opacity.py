"""The opacity of a print, from a reading over white and one over black."""

from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.runs.opacity import learn_opacity, learnt_in_words, opacity
from firmware_bridge.measuring.subject import Subject
from tui.app.screen import Keys, StationScreen, step
from tui.screens.lists.cells import cautions
from tui.screens.lists.pictures import Aside, picture_of
from tui.screens.pickers.files import open_mix_table
from tui.text import MUTED, lines
from tui.widgets.bars import Lines
from tui.widgets.figures import Figure, Figures


class OpacityScreen(StationScreen[None]):
    TITLE = "Opacity"
    HELP = (
        "Opacity, or contrast ratio, says how well a print hides what lies under it: its lightness Y over black, "
        "as a share of its Y over white. Measure one spot on a white backing and then on a black one.\n"
        "An ink set can keep its recipes above a least opacity once it has seen some of its prints over black. "
        "f teaches it from a table of those."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "measure", "Measure"),
        Binding("f", "learn", "File", tooltip="Teach the ink set from a mix table of prints over black"),
    ]
    DEFAULT_CSS = """
    OpacityScreen Figures { margin-top: 1; height: 7; }
    OpacityScreen.-wide Figures { height: 11; }
    OpacityScreen.-wide #body { padding: 2 4 1 4; }
    """

    def __init__(self, solid: Subject | None = None) -> None:
        """`solid` tells an emulated bench which ink this is."""
        super().__init__()
        self._solid = replace(solid, kind="print") if solid else Subject("print", {"Yellow": 60.0})
        self._over_white: Sample | None = None
        self._lead, self._figures, self._aside = Lines(), Figures(), Aside()

    def body(self) -> ComposeResult:
        yield self._lead
        yield self._figures
        yield self._aside

    async def load(self) -> None:
        backing = "black" if self._over_white else "white"
        self._lead.show(lines((f"Lay the print on the {backing} backing, and measure it.", "bold")))

    def wanted(self) -> Subject:
        return replace(self._solid, over_black=self._over_white is not None)

    async def use_reading(self, reading: Sample) -> None:
        over_white, self._over_white = self._over_white, None if self._over_white else reading
        self._figures.show([])
        await self.load()
        viewing = Viewing()
        if over_white is None:
            return self._aside.show(picture_of(viewing, ("Over white", reading)))
        try:
            found = opacity(over_white, reading)
        except InkmatchError as error:  # the pair is of no use, so there is nothing to save again
            return self.announce(str(error), "error")
        self._lead.show(lines(("For another print, begin on the white backing.", "bold")))
        note = (f"Y is {found.over_white:.1f} over white and {found.over_black:.1f} over black.", MUTED)
        self._figures.show(
            [Figure(f"{max(found.percent, 0):.1f}", "%", "Opacity")], [note, *cautions(found.warnings)]
        )
        return self._aside.show(picture_of(viewing, ("Over white", over_white), ("Over black", reading)))

    def action_measure(self) -> None:
        self.measure()

    @step
    async def action_learn(self) -> None:
        name = await self.call(self.station.current_ink_set)
        if name is None:
            raise InkmatchError("There is no ink set to teach yet. Build or import one first.")
        if table := await open_mix_table(self, f"Prints of {name} over black"):
            hiding = await self.call(
                lambda: learn_opacity(self.station.ink_sets, name, table.samples), "Learning"
            )
            self.announce(learnt_in_words(name, hiding))
