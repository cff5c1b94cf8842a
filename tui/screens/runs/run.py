"""A run: each reading is a pull, and one glance tells how it stands."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from edge.samples import Sample
from edge.station.colour.tolerance import tolerance_outline
from edge.station.jobs.job import Job
from edge.station.runs.run import Run
from edge.station.runs.runs import Runs
from edge.station.weighing.plan import Plan, Weighed
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm, Pick
from tui.app.forms import Form, NumberField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, StationScreen, step
from tui.screens.runs.chart import Chart
from tui.screens.runs.choosing import ask_for_colour
from tui.screens.runs.glance import Glance, details, glance_at, headline, instruction, trends
from tui.screens.runs.opacity import OpacityScreen
from tui.screens.runs.reports import save_run_report
from tui.screens.runs.tints import TintScreen
from tui.widgets.bars import Lines
from tui.widgets.plots import AbPlot
from tui.widgets.swatch import Swatches

_MARKED = 20  # pulls in the a*b* plot


class RunScreen(StationScreen[None]):
    TITLE = "Run"
    HELP = (
        "Pull a sheet now and then, and press the instrument's button on each colour's solid. "
        "The reading is saved at once, and goes to the colour that it plainly is.\n"
        "The station stays quiet while the press only varies as it always does. When a colour drifts, it says "
        "what to do before the colour leaves tolerance. Press Enter once that is done.\n"
        "The OK sheet is the print that was signed off. The duct holds the ink on the press."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "go", "Measure"),
        Binding("m", "measure", "Measure", tooltip="Measure another pull, and change nothing"),
        Binding("c", "colour", "Colour", tooltip="Show another colour, or name that of the last reading"),
        Binding("w", "weigh", "Weigh", tooltip="Weigh the addition line by line"),
        Binding("s", "report", "Report", tooltip="Save a report for the customer"),
        Binding("u", "undo", "Undo", tooltip="Take back the last reading"),
        Binding("x", "end", "End", tooltip="End the run. It can be reopened"),
        Binding("a", "add", "Add a colour", show=False, tooltip="Watch another colour in this run"),
        unkeyed("reopen", "Reopen", "Go on with this run"),
        unkeyed("sign_off", "OK sheet", "Make the last pull the OK sheet"),
        unkeyed("paper", "Paper", "Measure the unprinted paper"),
        unkeyed("duct", "Duct", "Say how much ink is in the duct"),
        unkeyed("tints", "Tints", "Measure a ramp of tints"),
        unkeyed("opacity", "Opacity", "Measure over white and over black"),
    ]
    DEFAULT_CSS = """
    RunScreen #instruction, RunScreen #details { margin-top: 1; }
    RunScreen #plots { margin-top: 1; }
    RunScreen.-compact #instruction, RunScreen.-compact #details, RunScreen.-compact #plots { margin: 0; }
    RunScreen #side { display: none; width: 35%; padding-left: 4; }
    RunScreen.-wide #side { display: block; }
    RunScreen.-wide #body { padding: 2 4 1 4; }
    RunScreen.-wide Swatches { height: 8; margin-bottom: 1; }
    RunScreen.-wide Chart { margin-bottom: 1; }
    """

    def __init__(self, find: Callable[[Runs], Run]) -> None:
        super().__init__()
        self._find = find
        self._run: Run | None = None
        self._glance: Glance | None = None
        self._headline, self._instruction, self._details = (
            Lines(),
            Lines(id="instruction"),
            Lines(id="details"),
        )
        self._charts, self._swatches, self._plane = (Chart(), Chart()), Swatches(), AbPlot()

    @classmethod
    def of_job(cls, job: Job) -> "RunScreen":
        """Its run that is still going, or else a new one."""
        return cls(lambda runs: runs.of_job(job))

    @property
    def _runs(self) -> Runs:
        return Runs(self.station.store)

    @property
    def _open(self) -> tuple[Run, Glance]:
        assert self._run and self._glance
        return self._run, self._glance

    def body(self) -> ComposeResult:
        yield self._headline
        yield self._instruction
        yield Horizontal(
            Vertical(*self._charts), Vertical(self._swatches, self._plane, id="side"), id="plots"
        )
        yield self._details

    async def load(self) -> None:
        self._run = self._run or await self.call(lambda: self._find(self._runs), "Reading")
        await self._take(lambda runs, run: runs.refresh(run))

    async def _take(self, change: Callable[[Runs, Run], object], colour: int | None = None) -> None:
        """Takes a step, and shows this colour, or else that of a new pull, or else the same one."""
        runs, run, shown = self._runs, self._run, self._glance
        assert run
        before = run.last_pull
        await self.call(lambda: change(runs, run), "Saving")
        if colour is None and run.last_pull and (shown is None or run.last_pull is not before):
            colour = run.last_pull.colour
        number = colour or (shown.colour.number if shown else 1)
        self._glance = await self.call(lambda: glance_at(runs, run, number))
        self._draw()

    def _draw(self) -> None:
        run, glance = self._open
        self.title = f"Run {run.id}: {run.name}"
        self._headline.show(headline(run, glance, self.size.width - 4))
        self._instruction.show(instruction(run, glance))
        self._details.show(details(run, glance))
        for chart, series in zip(self._charts, trends(glance), strict=True):
            chart.show(series)
        conditions, target = glance.colour.conditions, glance.colour.target
        goal = conditions.goal(target)
        wanted, labs = tuple(goal.lab[0].tolist()), [pull.figures.lab for pull in glance.latest[-_MARKED:]]
        self._swatches.show([("Target", wanted), *(("Last pull", lab) for lab in labs[-1:])], goal.viewing)
        limit = conditions.limits_for(target).get("de00")
        outline = tolerance_outline(wanted, limit) if limit and self.has_class("-wide") else []
        self._plane.show(wanted, [("o", lab) for lab in labs], outline)
        self.draw_bars()

    def on_resize(self) -> None:
        if self._glance and not self.busy:
            self.call_later(self._draw)

    def wanted(self) -> Subject | None:
        if not self._run or not self._glance or self._run.ended:
            return None
        colour = self._glance.colour
        film = (
            colour.conditions.thickness * colour.thickness * math.prod(one.film for one in colour.adjustments)
        )
        paper = colour.conditions.paper.name if colour.conditions.paper else None
        like = tuple(colour.conditions.goal(colour.target).reflectance.tolist())
        return Subject("pull", colour.inks, film, paper, like=like)

    async def use_reading(self, reading: Sample) -> None:
        await self._take(lambda runs, run: runs.pull(run, reading))

    def _due(self) -> tuple[str, Callable[[], object]]:
        """What Enter is called, and does."""
        glance = self._open[1]
        advice = glance.advice
        if glance.unsure or not advice.instruction:
            return "Measure", self.measure
        if not advice.adjusts:
            return "Measure the paper", self.action_paper
        if advice.add.total and not glance.colour.duct:
            return "Ink in the duct", self.action_duct
        return "It is added" if advice.add.total else "It is done", self._follow

    def keys(self) -> list[tuple[str, str]]:
        listed = super().keys()
        return [(key, self._due()[0] if key == "Enter" else word) for key, word in listed]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action not in _OWN_ACTIONS:
            return super().check_action(action, parameters)
        if not self._run or not self._glance:
            return False
        run, glance = self._open
        if run.ended:
            return action in ("report", "reopen") or (action == "colour" and len(run.colours) > 1)
        return {
            "measure": bool(glance.advice.instruction) and not glance.unsure,
            "colour": len(run.colours) > 1 or glance.unsure,
            "weigh": bool(glance.advice.add.total and glance.colour.duct),
            "report": run.last_pull is not None,
            "undo": run.last_reading is not None,
            "sign_off": bool(glance.colour.pulls),
            "duct": bool(glance.colour.inks),
            "reopen": False,
        }.get(action, True)

    def action_go(self) -> None:
        self._due()[1]()

    @step
    async def _follow(self) -> None:
        await self._take(lambda runs, run: runs.follow(run, self._open[1].advice))

    def action_measure(self) -> None:
        self.measure()

    @step
    async def action_colour(self) -> None:
        run, glance = self._open
        assigning = glance.unsure and not run.ended
        title = "Which colour was that?" if assigning else "Show a colour"
        entries = [(colour.name, colour.number) for colour in run.colours]
        if number := await self.ask(Pick(title, entries, at=glance.colour.number - 1)):
            await self._take(lambda runs, run: runs.assign(run, number) if assigning else None, number)

    @step
    async def action_weigh(self) -> None:
        from tui.screens.weighing.guided import weigh

        (run, glance), runs = self._open, self._runs
        advice, colour = glance.advice, glance.colour
        plan = Plan(f"run {run.id} {colour.pulls[-1].entry}", advice.add, colour.conditions.resolution)

        def save(weighed: Weighed) -> None:
            runs.follow(run, replace(advice, add=weighed.pour))

        await weigh(self, plan, save)
        await self.load()

    @step
    async def action_duct(self) -> None:
        (run, glance), runs = self._open, self._runs
        grams = NumberField("In the duct", glance.colour.duct, unit="g")
        note = "How much of this ink is on the press now? Additions are worked out for that."
        await self.ask(
            Form(
                "Ink in the duct",
                [grams],
                lambda: runs.set_duct(run, glance.colour.number, grams.value),
                note=note,
            )
        )
        await self.load()

    @step
    async def action_paper(self) -> None:
        subject = replace(self.wanted() or Subject("print"), kind="print", inks={}, like=None)
        if reading := await self.ask_reading(subject, "Put the instrument on the unprinted paper.", "Paper"):
            await self._take(lambda runs, run: runs.paper(run, reading))

    @step
    async def action_sign_off(self) -> None:
        colour = self._open[1].colour
        if not colour.pulls[-1].passed:
            question = "The last pull failed. Make it the OK sheet all the same?"
            if not await self.ask(Confirm("OK sheet", question, "Sign it off")):
                return
        await self._take(lambda runs, run: runs.sign_off(run, colour.number))
        self.announce("The last pull is the OK sheet now.", "good")

    @step
    async def action_add(self) -> None:
        if colour := await ask_for_colour(self, "Add a colour"):
            await self._take(
                lambda runs, run: runs.add_colours(run, [colour]), len(self._open[0].colours) + 1
            )

    @step
    async def action_undo(self) -> None:
        await self._take(lambda runs, run: runs.withdraw(run))
        self.announce("The last reading no longer counts. The report says that one was taken back.")

    @step
    async def action_end(self) -> None:
        await self._take(lambda runs, run: runs.end(run))

    @step
    async def action_reopen(self) -> None:
        await self._take(lambda runs, run: runs.reopen(run))

    @step
    async def action_report(self) -> None:
        await save_run_report(self, self._open[0].id)

    @step
    async def action_tints(self) -> None:
        await self.ask(TintScreen(self.wanted()))

    @step
    async def action_opacity(self) -> None:
        await self.ask(OpacityScreen(self.wanted()))


_OWN_ACTIONS = {binding.action for binding in RunScreen.BINDINGS if isinstance(binding, Binding)}
