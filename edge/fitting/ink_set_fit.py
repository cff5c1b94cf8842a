"""Fits every model to an ink set's samples, finds the samples not to trust, and picks the best model."""

from collections.abc import Callable
from itertools import count
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.mixing.models import KINDS
from edge.fitting.film.fit import ENOUGH_MIXTURES, FilmFit
from edge.fitting.film.unknowns import Floats, Indices
from edge.fitting.records import ModelRecord

Flags = NDArray[np.bool_]

# These are our choices, made on the virtual press and the watercolours' training mixtures.
_FIRST_ROUNDS = 3
_ROUNDS = 7
_PLAINLY_CLEAR = 0.0008  # a misfit so small that no other start is tried
_USUAL_TICKS = 9
_SUSPECT_SURPRISE = 12.0  # times the median
_SUSPECT_DE00 = 1.0
_UNCHECKED_DE00 = 1.0  # what to expect of an ink with too few samples to cross-validate


class Fitted(NamedTuple):
    best: str
    models: dict[str, ModelRecord]
    pair_doubt: list[list[float]]
    film_noise: float
    spans: list[list[float]]  # the least and the greatest total of ink that each ink was measured in
    sample_errors: list[float | None]  # cross-validated ΔE00; None where no other sample can check it
    suspects: list[int]  # rows that were left out


def fit_ink_set(
    substrate: Floats,
    amounts: Floats,
    spectra: Floats,
    vouched: Flags,
    progress: Callable[[float], object] = lambda done: None,
) -> Fitted:
    """`amounts` has a row of ink fractions for each spectrum. `vouched` rows are never suspected."""
    ticks = count(1)

    def tick() -> None:
        progress(1 - 0.1 ** (next(ticks) / _USUAL_TICKS))

    original = _originals(amounts, spectra)
    distinct, spread = np.unique(original, return_inverse=True)
    merged = amounts @ (original[:, None] == distinct)
    # A twin's ladder is the same prints again, and must not count twice.
    _, rows, row_of = np.unique(np.hstack([merged, spectra]), axis=0, return_index=True, return_inverse=True)
    samples = _Samples(substrate, merged[rows], spectra[rows])

    film = _fit_film(samples, tick)
    errors = samples.errors(_drop_suspects(film, samples, vouched[rows], tick))
    trusted = _Samples(substrate, samples.amounts[film.trusted], samples.spectra[film.trusted])
    fits = {"film": (film.film.constants, errors[film.trusted])}
    for name, kind in KINDS.items():
        if kind.fit:
            constants, held_out = resolve_name(kind.fit)(substrate, trusted.amounts, trusted.spectra)
            fits[name] = (constants, trusted.errors(held_out))
    models: dict[str, ModelRecord] = {
        name: {
            "constants": {key: _stored(key, value, spread) for key, value in constants.items()},
            "error": trusted.score(missed),
            "ink_errors": trusted.ink_errors(missed)[spread].round(3).tolist(),
        }
        for name, (constants, missed) in fits.items()
    }
    progress(1.0)
    return Fitted(
        _best({name: model["error"] for name, model in models.items()}, trusted),
        models,
        film.pair_doubt()[np.ix_(spread, spread)].round(4).tolist(),
        round(film.film_noise, 4),
        trusted.spans()[:, spread].tolist(),
        [round(float(errors[row]), 2) if samples.checkable[row] else None for row in row_of],
        np.flatnonzero(~film.trusted[row_of]).tolist(),
    )


