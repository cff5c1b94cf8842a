"""A short list of approved prints, so that finding one that fits does not read every job."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import NotRequired, TypedDict

import numpy as np

from edge.core.matching.goal import Goal, length
from edge.core.matching.ranking import appraise
from edge.core.mixing.models import predict
from edge.samples import Sample
from edge.station.ink_sets.ink_set import InkSet
from edge.station.jobs.job import Job
from edge.station.jobs.records import JobRecord
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.lab_only import likely_spectrum
from edge.station.recipes.matching import Matcher, metamerism_of
from edge.station.recipes.recipe import Recipe
from edge.station.shelves.strengths import entered_strengths, learnt_strengths, relative_strengths, restated
from edge.store import Numbered, Store
from edge.wording.inkroom.stock import adjusted

# These are our choices.
_FITS = 0.8  # of the tolerance, as the next print of it will differ a little
_OTHER_FILM = 0.25  # about as far as a press's film can be turned
_ADJUSTING_ERROR = 0.1  # of the colour change that a new strength is made up for
_UNEXAMINED_MISS = 6.0  # ΔE00, and
_UNEXAMINED_ERRORS = 4.0  # times the expected error: the most that an unexamined print may be off its recipe


class _ApprovedRecord(TypedDict):
    job: int
    ink_set: str
    paper: str | None
    thickness: float
    inks: dict[str, float]
    reflectance: list[float]  # with the finish on it
    strengths: NotRequired[dict[str, float]]
    press: NotRequired[str | None]
    finish: NotRequired[str | None]


class ApprovedRecipes:
    """An entry counts only while its job is approved and names it, so reopening a job withdraws it at once."""

    def __init__(self, store: Store) -> None:
        self._records: Numbered[_ApprovedRecord] = store.numbered("recipes")
        self._jobs: Numbered[JobRecord] = store.numbered("jobs")

    def remember(self, job: Job, ink_set: InkSet | None = None) -> int | None:
        """The entry's number. None for a doubted print, or a bucket with unknown inks, which cannot be mixed again.

        A print that is known only by its Lab needs the `ink_set`, to give it a likely spectrum.
        """
        trial, (paper, press, finish) = job.trials[-1], _printing(job.conditions)
        finished = job.conditions.finished(trial.sample)
        spectrum = finished.reflectance
        if spectrum is None and ink_set:
            model, amounts = job.conditions.palette(ink_set).model, ink_set.fractions(trial.sample.inks)
            spectrum = tuple(likely_spectrum(finished, model, amounts, trial.thickness).tolist())
        if trial.estimated or job.doubts or spectrum is None:
            return None
        return self._records.add(
            {
                "job": job.id,
                "ink_set": job.ink_set,
                "paper": paper,
                "thickness": job.conditions.thickness * trial.thickness,
                "inks": {ink: round(percent, 6) for ink, percent in trial.sample.inks.items()},
                "reflectance": [round(value, 4) for value in spectrum],
                "strengths": (entered_strengths(ink_set, trial.sample.inks) if ink_set else {})
                | job.strengths,
                "press": press,
                "finish": finish,
            }
        )

    def fitting(
        self, matcher: Matcher, target: Sample, is_approved: Callable[[int], bool] = bool
    ) -> list[Recipe]:
        """The newest approved recipe whose print fits this target, if there is one, in today's inks.

        It was printed on the same paper and press, and for the same finish.
        """
        conditions = matcher.conditions
        wanted = matcher.ink_set.name, *_printing(conditions)
        entries = [
            (number, record)
            for number, record in self._records.newest()
            if (record["ink_set"], record["paper"], record.get("press"), record.get("finish")) == wanted
        ]
        if not entries:
            return []
        spectra = np.array([record["reflectance"] for _, record in entries])
        errors = length(conditions.goal(target).miss(spectra))
        for index in np.flatnonzero(errors <= _FITS * conditions.tolerance):
            number, record = entries[index]
            stands = is_approved(record["job"]) and self._stands(number, record["job"])
            if stands and (recipe := _again(matcher, target, record)):
                return [recipe]
        return []

    def _stands(self, number: int, job: int) -> bool:
        record = self._jobs.get(job)
        return (
            record is not None and record["status"] == "approved" and record.get("recipe", number) == number
        )


def _printing(conditions: Conditions) -> tuple[str | None, str | None, str | None]:
    paper, finish = conditions.paper, conditions.finish
    return paper.name if paper else None, conditions.press, finish.name if finish else None


def _again(matcher: Matcher, target: Sample, record: _ApprovedRecord) -> Recipe | None:
    """None where today's inks or the job's limits do not allow it."""
    ink_set, conditions = matcher.ink_set, matcher.conditions
    film = record["thickness"] / conditions.thickness
    if not set(record["inks"]) <= set(ink_set.inks) or abs(film - 1) >= _OTHER_FILM:
        return None
    if "strengths" in record:
        relative = relative_strengths(ink_set, record["strengths"], record["job"])
    elif (guessed := _strengths_from_print(matcher, record, film)) is not None:
        relative = guessed
    else:
        return None
    percents = restated(record["inks"], relative)
    amounts, limits = np.array(ink_set.fractions(percents)), matcher.limits()
    if amounts.sum() > 1 + 1e-6 or not np.all((limits.base <= amounts) & (amounts <= limits.caps)):
        return None

    recipe, goal = matcher.appraise(target, percents), conditions.goal(target).plain
    spectrum = np.array([record["reflectance"]])
    de00 = float(length(goal.miss(spectrum))[0])
    rows = np.array(
        [amounts, ink_set.fractions(record["inks"]), amounts * (1 + matcher.palette.uncertainty.film)]
    )
    misses = goal.miss(predict(matcher.palette.model, rows))
    adjustment, noise = length(misses[:, 1:] - misses[:, :1])
    return replace(
        recipe,
        de00=de00,
        in_tolerance=True,
        expected_de00=float(
            np.linalg.norm([de00, recipe.weighing_de00, _ADJUSTING_ERROR * adjustment, noise])
        ),
        metamerism=metamerism_of(goal, spectrum)[0],
        reflectance=tuple(record["reflectance"]),
        lab=tuple(goal.viewing.lab(spectrum)[0].tolist()),
        warnings=(*[adjusted(list(relative))] * bool(relative), *recipe.warnings),
        job=record["job"],
        thickness=film,
    )


def _strengths_from_print(matcher: Matcher, record: _ApprovedRecord, film: float) -> dict[str, float] | None:
    """The first release noted no strengths here, and examined no print. None if it is no print of its recipe.

    Where the set has learnt from the print, it has the strengths. Else the print says which inks were of the
    first delivery, and which of today's.
    """
    ink_set, unchanged = matcher.ink_set, dict.fromkeys(record["inks"], 1.0)
    learnt = learnt_strengths(ink_set, record["reflectance"])
    first = relative_strengths(ink_set, unchanged | (learnt or {})).items()
    counts = range(len(first), -1, -1) if learnt is None else [len(first)]
    guesses = [dict(some) for count in counts for some in combinations(first, count)]
    rows = np.array([ink_set.fractions(restated(record["inks"], guess)) for guess in guesses]) * film
    found = appraise(matcher.palette, Goal(matcher.conditions.viewing, record["reflectance"]), rows)
    best = min(found, key=lambda one: one.de00)
    believable = best.de00 <= max(_UNEXAMINED_MISS, _UNEXAMINED_ERRORS * best.model_error)
    return guesses[found.index(best)] if believable else None
