"""Which prints to make next for an ink set, and what they are likely to gain."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.colour.viewing import Viewing
from edge.core.matching.ranking import prediction_errors
from edge.core.mixing.palette import Palette
from edge.errors import InkmatchError
from edge.fitting.planning.design import Design, design_prints
from edge.fitting.planning.sketch import Floats, broad_absorption
from edge.station.checks import within
from edge.station.ink_sets.ink_set import InkSet, same_name
from edge.station.ink_sets.names import checked_ink
from edge.station.ink_sets.sets import MOST_SET_INKS
from edge.wording.inkroom import planning as words
from edge.wording.message import Message

MOST_PRINTS = 300
_PRINTS_AN_INK = (
    2  # from which a set is about as good as from seven ladder steps an ink; docs/building.md has the figures
)


class Gain(NamedTuple):
    """The mean ΔE00 to expect of a first print."""

    now: float | None  # None while an ink has no print
    after: float
    with_ten_more: float


class PrintPlan(NamedTuple):
    inks: list[str]
    prints: list[dict[str, float]]  # percent, largest first
    gain: Gain
    notes: list[Message]


def plan_prints(
    ink_set: InkSet | None,
    inks: Sequence[str],
    count: int | None = None,
    planned: Sequence[Mapping[str, float]] = (),
) -> PrintPlan:
    """At most `count` prints for a new set of `inks`, or for an existing one to which they are added.

    `planned` are prints that will be made anyway, and that the set has not learnt from yet.
    """
    known = ink_set.inks if ink_set else []
    names = with_inks(known, [*(ink for recipe in planned for ink in recipe), *inks])
    if not names:
        raise InkmatchError(
            "There is no such ink set yet. To plan a new one, name its base inks after --inks."
        )
    count = usual_count(len(names) - len(known), bool(known)) if count is None else count
    within(count, 1, MOST_PRINTS, "The number of prints")
    samples = [one for one in ink_set.samples if not (one.excluded or one.suspect)] if ink_set else []
    made = _fractions([*(one.sample.inks for one in samples), *planned], names)
    # Colourants that were only ever printed weak, as for paints, are planned weak.
    richest = min(4 * float(made[: len(samples)].sum(axis=1).max()), 1.0) if samples else 1.0
    palette = ink_set.palette() if ink_set else None
    design = design_prints(_absorption(palette), len(names) - len(known), made, count, richest)
    prints = [
        {names[ink]: round(100 * float(row[ink]), 3) for ink in np.argsort(-row, kind="stable") if row[ink]}
        for row in design.amounts
    ]
    gain = _gain(design, palette)
    printed = np.vstack([made, design.amounts]).sum(axis=0)
    left_out = [names[ink] for ink in np.flatnonzero(printed == 0)]
    notes = [words.inks_left_out(left_out, count + len(left_out))] if left_out else [words.plan_gain(*gain)]
    return PrintPlan(names, prints, gain, notes)


def usual_count(new_inks: int, adding: bool) -> int:
    """For a first round; for new bases, which have many partners to meet; or for a further round."""
    return (
        min(5 * new_inks if adding else max(_PRINTS_AN_INK * new_inks, 3 * min(new_inks, 4)), MOST_PRINTS)
        or 10
    )


def with_inks(known: Sequence[str], more: Sequence[str]) -> list[str]:
    names = list(known)
    for ink in more:
        if not same_name(ink, names):
            names.append(checked_ink(ink))
            within(len(names), 1, MOST_SET_INKS, "The number of inks")
    return names


def _fractions(recipes: Sequence[Mapping[str, float]], names: list[str]) -> Floats:
    columns = {
        ink: names.index(same_name(ink, names) or ink) for ink in {ink for one in recipes for ink in one}
    }
    rows = np.zeros((len(recipes), len(names)))
    for row, recipe in zip(rows, recipes, strict=True):
        for ink, percent in recipe.items():
            row[columns[ink]] += percent / 100
    return rows


def _absorption(palette: Palette | None) -> Floats:
    if palette is None:
        return broad_absorption(np.empty((0, BANDS)))
    model, tints = palette.model, 2000 * palette.traces[:, None]  # those that absorb about half of the light
    darkening = np.log((model.substrate + 0.01) / (model.reflectance(np.eye(model.size) * tints) + 0.01))
    return broad_absorption(np.abs(darkening) / tints)


def _gain(design: Design, palette: Palette | None) -> Gain:
    """The sketch says by what share the error falls. How large it is, a fitted set knows better."""
    now, after, further = design.errors
    if palette is None or palette.model.size < design.colours.shape[1]:
        return Gain(None, after, further)
    expected = float(prediction_errors(palette, Viewing(), design.colours).mean())
    return Gain(expected, expected * after / now, expected * further / now)
