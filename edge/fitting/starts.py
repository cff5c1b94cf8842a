"""Whether a set's inks are clear or hide the paper. Ladders can be fitted either way, but only one mixes rightly."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edge.core.mixing.film import Film
from edge.fitting.film.fit import ENOUGH_MIXTURES, FilmFit
from edge.fitting.film.unknowns import has_ladders
from edge.fitting.prints import Prints, most_telling

# Our choices, made on both virtual presses, simulated paints, the oils and the watercolours' training mixtures.
_FIRST_ROUNDS = 3
_ROUNDS = 5
_ENOUGH_TO_START = 18  # samples for each ink
_PLAIN_MISFIT = 0.0012  # a clear ink plainly suits if it fits as closely as this,
_PLAIN_STRAIN = 0.45  # with its curves bent by no more than this
_HOPELESS = 8.0  # times the other start's forcing; more rounds would not make up for it


class Started(NamedTuple):
    fit: FilmFit
    rival: Film | None  # from the other start
    odds: float  # of the rival against the fit, 1 at most


def start_film(prints: Prints, tick: Callable[[], None]) -> Started:
    """Fits a clear ink and, unless that plainly suits, an opaque paint."""
    some = prints.only(most_telling(prints.amounts, _ENOUGH_TO_START * prints.amounts.shape[1]))
    # A few mixtures should move a set away from its ladders' fit, and not lead the search to another.
    laddered = has_ladders(some.amounts) and some.mixtures < 2 * ENOUGH_MIXTURES
    first = some.only(~some.mixed) if laddered else some

    def started(*, opaque: bool) -> FilmFit:
        fit = FilmFit(first.substrate, first.amounts, first.spectra, opaque=opaque)
        fit.improve(_FIRST_ROUNDS, tick)
        return fit

    def finished(fit: FilmFit) -> FilmFit:
        fit.improve(_ROUNDS, tick)
        return _carried_over(fit, some, tick) if laddered else fit

    fit, rival, odds = finished(started(opaque=False)), None, 0.0
    plain = not some.checkable.any() or (fit.misfit < _PLAIN_MISFIT and fit.strain < _PLAIN_STRAIN)
    if not plain and _forcing(paint := started(opaque=True)) < _forcing(fit) * _HOPELESS:
        paint = finished(paint)
        against_clear = _implausibility(fit, some) - _implausibility(paint, some)
        fit, other = (paint, fit) if against_clear > 0 else (fit, paint)
        rival, odds = other.film, float(np.exp(-abs(against_clear)))
    if len(some.amounts) < len(prints.amounts):
        fit = _carried_over(fit, prints, tick)
    return Started(fit, rival, odds)


def _carried_over(fit: FilmFit, prints: Prints, tick: Callable[[], None]) -> FilmFit:
    state = fit.state()
    fit = FilmFit(prints.substrate, prints.amounts, prints.spectra, opaque=state["opaque"])
    fit.resume(state)
    fit.improve(2, tick)
    return fit


def _forcing(fit: FilmFit) -> float:
    """The wrong start fits ladders too, but by bending its curves and blaming the film's thickness."""
    return fit.misfit * (fit.strain + 0.3) * (fit.film_noise + 0.03)


def _implausibility(fit: FilmFit, prints: Prints) -> float:
    """As a log. Each mixture counts as much as all the ladders."""
    missed = prints.mixing_error(prints.errors(fit.held_out().spectra))
    return float(np.log(_forcing(fit)) + prints.mixtures * np.log(missed + 0.1))
