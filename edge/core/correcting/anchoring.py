"""Bends a model to a job's trials: today's ink strengths first, and then whatever is still off."""

from ..arrays import Array, np
from ..mixing.models import Adjusted, perceived, ratio_between
from ..mixing.palette import Palette

# These are our choices.
DELIVERY = 0.10  # standard deviation of an ink's strength against its ladder; wide, so that prints decide
_MOST_FILM_NOISE = 0.04  # a set's samples can scatter more, but then for other reasons than the film
_MOST_TRIALS = 6  # older ones hardly count, and cost a board memory
_NUDGE = 0.02  # for slopes: large enough for float32
# The ends of the spectrum are noisy, and the eye hardly sees them.
_BAND_WEIGHTS = np.array([0.35, 0.55, 0.8] + [1.0] * 22 + [0.9, 0.8, 0.7, 0.55, 0.45, 0.35])


class Trial:
    def __init__(self, amounts: "list[float]", reflectance: "list[float]", thickness: float = 1.0) -> None:
        self.amounts = amounts
        self.reflectance = reflectance
        self.thickness = thickness  # as it was meant, relative to the palette's


class Anchored:
    """`palette` predicts the next print. `last_film` is the last print's thickness relative to that."""

    def __init__(self, palette: Palette, last_film: float) -> None:
        self.palette = palette
        self.last_film = last_film
        self.film_noise = film_noise_of(palette)


def film_noise_of(palette: Palette) -> float:
    """The standard deviation of the film from print to print."""
    return min(palette.uncertainty.film, _MOST_FILM_NOISE)


def anchor(palette: Palette, trials: "list[Trial]", thickness: float = 1.0) -> Anchored:
    """Trials are oldest first. `thickness` is the one meant for the next print."""
    trials = [trial for trial in trials if any(trial.amounts)][-_MOST_TRIALS:]
    if not trials:
        return Anchored(palette.with_model(Adjusted(palette.model, 1.0, thickness), palette.uncertainty), 1.0)
    fit = _StrengthFit(palette, trials)
    for _ in range(5):
        fit.step()
    model, uncertainty = palette.model, palette.uncertainty
    strengths, films = fit.strengths(fit.logs), fit.films(fit.logs)
    last = trials[-1]
    predicted = model.reflectance(np.array([last.amounts]) * strengths, float(films[-1]))[0, :]
    adjusted = Adjusted(model, strengths, thickness, ratio_between(np.array(last.reflectance), predicted))
    # What the trials have shown is known now. Of the other inks, today's strength is unknown.
    tried = np.array([float(amount > 0) for amount in last.amounts])
    left = 1 - 0.7 * tried
    pairs_left = 1 - 0.7 * tried.reshape((model.size, 1)) * tried
    disagreement = None if uncertainty.disagreement is None else uncertainty.disagreement * pairs_left
    surprise = min(float(np.max(abs(fit.logs[: len(fit.inks)]))), DELIVERY)
    known = uncertainty.changed(
        errors=uncertainty.errors * left,
        pairs=uncertainty.pairs * pairs_left,
        disagreement=disagreement,
        strengths=surprise * (1 - tried),
    )
    return Anchored(palette.with_model(adjusted, known), float(films[-1]) / thickness)


class _StrengthFit:
    """The unknowns are logs: of each tried ink's strength, and then of each trial's film."""

    def __init__(self, palette: Palette, trials: "list[Trial]") -> None:
        self.model = palette.model
        self.film_noise = film_noise_of(palette)
        self.inks = [ink for ink in range(self.model.size) if any(trial.amounts[ink] for trial in trials)]
        drift = (np.zeros(self.model.size) + palette.uncertainty.strengths).tolist()
        self.spreads = [max(DELIVERY, drift[ink]) for ink in self.inks]
        self.amounts = np.array([trial.amounts for trial in trials])
        self.meant = np.array([trial.thickness for trial in trials])
        self.measured = perceived(np.array([trial.reflectance for trial in trials]))
        self.logs = np.zeros(len(self.inks) + len(trials))

    def strengths(self, logs: Array) -> Array:
        return np.exp(np.dot(logs[: len(self.inks)], np.take(np.eye(self.model.size), self.inks, axis=0)))

    def films(self, logs: Array) -> Array:
        return np.exp(logs[len(self.inks) :]) * self.meant

    def _miss(self, logs: Array) -> Array:
        films = self.films(logs).reshape((len(self.meant), 1))
        spectra = self.model.reflectance(self.amounts * self.strengths(logs), films)
        return (self.measured - perceived(spectra)) * _BAND_WEIGHTS

    def step(self) -> None:
        count, miss = len(self.logs), self._miss(self.logs)
        # A trial counts less the worse it fits, and the older it is: it may have been weighed wrong.
        misfit = np.sqrt(np.mean(miss * miss, axis=1) * 6 + 0.002**2)
        age = np.linspace(len(self.meant), 0, len(self.meant) + 1)[:-1]
        weight = (1 / (misfit * age)).reshape((len(self.meant), 1))
        nudged = [self.logs + np.eye(count)[index, :] * _NUDGE for index in range(count)]
        slopes = np.array([((miss - self._miss(logs)) * weight).flatten() / _NUDGE for logs in nudged])
        # An earlier film may have been run thick or thin on purpose, so its spread follows what is seen.
        logs = self.logs.tolist()
        spreads = [spread**2 + 0.25 * log * log for spread, log in zip(self.spreads, logs)]
        spreads += [self.film_noise**2 + 0.5 * log * log for log in logs[len(self.inks) : -1]]
        firmness = 1 / np.array(spreads + [self.film_noise**2])
        pull = np.dot(slopes, (miss * weight).flatten()) - firmness * self.logs
        step = np.dot(np.linalg.inv(np.dot(slopes, slopes.T) + np.eye(count) * firmness), pull)
        self.logs = np.minimum(np.maximum(self.logs + np.minimum(np.maximum(step, -0.5), 0.5), -1.5), 1.5)
