"""What to do about a bucket that prints off: another film, or the smallest addition. Nothing comes out."""

from ..arrays import CHUNK, Array, column, np
from ..matching.goal import Goal, length
from ..matching.screening import combinations
from ..matching.solver import Mixtures, Problem
from ..mixing.palette import Palette

# These are our choices. The first is near printers' rule of thumb for offset, which is 15 % either way.
FILM_RANGE = (0.8, 1.2)  # what a press can do without tinting or drying trouble
MOST_GROWTH = 9.0  # times the bucket, where no capacity is given
_NEW_INK = 0.02  # of the bucket: what a new ink must save to be worth its unknown strength
_EACH_POUR = 0.01  # likewise for each weighing
_GROWTH_WEIGHT = 0.5  # ΔE00 that doubling the bucket must gain, where nothing lands safely


def best_film(
    palette: Palette,
    goal: Goal,
    bucket: "list[float]",
    now: float = 1.0,
    setting: float = 1.0,
    limits: "tuple[float, float]" = FILM_RANGE,
) -> "tuple[float, float, Array]":
    """The best factor on the last print's film, with the ΔE00 and the spectrum that it would give.

    That film was `now` times the palette's, which in turn is `setting` times what the press usually runs.
    The factor times the setting stays within the `limits`.
    """
    factors = np.linspace(limits[0] / setting, limits[1] / setting, 81)
    spectra = palette.model.reflectance(np.array([bucket] * len(factors)), column(factors * now))
    de00 = length(goal.miss(spectra))
    best = int(np.argmin(de00))
    return float(factors[best]), float(de00[best]), spectra[best, :]


def safe_aim(palette: Palette, goal: Goal, bucket: "list[float]", tolerance: float) -> float:
    """The predicted ΔE00 to settle for, leaving room for the film's noise and for the model's error."""
    misses = goal.miss(palette.model.reflectance(np.array([bucket] * 2), np.array([[1.0], [1.05]])))
    noise = float(length(misses[:, 1:] - misses[:, :1])[0]) / 0.05 * palette.uncertainty.film
    margin = 0.1 * float(length(misses)[0]) + 1.4 * noise
    return min(max(tolerance * 0.85 - margin, tolerance * 0.25), tolerance * 0.6)


def smallest_addition(
    palette: Palette,
    goal: Goal,
    bucket: "list[float]",
    aim: float,
    growth: float,
    caps: Array = None,
) -> "list[float]":
    """What to add of each ink, and last of extender, for each unit of mass in the bucket.

    It is the least that gets within `aim`, with at most one ink that is not in the bucket yet. Failing
    that, it is the nearest. `growth` limits the sum; `caps` each ink's part, where 0 excludes the ink.
    """
    size = palette.model.size
    start = np.array(bucket)
    room = growth / (1 + growth)
    # Two ingredients follow the inks: the extender, and nothing, which fills the unused slots.
    ingredients = np.concatenate((np.eye(size + 1)[:, :-1] - start, np.zeros((1, size))))
    limits = [1.0] * size if caps is None else (caps / (1 + caps)).tolist()
    traces = np.array(palette.traces.tolist() + [0.002, 0.002])
    problem = Problem(palette.model, goal, start, ingredients, np.array(limits + [1.0, 0.0]), room, traces)

    own = [ink for ink in range(size) if bucket[ink] > 0 and limits[ink] > 0] + [size]
    new = [ink for ink in range(size) if bucket[ink] <= 0 and limits[ink] > 0]
    choices = [rest for count in (1, 2, 3) for rest in combinations(own, count)]
    choices += [rest + (ink,) for count in (0, 1, 2) for rest in combinations(own, count) for ink in new]
    choices = [(choice + (size + 1,) * 2)[:3] for choice in choices]

    def ranked(
        chunk: "list[tuple[int, ...]]", settled: float
    ) -> "list[tuple[float, tuple[int, ...], list[float]]]":
        mixtures = Mixtures(problem, chunk, np.zeros((3, len(chunk))))
        mixtures.refine(aim, settled)
        found = []
        for choice, shares, de00 in zip(chunk, mixtures.shares.T.tolist(), mixtures.de00().tolist()):
            poured = [ink for ink, share in zip(choice, shares) if share > 0]
            effort = sum(shares) / (1 - sum(shares)) + _EACH_POUR * len(poured)
            effort += _NEW_INK * any(ink in new for ink in poured)
            choice = (tuple(poured) + (size + 1,) * 3)[:3]
            found.append(
                (effort * _GROWTH_WEIGHT + max(de00 - aim, 0.0), choice, [s for s in shares if s > 0])
            )
        return found

    efforts: dict[tuple[int, ...], float] = {}
    for first in range(0, len(choices), CHUNK // 4):
        for effort, choice, _ in ranked(choices[first : first + CHUNK // 4], 0.002):
            efforts[choice] = min(effort, efforts.get(choice, effort))
    # Solving the best few afresh makes the answer the same however the choices were cut into chunks.
    _, choice, shares = min(ranked(sorted(efforts, key=lambda choice: efforts[choice])[:4], 0.0001))

    added = [0.0] * (size + 1)
    for ink, share in zip(choice, shares):
        added[ink] = share / (1 - sum(shares))
    return added
