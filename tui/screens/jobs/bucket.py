"""What goes into a job's bucket, and what is taken back."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from edge.errors import InkmatchError
from edge.station.jobs.job import Job
from edge.station.recipes.recipe import EXTENDER, Pour
from edge.station.stock.masses import UNITS
from edge.wording.jobs import undone
from tui.app.forms import ChoiceField, Form, NumberField, OptionalNumberField
from tui.app.screen import StationScreen
from tui.screens.jobs.outlook import Outlook


async def undo(screen: StationScreen[Any], outlook: Outlook) -> Job:
    job = await screen.call(lambda: screen.station.jobs.undo(outlook.job), "Saving")
    screen.announce(f"{undone(outlook.job.undoes or 'mix')} z brings it back.")
    return job


async def redo(screen: StationScreen[Any], outlook: Outlook) -> Job:
    return await screen.call(lambda: screen.station.jobs.redo(outlook.job), "Saving")


async def formula(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    jobs, job = screen.station.jobs, outlook.job
    names = (await screen.call(lambda: screen.station.ink_sets.get(job.ink_set))).inks
    fields = {name: OptionalNumberField(name, unit="%") for name in (*names, EXTENDER)}

    def accept() -> Job:
        amounts = {name: field.value for name, field in fields.items() if field.value is not None}
        return jobs.choose(job, jobs.formula(job, amounts))

    note = "The rest is extender. For a formula in grams or parts, fill in the extender too."
    return await screen.ask(Form("A known formula", list(fields.values()), accept, note=note, verb="Use it"))


async def guided(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    """One line at a time: on the station's scale, or ticked off."""
    from edge.station.weighing.for_jobs import job_plan
    from tui.screens.weighing.guided import weigh

    station, job, addition, pour = screen.station, outlook.job, outlook.addition, outlook.to_pour or Pour()
    plan = await screen.call(
        lambda: job_plan(
            job,
            station.ink_sets.get(job.ink_set),
            pour,
            "add" if addition else "mix" if job.status == "open" else "production",
        )
    )
    return await weigh(
        screen,
        plan,
        lambda real: station.jobs.weighed(
            job, real.pour, advised=addition, by_scale=real.by_scale, on_plan=real.on_plan
        ),
    )


async def weighed(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    """Records what went in for the grams on the screen or, with none there, corrects the last weighing."""
    jobs, job, pour = screen.station.jobs, outlook.job, outlook.to_pour
    if pour is None:
        return await fix(screen, outlook)
    return await _really_weighed(
        screen, job, pour, "just now", lambda real: jobs.weighed(job, real, advised=outlook.addition)
    )


async def fix(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    jobs, job = screen.station.jobs, outlook.job
    return await _really_weighed(
        screen, job, job.last_pour or Pour(), "in the last weighing", lambda real: jobs.reweigh(job, real)
    )


async def _really_weighed(
    screen: StationScreen[Any], job: Job, pour: Pour, when: str, save: Callable[[Pour], Job]
) -> Job | None:
    """The lines stand in the order in which they were weighed, and in the same unit."""
    inks = (await screen.call(lambda: screen.station.ink_sets.get(job.ink_set))).inks
    unit = (job.batches[-1].unit if job.status == "approved" else None) or "g"
    shown = [round(part.grams / UNITS[unit], 5) for part in pour.parts]
    fields = [
        NumberField(part.label, amount, unit=unit) for part, amount in zip(pour.parts, shown, strict=True)
    ]
    unused = [base for base in (*inks, EXTENDER) if base not in pour.bases]
    other = ChoiceField("Something else", [("nothing", ""), *((base, base) for base in unused)])
    other_grams = OptionalNumberField("  how much", unit=unit)

    def accept() -> Job:
        if bool(other.value) != bool(other_grams.value):
            raise InkmatchError("Something else needs its name and its amount. Give both, or neither.")
        real = pour.with_grams([round(field.value * UNITS[unit], 6) for field in fields])
        grams = round((other_grams.value or 0.0) * UNITS[unit], 6)
        if other.value == EXTENDER:
            return save(replace(real, extender=grams))
        return save(replace(real, inks=real.inks | {other.value: grams}) if grams else real)

    note = f"What went into the bucket {when}?"
    return await screen.ask(Form("Really weighed", [*fields, other, other_grams], accept, note=note))


async def left(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    jobs, job = screen.station.jobs, outlook.job
    grams = NumberField("Left", round(job.bucket.total, 4), unit="g")
    note = "Weigh the ink that is still in the bucket. Additions are worked out for that much."
    return await screen.ask(
        Form("Left in the bucket", [grams], lambda: jobs.set_bucket_mass(job, grams.value), note=note)
    )
