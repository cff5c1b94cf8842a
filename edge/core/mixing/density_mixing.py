"""Chen's spectral-density parabolas, extended to mixtures by adding densities."""

from ..arrays import Array, column, np
from ..colour.bands import DARKEST
from ..colour.density import from_density


class DensityMixing:
    """Each ink adds its share of the density that it alone would have at the mixture's total amount."""

    def __init__(self, substrate: Array, slope: Array, bend: Array, reach: float) -> None:
        self.substrate = substrate
        self.slope = slope  # inks x 31, like `bend`
        self.bend = bend
        self.reach = reach  # the strongest sample; past it, a parabola would turn back
        self.size = slope.shape[0]

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        laid = amounts * thickness
        total = column(np.sum(laid, axis=1)) + 1e-9
        within = np.minimum(total, self.reach)
        density = (np.dot(laid, self.slope) + np.dot(laid, self.bend) * within) * (within / total)
        # A parabola through wild samples can plunge, and nothing reflects much more than white.
        return np.minimum(from_density(np.maximum(density, -4.0)) * self.substrate, 2.0)

    def additive(self, reflectance: Array) -> Array:
        return -np.log(np.maximum(reflectance, DARKEST))

    def on_paper(self, substrate: Array) -> "DensityMixing":
        return DensityMixing(substrate, self.slope, self.bend, self.reach)
