"""Tries every combination of inks on a linear model, so that only the promising ones need the real one."""

from ..arrays import CHUNK, ON_BOARD, Array, add_rows, mask, np
from ..mixing.palette import Palette
from .goal import length
from .least_squares import bounded_step, miss_after
from .ranking import COST_WEIGHT, METAMERISM_WEIGHT
from .solver import Problem, by_slot, pick

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    Chunk = tuple[list[tuple[int, ...]], list[Array]]  # choices, and the same by slot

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
    model, goal = problem.model, problem.goal
    target = np.minimum(np.maximum(goal.reflectance, 0.002), model.substrate * 0.995)
    additive = model.additive(target)
    # Where the target is darker than any print, a band has no slope and does not count.
    rise = additive - model.additive(target * 1.01)
    weights = np.concatenate((goal.slopes, goal.metamerism_slopes)) * (
        -0.01 * target * rise / (rise * rise + 1e-12)
    )
    poured = np.dot(problem.base, palette.unit) + palette.paper - additive
    return Linear(np.dot(weights, poured).reshape((9, 1)), np.dot(weights, palette.unit.T))


def around(problem: Problem, amounts: Array) -> Linear:
    """The model's own slopes at a recipe. They hold where the target is out of reach, or known only by Lab."""
    nudges = problem.traces + amounts * 0.002
    rows = np.concatenate((np.zeros((1, len(amounts))), np.eye(len(amounts)) * nudges)) + amounts
    spectra = problem.model.reflectance(rows)
    parts = np.concatenate((problem.goal.miss(spectra), problem.goal.metamerism(spectra)))
    slopes = (parts[:, 1:] - parts[:, :1]) / nudges
    return Linear(parts[:, :1] - np.dot(slopes, amounts - problem.base).reshape((9, 1)), slopes)


def combinations(items: "list[int]", size: int) -> "Iterator[tuple[int, ...]]":
    if size <= 1:
        yield from [(item,) for item in items] if size else [()]
        return
    for index in range(len(items) - size + 1):
        first = (items[index],)
        for rest in combinations(items[index + 1 :], size - 1):
            yield first + rest


def in_chunks(choices: "Iterator[tuple[int, ...]]") -> "Iterator[Chunk]":
    while True:
        chunk = [choice for _, choice in zip(range(CHUNK), choices)]
        if not chunk:
            return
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
    found: dict[tuple[int, ...], tuple[float, float, tuple[int, ...], list[float]]] = {}
    for choices, slots in chunks:
        shares, miss, score = _solve(problem, palette, linear, slots, metamerism_weight, quick)
        for order, most in ((score, count), (miss, _NEAREST)):
            used = set()
            for index in np.argsort(order, axis=0).tolist():
                poured = shares[:, index].tolist()
                inks = tuple([ink for ink, share in zip(choices[index], poured) if share > 0])
                if inks not in found or score[index] < found[inks][0]:
                    found[inks] = (float(score[index]), float(miss[index]), choices[index], poured)
                used.add(inks)
                if len(used) >= most:
                    break
    best = sorted(found.values())[:count]
    if min(entry[1] for entry in best) > _REACHED:
        nearest = sorted(found.values(), key=lambda entry: entry[1])[:_NEAREST]
        best += [entry for entry in nearest if entry not in best]
    return [entry[2] for entry in best], np.array(list(zip(*[entry[3] for entry in best])))


def _solve(
    problem: Problem,
    palette: Palette,
    linear: Linear,
    slots: "list[Array]",
    metamerism_weight: float,
    quick: bool,
) -> "tuple[Array, Array, Array]":
    slopes = [np.take(linear.slopes, chosen, axis=1) for chosen in slots]
    caps = pick(problem.caps, slots)
    if metamerism_weight:
        weights = np.array([[1.0]] * 3 + [[metamerism_weight]] * 6)
        weighted, start = [slope * weights for slope in slopes], linear.start * weights
    else:
        weighted, start = [slope[:3, :] for slope in slopes], linear.start[:3, :]
    shares = bounded_step(weighted, start, caps * 0, caps, problem.room, passes=1 if quick else 5)
    shares = shares * mask(shares > 1e-9)
    left = miss_after(slopes, linear.start, shares)
    miss = length(left[:3, :])
    effects = pick(length(linear.slopes[:3, :]), slots) * shares
    cost = add_rows(pick(palette.prices, slots) * shares)
    score = miss + METAMERISM_WEIGHT * length(left[3:, :]) + _EFFECT_WEIGHT * length(effects)
    return shares, miss, score + COST_WEIGHT * cost / (float(np.mean(palette.prices)) * 0.3 + 1e-9)
