"""Samples against a standard."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from textual.binding import Binding

from edge.samples import Sample
from edge.station.checks import within
from edge.station.colour.compare import FORMULA_NAMES, Comparison, compare
from tui.app.forms import ChoiceField, Field, NumberField
from tui.app.screen import Keys, step
from tui.screens.lists.cells import cautions, decimal, fact, light_text, named_figures
from tui.screens.lists.pictures import Picture, chip_of, picture_of
from tui.screens.pickers.files import one_of
from tui.screens.tools.colour_tool import OTHER_WAYS, ColourTool
from tui.text import BAD, GOOD, Part, clipped, plain
from tui.widgets.table import Column, Row, figure


class _Result(NamedTuple):
    sample: Sample
    found: Comparison


class Compare(ColourTool[_Result]):
    TITLE = "Compare"
    HELP = (
        "The first colour is the standard, and each later one passes or fails against it.\n"
        "ΔL, ΔC and ΔH are the lightness, chroma and hue parts of the difference, sample minus standard. "
        "Metamerism is how far the two drift apart under other lamps.\n"
        "Curves tells how alike the two reflectance curves are. Their shape (GFC) is 1, and their gap (RMSE) is 0, "
        "where they are the same."
    )
    COLUMNS = (Column("Sample"), figure("ΔE", 6), Column("", 4))
    BINDINGS: ClassVar[Keys] = [Binding("a", "new", "New standard")]
    standard: Sample | None = None
    formula = "de00"

    def fetch(self) -> list[_Result]:
        standard, tolerance = self.standard, within(self.tolerance, 0.01, 100, "The tolerance")
        if standard is None:
            return []
        return [
            _Result(one, compare(standard, one, self.viewing, tolerance, self.formula))
            for one in self.colours
        ]

    async def take(self, colours: list[Sample]) -> None:
        if self.standard:
            await super().take(colours)
        elif standard := await one_of(self, colours):
            others = [colour for colour in colours if colour is not standard]
            measured = standard is self.measured
            await self.try_with(
                standard=replace(standard, name="Standard") if measured else standard, colours=others
            )

    def options(self) -> dict[str, Field[Any]]:
        return {
            "tolerance": NumberField("Tolerance", self.tolerance),
            "formula": ChoiceField(
                "Formula", [(name, key) for key, name in FORMULA_NAMES.items()], self.formula
            ),
        }

    def lead(self) -> Sequence[Part]:
        if self.standard is None:
            return ["Put the instrument on the standard, and press Enter.", OTHER_WAYS]
        terms = f"{FORMULA_NAMES[self.formula]} {self.tolerance:g}, {light_text(self.viewing)}"
        return [
            "Put the instrument on a sample, and press Enter.",
            f"{clipped(self.standard.name, 20)}: tolerance {terms}",
        ]

    def draw(self) -> None:
        super().draw()
        if self.standard and not self.items:
            self.aside.show(picture_of(self.viewing, ("Standard", self.standard)))

    def row(self, item: _Result) -> Row:
        cells = [item.sample.name, decimal(item.found.de), "pass" if item.found.passed else "FAIL"]
        return Row(cells, chip_of(item.sample, self.viewing))

    def notes(self, item: _Result) -> Sequence[Part]:
        found = item.found
        others = {
            FORMULA_NAMES[key]: de
            for key, de in found.differences.items()
            if key not in (self.formula, "cmc11")
        }
        rows = [
            plain(("Pass", GOOD)) if found.passed else plain(("Fail", BAD), f": {found.words}"),
            fact("Parts", named_figures(("ΔL", "ΔC", "ΔH"), found.parts)),
            fact("Formulas", named_figures(others, others.values())),
        ]
        if found.gfc is not None and found.rmse is not None:
            rows.append(fact("Metamerism", named_figures(found.metamerism, found.metamerism.values())))
            rows.append(fact("Curves", named_figures(("shape", "gap"), (found.gfc, found.rmse), 4)))
        return [*rows, *cautions(found.warnings, 1)]

    def picture(self, item: _Result) -> Picture:
        return picture_of(self.viewing, ("Standard", self.standard or item.sample), ("Sample", item.sample))

    @step
    async def action_new(self) -> None:
        await self.try_with(standard=None, colours=[])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self.standard is not None if action == "new" else super().check_action(action, parameters)
