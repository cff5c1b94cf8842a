"""Finds the badly made steps of a tint ladder: curves that repeat, jump or cross (Chen 2019)."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.density import from_density, to_density
from edge.core.colour.viewing import Viewing
from edge.core.mixing.dilution import bent

# The paper judges by eye. These limits are ours, set so that no sound ladder of the virtual press is faulted.
_BENDS = (0.0, *np.geomspace(0.5, 1e5, 24).tolist())
_FILM_NOISE, _PAPER_NOISE = 0.02, 0.004  # of a print's density, and in density
_SIGMAS = 4.5
_VISIBLE = 1.0  # ΔE00; a smaller fault is not worth a new print
_ALIKE = 0.5  # ΔE00
_SAME_PRINT = 0.005  # reflectance
_SATURATED = 1.4  # above this density, gloss and bronzing reorder the steps of a sound ladder
_CROSSING_BANDS = 3
_STEPS_FOR_A_TREND = 5
_GOOD_BLACK = 2.3  # density; bands that read darker are all noise
_RISING = 1.3  # the strongest step over the weakest, in a ladder that is not saturated throughout
_FAR_APART = 1.5  # of two steps' ink fractions


@dataclass(frozen=True)
class Fault:
    """`step` is the row to remake, and `other` the row that it repeats or crosses."""

    kind: str  # "duplicate", "jump" or "crossing"
    step: int
    too_strong: bool
    other: int | None = None


def find_faults(ratios: Array, spectra: Array, paper: Array) -> list[Fault]:
    """For distinct, rising ink fractions and a spectrum for each. One fault a step at most."""
    ladder = _Ladder(ratios, spectra, paper)
    sound = list(range(len(ratios)))
    faults: list[Fault] = []
    for check in (
        ladder.repeated,
        ladder.exchanged,
        ladder.off_trend,
        ladder.out_of_order,
        ladder.crossing_bands,
    ):
        while found := check(sound):
            faults += found
            sound = [step for step in sound if all(step != fault.step for fault in found)]
    return sorted(faults, key=lambda fault: fault.step)


class _Ladder:
    """Each check looks at the steps still thought sound, and returns the worst fault among them."""

    def __init__(self, ratios: Array, spectra: Array, paper: Array) -> None:
        self._ratios = ratios
        self._terms = 3 if len(ratios) < 10 else 4  # many steps show up a parabola's own misfit
        self._spectra = spectra
        self._viewing = Viewing()
        self._lab = self._viewing.lab(spectra)
        self._paper = to_density(paper)
        self._density = to_density(spectra)
        self._strength = np.maximum(np.minimum(self._density, _GOOD_BLACK) - self._paper, 0).mean(axis=1)

    def repeated(self, sound: list[int]) -> list[Fault]:
        """One reading entered twice, or one print read twice where the steps should be far apart."""
        rises = len(sound) > 1 and self._strength[sound].max() > _RISING * self._strength[sound].min()
        for weaker, stronger in combinations(sound, 2):
            gap = np.abs(self._spectra[weaker] - self._spectra[stronger]).max()
            should_differ = (
                rises
                and self._ratios[stronger] >= _FAR_APART * self._ratios[weaker]
                and self._strength[weaker] > _SIGMAS * _PAPER_NOISE
                and self._density[weaker].max() < _SATURATED
            )
            if gap < (_SAME_PRINT if should_differ else 1e-6):
                wrong, right = self._blame(sound, stronger, weaker)
                return [Fault("duplicate", wrong, wrong < right, right)]
        return []

    def exchanged(self, sound: list[int]) -> list[Fault]:
        """Two neighbours that cross, and that would each be right in the other's place."""
        if len(sound) < _STEPS_FOR_A_TREND - 1:
            return []
        for weaker, stronger in pairwise(sound):
            if self._strength[weaker] > self._strength[stronger] and self._apart(weaker, stronger) > _VISIBLE:
                readings = [{weaker: stronger, stronger: weaker}.get(step, step) for step in sound]
                mended = self._trend(sound, readings)[0]
                smooth = mended < 2 * len(sound) and not self._outside(readings).any()
                if smooth and self._trend(sound)[0] - mended > _SIGMAS**2:
                    return [
                        Fault("crossing", weaker, True, stronger),
                        Fault("crossing", stronger, False, weaker),
                    ]
        return []

    def off_trend(self, sound: list[int]) -> list[Fault]:
        """One step, or two neighbours, without which the strengths lie on a much smoother curve."""
        if len(sound) < _STEPS_FOR_A_TREND:
            return []
        misfit, _ = self._trend(sound)
        if misfit < _SIGMAS**2:
            return []
        suspects = [[step] for step in sound]
        if len(sound) > _STEPS_FOR_A_TREND + 1:
            suspects += [sound[index : index + 2] for index in range(len(sound) - 1)]
        trends = [self._trend([step for step in sound if step not in left_out]) for left_out in suspects]
        best = min(
            range(len(suspects)), key=lambda index: trends[index][0] + _SIGMAS**2 * len(suspects[index])
        )
        rest, expected = trends[best]
        # A press that is uneven all along the ladder has no one step to blame.
        noise = max(rest / max(len(sound) - len(suspects[best]) - self._terms, 1), 1)
        if misfit - rest < _SIGMAS**2 * noise:
            return []
        others = [step for step in sound if step not in suspects[best]]
        visible = [step for step in suspects[best] if self._shift(step, expected[step]) > _VISIBLE]
        return [
            self._named(step, self._strength[step] > expected[step], others + visible) for step in visible
        ]

    def out_of_order(self, sound: list[int]) -> list[Fault]:
        for weaker, stronger in pairwise(sound):
            drop = self._strength[weaker] - self._strength[stronger]
            if drop > _SIGMAS * self._noise(weaker) and self._apart(weaker, stronger) > _VISIBLE:
                wrong, right = self._blame(sound, stronger, weaker)
                return [Fault("crossing", wrong, wrong == weaker, right)]
        return []

    def crossing_bands(self, sound: list[int]) -> list[Fault]:
        """A curve that leaves the space between its neighbours, as dirt or another ink makes it do.

        Pigments that scatter get steadily lighter in some bands, and that is no fault.
        """
        outside = self._outside(sound)
        suspects = [
            index for index, bands in enumerate(outside) if np.count_nonzero(bands) >= _CROSSING_BANDS
        ]
        if not suspects:
            return []

        def left_without(index: int) -> tuple[float, float]:
            rest = np.abs(self._outside(sound[:index] + sound[index + 1 :])).sum()
            return rest, -outside[index].sum()  # dirt darkens, so of two the darker is to blame

        index = min(suspects, key=left_without)
        too_strong = bool(outside[index].sum() > 0)
        other = sound[index + 1 if too_strong or not index else index - 1]
        return [Fault("crossing", sound[index], too_strong, other)]

    def _outside(self, steps: list[int]) -> Array:
        """How far each step but the last lies above (+) or below (-) both neighbours, beyond noise."""
        curves = np.minimum(np.vstack([self._paper, self._density[steps]]), _SATURATED)
        before, own, after = curves[:-2], curves[1:-1], curves[2:]
        allowed = _SIGMAS * (_PAPER_NOISE + _FILM_NOISE * np.maximum(own - self._paper, 0))
        above = np.maximum(own - np.maximum(before, after) - allowed, 0)
        return above - np.maximum(np.minimum(before, after) - own - allowed, 0)

    def _trend(self, steps: list[int], readings: list[int] | None = None) -> tuple[float, Array]:
        """Chi-square of the best smooth curve from the paper through these steps, and its value at all."""
        weights = 1 / np.append(self._noise(readings or steps), 2 * _PAPER_NOISE)
        wanted = np.append(self._strength[readings or steps], 0) * weights
        ratios = np.append(self._ratios / self._ratios[-1], 0)
        powers = np.array([bent(ratios, bend) for bend in _BENDS])[:, :, None] ** np.arange(self._terms)
        design = powers[:, [*steps, -1]] * weights[:, None]
        coefficients = np.linalg.pinv(design) @ wanted[:, None]
        misfits = (((design @ coefficients)[:, :, 0] - wanted) ** 2).sum(axis=1)
        best = int(misfits.argmin())
        return float(misfits[best]), (powers[best] @ coefficients[best])[:-1, 0]

    def _noise(self, steps: int | list[int]) -> Array:
        return np.hypot(_PAPER_NOISE, _FILM_NOISE * self._strength[steps])

    def _blame(self, sound: list[int], likelier: int, other: int) -> tuple[int, int]:
        """The two steps, with first the one that the rest of the ladder does better without."""
        if len(sound) >= _STEPS_FOR_A_TREND:
            first, second = (
                self._trend([step for step in sound if step != out])[0] for out in (likelier, other)
            )
            if second < first - 4:  # by two sigmas
                return other, likelier
        return likelier, other

    def _apart(self, first: int, second: int) -> float:
        return float(ciede2000(self._lab[[first]], self._lab[[second]])[0])

    def _shift(self, step: int, expected: float) -> float:
        """ΔE00 between the step and what it would be at the expected strength."""
        factor = max(expected, 0) / max(self._strength[step], _PAPER_NOISE)
        if factor > 2:  # a nearly blank print has no shape to scale
            return 100 * expected
        mended = from_density(self._paper + (self._density[[step]] - self._paper) * factor)
        return float(ciede2000(self._lab[[step]], self._viewing.lab(mended))[0])

    def _named(self, step: int, too_strong: bool, steps: list[int]) -> Fault:
        others = sorted((other for other in steps if other != step), key=lambda other: abs(other - step))
        for other in others:
            if self._apart(step, other) < _ALIKE:
                return Fault("duplicate", step, bool(too_strong), other)
        for other in others:
            if (self._strength[step] - self._strength[other]) * (step - other) < 0:
                return Fault("crossing", step, bool(too_strong), other)
        return Fault("jump", step, bool(too_strong))
