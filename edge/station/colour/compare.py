"""How a sample differs from its standard."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edge.core.colour.ciede2000 import ciede2000_parts
from edge.core.colour.differences import FORMULAS, difference, difference_parts
from edge.core.colour.metamerism import gfc, metamerism_index, spectral_rmse
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Lab, Sample
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.colour.origins import origin_warnings
from edge.station.colour.tolerance import breaches, limits_in_force
from edge.wording import colour as wording
from edge.wording.message import Message

FORMULA_NAMES = {"de00": "ΔE00", "de76": "ΔE76", "de94": "ΔE94", "cmc": "CMC 2:1", "cmc11": "CMC 1:1"}

_OTHER_LIGHTS = ("D50", "D65", "A", "F11")  # booth, daylight, home and shop

# Where the eye puts each pure hue on CIELAB's hue circle, in degrees.
_HUES = {"red": 25, "yellow": 90, "green": 165, "blue": 260}
# The next three are our choices. Below this chroma, nobody speaks of a colour's hue, only of its cast.
_NEUTRAL = 6.0
_NOTICEABLE = 0.2  # ΔE00, about what a handheld instrument repeats to
_WORTH_SAYING = 0.4  # of the largest part: a smaller one lengthens the difference by under 8 %


@dataclass(frozen=True)
class Comparison:
    """Differences are sample minus standard. Without both spectra, `gfc` and `rmse` are None."""

    standard_lab: Lab
    lab: Lab
    viewing: Viewing
    de: float  # by the chosen formula
    passed: bool
    parts: tuple[float, float, float]  # lightness, chroma and hue, as that formula weights them
    differences: dict[str, float]  # by every formula
    words: str
    metamerism: dict[str, float]  # index by test illuminant; empty without both spectra
    gfc: float | None
    rmse: float | None
    warnings: list[str]


def compare(
    standard: Sample,
    sample: Sample,
    viewing: Viewing,
    tolerance: float = 1.0,
    formula: str = "de00",
    limits: dict[str, float] | None = None,
) -> Comparison:
    """Pass or fail. If one of the two has only Lab, both are compared under that Lab's viewing.

    The `limits` count too, and those that the standard carries, as they would in a job.
    """
    if formula not in FORMULAS:
        raise InkmatchError(f"There is no formula {formula!r}. Choose from {', '.join(FORMULAS)}.")
    used = viewing_for(standard, viewing_for(sample, viewing))
    wanted, got = lab_of(standard, used), lab_of(sample, used)
    labs = np.array([wanted], float), np.array([got], float)
    differences = {name: float(difference(*labs, name)[0]) for name in FORMULAS}
    lightness, chroma, hue = (float(part[0]) for part in difference_parts(*labs, formula))
    asked = ({} if formula == "de00" else {formula: tolerance}) | (limits or {})
    beyond = breaches(limits_in_force(standard.limits, asked, tolerance), wanted, got)
    warnings = origin_warnings(standard, sample)
    if (used.illuminant, used.observer) != (viewing.illuminant, viewing.observer):
        warnings.append(wording.other_viewing(used.illuminant, used.observer))
    metamerism: dict[str, float] = {}
    cosine = rmse = None
    if standard.reflectance is not None and sample.reflectance is not None:
        spectra = np.array([standard.reflectance]), np.array([sample.reflectance])
        for light in _OTHER_LIGHTS:
            if light != used.illuminant:
                metamerism[light] = float(metamerism_index(*spectra, used, Viewing(light, used.observer))[0])
        cosine, rmse = float(gfc(*spectra)[0]), float(spectral_rmse(*spectra)[0])
    return Comparison(
        standard_lab=wanted,
        lab=got,
        viewing=used,
        de=differences[formula],
        passed=not beyond,
        parts=(lightness, chroma, hue),
        differences=differences,
        words=error_in_words(wanted, got, [one for one in beyond if one.values["name"] != formula]),
        metamerism=metamerism,
        gfc=cosine,
        rmse=rmse,
        warnings=warnings,
    )


def standards_for(samples: Sequence[Sample], standards: Sequence[Sample]) -> list[Sample]:
    """A standard for each sample: the only one, else the one of its name, else the one in its place."""
    if len(standards) == 1:
        return [standards[0]] * len(samples)
    by_name = {standard.name: standard for standard in standards}
    if len(by_name) == len(standards) and all(sample.name in by_name for sample in samples):
        return [by_name[sample.name] for sample in samples]
    if len(standards) == len(samples):
        return list(standards)
    raise InkmatchError(
        f"The {len(standards)} standards match the samples in neither names nor number. Pick one."
    )


def error_in_words(standard: Lab, sample: Lab, beyond: Sequence[Message] = ()) -> str:
    """What is wrong with the sample, largest part first; "on target" when nothing is to be seen.

    `beyond` are the limits that it fails.

    >>> error_in_words((50, 10, 60), (53, 13, 60))
    'too light, too red'
    """
    lightness, chroma, hue, _ = (
        float(part[0]) for part in ciede2000_parts(np.array([standard], float), np.array([sample], float))
    )
    parts = [(abs(lightness), "light" if lightness > 0 else "dark")]
    da, db = sample[1] - standard[1], sample[2] - standard[2]
    turn = (_hue_angle(sample) - _hue_angle(standard) + 180) % 360 - 180
    if math.hypot(*standard[1:]) < _NEUTRAL or abs(turn) > 60:
        scale = math.hypot(chroma, hue) / (math.hypot(da, db) or 1)
        parts.append((abs(da) * scale, "red" if da > 0 else "green"))
        parts.append((abs(db) * scale, "yellow" if db > 0 else "blue"))
    else:
        parts.append((abs(chroma), "vivid" if chroma > 0 else "dull"))
        parts.append((abs(hue), _next_hue(_hue_angle(standard), 1 if hue > 0 else -1)))
    parts.sort(reverse=True)
    least = max(_NOTICEABLE, _WORTH_SAYING * parts[0][0])
    return wording.difference([fault for size, fault in parts if size >= least], tuple(beyond))


def _hue_angle(lab: Lab) -> float:
    return math.degrees(math.atan2(lab[2], lab[1]))


def _next_hue(angle: float, direction: int) -> str:
    """The pure hue that lies ahead. A yellow goes red or green, never yellow, so the nearest is skipped."""
    return min(_HUES, key=lambda name: ((_HUES[name] - angle) * direction - 15) % 360)
