"""Single-constant Kubelka-Munk with the Saunderson correction, as the published methods use it."""

from ..arrays import Array, np
from ..colour.bands import DARKEST

_BRIGHTEST_PAPER = 0.97


def to_ks(reflectance: Array) -> Array:
    """K/S of an opaque layer: (1 - R)² / 2R.

    >>> to_ks(np.array([0.5, 1.2])).tolist()
    [0.25, 0.0]
    """
    reflectance = np.minimum(np.maximum(reflectance, DARKEST), 1.0)
    return (1 - reflectance) ** 2 / (2 * reflectance)


def from_ks(ks: Array) -> Array:
    """The inverse of `to_ks`, 1 + f - sqrt(f² + 2f), in a form that keeps its digits in float32."""
    ks = np.maximum(ks, 0.0)
    return 1 / (1 + ks + np.sqrt(ks * (ks + 2)))


def glow_of(paper: Array) -> Array:
    """How far brighteners lift each band above what a surface can reflect: 1, or more."""
    return np.maximum(paper / _BRIGHTEST_PAPER, 1.0)


class Surface:
    """Saunderson's correction between what is measured and what the film reflects inside.

    `outer` is the surface reflection that reaches the instrument, and `inner` the share of light
    that the surface turns back into the film. `glow` scales paper with brighteners to below 1.
    """

    def __init__(self, outer: float = 0.0, inner: float = 0.0, glow: Array = 1.0) -> None:
        self.outer = outer
        self.inner = inner
        self.glow = glow

    def inward(self, measured: Array) -> Array:
        body = np.maximum(measured / self.glow - self.outer, 0.0) / (1 - self.outer)
        return np.minimum(np.maximum(body / (1 - self.inner + self.inner * body), DARKEST), 1.0)

    def outward(self, internal: Array) -> Array:
        through = (1 - self.outer) * (1 - self.inner)
        return (internal * through / (1 - internal * self.inner) + self.outer) * self.glow


class SingleConstant:
    """A mixture's K/S is the paper's plus each ink's unit K/S times its amount."""

    def __init__(self, substrate: Array, unit: Array, outer: float = 0.0, inner: float = 0.0) -> None:
        self.substrate = substrate
        self.unit = unit  # inks x 31
        self.size = unit.shape[0]
        self.surface = Surface(outer, inner, glow_of(substrate))
        self.paper = to_ks(self.surface.inward(substrate))

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        return self.surface.outward(from_ks(np.dot(amounts * thickness, self.unit) + self.paper))

    def additive(self, reflectance: Array) -> Array:
        return to_ks(self.surface.inward(reflectance))

    def on_paper(self, substrate: Array) -> "SingleConstant":
        return SingleConstant(substrate, self.unit, self.surface.outer, self.surface.inner)
