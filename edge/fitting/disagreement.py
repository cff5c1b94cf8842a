"""How far mixtures may be off where none has been measured: by how far the plausible models disagree on them."""

from collections.abc import Sequence

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.mixing.models import Model
from edge.fitting.film.unknowns import Floats
from edge.fitting.prints import Prints
from edge.fitting.records import DisagreementRecord

_LEVELS = np.array([0.25, 0.625, 1.0])  # from the weakest samples to the strongest, on a log scale
_SHARES = (0.2, 0.8)


class Probes:
    """Mixtures of each two inks, weak to strong, as the models predict them."""

    def __init__(self, prints: Prints) -> None:
        self._prints = prints
        weakest, strongest = np.median(prints.spans(), axis=1)
        self._totals = weakest * (max(strongest, 1.01 * weakest) / weakest) ** _LEVELS
        alone = np.eye(prints.amounts.shape[1])
        self._pairs = np.triu_indices(len(alone), 1)
        shares = np.array(
            [share * alone[self._pairs[0]] + (1 - share) * alone[self._pairs[1]] for share in _SHARES]
        )
        self._amounts = self._totals[:, None, None, None] * shares
        self._labs: dict[Model, Floats] = {}

    def disagreement(
        self, model: Model, rivals: Sequence[tuple[Model, float]], unexplained: float
    ) -> DisagreementRecord:
        """Each rival has its odds against the model. `unexplained` is a ΔE00 that any new pair is off by."""
        shape, present = self._amounts.shape, self._prints.present.astype(float)
        squares = np.zeros(shape[:-1])
        for rival, odds in rivals:
            if squares.size:
                squares += odds * ciede2000(self._lab(model), self._lab(rival)).reshape(shape[:-1]) ** 2
        squares = squares.mean(axis=1) / (1 + sum(odds for _, odds in rivals)) + unexplained**2 + 1e-12
        table = np.zeros((shape[-1], shape[-1]))
        table[self._pairs] = np.sqrt(squares.mean(axis=0))
        growth = (
            np.sqrt(squares.sum(axis=1) / squares.mean(axis=0).sum())
            if squares.size
            else np.ones(len(_LEVELS))
        )
        return {
            "pairs": ((table + table.T) / (1 + present.T @ present)).round(2).tolist(),
            "by_total": [self._totals.round(7).tolist(), growth.round(2).tolist()],
        }

    def _lab(self, model: Model) -> Floats:
        if model not in self._labs:
            rows = self._amounts.reshape(len(_LEVELS), -1, self._amounts.shape[-1])
            self._labs[model] = np.concatenate([Viewing().lab(model.reflectance(level)) for level in rows])
        return self._labs[model]
