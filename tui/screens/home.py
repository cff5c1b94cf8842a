"""The first screen: it starts a job, or leads an empty store to its first ink set."""

import contextlib
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import ClassVar, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.colours import named_by_lab
from edge.station.jobs.job import Job
from edge.station.station import Settings
from edge.station.stock.masses import mass_text
from firmware_bridge.measuring.subject import Subject
from tui.app.screen import Keys, StationScreen, step
from tui.screens.menu import MENU
from tui.text import CAUTION, MUTED, Part, clipped, lines
from tui.widgets.bars import Lines
from tui.widgets.menu_grid import Entry, MenuGrid

_SETTLE_AFTER_SECONDS = 2.0  # the first frames come first
_LATEST = 10  # jobs, which a large terminal has room for


_Offers = dict[Entry, Callable[[], object]]


class _Holdings(NamedTuple):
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
        "Press an entry's letter, or tap it, or move to it with the arrows and press Enter. "
        "Scanning a label opens its tin or job."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "go", "Go"),
        Binding("up", "move(-1)", "Move", key_display="↑↓"),
        Binding("down", "move(1)"),
        Binding("left,right", "cross"),
        Binding("slash", "find", "Find", tooltip="A tin or job, by its code"),
        Binding("q", "app.quit", "Quit"),
    ]
    DEFAULT_CSS = """
    Home #lead { margin-bottom: 1; }
    Home.-compact #lead { margin-bottom: 0; }
    Home #latest { max-height: 0; }
    Home.-wide #latest { max-height: 30%; }
    Home.-wide #body { padding: 2 4 1 4; }
    """

    def __init__(self) -> None:
        super().__init__()
        self._lead, self._menu, self._latest = Lines(id="lead"), MenuGrid(), Lines(id="latest")
        self._held: _Holdings | None = None
        self._offers: _Offers = {}

    def body(self) -> ComposeResult:
        yield self._lead
        yield self._menu
        yield self._latest

    def compose(self) -> ComposeResult:
        """There is no screen to hold up yet, so the store is read here, and the first frame is the right one."""
        if not self.shell.prepare:
            with contextlib.suppress(InkmatchError):  # `load` tries again, and shows the error
                self._held = self._read_store()
        # Under a resumed job this screen stays empty until it is seen.
        return [] if self._held and self._held.open_jobs else super().compose()

    def on_mount(self) -> None:
        self.app.set_timer(_SETTLE_AFTER_SECONDS, self.shell.settle)
        if self._held and self._held.open_jobs:
            self.shell.open_job(self._held.open_jobs[0])
            self.announce("This job was still open, and goes on where it stopped.")
        elif self._held:
            self._fill_menu()

    async def load(self) -> None:
        if not self._menu.is_attached:
            await self.mount_compose(super().compose())
        if prepare := self.shell.prepare:
            await self.call_with_progress(
                lambda progress: prepare(self.station, progress), "Fitting the inks"
            )
            self.shell.prepare = None
        try:
            self._held = await self.call(self._read_store)
        finally:  # a store that cannot be read still leaves the way to a backup
            self._fill_menu()
        if self.has_class("-wide"):
            self._latest.show(lines(*await self.call(self._latest_lines)))

    def _latest_lines(self) -> list[Part]:
        from tui.screens.jobs.history import job_line

        told = [job_line(job) for job in islice(self.station.jobs.history(), _LATEST)]
        return [(" The latest jobs", MUTED), *told] if told else []

    def _read_store(self) -> _Holdings:
        station = self.station
        ink_set, drafts = station.current_ink_set(), station.drafts.names()
        return _Holdings(station.settings(), ink_set, drafts, station.jobs.unfinished())

    def _fill_menu(self) -> None:
        first = self._first_offers()
        others: _Offers = {
            Entry(item.key, item.label, item.summary): partial(self.shell.open_screen, item.name)
            for item in MENU
            if item.key not in [entry.key for entry in first]
        }
        self._offers = first | others
        self._menu.show(list(first), list(others))

    def _first_offers(self) -> _Offers:
        if self._held is None:
            return {}
        if self._held.ink_set is None:
            keys = {item.name: item.key for item in MENU}
            drafts, enter = self._held.drafts, self.shell.open_screen
            build = f"Go on with {drafts[0]}" if drafts else "Weigh, print and measure"
            return {
                Entry(keys["builder"], "Build ink set", build): lambda: enter("builder"),
                Entry(keys["transfer"], "Import", "Formula book, table, backup"): lambda: enter("transfer"),
            }
        offers: _Offers = {}
        jobs, left = self._held.open_jobs, self._left_job
        if left:
            offers[Entry("r" * (not jobs[1:]), "Resume", _named(left))] = partial(self.shell.open_job, left)
        offers |= {
            Entry("m", "Measure a target", "Start a job from a swatch"): self.measure,
            Entry("p", "Pick a target", "Start from a kept colour"): self._pick,
            Entry("l", "Type Lab", "Start from L* a* b* values"): self._type_lab,
        }
        if jobs[1:]:
            offers[Entry("r", "Open jobs", f"{len(jobs)} jobs are open")] = self._resume
        elif jobs and not left:
            offers[Entry("r", "Resume", _named(jobs[0]))] = self._resume
        return offers

    @property
    def _left_job(self) -> Job | None:
        """The job that was last on the screen, if it is still open. Enter then leads back to it."""
        jobs = self._held.open_jobs if self._held else []
        return next((job for job in jobs if job.id == self.shell.last_job), None)

    def draw_bars(self) -> None:
        super().draw_bars()
        self._lead.show(lines(*self._lead_lines()))

    def _lead_lines(self) -> list[Part]:
        if self._held is None:
            preparing = "Setting up a virtual press with 14 synthetic inks. Nothing here is kept."
            return [(preparing, "bold")] if self.shell.prepare else []
        on_first = self._menu.at == 0
        if self._held.ink_set is None:
            press = "Press Enter to build one." if on_first else "Build or import one."
            why = "It says how your inks print, and is made once for each ink series."
            return [(f"First, the station needs an ink set. {press}", "bold"), (why, MUTED)]
        settings, status = self._held.settings, self.instrument.status
        paper = f" on {clipped(settings.paper, 20)}" if settings.paper else ""
        terms = f"{clipped(self._held.ink_set, 28)}{paper}, "
        terms += f"tolerance ΔE {settings.tolerance:g}, {mass_text(settings.batch)}"
        if self._left_job and on_first:
            return [(f"Press Enter to go on with job {self._left_job.id}.", "bold"), (terms, MUTED)]
        if self.shell.watching and not status.connected:
            return [("Measure the colour to match, and export the reading.", "bold"), (terms, MUTED)]
        if not status.connected:
            return [
                ("Connect the instrument, or pick, type or paste a target.", "bold"),
                (status.problem, CAUTION),
            ]
        key = "Enter" if self._menu.at == bool(self._left_job) else "m"
        sentence = f"Put the instrument on the colour to match, and press {key}."
        if self.shell.badge:
            terms = "A virtual press does the weighing and printing. Just keep pressing Enter."
        return [(sentence, "bold"), (terms, MUTED)]

    def wanted(self) -> Subject | None:
        return Subject("target") if self._held and self._held.ink_set else None

    async def use_reading(self, reading: Sample) -> None:
        settings = self._held.settings if self._held else Settings()
        await self.shell.start_job(named_by_lab(reading, settings.conditions().viewing))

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
        entries = [(_named(job), job) for job in jobs]
        if job := await self.ask(Pick("Open jobs", entries)) if jobs[1:] else next(iter(jobs), None):
            self.shell.open_job(job)

    @step
    async def action_find(self) -> None:
        from tui.screens.stock.opening import ask_for_code

        await ask_for_code(self)

    def action_move(self, by: int) -> None:
        self._menu.move(by)
        self.draw_bars()

    def action_cross(self) -> None:
        self._menu.cross()

    def action_go(self) -> None:
        self._take(list(self._offers)[self._menu.at])

    def on_key(self, event: events.Key) -> None:
        if entry := next((entry for entry in self._offers if entry.key == event.key.lower()), None):
            self._take(entry)

    def _take(self, entry: Entry) -> None:
        if self.is_active and not self.busy:
            self._offers[entry]()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._offers) if action in ("go", "move", "cross", "find") else action != "back"


def _named(job: Job) -> str:
    return f"Job {job.id}: {job.name}"
