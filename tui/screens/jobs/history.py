"""Earlier jobs. The history is read a page at a time, as far as the cursor goes."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import ClassVar, NamedTuple

from textual.binding import Binding

from edge.samples import Sample
from edge.station.jobs.job import Job
from edge.station.jobs.loop import Jobs
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, step
from tui.screens.lists.cells import counted, decimal, recipe_text
from tui.screens.lists.listing import Kept, Shelf
from tui.screens.lists.pictures import Picture, chip_of, picture_of
from tui.screens.pickers.colours import ask_colour
from tui.screens.pickers.files import export_readings, show_ticket
from tui.text import MUTED, Part, clipped, padded, plain
from tui.widgets.table import Column, Row, figure

_PAGE = 100


class _Found(NamedTuple):
    job: Job
    distance: float | None = None  # ΔE00 from the colour that was searched for


def job_line(job: Job) -> Part:
    about = ", ".join(filter(None, [job.name, job.customer, job.order]))
    facts = f"{job.status:<11}{job.started[:10]}  {recipe_text(job.bucket.percents) * bool(job.steps)}"
    swatch = chip_of(job.target, job.conditions.viewing)
    return plain(" ", swatch, f" {job.id:>5}  {padded(about, 36)}", (clipped(facts, 56), MUTED))


class History(Shelf[_Found]):
    TITLE = "Jobs"
    HELP = (
        "Every job is kept with all its trials, the newest first. ΔE is that of its last print. In a search by "
        "colour, Away is the ΔE between that colour and the job's target.\n"
        "Match again starts a new job for the same target, and offers its approved recipe first."
    )
    ON_ROW = ("open", "ticket", "again", "export")
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "open", "Open", tooltip="Resume an open job, or look at a closed one"),
        Binding("slash", "search", "Search", tooltip="By name, customer, order or operator"),
        Binding("c", "by_colour", "By colour", tooltip="Find the jobs nearest to a colour"),
        Binding("g", "again", "Match again"),
        Binding("j", "ticket", "Ticket", tooltip="Show the ticket, and save it"),
        Binding("e", "export", "Export", tooltip="Write the target and the trials to a file"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._sought: str | Sample = ""
        self._unread: Iterator[Job] = iter(())

    def fetch(self) -> list[_Found]:
        if isinstance(self._sought, Sample):
            self.has_more = False
            return [_Found(job, distance) for distance, job in self.station.jobs.nearest(self._sought)]
        self._unread = self.station.jobs.history(self._sought)
        return self._read(self.table.at + _PAGE)

    def _read(self, count: int) -> list[_Found]:
        found = [_Found(job) for job in islice(self._unread, count)]
        self.has_more = len(found) == count
        return found

    async def load(self, label: str = "") -> None:
        await super().load("Searching" if self._sought else label)

    def action_move(self, by: int, unit: str = "row") -> None:
        super().action_move(by, unit)
        if self.has_more and self.table.at >= len(self.items) - _PAGE // 4:
            self._read_on()

    @step
    async def _read_on(self) -> None:
        self.items = self.items + await self.call(lambda: self._read(_PAGE), "Reading")
        self.draw()

    def lead(self) -> Sequence[Part]:
        if isinstance(self._sought, Sample):
            return ["The jobs nearest to that colour. Esc shows all."]
        if self._sought:
            count = counted(len(self.items), "job") + " and more" * self.has_more
            return [f'{count} with "{self._sought}". Esc shows all.']
        if not self.items:
            return ["There are no jobs yet.", "A job starts on the home screen, with a colour to match."]
        return ["Press / to search for words, or c for a colour."]

    def columns(self) -> Sequence[Column]:
        last = "Away" if isinstance(self._sought, Sample) else "ΔE"
        number = figure("No.", len(str(max((one.job.id for one in self.items), default=0))))
        more: tuple[Column, ...] = (Column("Started", 10, spare=True), figure("Trials", 6, spare=True))
        if any(one.job.customer for one in self.items):
            more += (Column("Customer", spare=True),)
        return (number, Column("Job"), Column("Status", 9), figure(last, 4), *more)

    def row(self, item: _Found) -> Row:
        job = item.job
        believed = job.trials and job.standings[-1].counts
        de00 = job.verdicts[-1].de00 if item.distance is None and believed else item.distance
        cells = [str(job.id), job.name, job.status, decimal(de00, 1), job.started[:10], str(len(job.trials))]
        style = {"open": "bold", "abandoned": MUTED}.get(job.status, "")
        return Row([*cells, job.customer], chip_of(job.target, job.conditions.viewing), style)

    def notes(self, item: _Found) -> Sequence[Part]:
        job = item.job
        about = [job.customer, job.order, job.operator, job.started[:10], job.ink_set]
        facts = ", ".join([*filter(None, about), counted(len(job.trials), "trial")])
        return [recipe_text(job.bucket.percents) if job.steps else "No recipe was chosen.", (facts, MUTED)]

    def picture(self, item: _Found) -> Picture:
        job = item.job
        last = [(f"Trial {len(job.trials)}", trial.sample) for trial in job.trials[-1:]]
        return picture_of(job.conditions.viewing, ("Target", job.target), *last)

    def shelf(self) -> Jobs:
        return self.station.jobs

    def kept(self, item: _Found) -> Kept:
        return Kept(f"Job {item.job.id}: {item.job.name}", item.job.id)

    def deleted(self) -> list[Kept]:
        return [self.kept(_Found(job)) for job in self.station.jobs.deleted()]

    def keys(self) -> list[tuple[str, str]]:
        resumes = bool(self.items) and (self.current.job.status == "open" or bool(self.current.job.to_weigh))
        listed = super().keys()
        return [(key, "Resume" if key == "Enter" and resumes else word) for key, word in listed]

    def action_open(self) -> None:
        if not self.busy:
            self.shell.open_job(self.current.job)

    @step
    async def action_again(self) -> None:
        await self.shell.start_job(self.current.job.target)
        self._sought, self.table.at = "", 0

    @step
    async def action_ticket(self) -> None:
        await show_ticket(self, self.current.job)

    @step
    async def action_export(self) -> None:
        await export_readings(self, self.current.job)

    @step
    async def action_search(self) -> None:
        before = self._sought if isinstance(self._sought, str) else ""
        words = TextField("Words", before, hint="name, customer, order, operator", required=False)
        if await self.ask(Form("Search the jobs", [words], lambda: True, verb="Search")):
            await self._seek(words.value)

    @step
    async def action_by_colour(self) -> None:
        if colour := await ask_colour(self, "Search by colour"):
            await self._seek(colour)

    async def _seek(self, sought: str | Sample = "") -> None:
        self._sought, self.table.at = sought, 0
        await self.load()

    def action_back(self) -> None:
        if self._sought:
            self.start_step(self._seek)
        else:
            super().action_back()
