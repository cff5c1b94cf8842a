"""Finds the amounts for many choices of inks at once: damped Gauss-Newton on ΔE00 itself."""

from ..arrays import ON_BOARD, Array, add_rows, by_rows, column, mask, np, places, put_columns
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

    def towards(self, goal: Goal) -> "Problem":
        return Problem(self.model, goal, self.base, self.ingredients, self.caps, self.room, self.traces)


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
        self._slots = slots
        self._traces = pick(problem.traces, slots)
        self._metamerism_weight = metamerism_weight
        self._near = near
        self.shares = shares + 0.0
        self.miss, self.slopes = self._probe(None, shares)

    def amounts(self, shares: Array) -> Array:
        """Ink fractions, one row for each choice."""
        return self._poured(self._pours(None), shares)

    def de00(self) -> Array:
        return length(self.miss[:3, :])

    def _pours(self, columns: Array) -> "list[Array]":
        """For each slot, its ingredient in each of these choices. `columns` is None for all, here and below."""
        slots = self._slots if columns is None else [_some(chosen, columns) for chosen in self._slots]
        return [np.take(self.problem.ingredients, chosen, axis=0) for chosen in slots]

    def _poured(self, pours: "list[Array]", shares: Array) -> Array:
        amounts = self.problem.base
        for slot, pour in enumerate(pours):
            amounts = pour * column(shares[slot, :] + 0.0) + amounts
        return np.maximum(amounts, 0.0)

    def _look(self, amounts: Array) -> Array:
        """Lab for each row of fractions and, where that counts, its metamerism beside it."""
        goal = self.problem.goal
        spectra = self.problem.model.reflectance(amounts)
        lab = goal.viewing.lab(spectra)
        if not self._metamerism_weight:
            return lab
        return np.concatenate((lab, goal.metamerism(spectra).T * self._metamerism_weight), axis=1)

    def _probe(self, columns: Array, shares: Array) -> "tuple[Array, list[Array]]":
        """The miss at these shares, and its slope along each slot."""
        pours = self._pours(columns)
        amounts = self._poured(pours, shares)
        nudges = shares * 0.002 + _of(self._traces, columns)
        nudged = [amounts + pour * column(nudges[slot, :] + 0.0) for slot, pour in enumerate(pours)]
        seen = by_rows(self._look, np.concatenate(tuple([amounts] + nudged)))
        goal = self.problem.goal if columns is None else self.problem.goal.at(columns)
        misses = goal.miss_in_lab(seen[:, :3], self._near)
        if self._metamerism_weight:
            misses = np.concatenate((misses, seen[:, 3:].T))
        count = shares.shape[1]
        miss = misses[:, :count] + 0.0
        ends = [(slot + 1) * count for slot in range(len(pours))]
        return miss, [
            (misses[:, end : end + count] - miss) / nudges[slot, :] for slot, end in enumerate(ends)
        ]

    def _attempt(self, chosen: Array, caps: Array, damping: Array, aim: float, bar: Array) -> Array:
        """Tries a step for the `chosen` choices, and takes it where their badness gets below the `bar`.

        Returns the badness that each step reached, and the bar itself for the choices that did not try.
        """
        columns = places(chosen)
        if len(columns) == len(self.choices):
            columns = None
        kept = [self.shares, self.miss] + self.slopes
        old = [_of(matrix, columns) for matrix in kept]
        room = self.problem.room - add_rows(old[0])
        damping = damping if columns is None else np.take(damping, columns)
        step = bounded_step(old[2:], old[1], -old[0], _of(caps, columns) - old[0], room, damping, aim)
        shares = np.maximum(old[0] + step, 0.0)
        miss, slopes = self._probe(columns, shares)
        reached = (bar + 0.0).reshape((1, len(bar)))
        _put(reached, columns, _badness(shares, miss, aim).reshape((1, shares.shape[1])))
        better = _of(mask(reached < bar), columns)
        for matrix, before, after in zip(kept, old, [shares, miss] + slopes):
            _put(matrix, columns, after * better + before * (1 - better))
        return reached[0, :]

    def refine(self, aim: float = 0.0, settled: float = 0.002) -> None:
        """Brings each choice as near the goal as it gets or, given an `aim`, that near with the least poured.

        A choice stays put once it gains less than `settled`, in ΔE00, so that its answer does not depend on
        which others are solved beside it. Those that can no longer win are not waited for.
        """
        least = self.problem.goal.least
        now = _badness(self.shares, self.miss, aim)
        damping = np.zeros(len(self.choices)) + 1e-5
        moving = np.ones(len(self.choices))
        for _ in range(_MOST_STEPS):
            gain = now - self._attempt(moving, self.caps, damping, aim, now)
            better = mask(gain > 0)
            now = now - gain * better
            eased, firmer = np.maximum(damping * 0.2, 1e-5), np.minimum(damping, 1e3) * 8 + 0.003
            damping = eased * better + firmer * (1 - better)
            hope = np.minimum(abs(gain), now)
            moving = moving * mask(hope > settled)
            contending = moving * mask(now - hope * 5 < least(now) + _CONTENDING)
            moving = moving * -least(-contending)
            if not np.any(moving):
                break

    def drop_needless(self, worth: float, keep: "list[int]") -> None:
        """Takes out each ingredient, but those to `keep`, that brings its mixture less than `worth` nearer."""
        allowed = length(self.miss) + worth
        optional = np.array([[float(one not in keep) for one in chosen] for chosen in zip(*self.choices)])
        damping = np.zeros(len(self.choices)) + 1e-5
        hopeful = np.ones(len(self.choices))
        for _ in self._slots:
            caps = self.caps * mask(self.shares > 0)
            loss = self._loss_without_each() + 1e3 * (1 - optional * mask(self.shares > 0))
            # The slot's own number breaks ties.
            loss = loss + column(np.linspace(0, 1e-3, len(self._slots) + 1))[:-1, :]
            leaving = mask(loss <= np.min(loss, axis=0)) * mask(loss < worth * 2) * hopeful
            if not np.sum(leaving):
                break
            reached = self._attempt(np.max(leaving, axis=0), caps * (1 - leaving), damping, 0.0, allowed)
            hopeful = mask(reached < allowed)
            if not np.any(hopeful):
                break

    def _loss_without_each(self) -> Array:
        """By linear estimate, how much longer the miss gets without each slot, the others making up for it."""
        count = len(self._slots)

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


def _badness(shares: Array, miss: Array, aim: float) -> Array:
    return np.maximum(length(miss), aim) + add_rows(shares) * 2.0 if aim else length(miss)


def _some(slot: Array, columns: Array) -> Array:
    return [slot[place] for place in columns] if ON_BOARD else slot[columns]


def _of(matrix: Array, columns: Array) -> Array:
    return matrix if columns is None else np.take(matrix, columns, axis=1)


def _put(matrix: Array, columns: Array, values: Array) -> None:
    if columns is None:
        matrix[:, :] = values
    else:
        put_columns(matrix, columns, values)
