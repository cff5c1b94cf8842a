"""What a report says, whichever format it is written in. The recipe is in it only if it was asked for."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.samples import Origin, Sample
from edge.station.colour.colorimetry import density_of, density_to_set
from edge.station.jobs.job import Job
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.verdict import Verdict
from edge.station.runs.run import Run, Watched
from edge.station.runs.runs import Runs
from edge.wording.pressroom import reports as wording

Facts = list[tuple[str, str]]


class Reading(NamedTuple):
    label: str  # such as "Pull 12"
    position: str
    sample: Sample  # without inks
    verdict: Verdict  # its figures are against the target
    sheet_de00: float | None
    density: float | None
    doubted: bool = False  # it may not be a print of this ink, so it neither passes nor fails

    @property
    def result(self) -> str:
        return "DOUBTED" if self.doubted else "PASS" if self.verdict.passed else "FAIL"


class Section(NamedTuple):
    """One colour."""

    target: Sample
    conditions: Conditions
    ok_sheet: Sample | None
    readings: list[Reading]
    channel: str  # of the densities
    facts: Facts
    lots: list[str]
    recipe: dict[str, float] | None  # percent

    @property
    def passes(self) -> int:
        return sum(reading.result == "PASS" for reading in self.readings)


class Contents(NamedTuple):
    title: str
    name: str
    of_run: bool  # else the readings are trials, of which only the last stands for the result
    facts: Facts
    sections: list[Section]

    @property
    def instruments(self) -> list[tuple[Origin, int]]:
        """Each instrument, measuring condition and calibration, with the number of readings taken so."""
        readings = (reading for section in self.sections for reading in section.readings)
        return list(Counter(replace(reading.sample.origin, time="") for reading in readings).items())


def of_job(job: Job, with_recipe: bool = False) -> Contents:
    if not job.trials:
        raise InkmatchError(f"Job {job.id} has no print yet, so there is nothing to report.")
    spectrum = job.conditions.goal(job.target).reflectance
    channel = density_to_set(tuple(spectrum.tolist()))[1]
    trials = enumerate(zip(job.trials, job.verdicts, job.standings, strict=True), 1)
    readings = [
        Reading(
            f"Trial {number}",
            "",
            replace(trial.sample, inks={}),
            verdict,
            None,
            density_of(trial.sample, channel),
            bool(standing.doubts),
        )
        for number, (trial, verdict, standing) in trials
        if standing.counts or number == len(job.trials)
    ]
    recipe = job.trials[-1].sample.inks if with_recipe else None
    section = Section(
        job.target, job.conditions, None, readings, channel, [], _lots(job, with_recipe), recipe
    )
    facts = [("Status", job.status), ("Started", wording.shown_time(job.started)), *_order(job)]
    return Contents(f"Job {job.id}", job.name, False, facts, [section])


def of_run(runs: Runs, run: Run, with_recipe: bool = False) -> Contents:
    if run.last_pull is None:
        raise InkmatchError(f"Run {run.id} has no pull yet, so there is nothing to report.")
    facts = [
        ("Status", "ended" if run.ended else "still running"),
        ("Started", wording.shown_time(run.record["started"])),
        ("Judged against", wording.STANDARDS[run.standard]),
    ]
    if run.withdrawn or run.unassigned:
        facts.append(("Not counted", wording.not_counted(run.withdrawn, len(run.unassigned))))
    sections = [_section(colour, runs.job(colour.job), with_recipe) for colour in run.colours]
    return Contents(f"Run {run.id}", run.name, True, facts, sections)


def _section(colour: Watched, job: Job | None, with_recipe: bool) -> Section:
    readings = [
        Reading(f"Pull {number}", pull.position, pull.reading, pull.figures, pull.sheet_de00, pull.density)
        for number, pull in enumerate(colour.pulls, 1)
    ]
    facts = [("Job", str(job.id)), *_order(job)] if job else []
    lots = _lots(job, with_recipe) if job else []
    recipe = colour.inks if with_recipe and colour.inks else None
    return Section(
        colour.target, colour.conditions, colour.ok_sheet, readings, colour.channel, facts, lots, recipe
    )


def _order(job: Job) -> Facts:
    known = [("Customer", job.customer), ("Order", job.order), ("Operator", job.operator)]
    return [fact for fact in known if fact[1]]


def _lots(job: Job, with_recipe: bool) -> list[str]:
    """The names of the bases are half of the recipe, so they stay out with it."""
    if with_recipe:
        return [f"{lot} ({base})" for base, lots in job.lots.items() for lot in lots]
    return sorted({lot for lots in job.lots.values() for lot in lots})
