"""Each ink's strength as a level that stays, wanders a little, and jumps when a delivery comes untold.

Levels are logs, relative to the strength that was told. Between two uses of an ink lies a gap, and each gap
has a chance that the level was drawn afresh in it. Those chances give a Gaussian prior; the prints then
give each gap's odds of a jump; and so on in turn, as in expectation propagation (Minka 2001).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Our choices of where to start. The jobs move all but the last two, as if these had been seen `_BELIEF` times.
USUAL_JUMP = 0.08  # standard deviation of a delivery's strength
_ALONE = 1 / 50  # chance in each job that an ink is replaced
_TOGETHER = 1 / 80  # chance in each job that a consignment replaces most inks at once
_BELIEF = 1.5
_IN_CONSIGNMENT = 0.9
_WANDER = 0.003  # standard deviation from one job to the next


class Chain(NamedTuple):
    """One told delivery of one ink."""

    spread: float  # of its level at the first of the times
    times: Sequence[int]  # counted in jobs, rising


class Levels:
    """A level for each time of each chain, one chain after the other."""

    def __init__(self, chains: Sequence[Chain]) -> None:
        lengths = [len(chain.times) for chain in chains]
        times = np.concatenate([chain.times for chain in chains])
        times -= times.min()
        owner = np.repeat(np.arange(len(chains)), lengths)
        self.firsts = np.cumsum([0, *lengths[:-1]])
        self._first = self.firsts[owner]
        self._start = np.array([chain.spread for chain in chains])[owner] ** 2
        self._related = owner[:, None] == owner
        self._ends = np.flatnonzero(owner[1:] == owner[:-1]) + 1  # the later level of each gap
        self._spans = times[self._ends] - times[self._ends - 1]
        self._jobs = np.arange(times.max() + 1)
        self._before = self._jobs <= times[self._ends - 1, None]
        self._within = ~self._before & (self._jobs <= times[self._ends, None])
        self._jump, self._alone, self._together = USUAL_JUMP, _ALONE, _TOGETHER
        self._renewal = 1 - (1 - _ALONE - _TOGETHER) ** self._spans

    def covariance(self) -> Floats:
        steps = np.zeros(len(self._first))
        renewal = self._renewal + self._spans * _WANDER**2 / (2 * self._jump**2)
        steps[self._ends] = -np.log(np.maximum(1 - renewal, 1e-3))
        worn = np.cumsum(steps)
        variance = self._jump**2 + (self._start - self._jump**2) * np.exp(worn[self._first] - worn)
        upper = np.triu(variance[:, None] * np.exp(-np.abs(worn - worn[:, None])) * self._related)
        return np.asarray(upper + np.triu(upper, 1).T)

    def revise(self, prior: Floats, used: NDArray[np.intp], pull: Floats, precision: Floats) -> None:
        """`pull` and `precision` are the slope and the curvature of the evidence at the `used` levels."""
        late, early = self._ends, self._ends - 1
        across = (prior[late] - prior[early])[:, used]
        assumed = np.maximum(prior[late, late] + prior[early, early] - 2 * prior[late, early], 1e-12)
        slope, seen = across @ pull / assumed, np.sum(across @ precision * across, axis=1) / assumed**2
        # What the prints say of each gap's change, with what was assumed of that gap taken out again.
        left = np.maximum(1 - assumed * seen, 1e-6)
        slope, seen = slope / left, seen / left
        size = prior[early, early] + self._jump**2
        kept = 1 / (1 + size * seen)
        odds = np.exp(np.minimum(0.5 * slope**2 * size * kept, 20.0)) * np.sqrt(kept)
        chance = self._chances(odds)
        squares = ((slope * size * kept) ** 2 + size * kept) / size
        weight = chance * (1 - kept)
        scale = (weight @ squares * self._jump**2 + 4 * _BELIEF * USUAL_JUMP**2) / (
            weight.sum() + 4 * _BELIEF
        )
        self._jump = float(np.sqrt(np.clip(scale, 0.04**2, 0.25**2)))
        # The Gaussian gap whose mean change is that of the mixture of "jumped" and "stayed".
        self._renewal += 0.5 * (chance / (1 + size * seen * (1 - chance)) - self._renewal)

    def _chances(self, odds: Floats) -> Floats:
        """Each gap's chance of a jump, from how much better a jump explains the prints than none."""
        stays = (1 - self._alone) ** self._spans
        stays_in_consignment = stays * (1 - _IN_CONSIGNMENT)
        plain, consigned = (stay + (1 - stay) * odds for stay in (stays, stays_in_consignment))
        covered, consignments = self._consignments(np.log(consigned / plain))
        alone = (1 - covered) * (1 - stays) * odds / plain
        quiet = (1 - covered) @ self._spans
        self._alone = float(np.clip((alone.sum() + _BELIEF) / (quiet + _BELIEF / _ALONE), 1e-4, 0.2))
        self._together = (consignments + _BELIEF) / (len(self._jobs) + _BELIEF / _TOGETHER)
        return np.asarray(alone + covered * (1 - stays_in_consignment) * odds / consigned)

    def _consignments(self, gains: Floats) -> tuple[Floats, float]:
        """Each gap's chance of holding a consignment, and how many there were: forward and backward sums."""
        count = len(self._jobs)
        # From a consignment before one job (row) to the next before another (column). Row 0 is the beginning.
        steps = (self._before.T * gains) @ self._within + np.log(self._together / (1 - self._together))
        steps[np.tril_indices(count)] = -np.inf
        forward, backward = np.zeros(count), np.zeros(count)
        for job in range(1, count):
            forward[job] = np.logaddexp.reduce(forward[:job] + steps[:job, job])
            back = count - 1 - job
            backward[back] = np.logaddexp.reduce(backward[back + 1 :] + steps[back, back + 1 :], initial=0.0)
        taken = np.exp(forward[:, None] + steps + backward - backward[0])
        return np.minimum(np.sum(self._before @ taken * self._within, axis=1), 1.0), float(taken.sum())
