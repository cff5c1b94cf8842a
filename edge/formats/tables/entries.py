"""What every reader makes of a file, and the decisions that are taken for the file as a whole."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeVar

import numpy as np

from edge.core.colour.viewing import ILLUMINANTS, Viewing
from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, MAX_SAMPLES, MAX_WAVELENGTH_SETS, check_limit
from edge.formats.tables.spectra import resample
from edge.formats.tables.stated import StatedConditions
from edge.samples import Lab, Sample, Spectrum

_Reading = TypeVar("_Reading")

# Our choices, each with a margin beyond what the real files in the tests hold.
BRIGHTEST_PAPER = 1.3  # as a factor, with brighteners
_BRIGHTEST_INK = 4.0  # as a factor, fluorescent
_DARKEST_PRINT = 0.3  # in percent, which is density 2.5
_LOWEST_NOISE = -0.05  # as a factor
_LIGHTNESS_RANGE, _MOST_CHROMA = (-1, 150), 250  # L*, and a* or b*


@dataclass(slots=True)
class Entry:
    """A sample as its file states it."""

    name: str
    where: str  # for messages: "line 12"
    wavelengths: Sequence[float] = ()
    values: Sequence[float] = ()
    scale: str | None = None  # of `values`, if the file says
    lab: Sequence[float] = ()
    xyz: Sequence[float] = ()
    inks: dict[str, float] = field(default_factory=dict)
    dots: dict[str, float] = field(default_factory=dict)
    conditions: StatedConditions = StatedConditions()  # noqa: RUF009 (it is immutable)

    @property
    def has_colour(self) -> bool:
        return bool(self.values or self.lab or self.xyz)


@lru_cache(maxsize=MAX_WAVELENGTH_SETS)
def even_wavelengths(start: float, step: float, count: int) -> tuple[float, ...]:
    """Cached, so that a file's samples share one copy."""
    return tuple(start + step * index for index in range(count))


def preferred(
    readings: list[_Reading], kind_of: Callable[[_Reading], str], prefer: str | None
) -> list[_Reading]:
    """The readings of the preferred kind, such as "M1" or "SCE", or else those of the first kind."""
    kinds = [kind_of(reading) for reading in readings]
    chosen = prefer if prefer in kinds else next(iter(kinds), None)
    return [reading for reading, kind in zip(readings, kinds, strict=True) if kind == chosen]


def samples_of(entries: list[Entry], scale: str | None, any_illuminant: bool = False) -> list[Sample]:
    check_limit(len(entries), MAX_SAMPLES, "samples")
    spectral = [entry for entry in entries if entry.values]
    check_limit(sum(len(entry.values) for entry in spectral), MAX_CELLS, "values")
    grids = {tuple(entry.wavelengths) for entry in spectral}
    check_limit(len(grids), MAX_WAVELENGTH_SETS, "different sets of wavelengths")
    divisor = 100 if spectral and (scale or _scale_of(spectral)) == "percent" else 1
    xyz_factor = 100 if _xyz_is_relative(entries, scale) else 1
    viewings: dict[tuple[str, int], Viewing] = {}
    samples = []
    for position, entry in enumerate(entries, 1):
        light = (entry.conditions.illuminant or "D50", entry.conditions.observer or 2)
        if light not in viewings and light[0] in ILLUMINANTS:
            viewings[light] = Viewing(*light)
        try:
            reflectance = _reflectance(entry, divisor) if entry.values else None
            lab = _lab(entry, viewings.get(light), xyz_factor, any_illuminant)
            _check_dots(entry)
        except InkmatchError as error:
            raise InkmatchError(f"{entry.where}: {error}") from None
        name = entry.name or str(position)
        illuminant, observer = light if lab else ("D50", 2)
        origin = entry.conditions.origin
        samples.append(Sample(name, reflectance, lab, illuminant, observer, entry.inks, entry.dots, origin))
    return samples


def _visible(entry: Entry) -> Sequence[float]:
    """Instruments read noise far outside the visible range, which must not decide anything."""
    if min(entry.wavelengths) >= 380 and max(entry.wavelengths) <= 780:
        return entry.values
    pairs = zip(entry.wavelengths, entry.values, strict=True)
    return [value for nm, value in pairs if 400 <= nm <= 700] or entry.values


