"""One ink let down with extender: how any dilution prints, and the dilution for a density or a colour."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.density import CHANNELS, from_density, status_density, to_density
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.fitting.ladder.dilution import FEWEST_STEPS, best_bend, fit_dilution, useful_steps
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.colour.colorimetry import density_filter
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.tools.ladders import check_ladder, ladder_arrays
from edge.wording.tools import ladders as words

_WANTED_STEPS = 5  # as Chen (2019) prints
_DENSITY_REACHED = 0.005  # half of a densitometer's last digit
_POOR_FIT = 2.0  # ΔE00; twice the usual tolerance


@dataclass(frozen=True)
class Tint:
    """A dilution. `edge.station.colour.colorimetry.describe(tint.sample, ...)` gives its colour and densities."""

    percent: float
    sample: Sample  # the predicted print
    warnings: list[str]
    reached: bool = True  # false if it is only the nearest to what was asked for
    de00: float | None = None  # from the wanted colour, if there was one


class Dilutions:
    """The spectral-density predictor for one ladder, as in edge.station.tools.ladders.

    `strength` is that of the delivery in use, as a factor on the ladder's; percentages in and out of the
    methods are of that delivery.

    The fit holds from `weakest` to `largest` percent, the largest useful ratio, which the caller may set.
    `coefficients` has a2, a1 and a0 for each wavelength; a2 is 0 where a line serves. `bend` is 0 where they
    are over the ink's fraction itself, as they always are with `published`. `channel` is the filter that
    reads this ink best. `mean_de00` and `max_de00` are the fit's, and `warnings` are about the ladder.
    """

    def __init__(
        self,
        ladder: Sequence[Sample],
        substrate: Sample,
        *,
        published: bool = False,
        largest: float | None = None,
        strength: float = 1.0,
    ) -> None:
        percents, spectra = ladder_arrays(ladder)
        faults = check_ladder(ladder, substrate)
        self.warnings = [fault.message for fault in faults]
        sound = ~np.isin(percents, [fault.percent for fault in faults])
        if faults and np.count_nonzero(sound & (np.array(percents) < 100)) >= FEWEST_STEPS:
            percents, spectra = np.array(percents)[sound].tolist(), spectra[sound]
            self.warnings.append(words.faulty_steps_left_out())
        self._paper = np.array(spectrum_of(substrate))
        self._strength = strength
        if strength != 1:
            self.warnings.append(words.other_delivery(strength))
        ratios, densities = np.array(percents) / 100, to_density(spectra)
        count = sum(percent < 100 and (largest is None or percent <= largest) for percent in percents)
        if count < FEWEST_STEPS:
            raise InkmatchError(
                f"The predictor needs {FEWEST_STEPS} diluted steps, better {_WANTED_STEPS}, and has {count}. "
                + (
                    "Print more steps."
                    if largest is None
                    else "Print more steps, or raise the largest ratio."
                )
            )
        if largest is None:
            count = useful_steps(ratios, densities, to_density(self._paper))
        if count < _WANTED_STEPS:
            self.warnings.append(words.few_steps(count, _WANTED_STEPS))

        self.ink = max(ladder[0].inks, key=lambda ink: ladder[0].inks[ink])
        self.weakest, self.largest, self._strongest = percents[0], percents[count - 1], percents[-1]
        self.bend = 0.0 if published else best_bend(ratios[:count], densities[:count])
        self._fit = fit_dilution(ratios[:count], densities[:count], self.bend)
        self.coefficients: list[list[float]] = self._fit.coefficients.T.tolist()
        self._beyond = ratios[count:], densities[count:]

        viewing = Viewing()
        misses = ciede2000(viewing.lab(spectra[:count]), viewing.lab(self._fit.reflectance(ratios[:count])))
        self.mean_de00, self.max_de00 = float(misses.mean()), float(misses.max())
        if self.max_de00 > _POOR_FIT:
            self.warnings.append(words.poor_fit(self.max_de00))
        gains = status_density(spectra[-1:], "T", self._paper)[0]
        self.channel = CHANNELS[density_filter(gains)]

    def at(self, percent: float) -> Tint:
        if not 0 <= percent <= 100:
            raise InkmatchError(f"A dilution of {percent:g} % cannot be mixed. Give 0 to 100.")
        spectrum = tuple(self._reflectance(np.array([percent / 100]))[0].tolist())
        sample = Sample(f"{self.ink} {percent:g}", spectrum, inks={self.ink: percent} if percent else {})
        warnings: list[str] = []
        as_ladder = percent * self._strength
        if 0 < as_ladder < self.weakest or as_ladder > self._strongest:
            warnings.append(words.not_measured(percent, self.weakest, self._strongest))
        elif as_ladder > self.largest:
            warnings.append(words.above_largest(percent, self.largest))
        return Tint(percent, sample, warnings)

    def for_density(
        self, density: float, channel: str | None = None, status: str = "T", *, relative: bool = False
    ) -> Tint:
        """The dilution that reads `density`, above the paper's if `relative`, or else the nearest."""
        channel = channel or self.channel
        column, paper = CHANNELS.index(channel), self._paper if relative else None
        tint, miss = self._nearest(
            lambda rows: np.abs(status_density(rows, status, paper)[:, column] - density)
        )
        if miss <= _DENSITY_REACHED:
            return tint
        warning = words.density_out_of_reach(density, channel, miss)
        return replace(tint, reached=False, warnings=[warning, *tint.warnings])

    def for_colour(self, target: Sample, viewing: Viewing, tolerance: float = 1.0) -> Tint:
        """The dilution with the least ΔE00 from the target."""
        viewing = viewing_for(target, viewing)
        wanted = np.array([lab_of(target, viewing)], float)
        tint, miss = self._nearest(lambda rows: ciede2000(wanted, viewing.lab(rows)))
        if miss <= tolerance:
            return replace(tint, de00=miss)
        warning = words.colour_out_of_reach(self.ink, target.name)
        return replace(tint, reached=False, de00=miss, warnings=[warning, *tint.warnings])

    def _nearest(self, misses_of: Callable[[Array], Array]) -> tuple[Tint, float]:
        """A scan and two closer ones, since a parabola may turn. Of equal answers, the weakest wins."""
        ratios = np.append(0, np.geomspace(1e-4, 1, 400))
        for _ in range(3):
            misses = misses_of(self._reflectance(ratios))
            dips = (misses <= np.append(misses[1:], np.inf)) & (misses <= misses.min() + _DENSITY_REACHED)
            best = int(dips.argmax())
            found, miss = float(ratios[best]), float(misses[best])
            ratios = np.linspace(ratios[max(best - 1, 0)], ratios[min(best + 1, len(ratios) - 1)], 41)
        return self.at(round(100 * found, 3)), miss

    def _reflectance(self, ratios: Array) -> Array:
        """Outside its range a parabola is no guide: lines run to the paper and the stronger steps."""
        low, high = self.weakest / 100, self.largest / 100
        ends = self._fit.density(np.array([low, high]))
        knots, curves = [0, low, high, *self._beyond[0]], [to_density(self._paper), *ends, *self._beyond[1]]
        if knots[-1] < self._strength:
            # Past the last step, each doubling adds what the last doubling added.
            half = self._between(np.array([knots[-1] / 2]), knots, curves)[0]
            last, rise = curves[-1], np.maximum(curves[-1] - half, 0)
            for ratio in np.geomspace(knots[-1], self._strength, 9)[1:]:
                curves.append(last + rise * np.log2(ratio * 100 / self._strongest))
                knots.append(ratio)
        return from_density(np.clip(self._between(ratios * self._strength, knots, curves), -0.5, 4))

    def _between(self, ratios: Array, knots: list[float], curves: list[Array]) -> Array:
        densities = np.column_stack([np.interp(ratios, knots, band) for band in np.transpose(curves)])
        inside = (ratios >= knots[1]) & (ratios <= knots[2])
        densities[inside] = self._fit.density(ratios[inside])
        return densities
