"""The first screen: it starts a job, or leads an empty store to its first ink set."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import ClassVar, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.colours import lab_of
from edge.station.jobs.job import Job
from edge.station.station import Settings
from firmware_bridge.measuring.subject import Subject
from tui.app.screen import Keys, StationScreen, step
from tui.screens.menu import MENU
from tui.text import CAUTION, MUTED, Part, clipped, lines, padded, plain
from tui.widgets.bars import Lines

_SETTLE_AFTER_SECONDS = 2.0  # the first frames come first


class _Entry(NamedTuple):
    key: str
    label: str
    summary: str
    run: Callable[[], object]


class _Stock(NamedTuple):
    """What the store holds, as far as this screen cares."""

    settings: Settings
    ink_set: str | None
    drafts: list[str]
    open_jobs: list[Job]


class Home(StationScreen[None]):
    TITLE = "inkmatch"
    HELP = (
        "A job starts with a target: the colour to match. The station gives a recipe in grams. You weigh, print "
        "and measure, and it says pass or fail and what to add.\n"
        "Recipes come from an ink set: your base inks, each printed at several strengths and measured once.\n"
        "Press an entry's letter, or move to it with ↑ and ↓ and press Enter."
    )
    BINDINGS: ClassVar[Keys] = [Binding("q", "app.quit", "Quit")]
    DEFAULT_CSS = """
    Home #lead { margin-bottom: 1; }
    Home.-compact #lead { margin-bottom: 0; }
    Home #body OptionList { height: 1fr; }
    Home.-wide #body { align-horizontal: center; padding-top: 4; }
    Home.-wide #lead, Home.-wide #body OptionList { width: 80; }
    """

    def __init__(self) -> None:
        super().__init__()
        self._lead, self._menu = Lines(id="lead"), OptionList()
        self._stock: _Stock | None = None
        self._entries: dict[str, _Entry] = {}

    def body(self) -> ComposeResult:
        yield self._lead
        yield self._menu

    def compose(self) -> ComposeResult:
        """There is no screen to hold up yet, so the store is read here, and the first frame is the right one."""
        if not self.shell.prepare:
            with contextlib.suppress(InkmatchError):  # `load` tries again, and shows the error
                self._stock = self._take_stock()
        # Under a resumed job this screen stays empty until it is seen.
        return [] if self._stock and self._stock.open_jobs else super().compose()

    def on_mount(self) -> None:
        self.app.set_timer(_SETTLE_AFTER_SECONDS, self.shell.settle)
        if self._stock and self._stock.open_jobs:
            self.shell.open_job(self._stock.open_jobs[0])
            self.announce("This job was still open, and goes on where it stopped.")
        elif self._stock:
            self._fill_menu()

    async def load(self) -> None:
        if not self._menu.is_attached:
            await self.mount_compose(super().compose())
            self._menu.focus()
        if prepare := self.shell.prepare:
            await self.call_with_progress(
                lambda progress: prepare(self.station, progress), "Fitting the inks"
            )
            self.shell.prepare = None
        try:
            self._stock = await self.call(self._take_stock)
        finally:  # a store that cannot be read still leaves the way to a backup
            self._fill_menu()

    def _take_stock(self) -> _Stock:
        station = self.station
        ink_set, drafts = station.current_ink_set(), station.drafts.names()
        return _Stock(station.settings(), ink_set, drafts, station.jobs.unfinished())

    def _fill_menu(self) -> None:
        first = self._first_entries()
        items = [
            _Entry(item.key, item.label, item.summary, partial(self.shell.open_screen, item.name))
            for item in MENU
            if item.key not in [entry.key for entry in first]
        ]
        self._entries = {entry.key: entry for entry in first + items}
        gap = [Option("", disabled=True)] if first else []
        self._menu.set_options([*map(self._option, first), *gap, *map(self._option, items)])
        self._menu.highlighted = 0

    def _option(self, entry: _Entry) -> Option:
        summary = "" if self.compact and entry.key != "r" else entry.summary
        return Option(plain(f" {entry.key}  ", (padded(entry.label, 18), "bold"), summary), id=entry.key)

    def _first_entries(self) -> list[_Entry]:
        if self._stock is None:
            return []
        if self._stock.ink_set is None:
            keys = {item.name: item.key for item in MENU}
            drafts, enter = self._stock.drafts, self.shell.open_screen
            build = f"Go on with {drafts[0]}" if drafts else "Weigh, print and measure, step by step"
            return [
                _Entry(keys["builder"], "Build ink set", build, lambda: enter("builder")),
                _Entry(
                    keys["transfer"],
                    "Import",
                    "An ink set, a mix table or a backup",
                    lambda: enter("transfer"),
                ),
            ]
        entries = [
            _Entry("m", "Measure a target", "Start a job from a swatch", self.measure),
            _Entry("p", "Pick a target", "Start from a kept colour", self._pick),
            _Entry("l", "Type Lab", "Start from L* a* b* values", self._type_lab),
        ]
        if jobs := self._stock.open_jobs:
            summary = f"{len(jobs)} jobs are open" if jobs[1:] else f"Job {jobs[0].id}: {jobs[0].name}"
            entries.append(_Entry("r", "Resume", summary, self._resume))
        return entries

    def draw_bars(self) -> None:
        super().draw_bars()
        self._lead.show(lines(*self._lead_lines()))

    def _lead_lines(self) -> list[Part]:
        if self._stock is None:
            preparing = "Setting up a virtual press with 14 synthetic inks. Nothing here is kept."
            return [(preparing, "bold")] if self.shell.prepare else []
        option = self._menu.highlighted_option
        on_first = option is not None and option.id == next(iter(self._entries), None)
        if self._stock.ink_set is None:
            press = "Press Enter to build one." if on_first else "Build or import one."
            why = "It says how your inks print, and is made once for each ink series."
            return [(f"First, the station needs an ink set. {press}", "bold"), (why, MUTED)]
        settings, status = self._stock.settings, self.instrument.status
        paper = f" on {clipped(settings.paper, 20)}" if settings.paper else ""
        terms = f"{clipped(self._stock.ink_set, 28)}{paper}, tolerance ΔE {settings.tolerance:g}, {settings.batch:g} g"
        if not status.connected:
            return [
                ("Pick a target or type its Lab, or connect the instrument.", "bold"),
                (status.problem, CAUTION),
            ]
        sentence = f"Put the instrument on the colour to match, and press {'Enter' if on_first else 'm'}."
        if self.shell.badge:
            terms = "A virtual press does the weighing and printing. Just keep pressing Enter."
        return [(sentence, "bold"), (terms, MUTED)]

    def wanted(self) -> Subject | None:
        return Subject("target") if self._stock and self._stock.ink_set else None

    async def use_reading(self, reading: Sample) -> None:
        settings = self._stock.settings if self._stock else Settings()
        name = "L{:.0f} a{:z.0f} b{:z.0f}".format(*lab_of(reading, settings.conditions().viewing))
        await self.shell.start_job(replace(reading, name=name))

    @step
    async def _pick(self) -> None:
        from tui.screens.pickers.targets import pick_target

        if target := await pick_target(self):
            await self.shell.start_job(target)

    @step
    async def _type_lab(self) -> None:
        from tui.screens.pickers.targets import type_target

        if target := await type_target(self):
            await self.shell.start_job(target)

    @step
    async def _resume(self) -> None:
        from tui.app.dialogs import Pick

        jobs = await self.call(self.station.jobs.unfinished)
        entries = [(f"Job {job.id}: {job.name}", job) for job in jobs]
        if job := await self.ask(Pick("Open jobs", entries)) if jobs[1:] else next(iter(jobs), None):
            self.shell.open_job(job)

    def on_resize(self) -> None:
        for key, entry in self._entries.items():
            self._menu.replace_option_prompt(key, self._option(entry).prompt)

    def on_option_list_option_highlighted(self) -> None:
        self.draw_bars()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._enter(event.option.id)

    def on_key(self, event: events.Key) -> None:
        self._enter(event.key.lower())

    def _enter(self, key: str | None) -> None:
        if key in self._entries and self.is_active and not self.busy:
            self._entries[key].run()

    def keys(self) -> list[tuple[str, str]]:
        return [("Enter", "Go"), ("↑↓", "Move")] * bool(self._entries) + super().keys()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "back"
