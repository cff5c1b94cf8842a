"""The job as it is laid out on the screen."""

from collections.abc import Sequence

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, HorizontalGroup, Vertical, VerticalGroup
from textual.content import Content
from textual.message import Message
from textual.widget import Widget

from edge.station.colour.colours import lab_of, viewing_for
from edge.station.colour.tolerance import tolerance_outline
from edge.station.recipes.recipe import Recipe
from tui.app.theme import size_class
from tui.screens.jobs.outlook import Outlook
from tui.screens.jobs.prompts import Prompt, headline, parts_of_the_miss, recipe_name, story
from tui.text import CAUTION, MUTED, lines, padded, plain
from tui.widgets.bars import Lines
from tui.widgets.figures import Figures
from tui.widgets.plots import AbPlot, Curve, SpectrumPlot
from tui.widgets.swatch import Swatches

_STORY_LINES = 8
_RECIPE_ROWS = {"-compact": 4, "-normal": 5, "-wide": 10}  # more would crowd out the warnings


class RecipeTable(Widget):
    DEFAULT_CSS = "RecipeTable { margin-bottom: 1; text-wrap: nowrap; text-overflow: clip; }"
    _recipes: Sequence[Recipe] = ()
    _chosen: Recipe | None = None
    _first = 0  # in view

    class Pointed(Message):
        def __init__(self, at: int) -> None:
            super().__init__()
            self.at = at

    def on_click(self, event: events.Click) -> None:
        if 0 < event.y < self.size.height:
            self.post_message(self.Pointed(self._first + event.y - 1))

    def show(self, recipes: Sequence[Recipe], at: int, most: int) -> None:
        """It scrolls so that the neighbours of the chosen recipe stay in view, for a finger to reach."""
        self._first = max(min(self._first, at - 1, len(recipes) - most), min(at + 2, len(recipes)) - most, 0)
        self._recipes, self.display = recipes[self._first :][:most], bool(recipes)
        self._chosen = recipes[at] if recipes else None
        self.styles.height = len(self._recipes) + 1
        self.refresh()

    def render(self) -> Content:
        narrow = self.size.width < 70
        columns = {
            "ΔE" if narrow else "Expect ΔE": [f"{one.expected_de00:.1f}" for one in self._recipes],
            "Lamp" if narrow else "Other lamps": [_figure(one.metamerism, 1) for one in self._recipes],
            "Cost" if narrow else "Cost/kg": [_figure(one.cost, 2) for one in self._recipes],
        }
        rows = [""] * (len(self._recipes) + 1)
        for title, cells in columns.items():
            if any(cells):
                width = max(map(len, [title, *cells])) + (1 if narrow else 2)
                rows = [row + cell.rjust(width) for row, cell in zip(rows, [title, *cells], strict=True)]
        room = min(self.size.width - len(rows[0]), 58)
        listed = [
            plain(
                (
                    padded(f"{'>' if one is self._chosen else ' '} {recipe_name(one)}", room) + row,
                    self._style(one),
                )
            )
            for one, row in zip(self._recipes, rows[1:], strict=True)
        ]
        return lines((padded("  Recipe", room) + rows[0], MUTED), *listed)

    def _style(self, recipe: Recipe) -> str:
        return "bold reverse $primary" if recipe is self._chosen else "" if recipe.in_tolerance else CAUTION


def _figure(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


class JobPanels(Vertical):
    """What to do is on the left and the evidence on the right. A compact screen shows one of the two."""

    SCOPED_CSS = False  # the size class is the screen's
    DEFAULT_CSS = """
    JobPanels #words { width: 1fr; padding-right: 2; }
    JobPanels #sentence { text-style: bold; }
    JobPanels Swatches, JobPanels #plots { width: 40%; }
    JobPanels #task { width: 1fr; padding-right: 2; }
    JobPanels #story { display: none; }

    .-compact JobPanels RecipeTable { margin-bottom: 0; }
    .-compact JobPanels #words, .-compact JobPanels #task { padding-right: 0; }
    .-compact JobPanels Swatches { width: 19; height: 4; padding-left: 1; }
    .-compact JobPanels #plots, .-compact JobPanels.-plots #task { display: none; }
    .-compact JobPanels.-plots #plots { display: block; width: 1fr; layout: horizontal; }
    .-compact JobPanels AbPlot { margin-left: 1; }

    .-wide JobPanels #sentence { margin-top: 1; }
    .-wide JobPanels Swatches { height: 8; }
    .-wide JobPanels #task { padding-right: 4; }
    .-wide JobPanels #story { display: block; height: auto; margin: 1 0; }
    .-wide JobPanels AbPlot { margin: 1 0; }
    """

    def __init__(self) -> None:
        super().__init__()
        self._headline, self._sentence = Lines(), Lines(id="sentence")
        self._parts, self._caption, self._story = Lines(id="parts"), Lines(), Lines()
        self._swatches, self._table, self._figures = Swatches(), RecipeTable(), Figures()
        self.laid_out_for = ""  # a size class
        self._spectra, self._trail = SpectrumPlot(), AbPlot()

    def compose(self) -> ComposeResult:
        words = VerticalGroup(self._headline, self._sentence, id="words")
        yield HorizontalGroup(words, self._swatches, id="band")
        yield self._parts
        yield self._table
        with Horizontal():
            so_far = VerticalGroup(self._story, id="story")
            yield Vertical(self._caption, self._figures, so_far, id="task")
            yield Vertical(self._spectra, self._trail, id="plots")

    def show(self, outlook: Outlook, prompt: Prompt) -> None:
        recipe, size = outlook.recipe, size_class(self.app.size)
        wide, self.laid_out_for = size == "-wide", size
        self._headline.show(headline(outlook))
        self._sentence.show(plain(prompt.sentence))
        parts = parts_of_the_miss(outlook.job)
        self._parts.show(lines(*[parts] * bool(parts), *[" "] * (size != "-compact")))
        self._table.show(outlook.recipes, outlook.at, _RECIPE_ROWS[size])
        self._caption.show(plain((prompt.caption, MUTED)))
        self._figures.show(prompt.figures, prompt.notes, large=prompt.large or (wide and recipe is not None))
        told = story(outlook.job)[-_STORY_LINES:] if wide and outlook.job.trials else []
        self._story.show(lines(("So far", "bold"), *told) if told else plain())
        self._show_colours(outlook, recipe or outlook.bucket)

    def _show_colours(self, outlook: Outlook, expected: Recipe | None) -> None:
        job = outlook.job
        viewing = viewing_for(job.target, job.conditions.viewing)
        target = lab_of(job.target, viewing)
        colours = [("Target", target)]
        curves = (
            [Curve("Target", job.target.reflectance, "$foreground", True)] if job.target.reflectance else []
        )
        points = [
            (str(number), verdict.lab)
            for number, (verdict, standing) in enumerate(zip(job.verdicts, job.standings, strict=True), 1)
            if standing.counts
        ]
        if job.trials:
            label = "Reading" if job.stage == "doubted" else f"Trial {len(job.trials)}"
            colours.append((label, job.verdicts[-1].lab))
            if spectrum := job.conditions.finished(job.trials[-1].sample).reflectance:
                curves.append(Curve(label, spectrum))
            de00 = job.conditions.limits_for(job.target).get("de00")
            self._trail.show(target, points, tolerance_outline(target, de00) if de00 else ())
        elif expected:
            colours.append(("Bucket" if job.may_need_rescue else "Recipe", expected.lab))
            curves.append(Curve(colours[-1][0], expected.reflectance))
        self._swatches.show(colours, viewing)
        self._spectra.show(curves)
        self._trail.display = bool(points)
