"""Whether white is 1 or 100, decided for a whole file: a black in percent looks like a white in factors."""

import re
from collections.abc import Callable, Sequence
from typing import Protocol

from edge.errors import InkmatchError
from edge.formats.words.headings import SUBSTRATES
from edge.formats.words.terms import Terms
from edge.wording import files as wording
from edge.wording.message import Message

# Our choices, each with a margin beyond what the real files in the tests hold.
BRIGHTEST_PAPER = 1.3  # as a factor, with brighteners
BRIGHTEST_INK = 4.0  # as a factor, fluorescent
_DARKEST_PRINT = 0.3  # in percent, which is density 2.5
_DARKEST_POLARISED = 0.1  # in percent, which is density 3
_BRIGHTENER_BANDS = (410, 500)  # nm, within which a paper can reflect more than 1
_WHITEST_PIGMENT = 1.02  # as a factor, outside those bands
_DULLEST_PAPER, _LEAST_DIP = 0.7, 0.12  # as factors, of a tint whose shape tells it from a black
_FEWEST_LEVELS = 5  # of spectra that were measured, not typed
_DARK = Terms("""
    black blacks dark deep night jet ebony onyx midnight navy *schwarz *dunkel noir fonce negro oscuro nero
    scuro preto zwart czarny *черн 黑 黒 검정 흑색 블랙 ブラック
""")
_DARKER = Terms("dark deep")  # than another colour, which may be a light one
_LIGHT = Terms(
    "white light pale pastel tint grey gray cream ivory neon fluorescent fluo *weiss blanc blanco 白"
)
_ASK = "Say which with --scale factor or --scale percent."


class Reading(Protocol):
    name: str
    where: str
    wavelengths: Sequence[float]
    values: Sequence[float]
    scale: str | None
    quantity: str
    lab: Sequence[float]
    inks: dict[str, float]


def visible(entry: Reading) -> Sequence[float]:
    """Instruments read noise far outside the visible range, which must not decide anything."""
    if min(entry.wavelengths) >= 380 and max(entry.wavelengths) <= 780:
        return entry.values
    pairs = zip(entry.wavelengths, entry.values, strict=True)
    return [value for nm, value in pairs if 400 <= nm <= 700] or entry.values


def scale_of(entries: Sequence[Reading], warn: Callable[[Message], object] = str) -> str:
    """ "factor" or "percent", by the rules in docs/files.md."""
    spectra = [visible(entry) for entry in entries]
    peaks = [max(values) for values in spectra]
    peak, lowest = max(peaks), min(map(min, spectra))
    brightest = entries[peaks.index(peak)]
    if peak > BRIGHTEST_INK:
        dim = [values for values, top in zip(spectra, peaks, strict=True) if top <= BRIGHTEST_PAPER]
        like_factors = sum(max(values) > 0.2 and min(values) < max(values) / 3 for values in dim)
        high = sum(value > BRIGHTEST_PAPER for value in visible(brightest))
        if (like_factors > len(entries) / 2 and brightest.quantity != "percent") or high <= 2:
            raise InkmatchError(
                f"{brightest.where}: reflectance {peak:g} looks like percent, but the rest like factors. "
                "Correct it, or use --scale percent if all is percent."
            )
        return "percent"
    if by_colour := _scale_from_colour(brightest):
        return by_colour
    stated = {entry.scale for entry in entries} - {None}
    could_be_dark = lowest >= _DARKEST_POLARISED
    if stated == {"percent"} or (could_be_dark and any(entry.quantity == "percent" for entry in entries)):
        if peak > BRIGHTEST_PAPER or lowest >= peak / 3 or (could_be_dark and peak > _WHITEST_PIGMENT):
            return "percent"
    elif stated == {"factor"} or not could_be_dark:
        return "factor"
    elif min(visible(brightest)) > BRIGHTEST_PAPER:
        return "percent"
    elif not _seems_dark(entries, lowest, peak):
        return "factor"
    elif peak <= _WHITEST_PIGMENT and _are_like_tints(entries):
        warn(wording.read_as_factors(lowest, peak))
        return "factor"
    raise InkmatchError(
        f"its reflectance, {lowest:g} to {peak:g}, could be factors (1 = white) or percent. {_ASK}"
    )


