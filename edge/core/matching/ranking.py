"""Which of several recipes to offer first.

Every weight here turns a drawback into ΔE00. They are our own choices, set so that a drawback only decides
between recipes that are about equally close.
"""

from ..arrays import CHUNK, Array, by_rows, column, mask, np
from ..colour.viewing import Viewing
from ..mixing.models import predict
from ..mixing.palette import Palette
from .expected_error import model_errors
from .goal import Goal, length
from .goals import side_by_side

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

METAMERISM_WEIGHT = 0.35
COST_WEIGHT = 0.1  # for costing twice as much as the cheapest
AS_CLOSE = 0.06  # recipes within this of the closest count as equally close
UNSURE = 2.0  # a recipe that is likely to print this much worse than another does not lead, however close
_WEIGHING_WEIGHT = 0.3
_INK_WEIGHT = 0.03
_FULL = 0.88  # above this total, a weak delivery cannot be made up for
_FULL_WEIGHT = 2.0
_SAME_SPECTRUM = 0.006  # of what the ink does to the paper: less than an instrument can tell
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
        self.inks = tuple([ink for ink, amount in enumerate(amounts) if amount > 0])

    @property
    def expected(self) -> float:
        """The ΔE00 that the print is likely to show."""
        return float((self.de00**2 + self.model_error**2) ** 0.5)


def appraise(palette: Palette, goal: Goal, amounts: Array, step: float = 0.0) -> "list[Candidate]":
    """A recipe for each row of ink fractions. `step` is the scale's resolution over the batch."""
    return appraise_each(palette, [goal], [amounts], step)[0]


def appraise_each(
    palette: Palette, goals: "list[Goal]", amounts: "list[Array]", step: float = 0.0
) -> "list[list[Candidate]]":
    """As `appraise`, for several goals with the same viewing and limits, each with its own rows."""
    counts, most = [rows.shape[0] for rows in amounts], CHUNK // 4
    if len(goals) == 1 and counts[0] > most:
        parts = [amounts[0][first : first + most, :] + 0.0 for first in range(0, counts[0], most)]
        return [[recipe for part in parts for recipe in appraise(palette, goals[0], part, step)]]
    joined = np.concatenate(tuple(amounts))
    spectra = by_rows(lambda rows: predict(palette.model, rows), joined)
    goal = side_by_side(goals, counts)
    miss, effects = _effects(palette, goal.viewing, goal.miss_in_lab, joined, spectra)
    slips = effects * (_SLIP + step / (joined + mask(joined <= 0)))
    cost = np.dot(joined, palette.prices) + (1 - np.sum(joined, axis=1)) * palette.extender_price
    de00, errors = length(miss).tolist(), model_errors(palette, joined, effects).tolist()
    touchiness, costs, rows = length(slips.T).tolist(), cost.tolist(), joined.tolist()
    found, first = [], 0
    for one, count in zip(goals, counts):
        metamerism = length(one.metamerism(spectra[first : first + count, :])).tolist()
        found.append(
            [
                Candidate(rows[at], spectra[at, :], de00[at], errors[at], shift, touchiness[at], costs[at])
                for at, shift in enumerate(metamerism, first)
            ]
        )
        first += count
    return found


def prediction_errors(palette: Palette, viewing: Viewing, amounts: Array) -> Array:
    """The mean ΔE00 to expect between each row's prediction and its print."""
    spectra = by_rows(lambda rows: predict(palette.model, rows), amounts)
    own, measure = viewing.lab(spectra), Goal(viewing, palette.model.substrate).between

    def miss_of(lab: Array) -> Array:
        return measure(np.concatenate((own,) * (lab.shape[0] // own.shape[0])), lab)

    return model_errors(palette, amounts, _effects(palette, viewing, miss_of, amounts, spectra)[1])


def _effects(
    palette: Palette, viewing: Viewing, miss_of: "Callable[[Array], Array]", amounts: Array, spectra: Array
) -> "tuple[Array, Array]":
    """Each row's miss, and the ΔE00 for each unit of relative error in each of its inks."""
    count, size = amounts.shape
    used = mask(amounts > 0)
    numbers = column(np.linspace(1, size + 1, size + 1))[:-1, :]
    order = np.dot(used, mask(numbers <= numbers.T)) * used  # 1 at a row's first ink, 2 at its second
    slots = [mask(order == slot + 1) for slot in range(int(np.max(order)))]
    labs = [viewing.lab(spectra)]
    if slots:
        nudged = np.concatenate(tuple(amounts * (1 + slot * 0.05) for slot in slots))
        labs.append(by_rows(lambda rows: viewing.lab(palette.model.reflectance(rows)), nudged))
    misses = miss_of(np.concatenate(tuple(labs)))
    effects = amounts * 0
    for index, slot in enumerate(slots):
        start = (index + 1) * count
        effects = effects + slot * column(length(misses[:, start : start + count] - misses[:, :count]) / 0.05)
    return misses[:, :count], effects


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
    nearness: list[float] = []  # for each of those, the squared distance within which a spectrum is the same
    for recipe in sorted(recipes, key=drawback):
        if not any(_alike(recipe, other, near) for other, near in zip(offered, nearness)):
            offered.append(recipe)
            if len(offered) == count:
                break
            inked = recipe.reflectance - substrate
            nearness.append(_SAME_SPECTRUM**2 * np.dot(inked, inked))
    return offered


def _alike(recipe: Candidate, other: Candidate, nearness: float) -> bool:
    """The same inks, or others that print the same spectrum."""
    apart = recipe.reflectance - other.reflectance
    return recipe.inks == other.inks or bool(np.dot(apart, apart) < nearness)
