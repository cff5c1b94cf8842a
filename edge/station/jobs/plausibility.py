"""Is a reading a print of the bucket, or was the instrument on something else?

Two questions are asked. Is it a second reading of something known: the target, the paper, an earlier print?
And could the bucket have printed it, with inks and a film that are off by as much as they ever are?
The thresholds are our choices; docs/jobs.md says what they catch and how often they are wrong.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import BANDS
from edge.core.colour.ciede2000 import ciede2000
from edge.core.matching.goal import length
from edge.core.matching.ranking import appraise
from edge.core.mixing.models import perceived, predict
from edge.samples import Sample
from edge.station.colour.colours import lab_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.jobs.job import Doubt, Job
from edge.station.jobs.records import JobRecord
from edge.station.recipes.correcting import anchored_palette, compared_under

# A second reading of one spot, in reflectance over (0.3 + reflectance), which evens out an instrument's noise.
_LAMP_WANDER = 0.004  # of the whole spectrum at once
_QUIET = 0.0004  # any instrument differs from itself by this much
_NOISY = 0.006  # and none by more
_AS_NOISE = 1.45  # times the scatter from band to band: what is larger has a shape, which noise has not
_SAME_LAB = 0.1  # ΔE00, where there is no spectrum to go by
_MUCH_NEARER = 0.2  # than to the expected print

_INK_SPREAD = 0.15  # of the log of an ink's strength: half as much again as between deliveries
_FILM_SPREAD = 0.15  # of all inks at once
_LEAST_MISFIT = 0.5  # in L* units: what the best of models leaves unexplained
_MISFIT_FOR_ERROR = 0.5  # more, for each ΔE00 of the expected error
_UNKNOWN_TIN = 3.0  # times as much, where the bucket holds inks that were only guessed
_FAR = 4.0  # standard deviations
_AGREES = 2.0  # likewise, between two prints of one bucket
_NUDGE = 0.02


def doubts_about(
    reading: Sample, job: Job, ink_set: InkSet, others: Iterable[tuple[int, JobRecord]]
) -> tuple[Doubt, ...]:
    """For the job's next trial. `others` are the jobs whose prints may lie about."""
    expected = _Expected(job, ink_set, reading)
    doubts = [*_lookalikes(expected, job, ink_set), *_other_jobs(expected, job, others)][:1]
    bucket_was_odd = _bucket_was_odd(job)
    if not doubts and expected.surprise() > _FAR:
        doubts.append(
            Doubt("far_again") if _repeats_last(reading, job, ink_set) else Doubt("far", expected.de00)
        )
    return tuple(doubts or [Doubt("far_again")] * bucket_was_odd)


class _Expected:
    """What the bucket should print, beside the reading."""

    def __init__(self, job: Job, ink_set: InkSet, reading: Sample, *anchors: Sample) -> None:
        self.reading, self._estimated = reading, job.estimated
        self._conditions = conditions = compared_under(job.target, reading, job.conditions)
        bucket, trials = job.as_today(ink_set)
        trials += [(replace(one, inks=bucket.percents), job.thickness) for one in anchors]
        self._palette = anchored_palette(ink_set, trials, job.conditions, job.thickness)
        self._amounts = np.array([ink_set.fractions(bucket.percents)])
        self._finished = conditions.finished(reading)
        self._goal = conditions.goal(self._finished).plain
        self._spectrum = predict(self._palette.model, self._amounts)
        self.de00 = float(length(self._goal.miss(self._spectrum))[0])

    def _miss(self, spectra: Array) -> Array:
        """A row for each spectrum, whose length is its distance from the reading, in about L* units."""
        if not self._goal.spectral:
            return self._goal.miss(spectra).T
        return (perceived(spectra) - perceived(self._goal.reflectance)) * 116 / BANDS**0.5

    def is_again(self, known: Sample) -> bool:
        """The reading is as near to this as a second reading of it would be."""
        if known.reflectance is None or self.reading.reflectance is None:
            return self._de00_to(known) < _SAME_LAB
        return _is_same_spot(np.array(self.reading.reflectance), np.array(known.reflectance))

    def is_rather(self, known: Sample) -> bool:
        """The reading is much nearer to this than to the expected print."""
        if known.reflectance is None or self.reading.reflectance is None:
            return self._de00_to(known) < _MUCH_NEARER * self.de00
        apart = np.linalg.norm(self._miss(np.array([self._conditions.finished(known).reflectance])))
        return bool(apart < _MUCH_NEARER * np.linalg.norm(self._miss(self._spectrum)))

    def _de00_to(self, known: Sample) -> float:
        viewing = self._goal.viewing
        if known.reflectance is None and (known.illuminant, known.observer) != (
            viewing.illuminant,
            viewing.observer,
        ):
            return float("inf")
        labs = np.array([lab_of(self.reading, viewing), lab_of(known, viewing)])
        return float(ciede2000(labs[:1], labs[1:])[0])

    def surprise(self) -> float:
        """In standard deviations: the likeliest strengths that explain the reading, and what they leave over."""
        error = appraise(self._palette, self._goal, self._amounts)[0].model_error
        misfit = (_LEAST_MISFIT + _MISFIT_FOR_ERROR * error) * (_UNKNOWN_TIN if self._estimated else 1)
        used = np.eye(self._amounts.size)[self._amounts[0] > 0]
        count = len(used)
        firmness = np.linalg.inv(_INK_SPREAD**2 * np.eye(count) + _FILM_SPREAD**2)
        logs, least = np.zeros(count), np.inf
        for _ in range(6):
            nudged = logs + np.vstack([np.zeros(count), _NUDGE * np.eye(count)])
            misses = self._miss(predict(self._palette.model, self._amounts * np.exp(nudged @ used))) / misfit
            least = min(least, misses[0] @ misses[0] + logs @ firmness @ logs)
            slopes = (misses[1:] - misses[0]) / _NUDGE
            step = np.linalg.solve(slopes @ slopes.T + firmness, slopes @ misses[0] + firmness @ logs)
            logs -= np.clip(step, -0.5, 0.5)
        return float(least**0.5)


