"""Opacity, or contrast ratio, from readings over white and over black; and what a set learns from such readings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.colour.origins import origin_warnings
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.opacity import HIDING, MOST_ERROR, HidingRecord, contrast_ratio, opacity_of
from edge.wording.pressroom import opacity as wording

# These are our choices.
_SWAPPED = 103.0  # percent: more than noise can make of a print that hides
_DARK = 5.0  # Y over white, about that of a black backing
_BLACK_GROUND = 0.045  # a density of 1.35, in the usual range of black backings
_MOST_PRINTS = 500  # more would add nothing to one figure an ink
_LEAST_PRINTS = 4
_USUAL_SCATTERING, _SCATTERING_SPREAD = (
    0.3,
    3.0,
)  # the prior on its log, wide enough for clear inks and for white
_READING_ERROR = 2.0  # points of opacity
_STEPS = 25


class Opacity(NamedTuple):
    percent: float  # Y over black, as a share of Y over white
    over_white: float  # Y
    over_black: float
    warnings: list[str]


def opacity(over_white: Sample, over_black: Sample) -> Opacity:
    viewing = viewing_for(over_white, viewing_for(over_black, Viewing()))
    labs = np.array([lab_of(one, viewing) for one in (over_white, over_black)], float)
    white, black = viewing.lab_to_xyz(labs)[:, 1].tolist()
    if white <= 0:
        raise InkmatchError(f'"{over_white.name}" reflects no light over white. Measure it again.')
    percent = 100 * black / white
    warnings = origin_warnings(over_white, over_black)
    warnings += [wording.darker_over_white()] * (percent > _SWAPPED) + [wording.dark_scores_high()] * (
        white < _DARK
    )
    return Opacity(percent, white, black, warnings)


def over_white_for(
    blacks: Sequence[Sample], whites: Sequence[Sample]
) -> tuple[list[tuple[Sample, Sample]], list[str]]:
    """Pairs of a reading over white and one over black: by name if any names agree, and else by their order."""
    named = {white.name: white for white in reversed(whites)}
    repeated = len({black.name for black in blacks}) < len(blacks)
    if len(blacks) == len(whites) and (repeated or not any(black.name in named for black in blacks)):
        return list(zip(whites, blacks, strict=True)), []
    pairs = [(named[black.name], black) for black in blacks if black.name in named]
    if not pairs:
        raise InkmatchError(
            "The readings over white and over black match in neither names nor number. Pair them up."
        )
    return pairs, [wording.unpaired(len(blacks) - len(pairs))] * (len(pairs) < len(blacks))


def learnt_in_words(name: str, hiding: HidingRecord) -> str:
    if hiding["error"] > MOST_ERROR:
        return wording.opacity_unsure(name, hiding["error"])
    return wording.opacity_learnt(name, len(hiding["scattering"]), hiding["error"])


def learn_opacity(ink_sets: InkSets, name: str, over_black: Sequence[Sample]) -> HidingRecord:
    """From prints with their recipes, measured over black. It replaces what the set knew of opacity.

    Over white, each is taken to be the set's own sample of that recipe or, without one, as the set predicts.
    """
    ink_set = ink_sets.get(name)
    prints = [one for one in over_black if one.inks]
    if not _LEAST_PRINTS <= len(prints) <= _MOST_PRINTS:
        raise InkmatchError(
            f"Opacity is learnt from {_LEAST_PRINTS} to {_MOST_PRINTS} prints over black, "
            f"and there are {len(prints)}. Give one or more of each ink."
        )
    amounts = np.array([ink_set.fractions(one.inks) for one in prints])
    seen = np.flatnonzero(amounts.any(axis=0))
    parts = np.column_stack([amounts[:, seen], np.maximum(1 - amounts.sum(axis=1), 0)])
    over_white = _over_white(ink_set, prints)
    measured = contrast_ratio(over_white, np.array([spectrum_of(one) for one in prints]))
    # The row without ink is the ground itself on paper or film, but a layer of white paint on a contrast card.
    bare = [np.array(spectrum_of(one)) for one in over_black if not one.inks]
    white = np.array(spectrum_of(ink_set.substrate))
    fits = [
        (*_fit(parts, over_white, measured, white, black), black)
        for black in (*bare[:1], np.full(BANDS, _BLACK_GROUND))
    ]
    error, scattering, black = min(fits, key=lambda fit: fit[0])
    record: HidingRecord = {
        "scattering": {
            ink_set.inks[ink]: value for ink, value in zip(seen.tolist(), scattering, strict=False)
        },
        "extender": scattering[-1],
        "black": np.maximum(black, 0).tolist(),
        "error": error,
        "prints": len(prints),
    }
    ink_sets.edit(name, lambda stored: HIDING.put(stored, record))
    return record


def _over_white(ink_set: InkSet, prints: list[Sample]) -> Array:
    def recipe(sample: Sample) -> tuple[float, ...]:
        return tuple(round(part, 6) for part in ink_set.fractions(sample.inks))

    own = {recipe(entry.sample): entry.sample for entry in ink_set.samples if not entry.excluded}
    predicted = Matcher(ink_set, Conditions()).predict(prints)
    return np.array([spectrum_of(own.get(recipe(one), one)) for one in predicted])


def _fit(
    parts: Array, over_white: Array, measured: Array, white: Array, black: Array
) -> tuple[float, list[float]]:
    """The mean error on a print that is left out, by linear estimate, and the scattering of each part."""
    logs = np.zeros(parts.shape[1])
    for _ in range(_STEPS):
        shares = parts * _USUAL_SCATTERING * np.exp(logs)
        total = shares.sum(axis=1)
        found, nudged = (opacity_of(over_white, total * factor, white, black) for factor in (1, 1.05))
        slopes = shares * ((nudged - found) / 0.05 / total / _READING_ERROR)[:, None]
        inverse = np.linalg.inv(slopes.T @ slopes + np.eye(len(logs)) / _SCATTERING_SPREAD**2)
        pull = slopes.T @ (measured - found) / _READING_ERROR - logs / _SCATTERING_SPREAD**2
        logs += np.clip(0.7 * inverse @ pull, -0.7, 0.7)
    leverage = np.sum(slopes @ inverse * slopes, axis=1)
    error = float(np.mean(np.minimum(abs(measured - found) / (1 - leverage), 100)))
    return error, (_USUAL_SCATTERING * np.exp(logs)).tolist()
