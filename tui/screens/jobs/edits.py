"""The dialogs that change a job's terms or its bucket. Each returns the job as it is afterwards, or None."""

from dataclasses import replace
from typing import Any

from edge.core.matching.search import MOST_RECIPE_INKS
from edge.errors import InkmatchError
from edge.station.jobs.job import Job
from edge.station.recipes.recipe import Pour
from tui.app.dialogs import Confirm, Pick
from tui.app.forms import ChoiceField, Field, Form, NumberField, OptionalNumberField, TextField
from tui.app.screen import StationScreen
from tui.text import MUTED, Part, padded, plain

Screen = StationScreen[Any]


async def batch(screen: Screen, job: Job) -> Job | None:
    size = NumberField("Batch", job.conditions.batch, unit="g")
    capacity = OptionalNumberField("The bucket holds", job.conditions.capacity, unit="g", hint="no limit")

    def accept() -> Job:
        return screen.station.jobs.change(job, batch=size.value, capacity=capacity.value)

    note = "The batch is the size of the next fresh mix. Additions keep within what the bucket holds."
    return await screen.ask(Form("Batch size", [size, capacity], accept, note=note))


async def tolerance(screen: Screen, job: Job) -> Job | None:
    limit = NumberField("Tolerance", job.conditions.tolerance, unit="ΔE00")
    note = "The largest difference that passes. At 1 it takes a trained eye; 2 is usual on packaging."
    return await screen.ask(
        Form("Tolerance", [limit], lambda: screen.station.jobs.change(job, tolerance=limit.value), note=note)
    )


async def name(screen: Screen, job: Job) -> Job | None:
    field = TextField("Name", job.name)
    return await screen.ask(
        Form("Name the job", [field], lambda: screen.station.jobs.rename(job, field.value))
    )


async def bucket(screen: Screen, job: Job) -> Job | None:
    grams = NumberField("Left", round(job.bucket.total, 4), unit="g")

    def accept() -> Job:
        return screen.station.jobs.set_bucket_mass(job, grams.value)

    note = "Weigh the ink that is still in the bucket. Additions are worked out for that much."
    return await screen.ask(Form("Left in the bucket", [grams], accept, note=note))


async def weighed(screen: Screen, job: Job, addition: Pour | None = None) -> Job | None:
    """Corrects the last pour or, given the advised `addition`, records what was added in its place."""
    jobs, pour = screen.station.jobs, addition or job.last_pour or Pour()
    all_inks = (await screen.call(lambda: screen.station.ink_sets.get(job.ink_set))).inks
    inks = {ink: NumberField(ink, grams, unit="g") for ink, grams in pour.inks.items()}
    extender = NumberField("Extender", pour.extender, unit="g")
    fields: list[Field[Any]] = [*inks.values(), extender]
    leftover = pour.leftover and NumberField(f"Leftover {pour.leftover.name}", pour.leftover.grams, unit="g")
    other = ChoiceField("Another ink", [("none", ""), *((ink, ink) for ink in all_inks if ink not in inks)])
    other_grams = OptionalNumberField("  how much", unit="g")

    def accept() -> Job:
        if bool(other.value) != bool(other_grams.value):
            raise InkmatchError("Another ink needs its name and its grams. Give both, or neither.")
        grams = {ink: field.value for ink, field in inks.items()}
        grams |= {other.value: other_grams.value} if other_grams.value else {}
        used = pour.leftover._replace(grams=leftover.value) if pour.leftover and leftover else None
        real = replace(pour, inks=grams, extender=extender.value, leftover=used)
        return jobs.add(job, real) if addition is not None else jobs.reweigh(job, real)

    fields += [*([leftover] if leftover else []), other, other_grams]
    note = "What went into the bucket " + ("now?" if addition else "in the last weighing?")
    return await screen.ask(Form("Really weighed", fields, accept, note=note))


async def printing(screen: Screen, job: Job) -> Job | None:
    station, conditions = screen.station, job.conditions
    names = await screen.call(station.papers.names)
    choices = [("that of the ink set", ""), *((name, name) for name in names)]
    paper = ChoiceField("Paper", choices, conditions.paper.name if conditions.paper else "")
    film = NumberField("Film", 100 * conditions.thickness, unit="% of usual")

    def accept() -> Job:
        chosen = station.papers.get(paper.value) if paper.value else None
        return station.jobs.change(job, paper=chosen, thickness=film.value / 100)

    note = "" if names else "To print on another paper, measure it under Papers on the home screen."
    return await screen.ask(Form("Paper and film", [paper, film], accept, note=note))


async def ink_set(screen: Screen, job: Job) -> Job | None:
    names = await screen.call(screen.station.ink_sets.names)
    at = names.index(job.ink_set) if job.ink_set in names else 0
    chosen = await screen.ask(Pick("Ink set", [(name, name) for name in names], at=at))
    if chosen is None or chosen == job.ink_set:
        return None
    return await screen.call(lambda: screen.station.jobs.set_ink_set(job, chosen))


async def inks(screen: Screen, job: Job) -> Job | None:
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


async def approve_anyway(screen: Screen, job: Job) -> Job | None:
    verdict = job.verdicts[-1]
    question = f"This print is ΔE {verdict.de00:.2f} off, {verdict.words}. Approve it all the same?"
    if not await screen.ask(Confirm("Out of tolerance", question, "Approve")):
        return None
    return await screen.call(lambda: screen.station.jobs.approve(job), "Saving")


async def abandon(screen: Screen, job: Job) -> Job | None:
    question = "Close this job without a match? Its trials stay in the history.\nTo only put it aside, leave with Esc."
    if not await screen.ask(Confirm("Abandon the job", question, "Abandon")):
        return None
    return await screen.call(lambda: screen.station.jobs.abandon(job), "Saving")