def _scale_of(entries: list[Entry]) -> str:
    """Factors or percent, for all the spectra at once: a black in percent looks like a white in factors."""
    visible = [_visible(entry) for entry in entries]
    peaks = [max(values) for values in visible]
    peak, lowest = max(peaks), min(map(min, visible))
    brightest = entries[peaks.index(peak)]
    stated = {entry.scale for entry in entries}
    if peak > _BRIGHTEST_INK:
        dim = [values for values, top in zip(visible, peaks, strict=True) if top <= BRIGHTEST_PAPER]
        like_factors = sum(max(values) > 0.2 and min(values) < max(values) / 3 for values in dim)
        high = sum(value > BRIGHTEST_PAPER for value in _visible(brightest))
        if like_factors > len(entries) / 2 or high <= 2:
            raise InkmatchError(
                f"{brightest.where}: reflectance {peak:g} looks like percent, but the rest like factors. "
                "Correct it, or use --scale percent if all is percent."
            )
        return "percent"
    if by_colour := _scale_from_colour(brightest):
        return by_colour
    if stated == {"percent"}:
        if peak > BRIGHTEST_PAPER or lowest >= peak / 3:
            return "percent"
    elif stated == {"factor"} or peak <= BRIGHTEST_PAPER or lowest < _DARKEST_PRINT:
        return "factor"
    elif min(_visible(brightest)) > BRIGHTEST_PAPER:
        return "percent"
    elif len(entries) > 1 and min(peaks) < peak / 2 and min(peaks) < 1:
        return "factor"
    raise InkmatchError(
        f"its reflectance, {lowest:g} to {peak:g}, could be factors (1 = white) or percent. "
        "Say which with --scale factor or --scale percent."
    )


def _scale_from_colour(entry: Entry) -> str | None:
    """The scale under which the spectrum comes near the lightness that is stated beside it."""
    green = [value for nm, value in zip(entry.wavelengths, entry.values, strict=True) if 500 <= nm <= 620]
    if not (entry.lab and green and entry.lab[0] > 0 and sum(green) > 0):
        return None
    lightness = entry.lab[0]
    luminance = ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3
    ratio = sum(green) / len(green) / max(luminance, 1e-9)
    return "factor" if 0.3 < ratio < 3 else "percent" if 30 < ratio < 300 else None


def _reflectance(entry: Entry, divisor: int) -> Spectrum:
    visible = _visible(entry)
    lowest, peak = min(visible), max(visible)
    if lowest < _LOWEST_NOISE * divisor or peak > _BRIGHTEST_INK * divisor:
        value = lowest if lowest < _LOWEST_NOISE * divisor else peak
        scale = "in percent" if divisor == 100 else "as a factor"
        raise InkmatchError(f"{value:g} is no possible reflectance {scale}. Correct it, or check --scale.")
    values = entry.values if divisor == 1 else np.round(np.array(entry.values) / divisor, 12).tolist()
    return resample(entry.wavelengths, values)


def _xyz_is_relative(entries: list[Entry], scale: str | None) -> bool:
    """Whether white has Y = 1, where the standards have 100."""
    stated = [entry for entry in entries if entry.xyz and not (entry.lab or entry.values)]
    if not stated or scale:
        return scale == "factor"
    peak = max(entry.xyz[1] for entry in stated)
    if peak > BRIGHTEST_PAPER:
        return False
    if min(entry.xyz[1] for entry in stated) < _DARKEST_PRINT:
        return True
    raise InkmatchError(
        f"its XYZ reaches only Y = {peak:g}, so white could be 1 or 100. "
        "Say which with --scale factor or --scale percent."
    )


def _lab(entry: Entry, viewing: Viewing | None, xyz_factor: int, any_illuminant: bool) -> Lab | None:
    if entry.values and not (entry.lab and viewing and entry.conditions.illuminant):
        return None  # the spectrum is enough, and the Lab might be mislabelled
    if not (entry.lab or entry.xyz):
        return None
    if entry.lab and (viewing or any_illuminant):
        lightness, a, b = entry.lab
    elif viewing:
        if min(entry.xyz) < -0.5:
            raise InkmatchError(f"XYZ cannot be negative ({min(entry.xyz):g}). Correct it.")
        lightness, a, b = viewing.xyz_to_lab(np.array([entry.xyz]) * xyz_factor)[0].tolist()
    else:
        raise InkmatchError(
            f"the colour is stated only for illuminant {entry.conditions.illuminant}. "
            f"Export spectra, or values for one of {', '.join(ILLUMINANTS)}."
        )
    if _LIGHTNESS_RANGE[0] <= lightness <= _LIGHTNESS_RANGE[1] and max(abs(a), abs(b)) <= _MOST_CHROMA:
        return lightness, a, b
    if entry.values:
        return None
    raise InkmatchError(f"Lab {lightness:g}, {a:g}, {b:g} is no possible colour. Correct it.")


def _check_dots(entry: Entry) -> None:
    for ink, dot in entry.dots.items():
        if not 0 <= dot <= 100.01:
            raise InkmatchError(f"{ink.upper()} is {dot:g}, but dots go from 0 to 100 %. Correct it.")
