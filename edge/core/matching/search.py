"""Finds the best recipes for a goal among all combinations of a set's inks."""

from ..arrays import CHUNK, Array, np
from ..mixing.models import MadeUp
from ..mixing.palette import Palette
from .goal import Goal, find_metrics, length
from .goals import side_by_side
from .ranking import UNSURE, Candidate, appraise, appraise_each, rank
from .screening import (
    Linear,
    all_choices,
    around_each,
    by_tristimulus_weights_each,
    combinations,
    in_chunks,
    shortlist_each,
)
from .solver import Mixtures, Problem

MOST_RECIPE_INKS = 4
_SHORTLIST = 12
_EXACT = 0.03  # ΔE00; a recipe this close needs no second look
_NEEDLESS = 0.04  # an ink must bring a recipe at least this much closer
_FOURTH_INK_METAMERISM = 0.1
_SAME = 0.001  # ΔE00; what float32 and float64 may differ by
_ROUNDS = 4
_FAR = 4.0


class Limits:
    """What a recipe may hold. Inks are numbers, and amounts are fractions.

    `caps` has each ink's largest amount; 0 excludes it. `required` inks are always in, with at least their
    part of `base`, which is in the bucket from the start. `room` is what may be poured on top of that.
    """

    def __init__(
        self,
        most_inks: int = 3,
        caps: Array = None,
        required: "tuple[int, ...]" = (),
        base: Array = None,
        room: float = 1.0,
    ) -> None:
        self.most_inks = most_inks
        self.caps = caps
        self.required = required
        self.base = base
        self.room = room


def search(
    palette: Palette, goal: Goal, limits: Limits, count: int = 5, step: float = 0.0
) -> "list[Candidate]":
    """Up to `count` recipes, best first. A goal out of reach gets the nearest. `step` is as in `appraise`."""
    return search_each(palette, [goal], limits, count, step)[0]


