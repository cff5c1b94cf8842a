"""What every mixing model offers, and models made from stored constants."""

from ..arrays import Array, column, np
from .density_mixing import DensityMixing
from .film import Film
from .kubelka_munk import SingleConstant

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol
else:
    Protocol = object

PEDESTAL = 0.01  # added to spectra before they are divided, as a black can read 0


class Model(Protocol):
    size: int  # inks
    substrate: Array

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        """A spectrum for each row of ink fractions. `thickness` is one factor, or a column of them."""

    def additive(self, reflectance: Array) -> Array:
        """Reflectance on the scale where this model's inks roughly add up: K/S, or a density."""

    def on_paper(self, substrate: Array) -> "Model":
        """The same inks on another paper."""


class ModelKind:
    """`make` takes the paper and the constants by name. `fit` names the function that finds those constants.

    It is named and not imported, as a board has no fitting code. See `edge.fitting.linear_fits` for its form.
    """

    def __init__(self, title: str, make: "Callable[..., Model]", fit: str = "") -> None:
        self.title = title
        self.make = make
        self.fit = fit


# The film names no fit: fitting it is what finds the samples that the others are given.
KINDS = {
    "film": ModelKind("Ink film", lambda paper, **constants: Film(paper, constants)),
    "km": ModelKind("Kubelka-Munk", SingleConstant, "edge.fitting.linear_fits:fit_single_constant"),
    "density": ModelKind("Spectral density", DensityMixing, "edge.fitting.linear_fits:fit_density"),
}
MODELS = tuple(KINDS)


def load_model(name: str, substrate: "list[float]", stored: "dict[str, Any]") -> Model:
    """A model from its constants, as plain lists and numbers."""
    return KINDS[name].make(np.array(substrate), **as_arrays(stored))


def as_arrays(stored: "dict[str, Any]") -> "dict[str, Any]":
    return {key: np.array(value) if isinstance(value, list) else value for key, value in stored.items()}


def predict(model: Model, amounts: Array) -> Array:
    """As `model.reflectance`, but a row with no ink is the bare paper, not a film of extender."""
    spectra = model.reflectance(amounts)
    for row, total in enumerate(np.sum(amounts, axis=1).tolist()):
        if total <= 0:
            spectra[row, :] = model.substrate
    return spectra


def perceived(reflectance: Array) -> Array:
    """The scale on which misfit is judged: about as even in dark colours as in light ones."""
    return (np.maximum(reflectance, 0.0) + PEDESTAL) ** (1 / 3)


def ratio_between(measured: Array, predicted: Array) -> Array:
    """The `ratio` that makes an `Adjusted` model give the measured spectrum for the predicted one."""
    return (np.maximum(measured, 0.0) + PEDESTAL) / (predicted + PEDESTAL)


class Adjusted:
    """A model whose inks have other strengths, whose film has another thickness, or that is known to be off."""

    def __init__(
        self, model: Model, strengths: Array = 1.0, thickness: float = 1.0, ratio: Array = 1.0
    ) -> None:
        self.model = model
        self.size = model.size
        self.substrate = model.substrate
        self.strengths = strengths
        self.thickness = thickness
        self.ratio = ratio

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        spectra = self.model.reflectance(amounts * self.strengths, thickness * self.thickness)
        return np.maximum((spectra + PEDESTAL) * self.ratio - PEDESTAL, 0.0)

    def additive(self, reflectance: Array) -> Array:
        return self.model.additive(reflectance)

    def on_paper(self, substrate: Array) -> "Adjusted":
        return Adjusted(self.model.on_paper(substrate), self.strengths, self.thickness, self.ratio)


class MadeUp:
    """A model in which one ink, and not the extender, makes every recipe up to a `total`."""

    def __init__(self, model: Model, filler: int, total: float) -> None:
        self.model = model
        self.filler = filler
        self.total = total
        self.size = model.size
        self.substrate = self.reflectance(np.zeros((1, model.size)))[0, :]

    def amounts(self, amounts: Array) -> Array:
        missing = np.maximum(self.total - np.sum(amounts, axis=1), 0.0)
        return amounts + column(missing) * np.eye(self.size)[self.filler, :]

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        return self.model.reflectance(self.amounts(amounts), thickness)

    def additive(self, reflectance: Array) -> Array:
        return self.model.additive(reflectance)

    def on_paper(self, substrate: Array) -> "MadeUp":
        return MadeUp(self.model.on_paper(substrate), self.filler, self.total)
