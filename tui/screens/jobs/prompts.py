"""What the job screen says at each stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from textual.content import Content

from edge.station.jobs import tickets
from edge.station.jobs.job import Job
from edge.station.recipes.correcting import Action, Correction
from edge.station.recipes.recipe import Pour, Recipe, grams_text
from edge.wording import correcting as wording
from edge.wording.jobs import other_film
from tui.text import BAD, CAUTION, GOOD, MUTED, Part, plain
from tui.widgets.figures import Figure


class Enter(Enum):
    """What Enter does, with its word."""

    CHOOSE = "Use it"
    MEASURE = "Measure"
    ADD = "It is added"
    FILM = "It is set"
    FRESH = "Start afresh"
    APPROVE = "Approve"
    OVERRIDE = "Approve anyway"
    RETRY = "Try again"
    DONE = "Done"


@dataclass(frozen=True)
class Outlook:
    """A job, with what the station has worked out for its stage."""

    job: Job
    recipes: Sequence[Recipe] = ()  # to choose from
    correction: Correction | None = None
    bucket: Recipe | None = None  # before the first print, as expected; after approval, for the run

    @property
    def ways(self) -> list[Action]:
        """What can be done about the bucket, the recommended way first."""
        if (correction := self.correction) is None or correction.action == "print":
            return []
        film = correction.film
        possible: dict[Action, object] = {
            "add": correction.add.total and correction.action != "out_of_reach",
            "film": film and film.settable,
            "fresh": True,
            "print": self.job.stage == "print",
        }
        return [
            correction.action,
            *(way for way, can in possible.items() if can and way != correction.action),
        ]


class Prompt(NamedTuple):
    sentence: str
    enter: Enter | None
    figures: Sequence[Figure] = ()
    large: bool = True
    caption: str = ""  # above figures that are only for information
    notes: Sequence[Part] = ()


def headline(outlook: Outlook) -> Content:
    """Where the job stands. Only a print of the bucket as it is now passes or fails."""
    job = outlook.job
    if job.stage == "print" and outlook.ways:
        return plain(("As weighed, it would be off", CAUTION))
    if job.stage == "choose":
        return plain((f"{job.ink_set}, tolerance ΔE {job.conditions.tolerance:g}", MUTED))
    if job.stage == "abandoned":
        return plain((" ABANDONED ", f"reverse {CAUTION}"))
    if job.stage == "print":
        last = f". The last was ΔE {job.verdicts[-1].de00:.2f}" if job.trials else ""
        return plain((f"Trial {len(job.trials) + 1}{last}", MUTED))
    verdict = job.verdicts[-1]
    word = "APPROVED" if job.stage == "approved" else "PASS" if verdict.passed else "FAIL"
    style = GOOD if verdict.passed else BAD
    limit = f", {'within' if verdict.passed else 'over'} {job.conditions.tolerance:g}"
    badge = plain((f" {word} ", f"reverse {style}"), (f" ΔE {verdict.de00:.2f}", style), (limit, MUTED))
    return badge if verdict.passed else badge + Content("\n") + plain((_capital(verdict.words), style))


def prompt(outlook: Outlook, way: Action | None, recipe: Recipe | None) -> Prompt:
    """`way` and `recipe` are those that the operator is looking at."""
    job = outlook.job
    if job.stage == "choose":
        return _choosing(job, recipe) if recipe else Prompt("Looking for recipes.", None)
    if way and outlook.correction:
        return _correcting(outlook, outlook.correction, way)
    if job.stage == "failed" or (job.may_need_rescue and not outlook.correction):
        return Prompt("Working out what to do.", None)
    if job.stage == "print":
        return _printing(outlook)
    if job.stage == "passed":
        return _with_bucket(job, f"{wording.approve()} Approve it to keep the recipe.", Enter.APPROVE)
    if job.stage == "abandoned":
        return _with_bucket(job, "This job was closed without a match.", Enter.DONE)
    if outlook.bucket and (pour := outlook.bucket.pour):
        sentence = f"Done. To mix {pour.total:,.0f} g more of it, weigh this."
        return Prompt(
            sentence, Enter.DONE, _grams(job, pour), notes=_film_note(job) + _warned(outlook.bucket)
        )
    return _with_bucket(job, "Done.", Enter.DONE)


def recipe_name(recipe: Recipe) -> str:
    if recipe.pour and recipe.pour.leftover:
        return " + ".join([f"Leftover {recipe.pour.leftover.name}", *recipe.pour.inks])
    inks = " + ".join(recipe.inks) or "No ink"
    return f"As job {recipe.job}: {inks}" if recipe.job else inks


def _choosing(job: Job, recipe: Recipe) -> Prompt:
    if recipe.pour and recipe.pour.leftover:
        sentence = "A leftover fits this colour. Use it up, or choose another recipe."
    elif recipe.job:
        sentence = f"The recipe of job {recipe.job} fits this colour. Use it again, or choose another."
    elif recipe.in_tolerance:
        sentence = "Choose a recipe. The best is on top."
    else:
        sentence = f"This recipe misses the colour by ΔE {recipe.de00:.1f}."
    notes = _warned(recipe)
    if recipe.metamerism and recipe.metamerism > 2 * job.conditions.tolerance:
        notes.append(("Under other lamps it will not match.", CAUTION))
    pour = recipe.pour or Pour()
    return Prompt(sentence, Enter.CHOOSE, _grams(job, pour), False, f"For {pour.total:,.0f} g", notes)


def _printing(outlook: Outlook) -> Prompt:
    job, step = outlook.job, outlook.job.last_step
    if step and step.kind == "film":
        figure = _density(step.density or 0, step.channel or "")
        return Prompt("Print at this density, and measure the print.", Enter.MEASURE, [figure])
    if step and step.kind == "mix" and step.pour and not step.as_weighed:
        notes = _film_note(job) + (_warned(outlook.bucket) if outlook.bucket else [])
        sentence = "Weigh this, stir, print, and measure the print."
        return Prompt(sentence, Enter.MEASURE, _grams(job, step.pour), notes=notes)
    close = "Close enough. " if outlook.correction else ""
    return _with_bucket(job, f"{close}Stir, print, and measure the print.", Enter.MEASURE)


def _correcting(outlook: Outlook, correction: Correction, way: Action) -> Prompt:
    job, advised = outlook.job, way == correction.action
    expected = _expected(correction, way)
    notes: list[Part] = [(warning, CAUTION) for warning in correction.warnings]
    if expected is not None:
        grows = f" The bucket grows by {correction.growth:.0%}." if way in ("add", "out_of_reach") else ""
        fine = expected <= job.conditions.tolerance
        notes.append((f"Expect ΔE {expected:.1f}.{grows}", MUTED if fine else CAUTION))
    if others := [_way_name(correction, other) for other in outlook.ways if other != way]:
        notes.append((f"Or: {', '.join(others)}", MUTED))
    if way == "film" and (film := correction.film):
        return Prompt(
            wording.film(film.density_now, film.density, film.channel),
            Enter.FILM,
            [_density(film.density, film.channel)],
            notes=notes,
        )
    if way == "fresh":
        sentence = correction.instruction if advised else "Mix a fresh batch."
        figures = _grams(job, correction.fresh.pour or Pour())
        return Prompt(sentence, Enter.FRESH, figures, False, "The fresh batch", notes)
    if way == "print":
        return _with_bucket(job, "Print it as it is, and measure the print.", Enter.MEASURE)._replace(
            notes=notes
        )
    if not correction.add.total:
        enter = Enter.OVERRIDE if job.stage == "failed" else Enter.MEASURE
        return _with_bucket(job, correction.instruction, enter)._replace(notes=notes)
    figures = _grams(job, correction.add)
    if way == "out_of_reach":
        sentence = "These inks cannot reach the target. Adding this gets nearest."
    elif len(figures) > 2:
        sentence = "Add this to the bucket."
    else:
        sentence = wording.add([(one.number, one.label) for one in figures])
    return Prompt(sentence, Enter.ADD, figures, notes=notes)


def _expected(correction: Correction, way: Action) -> float | None:
    if way == "film" and correction.film:
        return correction.film.de00
    if way == "fresh":
        return correction.fresh.expected_de00
    return correction.recipe.de00 if way != "print" and correction.add.total else None


def _way_name(correction: Correction, way: Action) -> str:
    name = {"film": "film", "fresh": "fresh batch", "print": "print as it is", "add": "add"}.get(
        way, "nearest"
    )
    expected = _expected(correction, way)
    return name if expected is None else f"{name} (ΔE {expected:.1f})"


def _density(density: float, channel: str) -> Figure:
    return Figure(f"{max(density, 0):.2f}", "", f"Density ({channel.upper()})")


def _film_note(job: Job) -> list[Part]:
    return [(other_film(job.film), CAUTION)] if round(job.film, 2) != 1 else []


def _with_bucket(job: Job, sentence: str, enter: Enter) -> Prompt:
    caption = f"In the bucket: {grams_text(job.bucket.total, job.conditions.resolution)} g" * bool(job.steps)
    return Prompt(sentence, enter, _grams(job, job.bucket), False, caption)


def _grams(job: Job, pour: Pour) -> list[Figure]:
    return [Figure(grams_text(grams, job.conditions.resolution), "g", name) for name, grams in pour.lines]


def _warned(recipe: Recipe) -> list[Part]:
    return [(warning, CAUTION) for warning in recipe.warnings]


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def story(job: Job) -> list[Content]:
    """One line for each step so far."""
    told = []
    for step, line in tickets.story(job):
        parts = ", ".join(f"{one.number} g {one.label}" for one in _grams(job, step.pour or Pour()))
        told.append(plain((line, MUTED), f" {parts}") if parts else plain(line))
    return told
