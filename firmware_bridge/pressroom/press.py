"""A virtual offset press with synthetic inks.

It is what the models are tested against, so it shares no code with them and holds more physics:
the film is a patchwork of thicknesses, each with its own surface; it is built up from thin layers;
pigments crowd, clump, bronze and act on each other; brighteners go dark under ink.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from firmware_bridge.pressroom.press_inks import BASES, COATED, NANOMETRES, Curve, Pigment

LADDER_STEPS = (1.0, 3.0, 8.0, 18.0, 35.0, 60.0, 100.0)

_UNEVENNESS = 0.28  # standard deviation of the log of the local thickness
_DOUBLINGS = 14
_ENTERING, _TRAPPED, _GLOSS = 0.96, 0.56, 0.004
_EXTENDER_ABSORPTION = 0.004 * (450 / NANOMETRES) ** 4


class VirtualPress:
    """Prints recipes, given as percent by ink name, and returns 31 reflectance factors.

    `series` seeds what belongs to the inks (how they act on each other), and `seed` the noise.
    `strengths` holds each ink's present delivery, as a factor on the one that the ladders had.
    """

    def __init__(
        self,
        seed: int = 0,
        *,
        series: int = 0,
        inks: Mapping[str, Pigment] = BASES,
        paper: Curve = COATED,
        film_noise: float = 0.012,
        instrument_noise: float = 0.0005,
        interaction: float = 0.10,
        extender_scattering: float = 0.01,
    ) -> None:
        self.inks = list(inks)
        self.paper = paper
        self.film_noise = film_noise
        self.instrument_noise = instrument_noise
        self.strengths = dict.fromkeys(inks, 1.0)
        self._pigments = list(inks.values())
        self._extender_scattering = extender_scattering
        self._random = np.random.default_rng(seed)
        self._influence = np.random.default_rng(series).normal(0, interaction, (len(inks), len(inks)))
        np.fill_diagonal(self._influence, 0)

    def deliver(self, spread: float = 0.08) -> None:
        """Replaces every ink by a delivery of another strength."""
        self.strengths = {ink: float(self._random.normal(1, spread)) for ink in self.inks}

    def print(self, recipe: Mapping[str, float], thickness: float = 1.0) -> Curve:
        """One print, whose film is a little off the thickness asked for."""
        return self.ideal(recipe, thickness * self._random.normal(1, self.film_noise))

    def read(self, reflectance: Curve) -> Curve:
        """What an instrument makes of a print."""
        noise = self._random.normal(0, self.instrument_noise, len(reflectance)) * (0.3 + reflectance)
        return np.maximum(reflectance * self._random.normal(1, self.instrument_noise) + noise, 0)

    def measure(self, recipe: Mapping[str, float], thickness: float = 1.0) -> Curve:
        return self.read(self.print(recipe, thickness))

    def ladders(self, steps: Sequence[float] = LADDER_STEPS) -> list[tuple[dict[str, float], Curve]]:
        """The bare paper and each ink at each step: recipes with their readings."""
        recipes = [{}, *({ink: step} for ink in self.inks for step in steps)]
        return [(recipe, self.measure(recipe)) for recipe in recipes]

    def ideal(self, recipe: Mapping[str, float], thickness: float = 1.0) -> Curve:
        """The print with no noise. No ink at all means the bare paper."""
        if not any(recipe.values()):
            return self.paper.copy()
        absorption, scattering = self._optics(recipe)
        nodes, weights = np.polynomial.hermite_e.hermegauss(7)
        local = thickness * np.exp(_UNEVENNESS * nodes - _UNEVENNESS**2 / 2)[:, None]
        reflected, passed = _layer(absorption * local, scattering * local)

        plain = np.minimum(self.paper, 0.88)
        beneath = (plain - _GLOSS) / (_ENTERING * (1 - _TRAPPED) + _TRAPPED * (plain - _GLOSS))
        body = reflected + passed**2 * beneath / (1 - reflected * beneath)
        emerging = _ENTERING * (1 - _TRAPPED) * body / (1 - _TRAPPED * body)
        # Brighteners are lit through the film in the violet, and seen through it in the blue.
        glow = (self.paper - plain) * passed[:, :1] * passed
        bronze = 0.003 * np.tanh(absorption / 3)
        return np.asarray(weights @ (emerging + glow) / weights.sum() + _GLOSS + bronze)

    def _optics(self, recipe: Mapping[str, float]) -> tuple[Curve, Curve]:
        mass = np.zeros(len(self.inks))
        for name, percent in recipe.items():
            mass[self.inks.index(name)] = percent / 100
        pigment = mass * [self.strengths[ink] for ink in self.inks]
        # A pigment is crowded by all the others, but most by its own kind.
        crowd = 0.7 * pigment.sum() + 0.3 * pigment
        active = pigment * (1 + self._influence @ (mass / mass.sum()))
        clear = max(1 - mass.sum(), 0)
        absorption = clear * _EXTENDER_ABSORPTION
        scattering = np.full(len(NANOMETRES), clear * self._extender_scattering)
        for ink, amount, crowded in zip(self._pigments, active, crowd, strict=True):
            # Clumps hide their inner pigment, which costs most where it absorbs most.
            clumping = 1 + ink.crowding * crowded * (0.8 + 0.2 * ink.absorption / ink.absorption.max())
            absorption = absorption + amount * ink.absorption / clumping
            scattering = scattering + amount * ink.scattering / (1 + 0.5 * ink.crowding * crowded)
        return absorption, scattering


def _layer(absorption: Curve, scattering: Curve) -> tuple[Curve, Curve]:
    """Reflectance and transmittance of a film, by stacking a very thin sheet on itself again and again."""
    reflected = scattering / (2**_DOUBLINGS + scattering)
    passed = (1 - reflected) * np.exp(-absorption / 2**_DOUBLINGS)
    for _ in range(_DOUBLINGS):
        bounces = 1 / (1 - reflected**2)
        reflected, passed = reflected * (1 + passed**2 * bounces), passed**2 * bounces
    return reflected, passed
