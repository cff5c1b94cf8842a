"""A job on paper, and its readings as a file."""

from collections.abc import Iterator
from pathlib import Path
from typing import assert_never

from edge.formats import write_atomically, write_samples
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.jobs.job import Job, Step
from edge.station.recipes.recipe import Pour, grams_text
from edge.text import printable, width


def ticket(job: Job) -> list[str]:
    """The lines of a plain-text job ticket."""
    conditions = job.conditions
    viewing = viewing_for(job.target, conditions.viewing)
    lightness, a, b = lab_of(job.target, viewing)
    lines = [
        f"Job {job.id}: {job.name}",
        f"Status     {job.status}",
        f"Started    {job.started[:16].replace('T', ' ')} by the station's clock",
        f"Ink set    {job.ink_set}",
        f"Paper      {conditions.paper.name if conditions.paper else 'that of the ink set'}",
        f"Target     L* {lightness:.2f}  a* {a:z.2f}  b* {b:z.2f}  ({viewing.illuminant}/{viewing.observer} degrees)",
        f"Tolerance  dE00 {conditions.tolerance:g}",
    ]
    if job.steps:
        lines += ["", f"Recipe for {grams_text(job.bucket.total, conditions.resolution)} g"]
        lines += _weights(job.bucket, conditions.resolution, job.bucket.total)
        if job.estimated:
            lines.append("  Part of this is estimated from a leftover's print.")
        if job.film != 1:
            lines.append(f"  Film: {job.film:.0%} of the ink set's")
        lines += ["", "Steps"]
    for step, told in story(job):
        lines += [told, *_weights(step.pour or Pour(), conditions.resolution)]
    return [printable(line) for line in lines]


def story(job: Job) -> Iterator[tuple[Step, str]]:
    """Each step with a line that tells it. The grams of a pour are left to the caller."""
    verdicts = enumerate(job.verdicts, 1)
    for step in job.steps:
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
                number, verdict = next(verdicts)
                result = "pass" if verdict.passed else f"fail, {verdict.words}"
                yield step, f"Trial {number}: dE00 {verdict.de00:.2f}, {result}"
            case _:
                assert_never(step.kind)


def _weights(pour: Pour, resolution: float, total: float | None = None) -> list[str]:
    widest = max((width(name) for name, _ in pour.lines), default=0)
    return [
        f"  {grams_text(grams, resolution):>10} g  {name}"
        + (f"{' ' * (widest - width(name))}  {100 * grams / total:7.3f} %" if total else "")
        for name, grams in pour.lines
    ]


def write_ticket(job: Job, path: Path) -> None:
    write_atomically(path, ("\n".join(ticket(job)) + "\n").encode())


def write_readings(job: Job, path: Path, file_format: str | None = None) -> None:
    """The target and then each trial, as CGATS, CxF3 or CSV."""
    write_samples(path, [job.target, *(trial.sample for trial in job.trials)], file_format)
