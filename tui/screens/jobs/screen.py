"""One job, from its recipes to its approval. Enter always takes the step that the sentence names."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.jobs.job import Job
from edge.station.jobs.loop import DEFAULT_BATCH
from edge.station.recipes.correcting import Action
from edge.station.recipes.recipe import Pour, Recipe
from edge.wording.jobs import undone
from firmware_bridge.measuring.subject import Subject
from tui.app.screen import Keys, StationScreen, step
from tui.screens.jobs.panels import JobPanels
from tui.screens.jobs.prompts import Enter, Outlook, Prompt, prompt

_MIXED = ("print", "passed", "failed")
_OPEN = ("choose", *_MIXED)
_CLOSED = ("approved", "abandoned")


class _Extra(NamedTuple):
    """Something that can be done beside the next step. All are listed under More."""

    word: str
    meaning: str
    stages: tuple[str, ...]
    shown_in: tuple[str, ...] = ()  # the stages at which it is among the keys at the bottom


_EXTRAS = {
    "w": _Extra("Weighed", "Enter what was really weighed", _MIXED, ("print", "failed")),
    "a": _Extra("Approve anyway", "Approve although it fails", ("failed",), ("failed",)),
    "g": _Extra("Measure again", "Measure another print of this bucket", ("passed", "failed")),
    "f": _Extra("Fix", "Fix the grams of the last weighing", ("failed",)),
    "l": _Extra("Left", "Say how much is left in the bucket", _MIXED),
    "b": _Extra("Batch", "Batch size, and what the bucket holds", _OPEN, ("choose", "print")),
    "t": _Extra("Tolerance", "Tolerance", _OPEN, ("choose", "passed", "failed")),
    "i": _Extra("Inks", "Require, exclude or limit inks", _OPEN, ("choose",)),
    "p": _Extra("Paper", "Paper and film", ("choose",), ("choose",)),
    "e": _Extra("Ink set", "Another ink set", ("choose",)),
    "s": _Extra("Run size", "Scale the recipe for the run", ("approved",), ("approved",)),
    "k": _Extra("Keep leftover", "Put what is left on the shelf", _CLOSED, _CLOSED),
    "j": _Extra("Ticket", "The job ticket", _OPEN + _CLOSED, _CLOSED),
    "n": _Extra("Name", "Name the job", _OPEN + _CLOSED, ("choose", "approved")),
    "c": _Extra("Keep target", "Keep this colour among the targets", _OPEN + _CLOSED),
    "d": _Extra("Do again", "Start a new job for this target", _CLOSED),
    "x": _Extra("Abandon", "Abandon the job", _OPEN),
}


class JobScreen(StationScreen[None]):
    HELP = (
        "Do what the bold sentence says, then press Enter. Where a print is to be measured, the instrument's "
        "button does the same. Every step is saved, and an open job comes back at the next login.\n"
        "ΔE is the colour difference. Of a recipe, Expect is the ΔE that its first print is likely to show, and "
        "Other lamps is how far it drifts from the target under another light (metamerism).\n"
        "The swatches only give an idea, and ≈ marks a colour that the display cannot show. The a*b* plot leaves "
        "out lightness, so a trial inside the ring can still be too light or too dark."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "go_on", "Go on", tooltip="Take the next step"),
        Binding("up", "move(-1)", "Choose", key_display="↑↓", tooltip="Look at another recipe"),
        Binding("down", "move(1)"),
        Binding("o", "other_way", "Other way", tooltip="Show another way: add, film or fresh batch"),
        Binding("u", "undo", "Undo", tooltip="Take back the last step or reading"),
        Binding("r", "redo", "Redo", tooltip="Bring back what was undone"),
        *(Binding(key, f"extra('{key}')", one.word, tooltip=one.meaning) for key, one in _EXTRAS.items()),
        Binding("v", "plots", "Plots", tooltip="Switch between the plots and the grams"),
    ]

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._run_size = job.conditions.batch or DEFAULT_BATCH
        self._outlook = Outlook(job)
        self._prompt = Prompt("", None)
        self._at = 0  # the recipe or the way that is shown
        self._measuring_again = False
        self._panels = JobPanels()

    @property
    def job(self) -> Job:
        return self._outlook.job

    @property
    def _addition(self) -> Pour | None:
        """What the screen asks to add."""
        correction = self._outlook.correction
        adding = correction and self._way in ("add", "out_of_reach") and correction.add.total
        return correction.add if correction and adding else None

    @property
    def _way(self) -> Action | None:
        ways = self._outlook.ways
        return ways[self._at] if ways else None

    @property
    def _recipe(self) -> Recipe | None:
        return self._outlook.recipes[self._at] if self._outlook.recipes else None

    def body(self) -> ComposeResult:
        yield self._panels

    def on_mount(self) -> None:
        self._draw()

    async def load(self) -> None:
        await self.wait_for_refresh()  # or the work would compete with the first frame
        await self._look_at(await self.call(lambda: self.station.jobs.get(self.job.id)))

    async def _look_at(self, job: Job) -> None:
        """Shows the job at once, and then what the station makes of it."""
        if self.job.status == "open" and job.status != "open":
            self._run_size = job.conditions.batch or DEFAULT_BATCH
            self.shell.settle()
        self._outlook, self._at, self.presses = Outlook(job), 0, []
        self._panels.remove_class("-plots")
        self._draw()
        try:
            self._outlook = await self.call(lambda: self._worked_out(job), "Working")
        except InkmatchError as error:
            if self._prompt.enter:
                raise
            self._prompt = self._prompt._replace(sentence=str(error), enter=Enter.RETRY)
            self._panels.show(self._outlook, self._prompt, None)
        else:
            self._draw()

    def _worked_out(self, job: Job) -> Outlook:
        jobs, outlook = self.station.jobs, Outlook(job)
        if job.stage == "choose":
            return replace(outlook, recipes=jobs.suggest(job))
        if job.stage == "failed" or job.may_need_rescue:
            outlook = replace(outlook, correction=jobs.advise(job))
        if job.stage == "approved":
            return replace(outlook, bucket=jobs.scaled(job, self._run_size))
        if job.stage == "print" and not job.trials:
            return replace(outlook, bucket=jobs.scaled(job, job.bucket.total))
        return outlook

    def _draw(self) -> None:
        self.title = f"Job {self.job.id}: {self.job.name}"
        self._prompt = prompt(self._outlook, self._way, self._recipe)
        self._panels.show(self._outlook, self._prompt, self._recipe)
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
        if self._prompt.enter is not Enter.MEASURE and not self._measuring_again:
            return None
        job, paper = self.job, self.job.conditions.paper
        return Subject("print", job.bucket.percents, job.film, paper.name if paper else None)

    async def use_reading(self, reading: Sample) -> None:
        job = await self.call(lambda: self.station.jobs.record_trial(self.job, reading), "Saving")
        try:
            await self._look_at(job)
        except InkmatchError as error:  # the reading is saved, and must not be offered for saving again
            self.announce(str(error), "error")

    async def _measure_again(self, job: Job) -> None:
        self._measuring_again = True
        try:
            await self.shell.take_reading(self, None)
        finally:
            self._measuring_again = False

    def action_go_on(self) -> None:
        if self.wanted():
            self.measure()
        elif self._prompt.enter is Enter.DONE:
            self.action_back()
        elif self._prompt.enter:
            self._go_on()

    @step
    async def _go_on(self) -> None:
        jobs, job = self.station.jobs, self.job
        recipe, correction, way = self._recipe, self._outlook.correction, self._way
        if recipe:
            await self._take(self.call(lambda: jobs.choose(job, recipe), "Saving"))
        elif job.stage == "passed":
            await self._take(self.call(lambda: jobs.approve(job), "Saving"))
        elif correction and way == "out_of_reach" and not self._addition:
            await self._extra("a")
        elif correction:
            await self._take(self.call(lambda: jobs.follow(job, correction, way), "Saving"))
        else:
            await self.load()

    def action_move(self, by: int) -> None:
        self._turn_to(min(max(self._at + by, 0), len(self._outlook.recipes) - 1))

    def action_other_way(self) -> None:
        self._turn_to((self._at + 1) % len(self._outlook.ways))

    def _turn_to(self, at: int) -> None:
        if not self.busy:
            self._at = at
            self._draw()
            if subject := self.wanted():
                self.shell.place(subject)

    def action_plots(self) -> None:
        self._panels.toggle_class("-plots")

    @step
    async def action_undo(self) -> None:
        job = self.job
        await self._take(self.call(lambda: self.station.jobs.undo(job), "Saving"))
        self.announce(f"{undone(job.steps[-1].kind)} r brings it back.")

    @step
    async def action_redo(self) -> None:
        await self._take(self.call(lambda: self.station.jobs.redo(self.job), "Saving"))

    @step
    async def action_extra(self, key: str) -> None:
        await self._extra(key)

    async def _extra(self, key: str) -> None:
        from tui.screens.jobs import closing, edits
        from tui.screens.pickers import files

        addition = self._addition if self.job.stage == "failed" else None
        runs: dict[str, Callable[[JobScreen, Job], Awaitable[Job | None]]] = {
            "w": partial(edits.weighed, addition=addition),
            "a": edits.approve_anyway,
            "g": JobScreen._measure_again,
            "f": edits.weighed,
            "l": edits.bucket,
            "b": edits.batch,
            "t": edits.tolerance,
            "i": edits.inks,
            "p": edits.printing,
            "e": edits.ink_set,
            "s": JobScreen._scale,
            "k": closing.keep_leftover,
            "j": files.show_ticket,
            "n": edits.name,
            "c": closing.keep_target,
            "d": closing.start_again,
            "x": edits.abandon,
        }
        await self._take(runs[key](self, self.job))

    async def _scale(self, job: Job) -> Job | None:
        from tui.screens.jobs.closing import run_size

        grams = await run_size(self, job, self._run_size)
        self._run_size = grams or self._run_size
        return job if grams else None

    def _applies(self, key: str) -> bool:
        return self.job.stage in _EXTRAS[key].stages and (key != "k" or bool(self.job.steps))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "extra":
            return self._applies(str(parameters[0]))
        is_open = self.job.status == "open"
        return {
            "go_on": bool(self._prompt.enter),
            "move": len(self._outlook.recipes) > 1,
            "other_way": len(self._outlook.ways) > 1,
            "undo": is_open and bool(self.job.steps),
            "redo": is_open and self.job.can_redo,
            "plots": self.compact,
        }.get(action, True)

    def keys(self) -> list[tuple[str, str]]:
        hidden = {key for key, one in _EXTRAS.items() if self.job.stage not in one.shown_in}
        if self.compact:
            hidden |= set("atipn")
        listed, enter = super().keys(), self._prompt.enter
        return [
            (key, enter.value if key == "Enter" and enter else word)
            for key, word in listed
            if key not in hidden
        ]
