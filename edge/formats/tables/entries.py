"""What every reader makes of a file, and the decisions that are taken for the file as a whole."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeVar

import numpy as np

from edge.core.colour.viewing import ILLUMINANTS, Viewing
from edge.errors import InkmatchError
from edge.formats.limits import MAX_CELLS, MAX_SAMPLES, MAX_WAVELENGTH_SETS, check_limit
from edge.formats.tables.scales import BRIGHTEST_INK, scale_of, visible, xyz_is_relative
from edge.formats.tables.spectra import resample
from edge.formats.tables.stated import StatedConditions
from edge.samples import Lab, Sample, Spectrum
from edge.wording.message import Message

_Reading = TypeVar("_Reading")

# Our choices, each with a margin beyond what the real files in the tests hold.
_LOWEST_NOISE = -0.05  # as a factor
_LIGHTNESS_RANGE, _MOST_CHROMA = (-1, 150), 250  # L*, and a* or b*
# Hunter's coefficients for illuminant C, and its X and Z, from which those for other lights follow (ASTM D2244).
_HUNTER_KA, _HUNTER_KB, _HUNTER_XN, _HUNTER_ZN = 175, 70, 98.043, 118.115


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
    quantity: str = ""  # of `values`, as in `words.measures`; "converted" once they are made factors
    specular: str = ""  # "SCI" or "SCE"
    space: str = ""  # of `lab`: "hunter", "maker" if it may be that, else CIELAB
    limits: dict[str, float] = field(default_factory=dict)
    unmeasured: str = ""  # the colour model of a designer's swatch, such as "RGB"
    rgb: Sequence[float] = ()  # of such a swatch, from 0 to 1
    is_halftone: bool = False  # so that a percent in its name is no dilution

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


def samples_of(
    entries: list[Entry],
    scale: str | None,
    any_illuminant: bool = False,
    warn: Callable[[Message], object] = str,
) -> list[Sample]:
    check_limit(len(entries), MAX_SAMPLES, "samples")
    spectral = [entry for entry in entries if entry.values]
    check_limit(sum(len(entry.values) for entry in spectral), MAX_CELLS, "values")
    grids = {tuple(entry.wavelengths) for entry in spectral}
    check_limit(len(grids), MAX_WAVELENGTH_SETS, "different sets of wavelengths")
    as_stated = [entry for entry in spectral if entry.quantity != "converted"]
    divisor = 100 if as_stated and (scale or scale_of(as_stated, warn)) == "percent" else 1
    luminances = [entry.xyz[1] for entry in entries if entry.xyz and not (entry.lab or entry.values)]
    xyz_factor = 100 if xyz_is_relative(luminances, scale) else 1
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
        known = (entry.inks, entry.dots, origin, entry.limits)
        samples.append(Sample(name, reflectance, lab, illuminant, observer, *known))
    return samples


def _reflectance(entry: Entry, divisor: int) -> Spectrum:
    divisor = 1 if entry.quantity == "converted" else divisor
    seen = visible(entry)
    lowest, peak = min(seen), max(seen)
    if lowest < _LOWEST_NOISE * divisor or peak > BRIGHTEST_INK * divisor:
        value = lowest if lowest < _LOWEST_NOISE * divisor else peak
        scale = "in percent" if divisor == 100 else "as a factor"
        if lowest > 100:
            raise InkmatchError(
                f"{lowest:g} to {peak:g} looks like raw counts, not reflectance. Export reflectance."
            )
        raise InkmatchError(f"{value:g} is no possible reflectance {scale}. Correct it, or check --scale.")
    values = entry.values if divisor == 1 else np.round(np.array(entry.values) / divisor, 12).tolist()
    return resample(entry.wavelengths, values)


def _lab(entry: Entry, viewing: Viewing | None, xyz_factor: int, any_illuminant: bool) -> Lab | None:
    if entry.values and not (entry.lab and viewing and entry.conditions.illuminant):
        return None  # the spectrum is enough, and the Lab might be mislabelled
    if not (entry.lab or entry.xyz):
        return None
    if entry.lab and entry.space == "hunter" and viewing:
        lightness, a, b = _from_hunter(entry.lab, viewing)
    elif entry.lab and entry.space != "hunter" and (viewing or any_illuminant):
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


def _from_hunter(hunter: Sequence[float], viewing: Viewing) -> list[float]:
    lightness, a, b = hunter
    white = viewing.white
    ka, kb = _HUNTER_KA * math.sqrt(white[0] / _HUNTER_XN), _HUNTER_KB * math.sqrt(white[2] / _HUNTER_ZN)
    root = lightness / 100
    relative = np.array([[root**2 + a * root / ka, root**2, root**2 - b * root / kb]])
    if lightness < 0 or relative.min() < _LOWEST_NOISE / 10:
        raise InkmatchError(
            f"Hunter Lab {lightness:g}, {a:g}, {b:g} is no possible colour. Try --values cielab."
        )
    return [round(value, 4) for value in viewing.xyz_to_lab(relative * white)[0].tolist()]


def lab_from_lch(lightness: float, chroma: float, hue: float) -> list[float]:
    return [lightness, chroma * math.cos(math.radians(hue)), chroma * math.sin(math.radians(hue))]


def xyz_from_yxy(luminance: float, x: float, y: float) -> list[float]:
    return [share * luminance / max(y, 1e-6) for share in (x, y, 1 - x - y)]


def _check_dots(entry: Entry) -> None:
    for ink, dot in entry.dots.items():
        if not 0 <= dot <= 100.01:
            raise InkmatchError(f"{ink.upper()} is {dot:g}, but dots go from 0 to 100 %. Correct it.")
