"""Is a reading a print of the bucket, or was the instrument on something else?

Two questions are asked. Is it a second reading of something known: the target, the paper, an earlier print?
And could the bucket have printed it, with inks and a film that are off by as much as they ever are?
The thresholds are our choices; docs/jobs.md says what they catch and how often they are wrong.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import BANDS
from edge.core.colour.ciede2000 import ciede2000
from edge.core.matching.goal import length
from edge.core.matching.ranking import appraise
from edge.core.mixing.models import perceived, predict
from edge.samples import Sample
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.ink_sets.ink_set import InkSet
from edge.station.jobs.job import Doubt, Job
from edge.station.jobs.records import JobRecord
from edge.station.recipes.correcting import anchored_palette, compared_under

# How two readings of one spot differ, as standard deviations.
_GAIN, _TILT = 0.001, 0.0007  # of the whole spectrum, from the lamp
_NOISE = (0.0007, 0.004)  # of each band over (0.3 + its reflectance): from a good instrument to a poor one
_AS_NOISE = 1.45  # times that noise, over all bands
_NO_INK_SHAPE = 16.0  # χ² of the part that more or less of the bucket's inks would explain
_SAME_LAB = 0.1  # ΔE00, where there is no spectrum to go by

# A reading is rather of something else if it is nearer to that than this share of
_THAN_EXPECTED = 0.25  # its distance from the expected print, or of
_THAN_EXPLAINED = 0.5  # what no strength of the bucket's inks explains.

_INK_SPREAD = 0.15  # of the log of an ink's strength: half as much again as between deliveries
_FILM_SPREAD = 0.15  # of all inks at once
_LEAST_MISFIT = 0.5  # in L* units: what the best of models leaves unexplained
_MISFIT_FOR_ERROR = 0.5  # more, for each ΔE00 of the expected error
_UNKNOWN_TIN = 3.0  # times as much, where the bucket holds inks that were only guessed
_FAR, _ODD, _USUAL = 3.0, 1.8, 1.0  # standard deviations
_SAME_RECIPE = 0.05  # of each ink
_ROUNDED = 0.05  # percent, in a recipe that is written with one decimal
_NUDGE = 0.02


class Findings(NamedTuple):
    doubts: tuple[Doubt, ...]
    refutes: bool = False  # the trial before it was not of the bucket, if this one is
    odd: bool = False


def examine(reading: Sample, job: Job, ink_set: InkSet, others: Iterable[tuple[int, JobRecord]]) -> Findings:
    """For the job's next trial. `others` are the jobs whose prints may lie about."""
    trials = job.as_today(ink_set)[1]
    expected = _Expected(reading, job, ink_set, trials)
    vouched = any(standing.confirmed for standing in [one for one in job.standings if one.counts][-1:])
    refutes = bool(trials) and not vouched and expected.surprise > _ODD
    refutes = refutes and _Expected(reading, job, ink_set, trials[:-1]).surprise < _USUAL
    if found := [*_lookalikes(expected, job, ink_set), *_other_jobs(expected, job, others)]:
        return Findings((found[0],), refutes)
    if expected.surprise > _FAR and not refutes:
        again = _repeats_last(reading, job, ink_set, trials)
        return Findings((Doubt("far_again") if again else Doubt("far", round(expected.de00, 2)),))
    inherited = (Doubt("far_again"),) * (_bucket_is_off(job) and not refutes)
    return Findings(inherited, refutes, expected.surprise > _ODD and not refutes)


