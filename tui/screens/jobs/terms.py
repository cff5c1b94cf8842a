"""The dialogs that change a job's terms. Each returns the job as it is afterwards, or None."""

from typing import Any

from edge.core.matching.search import MOST_RECIPE_INKS
from edge.station.colour.tolerance import limits_in_force
from edge.station.jobs.job import Job
from edge.wording.recipes import LIMIT_NAMES
from tui.app.dialogs import Pick
from tui.app.forms import ChoiceField, Field, Form, NumberField, OptionalNumberField, TextField
from tui.app.screen import StationScreen
from tui.screens.jobs.outlook import Outlook
from tui.screens.limits import ask_limits
from tui.screens.shop.choosing import finish_entries, press_entries
from tui.text import MUTED, Part, padded, plain

Screen = StationScreen[Any]


async def batch(screen: Screen, outlook: Outlook) -> Job | None:
    job = outlook.job
    size = NumberField("Batch", job.conditions.batch, unit="g")
    capacity = OptionalNumberField("The bucket holds", job.conditions.capacity, unit="g", hint="no limit")

    def accept() -> Job:
        return screen.station.jobs.change(job, batch=size.value, capacity=capacity.value)

    note = "The batch is the size of the next fresh mix. Additions keep within what the bucket holds."
    return await screen.ask(Form("Batch size", [size, capacity], accept, note=note))


async def tolerance(screen: Screen, outlook: Outlook) -> Job | None:
    job, of_target = outlook.job, outlook.job.target.limits
    limits = await ask_limits(screen, job.conditions.limits_for(job.target))
    if limits is None:
        return None
    de00 = limits.get("de00", job.conditions.tolerance)
    others = {name: limit for name, limit in limits.items() if name != "de00"}
    goes_without_saying = limits_in_force(of_target, others, de00).get("de00") == de00
    if kept := [LIMIT_NAMES[name] for name in of_target if name not in limits]:
        screen.announce(f"The target's own limit on {', '.join(kept)} still holds.", "warning")
    own = others if goes_without_saying else limits
    return await screen.call(lambda: screen.station.jobs.change(job, tolerance=de00, limits=own), "Saving")


async def opacity(screen: Screen, outlook: Outlook) -> Job | None:
    jobs, job = screen.station.jobs, outlook.job
    least = OptionalNumberField("At least", job.conditions.min_opacity, unit="%", hint="no limit")
    note = "How well the print must hide what is under it."
    return await screen.ask(
        Form("Opacity", [least], lambda: jobs.change(job, min_opacity=least.value), note=note)
    )


async def describe(screen: Screen, outlook: Outlook) -> Job | None:
    job = outlook.job
    jobs, name = screen.station.jobs, TextField("Name", job.name)
    about = [
        TextField(label, value, hint="optional", required=False)
        for label, value in (("Customer", job.customer), ("Order", job.order), ("Operator", job.operator))
    ]

    def accept() -> Job:
        return jobs.describe(jobs.rename(job, name.value), *(field.value for field in about))

    return await screen.ask(Form("Name the job", [name, *about], accept))


async def printing(screen: Screen, outlook: Outlook) -> Job | None:
    job = outlook.job
    station, old = screen.station, job.conditions
    papers, presses, finishes = await screen.call(
        lambda: (station.papers.names(), press_entries(station, job.ink_set), finish_entries(station))
    )
    choices = [("that of the ink set", ""), *((name, name) for name in papers)]
    paper = ChoiceField("Paper", choices, old.paper.name if old.paper else "")
    chosen: dict[str, ChoiceField[Any]] = {}  # a shop that has only one way is not asked
    if presses:
        chosen["press"] = ChoiceField("Press", presses, old.press)
    if finishes:
        chosen["finish"] = ChoiceField("Finish", finishes, old.finish)
    film = NumberField("Ink laid on", 100 * old.thickness, unit="% of the usual")

    def accept() -> Job:
        changes = {name: field.value for name, field in chosen.items()}
        sheet = station.papers.get(paper.value) if paper.value else None
        return station.jobs.change(job, paper=sheet, thickness=film.value / 100, **changes)

    fields: list[Field[Any]] = [paper, *chosen.values(), film]
    note = "" if papers else "To print on another paper, measure it under Papers on the home screen."
    return await screen.ask(Form("How it is printed", fields, accept, note=note))


async def ink_set(screen: Screen, outlook: Outlook) -> Job | None:
    job = outlook.job
    names = await screen.call(screen.station.ink_sets.names)
    at = names.index(job.ink_set) if job.ink_set in names else 0
    chosen = await screen.ask(Pick("Ink set", [(name, name) for name in names], at=at))
    if chosen is None or chosen == job.ink_set:
        return None
    return await screen.call(lambda: screen.station.jobs.set_ink_set(job, chosen))


async def inks(screen: Screen, outlook: Outlook) -> Job | None:
    job = outlook.job
    names = (await screen.call(lambda: screen.station.ink_sets.get(job.ink_set))).inks
    entries: list[tuple[Part, str]] = [(f"At most {job.conditions.max_inks} inks in a recipe", "")]
    entries += [(plain(padded(ink, 24), " ", _limits_of(job, ink)), ink) for ink in names]
    ink = await screen.ask(Pick("Which inks to use", entries))
    if ink is None:
        return None
    return await (_limit_ink(screen, job, ink) if ink else _limit_count(screen, job))


def _limits_of(job: Job, ink: str) -> Part:
    conditions = job.conditions
    if ink in conditions.excluded:
        return "excluded"
    limits = []
    if ink in conditions.required:
        limits.append(f"at least {conditions.required[ink]:g} %" if conditions.required[ink] else "required")
    if ink in conditions.caps:
        limits.append(f"at most {conditions.caps[ink]:g} %")
    return ", ".join(limits) or ("allowed", MUTED)


async def _limit_count(screen: Screen, job: Job) -> Job | None:
    counts = [(str(count), count) for count in range(1, MOST_RECIPE_INKS + 1)]
    most = ChoiceField("Inks at most", counts, job.conditions.max_inks)
    return await screen.ask(
        Form("Inks in a recipe", [most], lambda: screen.station.jobs.change(job, max_inks=most.value))
    )


async def _limit_ink(screen: Screen, job: Job, ink: str) -> Job | None:
    old = job.conditions
    now = "excluded" if ink in old.excluded else "required" if ink in old.required else "allowed"
    use = ChoiceField("This ink is", [(word, word) for word in ("allowed", "excluded", "required")], now)
    least = OptionalNumberField("At least", old.required.get(ink) or None, unit="%", hint="any")
    most = OptionalNumberField("At most", old.caps.get(ink), unit="%", hint="any")

    def accept() -> Job:
        required = {other: percent for other, percent in old.required.items() if other != ink}
        caps = {other: percent for other, percent in old.caps.items() if other != ink}
        excluded = tuple(other for other in old.excluded if other != ink)
        if use.value == "excluded":
            excluded += (ink,)
        elif use.value == "required" or (least.value and now != "required"):
            required[ink] = least.value or 0.0
        if most.value is not None:
            caps[ink] = most.value
        return screen.station.jobs.change(job, required=required, excluded=excluded, caps=caps)

    return await screen.ask(Form(ink, [use, least, most], accept))
