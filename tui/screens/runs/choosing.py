"""What a run is to watch."""

from itertools import islice
from typing import Any

from edge.station.colour.colours import named_by_lab
from edge.station.jobs.job import Job
from edge.station.runs.run import ColourRecord
from edge.station.runs.runs import colour_of_job, colour_of_target
from tui.app.dialogs import Pick
from tui.app.screen import StationScreen
from tui.screens.pickers.colours import ask_colour

_LATEST_JOBS = 200


async def ask_for_colour(screen: StationScreen[Any], title: str) -> ColourRecord | None:
    """An approved job, or a target without a recipe."""

    def approved() -> list[Job]:
        return [
            job for job in islice(screen.station.jobs.history(), _LATEST_JOBS) if job.status == "approved"
        ]

    if jobs := await screen.call(approved, "Reading the jobs"):
        entries: list[tuple[str, Job | bool]] = [(f"Job {job.id}: {job.name}", job) for job in jobs]
        chosen = await screen.ask(Pick(title, [("A colour without a recipe", True), *entries], at=1))
        if not chosen:
            return None
        if isinstance(chosen, Job):
            return colour_of_job(chosen)
    if not (target := await ask_colour(screen, title)):
        return None
    conditions = await screen.call(screen.station.conditions)
    if target.name == "reading":  # as an instrument and a pasted row call it
        target = named_by_lab(target, conditions.viewing)
    return colour_of_target(target, conditions)
