"""The default halftone model: the mean of two smoothing splines from CMY dots to Lab.

A quintic polyharmonic spline is best between widely spaced levels. A product of one curve for each ink
is best on dense or scattered charts, where it can follow the kinks of dot gain.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from edge.core.arrays import Array
from edge.fitting.halftone.chart import distances

_POWERS = np.array([p for p in itertools.product(range(3), repeat=3) if sum(p) <= 2 or p == (1, 1, 1)])
_SMOOTHINGS = 10.0 ** np.arange(-10, 0, 0.5)  # relative to the kernel's largest eigenvalue
_CHUNK = 256
# Our choices: well beyond what the patches of a sound chart miss by.
_MISREAD_SIGMAS = 12.0  # times the median miss
_MISREAD_DE76 = 5.0
_MOST_MISREAD = 0.03  # of the chart


def _quintic(first: Array, second: Array) -> Array:
    r = distances(first, second)
    square = r * r
    return -square * square * r


def _product(first: Array, second: Array) -> Array:
    """Matérn 5/2 along each ink."""
    shape, decay = 1.0, 0.0
    for ink in range(3):
        r = np.abs(first[:, ink, None] - second[:, ink])
        shape, decay = shape * (1 + r + r * r / 3), decay - r
    return shape * np.exp(decay)


_KERNELS: tuple[Callable[[Array, Array], Array], ...] = (_quintic, _product)


def _trend(dots: Array) -> Array:
    return np.prod((dots[:, None, :] - 0.5) ** _POWERS, axis=2)


class Spline:
    """`smoothing` has a number for each of the two splines, from `tune`."""

    def __init__(self, dots: Array, lab: Array, smoothing: Sequence[float]) -> None:
        self._dots = dots
        self._weights = []
        self._trend = np.zeros((len(_POWERS), 3))
        trend = _trend(dots)
        wanted = np.vstack([lab, self._trend])
        for kernel, amount in zip(_KERNELS, smoothing, strict=True):
            near = kernel(dots, dots) + amount * np.eye(len(dots))
            system = np.block([[near, trend], [trend.T, -1e-12 * np.eye(len(_POWERS))]])
            solution = np.linalg.solve(system, wanted) / len(_KERNELS)
            self._weights.append(solution[: len(dots)])
            self._trend += solution[len(dots) :]

    def lab(self, dots: Array) -> Array:
        lab = _trend(dots) @ self._trend
        for first in range(0, len(dots), _CHUNK):
            rows = slice(first, first + _CHUNK)
            for kernel, weights in zip(_KERNELS, self._weights, strict=True):
                lab[rows] += kernel(dots[rows], self._dots) @ weights
        return lab


@dataclass(frozen=True)
class Tuning:
    smoothing: list[float]
    misses: Array  # ΔE76 of each kept patch when it is left out of the fit
    misread: list[int]  # rows that their neighbours contradict; the rest are kept


def tune(dots: Array, lab: Array) -> Tuning:
    """The smoothing that best predicts each patch from the others, once misread patches are out."""
    kept = np.arange(len(dots))
    while True:
        fits = [_LeaveOneOut(kernel, dots[kept], lab[kept]) for kernel in _KERNELS]
        room = int(_MOST_MISREAD * len(dots)) - (len(dots) - len(kept))
        misread = fits[-1].misread(room)
        if not misread:
            misses = np.linalg.norm(np.mean([fit.misses for fit in fits], axis=0), axis=1)
            return Tuning(
                [fit.smoothing for fit in fits], misses, sorted({*range(len(dots))} - {*kept.tolist()})
            )
        kept = np.delete(kept, misread)


class _LeaveOneOut:
    """Rippa's identity gives every left-out miss, for any smoothing, from one decomposition."""

    def __init__(self, kernel: Callable[[Array, Array], Array], dots: Array, lab: Array) -> None:
        beyond_trend = np.linalg.qr(_trend(dots), "complete")[0][:, len(_POWERS) :]
        values, vectors = np.linalg.eigh(beyond_trend.T @ kernel(dots, dots) @ beyond_trend)
        self._lab = lab
        self._basis = beyond_trend @ vectors
        self._values = np.maximum(values, 0)
        squares, seen = self._basis**2, self._basis.T @ lab

        def misses(smoothing: float) -> Array:
            gains = 1 / (self._values + smoothing)
            return self._basis @ (seen * gains[:, None]) / np.maximum(squares @ gains, 1e-12)[:, None]

        self.smoothing: float = min(
            (_SMOOTHINGS * values[-1]).tolist(),
            key=lambda amount: np.linalg.norm(misses(amount), axis=1).mean(),
        )
        self.misses = misses(self.smoothing)

    def misread(self, most: int) -> list[int]:
        """Worst first, each judged with the earlier ones gone, since a bad patch taints its neighbours."""
        precision = self._basis / (self._values + self.smoothing) @ self._basis.T
        found: list[int] = []
        while len(found) < most:
            sureness = np.maximum(precision.diagonal(), 1e-12)
            misses = np.linalg.norm(precision @ self._lab, axis=1) / sureness
            misses[found] = 0
            sigmas = misses * np.sqrt(sureness)
            worst = int(sigmas.argmax())
            if misses[worst] < _MISREAD_DE76 or sigmas[worst] < _MISREAD_SIGMAS * np.median(sigmas):
                break
            found.append(worst)
            precision = precision - np.outer(precision[worst], precision[worst]) / sureness[worst]
        return found