class _Expected:
    """What the bucket should print after these trials, beside the reading."""

    def __init__(
        self, reading: Sample, job: Job, ink_set: InkSet, trials: list[tuple[Sample, float]]
    ) -> None:
        self.reading, self._estimated = reading, job.estimated
        self._conditions = compared_under(job.target, reading, job.conditions)
        self._palette = anchored_palette(ink_set, trials, job.conditions, job.thickness)
        self._amounts = np.array([ink_set.fractions(job.as_today(ink_set)[0].percents)])
        self._used = np.eye(self._amounts.size)[self._amounts[0] > 0]
        self._goal = self._conditions.goal(self._conditions.finished(reading)).plain
        self._spectra = self._nudged(np.zeros(len(self._used)))
        self.de00 = float(length(self._goal.miss(self._spectra[:1]))[0])

    def _nudged(self, logs: Array) -> Array:
        """The print with these logs of its inks' strengths, and then with a little more of each ink."""
        rows = logs + np.vstack([np.zeros(len(logs)), _NUDGE * np.eye(len(logs))])
        return predict(self._palette.model, self._amounts * np.exp(rows @ self._used))

    def _miss(self, spectra: Array) -> Array:
        """A row for each spectrum, whose length is its distance from the reading, in about L* units."""
        if not self._goal.spectral:
            return self._goal.miss(spectra).T
        return (perceived(spectra) - perceived(self._goal.reflectance)) * 116 / BANDS**0.5

    @cached_property
    def surprise(self) -> float:
        """In standard deviations: the likeliest strengths that explain the reading, and what they leave over."""
        error = appraise(self._palette, self._goal, self._amounts)[0].model_error
        misfit = (_LEAST_MISFIT + _MISFIT_FOR_ERROR * error) * (_UNKNOWN_TIN if self._estimated else 1)
        firmness = np.linalg.inv(_INK_SPREAD**2 * np.eye(len(self._used)) + _FILM_SPREAD**2)
        logs, least = np.zeros(len(self._used)), np.inf
        for _ in range(5):
            misses = self._miss(self._nudged(logs)) / misfit
            least = min(least, misses[0] @ misses[0] + logs @ firmness @ logs)
            slopes = (misses[1:] - misses[0]) / _NUDGE
            step = np.linalg.solve(slopes @ slopes.T + firmness, slopes @ misses[0] + firmness @ logs)
            logs -= np.clip(step, -0.5, 0.5)
        return float(least**0.5)

    def is_again(self, known: Sample) -> bool:
        """The reading differs from this one by noise alone. Two prints differ by more or less of their inks."""
        if known.reflectance is None or self.reading.reflectance is None:
            return self._de00_to(known) < _SAME_LAB
        return is_same_spot(self.reading.reflectance, known.reflectance, self._spectra[1:] - self._spectra[0])

    def is_rather(self, known: Sample) -> bool:
        """The reading is much nearer to this than to anything that the bucket should print."""
        if known.reflectance is None or self.reading.reflectance is None:
            return self._de00_to(known) < _THAN_EXPECTED * self.de00
        misses = self._miss(self._spectra)
        slopes = (misses[1:] - misses[0]).T
        unexplained = misses[0] - slopes @ np.linalg.lstsq(slopes, misses[0], rcond=None)[0]
        apart = np.linalg.norm(self._miss(np.array([self._conditions.finished(known).reflectance])))
        limits = _THAN_EXPECTED * np.linalg.norm(misses[0]), _THAN_EXPLAINED * np.linalg.norm(unexplained)
        return bool(apart < max(limits))

    def _de00_to(self, known: Sample) -> float:
        viewing, own = self._goal.viewing, viewing_for(known, self._goal.viewing)
        if (own.illuminant, own.observer) != (viewing.illuminant, viewing.observer):
            return np.inf
        labs = np.array([lab_of(self.reading, viewing), lab_of(known, viewing)])
        return float(ciede2000(labs[:1], labs[1:])[0])


