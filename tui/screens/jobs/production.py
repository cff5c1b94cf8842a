"""The batch for the run: its size, typed or estimated, and whether the stock has it."""

from typing import Any

from edge.station.jobs.job import Job
from edge.station.jobs.production import BatchPlan, Production
from edge.station.stock.estimate import LAYDOWN, USUAL_WASTE, ink_needed
from edge.station.stock.masses import UNITS
from edge.wording.jobs import STEP_NAMES, undone
from tui.app.dialogs import Confirm
from tui.app.forms import ChoiceField, Field, Form, NumberField, OptionalNumberField
from tui.app.screen import StationScreen
from tui.screens.jobs.outlook import Outlook


async def plan(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    job, production = outlook.job, Production(screen.station.store)
    unit = next((step.unit for step in reversed(job.batches) if step.unit), "kg")
    planned = await _sized(screen, job, unit, None)
    while isinstance(planned, str):
        grams = await _estimated(screen)
        planned = await _sized(screen, job, planned, grams) if grams else None
    if planned is None:
        return None
    question = "\n".join(
        [*planned.shortages, "", "If there is more on the shelf than the station knows of, go on."]
    )
    if planned.shortages and not await screen.ask(Confirm("Too little in stock", question, "Mix anyway")):
        return None
    for warning in planned.warnings:
        screen.announce(warning, "warning")
    return await screen.call(lambda: production.start(job, planned, force=True), "Saving")


async def _sized(
    screen: StationScreen[Any], job: Job, unit: str, grams: float | None
) -> BatchPlan | str | None:
    """The plan or, where the size was left empty, the unit that it is to be estimated in."""
    size = OptionalNumberField("Size", grams and round(grams / UNITS[unit], 3), unit="g, kg or lb")
    units = ChoiceField("Unit", [(name, name) for name in UNITS], unit)
    tins = ChoiceField("Leftovers", [("use them up", True), ("fresh ink only", False)])

    def accept() -> BatchPlan | str:
        if size.value is None:
            return units.value
        production = Production(screen.station.store)
        return production.plan(job, round(size.value * UNITS[units.value], 6), tins.value, units.value)

    note = (
        "This is the estimate. Round it as you like."
        if grams
        else "Leave the size empty to have it estimated."
    )
    return await screen.ask(Form("Batch for the run", [size, units, tins], accept, note=note, verb="Go on"))


async def _estimated(screen: StationScreen[Any]) -> float | None:
    width, length = NumberField("Sheet width", unit="mm"), NumberField("Sheet length", unit="mm")
    coverage = NumberField("Coverage", unit="% of the sheet")
    impressions = NumberField("Impressions", unit="sheets")
    process = ChoiceField("Process", [(f"{name}, {usual:g} g/m²", usual) for name, usual in LAYDOWN.items()])
    laydown = OptionalNumberField("  or your own", unit="g/m²")
    waste = NumberField("Waste", USUAL_WASTE, unit="%")
    fill = NumberField("The duct holds", 0, unit="g")

    def accept() -> float:
        area = abs(width.value) * length.value / 1e6
        return ink_needed(
            area, coverage.value, impressions.value, laydown.value or process.value, waste.value, fill.value
        )

    fields: list[Field[Any]] = [width, length, coverage, impressions, process, laydown, waste, fill]
    return await screen.ask(Form("Ink for the run", fields, accept, verb="Estimate"))


async def drop(screen: StationScreen[Any], outlook: Outlook) -> Job:
    job = await screen.call(lambda: Production(screen.station.store).take_back(outlook.job), "Saving")
    screen.announce(undone(outlook.job.batches[-1].kind))
    return job


async def take_back(screen: StationScreen[Any], outlook: Outlook) -> Job | None:
    words = f"The last {STEP_NAMES[outlook.job.batches[-1].kind]} is recorded as weighed. Its ink goes back into stock."
    return (
        await drop(screen, outlook)
        if await screen.ask(Confirm("Take it back?", words, "Take it back"))
        else None
    )
