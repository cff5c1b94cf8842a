"""Checking a tint ladder, planning the next one, and weighing it.

A ladder is a list of samples with a spectrum and one and the same ink, in any order. It may still be
growing. Several readings of one step are averaged.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import BANDS, WAVELENGTHS
from edge.core.colour.differences import difference
from edge.core.colour.metamerism import spectral_rmse
from edge.core.colour.viewing import Viewing
from edge.core.matching.weighing import smallest_batch
from edge.core.mixing.kubelka_munk import SingleConstant, Surface, to_ks
from edge.errors import InkmatchError
from edge.fitting.ladder.checks import Fault, find_faults
from edge.fitting.ladder.plan import RULES as RULES
from edge.fitting.ladder.plan import STEPS_KEPT, choose_steps, cubic_through_origin, unit_ks
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.recipe import grams_text
from edge.wording.tools import ladders as words

MOST_STEPS = 120  # the checks take time by the square of it

_USUAL_SURFACE = Surface(0.0, 0.6)  # a 45/0 instrument sees no gloss
_WEAK = 10.0  # percent; our choice, as pastels are mixed from less


@dataclass(frozen=True)
class LadderFault:
    kind: str  # "duplicate", "jump" or "crossing"
    percent: float  # the step to remake
    message: str


@dataclass(frozen=True)
class Accuracy:
    """Over all steps of the ladder. `rmse` is the mean spectral RMSE."""

    mean_de00: float
    max_de00: float
    mean_de76: float
    rmse: float


@dataclass(frozen=True)
class LadderPlan:
    """Six steps, and what the single-constant model loses when it is fitted on them alone."""

    rule: str
    percents: list[float]
    wavelength: int  # of the strongest absorption, where `unit_ks` and `cubic` are fitted
    unit_ks: float
    cubic: list[float]  # a1, a2, a3
    with_all: Accuracy  # the fit on all steps, against the prints
    with_six: Accuracy  # the fit on the six, against the prints
    shift: Accuracy  # the two fits against each other
    warnings: list[str]


@dataclass(frozen=True)
class Weighing:
    percent: float
    ink: float  # grams, as the scale shows them
    extender: float
    advice: str  # empty unless the scale is too coarse for this step


def ladders_in(samples: Sequence[Sample]) -> tuple[Sample, dict[str, list[Sample]]]:
    """The substrate of a mix table, and each ink's ladder. Mixtures are passed over."""
    bare = [spectrum_of(sample) for sample in samples if not _inks_in(sample)]
    if not bare:
        raise InkmatchError("The table has no bare substrate. Add its reading as a row without ink.")
    ladders: dict[str, list[Sample]] = {}
    for sample in samples:
        if len(inks := _inks_in(sample)) == 1:
            ladders.setdefault(inks[0], []).append(sample)
    return Sample("substrate", tuple(np.mean(bare, axis=0).tolist())), ladders


def ladder_arrays(ladder: Sequence[Sample]) -> tuple[list[float], Array]:
    """The distinct percentages, weakest first, and a row of mean reflectance for each."""
    inks = {tuple(_inks_in(sample)) for sample in ladder}
    if len(inks) > 1 or any(len(names) != 1 for names in inks):
        raise InkmatchError(
            "A ladder is one ink in extender. Leave out the substrate, mixtures and other inks."
        )
    readings: dict[float, list[Sequence[float]]] = {}
    for sample in ladder:
        readings.setdefault(float(sum(sample.inks.values())), []).append(spectrum_of(sample))
    if len(readings) > MOST_STEPS:
        raise InkmatchError(f"The ladder has {len(readings)} steps. Keep {MOST_STEPS} at most.")
    percents = sorted(readings)
    return percents, np.array([np.mean(readings[percent], axis=0) for percent in percents]).reshape(-1, BANDS)


def faults_in_set(ink_set: InkSet, ink: str) -> list[LadderFault]:
    """Those of an ink's ladder in a set. One that is absent, or too long to check, has none."""
    ladder = ink_set.ladder(ink)
    return check_ladder(ladder, ink_set.substrate) if 0 < len(ladder) <= MOST_STEPS else []


def check_ladder(ladder: Sequence[Sample], substrate: Sample) -> list[LadderFault]:
    """The steps to remake, weakest first. Jumps can be told only from five steps on."""
    percents, spectra = ladder_arrays(ladder)
    faults = find_faults(np.array(percents) / 100, spectra, np.array(spectrum_of(substrate)))
    return [LadderFault(fault.kind, percents[fault.step], _advice(fault, percents)) for fault in faults]


