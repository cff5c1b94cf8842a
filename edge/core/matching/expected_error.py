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
    parts = effects / (column(np.sum(effects, axis=1)) + 1e-9)
    usual = np.sum(parts * (1 + stronger * 2) * known.errors, axis=1)
    # 0.8 of the variance: the mean of a miss is less than its root mean square.
    squares = usual * usual + drift * drift + 0.8 * np.sum(effects * effects * unsure, axis=1)
    if known.disagreement is not None:
        growth = np.interp(total.flatten(), known.by_total[0, :], known.by_total[1, :])
        # Two inks with equal parts in the colour get their pair's figure in full.
        between = 2 * np.sum(np.dot(parts, known.disagreement * known.disagreement) * parts, axis=1)
        squares = squares + between * growth * growth
    return np.sqrt(squares)
