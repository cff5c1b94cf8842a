"""The goals of many targets as one, so that their problems are solved side by side.

More than one goal needs numpy. A board has no memory for more, and takes its targets one at a time.
"""

from ..arrays import Array, np
from .goal import Goal, find_metrics


def side_by_side(goals: "list[Goal]", counts: "list[int]") -> Goal:
    """One goal for `counts[0]` problems of the first target, then `counts[1]` of the second, and so on."""
    if len(goals) == 1:
        return goals[0]
    find_metrics(goals)
    owners = np.repeat(np.arange(len(goals)), counts)
    lab, metrics = np.concatenate([goal.lab for goal in goals]), np.array([goal.metric for goal in goals])
    return _Goals(goals[0], owners, lab[owners], metrics[owners])


class _Goals(Goal):
    """A target for each of many problems, all under the same viewing and limits."""

    def __init__(self, first: Goal, owners: Array, lab: Array, metrics: Array) -> None:
        self.viewing, self.limits, self.tolerance = first.viewing, first.limits, first.tolerance
        self.lab, self._owners, self._metrics = lab, owners, metrics

    def miss_in_lab(self, lab: Array, near: bool = False) -> Array:
        """`lab` has a row for each problem, once or several times over."""
        if near:
            apart = lab.reshape((-1, len(self.lab), 3)) - self.lab
            return np.matmul(self._metrics, apart.transpose(1, 2, 0)).transpose(1, 2, 0).reshape((3, -1))
        return self.between(np.concatenate((self.lab,) * (len(lab) // len(self.lab))), lab)

    def at(self, columns: Array) -> Goal:
        return _Goals(self, self._owners[columns], self.lab[columns], self._metrics[columns])

    def least(self, values: Array) -> Array:
        least = np.full(self._owners[-1] + 1, np.inf)
        np.minimum.at(least, self._owners, values)
        return least[self._owners]
