"""How each sample's predicted spectrum follows each unknown of a film."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, groupby
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.mixing.film import Film, film_over
from edge.core.mixing.models import PEDESTAL, perceived
from edge.fitting.film.unknowns import ROOT_HALF, SHEEN_SCALES, SMOOTH, FilmUnknowns, Flags, Floats, Indices

_NUDGE = 1e-6
_BATCH_SIZE = 6000  # samples times unknowns: 1.5 MB of slopes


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


class Tile(NamedTuple):
    """A block of the curvature, and the part of a batch's slopes that bears on it."""

    row: int
    column: int
    row_unknowns: slice
    column_unknowns: slice
    start: int  # among the batch's samples
    stop: int


class Batch(NamedTuple):
    """Samples with the same number of inks."""

    rows: Indices
    inks: Indices  # rows x inks, rising
    tiles: list[Tile]


class FilmSlopes:
    def __init__(self, layout: FilmUnknowns, unknowns: Floats, amounts: Floats) -> None:
        self._layout = layout
        self._amounts = amounts
        self._film = film = layout.film(unknowns)
        ground, absorption, scattering = film.optics(amounts)
        sheen = film.sheen(amounts)
        self._effective, self._full, self._extender = film.active(amounts)
        emitted = film.excited(self._effective) @ film.constants["emission"] if layout.fluorescent else None

        def seen(ground: Floats, absorption: Floats, scattering: Floats) -> Floats:
            inside = film_over(ground, absorption, scattering, film.constants["unevenness"])
            glow = 0.0 if emitted is None else emitted * film.escape(absorption)
            return np.asarray(perceived(film.surface.outward(inside) + sheen + glow))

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
            [slope(perceived(layout.film(one).reflectance(amounts))) for one in nudged]
        )
        self._absorption = absorption
        self._load = amounts @ film.constants["crowding"]

    def slips(self, batch: Batch) -> Floats:
        """Rows x (2 + inks) x bands: for a thicker film, for more sheen, and for more of each ink."""
        absorbing, _, scatter, blocking = self._by_constants(batch)
        by_ink = absorbing + scatter + blocking + self._by_fluorescence(batch, {})
        by_thickness = by_ink.sum(axis=0) + self._by_extender(batch.rows).sum(axis=0)
        return np.stack([by_thickness, self._by_sheen[batch.rows], *by_ink], axis=1)

    def design(self, batch: Batch) -> Floats:
        """Unknowns x rows x bands: the block of each row's first ink, of its second, and so on, and the set's."""
        layout, rows, inks = self._layout, batch.rows, batch.inks.T
        design = np.zeros((len(inks) * layout.own + layout.shared, len(rows), BANDS))
        blocks = design[: -layout.shared].reshape(len(inks), layout.own, len(rows), BANDS)
        own = {kind: blocks[:, span] for kind, span in layout.ink_spans.items()}
        shared = {kind: design[-layout.shared :][span] for kind, span in layout.set_spans.items()}
        smooth, bands = SMOOTH.T[:, None], np.arange(BANDS)

        by_absorbing, by_full, by_scatter, by_blocking = self._by_constants(batch)
        by_ink = by_absorbing + by_scatter + by_blocking
        own["absorption"][:, bands, :, bands] = by_absorbing.transpose(2, 0, 1)
        own["strength"][:, 0], own["blocking"][:, 0] = by_ink, by_blocking
        by_level, by_ink = by_ink, by_ink + self._by_fluorescence(batch, shared)
        own["scattering_level"][:, 0] = by_scatter
        np.multiply(by_full[:, None], smooth, out=own["shift"])
        np.multiply(by_scatter[:, None], smooth, out=own["scattering_shape"])
        shared["set_scattering"][:] = by_scatter.sum(axis=0) * smooth

        load = self._load[rows, inks][:, None, :, None]
        own["curve"][:] = by_ink[:, None] * (load / (load + layout.knots[:, None, None]))
        own["curve"] -= by_level[:, None] * layout.at_middle[:, None, None]
        shared["set_curve"][:] = own["curve"].sum(axis=0)

        amounts = self._amounts[rows, inks][..., None]
        total = amounts.sum(axis=0)
        own["body"][:, 0] = amounts / layout.reach * by_ink.sum(axis=0)
        shared["set_body"][:] = own["body"].sum(axis=0)
        if len(inks) > 1:
            # Giver x taker x rows x bands.
            sway = amounts / (total + self._film.onset) * layout.influence_scale(self._film.onset)
            by_pair = sway[:, None] * layout.unlike[inks[:, None], inks][..., None] * by_ink
            back, order = by_pair.transpose(1, 0, 2, 3), np.arange(len(inks))
            by_part = (by_pair + np.sign(order[:, None] - order)[..., None, None] * back) * ROOT_HALF
            slots = layout.pair_slots[inks[:, None], inks]
            own["pair"][np.arange(len(inks))[:, None], slots, np.arange(len(rows))] = by_part
            own["giver"][:, 0], own["taker"][:, 0] = by_pair.sum(axis=1), by_pair.sum(axis=0)
            own["transfer"][:] = own["giver"] - own["taker"]
            own["mutual"][:] = own["giver"] + own["taker"]
            shared["set_pair"][:] = own["giver"].sum(axis=0)

        powers = (total / (total + layout.knots[-1])) ** np.arange(3)[:, None, None]
        shared["set_sheen"][:] = self._by_sheen[rows] * (powers * SHEEN_SCALES[:, None, None])
        own["sheen"][:] = (amounts / total)[:, None] * shared["set_sheen"]

        shared["extender_level"][:] = by_extender = self._by_extender(rows)
        shared["extender_shape"][:] = (by_extender[:, None] * smooth).reshape(-1, len(rows), BANDS)
        shared["wetting"][:] = self._by_wetting[rows] * smooth
        shared["scalars"][:] = self._by_scalars[:, rows]
        shared["outer"][:] = shared["scalars"][-1] * smooth
        return design

    def _by_constants(self, batch: Batch) -> tuple[Floats, Floats, Floats, Floats]:
        """Inks x rows x bands, for a relative change of an ink's absorption, full absorption, scattering, blocking."""
        constants, rows, inks = self._film.constants, batch.rows, batch.inks.T
        effective, full = self._effective[rows, inks][..., None], self._full[rows, inks][..., None]
        by_full = self._by_absorption[rows] * full * constants["full"][inks]
        return (
            by_full + self._by_absorption[rows] * (effective - full) * constants["dilute"][inks],
            by_full,
            self._by_scattering[rows] * effective * constants["scattering"][inks],
            self._by_blocking[rows] * (effective * constants["blocking"][inks][..., None]),
        )

    def _by_fluorescence(self, batch: Batch, shared: dict[str, Floats]) -> Floats | float:
        """Inks x rows x bands: what more of each ink does to the light emitted. Fills in the `shared` slopes."""
        if not self._layout.fluorescent:
            return 0.0
        film, rows, shining = self._film, batch.rows, self._layout.fluorescent
        effective, absorption = self._effective[rows], self._absorption[rows]
        shown = film.escape(absorption) / (3 * self.predicted[rows] ** 2)
        # Fluorescent inks x rows x bands, and fluorescent inks x all inks x rows.
        glow = film.excited(effective).T[shining, :, None] * film.constants["emission"][shining, None] * shown
        shade = film.constants["shading"].T[shining, :, None] * effective.T
        shade /= 1 + shade.sum(axis=1, keepdims=True)
        if shared:
            by_band = shared["emission"].reshape(len(shining), BANDS, len(rows), BANDS)
            by_band[:, np.arange(BANDS), :, np.arange(BANDS)] = glow.transpose(2, 0, 1)
            shared["shading"][:] = (-shade[..., None] * glow[:, None]).reshape(-1, len(rows), BANDS)
            shared["set_shading"][:] = -shade.sum(axis=1)[..., None] * glow
            shared["reabsorption"][:] = glow.sum(axis=0) * (film.escape(absorption) / film.substrate - 1)
        inks = batch.inks.T
        gained = (np.array(shining)[:, None, None] == inks) - shade[:, inks, np.arange(len(rows))]
        return np.asarray(np.einsum("fkr,frb->krb", gained, glow))

    def _by_extender(self, rows: Indices) -> Floats:
        constants = self._film.constants
        by_absorption = self._by_absorption[rows] * constants["extender_absorption"]
        by_scattering = self._by_scattering[rows] * constants["extender_scattering"]
        return np.asarray(np.stack([by_absorption, by_scattering]) * self._extender[rows])

    def families(self, members: list[Indices]) -> Iterator[Family]:
        """The same slopes for one group of `family_members` at a time, which is plainer and slower."""
        for rows in members:
            inks = np.flatnonzero(self._amounts[rows[0]])
            batch = Batch(rows, np.tile(inks, (len(rows), 1)), [])
            by_thickness, by_sheen, *by_ink = self.slips(batch).transpose(1, 0, 2)
            places = self._layout.places_of(batch.inks[:1])[:, 0]
            slopes = self.design(batch).transpose(1, 2, 0)
            yield Family(rows, places, slopes, np.stack(by_ink, axis=-1), by_thickness, by_sheen)


