"""What the job screen says at each stage."""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple, assert_never

from textual.content import Content

from edge.station.jobs.job import Job
from edge.station.recipes.correcting import Action, Correction
from edge.station.recipes.recipe import Pour, Recipe, grams_text
from edge.station.stock.masses import UNITS, mass_text
from edge.station.weighing.plan import running_totals
from edge.wording import correcting as wording
from edge.wording import jobs as steps
from edge.wording.colour import differences
from edge.wording.recipes import LIMIT_NAMES
from tui.screens.jobs.outlook import Outlook
from tui.text import BAD, CAUTION, GOOD, MUTED, Part, lines, plain
from tui.widgets.figures import Figure

_METAMERIC = 2  # tolerances; our choice: a drift that the customer will see in the shop
_WAY_NAMES: dict[Action, str] = {
    "add": "an addition",
    "out_of_reach": "an addition",
    "film": "another density",
    "fresh": "a fresh batch",
    "print": "print it as it is",
    "reprint": "print again",
}


class Enter(Enum):
    """What Enter does, with its word."""

    CHOOSE = "Use it"
    WEIGH = "Weigh"
    WEIGHED = "It is weighed"
    MEASURE = "Measure"
    ADD = "It is added"
    FILM = "It is set"
    FRESH = "Start afresh"
    APPROVE = "Approve"
    OVERRIDE = "Approve anyway"
    RETRY = "Try again"
    DONE = "Done"


class Prompt(NamedTuple):
    sentence: str
    enter: Enter | None
    figures: Sequence[Figure] = ()
    large: bool = True
    caption: str = ""  # above figures that are only for information
    notes: Sequence[Part] = ()


def headline(outlook: Outlook) -> Content:
    """Where the job stands. Only a print of the bucket as it is now passes or fails, and only if it is believed."""
    job = outlook.job
    match job.stage:
        case "choose":
            conditions = job.conditions
            on = [one.name for one in (conditions.paper, conditions.finish) if one]
            terms = [job.ink_set, *filter(None, [conditions.press]), *on, f"tolerance {_limits(job)}"]
            return plain((", ".join(terms), MUTED))
        case "print" if outlook.ways:
            return plain(("As weighed, it would be off", CAUTION))
        case "print":
            last = f". The last was ΔE {job.verdicts[-1].de00:.2f}" if _believed(job) else ""
            return plain((f"Trial {len(job.trials) + 1}{last}", MUTED))
        case "doubted":
            return plain((" NOT SURE ", f"reverse bold {CAUTION}"), (" Is this the print?", CAUTION))
        case "abandoned":
            return plain((" ABANDONED ", f"reverse {CAUTION}"))
        case "approved" if job.doubts:
            return plain((" APPROVED ", f"reverse bold {CAUTION}"), (" on a doubted reading", CAUTION))
        case "passed" | "failed" | "approved":
            return _verdict(job)
        case _:
            assert_never(job.stage)


def _verdict(job: Job) -> Content:
    verdict = job.verdicts[-1]
    word = "APPROVED" if job.stage == "approved" else "PASS" if verdict.passed else "FAIL"
    style = GOOD if verdict.passed else BAD
    limits = job.conditions.limits_for(job.target)
    if verdict.passed:
        limit = f", within {limits['de00']:g}" if list(limits) == ["de00"] else f", within {_limits(job)}"
    else:
        over = any(breach.values["name"] == "de00" for breach in verdict.failed)
        limit = f", over {limits['de00']:g}" if over else ""
    badge = plain((f" {word} ", f"reverse {style}"), (f" ΔE {verdict.de00:.2f}", style), (limit, MUTED))
    return badge if verdict.passed else lines(badge, (verdict.words[:1].upper() + verdict.words[1:], style))


def parts_of_the_miss(job: Job) -> str:
    if job.stage not in ("passed", "failed"):
        return ""
    verdict = job.verdicts[-1]
    return differences(verdict.dl, verdict.da, verdict.db, verdict.dc, verdict.dh)


def _limits(job: Job) -> str:
    names = LIMIT_NAMES | {"de00": "ΔE"}
    return ", ".join(
        f"{names[name]} {most:g}" for name, most in job.conditions.limits_for(job.target).items()
    )


def _believed(job: Job) -> bool:
    return bool(job.standings) and job.standings[-1].counts


