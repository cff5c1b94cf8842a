"""The way into the builder: go on with a draft, or start one."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from textual.binding import Binding

from edge.station.builder.drafts import Draft, Drafts
from tui.app.dialogs import Pick
from tui.app.screen import Keys, step
from tui.screens.builder.bench import BenchScreen, show_outlook
from tui.screens.builder.plan import ask_amounts, plan_draft
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.pickers.files import import_ink_set
from tui.text import MUTED, Part, plain
from tui.widgets.table import Column, Row, figure

_Start = Literal["new", "book", "improve", "extend"]
_Item = Draft | _Start
_STARTS: dict[_Start, str] = {
    "new": "Start a new ink set",
    "book": "Start from a formula book",
    "improve": "Improve an ink set with planned prints",
    "extend": "Add an ink or a ladder to an ink set",
}
_OUTLINE = (
    "Name your base inks.",
    "Weigh the mixtures that the station plans.",
    "Print each, and measure it.",
)
_NOTES = {
    "book": "You need no new prints if you have past recipes with measured swatches. Put them in a table, a row for "
    "each, with its inks and its spectrum, and one row for the bare paper. Planned prints can fill its gaps later.",
    "improve": "The station picks the mixtures that the set knows least of, and says what they will gain.",
    "extend": "A new base needs about five planned prints: one alone, and the others with inks of the set.",
}


class DraftList(Shelf[_Item]):
    TITLE = "Build ink set"
    HELP = (
        "An ink set tells the station how your inks print on one paper. It learns that from measured "
        "prints of known recipes. Planned prints are mixtures that the station picks because they teach most. A "
        "ladder is one ink in transparent extender at several strengths.\n"
        "Print every step on the same paper, with the same film as your jobs, and let it dry as long as they do."
    )
    PICTURED = False
    COLUMNS = (Column(""), figure("", 8))
    BINDINGS: ClassVar[Keys] = [Binding("enter", "go", "Go")]
    ON_ROW = ("go",)

    def fetch(self) -> list[_Item]:
        drafts: list[_Item] = [self.station.drafts.get(name) for name in self.station.drafts.names()]
        return [*drafts, *list(_STARTS)[: None if self.station.ink_sets.names() else 2]]

    def lead(self) -> Sequence[Part]:
        return ["Press Enter to start." if isinstance(self.current, str) else "Press Enter to go on."]

    def row(self, item: _Item) -> Row:
        if isinstance(item, str):
            return Row([_STARTS[item], ""])
        return Row([f"Go on with {item.name}", f"{len(item.measured)} of {len(item.steps)}"])

    def notes(self, item: _Item) -> Sequence[Part]:
        if isinstance(item, str) and item in _NOTES:
            return [_NOTES[item]]
        return [
            *(plain((f"{number}. ", MUTED), text) for number, text in enumerate(_OUTLINE, 1)),
            "",
            ("Have ready: the inks, extender, a scale, a proofer and your paper.", MUTED),
            ("Each step is saved, so you can stop at any time.", MUTED),
        ]

    def shelf(self) -> Drafts:
        return self.station.drafts

    def kept(self, item: _Item) -> Kept | None:
        return None if isinstance(item, str) else Kept(item.name, item.name)

    def deleted(self) -> list[Kept]:
        return [Kept(name, name) for name in self.station.drafts.deleted()]

    @step
    async def action_go(self) -> None:
        item, draft = self.current, None
        if isinstance(item, Draft):
            draft = item
        elif item == "new":
            draft = await plan_draft(self)
        elif item == "book":
            if ink_set := await import_ink_set(self):
                await show_outlook(self, ink_set)
        else:
            names = await self.call(self.station.ink_sets.names)
            if name := await self.ask(Pick("Which ink set?", [(name, name) for name in names])):
                draft = await (ask_amounts if item == "improve" else plan_draft)(self, name, [])
        if draft:
            self.table.go_to(0)
            self.app.push_screen(BenchScreen(draft.name))
