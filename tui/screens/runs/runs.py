"""The list of runs, and how a new one starts."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import ClassVar

from textual.binding import Binding

from edge.samples import Sample
from edge.station.colour.tolerance import limits_in, limits_text
from edge.station.recipes.conditions import Conditions
from edge.station.runs.run import ColourRecord, RunRecord
from edge.station.runs.runs import Runs, with_tolerance
from edge.wording.pressroom.reports import STANDARDS, shown_time
from tui.app.forms import ChoiceField, Form, NumberField, TextField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, step
from tui.screens.lists.listing import Listing
from tui.screens.lists.pictures import Picture, chip_of, picture_of
from tui.screens.runs.choosing import ask_for_colour
from tui.screens.runs.opacity import OpacityScreen
from tui.screens.runs.reports import save_run_report
from tui.screens.runs.run import RunScreen
from tui.screens.runs.tints import TintScreen
from tui.text import MUTED, Part
from tui.widgets.table import Column, Row, figure

_LATEST = 500
_Listed = tuple[int, RunRecord]


class RunList(Listing[_Listed]):
    TITLE = "Runs"
    HELP = (
        "A run watches one or more colours while the press prints, and ends in a report for the customer. "
        "Start one on an approved job, or on any colour without a recipe.\n"
        "Tints and opacity are under More."
    )
    COLUMNS = (figure("Run", 4), Column("Name"), Column("", 7), Column("Started", 16, spare=True))
    ON_ROW = ("report",)
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "open", "Open"),
        Binding("a", "new", "New", tooltip="Start a run"),
        Binding("s", "report", "Report", tooltip="Save a report for the customer"),
        unkeyed("tints", "Tints", "Measure a ramp of tints, and make its plate curve"),
        unkeyed("opacity", "Opacity", "Measure a print over white and over black"),
    ]

    def fetch(self) -> list[_Listed]:
        return list(islice(Runs(self.station.store).history(), _LATEST))

    def lead(self) -> Sequence[Part]:
        start = (
            "Press Enter to open a run, or a to start one." if self.items else "Press Enter to start a run."
        )
        return [start, "Tints and opacity are under * More."]

    def row(self, item: _Listed) -> Row:
        number, record = item
        state = "running" if record["until"] is None else "ended"
        return Row(
            [str(number), record["name"], state, shown_time(record["started"])],
            chip_of(_first(record), self.viewing),
        )

    def notes(self, item: _Listed) -> Sequence[Part]:
        names = [colour["target"]["name"] for colour in item[1]["colours"]]
        return [(", ".join(names), MUTED)] * (len(names) > 1)

    def picture(self, item: _Listed) -> Picture:
        return picture_of(self.viewing, ("Target", _first(item[1])))

    def keys(self) -> list[tuple[str, str]]:
        listed = super().keys()
        return (
            listed
            if self.items
            else [(key, "Start a run" if key == "Enter" else word) for key, word in listed]
        )

    def action_open(self) -> None:
        if self.items:
            self.start_step(lambda: self._watch(self.current[0]))
        else:
            self.action_new()

    @step
    async def action_new(self) -> None:
        if (colour := await ask_for_colour(self, "Start a run")) and (
            number := await self.ask(self._options(colour))
        ):
            await self._watch(number)

    def _options(self, colour: ColourRecord) -> Form[int]:
        conditions = Conditions.from_record(colour["conditions"])
        name = TextField("Name", colour["target"]["name"])
        tolerance = NumberField("Tolerance", conditions.tolerance, unit="ΔE")
        limits = TextField(
            "Other limits", limits_text(conditions.limits), hint="as in: cmc=2 dl=1", required=False
        )
        standard = ChoiceField("Judge against", [(words, key) for key, words in STANDARDS.items()], "both")
        positions = TextField("Positions", hint="as in: left, right", required=False)
        film = ChoiceField("Ink film", [("as the press allows", False), ("fixed, as by an anilox", True)])

        def start() -> int:
            watched = with_tolerance(colour, tolerance.value, limits_in(limits.value))
            if "job" not in watched:
                watched["target"]["name"] = name.value
            across = list(filter(str.strip, re.split("[,/]", positions.value)))
            return (
                Runs(self.station.store)
                .start(
                    [watched],
                    name=name.value,
                    positions=across,
                    standard=standard.value,
                    fixed_film=film.value,
                )
                .id
            )

        return Form("Start a run", [name, tolerance, limits, standard, positions, film], start, verb="Start")

    async def _watch(self, number: int) -> None:
        await self.ask(RunScreen(lambda runs: runs.get(number)))
        await self.load()
        self.point_at(lambda item: item[0] == number)

    @step
    async def action_report(self) -> None:
        await save_run_report(self, self.current[0])

    @step
    async def action_tints(self) -> None:
        await self.ask(TintScreen())

    @step
    async def action_opacity(self) -> None:
        await self.ask(OpacityScreen())


def _first(record: RunRecord) -> Sample:
    return Sample.from_record(record["colours"][0]["target"])
