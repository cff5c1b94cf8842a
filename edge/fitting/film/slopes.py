"""How each sample's predicted spectrum follows each unknown of a film."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.mixing.film import Film, film_over
from edge.core.mixing.models import PEDESTAL, perceived
from edge.fitting.film.unknowns import SHEEN_SCALES, SMOOTH, FilmUnknowns, Floats, Indices

_NUDGE = 1e-6


def unperceived(values: Floats) -> Floats:
    return np.maximum(values**3 - PEDESTAL, 0)


class Family(NamedTuple):
    """Samples of the same inks. They touch only a few of the unknowns, and the same few."""

    rows: Indices
    places: Indices
    slopes: Floats  # rows x bands x places
    by_ink: Floats  # rows x bands x inks: for more of that ink
    by_thickness: Floats  # rows x bands
    by_sheen: Floats  # rows x bands


class FilmSlopes:
    def __init__(self, layout: FilmUnknowns, unknowns: Floats, amounts: Floats) -> None:
        self._layout = layout
        self._amounts = amounts
        self._film = film = layout.film(unknowns)
        ground, absorption, scattering = film.optics(amounts)
        sheen = film.sheen(amounts)

        def seen(ground: Floats, absorption: Floats, scattering: Floats) -> Floats:
            inside = film_over(ground, absorption, scattering, film.constants["unevenness"])
            return np.asarray(perceived(film.surface.outward(inside) + sheen))

        def slope(nudged: Floats) -> Floats:
            return (nudged - self.predicted) / _NUDGE

        more = 1 + _NUDGE
        self.predicted = seen(ground, absorption, scattering)
        self._by_absorption = slope(seen(ground, absorption * more, scattering)) / absorption
        self._by_scattering = slope(seen(ground, absorption, scattering * more)) / scattering
        wetter = Film(film.substrate, film.constants | {"wetting": film.constants["wetting"] * more})
        self._by_wetting = slope(perceived(wetter.reflectance(amounts)))
        by_ground = slope(seen(ground * more, absorption, scattering))
        self._by_sheen = (sheen + film.surface.outer) / (3 * self.predicted**2)
        self._by_blocking = by_ground * (film.plain_ground / ground - 1)
        nudged = [
            unknowns + _NUDGE * (np.arange(layout.count) == place) for place in layout.places["scalars"]
        ]
        self._by_scalars = np.stack(
            [slope(perceived(layout.film(one).reflectance(amounts))) for one in nudged], -1
        )
        self._effective, self._full, self._extender = film.active(amounts)
        self._load = amounts @ film.constants["crowding"]

    def families(self, members: list[Indices]) -> Iterator[Family]:
        return map(self._family, members)

    def _family(self, rows: Indices) -> Family:
        layout, constants, place = self._layout, self._film.constants, self._layout.places
        inks = np.flatnonzero(self._amounts[rows[0]])
        amounts, effective, full = (
            array[np.ix_(rows, inks)] for array in (self._amounts, self._effective, self._full)
        )
        by_absorption, by_scattering = self._by_absorption[rows, :, None], self._by_scattering[rows, :, None]

        # Rows x bands x inks, for a relative change of that ink's constants.
        by_full = by_absorption * full[:, None] * constants["full"][inks].T
        by_absorbing = by_full + by_absorption * (effective - full)[:, None] * constants["dilute"][inks].T
        by_scatter = by_scattering * effective[:, None] * constants["scattering"][inks].T
        by_blocking = self._by_blocking[rows, :, None] * (effective * constants["blocking"][inks])[:, None]
        by_ink = by_absorbing + by_scatter + by_blocking
        load = self._load[np.ix_(rows, inks)][:, None, :, None]
        by_curve = by_ink[..., None] * (load / (load + layout.knots) - layout.at_middle)
        share = (amounts / amounts.sum(axis=1, keepdims=True))[:, None, :, None]
        by_pair = share * layout.unlike[np.ix_(inks, inks)] * by_ink[:, :, None, :]
        total = amounts.sum(axis=1)[:, None, None]
        richness = total / (total + layout.knots[-1])
        by_sheen = self._by_sheen[rows, :, None] * richness ** np.arange(3) * SHEEN_SCALES
        mixed = ~np.eye(len(inks), dtype=bool)
        by_extender = self._extender[rows, :, None] * np.concatenate(
            [
                by_absorption * constants["extender_absorption"][:, None],
                by_scattering * constants["extender_scattering"][:, None],
            ],
            axis=-1,
        )
        terms = [
            (place["absorption"][inks], by_absorbing[..., None] * np.eye(BANDS)[:, None]),
            (place["strength"][inks], by_ink),
            (place["sheen"][inks], share * by_sheen[:, :, None]),
            (place["set_sheen"], by_sheen),
            (place["blocking"][inks], by_blocking),
            (place["shift"][inks], by_full[..., None] * SMOOTH[:, None]),
            (place["scattering_level"][inks], by_scatter),
            (place["scattering_shape"][inks], by_scatter[..., None] * SMOOTH[:, None]),
            (place["set_scattering"], by_scatter.sum(axis=-1, keepdims=True) * SMOOTH),
            (place["curve"][inks], by_curve),
            (place["set_curve"], by_curve.sum(axis=2)),
            (layout.pair_places[np.ix_(inks, inks)][mixed], by_pair[:, :, mixed]),
            (place["giver"][inks], by_pair.sum(axis=3)),
            (place["taker"][inks], by_pair.sum(axis=2)),
            (place["extender_level"], by_extender),
            (place["extender_shape"], by_extender[..., None] * SMOOTH[:, None]),
            (place["wetting"], self._by_wetting[rows, :, None] * SMOOTH),
            (place["outer"], self._by_scalars[rows, :, -1:] * SMOOTH),
            (place["scalars"], self._by_scalars[rows]),
        ]
        return Family(
            rows,
            np.concatenate([places.ravel() for places, _ in terms]),
            np.concatenate(
                [slopes.reshape(len(rows), BANDS, places.size) for places, slopes in terms], axis=-1
            ),
            by_ink,
            by_ink.sum(axis=-1) + by_extender.sum(axis=-1),
            self._by_sheen[rows],
        )


def family_members(amounts: Floats, most: int = 32) -> list[Indices]:
    """Rows grouped by which inks they hold, in groups small enough to keep memory flat."""
    groups: dict[bytes, list[int]] = {}
    for row, present in enumerate(amounts > 0):
        groups.setdefault(present.tobytes(), []).append(row)
    return [
        np.array(rows[start : start + most])
        for rows in groups.values()
        for start in range(0, len(rows), most)
    ]
