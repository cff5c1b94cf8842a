"""The weighings of a job: its first batch, each addition, and the production batch."""

from typing import Literal

from edge.station.ink_sets.ink_set import InkSet
from edge.station.jobs.job import Job
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.weighing.plan import Plan


def job_plan(job: Job, ink_set: InkSet, pour: Pour, kind: Literal["mix", "add", "production"]) -> Plan:
    conditions, held = job.conditions, job.bucket if kind == "add" else Pour()
    # A run that is larger than the trial bucket is mixed in something else.
    fits = conditions.capacity and held.total + pour.total <= conditions.capacity + conditions.resolution
    return Plan(
        key=f"job {job.id} {kind} {len(job.steps)} {len(job.batches)}",
        pour=pour,
        resolution=conditions.resolution,
        held=held,
        capacity=conditions.capacity if fits else None,
        matcher=Matcher(ink_set, conditions),
        unit=(job.batches[-1].unit if kind == "production" and job.batches else None) or "g",
    )
