"""The prints that an ink set is fitted on."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding

from edge.station.ink_sets.ink_set import InkSet, SetSample
from edge.station.shop.refreshing import samples_changed
from edge.station.tools.ladders import faults_in_set
from tui.app.screen import Keys, step
from tui.screens.lists.cells import cautions, counted, decimal, recipe_text
from tui.screens.lists.listing import Listing
from tui.screens.lists.pictures import Picture, chip_of, ladder_picture, percent_of, picture_of
from tui.text import CAUTION, MUTED, Part
from tui.widgets.table import Column, Row, figure


class SampleList(Listing[SetSample]):
    """All of them or, given an ink, its ladder."""

    HELP = (
        "ΔE is how far a print lies from what all the other prints predict for it. A suspect lies so far off that "
        "the station leaves it out of the fit: it may be weighed wrong, smudged or mislabelled.\n"
        "Exclude a print that you know is bad, and keep one that you trust. Either can be changed again."
    )
    COLUMNS = (Column("Print"), figure("ΔE", 5), Column("", 8))
    BINDINGS: ClassVar[Keys] = [
        Binding("x", "judge(True)", "Exclude", tooltip="Leave this print out, and fit again"),
        Binding("k", "judge(False)", "Keep", tooltip="Take this print in, and fit again"),
    ]

    def __init__(self, ink_set: InkSet, ink: str | None = None) -> None:
        super().__init__()
        self.title = f"Ladder of {ink}" if ink else f"Samples of {ink_set.name}"
        self._set, self._ink = ink_set, ink
        self._faults: dict[float, str] = {}

    def fetch(self) -> list[SetSample]:
        self._set = ink_set = self.station.ink_sets.get(self._set.name)
        if self._ink is None:
            return sorted(ink_set.samples, key=lambda one: (not one.suspect, not one.excluded))
        self._faults = {fault.percent: fault.message for fault in faults_in_set(ink_set, self._ink)}
        steps = [one for one in ink_set.samples if list(one.sample.inks) == [self._ink]]
        return sorted(steps, key=lambda one: percent_of(one.sample))

    def lead(self) -> Sequence[Part]:
        if suspects := sum(one.suspect for one in self.items):
            return [
                f"{counted(suspects, 'suspect print')}, left out for now. Press x to exclude one, or k to keep it."
            ]
        return [f"{counted(len(self.items), 'print')}, and none is suspect."]

    def row(self, item: SetSample) -> Row:
        faulty = percent_of(item.sample) in self._faults
        states = {
            "excluded": item.excluded,
            "suspect": item.suspect,
            "remake": faulty,
            "from job": item.from_job,
        }
        state = next((word for word, holds in states.items() if holds), "")
        style = MUTED if item.excluded else CAUTION if item.suspect or faulty else ""
        return Row([item.sample.name, decimal(item.error), state], chip_of(item.sample, self.viewing), style)

    def notes(self, item: SetSample) -> Sequence[Part]:
        fault = self._faults.get(percent_of(item.sample))
        return cautions([fault]) if fault else [(recipe_text(item.sample.inks), MUTED)]

    def picture(self, item: SetSample) -> Picture:
        if self._ink is None:
            return picture_of(self.viewing, ("Print", item.sample))
        shown = [one.sample for one in self.items if one is item or not one.excluded]
        return ladder_picture(self._set.substrate, shown, item.sample, self._faults)

    @step
    async def action_judge(self, exclude: bool) -> None:
        item, sets = self.current, self.station.ink_sets
        await self.call_with_progress(
            lambda progress: samples_changed(
                sets, sets.judge(self._set.name, [item.number], exclude=exclude, progress=progress)
            ),
            "Fitting",
        )
        await self.load()
        self.point_at(lambda other: other.number == item.number)
        self.announce("It is excluded. k takes it in again." if exclude else "It is in the fit.", "good")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "judge":
            return bool(self.items) and (self.current.suspect or self.current.excluded != parameters[0])
        return super().check_action(action, parameters)