def prompt(outlook: Outlook) -> Prompt:
    said = _prompt(outlook)
    warnings = [*outlook.warnings, *(outlook.bucket.warnings if outlook.bucket and said.large else ())]
    return said._replace(notes=[*((warning, CAUTION) for warning in dict.fromkeys(warnings)), *said.notes])


def _prompt(outlook: Outlook) -> Prompt:
    job = outlook.job
    if outlook.way and outlook.correction:
        return _correcting(outlook, outlook.correction, outlook.way)
    match job.stage:
        case "choose":
            return (
                _choosing(outlook, outlook.recipe) if outlook.recipe else Prompt("Looking for recipes.", None)
            )
        case "print" if outlook.correction or not job.may_need_rescue:
            return _printing(outlook)
        case "print" | "failed":
            return Prompt("Working out what to do.", None)
        case "doubted":
            notes: list[Part] = [(doubt, f"bold {CAUTION}") for doubt in job.doubts]
            notes += ["", "The reading is kept. If it really is a print of this bucket, press y."]
            return Prompt("Put the instrument on the print, and measure again.", Enter.MEASURE, notes=notes)
        case "passed":
            return _with_bucket(job, wording.matches(), Enter.APPROVE)
        case "approved":
            return _approved(outlook)
        case "abandoned":
            return _with_bucket(job, "This job was closed without a match.", Enter.DONE)
        case _:
            assert_never(job.stage)


def recipe_name(recipe: Recipe) -> str:
    if recipe.pour and (tin := recipe.pour.leftover):
        return " + ".join([f"Tin {tin.id}: {tin.name}", *recipe.pour.inks])
    inks = " + ".join(recipe.inks) or "No ink"
    return f"As job {recipe.job}: {inks}" if recipe.job else inks


def _choosing(outlook: Outlook, recipe: Recipe) -> Prompt:
    job = outlook.job
    if not recipe.in_tolerance:
        sentence = f"This recipe misses the colour by ΔE {recipe.de00:.1f}."
    elif recipe.pour and recipe.pour.leftover:
        sentence = "A leftover fits this colour. Use it up, or choose another recipe."
    elif recipe.job:
        sentence = f"The recipe of job {recipe.job} fits this colour. Use it again, or choose another."
    else:
        sentence = steps.choose_recipe()
    notes: list[Part] = [(warning, CAUTION) for warning in recipe.warnings]
    if recipe.metamerism and recipe.metamerism > _METAMERIC * job.conditions.tolerance:
        notes.append(("Under other lamps it will not match.", CAUTION))
    if drifted := [note for note in outlook.drift if note.values["ink"] in recipe.inks]:
        notes.append((" ".join([*drifted, "The recipe allows for that."]), MUTED))
    pour = recipe.pour or Pour()
    return Prompt(sentence, Enter.CHOOSE, _grams(job, pour), False, f"For {mass_text(pour.total)}", notes)


def _printing(outlook: Outlook) -> Prompt:
    job, step = outlook.job, outlook.job.last_step
    if step and step.kind == "film":
        figure = _density(step.density or 0, step.channel or "")
        return Prompt(steps.print_at_density(), Enter.MEASURE, [figure])
    if job.to_weigh and outlook.has_scale:
        return _weighing(
            outlook, job.to_weigh, "Put an empty bucket on the scale, and weigh this.", Enter.WEIGH
        )
    if job.to_weigh:
        return _weighing(outlook, job.to_weigh, steps.weigh_and_print(), Enter.MEASURE)
    if step and step.kind == "reprint":
        return _with_bucket(job, "Print again, and measure the print.", Enter.MEASURE)
    close = "Close enough. " if outlook.correction else ""
    said = _with_bucket(job, close + steps.stir_and_print(), Enter.MEASURE)
    return said._replace(notes=_film_note(outlook))


def _approved(outlook: Outlook) -> Prompt:
    job = outlook.job
    batches = [step for step in job.batches if step.kind == "batch"]
    unit = batches[-1].unit if batches else None
    sentence: str
    if pour := job.to_weigh:
        sentence = steps.weigh_batch(mass_text(pour.total, unit))
        return _weighing(outlook, pour, sentence, Enter.WEIGH if outlook.has_scale else Enter.WEIGHED, unit)
    if batches and (pour := batches[-1].pour):
        sentence = f"{mass_text(pour.total, unit)} is mixed for the run. Stir it, and label it."
        caption = "In the batch" if len(batches) == 1 else f"In the last of {len(batches)} batches"
        return Prompt(sentence, Enter.DONE, _grams(job, pour, unit), False, caption, _film_note(outlook))
    sentence = "The recipe is kept. To mix the batch for the run, press b."
    if outlook.bucket and (pour := outlook.bucket.pour):
        caption = f"The recipe, for {mass_text(pour.total)}"
        return Prompt(sentence, Enter.DONE, _grams(job, pour), True, caption, _film_note(outlook))
    return _with_bucket(job, sentence, Enter.DONE)


