"""The density predictor, both ways."""

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from textual.binding import Binding

from edge.core.colour.bands import WAVELENGTHS
from edge.core.colour.density import CHANNELS, STATUSES
from edge.samples import Sample
from edge.station.checks import within
from edge.station.colour.colorimetry import Colour, describe
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.recipe import grams_text
from edge.station.tools.dilutions import Dilutions, Tint
from edge.station.tools.ladders import weighing_sheet
from tui.app.forms import ChoiceField, Field, Form, NumberField, OptionalNumberField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, step
from tui.screens.lists.cells import cautions, decimal, density_figures, fact, light_text, named_figures
from tui.screens.lists.pictures import Picture, chip_of, picture_of
from tui.screens.pickers.files import Sheet
from tui.screens.tools.colour_tool import ColourTool, choice
from tui.text import Part
from tui.widgets.table import Column, Row, figure


class _Density(NamedTuple):
    value: float
    channel: str


_Question = float | _Density | Sample  # a percent, a density or a colour


class _Answer(NamedTuple):
    question: _Question
    tint: Tint
    colour: Colour


class Dilution(ColourTool[_Answer]):
    HELP = (
        "From the ink's ladder, this tells how any dilution with extender prints, and which dilution gives a "
        "density or comes nearest to a colour. The grams are for the batch under Settings.\n"
        "At each wavelength, density is fitted by a line or a parabola, up to the largest useful ratio: above it, "
        "more ink adds little. Fit shows them. Proof any dilution outside the measured range."
    )
    BINDINGS: ClassVar[Keys] = [
        unkeyed("density", "Density", "Find the dilution for a density"),
        unkeyed("percent", "Percent", "Predict a dilution, in percent of ink"),
        Binding("h", "fit", "Fit", tooltip="Show the line or parabola of each wavelength"),
    ]
    _model: Dilutions

    def __init__(self, ink_set: InkSet, ink: str) -> None:
        super().__init__()
        self.title, self._set, self._ink = f"Dilute {ink}", ink_set, ink
        self.questions: list[_Question] = []
        self.status, self.relative, self.published = "T", False, False
        self.largest: float | None = None

    def fit(self) -> Dilutions:
        ladder, strength = self._set.ladder(self._ink), self._set.details(self._ink).strength
        return Dilutions(
            ladder, self._set.substrate, published=self.published, largest=self.largest, strength=strength
        )

    def fetch(self) -> list[_Answer]:
        model, paper = self.fit(), self._set.substrate if self.relative else None
        tints = [(question, self._tint(model, question)) for question in self.questions]
        self._model = model
        return [
            _Answer(asked, tint, describe(tint.sample, self.viewing, self.status, paper))
            for asked, tint in tints
        ]

    def _tint(self, model: Dilutions, question: _Question) -> Tint:
        if isinstance(question, Sample):
            return model.for_colour(question, self.viewing, self.tolerance)
        if isinstance(question, _Density):
            return model.for_density(question.value, question.channel, self.status, relative=self.relative)
        return model.at(question)

    async def take(self, colours: Sequence[_Question]) -> None:
        await self.try_with(questions=[*colours, *self.questions])

    def options(self) -> dict[str, Field[Any]]:
        return {
            "status": choice("Status", list(STATUSES), self.status),
            "relative": ChoiceField(
                "Density", [("Absolute", False), ("Relative to the paper", True)], self.relative
            ),
            "largest": OptionalNumberField(
                "Largest ratio", self.largest, unit="%", hint="found from the ladder"
            ),
            "published": ChoiceField("Curves", [("Best fit", False), ("As published", True)], self.published),
        }

    def lead(self) -> Sequence[Part]:
        model = self._model
        held = f"Fitted from {model.weakest:g} % to the largest useful ratio, {model.largest:g} %."
        sentence = "Press Enter to measure a colour, or * to type a density or a percent."
        return [sentence] if self.items and self.compact else [sentence, held, *cautions(model.warnings, 1)]

    def columns(self) -> Sequence[Column]:
        return (
            Column("Asked for"),
            figure("Ink %", 6),
            figure(f"D{self._model.channel}", 4),
            figure("ΔE", 4),
        )

    def row(self, item: _Answer) -> Row:
        asked, density = item.question, (item.colour.density or {})[self._model.channel]
        if isinstance(asked, _Density):
            name = f"Density {asked.value:g} {asked.channel.upper()}"
        else:
            name = asked.name if isinstance(asked, Sample) else f"{asked:g} %"
        cells = [
            name + " !" * (not item.tint.reached),
            decimal(item.tint.percent),
            decimal(density),
            decimal(item.tint.de00, 1),
        ]
        return Row(cells, chip_of(item.tint.sample, self.viewing))

    def notes(self, item: _Answer) -> Sequence[Part]:
        density, resolution = item.colour.density or {}, self.settings.resolution
        mixes = (
            weighing_sheet([item.tint.percent], self.settings.batch, resolution) if item.tint.percent else []
        )
        weights = [
            (
                f"{grams_text(mix.ink, resolution)} g {self._ink} + {grams_text(mix.extender, resolution)} g extender",
                "bold",
            )
            for mix in mixes
        ]
        colour = fact(
            light_text(item.colour.viewing), named_figures(("L*", "a*", "b*"), item.colour.lab), width=10
        )
        densities = fact(f"Status {self.status}", density_figures(density), width=10)
        return [*weights, colour, densities, *cautions(item.tint.warnings, 1)]

    def picture(self, item: _Answer) -> Picture:
        wanted = [("Wanted", item.question)] if isinstance(item.question, Sample) else []
        return picture_of(self.viewing, *wanted, ("Tint", item.tint.sample))

    @step
    async def action_percent(self) -> None:
        percent = NumberField("Ink", unit="%", hint="the rest is extender")
        if await self.ask(
            Form("How does it print?", [percent], lambda: self._model.at(percent.value), verb="Predict")
        ):
            await self.take([percent.value])

    @step
    async def action_density(self) -> None:
        value = NumberField("Density", hint="such as 0.85")
        channel = ChoiceField("Filter", [(one.upper(), one) for one in CHANNELS], self._model.channel)
        note = f"Status {self.status}, {'relative to the paper' if self.relative else 'absolute'}."

        def accept() -> _Density:
            return _Density(within(value.value, 0, 4, "The density"), channel.value)

        if asked := await self.ask(
            Form("Which dilution reads this?", [value, channel], accept, note=note, verb="Find")
        ):
            await self.take([asked])

    @step
    async def action_fit(self) -> None:
        model = self._model
        axis = f"ln(1 + {model.bend:.4g}c) / ln({1 + model.bend:.5g})" if model.bend else "c"
        rows = ["D = a2 u² + a1 u + a0", f"u = {axis}, for the ink's fraction c", *model.warnings]
        rows += [f"It meets the steps within ΔE {model.max_de00:.2f}.", ""]
        rows.append(f" nm  {'Shape':<8}{'a2':>9}{'a1':>9}{'a0':>9}")
        for nm, row in zip(WAVELENGTHS, model.coefficients, strict=True):
            rows.append(
                f"{nm}  {'parabola' if row[0] else 'line':<8}" + "".join(f"{value:9.4f}" for value in row)
            )
        await self.ask(Sheet(f"The fit of {self._ink}", rows, f"{self._ink} fit"))
