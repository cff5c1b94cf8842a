"""Recipes by the published methods."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from edge.core.matching.search import MOST_RECIPE_INKS
from edge.samples import Sample
from edge.station.colour.colours import viewing_for
from edge.station.ink_sets.ink_set import InkSet
from edge.station.tools.published import METHODS, PublishedMatch, match_published
from tui.app.forms import ChoiceField, Field
from tui.screens.lists.cells import decimal, named_figures, recipe_text
from tui.screens.lists.pictures import Picture, picture_of
from tui.screens.pickers.files import one_of
from tui.screens.tools.colour_tool import OTHER_WAYS, ColourTool
from tui.text import Part, clipped
from tui.widgets.table import Column, Row, figure

_NAMES = {"weights": "By colour", "allen": "By colour (Allen)", "spectral": "By curve"}
_EACH = 3


class _Match(NamedTuple):
    method: str
    rank: int
    recipe: PublishedMatch


class Published(ColourTool[_Match]):
    TITLE = "Published methods"
    HELP = (
        "These recipes are for comparison. For ink to be mixed, start a job: it knows your inks better.\n"
        "The two methods by colour make the match under one light, with three inks at most. The method by curve "
        "follows the target's whole reflectance curve, so it needs a measured target.\n"
        "ΔE00 is what a simple mixing model predicts. Shape is 1 for a curve of the target's shape, and a lower "
        "figure warns that the match may fail under other lamps. Tries is how often the method refined its recipe."
    )
    COLUMNS = (Column("Method"), figure("ΔE00", 5), figure("Shape", 6), figure("Tries", 5, spare=True))

    def __init__(self, ink_set: InkSet) -> None:
        super().__init__()
        self._set = ink_set
        self.max_inks = 3

    def fetch(self) -> list[_Match]:
        return [
            _Match(method, rank, recipe)
            for target in self.colours
            for method in METHODS
            if target.reflectance or method != "spectral"
            for rank, recipe in enumerate(self._match(target, method), 1)
        ]

    def _match(self, target: Sample, method: str) -> list[PublishedMatch]:
        viewing = viewing_for(target, self.viewing)
        return match_published(self._set, target, viewing, method, max_inks=self.max_inks, count=_EACH)

    async def take(self, colours: list[Sample]) -> None:
        if target := await one_of(self, colours):
            await self.try_with(colours=[target])

    def options(self) -> dict[str, Field[Any]]:
        counts = [(str(count), count) for count in range(1, MOST_RECIPE_INKS + 1)]
        return {"max_inks": ChoiceField("Inks at most", counts, self.max_inks)}

    def lead(self) -> Sequence[Part]:
        if not self.colours:
            return ["Put the instrument on the colour to match, and press Enter.", OTHER_WAYS]
        target = self.colours[0]
        lacking = "The match by curve needs a measured target." * (not target.reflectance)
        return [f"Each method's best recipes for {clipped(target.name, 30)}.", lacking]

    def row(self, item: _Match) -> Row:
        recipe = item.recipe
        return Row(
            [
                f"{_NAMES[item.method]} {item.rank}",
                decimal(recipe.de00),
                decimal(recipe.gfc, 4),
                str(recipe.steps),
            ]
        )

    def notes(self, item: _Match) -> Sequence[Part]:
        recipe = item.recipe
        rmse = {} if recipe.rmse is None else {"Gap between the curves": recipe.rmse}
        figures = {"ΔE76": recipe.de76, **rmse}
        inks = recipe_text(recipe.inks) + f", extender {recipe.extender:.3g} %" * bool(recipe.inks)
        return [(inks, "bold"), named_figures(figures, figures.values(), 3)]

    def picture(self, item: _Match) -> Picture:
        return picture_of(
            self.viewing, ("Target", self.colours[0]), ("Recipe", Sample("", item.recipe.reflectance))
        )
