"""An ink set as the search sees it: a model, how far it can be trusted, and what the inks cost."""

from ..arrays import Array, column, np
from .models import Model, as_arrays

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any


class Uncertainty:
    """What cross-validation says of a model.

    `errors`: each ink's usual ΔE00. `pairs`: the standard deviation of what an ink (row) does to the
    strength of another (column). `film`: that of the film's thickness from print to print. `spans`: the
    least and the greatest total that each ink was measured in, as two rows. `strengths`: the standard
    deviation of each ink's own strength. `disagreement`: the ΔE00 by which other plausible models differ on
    a mixture of each two inks, where no print has decided. `by_total`: a row of totals and a row of factors on that.
    """

    def __init__(
        self,
        errors: Array,
        pairs: Array,
        film: float,
        spans: Array,
        strengths: Array = 0.0,
        disagreement: Array = None,
        by_total: Array = None,
    ) -> None:
        self.errors = errors
        self.pairs = pairs
        self.film = film
        self.spans = spans
        self.strengths = strengths
        self.disagreement = disagreement
        self.by_total = by_total

    def changed(self, **others: Array) -> "Uncertainty":
        """A copy with other values for the attributes named."""
        return Uncertainty(**dict(self._values(), **others))

    def stored(self) -> "dict[str, Any]":
        """As plain lists and numbers, for `restored_uncertainty`."""
        return {
            key: value.tolist() if hasattr(value, "tolist") else value
            for key, value in self._values().items()
        }

    def _values(self) -> "dict[str, Any]":
        return {
            "errors": self.errors,
            "pairs": self.pairs,
            "film": self.film,
            "spans": self.spans,
            "strengths": self.strengths,
            "disagreement": self.disagreement,
            "by_total": self.by_total,
        }


def restored_uncertainty(stored: "dict[str, Any]") -> Uncertainty:
    return Uncertainty(**as_arrays(stored))


def load_uncertainty(fit: "Mapping[str, Any]", model: str) -> Uncertainty:
    """From an ink set's stored fit."""
    own = fit["models"][model]
    stored = {
        "errors": own["ink_errors"],
        "pairs": fit["pair_doubt"],
        "film": fit["film_noise"],
        "spans": fit["spans"],
    }
    if "disagreement" in own:  # format 1 has none
        stored.update(disagreement=own["disagreement"]["pairs"], by_total=own["disagreement"]["by_total"])
    return restored_uncertainty(stored)


class Palette:
    def __init__(
        self, model: Model, uncertainty: Uncertainty, prices: Array = None, extender_price: float = 0.0
    ) -> None:
        self.model = model
        self.uncertainty = uncertainty
        self.prices = np.zeros(model.size) if prices is None else prices
        self.extender_price = extender_price
        alone = np.eye(model.size)
        self.paper = model.additive(model.reflectance(alone[:1, :] * 0)[0, :])
        # Each ink's unit spectrum is taken from the tint of it that absorbs about half of the light.
        tints = np.zeros(model.size) + 0.01
        for _ in range(3):
            darkening = -np.log((model.reflectance(alone * column(tints)) + 0.01) / (model.substrate + 0.01))
            tints = np.minimum(tints * (0.7 / np.maximum(np.max(darkening, axis=1), 0.02)), 0.5)
        self.unit = (model.additive(model.reflectance(alone * column(tints))) - self.paper) / column(tints)
        self.traces = tints * 0.0005

    def with_model(self, model: Model, uncertainty: Uncertainty) -> "Palette":
        return Palette(model, uncertainty, self.prices, self.extender_price)
