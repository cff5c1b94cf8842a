"""Closing a job, taking that back, and what is taken away from it: leftover, label, ticket and report."""

from collections.abc import Callable
from typing import Any

from edge.station.jobs.closing import check_leftover
from edge.station.jobs.job import Job
from edge.station.shelves.leftovers import Leftover
from edge.station.stock.masses import mass_text
from tui.app.dialogs import Confirm
from tui.app.forms import ChoiceField, Field, Form, NumberField
from tui.app.screen import StationScreen
from tui.screens.jobs.outlook import Outlook


async def _after_yes(screen: StationScreen[Any], question: Confirm, change: Callable[[], Job]) -> Job | None:
    return await screen.call(change, "Saving") if await screen.ask(question) else None


async def confirm(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    job = outlook.job
    words = (
        f"{job.doubts[0]}\nIs it a print of this bucket, weighed as recorded? The ink set will learn from it."
    )
    question = Confirm("Confirm the reading", words, "It is the print")
    return await _after_yes(screen, question, lambda: screen.station.jobs.confirm(job))


async def override(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    job = outlook.job
    cost = "\nThe ink set then learns nothing from it, and its recipe is not offered again." * bool(
        job.doubts
    )
    title = "A doubted reading" if job.doubts else "Out of tolerance"
    question = Confirm(title, f"{job.objection} Approve it all the same?{cost}", "Approve")
    return await _after_yes(screen, question, lambda: screen.station.jobs.approve(job, override=True))


async def abandon(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    words = "Close this job without a match? Its trials stay in the history.\nTo only put it aside, leave with Esc."
    question = Confirm("Abandon the job", words, "Abandon")
    return await _after_yes(screen, question, lambda: screen.station.jobs.abandon(outlook.job))


async def reopen(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    words = "What was learnt and booked from its trials is withdrawn, and its recipe is no longer offered."
    question = Confirm("Reopen the job", words, "Reopen")
    return await _after_yes(screen, question, lambda: screen.station.jobs.reopen(outlook.job))


async def keep_leftover(screen: StationScreen[Any], outlook: Outlook) -> None:
    station, job = screen.station, outlook.job
    note = "Weigh what is left. It will be offered for colours that it fits."
    shelf = await screen.call(lambda: station.leftovers.all(job.ink_set))
    if twin := next((one for one in shelf if one.job == job.id), None):
        note += f"\nTin {twin.id} has {mass_text(twin.grams)} from this job already."
    grams = NumberField("Left over", unit="g")
    of_trials = ChoiceField("It is from", [("the batch for the run", False), ("the trials' bucket", True)])
    has_batch = any(step.as_weighed for step in job.batches)
    fields: list[Field[Any]] = [grams, of_trials] if has_batch else [grams]

    def accept() -> Leftover:
        from_bucket = has_batch and of_trials.value
        check_leftover(job, grams.value, of_trials=from_bucket)
        return station.jobs.keep_leftover(job, grams.value, of_trials=from_bucket)

    if kept := await screen.ask(Form("Keep the leftover", fields, accept, note=note)):
        screen.announce(f'{mass_text(kept.grams)} is on the shelf. Mark it "Tin {kept.id}".', "good")


async def keep_target(screen: StationScreen[Any], outlook: Outlook) -> None:
    await screen.call(lambda: screen.station.targets.add([outlook.job.target]))
    screen.announce(f'"{outlook.job.name}" is among the targets.', "good")


async def start_again(screen: StationScreen[Any], outlook: Outlook) -> None:
    await screen.shell.start_job(outlook.job.target)


# The screens behind these are loaded only for the jobs that use them.


async def ticket(screen: StationScreen[Any], outlook: Outlook) -> None:
    from tui.screens.pickers.files import show_ticket

    await show_ticket(screen, outlook.job)


async def label(screen: StationScreen[Any], outlook: Outlook) -> None:
    from tui.screens.weighing.labels import offer_label

    await offer_label(screen, outlook.job)


async def report(screen: StationScreen[Any], outlook: Outlook) -> None:
    from tui.screens.runs.reports import save_job_report

    await save_job_report(screen, outlook.job)


async def opacity(screen: StationScreen[Any], outlook: Outlook) -> None:
    from tui.screens.runs.opacity import OpacityScreen

    await screen.ask(OpacityScreen(outlook.subject))


async def watch_run(screen: StationScreen[Any], outlook: Outlook) -> Job:
    from tui.screens.runs.run import RunScreen

    await screen.ask(RunScreen.of_job(outlook.job))
    return await screen.call(lambda: screen.station.jobs.get(outlook.job.id))  # the run may have added ink
