"""Which of several recipes to offer first. Every weight here turns a drawback into ΔE00."""

from ..arrays import Array, column, mask, np
from ..mixing.palette import Palette
from .expected_error import model_errors
from .goal import Goal, length

METAMERISM_WEIGHT = 0.35
COST_WEIGHT = 0.1  # for costing twice as much as the cheapest
AS_CLOSE = 0.06  # recipes within this of the closest count as equally close
UNSURE = 2.0  # a recipe that is likely to print this much worse than another does not lead, however close
_WEIGHING_WEIGHT = 0.3
_INK_WEIGHT = 0.03
_FULL = 0.88  # above this total, a weak delivery cannot be made up for
_FULL_WEIGHT = 2.0
_SLIP = 0.01  # a weighing is off by this share, and by one step of the scale


class Candidate:
    """Ink fractions and what is expected of them."""

    def __init__(
        self,
        amounts: "list[float]",
        reflectance: Array,
        de00: float,
        model_error: float,
        metamerism: float,
        touchiness: float,
        cost: float,
    ) -> None:
        self.amounts = amounts
        self.reflectance = reflectance
        self.de00 = de00
        self.model_error = model_error  # ΔE00 by which the print is likely to differ from the prediction
        self.metamerism = metamerism  # by linear estimate
        self.touchiness = touchiness  # ΔE00 from an ordinary weighing error
        self.cost = cost
        self.inks = tuple(ink for ink, amount in enumerate(amounts) if amount > 0)

    @property
    def expected(self) -> float:
        """The ΔE00 that the print is likely to show."""
        return float((self.de00**2 + self.model_error**2) ** 0.5)


def appraise(palette: Palette, goal: Goal, amounts: Array, step: float = 0.0) -> "list[Candidate]":
    """A recipe for each row of ink fractions. `step` is the scale's resolution over the batch."""
    model = palette.model
    count = amounts.shape[0]
    rows = amounts.tolist()
    used = [[ink for ink, amount in enumerate(row) if amount > 0] for row in rows]
    alone = np.eye(model.size + 1)[:, :-1]
    slots = [
        np.take(alone, [inks[slot] if slot < len(inks) else model.size for inks in used], axis=0)
        for slot in range(max(len(inks) for inks in used))
    ]
    spectra = model.reflectance(
        np.concatenate(tuple([amounts] + [amounts * (1 + slot * 0.05) for slot in slots]))
    )
    for row in range(count):
        if not used[row]:
            spectra[row, :] = model.substrate
    misses = goal.miss(spectra)
    effects = amounts * 0  # ΔE00 for each unit of relative error in each ink
    for index, slot in enumerate(slots):
        start = (index + 1) * count
        effects = effects + slot * column(length(misses[:, start : start + count] - misses[:, :count]) / 0.05)

    total = np.sum(amounts, axis=1)
    slips = effects * (_SLIP + step / (amounts + mask(amounts <= 0)))
    figures = (
        length(misses[:, :count]),
        model_errors(palette, amounts, effects),
        length(goal.metamerism(spectra[:count, :])),
        length(slips.T),
        np.dot(amounts, palette.prices) + (1 - total) * palette.extender_price,
    )
    return [
        Candidate(rows[row], spectra[row, :] + 0.0, *values)
        for row, values in enumerate(zip(*[figure.tolist() for figure in figures]))
    ]


def rank(recipes: "list[Candidate]", substrate: Array, closest: float, count: int) -> "list[Candidate]":
    """The best few, without near-duplicates. Of those as close as `closest`, the least troublesome leads."""
    cheapest = min(recipe.cost for recipe in recipes)
    closest = max(closest, min(recipe.de00 for recipe in recipes) - AS_CLOSE)
    surest = min(recipe.expected for recipe in recipes)

    def drawback(recipe: Candidate) -> "tuple[bool, float]":
        dearer = min(recipe.cost / cheapest - 1, 3.0) if cheapest > 0 else 0.0
        behind = recipe.de00 > closest + AS_CLOSE + 1e-6 or recipe.expected > surest + UNSURE
        return behind, (
            recipe.de00
            + recipe.model_error
            + METAMERISM_WEIGHT * recipe.metamerism
            + _WEIGHING_WEIGHT * recipe.touchiness
            + COST_WEIGHT * dearer
            + _INK_WEIGHT * len(recipe.inks)
            + _FULL_WEIGHT * max(sum(recipe.amounts) - _FULL, 0.0)
        )

    offered: list[Candidate] = []
    for recipe in sorted(recipes, key=drawback):
        if not any(_alike(recipe, other, substrate) for other in offered):
            offered.append(recipe)
            if len(offered) == count:
                break
    return offered


def _alike(recipe: Candidate, other: Candidate, substrate: Array) -> bool:
    """The same inks, or others that print the same spectrum."""
    if recipe.inks == other.inks:
        return True
    apart, inked = recipe.reflectance - other.reflectance, other.reflectance - substrate
    return bool(np.dot(apart, apart) < 0.006**2 * np.dot(inked, inked))