def _weighing(outlook: Outlook, pour: Pour, sentence: str, enter: Enter, unit: str | None = None) -> Prompt:
    figures, notes = _grams(outlook.job, pour, unit), _film_note(outlook)
    if not outlook.has_scale and figures[1:]:
        figures = [
            figure._replace(remark=f"→ {_amount(outlook.job, total, unit)}")
            for figure, (_, _, total) in zip(figures, running_totals(pour), strict=True)
        ]
        notes.append(("→ is the total on the scale.", MUTED))
    return Prompt(sentence, enter, figures, notes=notes)


def _correcting(outlook: Outlook, correction: Correction, way: Action) -> Prompt:
    job, sentence = outlook.job, correction.sentence(way)
    notes: list[Part] = []
    if (expected := correction.expected(way)) is not None:
        grows = f" The bucket grows by {correction.growth:.0%}." if outlook.addition else ""
        fine = expected <= job.conditions.tolerance
        notes.append((f"Expect ΔE {expected:.1f}.{grows}", MUTED if fine else CAUTION))
    if others := [_way_name(correction, other) for other in outlook.ways if other != way]:
        notes.append((f"Other ways: {', '.join(others)}.", MUTED))
    if way == "film" and (film := correction.film):
        return Prompt(sentence, Enter.FILM, [_density(film.density, film.channel)], notes=notes)
    if way == "fresh":
        figures = _grams(job, correction.fresh.pour or Pour())
        return Prompt(sentence, Enter.FRESH, figures, False, "The fresh batch", notes)
    if outlook.addition is None:
        enter = Enter.OVERRIDE if way == "out_of_reach" and job.stage == "failed" else Enter.MEASURE
        return _with_bucket(job, sentence, enter)._replace(notes=notes)
    figures = _grams(job, outlook.addition)
    if way == "out_of_reach":  # the figures below say the rest
        sentence = "These inks cannot reach the target. Adding this gets nearest."
    elif len(figures) > 2:
        sentence = "Add this to the bucket."
    return Prompt(sentence, Enter.WEIGH if outlook.has_scale else Enter.ADD, figures, notes=notes)


def _way_name(correction: Correction, way: Action) -> str:
    expected = correction.expected(way)
    return _WAY_NAMES[way] + ("" if expected is None else f" (ΔE {expected:.1f})")


def _density(density: float, channel: str) -> Figure:
    return Figure(f"{max(density, 0):.2f}", "", f"Density ({channel.upper()})")


def _film_note(outlook: Outlook) -> list[Part]:
    return [(wording.print_at_density(*outlook.density), CAUTION)] if outlook.density else []


def _with_bucket(job: Job, sentence: str, enter: Enter) -> Prompt:
    caption = f"In the bucket: {_amount(job, job.bucket.total)} g" * bool(job.steps)
    return Prompt(sentence, enter, _grams(job, job.bucket), False, caption)


def _grams(job: Job, pour: Pour, unit: str | None = None) -> list[Figure]:
    return [Figure(_amount(job, part.grams, unit), unit or "g", part.label) for part in pour.parts]


def _amount(job: Job, grams: float, unit: str | None = None) -> str:
    """Kilograms and pounds get three decimals, and more where that would leave under three digits."""
    if unit is None or unit == "g":
        return grams_text(grams, job.conditions.resolution)
    amount = grams / UNITS[unit]
    return f"{amount:.{max(3, 2 - math.floor(math.log10(amount)))}f}"


def story(job: Job) -> list[Content]:
    """One line for each step so far."""
    from edge.station.jobs import tickets  # it brings the file formats, which no first frame needs

    told = []
    for step, line in tickets.story(job):
        parts = ", ".join(f"{one.number} g {one.label}" for one in _grams(job, step.pour or Pour()))
        told.append(plain((line, MUTED), f" {parts}") if parts else plain(line))
    return told
