"""From a colour's pulls to one instruction when it is due, and to silence when it is not."""

from dataclasses import dataclass, field, replace

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.density import CHANNELS, status_density
from edge.core.correcting.anchoring import Trial, anchor
from edge.core.correcting.correction import FILM_RANGE
from edge.core.matching.goal import length
from edge.station.checks import spectrum_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.correcting import addition, weighed_parts
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.runs.baseline import Baseline
from edge.station.runs.diagnosis import Cause, cause_of
from edge.station.runs.run import Pull, Run, Watched
from edge.station.runs.track import Track, latest_pulls
from edge.wording.message import Message
from edge.wording.pressroom import runs as wording

_KILOGRAM = 1000.0

# These are our choices; docs/runs.md gives what they achieve. Shares are of the tolerance.
_IN_SIGHT = 10  # pulls ahead, within which a drift is worth a word
_WORTHWHILE = 0.15  # the share that an instruction must gain
_GOOD_ENOUGH = (
    0.5  # a share that leaves room for noise: no more is asked of the film, or of a colour as it is
)
_AIM = 0.2  # the share within which an addition aims
_MOST_ADDED = 0.5  # of the ink in the duct, which has no room for more
_FRESH_PAPER = 3  # pulls, for which a reading of the paper holds

_FILMS = np.geomspace(0.4, 2.5, 369)  # in steps of half a percent


@dataclass(frozen=True)
class Advice:
    colour: int
    position: str = ""
    reason: Message | None = None  # what the pulls show; None while all is steady
    instruction: Message | None = None
    cause: Cause | None = None
    adjusts: bool = False  # the instruction changes the film or the ink, and `Runs.follow` records that
    film: float = 1.0  # the factor on it that the instruction comes to
    density: float | None = None  # to go to
    add: Pour = field(default_factory=Pour)
    duct: float = _KILOGRAM  # the grams that `add` is for


def advise(run: Run, colour: Watched, position: str, ink_set: InkSet | None) -> Advice:
    quiet, pulls = Advice(colour.number, position), latest_pulls(colour, position)
    if not pulls:
        return quiet
    adjusted = [one.entry for one in colour.adjustments if one.position in ("", position)]
    if adjusted and adjusted[-1] > pulls[-1].entry:
        return replace(quiet, reason=wording.adjusted())
    baseline = Baseline(run, colour, position, ink_set)
    track = Track(run, baseline, pulls, adjusted)
    if track.unconfirmed:
        return replace(quiet, reason=wording.unconfirmed())
    if track.is_due:
        return _Cures(run, baseline, track, pulls).best(quiet)
    if not pulls[-1].passed:
        return replace(quiet, reason=wording.within_noise())
    left = track.pulls_left
    in_sight = left and left <= _IN_SIGHT and track.still_drifts
    return replace(quiet, reason=wording.drifting(left)) if left and in_sight else quiet


