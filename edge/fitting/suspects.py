"""Finds the samples that the others contradict."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edge.core.mixing.models import perceived
from edge.fitting.film.fit import FilmFit, HeldOut, among_like
from edge.fitting.film.unknowns import Flags, Floats, Indices
from edge.fitting.prints import Prints

# Our choices: on both virtual presses they name a tint weighed half as strong again, and hardly an honest one.
_SURPRISE = 12.0  # times the median
_ERROR = 2.5  # times the median
_LEAST_DE00 = 1.0
_ALIKE = 0.7  # the cosine between two misses that point the same way
_PASSES = 5


class Marks(NamedTuple):
    """What is known of each sample beforehand."""

    vouched: Flags  # it is never suspected
    buckets: Indices  # the same for samples that share a weighing, and so cannot speak for each other
    suspected: Flags  # by the last fit, like the next two
    upheld: Flags  # as other mixtures agreed with it against the model
    errors: Floats  # NaN where there is none


def drop_suspects(film: FilmFit, prints: Prints, marks: Marks, tick: Callable[[], None]) -> Floats:
    """Refits without the suspects, and returns each sample's held-out ΔE00.

    A bad sample makes its neighbours look bad too. So only the worst of each ink goes in one pass, and
    one that looks fine without the other suspects comes back. In a large set, one more sample changes
    little, so those with an error already are not held out again unless they lie far off.
    """
    allowed, errors = max(3, len(marks.errors) // 20), marks.errors.copy()
    for passes_left in reversed(range(_PASSES)):
        checked = np.isnan(errors) | film.outlying | (not prints.large)
        held_out = film.held_out(None if checked.all() else checked)
        errors[checked] = prints.errors(held_out.spectra)[checked]
        if not passes_left:
            break
        far = errors > np.maximum(_LEAST_DE00, _ERROR * among_like(errors, prints.mixed))
        surprise = held_out.surprise / film.usual(held_out.surprise)
        before = film.trusted.copy(), film.upheld.copy()
        film.upheld |= _agreeing(
            prints, held_out, far & prints.mixed & (surprise > _SURPRISE / 3), marks.buckets
        )
        odd = far & (surprise > _SURPRISE) & ~marks.vouched & ~film.upheld
        film.trusted |= ~odd
        touched = np.zeros(prints.amounts.shape[1], dtype=bool)
        for row in sorted(np.flatnonzero(odd & before[0]), key=lambda row: -held_out.surprise[row]):
            inks = prints.present[row]
            outvoted = prints.present[film.trusted][:, inks].sum(axis=0).min() >= 3
            if outvoted and not touched[inks].any() and np.sum(~film.trusted) < allowed:
                film.trusted[row] = False
                touched |= inks
        if np.array_equal(before, (film.trusted, film.upheld)) and (film.settled or not prints.large):
            break
        film.improve(0 if prints.large else 1, tick)
    return errors


def _agreeing(prints: Prints, held_out: HeldOut, missed: Flags, buckets: Indices) -> Flags:
    """The mixtures that miss as another of the same two inks does: it is the model that is wrong there."""
    misses = (perceived(prints.spectra) - perceived(held_out.spectra))[missed]
    misses /= np.linalg.norm(misses, axis=1, keepdims=True)
    inks = prints.present[missed].astype(float)
    together = (
        (misses @ misses.T > _ALIKE) & (inks @ inks.T >= 2) & (buckets[missed, None] != buckets[missed])
    )
    agreeing = missed.copy()
    agreeing[missed] = together.any(axis=1)
    return agreeing