def plan_ladder(
    ladder: Sequence[Sample],
    substrate: Sample,
    viewing: Viewing,
    rule: str = "error",
    surface: Surface | None = None,
) -> LadderPlan:
    """The six steps to print next time, by a rule of RULES. `surface` is the ink set's, if any."""
    if rule not in RULES:
        raise InkmatchError(f"There is no rule {rule!r}. Choose from {', '.join(RULES)}.")
    percents, spectra = ladder_arrays(ladder)
    if len(percents) <= STEPS_KEPT:
        raise InkmatchError(
            f"Choosing {STEPS_KEPT} steps needs a fuller ladder, and this one has {len(percents)}. "
            "Print 5, 10 ... 100 % once."
        )
    surface = surface or _USUAL_SURFACE
    model = SingleConstant(
        np.array(spectrum_of(substrate)), np.zeros((1, BANDS)), surface.outer, surface.inner
    )
    ratios, ks = np.array(percents) / 100, to_ks(model.surface.inward(spectra)) - model.paper
    band = int(unit_ks(ratios, ks).argmax())
    kept = choose_steps(ratios, ks[:, band], rule)

    def predicted(rows: slice | list[int]) -> Array:
        model.unit = unit_ks(ratios[rows], ks[rows])[None]
        return model.reflectance(ratios[:, None])

    from_all, from_six = predicted(slice(None)), predicted(kept)
    warnings = [fault.message for fault in check_ladder(ladder, substrate)]
    if percents[kept[0]] > _WEAK:
        warnings.append(words.no_weak_step(percents[kept[0]]))
    return LadderPlan(
        rule=rule,
        percents=[percents[row] for row in kept],
        wavelength=WAVELENGTHS[band],
        unit_ks=float(unit_ks(ratios, ks[:, band])),
        cubic=cubic_through_origin(ratios, ks[:, band]).tolist(),
        with_all=_accuracy(spectra, from_all, viewing),
        with_six=_accuracy(spectra, from_six, viewing),
        shift=_accuracy(from_all, from_six, viewing),
        warnings=warnings,
    )


def weighing_sheet(
    percents: Sequence[float], batch: float = 20.0, resolution: float = 0.01
) -> list[Weighing]:
    """Grams of ink and extender for `batch` grams of each step, on a scale that shows `resolution` grams."""
    if not 1e-6 <= resolution <= batch:
        raise InkmatchError(f"A scale that shows {resolution:g} g cannot weigh {batch:g} g. Check both.")
    sheet = []
    for percent in percents:
        if not 0 < percent <= 100:
            raise InkmatchError(f"A step of {percent:g} % cannot be mixed. Give more than 0 and up to 100.")
        ink = round(batch * percent / 100 / resolution) * resolution
        # The extender follows the rounded ink, so that the ratio stays right.
        extender = round((ink * 100 / percent - ink if ink else batch) / resolution) * resolution
        least = round(smallest_batch([percent / 100], resolution), 6)
        advice = words.step_too_small(least) if batch < least else ""
        sheet.append(Weighing(percent, round(ink, 6), round(extender, 6), advice))
    return sheet


def sheet_text(title: str, sheet: Sequence[Weighing], resolution: float) -> list[str]:
    shown = partial(grams_text, resolution=resolution)
    return words.sheet_rows(title, ((s.percent, shown(s.ink), shown(s.extender), s.advice) for s in sheet))


def _inks_in(sample: Sample) -> list[str]:
    return [ink for ink, percent in sample.inks.items() if percent > 0]


def _advice(fault: Fault, percents: list[float]) -> str:
    if fault.other is None:
        return words.step_jumps(percents[fault.step], fault.too_strong)
    against = {"duplicate": words.step_repeats, "crossing": words.step_crosses}[fault.kind]
    return against(percents[fault.step], percents[fault.other])


def _accuracy(standard: Array, spectra: Array, viewing: Viewing) -> Accuracy:
    labs = viewing.lab(standard), viewing.lab(spectra)
    de00, de76, rmse = difference(*labs), difference(*labs, "de76"), spectral_rmse(standard, spectra)
    return Accuracy(float(de00.mean()), float(de00.max()), float(de76.mean()), float(rmse.mean()))