class _Cures:
    """Each way gives its advice and the miss that it would leave."""

    def __init__(self, run: Run, baseline: Baseline, track: Track, pulls: list[Pull]) -> None:
        self._run, self._baseline, self._track, self._pulls = run, baseline, track, pulls
        self._colour, self._tolerance = baseline.colour, baseline.colour.conditions.tolerance
        self._now = track.spectrum_now()
        self._at_films = baseline.printed(_FILMS, like=self._now)
        self._misses = self._miss(self._at_films)
        since = pulls[-_FRESH_PAPER:][0].entry
        self._paper = next((paper for entry, paper in reversed(run.papers.items()) if entry > since), None)

    def best(self, advice: Advice) -> Advice:
        """The film comes first, as it is quickest; then an addition; then whatever is left."""
        cause, miss = self._cause(), float(self._miss(self._now[None])[0])
        gain, good = _WORTHWHILE * self._tolerance, _GOOD_ENOUGH * self._tolerance
        advice = replace(advice, cause=cause, reason=wording.drift(cause, self._track.pulls_left))
        if cause == "paper" and self._paper is None:
            return replace(advice, instruction=wording.measure_paper())
        by_film, left_by_film = self._by_film(advice)
        if left_by_film <= min(good, miss - gain):
            return by_film
        by_adding, left_by_adding = self._by_adding(advice)
        if left_by_adding <= min(miss - gain, left_by_film - gain * (cause == "film"), self._tolerance):
            return by_adding
        if left_by_film <= min(miss, self._tolerance) - gain:
            return by_film
        film_is_at_its_best = cause == "film" and miss - self._misses.min() < gain
        if miss <= good + gain or (film_is_at_its_best and miss < self._tolerance):
            return advice
        if cause == "film" and not film_is_at_its_best and self._baseline.ink_set is None:
            instruction = wording.change_strength(float(_FILMS[self._misses.argmin()]))
        else:
            instruction = wording.change_paper() if cause == "paper" else wording.change_ink()
        return replace(advice, instruction=instruction, adjusts=True)

    def _miss(self, spectra: Array) -> Array:
        return length(self._baseline.goal.miss(spectra))

    def _cause(self) -> Cause:
        """Soon after the ink was changed there is little change to go by, so a drift that goes on keeps its cause."""
        cause = self._cause_in_spectra()
        changes = [one for one in self._colour.adjustments if one.film == 1]
        if (
            cause == "film"
            and changes
            and changes[-1].entry > self._pulls[0].entry
            and self._track.leaves_film_line
        ):
            return changes[-1].cause or cause
        return cause

    def _cause_in_spectra(self) -> Cause:
        baseline = self._baseline
        moved = length(np.diff(baseline.goal.miss(np.vstack([baseline.printed(np.ones(1)), self._now]))))[0]
        if moved < _WORTHWHILE * self._tolerance:  # it has been off from the start
            return "film" if self._misses.min() <= _GOOD_ENOUGH * self._tolerance else "ink"
        ratio = None
        if self._paper and baseline.paper is not None:
            ratio = np.array(spectrum_of(self._paper)) / baseline.paper
        return cause_of(baseline.model, baseline.amounts, self._now, ratio, self._track.spectra)

    def _by_film(self, advice: Advice) -> tuple[Advice, float]:
        baseline, colour = self._baseline, self._colour
        least, most = colour.conditions.film_range(baseline.ink_set) if baseline.ink_set else FILM_RANGE
        if least == most or self._run.record["fixed_film"]:
            return advice, np.inf
        # The press's range is counted from the approved film, not from where the film has drifted to.
        apart = baseline.goal.miss(baseline.printed(_FILMS)) - baseline.goal.miss(self._now[None])
        settings = _FILMS * _FILMS[length(apart).argmin()] * colour.thickness
        misses = np.where((least <= settings) & (settings <= most), self._misses, np.inf)
        best = int(misses.argmin())
        spectra = np.array([self._track.spectra[-1], self._now, self._at_films[best]])
        last, now, then = status_density(spectra)[:, CHANNELS.index(colour.channel)].tolist()
        # The last pull ties the model's density to the densitometer's, which sees no finish.
        measured = self._pulls[-1].density
        density = then if measured is None else then + measured - last
        instruction = wording.go_to_density(density, colour.channel, then - now, advice.position)
        found = replace(
            advice, instruction=instruction, adjusts=True, film=float(_FILMS[best]), density=density
        )
        return found, float(misses[best])

    def _by_adding(self, advice: Advice) -> tuple[Advice, float]:
        baseline, colour, ink_set = self._baseline, self._colour, self._baseline.ink_set
        if ink_set is None:
            return advice, np.inf
        duct = Pour.of(colour.inks, colour.duct or _KILOGRAM)
        conditions = replace(colour.conditions, capacity=(1 + _MOST_ADDED) * duct.total, min_opacity=None)
        printed = Trial(baseline.amounts, self._now.tolist(), colour.thickness)
        palette = anchor(conditions.palette(ink_set), [printed], colour.thickness).palette
        add = addition(Matcher(ink_set, conditions, palette), baseline.goal, duct, _AIM * self._tolerance)
        if not add.total:
            return advice, np.inf
        instruction = wording.add_to_duct(weighed_parts(add, conditions.resolution), colour.duct)
        found = replace(advice, instruction=instruction, adjusts=True, add=add, duct=colour.duct or _KILOGRAM)
        after = palette.model.reflectance(np.array([ink_set.fractions((duct + add).percents)]))
        return found, float(self._miss(after)[0])
