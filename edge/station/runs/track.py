"""Where one colour stands at one position, and where it is heading, once the noise is taken out.

A miss has three signed parts, in the goal's units. The first lies along the way that the film moves the colour,
and so holds nearly all the noise. A change in the other two shows long before it could be seen in ΔE.
"""

from itertools import islice

import numpy as np

from edge.core.arrays import Array
from edge.core.matching.goal import length
from edge.station.runs.baseline import Baseline
from edge.station.runs.run import Pull, Run, Watched
from edge.station.runs.trend import trend_of

# These are our choices; docs/runs.md gives what they achieve. Shares are of the tolerance.
_WINDOW = 40  # pulls
_FILM_NOISE = 0.02  # the least that a running press is taken to vary by
_READING_NOISE = 0.05  # ΔE00
_SPILL = 0.1  # of the film's noise that shows in the other two parts, as the model is not exact
_LOOK_AHEAD = 3  # pulls: one to see a change, one to make it, and one in hand
_NOISE_ROOM = 1.7  # standard deviations to keep between the colour and its limit, for 19 passes in 20
_LEAST_LIMIT = 0.45  # nearer than this share, no press is worth adjusting
_SURE = 2.0  # standard errors, by which a colour that is not on the move must be off
_LEAP = 4.5  # standard deviations of a jump, from which a single reading is not believed,
_LEAST_LEAP = 0.5  # if the jump is also this share
_AVERAGED = 3  # the latest pulls, whose mean spectrum stands for the press now
_LATELY = 5  # pulls, over which a drift goes on
_KEEPS_PACE = 0.5  # if they show this much of its slope
_OFF_LINE = 3 * _SPILL  # of the slope along the film's way


def latest_pulls(colour: Watched, position: str) -> list[Pull]:
    return list(islice((pull for pull in reversed(colour.pulls) if pull.position == position), _WINDOW))[::-1]


class Track:
    """`adjusted` are the entries of the adjustments that bear on the pulls."""

    def __init__(self, run: Run, baseline: Baseline, pulls: list[Pull], adjusted: list[int]) -> None:
        self._baseline, goal, colour = baseline, baseline.goal, baseline.colour
        self._tolerance = colour.conditions.tolerance
        readings, entries = [pull.reading for pull in pulls], [pull.entry for pull in pulls]
        # While the start of the run is in view, the approved print stands for the pull before the first.
        sheet = colour.ok_sheet
        if sheet and len(pulls) < _WINDOW and not run.positions and all(sheet is not one for one in readings):
            readings, entries = [sheet, *readings], [0, *entries]
        spectra = np.array([baseline.spectrum(reading) for reading in readings])

        along = np.diff(goal.miss(baseline.printed(np.array([0.99, 1.01])))) / 0.02
        self._axes = np.linalg.qr(np.hstack([along, np.eye(3)]))[0].T
        scatter = float(np.linalg.norm(along)) * max(baseline.film_noise, _FILM_NOISE)
        noises = np.hypot(_READING_NOISE, scatter * np.array([1, _SPILL, _SPILL]))
        parts = self._axes @ goal.miss(spectra)
        self._standards = (self._axes @ goal.miss(baseline.standards)).T * (len(baseline.standards) > 1)

        settings = np.searchsorted(adjusted, entries)  # how many adjustments came before each
        kept, leapt = self._believed(parts, noises, settings)
        steps = (np.flatnonzero(np.diff(settings[kept])) + 1).tolist()
        self._trends = [trend_of(part[kept], noise, steps) for part, noise in zip(parts, noises, strict=True)]
        self._level = np.array([trend.level for trend in self._trends])
        self._slope = np.array([trend.slope for trend in self._trends])
        self._was_adjusted = bool(steps)
        self._since_adjusted = min(len(kept) - (steps[-1] if steps else 0), len(pulls))
        self.spectra, self._parts = spectra[kept], parts[:, kept]
        self.unconfirmed = leapt or (self._since_adjusted < 2 and not pulls[-1].passed)

    def _believed(self, parts: Array, noises: Array, settings: Array) -> tuple[Array, bool]:
        """The places of all but stray readings, and whether the last may be one. A speck or a slip makes those."""

        def leaps(jumps: Array) -> Array:
            beyond_noise = length(jumps / noises[:, None]) > _LEAP * 2**0.5
            return beyond_noise & (length(jumps) > _LEAST_LEAP * self._tolerance)

        leapt = leaps(np.diff(parts)) & (np.diff(settings) == 0)
        stray = np.zeros(parts.shape[1], bool)
        stray[1:-1] = leapt[:-1] & leapt[1:] & ~leaps(parts[:, 2:] - parts[:, :-2])
        outwards = np.diff(length(parts[:, -2:])).sum() > 0
        return np.flatnonzero(~stray), bool(outwards and leapt[-1] and not leapt[-2:-1].any())

    def _along_miss(self, spreads: list[float]) -> float:
        """Independent spreads of the three parts, as they bear on the length of the miss."""
        return float(np.linalg.norm(self._level * spreads) / (np.linalg.norm(self._level) + 1e-9))

    def _misses(self, pulls_ahead: Array) -> Array:
        """From the further of the standards."""
        levels = self._level + pulls_ahead[:, None] * self._slope
        return np.linalg.norm(levels[:, None] - self._standards, axis=2).max(axis=1)

    @property
    def still_drifts(self) -> bool:
        """The latest pulls keep pace with the trend. It takes a fitted trend longer to see a drift end."""
        latest = self._parts[:, -min(self._since_adjusted, _LATELY) :]
        if latest.shape[1] < _AVERAGED:
            return False
        slope = np.polyfit(np.arange(latest.shape[1]), latest.T, 1)[0]
        return bool(slope @ self._slope > _KEEPS_PACE * self._slope @ self._slope)

    @property
    def leaves_film_line(self) -> bool:
        """The trend goes in a way that no change of film would."""
        return bool(np.linalg.norm(self._slope[1:]) > _OFF_LINE * abs(self._slope[0]))

    @property
    def is_due(self) -> bool:
        """The colour is surely off, or it has changed and is about to fail too often."""
        if self._since_adjusted < 2:
            return False
        error = self._along_miss([trend.error for trend in self._trends])
        noise = self._along_miss([trend.noise for trend in self._trends])
        limit = max(self._tolerance - _NOISE_ROOM * noise, _LEAST_LIMIT * self._tolerance)
        now, ahead = self._misses(np.array([0, _LOOK_AHEAD])).tolist()
        moving_out = any(trend.changed for trend in self._trends) and ahead >= now - error
        if moving_out and ahead > limit + error * self._was_adjusted:
            return True
        return bool(now - _SURE * error > (limit if self._was_adjusted else self._tolerance))

    @property
    def pulls_left(self) -> int | None:
        """Until the colour is out of tolerance, at the present rate; None if that is not in sight."""
        ahead = self._misses(np.arange(_WINDOW))
        return next(iter(np.flatnonzero(ahead > self._tolerance).tolist()), None)

    def spectrum_now(self) -> Array:
        """The mean of the latest pulls, moved to the film that the trend expects of the next."""
        mean = self.spectra[-min(self._since_adjusted, _AVERAGED) :].mean(axis=0)
        printed = self._baseline.printed(np.array([1.0, *np.geomspace(0.8, 1.25, 91)]))
        spectra = np.maximum(mean + printed[1:] - printed[0], 0)
        expected = self._level[0] + self._slope[0]
        return spectra[abs(self._axes[0] @ self._baseline.goal.miss(spectra) - expected).argmin()]
