"""A short list of approved prints, so that finding one that fits does not read every job."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict

import numpy as np

from edge.core.matching.goal import length
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.jobs.job import Job
from edge.station.recipes.matching import Matcher, metamerism_of
from edge.station.recipes.recipe import Recipe
from edge.store import Numbered, Store

_FITS = 0.8  # of the tolerance; our choice, as the next print of it will differ a little
_OTHER_FILM = 0.25  # our choice: about as far as a press's film can be turned


class _ApprovedRecord(TypedDict):
    job: int
    ink_set: str
    paper: str | None
    thickness: float
    inks: dict[str, float]
    reflectance: list[float]


class ApprovedRecipes:
    def __init__(self, store: Store) -> None:
        self._records: Numbered[_ApprovedRecord] = store.numbered("recipes")

    def remember(self, job: Job) -> None:
        """A recipe with a leftover of unknown inks cannot be mixed again, and is not kept."""
        trial = job.trials[-1]
        if not trial.estimated:
            record: _ApprovedRecord = {
                "job": job.id,
                "ink_set": job.ink_set,
                "paper": job.conditions.paper.name if job.conditions.paper else None,
                "thickness": job.conditions.thickness * trial.thickness,
                "inks": {ink: round(percent, 6) for ink, percent in trial.sample.inks.items()},
                "reflectance": [round(value, 4) for value in spectrum_of(trial.sample)],
            }
            self._records.add(record)

    def fitting(self, matcher: Matcher, target: Sample, is_approved: Callable[[int], bool]) -> list[Recipe]:
        """The newest approved recipe whose print fits this target, on the same paper, if there is one."""
        conditions = matcher.conditions
        paper = conditions.paper and conditions.paper.name
        records = [
            record
            for _, record in self._records.newest()
            if (record["ink_set"], record["paper"]) == (matcher.ink_set.name, paper)
        ]
        if not records:
            return []
        goal = conditions.goal(target)
        spectra = np.array([record["reflectance"] for record in records])
        errors = length(goal.miss(spectra))
        for index in np.flatnonzero(errors <= _FITS * conditions.tolerance):
            record = records[index]
            if _is_allowed(matcher, record) and is_approved(record["job"]):
                recipe = matcher.appraise(target, record["inks"])
                de00, spectrum = float(errors[index]), spectra[index : index + 1]
                return [
                    replace(
                        recipe,
                        de00=de00,
                        in_tolerance=True,
                        expected_de00=float(np.hypot(de00, recipe.weighing_de00)),
                        metamerism=metamerism_of(goal, spectrum)[0],
                        reflectance=tuple(record["reflectance"]),
                        lab=tuple(goal.viewing.lab(spectrum)[0].tolist()),
                        job=record["job"],
                        thickness=record["thickness"] / conditions.thickness,
                    )
                ]
        return []


def _is_allowed(matcher: Matcher, record: _ApprovedRecord) -> bool:
    if not set(record["inks"]) <= set(matcher.ink_set.inks):
        return False
    amounts, limits = np.array(matcher.ink_set.fractions(record["inks"])), matcher.limits()
    film = record["thickness"] / matcher.conditions.thickness
    return bool(np.all((limits.base <= amounts) & (amounts <= limits.caps)) and abs(film - 1) < _OTHER_FILM)
