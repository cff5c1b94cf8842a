"""Spot colours from CMY dots: the fitted charts, and what each can print."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from textual.binding import Binding

from edge.formats import read_samples
from edge.samples import Lab, Sample
from edge.station.checks import checked_name, within
from edge.station.colour.compare import error_in_words
from edge.station.colour.origins import origin_warnings
from edge.station.tools.halftones import Build, Dots, Halftone, Halftones, fit_halftone
from tui.app.dialogs import Confirm
from tui.app.forms import ChoiceField, Field, Form, NumberField, TextField
from tui.app.screen import Keys, step
from tui.screens.lists.cells import cautions, decimal, light_text
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.lists.pictures import Picture
from tui.screens.pickers.file_picker import OpenFile
from tui.screens.pickers.files import Sheet
from tui.screens.tools.colour_tool import ColourTool
from tui.text import BAD, GOOD, MUTED, Part, lab_text, plain
from tui.widgets.swatch import chip
from tui.widgets.table import Column, Row, figure

_METHODS = (("Smooth (spline), the most accurate", "spline"), ("Planes, as published", "plane"))


class _Chart(NamedTuple):
    name: str
    model: Halftone


class ChartList(Shelf[_Chart]):
    TITLE = "Halftones"
    HELP = (
        "A chart is a file of patches, each with its C, M and Y dots and its measured colour, such as an IT8.7/4 "
        "from your press or a FOGRA data set. Patches with black are passed over.\n"
        "Mean and Max say how far the fit misses the chart's own patches, in ΔE76. The smooth fit is judged on each "
        "patch with that patch left out."
    )
    PICTURED = False
    COLUMNS = (
        Column("Chart"),
        Column("Model", 6),
        figure("Patches", 7, spare=True),
        figure("Mean", 5),
        figure("Max", 5, spare=True),
    )
    ON_ROW = ("open",)
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "open", "Open", tooltip="Find dots for colours, and colours for dots"),
        Binding("a", "new", "Add a chart", tooltip="Fit a chart from a file"),
        Binding("h", "planes", "Planes", tooltip="Show each plane, and its fit"),
    ]

    def shelf(self) -> Halftones:
        return Halftones(self.station.store)

    def fetch(self) -> list[_Chart]:
        return [_Chart(name, self.shelf().get(name)) for name in self.shelf().names()]

    def lead(self) -> Sequence[Part]:
        if not self.items:
            return [
                "Press a to add a chart from a file.",
                "It shows the station how your press prints C, M and Y dots.",
            ]
        return ["Press Enter to see whether this press can print a colour."]

    def row(self, item: _Chart) -> Row:
        model = item.model
        return Row(
            [item.name, model.method, f"{model.patches:,}", decimal(model.mean_de76), decimal(model.max_de76)]
        )

    def notes(self, item: _Chart) -> Sequence[Part]:
        return cautions(item.model.warnings, 3)

    def kept(self, item: _Chart) -> Kept:
        return Kept(item.name, item.name)

    def deleted(self) -> list[Kept]:
        return [Kept(name, name) for name in self.shelf().deleted()]

    def action_open(self) -> None:
        if not self.busy:
            self.app.push_screen(Builds(self.current))

    @step
    async def action_new(self) -> None:
        def read(path: Path, **options: Any) -> tuple[str, list[Sample]]:
            return path.stem, read_samples(path, **options)

        if not (found := await self.ask(OpenFile("Fit a chart", read))):
            return
        name, method = TextField("Name", found[0]), ChoiceField("Model", _METHODS)

        def fit() -> _Chart:
            return _Chart(
                checked_name(name.value, "a chart"), fit_halftone(found[1], self.viewing, method.value)
            )

        if not (chart := await self.ask(Form("Fit a chart", [name, method], fit, verb="Fit"))):
            return
        question = f'There is a chart "{chart.name}" already. It would go among the deleted ones.'
        taken = any(other.name == chart.name for other in self.items)
        if not taken or await self.ask(Confirm("Replace the chart?", question, "Replace it")):
            await self.call(lambda: self.shelf().put(*chart), "Saving")
            await self.load()
            self.point_at(lambda other: other.name == chart.name)

    @step
    async def action_planes(self) -> None:
        name, model = self.current
        rows = ["L* = A a* + B b* + C", "", f"Ink Dot %{'A':>8}{'B':>8}{'C':>7}{'R':>8}{'RMS':>6}"]
        for one in await self.call(model.planes, "Working"):
            figures = f"{one.a:8.3f}{one.b:8.3f}{one.c:7.1f}{one.correlation:8.4f}{one.rms:6.2f}"
            rows.append(f"{one.ink[0].upper():<3}{one.level:6.4g}{figures}")
        await self.ask(Sheet(f"The planes of {name}", rows, f"{name} planes"))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "planes":
            return bool(self.items) and self.current.model.method == "plane"
        return super().check_action(action, parameters)


class _Dotted(NamedTuple):
    cmy: Dots
    lab: Lab
    asked: Sample | None = None  # None for dots that were typed
    build: Build | None = None


class Builds(ColourTool[_Dotted]):
    HELP = (
        "For a colour, this finds the C, M and Y dots that print nearest to it, in percent. If even those miss by "
        "more than the tolerance, the colour is out of the press's gamut, and needs a spot ink."
    )
    COLUMNS = (Column("Colour"), figure("C", 4), figure("M", 4), figure("Y", 4), figure("ΔE", 4))
    BINDINGS: ClassVar[Keys] = [Binding("c", "dots", "CMY dots", tooltip="Predict the colour of given dots")]

    def __init__(self, chart: _Chart) -> None:
        super().__init__()
        self.title, self._model = f"Halftones: {chart.name}", chart.model
        self.questions: list[Sample | Dots] = []

    def fetch(self) -> list[_Dotted]:
        colours = [asked for asked in self.questions if isinstance(asked, Sample)]
        tolerance = within(self.tolerance, 0.01, 100, "The tolerance")
        builds, found = iter(self._model.separate(colours, self.viewing, tolerance)), []
        for asked in self.questions:
            if isinstance(asked, Sample):
                build = next(builds)
                found.append(_Dotted(build.cmy, build.lab, asked, build))
            else:
                found.append(_Dotted(asked, self._model.predict([asked], self.viewing)[0]))
        return found

    async def take(self, colours: Sequence[Sample | Dots]) -> None:
        await self.try_with(questions=[*colours, *self.questions])

    def options(self) -> dict[str, Field[Any]]:
        return {"tolerance": NumberField("Tolerance", self.tolerance, unit="ΔE")}

    def lead(self) -> Sequence[Part]:
        others = "Or press p for a kept target, l for Lab, f for a file, or c to type dots."
        return ["Put the instrument on a spot colour, and press Enter.", *[others] * (not self.items)]

    def row(self, item: _Dotted) -> Row:
        build = item.build
        name = build.name + " !" * (not build.in_gamut) if build else "Typed dots"
        cells = [
            name,
            *(decimal(dot, 1 if dot < 99.95 else 0) for dot in item.cmy),
            decimal(build.de00 if build else None, 1),
        ]
        return Row(cells, chip(item.lab, build.viewing if build else self._model.viewing(self.viewing)))

    def notes(self, item: _Dotted) -> Sequence[Part]:
        build, dots = item.build, "C {:.1f}  M {:.1f}  Y {:.1f}".format(*item.cmy)
        light = light_text(build.viewing if build else self._model.viewing(self.viewing))
        printed = (f"These dots print {lab_text(item.lab)}, {light}", MUTED)
        if build is None or item.asked is None:
            return [(dots, "bold"), printed]
        if build.in_gamut:
            verdict = plain(("CMY can print it: ", GOOD), (dots, "bold"))
        else:
            words = error_in_words(build.wanted, build.lab)
            verdict = plain(
                ("CMY cannot print it.", BAD), f" The nearest is ΔE {build.de00:.1f} off: {words}."
            )
        return [
            verdict,
            printed,
            *cautions(origin_warnings(Sample("", origin=self._model.origin), item.asked), 1),
        ]

    def picture(self, item: _Dotted) -> Picture:
        if item.build is None:
            return Picture([("Dots", item.lab)], (), self._model.viewing(self.viewing))
        return Picture([("Wanted", item.build.wanted), ("Dots", item.lab)], (), item.build.viewing)

    @step
    async def action_dots(self) -> None:
        cyan, magenta, yellow = fields = [NumberField(ink, unit="%") for ink in ("Cyan", "Magenta", "Yellow")]

        def accept() -> Dots:
            dots = (cyan.value, magenta.value, yellow.value)
            self._model.predict([dots], self.viewing)  # refuses what is no build
            return dots

        if dots := await self.ask(Form("What do these dots print?", fields, accept, verb="Predict")):
            await self.take([dots])
