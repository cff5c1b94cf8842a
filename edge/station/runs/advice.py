"""From a colour's pulls to one instruction when it is due, and to silence when it is not."""

import math
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import DARKEST
from edge.core.colour.density import CHANNELS, status_density
from edge.core.correcting.anchoring import Trial, anchor, film_noise_of
from edge.core.correcting.correction import FILM_RANGE
from edge.core.matching.goal import Goal, length
from edge.core.mixing.models import Adjusted, Model, ratio_between
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.colour.colours import lab_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.correcting import addition, weighed_parts
from edge.station.recipes.lab_only import likely_spectrum
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour
from edge.station.runs.diagnosis import Cause, UnknownInk, cause_of
from edge.station.runs.run import Pull, Run, Watched
from edge.station.runs.trend import trend_of
from edge.wording import runs as wording
from edge.wording.message import Message

KILOGRAM = 1000.0

# These are our choices; docs/runs.md gives what they achieve. Shares are of the tolerance.
_WINDOW = 40  # pulls of one colour at one position
_FILM_NOISE = 0.02  # the least that a running press is taken to vary by, until its pulls show otherwise
_READING_NOISE = 0.05  # ΔE00
_SPILL = 0.1  # of the film's noise that shows in the other directions, as the model is not exact
_LOOK_AHEAD = 3  # pulls: one to see a change, one to make it, and one in hand
_NOISE_ROOM = 1.7  # standard deviations to keep between the colour and its limit, for 19 passes in 20
_LEAST_LIMIT = 0.45  # nearer than this share, no press is worth adjusting
_SURE = 2.0  # standard errors, by which a colour that has not changed must be out of tolerance
_STRAY = 4.5  # standard deviations of a jump, from which a single reading is not believed,
_LEAST_STRAY = 0.5  # if the jump is also this share
_WORTHWHILE = 0.15  # the share that an instruction must gain
_LEFT_BY_FILM = 0.5  # the share that a change of film may leave, where an addition could do better
_AIM = 0.2  # the share within which an addition aims
_MOST_ADDED = 0.5  # of the ink in the duct, which has no room for more
_AVERAGED = 3  # the latest pulls, whose mean spectrum stands for the press now
_FRESH_PAPER = 3  # pulls, for which a reading of the paper holds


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
    duct: float = KILOGRAM  # the grams that `add` is for


def advise(run: Run, colour: Watched, position: str, ink_set: InkSet | None) -> Advice:
    quiet = Advice(colour.number, position)
    pulls = list(islice((pull for pull in reversed(colour.pulls) if pull.position == position), _WINDOW))[
        ::-1
    ]
    if not pulls:
        return quiet
    adjusted = [one.entry for one in colour.adjustments if one.position in ("", position)]
    if adjusted and adjusted[-1] > pulls[-1].entry:
        return replace(quiet, reason=wording.adjusted())
    track = _Track(run, colour, ink_set, pulls, adjusted)
    if track.unconfirmed:
        return replace(quiet, reason=wording.unconfirmed())
    if not track.is_due:
        return replace(quiet, reason=None if pulls[-1].passed else wording.within_noise())
    return track.cure(quiet)


