"""What new jobs start with."""

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from textual.binding import Binding

from edge.core.colour.viewing import ILLUMINANTS, OBSERVERS
from edge.core.matching.search import MOST_RECIPE_INKS
from edge.station.ink_sets.as_printed import press_names
from edge.station.station import MOST_READINGS
from tui.app.dialogs import Pick
from tui.app.forms import Form, NumberField, OptionalNumberField
from tui.app.screen import Keys, step
from tui.screens.lists.listing import Listing
from tui.text import Part
from tui.widgets.table import Column, Row


class _Setting(NamedTuple):
    field: str  # of Settings
    label: str
    meaning: str
    unit: str = ""
    choices: Sequence[Any] = ()  # none: it is typed
    unset: str = ""  # what None means, where it is allowed

    def text(self, value: object) -> str:
        if value is None:
            return self.unset
        shown = f"{value:.10g}" if isinstance(value, float) else str(value)
        if self.unit == "ΔE":
            return f"ΔE {shown}"
        return shown + self.unit if self.unit in ("", "°") else f"{shown} {self.unit}"


_FIXED = (
    _Setting(
        "tolerance", "Tolerance", "A print passes within this ΔE00 of its target. 1 is hard to see.", "ΔE"
    ),
    _Setting("batch", "Batch", "The grams that a new job mixes.", "g"),
    _Setting(
        "resolution", "Scale reads to", "The smallest step of your scale. Recipes are rounded to it.", "g"
    ),
    _Setting(
        "capacity", "Bucket holds", "A correction never fills the bucket beyond this.", "g", unset="no limit"
    ),
    _Setting(
        "max_inks",
        "Inks in a recipe",
        "At most. The extender is not counted.",
        "",
        range(1, MOST_RECIPE_INKS + 1),
    ),
    _Setting(
        "readings",
        "Readings averaged",
        "For each measurement. More help on rough paper.",
        "",
        range(1, MOST_READINGS + 1),
    ),
    _Setting(
        "illuminant",
        "Light",
        "The light that colours must match under. Printers use D50.",
        "",
        list(ILLUMINANTS),
    ),
    _Setting(
        "observer", "Observer", "Printers use 2°. Textiles and paint often use 10°.", "°", list(OBSERVERS)
    ),
)


class SettingList(Listing[_Setting]):
    TITLE = "Settings"
    HELP = "New jobs start with these. An open job keeps its own, which can be changed on its screen."
    PICTURED = False
    COLUMNS = (Column("", 18, bold=True), Column(""))
    ON_ROW = ("change",)
    BINDINGS: ClassVar[Keys] = [Binding("enter", "change", "Change")]
    _values: dict[str, Any]

    def fetch(self) -> list[_Setting]:
        station = self.station
        sets, papers = station.ink_sets.names(), station.papers.names()
        ink_set, finishes = station.current_ink_set(), station.finishes.learnt()
        presses = press_names(station.ink_sets.get(ink_set).stored) if ink_set else []
        self._values = vars(self.settings) | {
            "ink_set": ink_set,
            "paper": station.current_paper(),
            "press": station.current_press(),
            "finish": station.current_finish(),
        }
        own = "the ink set's own"
        return [
            *_FIXED,
            *[_Setting("ink_set", "Ink set", "The inks that recipes are made of.", "", sets)] * bool(sets),
            _Setting("paper", "Paper", "Others are measured under Papers.", "", [None, *papers], own),
            *[_Setting("press", "Press", "Others are added under Presses.", "", [None, *presses], own)]
            * bool(presses),
            *[
                _Setting(
                    "finish",
                    "Finish",
                    "What happens to a print after the press.",
                    "",
                    [None, *finishes],
                    "none",
                )
            ]
            * bool(finishes),
        ]

    def lead(self) -> Sequence[Part]:
        return ["New jobs start with these. Press Enter to change one."]

    def row(self, item: _Setting) -> Row:
        return Row([item.label, item.text(self._values[item.field])])

    def notes(self, item: _Setting) -> Sequence[Part]:
        return [item.meaning]

    @step
    async def action_change(self) -> None:
        setting = self.current
        now = self._values[setting.field]

        def save(value: object) -> object:
            return self.station.change_settings(**{setting.field: value})

        if setting.choices:
            entries = [
                (setting.text(value), [value]) for value in setting.choices
            ]  # in a list, as None is Esc
            at = list(setting.choices).index(now)
            if chosen := await self.ask(Pick(setting.label, entries, note=setting.meaning, at=at)):
                await self.call(lambda: save(chosen[0]), "Saving")
        else:
            kind = OptionalNumberField if setting.unset else NumberField
            field = kind(setting.label, now, unit=setting.unit, hint=setting.unset)
            await self.ask(Form(setting.label, [field], lambda: save(field.value), note=setting.meaning))
        await self.load()