def search_each(
    palette: Palette, goals: "list[Goal]", limits: Limits, count: int = 5, step: float = 0.0
) -> "list[list[Candidate]]":
    """As `search`, and much quicker for each goal. The goals must share their viewing and their limits."""
    ranked, most = [], max(CHUNK // 64, 1)
    for first in range(0, len(goals), most):
        group = goals[first : first + most]
        for goal, (recipes, closest) in zip(group, _candidates(palette, group, limits, step)):
            recipes += _in_white(palette, goal, limits, min(recipes, key=lambda recipe: recipe.de00), step)
            ranked.append(rank(recipes, palette.model.substrate, closest, count))
    return ranked


def _in_white(
    palette: Palette, goal: Goal, limits: Limits, best: Candidate, step: float
) -> "list[Candidate]":
    """Recipes made up with the set's white, where the closest so far is a guess far weaker than any sample.

    That happens with paints that were only ever measured in white, and never in extender.
    """
    if best.model_error < UNSURE:
        return []
    size, white = palette.model.size, int(np.argmax(palette.traces))
    total = min(float(palette.uncertainty.spans[0, white]), 1.0)
    caps = np.ones(size) if limits.caps is None else limits.caps + 0.0
    required = tuple(ink for ink in limits.required if ink != white)
    if sum(best.amounts) > 0.7 * total or len(required) >= limits.most_inks:
        return []
    base = np.zeros(size) if limits.base is None else limits.base
    least, most, caps[white] = float(base[white]), float(caps[white]), 0.0
    model = MadeUp(palette.model, white, total)
    room = max(min(limits.room, total - float(np.sum(base))), 0.0)
    tints = Limits(limits.most_inks - 1, caps, required, base, room)
    found = _candidates(palette.with_model(model, palette.uncertainty), [goal], tints, step)[0][0]
    made_up = appraise(palette, goal, model.amounts(np.array([recipe.amounts for recipe in found])), step)
    return [recipe for recipe in made_up if least <= recipe.amounts[white] <= most]


def _candidates(
    palette: Palette, goals: "list[Goal]", limits: Limits, step: float
) -> "list[tuple[list[Candidate], float]]":
    """For each goal: recipes in no order, and the least ΔE00 that was reached before needless inks were dropped."""
    size = palette.model.size
    base = np.zeros(size) if limits.base is None else limits.base
    caps = np.maximum((np.ones(size) if limits.caps is None else limits.caps) - base, 0.0)
    problem = Problem(palette.model, goals[0], base, np.eye(size), caps, limits.room, palette.traces)
    optional = [ink for ink, cap in enumerate(caps.tolist()) if cap > 0 and ink not in limits.required]
    slots = min(limits.most_inks, len(optional) + len(limits.required))
    find_metrics(goals)
    targets = [_Target(goal) for goal in goals]
    if slots:
        _Search(problem, palette, optional, limits.required, slots).run(targets)
    # First, nothing poured: the answer for bare paper, and for a leftover that needs nothing.
    amounts = [np.array([base] + [row for _, row in target.found.values()]) for target in targets]
    answers = []
    for target, recipes in zip(targets, appraise_each(palette, goals, amounts, step)):
        closest = min(target.closest, recipes[0].de00)
        answers.append((recipes[1:] if recipes[0].de00 > closest + 0.3 else recipes, closest))
    return answers


class _Target:
    """A goal, and how far the search for it has come."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.closest = 1e9
        self.gained = 0.0  # by the last round
        self.best: Array = None
        self.tried: list[tuple[int, ...]] = []  # the choices of all rounds, the last round's last
        self.last_round = 0  # how many of them
        self.found: dict[tuple[int, ...], tuple[float, Array]] = {}  # by the inks in it: ΔE00 and fractions


class _Search:
    """Each step takes all the targets that need it, and solves their choices side by side."""

    def __init__(
        self,
        problem: Problem,
        palette: Palette,
        optional: "list[int]",
        required: "tuple[int, ...]",
        slots: int,
    ) -> None:
        self.problem = problem
        self.palette = palette
        self.optional = optional
        self.required = required
        self.slots = slots
        self.free = max(min(slots, 3) - len(required), 0)

    def run(self, targets: "list[_Target]") -> None:
        linears = by_tristimulus_weights_each(self.problem, self.palette, [one.goal for one in targets])
        self._try(targets, linears, self._all_choices(), quick=True)
        unsettled = [one for one in targets if not one.found]
        for one in unsettled:
            one.closest = 1e9
        for _ in range(_ROUNDS):
            self._try_around(unsettled, self._all_choices())
            unsettled = [one for one in unsettled if one.gained >= 0.01 and one.closest >= _EXACT]
        far = [one for one in targets if one.closest > _FAR]
        self._try_other_hues(far)
        self._try_around([one for one in far if one.gained > 0], self._all_choices())
        if self.free + len(self.required) < self.slots:
            for one in targets:
                self._add_fourth(one)

    def _all_choices(self) -> Array:
        return all_choices(self.required, self.optional, self.free)

    def _try_other_hues(self, targets: "list[_Target]") -> None:
        """Far from the goal ΔE00 has several valleys, and a linear model sees only one. So each ink gets a start."""
        if not targets:
            return
        choices = [self.required + (ink,) for ink in self.optional] if self.free else [self.required]
        starts = [[min(float(self.problem.caps[choice[-1]]), self.problem.room) * 0.7 for choice in choices]]
        shares = np.array([[0.0] * len(choices)] * (len(choices[0]) - 1) + starts)
        self._solve(targets, [(choices, shares)] * len(targets))

    def _add_fourth(self, target: _Target) -> None:
        """Three inks fix a colour. A fourth can only cut metamerism or stretch a limit, so it extends the best."""
        seeds = {tuple(sorted(choice)) for choice in target.tried if len(choice) == 3}
        weight = _FOURTH_INK_METAMERISM if target.goal.spectral and target.closest < _EXACT else 0.0
        for attempt in range(_ROUNDS):
            fours = {
                tuple(sorted(seed + (ink,))) for seed in seeds for ink in self.optional if ink not in seed
            }
            self._try_around([target], in_chunks(iter(sorted(fours))), weight)
            # Against metamerism, a second round swaps one ink of each.
            if (target.closest < _EXACT or target.gained < 0.01) and (attempt or not weight):
                break
            threes = (
                three for four in target.tried[-target.last_round :] for three in combinations(list(four), 3)
            )
            seeds = {three for three in threes if all(ink in three for ink in self.required)}

    def _try_around(self, targets: "list[_Target]", chunks: Array, metamerism_weight: float = 0.0) -> None:
        if targets:
            linears = around_each(self.problem, [one.goal for one in targets], [one.best for one in targets])
            self._try(targets, linears, chunks, metamerism_weight)

    def _try(
        self,
        targets: "list[_Target]",
        linears: "list[Linear]",
        chunks: Array,
        metamerism_weight: float = 0.0,
        quick: bool = False,
    ) -> None:
        listed = shortlist_each(
            self.problem, self.palette, linears, chunks, _SHORTLIST, metamerism_weight, quick
        )
        self._solve(targets, listed, metamerism_weight, quick)

    def _solve(
        self,
        targets: "list[_Target]",
        listed: "list[tuple[list[tuple[int, ...]], Array]]",
        metamerism_weight: float = 0.0,
        quick: bool = False,
    ) -> None:
        """Solves each target's choices on the real model, from their shares."""
        counts = [len(choices) for choices, _ in listed]
        problem = self.problem.towards(side_by_side([one.goal for one in targets], counts))
        choices = [choice for own, _ in listed for choice in own]
        shares = np.concatenate(tuple(own for _, own in listed), axis=1)
        mixtures = Mixtures(problem, choices, shares, metamerism_weight, quick)
        # Metamerism changes slowly along a fourth ink, so small gains still move the recipe there.
        mixtures.refine(settled=0.005 if quick else 0.00002 if metamerism_weight else 0.002)
        de00, amounts = mixtures.de00().tolist(), mixtures.amounts(mixtures.shares)
        keeping, first = [], 0
        for target, count in zip(targets, counts):
            rows = range(first, first + count)
            first += count
            winner = min(rows, key=lambda row: de00[row])
            target.gained = target.closest - de00[winner]
            if target.gained > 0:
                target.closest, target.best = de00[winner], amounts[winner, :] + 0.0
            # The quick try is only a start where it falls short, or where the goal's spectrum is made up.
            if not quick or (target.closest < _EXACT and target.goal.spectral):
                keeping.append((target, rows))
        if keeping:
            mixtures.drop_needless(_NEEDLESS, list(self.required))
            _keep(keeping, mixtures)


def _keep(keeping: "list[tuple[_Target, range]]", mixtures: Mixtures) -> None:
    """Of recipes with the same inks, the closest."""
    de00, amounts = length(mixtures.miss).tolist(), mixtures.amounts(mixtures.shares)
    poured = mixtures.shares.T.tolist()
    for target, rows in keeping:
        target.tried += [mixtures.choices[row] for row in rows]
        target.last_round = len(rows)
        for row in rows:
            inks = tuple(sorted([ink for ink, share in zip(mixtures.choices[row], poured[row]) if share > 0]))
            if inks not in target.found or de00[row] < target.found[inks][0] - _SAME:
                target.found[inks] = de00[row], amounts[row, :] + 0.0
