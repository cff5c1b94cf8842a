"""The six steps to print next time."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.binding import Binding

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.ink_set import InkSet
from edge.station.tools.ladders import LadderPlan, plan_ladder, sheet_text, weighing_sheet
from edge.station.tools.published import single_constant
from tui.app.forms import Form, NumberField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, step
from tui.screens.builder.bench import BenchScreen
from tui.screens.builder.plan import plan_draft
from tui.screens.lists.cells import cautions, decimal
from tui.screens.lists.listing import Listing
from tui.screens.lists.pictures import chip_of
from tui.screens.pickers.files import Sheet
from tui.text import Part
from tui.widgets.table import Column, Row, figure

_RULES = {"error": "the usual rule", "derivative": "the other rule"}


class _Planned(NamedTuple):
    ink: str
    ladder: list[Sample]
    plan: LadderPlan | None
    refusal: str = ""


class Planning(Listing[_Planned]):
    TITLE = "Plan a ladder"
    HELP = (
        "From a full ladder, such as 5, 10 ... 100 %, a rule picks the six steps that are worth "
        "printing next time, as for a new paper.\n"
        "The usual rule (error sorting) keeps the steps where the ink's strength is most nearly in proportion to its "
        "amount. The other (first derivative) keeps those where it grows at the average rate.\n"
        "Six and All are the mean ΔE00 by which a simple mixing model misses the whole ladder, when it has learnt "
        "from those six steps and from all of them."
    )
    PICTURED = False
    COLUMNS = (
        Column("Ink"),
        Column("Steps, %", 24),
        figure("Six", 5, spare=True),
        figure("All", 5, spare=True),
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "sheet", "Weighing sheet"),
        Binding("o", "rule", "Other rule"),
        unkeyed("build", "Build", "Start a new ink set with these steps"),
    ]

    def __init__(self, ink_set: InkSet) -> None:
        super().__init__()
        self._set, self._rule = ink_set, "error"

    def fetch(self) -> list[_Planned]:
        ink_set, planned = self._set, []
        surface = single_constant(ink_set).surface
        for ink in ink_set.inks:
            ladder = ink_set.ladder(ink)
            try:
                planned.append(
                    _Planned(
                        ink, ladder, plan_ladder(ladder, ink_set.substrate, self.viewing, self._rule, surface)
                    )
                )
            except InkmatchError as error:
                planned.append(_Planned(ink, ladder, None, str(error)))
        return planned

    def lead(self) -> Sequence[Part]:
        return [f"The six steps to print next time, by {_RULES[self._rule]}."]

    def row(self, item: _Planned) -> Row:
        plan, chip = item.plan, chip_of(item.ladder[-1], self.viewing) if item.ladder else None
        if plan is None:
            return Row([item.ink, "too few to choose from", "", ""], chip)
        steps = " ".join(f"{percent:.3g}" for percent in plan.percents)
        return Row(
            [item.ink, steps, decimal(plan.with_six.mean_de00), decimal(plan.with_all.mean_de00)], chip
        )

    def notes(self, item: _Planned) -> Sequence[Part]:
        if item.plan is None:
            return cautions([item.refusal])
        shift = item.plan.shift
        cost = (
            f"With six steps, predictions move by ΔE {shift.mean_de00:.2f}, and {shift.max_de00:.2f} at most."
        )
        return [cost, *cautions(item.plan.warnings, 1)]

    @step
    async def action_rule(self) -> None:
        self._rule = next(rule for rule in _RULES if rule != self._rule)
        await self.load("Working")

    @step
    async def action_sheet(self) -> None:
        ink, plan = self.current.ink, self.current.plan
        percents = plan.percents if plan else []
        batch = NumberField("Mix of each", max(20.0, 10 * self.settings.resolution), unit="g")
        scale = NumberField("Scale reads to", self.settings.resolution, unit="g")
        form = Form(
            "Weighing sheet",
            [batch, scale],
            lambda: weighing_sheet(percents, batch.value, scale.value),
            verb="Show",
        )
        if sheet := await self.ask(form):
            rows = sheet_text(ink, sheet, scale.value)
            await self.ask(Sheet("Weighing sheet", rows, f"{ink} weighing"))

    @step
    async def action_build(self) -> None:
        ink, plan = self.current.ink, self.current.plan
        if plan and (draft := await plan_draft(self, None, [ink], plan.percents)):
            self.app.push_screen(BenchScreen(draft.name))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("sheet", "build"):
            return bool(self.items and self.current.plan)
        return super().check_action(action, parameters)
