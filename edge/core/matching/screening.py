"""Tries every combination of inks on a linear model, so that only the promising ones need the real one."""

from ..arrays import CHUNK, ON_BOARD, Array, add_rows, by_rows, mask, np
from ..mixing.palette import Palette
from .goal import Goal, length
from .goals import side_by_side
from .least_squares import bounded_step, miss_after
from .ranking import COST_WEIGHT, METAMERISM_WEIGHT
from .solver import Problem, by_slot, pick

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    Chunk = tuple[list[tuple[int, ...]], list[Array]]  # choices, and the same by slot
    # By the inks that a choice really pours: its score, its miss, the choice and its shares.
    _Found = dict[tuple[int, ...], tuple[float, float, tuple[int, ...], list[float]]]

_NEAREST = 3
_REACHED = 0.02  # ΔE00
_EFFECT_WEIGHT = 0.015  # inks that work against each other make a touchy recipe

_kept: "dict[object, list[Chunk]]" = {}


class Linear:
    """Three rows of miss and six of metamerism: `start` with nothing poured, and `slopes` by ink."""

    def __init__(self, start: Array, slopes: Array) -> None:
        self.start = start
        self.slopes = slopes


def by_tristimulus_weights(problem: Problem, palette: Palette) -> Linear:
    """The published start, WDΦc = WD(f_target - f_paper), with W turned into ΔE00."""
    return by_tristimulus_weights_each(problem, palette, [problem.goal])[0]


def by_tristimulus_weights_each(problem: Problem, palette: Palette, goals: "list[Goal]") -> "list[Linear]":
    model = problem.model
    targets = np.minimum(
        np.maximum(np.array([goal.reflectance for goal in goals]), 0.002), model.substrate * 0.995
    )
    additive = model.additive(targets)
    # Where the target is darker than any print, a band has no slope and does not count.
    rise = additive - model.additive(targets * 1.01)
    follows = -0.01 * targets * rise / (rise * rise + 1e-12)
    poured = np.dot(problem.base, palette.unit) + palette.paper - additive
    found = []
    for row, goal in enumerate(goals):
        weights = goal.all_slopes * follows[row, :]
        found.append(Linear(np.dot(weights, poured[row, :]).reshape((9, 1)), np.dot(weights, palette.unit.T)))
    return found


def around(problem: Problem, amounts: Array) -> Linear:
    """The model's own slopes at a recipe. They hold where the target is out of reach, or known only by Lab."""
    return around_each(problem, [problem.goal], [amounts])[0]


def around_each(problem: Problem, goals: "list[Goal]", recipes: "list[Array]") -> "list[Linear]":
    count = len(problem.traces) + 1
    nudges = [problem.traces + amounts * 0.002 for amounts in recipes]
    alone = np.concatenate((np.zeros((1, count - 1)), np.eye(count - 1)))
    rows = np.concatenate(tuple(alone * nudge + amounts for nudge, amounts in zip(nudges, recipes)))
    spectra = by_rows(problem.model.reflectance, rows)
    misses = side_by_side(goals, [count] * len(goals)).miss_in_lab(goals[0].viewing.lab(spectra))
    found = []
    for index, goal in enumerate(goals):
        first, last = index * count, (index + 1) * count
        parts = np.concatenate((misses[:, first:last], goal.metamerism(spectra[first:last, :])))
        slopes = (parts[:, 1:] - parts[:, :1]) / nudges[index]
        found.append(
            Linear(parts[:, :1] - np.dot(slopes, recipes[index] - problem.base).reshape((9, 1)), slopes)
        )
    return found


def combinations(items: "list[int]", size: int) -> "Iterator[tuple[int, ...]]":
    if size <= 1:
        yield from [(item,) for item in items] if size else [()]
        return
    for index in range(len(items) - size + 1):
        first = (items[index],)
        for rest in combinations(items[index + 1 :], size - 1):
            yield first + rest


def in_chunks(choices: "Iterator[tuple[int, ...]]") -> "Iterator[Chunk]":
    for first in choices:
        most = CHUNK if len(first) <= 3 else CHUNK // 2  # a fourth ink doubles what a choice needs
        chunk = [first] + [choice for _, choice in zip(range(most - 1), choices)]
        yield chunk, by_slot(chunk)


def all_choices(required: "tuple[int, ...]", optional: "list[int]", free: int) -> "Iterable[Chunk]":
    """The required inks with each combination of `free` others. Where memory allows, the last list is kept."""
    chunks = in_chunks(required + rest for rest in combinations(optional, free))
    if ON_BOARD:
        return chunks
    key = (required, tuple(optional), free)
    kept = _kept.get(key)
    if kept is None:
        _kept.clear()
        kept = _kept[key] = list(chunks)
    return kept


