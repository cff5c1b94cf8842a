"""Finds the amounts for many choices of inks at once: damped Gauss-Newton on ΔE00 itself."""

from ..arrays import ON_BOARD, Array, add_rows, column, mask, np
from ..mixing.models import Model
from .goal import Goal, length
from .least_squares import bounded_step, miss_after

_MOST_STEPS = 20
_CONTENDING = 0.3  # ΔE00 behind the best


class Problem:
    """What may be poured into a mixture that starts as `base`, a vector of ink fractions.

    Each row of `ingredients` is what pouring in a whole batch of it would change. `caps` limits the
    share of each, and `room` their sum. `traces` holds, for each, a share that only just shows.
    """

    def __init__(
        self,
        model: Model,
        goal: Goal,
        base: Array,
        ingredients: Array,
        caps: Array,
        room: float,
        traces: Array,
    ) -> None:
        self.model = model
        self.goal = goal
        self.base = base
        self.ingredients = ingredients
        self.caps = caps
        self.room = room
        self.traces = traces


def by_slot(choices: "list[tuple[int, ...]]") -> "list[Array]":
    """For each slot, its ingredient in each choice, as `np.take` wants it."""
    return [list(slot) for slot in zip(*choices)] if ON_BOARD else list(np.asarray(choices).T)


def pick(values: Array, slots: "list[Array]") -> Array:
    """The value of each chosen ingredient, as slots x choices."""
    return np.array([np.take(values, chosen) for chosen in slots])


class Mixtures:
    """Choices of ingredients, all of one length, with the share of each as slots x choices.

    `metamerism_weight` lets metamerism count too. That settles a fourth ink, which colour alone leaves open.
    With `near`, ΔE00 is taken as linear in Lab, which is quicker and holds close to the goal.
    """

    def __init__(
        self,
        problem: Problem,
        choices: "list[tuple[int, ...]]",
        shares: Array,
        metamerism_weight: float = 0.0,
        near: bool = False,
    ) -> None:
        slots = by_slot(choices)
        self.problem = problem
        self.choices = choices
        self.caps = pick(problem.caps, slots)
        self._pours = [np.take(problem.ingredients, chosen, axis=0) for chosen in slots]
        self._traces = pick(problem.traces, slots)
        self._metamerism_weight = metamerism_weight
        self._miss_of = problem.goal.near_miss if near else problem.goal.miss
        self.shares = shares
        self.miss, self.slopes = self._probe(shares)

    def amounts(self, shares: Array) -> Array:
        """Ink fractions, one row for each choice."""
        amounts = self.problem.base
        for slot, pour in enumerate(self._pours):
            amounts = pour * column(shares[slot, :] + 0.0) + amounts
        return np.maximum(amounts, 0.0)

    def de00(self) -> Array:
        return length(self.miss[:3, :])

    def _probe(self, shares: Array) -> "tuple[Array, list[Array]]":
        """The miss at these shares, and its slope along each slot, from one call of the model."""
        amounts = self.amounts(shares)
        nudges = shares * 0.002 + self._traces
        nudged = [amounts + pour * column(nudges[slot, :] + 0.0) for slot, pour in enumerate(self._pours)]
        spectra = self.problem.model.reflectance(np.concatenate(tuple([amounts] + nudged)))
        misses = self._miss_of(spectra)
        if self._metamerism_weight:
            misses = np.concatenate((misses, self.problem.goal.metamerism(spectra) * self._metamerism_weight))
        count = len(self.choices)
        miss = misses[:, :count]
        ends = [(slot + 1) * count for slot in range(len(nudged))]
        return miss, [
            (misses[:, end : end + count] - miss) / nudges[slot, :] for slot, end in enumerate(ends)
        ]

    def _take_where(self, better: Array, shares: Array, miss: Array, slopes: "list[Array]") -> None:
        same = 1 - better
        self.shares = shares * better + self.shares * same
        self.miss = miss * better + self.miss * same
        self.slopes = [new * better + old * same for new, old in zip(slopes, self.slopes)]

    def _step(self, caps: Array, damping: Array, aim: float = 0.0) -> Array:
        room = self.problem.room - add_rows(self.shares)
        step = bounded_step(self.slopes, self.miss, -self.shares, caps - self.shares, room, damping, aim)
        return np.maximum(self.shares + step, 0.0)

    def refine(self, aim: float = 0.0, settled: float = 0.002) -> None:
        """Brings each choice as near the goal as it gets or, given an `aim`, that near with the least poured.

        A choice stays put once it gains less than `settled`, in ΔE00, so that its answer does not depend on
        which others are solved beside it. Those that can no longer win are not waited for.
        """

        def badness(shares: Array, miss: Array) -> Array:
            return np.maximum(length(miss), aim) + add_rows(shares) * (2.0 if aim else 0.0)

        now = badness(self.shares, self.miss)
        damping = np.zeros(len(self.choices)) + 1e-5
        moving = np.ones(len(self.choices))
        for _ in range(_MOST_STEPS):
            shares = self._step(self.caps, damping, aim)
            miss, slopes = self._probe(shares)
            gain = now - badness(shares, miss)
            better = mask(gain > 0) * moving
            self._take_where(better, shares, miss, slopes)
            now = now - gain * better
            damping = np.maximum(damping * 0.2, 1e-5) * better + (np.minimum(damping, 1e3) * 8 + 0.003) * (
                1 - better
            )
            hope = np.minimum(abs(gain), now)
            moving = moving * mask(hope > settled)
            if not np.any(moving * mask(now - hope * 5 < np.min(now) + _CONTENDING)):
                break

    def drop_needless(self, worth: float, keep: "list[int]") -> None:
        """Takes out each ingredient, but those to `keep`, that brings its mixture less than `worth` nearer."""
        allowed = length(self.miss) + worth
        optional = np.array([[float(one not in keep) for one in chosen] for chosen in zip(*self.choices)])
        for _ in range(len(self._pours)):
            caps = self.caps * mask(self.shares > 0)
            loss = self._loss_without_each() + 1e3 * (1 - optional * mask(self.shares > 0))
            if np.min(loss) > worth * 2:
                break
            # The slot's own number breaks ties.
            loss = loss + column(np.linspace(0, 1e-3, len(self._pours) + 1))[:-1, :]
            leaving = mask(loss <= np.min(loss, axis=0)) * mask(loss < worth * 2)
            shares = self._step(caps * (1 - leaving), 1e-5)
            miss, slopes = self._probe(shares)
            better = mask(length(miss) <= allowed) * np.max(leaving, axis=0)
            if not np.sum(better):
                break
            self._take_where(better, shares, miss, slopes)

    def _loss_without_each(self) -> Array:
        """By linear estimate, how much longer the miss gets without each slot, the others making up for it."""
        count = len(self._pours)

        def tiled(matrix: Array) -> Array:
            return np.concatenate((matrix,) * count, axis=1)

        others = np.concatenate(
            tuple(mask(self.shares > 0) * (1 - np.eye(count)[:, slot : slot + 1]) for slot in range(count)),
            axis=1,
        )
        slopes, miss, shares = [tiled(slope) for slope in self.slopes], tiled(self.miss), tiled(self.shares)
        room = self.problem.room - add_rows(shares)
        step = bounded_step(slopes, miss, -shares, tiled(self.caps) * others - shares, room, passes=1)
        return length(miss_after(slopes, miss, step)).reshape((count, len(self.choices))) - length(self.miss)
