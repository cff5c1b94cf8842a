"""Finds the best recipes for a goal among all combinations of a set's inks."""

from ..arrays import Array, np
from ..mixing.models import MadeUp
from ..mixing.palette import Palette
from .goal import Goal
from .ranking import UNSURE, Candidate, appraise, rank
from .screening import Linear, all_choices, around, by_tristimulus_weights, combinations, in_chunks, shortlist
from .solver import Mixtures, Problem

MOST_RECIPE_INKS = 4
_SHORTLIST = 12
_EXACT = 0.03  # ΔE00; a recipe this close needs no second look
_NEEDLESS = 0.04  # an ink must bring a recipe at least this much closer
_FOURTH_INK_METAMERISM = 0.1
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
    recipes, closest = _candidates(palette, goal, limits, step)
    recipes += _in_white(palette, goal, limits, min(recipes, key=lambda recipe: recipe.de00), step)
    return rank(recipes, palette.model.substrate, closest, count)


def _in_white(
    palette: Palette, goal: Goal, limits: Limits, best: Candidate, step: float
) -> "list[Candidate]":
    """Recipes made up with the set's white, where the closest so far is a guess far weaker than any sample.

    That happens with paints that were only ever measured in white, and never in extender.
    """
    size, white = palette.model.size, int(np.argmax(palette.traces))
    total = min(float(palette.uncertainty.spans[0, white]), 1.0)
    caps = np.ones(size) if limits.caps is None else limits.caps + 0.0
    required = tuple(ink for ink in limits.required if ink != white)
    if best.model_error < UNSURE or sum(best.amounts) > 0.7 * total or len(required) >= limits.most_inks:
        return []
    base = np.zeros(size) if limits.base is None else limits.base
    least, most, caps[white] = float(base[white]), float(caps[white]), 0.0
    model = MadeUp(palette.model, white, total)
    room = max(min(limits.room, total - float(np.sum(base))), 0.0)
    tints = Limits(limits.most_inks - 1, caps, required, base, room)
    found = _candidates(palette.with_model(model, palette.uncertainty), goal, tints, step)[0]
    made_up = appraise(palette, goal, model.amounts(np.array([recipe.amounts for recipe in found])), step)
    return [recipe for recipe in made_up if least <= recipe.amounts[white] <= most]


def _candidates(palette: Palette, goal: Goal, limits: Limits, step: float) -> "tuple[list[Candidate], float]":
    """Recipes in no order, and the least ΔE00 that was reached before needless inks were dropped."""
    size = palette.model.size
    base = np.zeros(size) if limits.base is None else limits.base
    caps = np.maximum((np.ones(size) if limits.caps is None else limits.caps) - base, 0.0)
    problem = Problem(palette.model, goal, base, np.eye(size), caps, limits.room, palette.traces)
    optional = [ink for ink, cap in enumerate(caps.tolist()) if cap > 0 and ink not in limits.required]
    slots = min(limits.most_inks, len(optional) + len(limits.required))
    # With nothing poured: the answer for bare paper, and for a leftover that needs nothing.
    amounts, closest = [base.reshape((1, size))], 1e9
    if slots:
        for mixtures in _Search(problem, palette, optional, limits.required, slots).run():
            closest = min(closest, float(np.min(mixtures.de00())))
            mixtures.drop_needless(_NEEDLESS, list(limits.required))
            amounts.append(mixtures.amounts(mixtures.shares))
    recipes = appraise(palette, goal, np.concatenate(tuple(amounts)), step)
    closest = min(closest, recipes[0].de00)
    if recipes[0].de00 > closest + 0.3:
        recipes = recipes[1:]
    return recipes, closest


class _Search:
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
        self.found: list[Mixtures] = []
        self.closest = 1e9
        self.best: Array = None

    def run(self) -> "list[Mixtures]":
        free = max(min(self.slots, 3) - len(self.required), 0)

        def try_all(linear: Linear, quick: bool = False) -> float:
            return self._try(linear, all_choices(self.required, self.optional, free), 0.0, quick)

        try_all(by_tristimulus_weights(self.problem, self.palette), quick=True)
        # The quick try is only a start where it falls short, or where the goal's spectrum is made up.
        if self.closest >= _EXACT or not self.problem.goal.spectral:
            self.found, self.closest = [], 1e9
            for _ in range(_ROUNDS):
                if try_all(around(self.problem, self.best)) < 0.01 or self.closest < _EXACT:
                    break
        if self.closest > _FAR and self._try_other_hues(free) > 0:
            try_all(around(self.problem, self.best))
        if free + len(self.required) < self.slots:
            self._add_fourth()
        return self.found

    def _try_other_hues(self, free: int) -> float:
        """Far from the goal ΔE00 has several valleys, and a linear model sees only one. So each ink gets a start."""
        choices = [self.required + (ink,) for ink in self.optional] if free else [self.required]
        starts = [[min(float(self.problem.caps[choice[-1]]), self.problem.room) * 0.7 for choice in choices]]
        return self._solve(choices, np.array([[0.0] * len(choices)] * (len(choices[0]) - 1) + starts), 0.0)

    def _add_fourth(self) -> None:
        """Three inks fix a colour. A fourth can only cut metamerism or stretch a limit, so it extends the best."""
        seeds = {
            tuple(sorted(choice))
            for mixtures in self.found
            for choice in mixtures.choices
            if len(choice) == 3
        }
        weight = _FOURTH_INK_METAMERISM if self.problem.goal.spectral and self.closest < _EXACT else 0.0
        for attempt in range(_ROUNDS):
            fours = {
                tuple(sorted(seed + (ink,))) for seed in seeds for ink in self.optional if ink not in seed
            }
            gained = self._try(around(self.problem, self.best), in_chunks(iter(sorted(fours))), weight)
            # Against metamerism, a second round swaps one ink of each.
            if (self.closest < _EXACT or gained < 0.01) and (attempt or not weight):
                break
            threes = (three for four in self.found[-1].choices for three in combinations(list(four), 3))
            seeds = {three for three in threes if all(ink in three for ink in self.required)}

    def _try(self, linear: Linear, chunks: Array, metamerism_weight: float, quick: bool = False) -> float:
        listed, shares = shortlist(
            self.problem, self.palette, linear, chunks, _SHORTLIST, metamerism_weight, quick
        )
        return self._solve(listed, shares, metamerism_weight, quick)

    def _solve(
        self, listed: "list[tuple[int, ...]]", shares: Array, metamerism_weight: float, quick: bool = False
    ) -> float:
        """Solves these choices on the real model, and returns how much closer that got."""
        mixtures = Mixtures(self.problem, listed, shares, metamerism_weight, quick)
        # Metamerism changes slowly along a fourth ink, so small gains still move the recipe there.
        mixtures.refine(settled=0.005 if quick else 0.00002 if metamerism_weight else 0.002)
        self.found.append(mixtures)
        de00 = mixtures.de00()
        winner = int(np.argmin(de00))
        gained = self.closest - float(de00[winner])
        if gained > 0:
            self.closest, self.best = float(de00[winner]), mixtures.amounts(mixtures.shares)[winner, :]
        return gained
