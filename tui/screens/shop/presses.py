"""The presses that the ink set in use knows."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding

from edge.samples import Sample
from edge.station.ink_sets.as_printed import press_names
from edge.station.ink_sets.ink_set import InkSet
from edge.station.shop import setups
from edge.station.shop.setups import ENOUGH_PRINTS, PressShelf, Setup
from edge.wording.inkroom.shop import OWN_PRESS_TEXT, film_range_text, known_text
from tui.app.forms import Form, NumberField, TextField
from tui.app.screen import Keys, step
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.shop.teaching import measure_print, open_prints, teach
from tui.text import MUTED, Part
from tui.widgets.table import Column, Row, figure


class PressList(Shelf[Setup]):
    TITLE = "Presses"
    HELP = (
        "Another press, anilox roll or proofer prints the same inks a little differently. Add it here and measure "
        "five prints from it: recipes for it then allow for that, and every job on it teaches it more.\n"
        "Say under Options whether a press can run thicker or thinner. If it cannot, the station advises "
        "additions alone."
    )
    PICTURED = False
    COLUMNS = (Column("Press"), Column("", 6), figure("Prints", 6), Column("Film", 12))
    ON_ROW = ("use", "new", "film")
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "use", "Use", tooltip="Use this press for new jobs"),
        Binding("a", "new", "Add", tooltip="Add a press, an anilox roll or a proofer"),
        Binding("m", "measure", "Measure", tooltip="Mix, print and measure one print on this press"),
        Binding("o", "film", "Options", tooltip="How far this press can change its film"),
        Binding("f", "import", "Import", tooltip="Take prints on this press from a mix table"),
    ]
    _set: InkSet
    _in_use: str | None = None

    def fetch(self) -> list[Setup]:
        if (name := self.station.current_ink_set()) is None:
            return []
        self._set, self._in_use = self.station.ink_sets.get(name), self.station.current_press()
        return setups.presses(self._set)

    def lead(self) -> Sequence[Part]:
        if not self.items:
            return ["A press belongs to an ink set. Build a set first."]
        if self.current.name and self.current.prints < ENOUGH_PRINTS:
            doing = f"Press m to make print {self.current.prints + 1} of {ENOUGH_PRINTS} on it."
        elif len(self.items) > 1:
            doing = "Press Enter to use this press for new jobs."
        else:
            doing = "To print on another press or anilox, press a."
        return [doing, f"Ink set: {self._set.name}"]

    def row(self, item: Setup) -> Row:
        prints, film = str(item.prints) if item.name else "", film_range_text(*item.film_range)
        return Row([item.name or OWN_PRESS_TEXT, "in use" * (item.name == self._in_use), prints, film])

    def notes(self, item: Setup) -> Sequence[Part]:
        if item.name is None:
            return [("The press that the set's own prints were made on.", MUTED)]
        laid = [f"It lays {item.film:.0%} of the film of the set's own press."] * bool(item.prints)
        return [*laid, (known_text(item.error, item.prints), MUTED)]

    def shelf(self) -> PressShelf:
        return PressShelf(self.station.ink_sets, self._set.name)

    def kept(self, item: Setup) -> Kept | None:
        return Kept(item.name, item.name) if item.name else None

    def deleted(self) -> list[Kept]:
        return (
            [Kept(name, name) for name in press_names(self._set.stored, deleted=True)] if self.items else []
        )

    @step
    async def action_use(self) -> None:
        name = self.current.name
        await self.call(lambda: self.station.change_settings(press=name), "Saving")
        await self.load()
        self.announce(
            f'New jobs are for "{name}".' if name else "New jobs are for the set's own press.", "good"
        )

    @step
    async def action_new(self) -> None:
        name, sets = TextField("Name", hint="such as: Anilox 400"), self.station.ink_sets
        if added := await self.ask(
            Form("New press", [name], lambda: setups.add_press(sets, self._set.name, name.value))
        ):
            await self.load()
            self.point_at(lambda press: press.name == added.setup.name)

    @step
    async def action_measure(self) -> None:
        await self._teach(await measure_print(self, self._set, self.current, self.settings.resolution))

    @step
    async def action_import(self) -> None:
        await self._teach(await open_prints(self, self.current))

    async def _teach(self, prints: Sequence[Sample]) -> None:
        sets, name = self.station.ink_sets, self.current.name or ""
        await teach(self, prints, lambda prints: setups.add_press(sets, self._set.name, name, prints))
        await self.load()

    @step
    async def action_film(self) -> None:
        press, sets = self.current, self.station.ink_sets
        least = NumberField("Thinnest", round(100 * press.film_range[0], 1), unit="%")
        most = NumberField("Thickest", round(100 * press.film_range[1], 1), unit="%")
        form = Form(
            "Film range",
            [least, most],
            lambda: setups.set_film_range(
                sets, self._set.name, press.name, (least.value / 100, most.value / 100)
            ),
            note="How far the ink keys can move the film from its usual 100 %. "
            "If an anilox, a cylinder or a mesh fixes it, type 100 twice.",
        )
        if await self.ask(form):
            await self.load()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("measure", "import"):
            return bool(self.items and self.current.name)
        return super().check_action(action, parameters)
