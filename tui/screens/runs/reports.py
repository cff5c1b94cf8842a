"""Saving the customer's report."""

from collections.abc import Callable
from typing import Any

from edge.station.jobs.job import Job
from edge.station.reports.contents import Contents, of_job, of_run
from edge.station.reports.writing import write_report
from edge.station.runs.runs import Runs
from tui.app.dialogs import Pick
from tui.app.screen import StationScreen
from tui.screens.pickers.files import save

_KINDS = (
    ("Page to print or send (HTML)", ".html"),
    ("CSV, for a spreadsheet", ".csv"),
    ("CxF3, for colour software", ".cxf"),
)


async def save_job_report(screen: StationScreen[Any], job: Job) -> None:
    await _save(screen, f"job-{job.id}-report", lambda with_recipe: of_job(job, with_recipe))


async def save_run_report(screen: StationScreen[Any], number: int) -> None:
    runs = Runs(screen.station.store)
    run = await screen.call(lambda: runs.get(number), "Reading")
    await _save(screen, f"run-{number}-report", lambda with_recipe: of_run(runs, run, with_recipe))


async def _save(screen: StationScreen[Any], name: str, contents: Callable[[bool], Contents]) -> None:
    whole = await screen.call(lambda: contents(True), "Reading")
    entries = [(words, (suffix, False)) for words, suffix in _KINDS]
    if any(section.recipe for section in whole.sections):
        entries += [(f"With the recipe: {suffix[1:].upper()}", (suffix, True)) for _, suffix in _KINDS]
    if chosen := await screen.ask(
        Pick("Report", entries, note="The recipe is left out unless you ask for it.")
    ):
        suffix, with_recipe = chosen
        await save(
            screen, "Save the report", name, suffix, lambda path: write_report(path, contents(with_recipe))
        )
