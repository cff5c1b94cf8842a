"""The samples' slopes at one film, summed into a curvature, and what its inverse says of each sample."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from edge.core.colour.bands import BANDS
from edge.fitting.film.blocks import BlockMatrix
from edge.fitting.film.noise import BAND_WEIGHTS, Noise, Whitening
from edge.fitting.film.slopes import Batch, FilmSlopes
from edge.fitting.film.unknowns import FilmUnknowns, Floats, Indices


class Slips(NamedTuple):
    """For each sample. The columns are for the film, the sheen and the weighing."""

    squares: Floats  # of its likeliest slips, in standard deviations
    visible: Floats  # the share of a slip that would show
    leftover: Floats  # the squared miss that the slips do not explain


class Linearised:
    """Misses are on the perceived scale, and `weights` says how much each sample counts."""

    def __init__(
        self, layout: FilmUnknowns, slopes: FilmSlopes, batches: list[Batch], noise: Noise, weights: Floats
    ) -> None:
        self._layout = layout
        self._slopes = slopes
        self._weights = weights
        self._noise = noise
        self._batches = [
            (batch, Whitening(slopes.slips(batch), noise, opaque=layout.opaque)) for batch in batches
        ]

    def only(self, batches: list[Batch]) -> "Linearised":
        """What it answers for other samples than these is 0."""
        return Linearised(self._layout, self._slopes, batches, self._noise, self._weights)

    def white(self, misses: Floats) -> Floats:
        white = np.zeros_like(misses)
        for batch, whitening in self._batches:
            white[batch.rows] = whitening.white(misses[batch.rows, None])[:, 0]
        return white

    def normal_equations(self, diagonal: Floats, misses: Floats) -> tuple[BlockMatrix, Floats]:
        """The samples' curvature on top of this diagonal, and their pull on the unknowns."""
        layout, roots = self._layout, np.sqrt(self._weights)
        curvature, pull = BlockMatrix(diagonal, layout.own, layout.mixed_inks), np.zeros(layout.count)
        white = self.white(misses) * roots[:, None]
        for batch, _, design in self._designs(lambda rows, own: own.matrices() * roots[rows, None, None]):
            pulls = np.einsum("urb,rb->ur", design, white[batch.rows])
            pull += np.bincount(layout.places_of(batch.inks).ravel(), pulls.ravel(), layout.count)
            flat = design.reshape(len(design), -1)
            for row, column, down, across, start, stop in batch.tiles:
                part, block = flat[:, start * BANDS : stop * BANDS], curvature.block(row, column)
                block += part[down] @ part[across].T
        return curvature, pull

    def taken_slips(self, covariance: BlockMatrix) -> Floats:
        """For each sample, how much of each kind of slip the fit would take for a change of the film's constants."""
        taken = np.empty((len(self._weights), 3))
        for batch, _, design in self._designs(lambda _, own: own.matrices() @ own.white_slips.mT):
            taken[batch.rows] = _by_kind(_explained(covariance, batch, design).diagonal(axis1=1, axis2=2))
        return taken

    def held_out(
        self, covariance: BlockMatrix, misses: Floats, step: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Each sample's miss by a fit without it, its surprise, and `taken_slips`. `step` leads to the optimum."""
        count, white = len(misses), self.white(misses)
        held, surprise, taken_slips = np.zeros_like(misses), np.zeros(count), np.zeros((count, 3))
        for batch, whitening, design in self._designs(lambda _, own: own.matrices()):
            rows, taken = batch.rows, _explained(covariance, batch, design)
            weights = self._weights[rows, None, None]
            miss = (white[rows] - np.einsum("urb,ur->rb", design, step[self._layout.places_of(batch.inks)]))[
                ..., None
            ]
            left_out = np.linalg.solve(np.eye(BANDS) - weights * taken, miss)
            held[rows] = whitening.undone(left_out.mT)[:, 0]
            if (partly := weights[:, 0, 0] < 1).any():
                miss[partly] = np.linalg.solve(
                    np.eye(BANDS) + (1 - weights[partly]) * taken[partly], miss[partly]
                )
            surprise[rows] = np.sum(left_out * miss, axis=(1, 2))
            taken_slips[rows] = _by_kind(
                np.sum(whitening.white_slips @ taken * whitening.white_slips, axis=2)
            )
        return held, surprise, taken_slips

    def slips(self, misses: Floats, taken: Floats) -> Slips:
        squares, visible, leftover = np.empty_like(taken), np.empty_like(taken), np.empty(len(misses))
        for batch, whitening in self._batches:
            rows = batch.rows
            slipped = whitening.white(misses[rows, None]) @ whitening.white_slips.mT
            left = misses[rows] - (slipped @ whitening.slips)[:, 0]
            leftover[rows] = np.sum((left * BAND_WEIGHTS) ** 2, axis=1)
            squares[rows] = _by_kind(slipped[:, 0] ** 2)
            visible[rows] = _by_kind(np.sum(whitening.white_slips**2, axis=2))
        return Slips(squares, np.maximum(visible - taken * self._weights[:, None], 0), leftover)

    def _designs(
        self, matrices_of: Callable[[Indices, Whitening], Floats]
    ) -> Iterator[tuple[Batch, Whitening, Floats]]:
        """Each batch's slopes as unknowns x samples x columns, with the bands multiplied by a matrix a sample."""
        for batch, whitening in self._batches:
            design, matrices = self._slopes.design(batch), matrices_of(batch.rows, whitening)
            product = np.empty((*design.shape[:2], matrices.shape[2]))
            np.matmul(design.transpose(1, 0, 2), matrices, out=product.transpose(1, 0, 2))
            yield batch, whitening, product


def _explained(covariance: BlockMatrix, batch: Batch, design: Floats) -> Floats:
    """For each sample, the covariance that the fit's own uncertainty gives the columns of its slopes."""
    width, flat = design.shape[2], design.reshape(len(design), -1)
    half = np.zeros_like(flat)
    for row, column, down, across, start, stop in batch.tiles:
        part, block = slice(start * width, stop * width), covariance.block(row, column)
        half[down, part] += (block / 2 if row == column else block) @ flat[across, part]
    product: Floats = design.transpose(1, 2, 0) @ half.reshape(design.shape).transpose(1, 0, 2)
    return product + product.mT


def _by_kind(by_slip: Floats) -> Floats:
    """With the columns of all inks added up."""
    return np.add.reduceat(by_slip, [0, 1, 2], axis=1)
