"""One job, from its recipes to its production batch. Enter always takes the step that the sentence names."""

import contextlib
from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import ClassVar, assert_never

from textual.app import ComposeResult
from textual.binding import Binding

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.jobs.job import Job
from edge.station.jobs.loop import SetAsideError
from firmware_bridge.measuring.subject import Subject
from tui.app.background import in_thread
from tui.app.screen import Keys, StationScreen, step
from tui.app.theme import size_class
from tui.screens.jobs.extras import EXTRAS
from tui.screens.jobs.outlook import Outlook, worked_out
from tui.screens.jobs.panels import JobPanels, RecipeTable
from tui.screens.jobs.prompts import Enter, Prompt, prompt

_OTHER_LOGIN_SECONDS = 2.0  # our choice: sooner than anyone can walk from one terminal to another


class JobScreen(StationScreen[None]):
    HELP = (
        "Do what the bold sentence says, then press Enter. Where a print is to be measured, the instrument's "
        "button does the same. Every step is saved, and an open job comes back at the next login.\n"
        "ΔE is the colour difference. Its parts are the print less the target: ΔL is lighter, Δa redder, Δb "
        "yellower, ΔC more vivid, and ΔH the shift of hue.\n"
        "Of a recipe, Expect is the ΔE that its first print is likely to show, and Other lamps is how far it "
        "drifts from the target under another light.\n"
        "The swatches only give an idea, and ≈ marks a colour that the display cannot show. The a*b* plot leaves "
        "out lightness, so a trial inside the ring can still be too light or too dark."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "go_on", "Go on", tooltip="Take the next step"),
        Binding("up", "move(-1)", "Choose", key_display="↑↓"),
        Binding("down", "move(1)"),
        Binding("o", "other_way", "Other way", tooltip="Addition, density or fresh batch"),
        *(extra.binding for extra in EXTRAS.values()),
        Binding("m", "measure", "Measure", tooltip="Measure a print of this bucket"),
        Binding("v", "plots", "Plots", tooltip="Switch to the plots, and back"),
    ]

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._outlook = Outlook(job)
        self._prompt = Prompt("", None)
        self._measuring_unasked = False
        self._panels = JobPanels()

    @property
    def job(self) -> Job:
        return self._outlook.job

    def body(self) -> ComposeResult:
        yield self._panels

    def on_mount(self) -> None:
        self._draw()
        self.set_interval(_OTHER_LOGIN_SECONDS, self._follow_other_login)

    def on_resize(self) -> None:
        if self._panels.laid_out_for != size_class(self.app.size):
            self._panels.show(self._outlook, self._prompt)

    async def load(self) -> None:
        await self.wait_for_refresh()  # or the work would compete with the first frame
        job, scale = await self.call(lambda: (self.station.jobs.get(self.job.id), self.shell.scales.chosen()))
        self._outlook = replace(self._outlook, has_scale=scale is not None)
        await self._look_at(job)

    async def _follow_other_login(self) -> None:
        seen = self.job
        if self.is_active and not self.busy:
            with contextlib.suppress(InkmatchError):  # the operator's next step shows it
                job = await in_thread(lambda: self.station.jobs.moved_on(seen))
                if job and self.job is seen and self.is_active and not self.busy:
                    self.shell.key_guard.arm()  # an Enter on its way was meant for what is no longer shown
                    self.announce("This job has moved on at another login.", "warning")
                    self.start_step(lambda: self._look_at(job))

    async def _look_at(self, job: Job) -> None:
        """Shows the job at once, and then what the station makes of it."""
        if job.record.get("unsettled"):
            self.shell.settle()
        self._outlook, self.presses = Outlook(job, self._outlook.has_scale), []
        self._panels.remove_class("-plots")
        self._draw()
        try:
            self._outlook = await self.call(lambda: worked_out(self.station, self._outlook), "Working")
        except InkmatchError as error:
            if self._prompt.enter:
                raise
            self._prompt = self._prompt._replace(sentence=str(error), enter=Enter.RETRY)
            self._panels.show(self._outlook, self._prompt)
        else:
            self._draw()

    def _draw(self) -> None:
        job = self.job
        self.title = f"Job {job.id}: " + ", ".join(filter(None, [job.name, job.customer, job.order]))
        self._prompt = prompt(self._outlook)
        self._panels.show(self._outlook, self._prompt)
        self.draw_bars()

    async def _take(self, change: Awaitable[Job | None]) -> None:
        try:
            job = await change
        except InkmatchError:
            await self.load()  # another login may have moved the job on
            raise
        if job:
            await self._look_at(job)

    def wanted(self) -> Subject | None:
        is_due = self._prompt.enter is Enter.MEASURE or self._measuring_unasked
        return self._outlook.subject if is_due else None

    async def use_reading(self, reading: Sample) -> None:
        # What goes wrong once the reading is saved is only told, or it would be offered for saving again.
        try:
            job = await self.call(lambda: self.station.jobs.record_trial(self.job, reading), "Saving")
        except SetAsideError as error:
            self.announce(str(error), "error")
            job = await self.call(lambda: self.station.jobs.get(self.job.id))
        try:
            await self._look_at(job)
        except InkmatchError as error:
            self.announce(str(error), "error")

    @step
    async def action_measure(self) -> None:
        self._measuring_unasked = True
        try:
            await self.shell.take_reading(self, None)
        finally:
            self._measuring_unasked = False

    def action_go_on(self) -> None:
        jobs, job, outlook = self.station.jobs, self.job, self._outlook
        recipe, correction, to_weigh = outlook.recipe, outlook.correction, job.to_weigh
        match enter := self._prompt.enter:
            case Enter.MEASURE:
                self.measure()
            case Enter.DONE:
                self.action_back()
            case Enter.WEIGH:
                self.action_extra("bucket.guided")
            case Enter.OVERRIDE:
                self.action_extra("closing.override")
            case Enter.CHOOSE:
                self._save(lambda: jobs.choose(job, recipe) if recipe else None)
            case Enter.WEIGHED:
                self._save(lambda: jobs.weighed(job, to_weigh, on_plan=True) if to_weigh else None)
            case Enter.ADD | Enter.FILM | Enter.FRESH:
                self._save(lambda: jobs.follow(job, correction, outlook.way) if correction else None)
            case Enter.APPROVE:
                self._save(lambda: jobs.approve(job))
            case Enter.RETRY | None:
                self.start_step(self.load)
            case _:
                assert_never(enter)

    @step
    async def _save(self, change: Callable[[], Job | None]) -> None:
        await self._take(self.call(change, "Saving"))

    @step
    async def action_extra(self, does: str) -> None:
        await self._take(EXTRAS[does].run(self, self._outlook))

    def action_move(self, by: int) -> None:
        self._turn_to(min(max(self._outlook.at + by, 0), len(self._outlook.recipes) - 1))

    def on_recipe_table_pointed(self, event: RecipeTable.Pointed) -> None:
        self._turn_to(event.at)

    def action_other_way(self) -> None:
        self._turn_to((self._outlook.at + 1) % len(self._outlook.ways))

    def _turn_to(self, at: int) -> None:
        if not self.busy:
            self._outlook = replace(self._outlook, at=at)
            self._draw()
            if subject := self.wanted():
                self.shell.place(subject)

    def action_plots(self) -> None:
        self._panels.toggle_class("-plots")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "extra":
            return EXTRAS[str(parameters[0])].applies(self._outlook)
        has_ink = self.job.status == "open" and bool(self.job.steps)
        return {
            "go_on": bool(self._prompt.enter),
            "move": len(self._outlook.recipes) > 1,
            "other_way": len(self._outlook.ways) > 1,
            "measure": has_ink and self._prompt.enter is not Enter.MEASURE,
            "plots": self.compact,
        }.get(action, True)

    def keys(self) -> list[tuple[str, str]]:
        listed, enter = super().keys(), self._prompt.enter
        return [(key, enter.value if key == "Enter" and enter else word) for key, word in listed]