class _Track:
    """The latest pulls of one colour at one position. Misses are in the goal's units, as three signed parts."""

    def __init__(
        self, run: Run, colour: Watched, ink_set: InkSet | None, pulls: list[Pull], adjusted: list[int]
    ) -> None:
        self._run, self._colour, self._ink_set, self._pulls = run, colour, ink_set, pulls
        self._conditions = conditions = colour.conditions
        self._tolerance = conditions.tolerance
        self._goal = _goal(run, colour)
        self._baseline = self._first_of_this_ink()
        self._model, self._amounts, film_noise = self._baseline_model()

        # While the start of the run is in view, the OK sheet stands for the pull before the first.
        sheet = [colour.ok_sheet] if colour.ok_sheet and len(pulls) < _WINDOW and not run.positions else []
        sheet = [one for one in sheet if all(one is not pull.reading for pull in pulls)]
        spectra = np.array([self._spectrum(one) for one in (*sheet, *(pull.reading for pull in pulls))])
        entries = np.array([0] * len(sheet) + [pull.entry for pull in pulls])

        along = np.diff(self._goal.miss(self._printed(self._model, [0.99, 1.01]))) / 0.02
        self._axes = np.linalg.qr(np.hstack([along, np.eye(3)]))[0].T  # the first is the film's
        scatter = float(np.linalg.norm(along)) * max(film_noise, _FILM_NOISE)
        noises = np.hypot(_READING_NOISE, scatter * np.array([1, _SPILL, _SPILL]))
        parts = self._axes @ self._goal.miss(spectra)

        settings = np.searchsorted(adjusted, entries)  # how many adjustments came before each
        kept, self.unconfirmed = self._believed(parts, noises, settings)
        steps = (np.flatnonzero(np.diff(settings[kept])) + 1).tolist()
        self._trends = [trend_of(part[kept], noise, steps) for part, noise in zip(parts, noises, strict=True)]
        self._spectra = spectra[kept]
        self._since_adjusted = min(len(kept) - (steps[-1] if steps else 0), len(pulls))
        self._was_adjusted = bool(steps)
        self._level = np.array([trend.level for trend in self._trends])
        self._slope = np.array([trend.slope for trend in self._trends])
        self.unconfirmed |= self._since_adjusted < 2 and not pulls[-1].passed and not steps

    def _first_of_this_ink(self) -> Sample:
        """The print that the ink is compared with: the OK sheet, or the first pull since the ink was last changed."""
        colour, position = self._colour, self._pulls[-1].position
        changed = max((one.entry for one in colour.adjustments if one.film == 1), default=0)
        if colour.ok_sheet and not changed:
            return colour.ok_sheet
        return next(
            pull.reading for pull in colour.pulls if pull.entry > changed and pull.position == position
        )

    def _baseline_model(self) -> tuple[Model, list[float], float]:
        """A model that prints the baseline for these amounts, and the film noise to expect."""
        colour, conditions = self._colour, self._conditions
        baseline = conditions.finished(self._baseline)
        if self._ink_set is None:
            paper = self._papers()[0]
            guess = UnknownInk.printing(conditions.goal(baseline).reflectance, paper)
            return UnknownInk.printing(likely_spectrum(baseline, guess, [1.0]), paper), [1.0], 0.0
        palette, amounts = conditions.palette(self._ink_set), self._ink_set.fractions(colour.inks)
        model = Adjusted(palette.model, 1.0, colour.thickness)
        ratio = ratio_between(
            likely_spectrum(baseline, model, amounts), model.reflectance(np.array([amounts]))[0]
        )
        return Adjusted(model, ratio=ratio), amounts, film_noise_of(palette)

    def _papers(self) -> tuple[Array | None, Array | None]:
        """The bare paper as it was at the start, and as it has just been measured, where those are known."""
        first = self._colour.pulls[0].entry
        fresh = max(self._pulls[-_FRESH_PAPER:][0].entry, first)
        early = [paper for entry, paper in self._run.papers.items() if entry < first]
        late = [paper for entry, paper in self._run.papers.items() if entry > fresh]
        then = early[-1] if early else self._conditions.paper or (self._ink_set and self._ink_set.substrate)
        return (
            np.maximum(spectrum_of(then), DARKEST) if then else None,
            np.maximum(spectrum_of(late[-1]), DARKEST) if late else None,
        )

    def _spectrum(self, reading: Sample) -> Array:
        return likely_spectrum(self._conditions.finished(reading), self._model, self._amounts)

    def _printed(self, model: Model, films: Array) -> Array:
        return model.reflectance(np.tile(self._amounts, (len(films), 1)), np.array(films)[:, None])

    def _believed(self, parts: Array, noises: Array, settings: Array) -> tuple[Array, bool]:
        """The places of all but stray readings, and whether the last may be one. A speck or a slip makes those."""

        def leaps(jumps: Array) -> Array:
            beyond_noise = length(jumps / noises[:, None]) > _STRAY * 2**0.5
            return beyond_noise & (length(jumps) > _LEAST_STRAY * self._tolerance)

        leapt = leaps(np.diff(parts)) & (np.diff(settings) == 0)
        stray = np.zeros(parts.shape[1], bool)
        stray[1:-1] = leapt[:-1] & leapt[1:] & ~leaps(parts[:, 2:] - parts[:, :-2])
        further = length(parts[:, -1:])[0] > length(parts[:, -2:])[0]
        alone = len(leapt) > 0 and leapt[-1] and not leapt[-2:-1].any()
        return np.flatnonzero(~stray), bool(alone and further)

    def _along_miss(self, sizes: list[float]) -> float:
        """Independent spreads of the three parts, as they bear on the length of the miss."""
        return float(np.linalg.norm(self._level * sizes) / (np.linalg.norm(self._level) + 1e-9))

    @property
    def is_due(self) -> bool:
        error = self._along_miss([trend.error for trend in self._trends])
        noise = self._along_miss([trend.noise for trend in self._trends])
        now = float(np.linalg.norm(self._level))
        limit = max(self._tolerance - _NOISE_ROOM * noise, _LEAST_LIMIT * self._tolerance)
        if self._since_adjusted < 2:
            return False
        if any(trend.changed for trend in self._trends):
            ahead = float(np.linalg.norm(self._level + _LOOK_AHEAD * self._slope))
            return (
                ahead > limit + error * self._was_adjusted and ahead >= now - 1e-9
            ) or now - _SURE * error > self._tolerance
        return now - _SURE * error > (limit if self._was_adjusted else self._tolerance)

    def cure(self, advice: Advice) -> Advice:
        now = self._spectrum_now()
        cause, paper_known = self._cause(now)
        model = Adjusted(self._model, ratio=ratio_between(now, self._printed(self._model, [1.0])[0]))
        miss = float(length(self._goal.miss(now[None]))[0])
        films = self._films_within_reach(now)
        spectra = self._printed(model, films)
        misses = length(self._goal.miss(spectra))
        best = int(misses.argmin())
        gain = _WORTHWHILE * self._tolerance
        if cause is None:
            cause = "film" if misses[best] <= _LEFT_BY_FILM * self._tolerance else "ink"
        advice = replace(advice, cause=cause, reason=self._reason(cause))
        if cause == "paper" and not paper_known:
            return replace(advice, instruction=wording.measure_paper())
        film_helps = misses[best] < miss - gain
        by_film = self._by_film(advice, float(films[best]), now, spectra[best])
        if film_helps and misses[best] <= _LEFT_BY_FILM * self._tolerance:
            return by_film
        if self._ink_set:
            add, left = self._addition(self._ink_set, now)
            if left < min(miss - gain, misses[best] - gain * (cause == "film"), self._tolerance):
                parts = weighed_parts(add, self._conditions.resolution)
                instruction = wording.add_to_duct(parts, self._colour.duct)
                return replace(
                    advice, instruction=instruction, adjusts=True, add=add, duct=self._colour.duct or KILOGRAM
                )
        if film_helps and misses[best] <= self._tolerance - gain:
            return by_film
        if miss < _LEAST_LIMIT * self._tolerance + gain or (
            cause == "film" and len(films) > 1 and 0 < best < len(films) - 1 and miss < self._tolerance
        ):
            return advice  # nothing would gain enough yet
        if cause == "film" and not self._ink_set:
            strengths = np.geomspace(0.5, 2, 141)
            wanted = float(strengths[length(self._goal.miss(self._printed(model, strengths))).argmin()])
            return replace(advice, instruction=wording.change_strength(wanted), adjusts=True)
        return replace(
            advice,
            instruction=wording.change_paper() if cause == "paper" else wording.change_ink(),
            adjusts=True,
        )

    def _spectrum_now(self) -> Array:
        """The mean of the latest pulls, moved to the film that the trend expects of the next."""
        mean = self._spectra[-min(self._since_adjusted, _AVERAGED) :].mean(axis=0)
        printed = self._printed(self._model, [1.0, *np.geomspace(0.8, 1.25, 91)])
        spectra = np.maximum(mean + printed[1:] - printed[0], 0)
        expected = self._level[0] + self._slope[0]
        return spectra[abs(self._axes[0] @ self._goal.miss(spectra) - expected).argmin()]

    def _cause(self, now: Array) -> tuple[Cause | None, bool]:
        """None for a colour that has been off from the start. And whether the paper has just been measured."""
        then, paper = self._papers()
        moved = length(np.diff(self._goal.miss(np.array([self._printed(self._model, [1.0])[0], now]))))[0]
        if moved < _WORTHWHILE * self._tolerance:
            return None, False
        ratio = None if then is None or paper is None else paper / then
        return cause_of(self._model, self._amounts, now, ratio, self._spectra), paper is not None

    def _films_within_reach(self, now: Array) -> Array:
        """Factors on the present film. The range is counted from the approved film, not from where it has drifted."""
        least, most = self._conditions.film_range(self._ink_set) if self._ink_set else FILM_RANGE
        if least == most or self._run.record["fixed_film"]:
            return np.ones(1)
        films = np.geomspace(0.4, 2.5, 185)
        present = films[
            abs(
                self._axes[0]
                @ (self._goal.miss(self._printed(self._model, films)) - self._goal.miss(now[None]))
            ).argmin()
        ]
        return np.linspace(least, most, 161) / (present * self._colour.thickness)

    def _by_film(self, advice: Advice, film: float, now: Array, then: Array) -> Advice:
        channel, last = self._colour.channel, self._pulls[-1]
        # The last pull's own density ties the model's to the densitometer's, which sees no finish.
        seen, before, after = status_density(np.array([self._spectra[-1], now, then]))[
            :, CHANNELS.index(channel)
        ]
        density = float(after + (0.0 if last.density is None else last.density - seen))
        instruction = wording.go_to_density(density, channel, float(after - before), advice.position)
        return replace(advice, instruction=instruction, adjusts=True, film=film, density=density)

    def _addition(self, ink_set: InkSet, now: Array) -> tuple[Pour, float]:
        """With the miss that it would leave."""
        colour, conditions = self._colour, replace(self._conditions, capacity=None)
        palette = anchor(
            conditions.palette(ink_set),
            [Trial(self._amounts, now.tolist(), colour.thickness)],
            colour.thickness,
        ).palette
        duct = Pour.of(colour.inks, colour.duct or KILOGRAM)
        add = addition(
            Matcher(ink_set, replace(conditions, capacity=(1 + _MOST_ADDED) * duct.total), palette),
            self._goal,
            duct,
            _AIM * self._tolerance,
        )
        after = palette.model.reflectance(np.array([ink_set.fractions((duct + add).percents)]))
        return add, float(length(self._goal.miss(after))[0]) if add.total else math.inf

    def _reason(self, cause: Cause) -> Message:
        ahead = np.linalg.norm(self._level + np.arange(_WINDOW)[:, None] * self._slope, axis=1)
        out = np.flatnonzero(ahead > self._tolerance)
        return wording.drift(cause, int(out[0]) if len(out) else None)


def _goal(run: Run, colour: Watched) -> Goal:
    """Where two standards count, the colour is kept midway between them."""
    conditions = colour.conditions
    first, *others = colour.standards(run.standard)
    goal = conditions.goal(first)
    if not others:
        return goal
    lightness, a, b = ((goal.lab[0] + lab_of(others[0], goal.viewing)) / 2).tolist()
    viewing = goal.viewing
    return conditions.goal(
        replace(
            first,
            reflectance=None,
            lab=(lightness, a, b),
            illuminant=viewing.illuminant,
            observer=viewing.observer,
        )
    )
