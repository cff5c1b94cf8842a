"""A guided measurement of a ramp of tints, with its curve."""

from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.runs.ramp_draft import RampDraft, RampDrafts, tints_in
from edge.station.runs.tints import Ramp, ramps_in, write_plate_curves
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Pick
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, StationScreen, step
from tui.screens.lists.cells import cautions, decimal
from tui.screens.pickers.files import open_samples, save
from tui.screens.runs.chart import Chart, Series
from tui.text import MUTED, lines
from tui.widgets.bars import Lines
from tui.widgets.table import Row, Table, figure

_COLUMNS = (figure("Patch", 5), figure("Tone", 5), figure("Gain", 5))
_CURVE_FORMATS = (("CSV, for a spreadsheet", ".csv"), ("CGATS, for plate software", ".txt"))


class TintScreen(StationScreen[None]):
    TITLE = "Tints"
    HELP = (
        "Measure the paper, the solid and the halftone tints of one ink, all on one sheet.\n"
        "Tone is the spot colour tone value of ISO 20654 (SCTV), which should equal the patch's percent. "
        "Gain is the dot gain by Murray and Davies, as a densitometer gives it.\n"
        "The plate curve says which dot to put on the plate for each tone that you want."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "measure", "Measure", tooltip="Measure the marked patch"),
        Binding("e", "export", "Export", tooltip="Save the plate curve that makes the ramp linear"),
        Binding("a", "new", "New", tooltip="Start another ramp, with its own steps"),
        Binding("f", "file", "File", tooltip="Show a ramp from a file"),
        Binding("up", "move(-1)", "Move", key_display="↑↓", show=False),
        Binding("down", "move(1)"),
    ]
    DEFAULT_CSS = """
    TintScreen Horizontal { margin-top: 1; }
    TintScreen Table { width: 23; }
    TintScreen.-wide #body { padding: 2 4 1 4; }
    TintScreen.-wide Chart { margin-left: 4; }
    """

    def __init__(self, solid: Subject | None = None) -> None:
        """`solid` tells an emulated bench which ink this is."""
        super().__init__()
        self._solid = replace(solid, kind="print") if solid else Subject("print", {"Rubine": 30.0})
        self._draft: RampDraft | None = None  # None while a file's ramp is shown
        self._ramp: Ramp | None = None
        self._nominals: list[float] = []
        self._lead, self._table, self._chart, self._notes = Lines(), Table(), Chart(), Lines()

    def body(self) -> ComposeResult:
        yield self._lead
        yield Horizontal(self._table, self._chart)
        yield self._notes

    async def load(self) -> None:
        self._show_draft(await self.call(RampDrafts(self.station.store).get))

    def _show_draft(self, draft: RampDraft) -> None:
        self._draft, self._nominals = draft, list(draft.readings)
        try:
            self._ramp = draft.ramp()
        except InkmatchError as error:
            self._ramp = None
            self.announce(str(error), "error")
        if draft.next_patch is not None:
            self._table.at = self._nominals.index(draft.next_patch)
        self._draw()

    def _draw(self) -> None:
        ramp, draft = self._ramp, self._draft
        steps = {one.nominal: one for one in ramp.steps} if ramp else {}

        def row(at: int) -> Row:
            nominal = self._nominals[at]
            label = {0.0: "Paper", 100.0: "Solid"}.get(nominal, f"{nominal:g} %")
            if found := steps.get(nominal):
                return Row([label, decimal(found.sctv, 1), f"{found.murray_davies - nominal:+z.1f}"])
            return Row([label, "read" if draft and draft.readings[nominal] else "", ""])

        self._table.show(_COLUMNS, len(self._nominals), row)
        self.title = f"Tints: {(draft or ramp or RampDraft('', {})).name}"
        self._lead.show(lines((self._sentence(), "bold")))
        points = [(one.nominal, one.sctv) for one in steps.values()]
        self._chart.show(
            Series("Tone", points, (0, 100), (0, 100), [(0, 0), (100, 100)], "linear", decimals=0)
        )
        band = [(f"Gain is taken at {ramp.band}.", MUTED)] if ramp else []
        self._notes.show(lines(*cautions(ramp.warnings if ramp else []), *band))
        self.draw_bars()

    def _sentence(self) -> str:
        nominal = self._nominals[self._table.at]
        if self._draft and (self._draft.next_patch is not None or not self._ramp):
            patch = (
                "the unprinted paper"
                if nominal == 0
                else "the solid"
                if nominal == 100
                else f"the {nominal:g} % tint"
            )
            return f"Put the instrument on {patch}, and measure."
        assert self._ramp
        worst = max(self._ramp.steps, key=lambda one: abs(one.sctv - one.nominal))
        return f"Furthest off: {worst.nominal:g} % prints as {worst.sctv:.1f}. e saves the plate curve."

    def wanted(self) -> Subject | None:
        return replace(self._solid, dots=self._nominals[self._table.at]) if self._draft else None

    async def use_reading(self, reading: Sample) -> None:
        draft, nominal = self._draft, self._nominals[self._table.at]
        assert draft
        self._show_draft(
            await self.call(lambda: RampDrafts(self.station.store).record(draft, nominal, reading), "Saving")
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        tinted = self._ramp is not None and len(self._ramp.steps) > 2
        own = {"measure": self._draft is not None, "export": tinted, "move": bool(self._nominals)}
        return own[action] if action in own else super().check_action(action, parameters)

    def action_measure(self) -> None:
        self.measure()

    def action_move(self, by: int, unit: str = "row") -> None:
        if not self.busy:
            self._table.move(by, unit)
            self._draw()
            if subject := self.wanted():
                self.shell.place(subject)

    @step
    async def action_new(self) -> None:
        drafts = RampDrafts(self.station.store)
        last = await self.call(drafts.get)
        name = TextField("Ink", last.name)
        tints = TextField("Tints", " ".join(f"{tint:g}" for tint in list(last.readings)[1:-1]))
        form = Form(
            "New ramp",
            [name, tints],
            lambda: drafts.start(name.value, tints_in(tints.value)),
            verb="Start",
            note="The readings of the last ramp are dropped.",
        )
        if draft := await self.ask(form):
            self._show_draft(draft)

    @step
    async def action_file(self) -> None:
        if not (samples := await open_samples(self, "Read tints")):
            return
        ramps, warnings = await self.call(lambda: ramps_in(samples), "Working")
        ramp = (
            await self.ask(Pick("Which ink?", [(one.name, one) for one in ramps])) if ramps[1:] else ramps[0]
        )
        if ramp:
            self._draft, self._ramp = None, ramp._replace(warnings=ramp.warnings + warnings)
            self._nominals, self._table.at = [one.nominal for one in ramp.steps], 0
            self._draw()

    @step
    async def action_export(self) -> None:
        if (ramp := self._ramp) and (suffix := await self.ask(Pick("Plate curve", _CURVE_FORMATS))):
            await save(
                self,
                "Save the plate curve",
                f"{ramp.name} plate curve",
                suffix,
                lambda path: write_plate_curves(path, [ramp]),
            )
