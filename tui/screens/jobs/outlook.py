"""A job, with what the station has worked out for its stage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from edge.station.jobs.job import Job
from edge.station.jobs.loop import DEFAULT_BATCH
from edge.station.recipes.correcting import Action, Correction, reading_warnings
from edge.station.recipes.recipe import Pour, Recipe
from edge.station.shop.drift import drift_notes
from edge.station.station import Station
from edge.wording.message import Message
from firmware_bridge.measuring.subject import Subject


@dataclass(frozen=True)
class Outlook:
    job: Job
    has_scale: bool = False
    recipes: Sequence[Recipe] = ()  # to choose from
    correction: Correction | None = None
    bucket: Recipe | None = None  # before the first print, as expected; after approval, as one weighing
    density: tuple[float, str] | None = None  # to print at, with its filter, where the film is not the usual
    warnings: Sequence[str] = ()
    drift: Sequence[Message] = ()  # of all the set's inks
    at: int = 0  # the recipe or the way that the operator is looking at

    @property
    def ways(self) -> list[Action]:
        return self.correction.ways if self.correction else []

    @property
    def way(self) -> Action | None:
        return self.ways[self.at] if self.ways else None

    @property
    def recipe(self) -> Recipe | None:
        return self.recipes[self.at] if self.recipes else None

    @property
    def addition(self) -> Pour | None:
        """What the screen asks to add."""
        adding = self.correction and self.way in ("add", "out_of_reach") and self.correction.add.total
        return self.correction.add if self.correction and adding else None

    @property
    def subject(self) -> Subject:
        """A print of the bucket."""
        job, paper = self.job, self.job.conditions.paper
        return Subject("print", job.bucket.percents, job.film, paper.name if paper else None)

    @property
    def to_pour(self) -> Pour | None:
        return self.addition or self.job.to_weigh


def worked_out(station: Station, outlook: Outlook) -> Outlook:
    job, jobs = outlook.job, station.jobs
    if job.stage == "choose":
        drift = drift_notes(station.ink_sets.get(job.ink_set))
        return replace(outlook, recipes=jobs.suggest(job), drift=drift)
    if job.stage in ("doubted", "abandoned"):
        return outlook
    warnings: list[str] = [*job.doubts, *jobs.cautions(job)]
    # One print that passes says all there is to say. Several can show that it was luck.
    if job.stage == "failed" or job.may_need_rescue or (job.stage == "passed" and job.trials[1:]):
        outlook = replace(outlook, correction=jobs.advise(job))
        warnings += outlook.correction.warnings if outlook.correction else ()
    elif job.stage == "passed":
        warnings += reading_warnings(job.target, job.trials[-1].sample, job.conditions)
        warnings += job.conditions.finish_warnings(job.verdicts[-1].de00)
    if job.stage == "approved" and not job.batches:
        outlook = replace(outlook, bucket=jobs.scaled(job, job.conditions.batch or DEFAULT_BATCH))
    elif job.stage == "print" and not job.trials:
        outlook = replace(outlook, bucket=jobs.scaled(job, job.bucket.total))
    return replace(outlook, warnings=warnings, density=jobs.density(job))