def shortlist(
    problem: Problem,
    palette: Palette,
    linear: Linear,
    chunks: "Iterable[Chunk]",
    count: int,
    metamerism_weight: float = 0.0,
    quick: bool = False,
) -> "tuple[list[tuple[int, ...]], Array]":
    """The `count` most promising choices and the nearest few, with their shares. No two have the same inks.

    `quick` judges well only the choices that reach the goal within all limits.
    """
    return shortlist_each(problem, palette, [linear], chunks, count, metamerism_weight, quick)[0]


def shortlist_each(
    problem: Problem,
    palette: Palette,
    linears: "list[Linear]",
    chunks: "Iterable[Chunk]",
    count: int,
    metamerism_weight: float = 0.0,
    quick: bool = False,
) -> "list[tuple[list[tuple[int, ...]], Array]]":
    """As `shortlist`, for the linear models of several goals."""
    kept: list[_Found] = [{} for _ in linears]
    for choices, slots in chunks:
        width = len(choices)
        most = max(CHUNK // width, 1)
        for first in range(0, len(linears), most):
            group = linears[first : first + most]
            shares, miss, score = _solve(problem, palette, group, slots, metamerism_weight, quick)
            for index in range(len(group)):
                own = index * width, (index + 1) * width
                figures = shares[:, own[0] : own[1]], miss[own[0] : own[1]], score[own[0] : own[1]]
                kept[first + index] = _keep_best(kept[first + index], choices, count, *figures)
    return [_listed(found, count) for found in kept]


def _keep_best(
    found: "_Found", choices: "list[tuple[int, ...]]", count: int, shares: Array, miss: Array, score: Array
) -> "_Found":
    earlier = len(found)
    for order, most in ((score, count), (miss, _NEAREST)):
        used, ranked = set(), np.argsort(order, axis=0)
        for first in range(0, len(choices), 2 * most):
            page = ranked[first : first + 2 * most].tolist()
            for index, poured in zip(page, np.take(shares, page, axis=1).T.tolist()):
                inks = choices[index]
                if 0.0 in poured:
                    inks = tuple([ink for ink, share in zip(inks, poured) if share])
                if inks not in used:
                    used.add(inks)
                    if inks not in found or score[index] < found[inks][0]:
                        found[inks] = (float(score[index]), float(miss[index]), choices[index], poured)
                    if len(used) >= most:
                        break
            if len(used) >= most:
                break
    if not earlier:
        return found
    best = sorted(found, key=lambda inks: found[inks])[:count]
    return {inks: found[inks] for inks in best + sorted(found, key=lambda inks: found[inks][1])[:_NEAREST]}


def _listed(found: "_Found", count: int) -> "tuple[list[tuple[int, ...]], Array]":
    best = sorted(found.values())[:count]
    if min([entry[1] for entry in best]) > _REACHED:
        nearest = sorted(found.values(), key=lambda entry: entry[1])[:_NEAREST]
        best += [entry for entry in nearest if entry not in best]
    return [entry[2] for entry in best], np.array(list(zip(*[entry[3] for entry in best])))


def _solve(
    problem: Problem,
    palette: Palette,
    linears: "list[Linear]",
    slots: "list[Array]",
    metamerism_weight: float,
    quick: bool,
) -> "tuple[Array, Array, Array]":
    """Shares, miss and score, with a column for each choice of the first model, then of the second, and so on."""
    caps, prices = pick(problem.caps, slots), pick(palette.prices, slots)
    by_ink, start = linears[0].slopes, linears[0].start
    if len(linears) > 1:
        caps, prices = np.tile(caps, len(linears)), np.tile(prices, len(linears))
        by_ink = np.concatenate([linear.slopes for linear in linears], axis=1)
        start = np.repeat(np.concatenate([linear.start for linear in linears], axis=1), len(slots[0]), axis=1)
        firsts = np.arange(len(linears))[:, None] * len(problem.caps)
        slots = [(firsts + chosen).ravel() for chosen in slots]
    slopes = [np.take(by_ink, chosen, axis=1) for chosen in slots]
    if metamerism_weight:
        weights = np.array([[1.0]] * 3 + [[metamerism_weight]] * 6)
        weighted, wanted = [slope * weights for slope in slopes], start * weights
    else:
        weighted, wanted = [slope[:3, :] for slope in slopes], start[:3, :]
    shares = bounded_step(weighted, wanted, caps * 0, caps, problem.room, passes=1 if quick else 5)
    shares = shares * mask(shares > 1e-9)
    left = miss_after(slopes, start, shares)
    miss = length(left[:3, :])
    effects = pick(length(by_ink[:3, :]), slots) * shares
    score = miss + METAMERISM_WEIGHT * length(left[3:, :]) + _EFFECT_WEIGHT * length(effects)
    return (
        shares,
        miss,
        score + COST_WEIGHT * add_rows(prices * shares) / (float(np.mean(palette.prices)) * 0.3 + 1e-9),
    )
