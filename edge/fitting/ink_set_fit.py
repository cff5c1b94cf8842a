"""Fits every model to an ink set's samples, picks the best, and says how far each can be trusted."""

from collections.abc import Callable, Sequence
from itertools import count
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np

from edge.core.mixing.models import KINDS, Model
from edge.fitting.disagreement import Probes
from edge.fitting.film.fit import ENOUGH_MIXTURES, LOOSE, FilmFit
from edge.fitting.film.unknowns import Flags, Floats, Indices
from edge.fitting.prints import Prints
from edge.fitting.records import FilmState, FitRecord, ModelRecord
from edge.fitting.starts import start_film
from edge.fitting.suspects import Marks, drop_suspects

# These are our choices, made on both virtual presses, the oils and the watercolours' training mixtures.
_USUAL_TICKS = 9
_PLAUSIBLE = 0.05  # the odds from which a rival keeps a set undecided
_FEW_NEW = 10  # samples; a large set takes so many in one step
_UNCHECKED_ODDS = 0.003  # of another model against the film, where no sample can be held out
_TEMPERING = 0.35  # ladders that no model fits closely are weak evidence for any
_NEW_PAIR_SHARE = 0.6  # of the mixtures' held-out error; the rest is what each had taught of its inks alone
_PAIR_CONSTANTS = ("crowding", "influence", "shading")
_INK_CONSTANTS = ("blocking", "body")


class Fitted(NamedTuple):
    best: str
    models: dict[str, ModelRecord]
    pair_doubt: list[list[float]]
    film_noise: float
    spans: list[list[float]]  # the least and the greatest total of ink that each ink was measured in
    sample_errors: list[float | None]  # cross-validated ΔE00; None where no other sample can check it
    suspects: list[int]  # rows that were left out


class Learnt(NamedTuple):
    record: FitRecord
    sample_errors: list[float | None]
    suspected: Flags
    upheld: Flags
    afresh: bool


def fit_ink_set(
    substrate: Floats,
    amounts: Floats,
    spectra: Floats,
    vouched: Flags,
    progress: Callable[[float], object] = lambda done: None,
) -> Fitted:
    """`amounts` has a row of ink fractions for each spectrum. `vouched` rows are never suspected."""
    none, recipes = np.zeros(len(amounts), dtype=bool), np.unique(amounts, axis=0, return_inverse=True)[1]
    marks = Marks(vouched, recipes, none, none, np.full(len(amounts), np.nan))
    record, errors, suspected, *_ = learn_ink_set(Prints(substrate, amounts, spectra), marks, None, progress)
    return Fitted(
        record["best"],
        record["models"],
        record["pair_doubt"],
        record["film_noise"],
        record["spans"],
        errors,
        np.flatnonzero(suspected).tolist(),
    )


def learn_ink_set(
    given: Prints, marks: Marks, state: FilmState | None, progress: Callable[[float], object]
) -> Learnt:
    """Goes on from the `state` of an earlier fit if that is of the same inks, and else starts afresh."""
    ticks = count(1)

    def tick() -> None:
        progress(1 - 0.1 ** (next(ticks) / _USUAL_TICKS))

    prints, rows, row_of, spread = _without_twins(given)
    marks, rivals = Marks._make(one[rows] for one in marks), []
    if state and len(state["unknowns"]["strength"]) != prints.amounts.shape[1]:
        state = None
    if state:
        film = FilmFit(prints.substrate, prints.amounts, prints.spectra, opaque=state["opaque"])
        film.trusted, film.upheld = ~marks.suspected | marks.vouched, marks.upheld.copy()
        film.resume(state)
        film.improve(0 if prints.large and np.isnan(marks.errors).sum() <= _FEW_NEW else 2, tick)
    else:
        film, rival, odds = start_film(prints, tick)
        marks.errors[:] = np.nan
        rivals = [(rival, odds)] if rival else []
    undecided = prints.mixtures < 2 * ENOUGH_MIXTURES and any(odds > _PLAUSIBLE for _, odds in rivals)
    if (undecided or film.looseness > LOOSE) and prints.mixtures < ENOUGH_MIXTURES:
        film.upheld |= prints.mixed  # the ladders do not know how these inks mix, so they cannot judge
    errors = drop_suspects(film, prints, marks, tick)
    record = _judged(film, prints.only(film.trusted), errors[film.trusted], rivals, spread)
    if not undecided:  # else the next mixture may favour the other start
        record["state"] = film.state()
    progress(1.0)
    return Learnt(
        record,
        np.where(prints.checkable, errors.round(2), np.array(None))[row_of].tolist(),
        ~film.trusted[row_of],
        film.upheld[row_of],
        state is None,
    )


