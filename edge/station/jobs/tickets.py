"""A job on paper, and its readings as a file."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import assert_never

from edge.formats import write_atomically, write_samples
from edge.station.colour.colorimetry import density_to_set
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.colour.tolerance import limits_text
from edge.station.jobs.job import Job, Step
from edge.station.recipes.recipe import Pour, grams_text
from edge.station.stock.masses import mass_text
from edge.text import printable, width
from edge.wording.correcting import print_at_density
from edge.wording.inkroom.stock import lots_text


def ticket(job: Job) -> list[str]:
    """The lines of a plain-text job ticket."""
    conditions = job.conditions
    viewing = viewing_for(job.target, conditions.viewing)
    lightness, a, b = lab_of(job.target, viewing)
    limits = conditions.limits_for(job.target)
    facts = {
        "Status": job.status + ", on a doubted print" * (job.status == "approved" and bool(job.doubts)),
        "Customer": job.customer,
        "Order": job.order,
        "Operator": job.operator,
        "Started": f"{_minute(job.started)} by the station's clock",
        "Ink set": job.ink_set,
        "Paper": conditions.paper.name if conditions.paper else "that of the ink set",
        "Press": conditions.press,
        "Finish": conditions.finish and conditions.finish.name,
        "Target": f"L* {lightness:.2f}  a* {a:z.2f}  b* {b:z.2f}  ({viewing.illuminant}/{viewing.observer} degrees)",
        "Tolerance": f"dE00 {limits['de00']:g}" if list(limits) == ["de00"] else limits_text(limits),
    }
    lines = [f"Job {job.id}: {job.name}", *(f"{label:<11}{fact}" for label, fact in facts.items() if fact)]
    if job.steps:
        lines += ["", f"Recipe for {grams_text(job.bucket.total, conditions.resolution)} g"]
        lines += _weights(Step("mix", job.bucket), conditions.resolution, job.bucket.total)
        if job.estimated:
            lines.append("  Part of this is estimated from a leftover's print.")
        if job.film != 1:
            lines.append(f"  Film: {job.film:.0%} of the ink set's")
        if job.status == "approved" and not job.doubts and (spectrum := job.approved_print.reflectance):
            lines.append(f"  {print_at_density(*density_to_set(spectrum))}")
        lines += [*[""] * bool(job.batches), *batch_lines(job), "", "Steps"]
    for step, told in story(job):
        lines += [told + _signed(step), *_weights(step, conditions.resolution)]
    return [printable(line) for line in lines]


def batch_lines(job: Job) -> Iterator[str]:
    """The production batches, and what was added to them on the press."""
    for step, told in _told(job, job.batches):
        yield told + _signed(step)
        yield from _weights(step, job.conditions.resolution)


def story(job: Job) -> Iterator[tuple[Step, str]]:
    """Each step up to the approval, with a line that tells it. The grams of a pour are left to the caller."""
    return _told(job, job.steps)


def _told(job: Job, steps: list[Step]) -> Iterator[tuple[Step, str]]:
    trials = count()
    for step in steps:
        match step.kind:
            case "mix":
                yield step, "Mixed"
            case "add":
                yield step, "Added"
            case "film":
                yield step, f"Film set to density {step.density:.2f} ({(step.channel or '').upper()})"
            case "mass":
                yield step, f"Left in the bucket: {grams_text(step.grams or 0, job.conditions.resolution)} g"
            case "trial":
                yield step, _trial(job, next(trials))
            case "reprint":
                yield step, "Another print of the same bucket"
            case "batch":
                size = mass_text((step.pour or Pour()).total, step.unit)
                yield step, f"Production batch of {size}" + ", to be weighed" * (not step.as_weighed)
            case "duct":
                yield step, "Added on the press"
            case _:
                assert_never(step.kind)


def _trial(job: Job, index: int) -> str:
    verdict, standing = job.verdicts[index], job.standings[index]
    result = "pass" if verdict.passed else f"fail, {verdict.words}"
    if standing.doubts and (verdict.passed or not standing.counts):
        result = "doubted"
    return f"Trial {index + 1}: dE00 {verdict.de00:.2f}, {result}" + " (confirmed)" * standing.confirmed


def _minute(time: str) -> str:
    return time[:16].replace("T", " ")


def _signed(step: Step) -> str:
    """Who weighed it and when, where the weighing itself was recorded."""
    if not (step.stamp and (step.as_weighed or (step.stamp.operator and step.kind != "batch"))):
        return ""
    return ", ".join(
        ["", *filter(None, [_minute(step.stamp.time), step.stamp.operator, "by scale" * bool(step.by_scale)])]
    )


def _weights(step: Step, resolution: float, total: float | None = None) -> list[str]:
    parts = (step.pour or Pour()).parts
    planned = {part.label: part.grams for part in (step.planned or Pour()).parts}
    lots = dict(step.stamp.lots) if step.stamp else {}
    widest = max((width(part.label) for part in parts), default=0)
    lines = []
    for label, grams, _ in parts:
        notes = [
            f"{100 * grams / total:7.3f} %" if total else "",
            mass_text(grams, step.unit) if step.unit not in (None, "g") else "",
            f"planned {grams_text(planned[label], resolution)} g"
            if planned.get(label, grams) != grams
            else "",
            lots_text(lots.pop(label, [])),
        ]
        padded = label + " " * (widest - width(label))
        lines.append(
            "  ".join([f"  {grams_text(grams, resolution):>10} g", padded, *filter(None, notes)]).rstrip()
        )
    return lines + [f"{'':16}In the tins: {base}, {lots_text(named)}" for base, named in lots.items()]


def write_ticket(job: Job, path: Path) -> None:
    write_atomically(path, ("\n".join(ticket(job)) + "\n").encode())


def write_readings(job: Job, path: Path, file_format: str | None = None) -> None:
    """The target and then each trial that is not doubted, as CGATS, CxF3 or CSV."""
    believed = [trial.sample for trial, one in zip(job.trials, job.standings, strict=True) if not one.doubts]
    write_samples(path, [job.target, *believed], file_format)
