"""Whether a set's inks are clear or hide the paper. Ladders can be fitted either way, but only one mixes rightly."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edge.core.mixing.film import Film
from edge.fitting.film.fit import FilmFit
from edge.fitting.prints import Prints, most_telling

# Our choices, made on both virtual presses, simulated paints, the oils and the watercolours' training mixtures.
_FIRST_ROUNDS = 3
_ROUNDS = 6
_ENOUGH_TO_START = 18  # samples for each ink
_PLAIN_MISFIT = 0.0012  # a clear ink plainly suits if it fits as closely as this,
_PLAIN_STRAIN = 0.45  # with its curves bent by no more than this
_HOPELESS = 8.0  # times the other start's forcing; more rounds would not make up for it


class Started(NamedTuple):
    fit: FilmFit
    rival: Film | None  # from the other start
    odds: float  # of the rival against the fit, 1 at most


def start_film(prints: Prints, tick: Callable[[], None]) -> Started:
    """Fits a clear ink and, unless that plainly suits, an opaque paint. A large set is started on a part of it."""
    part = prints.only(most_telling(prints.amounts, _ENOUGH_TO_START * prints.amounts.shape[1]))

    def started(*, opaque: bool) -> FilmFit:
        fit = FilmFit(part.substrate, part.amounts, part.spectra, opaque=opaque)
        fit.improve(_FIRST_ROUNDS, tick)
        return fit

    fit, rival, odds = started(opaque=False), None, 0.0
    fit.improve(_ROUNDS, tick)
    plain = not part.checkable.any() or (fit.misfit < _PLAIN_MISFIT and fit.strain < _PLAIN_STRAIN)
    if not plain and _forcing(paint := started(opaque=True)) < _forcing(fit) * _HOPELESS:
        paint.improve(_ROUNDS, tick)
        against_clear = _implausibility(fit, part) - _implausibility(paint, part)
        fit, other = (paint, fit) if against_clear > 0 else (fit, paint)
        rival, odds = other.film, float(np.exp(-abs(against_clear)))
    if len(part.amounts) < len(prints.amounts):
        state = fit.state()
        fit = FilmFit(prints.substrate, prints.amounts, prints.spectra, opaque=state["opaque"])
        fit.resume(state)
        fit.improve(2, tick)
    return Started(fit, rival, odds)


def _forcing(fit: FilmFit) -> float:
    """The wrong start fits ladders too, but by bending its curves and blaming the film's thickness."""
    return fit.misfit * (fit.strain + 0.3) * (fit.film_noise + 0.03)


def _implausibility(fit: FilmFit, prints: Prints) -> float:
    """As a log. Each mixture counts as much as all the ladders."""
    missed = prints.mixing_error(prints.errors(fit.held_out().spectra)) if prints.mixtures else 0.0
    return float(np.log(_forcing(fit)) + prints.mixtures * np.log(missed + 0.1))