def _judged(
    film: FilmFit, prints: Prints, errors: Floats, rivals: Sequence[tuple[Model, float]], spread: Indices
) -> FitRecord:
    """The record of the film, whose held-out errors these are, and of the other models on the same prints."""
    constants, held_out = {"film": film.film.constants}, {"film": errors}
    for name, kind in KINDS.items():
        if kind.fit:
            constants[name], spectra = resolve_name(kind.fit)(
                prints.substrate, prints.amounts, prints.spectra
            )
            held_out[name] = prints.errors(spectra)
    models = {name: KINDS[name].make(prints.substrate, **own) for name, own in constants.items()}
    scores = {name: prints.score(own) for name, own in held_out.items()}
    best = _best(scores, prints)
    odds = {name: _odds(scores[best], score, prints.mixtures) for name, score in scores.items()} | {best: 1.0}
    probes, pairs = Probes(prints), np.ix_(spread, spread)
    tempering = film.looseness**-_TEMPERING
    records: dict[str, ModelRecord] = {}
    for name, model in models.items():
        # A held-out miss is also the fit's uncertainty, which is counted apart, and a fitted one flatters.
        usual = np.sqrt(held_out[name] * prints.errors(model.reflectance(prints.amounts)))
        others = [(models[other], odds[other] / odds[name]) for other in models if other != name]
        others += [(rival, rival_odds * odds["film"] / odds[name]) for rival, rival_odds in rivals]
        unexplained = max(
            _NEW_PAIR_SHARE * prints.mixing_error(held_out[name]) - (prints.score(usual) or 0.0), 0.0
        )
        others = [(rival, against**tempering) for rival, against in others]
        disagreement = probes.disagreement(model, others, unexplained)
        disagreement["pairs"] = np.array(disagreement["pairs"])[pairs].tolist()
        records[name] = {
            "constants": {key: _stored(key, value, spread) for key, value in constants[name].items()},
            "error": scores[name],
            "ink_errors": prints.ink_errors(usual)[spread].round(3).tolist(),
            "disagreement": disagreement,
        }
    return {
        "best": best,
        "models": records,
        "pair_doubt": film.pair_doubt()[pairs].round(4).tolist(),
        "film_noise": round(film.film_noise, 4),
        "spans": prints.spans()[:, spread].tolist(),
    }


def _best(errors: dict[str, float | None], prints: Prints) -> str:
    """Ladders say little about mixing, where the film model is the safe choice. So another must win clearly."""
    handicap = 1.1 if prints.mixtures >= ENOUGH_MIXTURES else 1.6
    scores = {name: (error or 0.0) * (1 if name == "film" else handicap) for name, error in errors.items()}
    return min(scores, key=scores.__getitem__)


def _odds(best: float | None, error: float | None, mixtures: int) -> float:
    """Of a model against the best: a miss has three dimensions, so its likelihood goes with the cube.

    Mixtures sharpen that.
    """
    if best is None or error is None:
        return _UNCHECKED_ODDS
    return float(min((best + 0.01) / (error + 0.01), 1.0) ** (3 + min(mixtures, 30) / 3))


def _without_twins(given: Prints) -> tuple[Prints, Indices, Indices, Indices]:
    """One ink under two names is fitted as one, and its ladder counts once.

    Returns the prints, which given row each is, which print each given row is, and which ink each given one is.
    """
    original = _originals(given.amounts, given.spectra)
    distinct, spread = np.unique(original, return_inverse=True)
    merged = given.amounts @ (original[:, None] == distinct)
    _, rows, row_of = np.unique(
        np.hstack([merged, given.spectra]), axis=0, return_index=True, return_inverse=True
    )
    return Prints(given.substrate, merged[rows], given.spectra[rows]), rows, row_of, spread


def _originals(amounts: Floats, spectra: Floats) -> Indices:
    """For each ink, the first ink with the very same ladder: one ink under two names is fitted as one."""
    alone = np.count_nonzero(amounts, axis=1) == 1
    first: dict[bytes, int] = {}
    originals = []
    for ink, column in enumerate(amounts.T):
        ladder = np.unique(np.column_stack([column, spectra])[alone & (column > 0)], axis=0)
        originals.append(first.setdefault(ladder.tobytes(), ink) if len(ladder) else ink)
    return np.array(originals)


def _stored(key: str, value: Any, spread: Indices) -> Any:
    """A constant as plain numbers, with each twin's part written out."""
    array = np.asarray(value, dtype=float)
    if key in _PAIR_CONSTANTS:
        array = array[np.ix_(spread, spread)]
    elif key == "curves":
        array = array[:, spread]
    elif array.ndim == 2 or key in _INK_CONSTANTS:
        array = array[spread]
    return np.array([float(f"{number:.6g}") for number in array.ravel()]).reshape(array.shape).tolist()