class _Samples:
    def __init__(self, substrate: Floats, amounts: Floats, spectra: Floats) -> None:
        self.substrate, self.amounts, self.spectra = substrate, amounts, spectra
        self.present = amounts > 0
        self.mixed = self.present.sum(axis=1) > 1
        self.checkable = ~(self.present & (self.present.sum(axis=0) < 2)).any(axis=1)

    def errors(self, predicted: Floats) -> Floats:
        viewing = Viewing()
        return np.asarray(ciede2000(viewing.lab(self.spectra), viewing.lab(predicted)))

    def score(self, errors: Floats) -> float | None:
        """The mean error. Mixtures are what gets matched, so once there are some they count for half at least."""
        if not self.checkable.any():
            return None
        mean = errors[self.checkable].mean()
        if self.has_mixtures:
            mean = (mean + errors[self.checkable & self.mixed].mean()) / 2
        return round(float(mean), 3)

    def spans(self) -> Floats:
        totals = np.where(self.present, self.amounts.sum(axis=1, keepdims=True), np.nan)
        return np.array([np.nanmin(totals, axis=0), np.nanmax(totals, axis=0)])

    @property
    def has_mixtures(self) -> bool:
        return int((self.checkable & self.mixed).sum()) >= ENOUGH_MIXTURES

    def ink_errors(self, errors: Floats) -> Floats:
        """Each ink's mean error, drawn towards the set's where it has few samples."""
        usual = self.score(errors)
        holding = self.present & self.checkable[:, None]
        own = (errors @ holding + 3 * (usual or 0.0)) / (holding.sum(axis=0) + 3)
        return np.where(holding.any(axis=0), own, max(usual or 0.0, _UNCHECKED_DE00))


def _fit_film(samples: _Samples, tick: Callable[[], None]) -> FilmFit:
    """Starts from a clear ink and from an opaque paint, and goes on with the one that fits sooner.

    In the end either can be bent to fit the ladders, but the wrong one then mixes badly.
    """

    def started(*, opaque: bool) -> FilmFit:
        film = FilmFit(samples.substrate, samples.amounts, samples.spectra, opaque=opaque)
        film.improve(_FIRST_ROUNDS, tick)
        return film

    film = started(opaque=False)
    if samples.checkable.any() and film.misfit > _PLAINLY_CLEAR:
        paint = started(opaque=True)
        film = paint if paint.misfit < 0.9 * film.misfit else film
    film.improve(_ROUNDS, tick)
    return film


def _drop_suspects(film: FilmFit, samples: _Samples, vouched: Flags, tick: Callable[[], None]) -> Floats:
    """Refits without the samples that the others contradict, and returns each sample's held-out spectrum.

    A bad sample makes its neighbours look bad too. So only the worst of each ink goes in one pass, and
    one that looks fine without the other suspects comes back.
    """
    allowed = max(3, len(vouched) // 20)
    for _ in range(4):
        held_out = film.held_out()
        errors = samples.errors(held_out.spectra)
        odd = held_out.surprise > _SUSPECT_SURPRISE * film.usual(held_out.surprise)
        odd &= (errors > max(_SUSPECT_DE00, 2.5 * float(np.median(errors)))) & ~vouched
        before = film.trusted.copy()
        film.trusted |= ~odd
        touched = np.zeros(samples.amounts.shape[1], dtype=bool)
        for row in sorted(np.flatnonzero(odd & before), key=lambda row: -held_out.surprise[row]):
            inks = samples.present[row]
            outvoted = samples.present[film.trusted][:, inks].sum(axis=0).min() >= 3
            if outvoted and not touched[inks].any() and np.sum(~film.trusted) < allowed:
                film.trusted[row] = False
                touched |= inks
        if np.array_equal(before, film.trusted):
            return held_out.spectra
        film.improve(2, tick)
    return film.held_out().spectra


def _best(errors: dict[str, float | None], samples: _Samples) -> str:
    """Ladders say little about mixing, where the film model is the safe choice. So another must win clearly."""
    handicap = 1.1 if samples.has_mixtures else 1.6
    scores = {name: (error or 0.0) * (1 if name == "film" else handicap) for name, error in errors.items()}
    return min(scores, key=scores.__getitem__)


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
    if key in ("crowding", "influence"):
        array = array[np.ix_(spread, spread)]
    elif key == "curves":
        array = array[:, spread]
    elif array.ndim == 2 or key == "blocking":
        array = array[spread]
    return np.array([float(f"{number:.6g}") for number in array.ravel()]).reshape(array.shape).tolist()