def is_same_spot(reading: Array, known: Array, ink_shapes: Array = ()) -> bool:
    """Two spectra differ by an instrument's noise alone. Each row of `ink_shapes` is what more of an ink does."""
    spectrum = np.maximum(known, 0.0)
    even = 1 / (0.3 + spectrum)
    apart = np.subtract(reading, known) * even
    scatter = (np.mean(np.diff(apart, 3) ** 2) / 20) ** 0.5  # third differences have 20 times the variance
    lamp = spectrum * even * np.array([np.full(BANDS, _GAIN), np.linspace(-_TILT, _TILT, BANDS)])
    weights = np.linalg.inv(np.clip(0.9 * scatter, *_NOISE) ** 2 * np.eye(BANDS) + lamp.T @ lamp)
    inks = np.reshape(ink_shapes, (-1, BANDS)) * even
    shape = inks @ weights @ apart
    shaped = shape @ np.linalg.lstsq(inks @ weights @ inks.T, shape, rcond=None)[0]
    return bool(apart @ weights @ apart < BANDS * _AS_NOISE**2 and shaped < _NO_INK_SHAPE)


def _lookalikes(expected: _Expected, job: Job, ink_set: InkSet) -> Iterator[Doubt]:
    def looks_like(known: Sample) -> bool:
        return expected.is_again(known) or expected.is_rather(known)

    if job.bucket.percents and looks_like(job.conditions.paper or ink_set.substrate):
        yield Doubt("paper")
    if looks_like(job.target):
        yield Doubt("target")
    for number in range(len(job.trials), 0, -1):
        sample, film, _ = job.trials[number - 1]
        if not _is_alike(sample.inks, job.bucket.percents, 1e-6) or film != job.thickness:
            is_old = looks_like(sample)
        else:  # it is a print of this bucket either way, and only wrong where another was asked for
            is_old = not job.is_printed and expected.is_again(sample)
        if is_old and job.standings[number - 1].counts:
            yield Doubt("earlier_trial", number)


def _other_jobs(expected: _Expected, job: Job, others: Iterable[tuple[int, JobRecord]]) -> Iterator[Doubt]:
    """Prints of one recipe can be as alike as two readings, so a repeat order is only doubted for a copy."""
    if (spectrum := expected.reading.reflectance) is None:
        return
    for number, record in others:
        known = [
            one
            for step in record["steps"]
            if "reading" in step and (one := step["reading"].get("reflectance"))
        ]
        if (
            number != job.id
            and known
            and np.abs(np.array(known) - spectrum).mean(axis=1).min() < 2 * _NOISE[1]
        ):
            other = Job(number, record)
            for (sample, _, _), standing in zip(other.trials, other.standings, strict=True):
                repeat = (
                    _is_alike(sample.inks, job.bucket.percents, _SAME_RECIPE)
                    and sample.reflectance != spectrum
                )
                if standing.counts and not repeat and expected.is_again(sample):
                    yield Doubt("other_job", number)


def states_other_recipe(reading: Sample, job: Job) -> bool:
    """The reading came with a recipe, as in a mix table, and that is not the bucket's."""
    stated, held = (
        {ink.casefold(): percent for ink, percent in inks.items()}
        for inks in (reading.inks, job.bucket.percents)
    )
    return bool(stated) and any(
        abs(stated.get(ink, 0) - held.get(ink, 0)) > _SAME_RECIPE * held.get(ink, 0) + _ROUNDED
        for ink in stated | held
    )


def _is_alike(first: dict[str, float], second: dict[str, float], share: float) -> bool:
    return first.keys() == second.keys() and all(abs(first[ink] / second[ink] - 1) <= share for ink in first)


def _repeats_last(reading: Sample, job: Job, ink_set: InkSet, trials: list[tuple[Sample, float]]) -> bool:
    """The reading before was far off too, and this is another print that agrees with it."""
    last = job.last_step
    if not (last and last.reading and [doubt.kind for doubt in last.doubts or ()] == ["far"]):
        return False
    before = replace(last.reading, inks=job.as_today(ink_set)[0].percents)
    expected = _Expected(reading, job, ink_set, [*trials, (before, job.thickness)])
    return not expected.is_again(before) and expected.surprise < _USUAL


def _bucket_is_off(job: Job) -> bool:
    """An earlier print showed that the bucket is not its recipe, and nobody has vouched for it since."""
    for step in reversed(job.steps):
        if step.kind == "mix" or step.confirmed:
            return False
        if Doubt("far_again") in (step.doubts or ()):
            return True
    return False
