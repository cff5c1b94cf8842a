"""What is taken away from a job: its leftover, its target and its recipe for the run."""

from typing import Any

from edge.station.jobs.job import Job
from tui.app.forms import Form, NumberField
from tui.app.screen import StationScreen


async def keep_leftover(screen: StationScreen[Any], job: Job) -> None:
    shelf = await screen.call(lambda: screen.station.leftovers.all(job.ink_set))
    note = "Weigh what is left. It will be offered for colours that it fits."
    if twin := next((one for one in shelf if one.name == job.name), None):
        note += f"\nThe shelf has {twin.grams:g} g of this name already."
    grams = NumberField("Left over", unit="g", hint=f"of {job.bucket.total:.0f}")
    form = Form(
        "Keep the leftover", [grams], lambda: screen.station.jobs.keep_leftover(job, grams.value), note=note
    )
    if kept := await screen.ask(form):
        screen.announce(f'{kept.grams:g} g are on the shelf. Label the tin "{kept.name}".', "good")


async def run_size(screen: StationScreen[Any], job: Job, grams: float) -> float | None:
    size = NumberField("Run size", grams, unit="g")
    form = Form("Mix for the run", [size], lambda: screen.station.jobs.scaled(job, size.value))
    return size.value if await screen.ask(form) else None


async def keep_target(screen: StationScreen[Any], job: Job) -> None:
    await screen.call(lambda: screen.station.targets.add([job.target]))
    screen.announce(f'"{job.name}" is among the targets.', "good")


async def start_again(screen: StationScreen[Any], job: Job) -> None:
    await screen.shell.start_job(job.target)
