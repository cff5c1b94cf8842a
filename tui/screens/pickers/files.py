"""Files in and out, as several screens need them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding

from edge.formats import read_samples, safe_file_name
from edge.samples import Sample
from edge.station.jobs.job import Job
from edge.station.jobs.tickets import ticket, write_readings
from edge.station.transfer.files import write_lines
from tui.app.dialogs import Page, Pick
from tui.app.screen import Keys, StationScreen, step
from tui.screens.lists.cells import counted
from tui.screens.pickers.file_picker import OpenFile, SaveFile

_SAMPLE_FORMATS = (
    ("CxF3, for colour software", ".cxf"),
    ("CGATS, for colour software", ".txt"),
    ("CSV, for a spreadsheet", ".csv"),
)


async def save(
    screen: StationScreen[Any], title: str, name: str, suffix: str, write: Callable[[Path], object]
) -> Path | None:
    if path := await screen.ask(SaveFile(title, safe_file_name(name) + suffix, write)):
        screen.announce(f"Saved as {path}", "good")
    return path


async def save_samples(
    screen: StationScreen[Any], title: str, name: str, write: Callable[[Path], object]
) -> None:
    if suffix := await screen.ask(Pick(title, _SAMPLE_FORMATS)):
        await save(screen, title, name, suffix, write)


async def open_samples(screen: StationScreen[Any], title: str) -> list[Sample]:
    return await screen.ask(OpenFile(title, read_samples)) or []


async def one_of(screen: StationScreen[Any], samples: Sequence[Sample]) -> Sample | None:
    if len(samples) < 2:
        return next(iter(samples), None)
    return await screen.ask(Pick("Which sample?", [(sample.name, sample) for sample in samples]))


async def import_targets(screen: StationScreen[Any]) -> None:
    if samples := await open_samples(screen, "Import targets"):
        added = len(await screen.call(lambda: screen.station.targets.add(samples), "Saving"))
        skipped = f" Skipped {len(samples) - added:,}, kept already." * (added < len(samples))
        screen.announce(f"Added {counted(added, 'target')}.{skipped}", "good")


async def export_targets(screen: StationScreen[Any]) -> None:
    await save_samples(screen, "Export the targets", "targets", screen.station.targets.export)


async def export_ink_set(screen: StationScreen[Any], name: str) -> None:
    ways = (("Whole ink set, for another station", ".json"), ("Mix table, for a spreadsheet", ".csv"))
    if suffix := await screen.ask(Pick(f"Export {name}", ways)):
        await save(
            screen, f"Export {name}", name, suffix, lambda path: screen.station.ink_sets.export(name, path)
        )


async def export_readings(screen: StationScreen[Any], job: Job) -> None:
    name = f"job-{job.id}-readings"
    await save_samples(screen, "Export the readings", name, lambda path: write_readings(job, path))


async def show_ticket(screen: StationScreen[Any], job: Job) -> None:
    await screen.ask(Sheet("Ticket", await screen.call(lambda: ticket(job)), f"job-{job.id}"))


class Sheet(Page):
    """Plain lines that can be saved, to be printed."""

    BINDINGS: ClassVar[Keys] = [Binding("s", "save", "Save as a file")]

    def __init__(self, title: str, rows: Sequence[str], file_name: str) -> None:
        super().__init__(title, rows)
        self._text, self._file_name = rows, file_name

    @step
    async def action_save(self) -> None:
        await save(
            self, "Save as a file", self._file_name, ".txt", lambda path: write_lines(path, self._text)
        )
