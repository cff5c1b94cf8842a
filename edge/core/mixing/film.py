"""A printed film of finite, uneven thickness that absorbs and scatters, over the measured paper.

docs/models.md gives the equations and the reason for each term.
"""

from ..arrays import Array, column, np
from .kubelka_munk import Surface, glow_of, to_ks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NOTHING = 1e-9


def film_over(ground: Array, absorption: Array, scattering: Array, unevenness: float) -> Array:
    """Kubelka and Munk's finite layer over a ground, written so that it holds down to no scattering."""
    both = absorption + scattering
    depth = np.sqrt(absorption * (both + scattering) + _NOTHING)
    # Light finds the thin spots of an uneven film, the more so the darker the film is.
    reach = np.tanh(depth / np.sqrt(1 + unevenness * depth)) / depth
    return (ground + (scattering - ground * both) * reach) / (1 + (both - ground * scattering) * reach)


def _unbrightened(paper: Array) -> Array:
    """The paper without the hump by which its blue, up to 490 nm, stands above its green."""
    green = float(np.mean(paper[11:15]))
    return np.concatenate((np.minimum(paper[:10], green), paper[10:]))


class Film:
    """Made from the constants that edge/fitting finds, as arrays by name."""

    def __init__(self, substrate: Array, constants: "dict[str, Any]") -> None:
        self.substrate = substrate
        self.constants = constants
        self.size = constants["dilute"].shape[0]
        self.surface = Surface(constants["outer"], constants["inner"], glow_of(substrate))
        self.plain_ground = self._wetted(_unbrightened(substrate))
        self.brightening = self._wetted(substrate) - self.plain_ground
        # Inks act on each other by their shares above this total, and by their amounts below it.
        self.onset = constants.get("onset", _NOTHING)
        self._opaque = np.mean(constants["extender_scattering"]) > 1
        self._curves = [
            (knot, constants["curves"][index, :]) for index, knot in enumerate(constants["knots"])
        ]

    def _wetted(self, paper: Array) -> Array:
        """Paper reflects differently under a film. The factor acts on the odds, which keeps it below 1."""
        dry = np.minimum(self.surface.inward(paper), 0.9995)
        wet = dry * self.constants["wetting"]
        return wet / (wet + 1 - dry)

    def active(self, amounts: Array) -> tuple[Array, Array, Array]:
        """Each ink's effective amount, the part of that which acts as in full strength, and the extender."""
        total = column(np.sum(amounts, axis=1))
        load = np.dot(amounts, self.constants["crowding"])
        log_strength = np.dot(amounts / (total + self.onset), self.constants["influence"])
        if "reach" in self.constants:  # format 1 has no body
            # Past the strongest sample it stops growing, or it would run away.
            past = np.maximum(total / self.constants["reach"], 1.0)
            log_strength = log_strength + column(np.dot(amounts, self.constants["body"])) / past
        for knot, heights in self._curves:
            log_strength = log_strength + load / (load + knot) * heights
        effective = amounts * np.exp(log_strength)
        return effective, effective * load / (load + self.constants["middle"]), np.maximum(1 - total, 0.0)

    def optics(self, amounts: Array, thickness: Array = 1.0) -> tuple[Array, Array, Array]:
        """Ground, absorption and scattering for each row of ink fractions."""
        return self._optics(self.active(amounts), thickness)

    def _optics(self, active: "tuple[Array, Array, Array]", thickness: Array) -> tuple[Array, Array, Array]:
        constants = self.constants
        effective, full, extender = active
        effective, full, extender = effective * thickness, full * thickness, extender * thickness
        absorption = np.dot(effective - full, constants["dilute"]) + np.dot(full, constants["full"])
        scattering = np.dot(effective, constants["scattering"])
        # Brighteners shine only by the ultraviolet that the film lets through.
        lit = np.exp(-column(np.dot(effective, constants["blocking"])))
        return (
            lit * self.brightening + self.plain_ground,
            absorption + extender * constants["extender_absorption"],
            scattering + extender * constants["extender_scattering"],
        )

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        active = self.active(amounts)
        ground, absorption, scattering = self._optics(active, thickness)
        inside = film_over(ground, absorption, scattering, self.constants["unevenness"])
        spectra = self.surface.outward(inside) + self.sheen(amounts)
        if "emission" in self.constants:
            emitted = np.dot(self.excited(active[0] * thickness), self.constants["emission"])
            spectra += emitted * self.escape(absorption)
        return spectra

    def excited(self, effective: Array) -> Array:
        """How much of each fluorescent ink the light reaches: every ink that absorbs the same light shades it."""
        return effective / (np.dot(effective, self.constants["shading"]) + 1)

    def escape(self, absorption: Array) -> Array:
        """The share of emitted light that gets out of the film."""
        return self.substrate / (absorption * self.constants["reabsorption"] + 1)

    def sheen(self, amounts: Array) -> Array:
        """What these inks add to the reflection off the surface: a rich film is glossier than a poor one."""
        total = column(np.sum(amounts, axis=1))
        richness = total / (total + self.constants["knots"][-1])
        terms = np.dot(amounts, self.constants["sheen"]) / (total + _NOTHING)
        return (
            np.exp(terms[:, 0:1] + richness * (terms[:, 1:2] + richness * terms[:, 2:3])) - 1
        ) * self.surface.outer

    def additive(self, reflectance: Array) -> Array:
        inside = self.surface.inward(reflectance)
        if self._opaque:
            return to_ks(inside)
        # The absorption of a clear film: `film_over`, solved for it.
        depth = -0.5 * np.log(inside)
        half = depth * self.constants["unevenness"] / 2
        return depth * (half + np.sqrt(half * half + 1))

    def on_paper(self, substrate: Array) -> "Film":
        return Film(substrate, self.constants)
