"""The unknowns of one press or paper: what is believed of them beforehand, and what they do to a print."""

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.mixing.models import PEDESTAL, Model, perceived
from edge.core.mixing.press import Tone, richness
from edge.fitting.shop.jumps import Floats
from edge.fitting.shop.records import RESPONSE_SPREAD

POWERS = 4  # of the tone curve
_PLACES = np.linspace(0, BANDS - 1, 6)
_HUMPS = np.exp(-0.5 * ((np.arange(BANDS) - _PLACES[:, None]) / (0.7 * _PLACES[1])) ** 2)
# Each shape is a polynomial in the depth of tone: level, then three that leave the bare paper alone.
_SHAPES = np.array([[1.0, -1, 0, 0], [0, 4, -4, 0], [0, 6, -18, 12], [0, 0, 0, 1]])
# A row for each unknown of a tone curve: its terms in each band. Flat ones come first, then tinted ones.
TONES: Floats = np.concatenate(
    [
        _SHAPES[:, :, None] * np.ones(BANDS),
        (_SHAPES[:2, None, :, None] * _HUMPS[:, None, :]).reshape(-1, POWERS, BANDS),
    ]
)
FLAT_TONES = len(_SHAPES)

# Standard deviations. Our choices, from the size of the effects in docs/presses.md; the prints rescale them.
PRESS = {
    "film": 0.4,
    "response": RESPONSE_SPREAD,
    "rich_film": 0.12,
    "transfer": 0.05,
    "tack": 0.02,
    "sensitivity": 1.5,
    "strengths": 0.02,
    "tone": 0.008,
    "tint": 0.002,
    "veil": 0.003,
}
PAPER = PRESS | {
    "film": 0.15,
    "response": 0.0,
    "transfer": 0.03,
    "tack": 0.01,
    "sensitivity": 0.0,
    "tone": 0.015,
    "tint": 0.004,
    "veil": 0.012,
}
OWN = dict.fromkeys(PRESS, 0.0) | {"response": RESPONSE_SPREAD}


_BY_SHARE = 0.25  # of the sensitivity: how much of it may act in pale tints too


def loading_of(model: Model, strongest: Floats) -> Floats:
    """For each ink, the log of how much more colour it gives undiluted than thinned and laid thicker.

    An ink that gives less than the others may be transferring worse, and another press may feel that more.
    """
    strong = np.diag(0.6 * strongest)
    thinned, thicker = (perceived(model.reflectance(strong / 4, 4 * film)) for film in (1.0, 1.05))
    slopes = (thicker - thinned) / np.log(1.05)
    gain = np.sum(slopes * (perceived(model.reflectance(strong)) - thinned), axis=1)
    loading = np.clip(gain / (np.sum(slopes**2, axis=1) + 1e-6), -0.7, 0.7)
    return np.asarray(loading - loading.mean())


class Terms:
    """Where each kind lies among the unknowns of one setup."""

    def __init__(self, loading: Floats, spreads: dict[str, float]) -> None:
        self._loading, inks = loading, len(loading)
        sizes = {
            "film": 1,
            "response": 1,
            "rich_film": 2,  # by richness, and by the total of ink
            "transfer": inks,
            "tack": inks,  # as transfer, but by each ink's share of the inks, however pale the tint
            "sensitivity": 2,  # transfer and tack, as far as they follow `loading_of`
            "strengths": inks,
            "tone": FLAT_TONES,
            "tint": len(TONES) - FLAT_TONES,
            "veil": 2,  # everywhere, and by richness
        }
        ends = np.cumsum(list(sizes.values()))
        self.places = {kind: np.arange(end - sizes[kind], end) for kind, end in zip(sizes, ends, strict=True)}
        self.count = int(ends[-1])
        self.spreads = spreads
        self.free = np.flatnonzero(np.repeat([spreads[kind] for kind in sizes], list(sizes.values())))

    def on_film(self, amounts: Floats, thickness: Floats) -> Floats:
        """What each unknown adds to the log of each print's film."""
        effects = np.zeros((len(amounts), self.count))
        effects[:, self.places["film"]] = 1
        effects[:, self.places["response"]] = np.log(thickness)[:, None]
        effects[:, self.places["rich_film"][:1]] = richness(amounts)
        transfer, tack = self.by_ink(np.eye(self.count))
        return np.asarray(
            effects + amounts @ transfer.T + amounts / amounts.sum(axis=1, keepdims=True) @ tack.T
        )

    def by_ink(self, unknowns: Floats) -> tuple[Floats, Floats]:
        """For each row of unknowns, what each ink adds to the log of the film: by its amount, and by its share."""
        part = {kind: unknowns[:, places] for kind, places in self.places.items()}
        return (
            part["transfer"] + part["rich_film"][:, 1:] + part["sensitivity"][:, :1] * self._loading,
            part["tack"] + part["sensitivity"][:, 1:] * self._loading * _BY_SHARE,
        )

    def on_surface(self, amounts: Floats) -> Floats:
        """What each unknown adds, in each print, to each weight of TONES and last to the veil."""
        effects = np.zeros((len(amounts), len(TONES) + 1, self.count))
        effects[:, np.arange(len(TONES)), np.concatenate([self.places["tone"], self.places["tint"]])] = 1
        effects[:, -1, self.places["veil"]] = np.column_stack([np.ones(len(amounts)), richness(amounts)])
        return effects


def tone_slopes(tone: Tone, spectra: Floats) -> Floats:
    """How each weight of TONES moves what `tone` makes of each spectrum."""
    powers = tone.depth(spectra)[:, None] ** np.arange(TONES.shape[1])[:, None]
    root = np.sqrt(np.maximum(tone.of(spectra) - tone.veil + PEDESTAL, PEDESTAL / 4) * tone.white)
    return np.asarray(np.einsum("kpb,npb->nkb", TONES, powers) * 2 * root[:, None])
