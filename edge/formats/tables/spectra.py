"""Spectra of any range and spacing, brought to 400..700 nm by 10."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import WAVELENGTHS
from edge.errors import InkmatchError
from edge.formats.limits import MAX_WAVELENGTH_SETS
from edge.samples import Spectrum

_Floats = np.ndarray[tuple[int, ...], np.dtype[np.float64]]  # numpy.typing is slow to import

_GRID = np.array(WAVELENGTHS, dtype=float)
_LEAST_COVERED = 220  # nm, of the 300. Our choice, like those below: the eye sees little at either end
_WIDEST_GAP = 50  # nm
_FINE_STEP = 8  # nm. Closer readings hold detail that picking every tenth nanometre would lose
_OVERSHOOT = 0.1  # how far a curve may leave its two neighbours, as a share of the spectrum's span
_ROUNDING = 1.5e-4  # of factors with four decimals


def resample(wavelengths: Sequence[float], values: Sequence[float]) -> Spectrum:
    """Reflectance factors at any wavelengths, in any order, as the 31 bands that the core uses.

    Readings on the 10 nm grid are kept as they are. Coarser or shifted ones are interpolated with the
    cubic that the ASTM E308 weights assume. Finer ones are fitted with that cubic, so that all of them count
    and the colour is kept. Missing ends repeat the nearest reading, as in E308. Noise below 0 becomes 0.

    >>> resample(range(420, 681, 20), [0.5] * 14) == (0.5,) * 31
    True
    """
    plan = _plan(tuple(wavelengths))
    if len(values) != len(wavelengths):
        raise InkmatchError(f"{len(values)} values for {len(wavelengths)} wavelengths. Export it again.")
    if plan.is_grid and math.isfinite(sum(values)) and min(values) > 0:
        return tuple(map(float, values))
    readings = np.array(values, dtype=float)[plan.order]
    if not np.isfinite(readings).all():
        raise InkmatchError("the spectrum holds a value that is not a number. Measure it again.")
    if plan.on_grid is not None and (plan.fit is None or _upsampled(plan, readings)):
        bands = readings[plan.on_grid]
    else:
        bands = np.round(_interpolated(plan, readings), 7)
    return tuple((np.maximum(bands, 0.0) + 0.0).tolist())


class _Plan(NamedTuple):
    """What depends on the wavelengths alone, and so is the same for every sample of a file."""

    order: np.ndarray
    wavelengths: _Floats
    bands: _Floats  # the grid, with each band beyond the readings moved to the nearest one
    on_grid: np.ndarray | None  # the reading at each band, if all have one
    cubic: _Floats
    fit: _Floats | None
    is_grid: bool  # whether they are just our bands


@lru_cache(maxsize=MAX_WAVELENGTH_SETS)
def _plan(stated: tuple[float, ...]) -> _Plan:
    order = np.argsort(stated)
    wavelengths = np.array(stated, dtype=float)[order]
    _check(wavelengths)
    bands = np.clip(_GRID, wavelengths[0], wavelengths[-1])
    above = np.searchsorted(wavelengths, bands)
    on_grid = above if (wavelengths[above] == bands).all() else None
    cubic = _lagrange(wavelengths, bands)
    fine = np.count_nonzero((wavelengths >= 400) & (wavelengths <= 700)) > 300 / _FINE_STEP
    fit = _fit(wavelengths, bands) if fine else None
    return _Plan(order, wavelengths, bands, on_grid, cubic, fit, stated == tuple(WAVELENGTHS))


def _check(wavelengths: _Floats) -> None:
    if len(wavelengths) < 2 or not np.isfinite(wavelengths).all():
        raise InkmatchError("the spectrum has no usable wavelengths. Export 400 to 700 nm.")
    first, last = wavelengths[0], wavelengths[-1]
    if min(last, 700) - max(first, 400) < _LEAST_COVERED:
        raise InkmatchError(
            f"the spectrum covers only {first:g} to {last:g} nm, too little for a colour. "
            "Export 400 to 700 nm."
        )
    steps = np.diff(wavelengths)
    if steps.min() < 1e-3:
        raise InkmatchError(f"{wavelengths[steps.argmin()]:g} nm is there twice. Remove one.")
    steps *= (wavelengths[1:] > 400) & (wavelengths[:-1] < 700)
    if steps.max() > _WIDEST_GAP:
        start, end = wavelengths[steps.argmax() :][:2]
        raise InkmatchError(f"the spectrum has nothing between {start:g} and {end:g} nm. Export every band.")


def _lagrange(known: _Floats, wanted: _Floats) -> _Floats:
    """Row i gives the value at wanted[i] from those at `known`: a cubic, or a parabola at either end."""
    below = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
    nodes = below[:, None] + np.arange(-1, 3)
    present = (nodes >= 0) & (nodes < len(known))
    nodes = np.clip(nodes, 0, len(known) - 1)
    at = known[nodes]
    matrix = np.zeros((len(wanted), len(known)))
    for node in range(4):
        used = present & present[:, [node]] & (np.arange(4) != node)
        factors = np.divide(wanted[:, None] - at, at[:, [node]] - at, out=np.ones(at.shape), where=used)
        matrix[np.arange(len(wanted)), nodes[:, node]] += factors.prod(axis=1) * present[:, node]
    return matrix


def _fit(wavelengths: _Floats, bands: _Floats) -> _Floats:
    """The matrix from fine readings to the bands whose cubic passes closest to them all."""
    inner = np.arange(380.0, 721.0, 10.0)
    first, last = max(wavelengths[0], 370.0), min(wavelengths[-1], 730.0)
    knots = np.array([first, *inner[(inner > first + 5) & (inner < last - 5)], last])
    used = (wavelengths >= first) & (wavelengths <= last)
    basis = _lagrange(knots, np.clip(wavelengths, first, last)) * used[:, None]
    # A slight pull towards straight lines settles any knot that has few readings near it.
    above = np.clip(np.searchsorted(wavelengths, knots), 1, len(wavelengths) - 1)
    share = (knots - wavelengths[above - 1]) / (wavelengths[above] - wavelengths[above - 1])
    lines = np.zeros(basis.T.shape)
    lines[np.arange(len(knots)), above] = share
    lines[np.arange(len(knots)), above - 1] = 1 - share
    pull = 0.02
    at_knots = np.linalg.solve(basis.T @ basis + pull * np.eye(len(knots)), basis.T + pull * lines)
    return _lagrange(knots, bands) @ at_knots


def _upsampled(plan: _Plan, readings: _Floats) -> bool:
    """Whether software drew straight lines between 10 nm readings, which are then the real ones."""
    inside = (plan.wavelengths >= 400) & (plan.wavelengths <= 700)
    lines = np.interp(plan.wavelengths[inside], plan.bands, readings[plan.on_grid])
    return bool(np.abs(lines - readings[inside]).max() <= _ROUNDING)


def _interpolated(plan: _Plan, readings: _Floats) -> _Floats:
    if plan.fit is not None:
        return plan.fit @ readings
    # Where readings are very unevenly spaced, a cubic through them can swing far out.
    above = np.clip(np.searchsorted(plan.wavelengths, plan.bands), 1, len(readings) - 1)
    neighbours = np.array([readings[above - 1], readings[above]])
    margin = _OVERSHOOT * np.ptp(readings)
    lowest = np.maximum(neighbours.min(axis=0) - margin, neighbours.min(axis=0) / 2)
    return np.asarray(np.clip(plan.cubic @ readings, lowest, neighbours.max(axis=0) + margin))
