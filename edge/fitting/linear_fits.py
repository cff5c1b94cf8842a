"""Fits the two published models. Both are linear in their constants, band by band."""

from typing import Any, NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS, DARKEST
from edge.core.mixing.kubelka_munk import Surface, from_ks, glow_of, to_ks
from edge.core.mixing.models import perceived
from edge.fitting.film.unknowns import Floats
from edge.fitting.prints import most_telling

_INNER_REFLECTIONS = (0.0, 0.2, 0.4, 0.6)  # from none to that of a resin under diffuse light
_ENOUGH_FOR_SURFACE = 10  # samples for each ink; our choice


class LinearFit(NamedTuple):
    constants: dict[str, Any]
    held_out: Floats  # each sample's spectrum, as predicted by a fit without it


def fit_single_constant(substrate: Floats, amounts: Floats, spectra: Floats) -> LinearFit:
    """Unit K/S through the origin, with whichever surface constants then predict best."""
    darkest = max(float(spectra.min()), 0.0)
    outers = {0.0, min(0.5 * darkest, 0.04), min(0.9 * darkest, 0.04)}
    surfaces = [
        Surface(outer, inner, glow_of(substrate)) for outer in sorted(outers) for inner in _INNER_REFLECTIONS
    ]

    def missed(fit: LinearFit, measured: Floats) -> float:
        return float(np.abs(perceived(fit.held_out) - perceived(measured)).mean())

    some = most_telling(amounts, _ENOUGH_FOR_SURFACE * amounts.shape[1])
    if len(some) < len(amounts):  # only the likeliest few get all of a large set
        surfaces.sort(
            key=lambda one: missed(
                _single_constant(one, substrate, amounts[some], spectra[some]), spectra[some]
            )
        )
        del surfaces[3:]
    fits = (_single_constant(surface, substrate, amounts, spectra) for surface in surfaces)
    return min(fits, key=lambda fit: missed(fit, spectra))


def _single_constant(surface: Surface, substrate: Floats, amounts: Floats, spectra: Floats) -> LinearFit:
    paper, ks = to_ks(surface.inward(substrate)), to_ks(surface.inward(spectra))
    # Unweighted, the darkest step would decide alone: K/S grows without bound where the eye sees no change.
    nudge = 0.01 * (ks + 0.01)
    seen = (perceived(surface.outward(from_ks(ks))) - perceived(surface.outward(from_ks(ks + nudge)))) / nudge
    unit, held_out = _band_by_band(amounts, ks - paper, seen**2)
    constants = {"unit": np.maximum(unit, 0), "outer": surface.outer, "inner": surface.inner}
    return LinearFit(constants, surface.outward(from_ks(held_out + paper)))


def fit_density(substrate: Floats, amounts: Floats, spectra: Floats) -> LinearFit:
    """A parabola through the paper's density for each ink and band; a line for an ink with one or two steps."""
    totals = amounts.sum(axis=1, keepdims=True)
    curved = np.array([len(set(totals[column > 0, 0].tolist())) > 2 for column in amounts.T])
    density = np.log10(np.maximum(substrate, DARKEST) / np.maximum(spectra, DARKEST))
    design = np.hstack([amounts, amounts * totals * curved])
    constants, held_out = _band_by_band(design, density, np.maximum(spectra, 0.01) ** (2 / 3))
    slope, bend = np.split(constants, 2)
    return LinearFit(
        {"slope": slope, "bend": bend, "reach": float(totals.max())},
        substrate * 10 ** -np.clip(held_out, -1, 4),
    )


def _band_by_band(design: Floats, values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Weighted least squares in each band: the constants, and each value as predicted without it."""
    constants, held_out = np.empty((design.shape[1], BANDS)), np.empty_like(values)
    for band in range(BANDS):
        weighted = design.T * weights[:, band]
        normal = weighted @ design
        normal[np.diag_indices_from(normal)] += normal.diagonal() * 1e-9 + 1e-30
        solver = np.linalg.solve(normal, weighted)
        constants[:, band] = solver @ values[:, band]
        leverage = np.sum(design * solver.T, axis=1)
        miss = values[:, band] - design @ constants[:, band]
        # A value that alone fixes a constant cannot be predicted without it.
        held_out[:, band] = (values[:, band] - miss / np.maximum(1 - leverage, 1e-9)) * (leverage < 1 - 1e-7)
    return constants, held_out
