"""What every step of a job answers: where the job stands, and what to do next."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.station.jobs.job import Job, Step
from edge.station.jobs.tickets import batch_lines, story
from edge.station.recipes.correcting import Correction, reading_warnings
from edge.station.recipes.recipe import Pour, Recipe
from edge.station.shop.drift import drift_notes
from edge.station.station import Station
from edge.station.stock.masses import mass_text
from edge.wording import correcting, doubts
from edge.wording import jobs as words
from edge.wording.message import Message
from tui.cli.output import Report
from tui.cli.recipes.correct import correction_data, verdict_data
from tui.cli.recipes.output import percents_text, pour_text, recipe_data, recipe_lines


class _Outlook(NamedTuple):
    recipes: Sequence[Recipe]
    correction: Correction | None
    warnings: list[str]


def job_report(station: Station, job: Job, warnings: Sequence[str] = ()) -> Report:
    outlook = _outlook(station, job, warnings)
    advice = _advice(job, outlook.correction)
    data = {
        "job": job.id,
        "name": job.name,
        "stage": job.stage,
        "bucket": {"inks": job.bucket.percents, "grams": job.bucket.total},
        "thickness": job.film,
        "recipes": [
            recipe_data(one) | {"from_job": one.job, "thickness": one.thickness * job.conditions.thickness}
            for one in outlook.recipes
        ],
        "advice": advice,
        "advice_code": _code(advice),
        "warnings": outlook.warnings,
        "warning_codes": [_code(warning) for warning in outlook.warnings],
        "trial": _trial_data(job) if job.is_printed else None,
        "correction": outlook.correction and correction_data(outlook.correction),
        "to_weigh": job.to_weigh and pour_data(job.to_weigh),
    }
    return Report(data | order_data(job), _lines(job, outlook, advice))


def _outlook(station: Station, job: Job, warnings: Sequence[str]) -> _Outlook:
    """The step is saved by now, so what goes wrong here is only a warning."""
    jobs = station.jobs
    recipes, correction, notes = [], None, [*job.doubts, *warnings]
    try:
        if job.stage == "choose":
            recipes = jobs.suggest(job)
            notes += [*recipes[0].warnings, *drift_notes(station.ink_sets.get(job.ink_set), recipes[0].inks)]
        elif job.stage == "failed" or job.may_need_rescue:
            correction = jobs.advise(job)
            notes += correction.warnings
        elif job.stage == "passed":
            notes += reading_warnings(job.target, job.trials[-1].sample, job.conditions)
        notes += jobs.cautions(job)
        if job.to_weigh and (density := jobs.density(job)):
            notes.append(correcting.print_at_density(*density))
    except InkmatchError as error:
        notes.append(str(error))
    return _Outlook(recipes, correction, list(dict.fromkeys(notes)))


def _advice(job: Job, correction: Correction | None) -> str | None:
    match job.stage:
        case "choose":
            return words.choose_recipe()
        case "print" | "failed" if correction:
            return correction.instruction
        case "print" if job.to_weigh:
            return words.weigh_and_print()
        case "print":
            is_film = job.last_step and job.last_step.kind == "film"
            return words.print_at_density() if is_film else words.stir_and_print()
        case "doubted":
            return doubts.measure_again()
        case "passed":
            return correcting.approve()
        case "approved" if job.to_weigh:
            return words.weigh_batch(mass_text(job.to_weigh.total, job.batches[-1].unit))
        case "failed" | "approved" | "abandoned":
            return None


def _code(text: str | None) -> str | None:
    return text.code if isinstance(text, Message) else None


def _trial_data(job: Job) -> dict[str, object]:
    verdict = job.verdicts[-1]
    return verdict_data(verdict) | {"passed": verdict.passed and not job.doubts, "doubted": bool(job.doubts)}


def pour_data(pour: Pour) -> dict[str, object]:
    tins = [{"id": tin.id, "name": tin.name, "grams": tin.grams} for tin in pour.leftovers]
    return {"total": pour.total, "grams": pour.inks, "extender_grams": pour.extender, "leftovers": tins}


def order_data(job: Job) -> dict[str, object]:
    return {
        "customer": job.customer,
        "order": job.order,
        "operator": job.operator,
        "lots": job.lots,
        "batches": [_batch_data(step) for step in job.batches],
    }


def _batch_data(step: Step) -> dict[str, object]:
    lots = step.stamp.lots if step.stamp else {}
    return pour_data(step.pour or Pour()) | {
        "kind": step.kind,
        "weighed": bool(step.as_weighed),
        "lots": lots,
    }


def _lines(job: Job, outlook: _Outlook, advice: str | None) -> Iterator[str]:
    resolution = job.conditions.resolution
    yield f"Job {job.id}: {job.name} ({job.stage})"
    for step, told in list(story(job))[-1:]:
        yield f"{told}: {pour_text(step.pour, resolution)}" if step.pour else told
    if job.steps:
        yield f"Bucket: {mass_text(job.bucket.total)} of {percents_text(job.bucket.percents)}"
    yield from batch_lines(job)
    shown = {warning for recipe in outlook.recipes for warning in recipe.warnings}
    yield from (warning for warning in outlook.warnings if warning not in shown)
    yield from [advice] if advice else []
    if outlook.recipes:
        yield from recipe_lines(outlook.recipes, resolution)
    for number, recipe in enumerate(outlook.recipes, 1):
        yield from [f"{number}: The approved recipe of job {recipe.job}."] if recipe.job else []