def _are_like_tints(entries: Sequence[Reading]) -> bool:
    """Whether their shapes outweigh one sign of darkness: two decimals, or a name such as "Deep pink"."""
    names = [
        entry.name for entry in entries if _DARK.found_in(entry.name) and not _LIGHT.found_in(entry.name)
    ]
    if names and (_have_two_decimals(entries) or not all(map(_DARKER.found_in, names))):
        return False
    return sum(_is_like_a_tint(visible(entry)) for entry in entries) >= len(entries) / 3


def _is_like_a_tint(values: Sequence[float]) -> bool:
    """A tint dips from the white of its paper. A black lies flat, or rises in places from its floor."""
    lowest, peak = min(values), max(values)
    at_top = sum(value > peak - (peak - lowest) / 4 for value in values)
    dips = (
        min(values[0], values[-1]) - lowest >= _LEAST_DIP and sum(values) / len(values) > (lowest + peak) / 2
    )
    return peak >= _DULLEST_PAPER and peak - lowest >= _LEAST_DIP and (dips or at_top > len(values) / 3)


def _seems_dark(entries: Sequence[Reading], lowest: float, peak: float) -> bool:
    """Whether spectra that could be light colours give any sign of being very dark ones, in percent."""
    if any(SUBSTRATES.found_in(entry.name) and not _DARK.found_in(entry.name) for entry in entries[:100]):
        return peak > BRIGHTEST_PAPER and len(entries) == 1
    for entry in entries:
        values = visible(entry)
        dark_name = _DARK.found_in(entry.name) and not _LIGHT.found_in(entry.name)
        diluted = entry.inks or re.search(r"(?<![\d.,])\d\d?([.,]\d+)? ?%|\s\d\d?([.,]\d+)?$", entry.name)
        if dark_name and not diluted and min(values) >= _DARKEST_PRINT and sum(values) > len(values) / 2:
            return True
    if lowest < _DARKEST_PRINT:
        return False
    if peak > BRIGHTEST_PAPER:
        return True
    if any(_LIGHT.found_in(entry.name) or entry.inks for entry in entries[:100]):
        return False
    first, last = _BRIGHTENER_BANDS
    if len({value for entry in entries[:100] for value in entry.values}) < _FEWEST_LEVELS:
        return False
    bands = (pair for entry in entries for pair in zip(entry.wavelengths, entry.values, strict=True))
    if any(value > _WHITEST_PIGMENT for nm, value in bands if 400 <= nm < first or last < nm <= 700):
        return True
    return _have_two_decimals(entries)


def _have_two_decimals(entries: Sequence[Reading]) -> bool:
    """Instruments give percent with two decimals, but factors with more."""
    return all(round(value, 2) == value for entry in entries for value in entry.values)


def _scale_from_colour(entry: Reading) -> str | None:
    """The scale under which the spectrum comes near the lightness that is stated beside it."""
    green = [value for nm, value in zip(entry.wavelengths, entry.values, strict=True) if 500 <= nm <= 620]
    if not (entry.lab and green and entry.lab[0] > 0 and sum(green) > 0):
        return None
    lightness = entry.lab[0]
    luminance = ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3
    ratio = sum(green) / len(green) / max(luminance, 1e-9)
    return "factor" if 0.3 < ratio < 3 else "percent" if 30 < ratio < 300 else None


def xyz_is_relative(luminances: Sequence[float], scale: str | None) -> bool:
    """Whether white has Y = 1, where the standards have 100."""
    if not luminances or scale:
        return scale == "factor"
    if max(luminances) > BRIGHTEST_PAPER:
        return False
    if min(luminances) < _DARKEST_PRINT:
        return True
    raise InkmatchError(f"its XYZ reaches only Y = {max(luminances):g}, so white could be 1 or 100. {_ASK}")
