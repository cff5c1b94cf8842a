"""A job on paper, and its readings as a file."""

from pathlib import Path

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
        if (film := job.thickness * conditions.thickness) != 1:
            lines.append(f"  Film: {film:.0%} of the ink set's")
        lines += ["", "Steps"]
    verdicts = enumerate(job.verdicts, 1)
    for step in job.steps:
        if step.kind == "trial":
            number, verdict = next(verdicts)
            lines.append(
                f"Trial {number}: dE00 {verdict.de00:.2f}, {'pass' if verdict.passed else 'fail, ' + verdict.words}"
            )
        else:
            lines += _step(step, conditions.resolution)
    return [printable(line) for line in lines]


def _step(step: Step, resolution: float) -> list[str]:
    if step.pour:
        return ["Mixed" if step.kind == "mix" else "Added", *_weights(step.pour, resolution)]
    if step.grams:
        return [f"Left in the bucket: {grams_text(step.grams, resolution)} g"]
    return [f"Film set to density {step.density:.2f} ({(step.channel or '').upper()})"]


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