def _is_same_spot(reading: Array, known: Array) -> bool:
    """Two prints never differ by noise alone: their difference has the shape of their inks."""
    even = 1 / (0.3 + np.maximum(known, 0))
    level, apart = known * even, (reading - known) * even
    apart -= level * np.clip(apart @ level / (level @ level + 1e-12), -_LAMP_WANDER, _LAMP_WANDER)
    scatter = (
        np.mean(np.diff(apart, 3) ** 2) / 20
    ) ** 0.5  # third differences of noise have 20 times its variance
    return bool(np.mean(apart**2) ** 0.5 < np.clip(_AS_NOISE * scatter, _QUIET, _NOISY))


def _lookalikes(expected: _Expected, job: Job, ink_set: InkSet) -> Iterator[Doubt]:
    def looks_like(known: Sample) -> bool:
        return expected.is_again(known) or expected.is_rather(known)

    if job.bucket.percents and looks_like(job.conditions.paper or ink_set.substrate):
        yield Doubt("paper")
    if looks_like(job.target):
        yield Doubt("target")
    for number, (trial, standing) in reversed(
        list(enumerate(zip(job.trials, job.standings, strict=True), 1))
    ):
        changed = (
            not _is_alike(trial.sample.inks, job.bucket.percents, 1e-6) or trial.thickness != job.thickness
        )
        asked_for_another = (
            not job.is_printed and trial.sample.reflectance == expected.reading.reflectance is not None
        )
        if standing.counts and (looks_like(trial.sample) if changed else asked_for_another):
            yield Doubt("earlier_trial", number)


def _other_jobs(expected: _Expected, job: Job, others: Iterable[tuple[int, JobRecord]]) -> Iterator[Doubt]:
    """Prints of one recipe can be as alike as two readings, so a repeat order is only doubted for a copy."""
    if (spectrum := expected.reading.reflectance) is None:
        return
    for number, record in others:
        known = (step["reading"].get("reflectance") for step in record["steps"] if "reading" in step)
        if number != job.id and any(
            one and _is_same_spot(np.array(spectrum), np.array(one)) for one in known
        ):
            other = Job(number, record)
            for (sample, _, _), standing in zip(other.trials, other.standings, strict=True):
                repeat = _is_alike(sample.inks, job.bucket.percents, 0.05) and sample.reflectance != spectrum
                if standing.counts and not repeat and expected.is_again(sample):
                    yield Doubt("other_job", number)


def _is_alike(first: dict[str, float], second: dict[str, float], share: float) -> bool:
    return first.keys() == second.keys() and all(abs(first[ink] / second[ink] - 1) <= share for ink in first)


def _repeats_last(reading: Sample, job: Job, ink_set: InkSet) -> bool:
    """The reading before was far off too, and this is another print that agrees with it."""
    last = job.last_step
    if not (last and last.reading and [doubt.kind for doubt in last.doubts or ()] == ["far"]):
        return False
    expected = _Expected(job, ink_set, reading, last.reading)
    return not expected.is_again(last.reading) and expected.surprise() < _AGREES


def _bucket_was_odd(job: Job) -> bool:
    """An earlier print showed that the bucket is not its recipe, and nobody has vouched for it since."""
    for step in reversed(job.steps):
        if step.kind == "mix" or step.confirmed:
            return False
        if Doubt("far_again") in (step.doubts or ()):
            return True
    return False