def batches(amounts: Floats, layout: FilmUnknowns, chosen: Flags) -> list[Batch]:
    """The chosen samples in order of their inks, cut so that a batch's slopes stay small."""
    found = []
    counts = np.count_nonzero(amounts, axis=1)
    for count in sorted(set(counts[chosen].tolist())):
        rows = np.flatnonzero((counts == count) & chosen)
        inks = np.nonzero(amounts[rows])[1].reshape(-1, count)
        order = np.lexsort(inks.T[::-1])
        most = max(_BATCH_SIZE // (count * layout.own + layout.shared), 1)
        for start in range(0, len(rows), most):
            part = order[start : start + most]
            found.append(Batch(rows[part], inks[part], list(_tiles(inks[part], layout))))
    return found


def _tiles(inks: Indices, layout: FilmUnknowns) -> Iterator[Tile]:
    blocks = [*inks.T.tolist(), [len(layout.mixed_inks)] * len(inks)]
    spans = [slice(slot * layout.own, (slot + 1) * layout.own) for slot in range(inks.shape[1])]
    spans.append(slice(-layout.shared, None))
    for first, second in combinations_with_replacement(range(len(blocks)), 2):
        start = 0
        for (column, row), run in groupby(zip(blocks[first], blocks[second], strict=True)):
            stop = start + len(list(run))
            yield Tile(row, column, spans[second], spans[first], start, stop)
            start = stop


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
