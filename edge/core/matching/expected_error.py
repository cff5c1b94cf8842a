"""How far a print is likely to be from its prediction."""

from ..arrays import Array, column, np
from ..mixing.palette import Palette

_DRIFT = 0.08  # of an ink's strength, for each factor of e outside its ladder


def model_errors(palette: Palette, amounts: Array, effects: Array) -> Array:
    """The mean ΔE00 for each row of ink fractions. `effects`: ΔE00 for each unit of relative error in each ink."""
    known = palette.uncertainty
    total = column(np.sum(amounts, axis=1))
    shares = amounts / (total + 1e-12)
    unsure = np.dot(shares * shares, known.pairs * known.pairs) + known.strengths * known.strengths
    # Outside what was measured, the model is a guess that gets worse with the distance.
    weaker = np.log(np.maximum(known.spans[0, :] / (total + 1e-9), 1.0))
    stronger = np.log(np.maximum(total / known.spans[1, :], 1.0))
    drift = np.sum(effects * np.minimum(weaker + stronger, 4.0), axis=1) * _DRIFT
    usual = np.sum(effects * (1 + stronger * 2) * known.errors, axis=1) / (np.sum(effects, axis=1) + 1e-9)
    # 0.8 of the variance: the mean of a miss is less than its root mean square.
    return np.sqrt(usual * usual + drift * drift + 0.8 * np.sum(effects * effects * unsure, axis=1))
