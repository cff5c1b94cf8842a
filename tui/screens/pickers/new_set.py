"""What is said of an ink set's fit."""

from typing import Any, ClassVar

from textual.binding import Binding

from edge.station.ink_sets.ink_set import InkSet
from tui.app.dialogs import Page
from tui.app.screen import Keys, StationScreen
from tui.screens.lists.cells import cautions, counted
from tui.text import GOOD, MUTED, Part, plain


def model_lines(ink_set: InkSet) -> list[Part]:
    error = ink_set.model_errors.get(ink_set.best_model)
    if error is None:
        return [("Too few prints to check it yet.", MUTED)]
    return [f"Prints left out of the fit are predicted to ΔE {error:.2f}."]


async def lead_to_first_job(screen: StationScreen[Any], ink_set: InkSet) -> bool:
    """Shows the fit. True if the operator went on, which puts the set in use and leads to the home screen."""
    page = _Ready(ink_set)
    await screen.ask(page)
    if page.went_on:
        await screen.call(lambda: screen.station.change_settings(ink_set=ink_set.name))
        screen.announce(f'New jobs use "{ink_set.name}".', "good")
        screen.app.screen_stack[0].pop_until_active()
    return page.went_on


class _Ready(Page):
    BINDINGS: ClassVar[Keys] = [Binding("enter", "go_on", "Match a colour")]

    def __init__(self, ink_set: InkSet) -> None:
        size = f"{counted(len(ink_set.inks), 'ink')}, fitted on {counted(len(ink_set.samples), 'print')}."
        names = ", ".join(one.sample.name for one in ink_set.suspects[:4]) + "…" * (len(ink_set.suspects) > 4)
        odd = [f"Left out, as they disagree with the others: {names}. See Inks, then Samples."] * bool(names)
        rows = [plain((f"{ink_set.name} is ready. ", GOOD), size), "", *model_lines(ink_set), *cautions(odd)]
        super().__init__("Ink set", [*rows, "", ("Press Enter to match a colour with it.", "bold")])
        self.went_on = False

    def action_go_on(self) -> None:
        self.went_on = True
        self.action_back()
