"""The published matching methods, on the single-constant model.

Each solves many choices of inks at once. A choice is a tuple of ink numbers, and all are of one length.
Where the papers' step would give a negative amount or pass 100 %, the best possible step is taken instead.
"""

from ..arrays import Array, column, mask, np
from ..colour.bands import BANDS
from ..colour.viewing import Viewing
from ..mixing.kubelka_munk import SingleConstant, from_ks, to_ks
from .exact_step import exact_step

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

CLOSE_ENOUGH = 0.05  # ΔE76 at which tristimulus matching stops
MOST_STEPS = 40
_STALLED = 1e-5  # a step that would move no ink by more than this fraction is not taken


class PlainViewing(Viewing):
    """Allen's colorimetry: observer times illuminant at every tenth nanometre, scaled to Y = 100."""

    def __init__(self, illuminant: str = "D50", observer: int = 2) -> None:
        from .plain_weights import WEIGHTS

        super().__init__(illuminant, observer)
        rows = [[float(number) for number in row.split()] for row in WEIGHTS[(illuminant, observer)]]
        self.weights = np.array(list(zip(*rows)))
        self.white = np.sum(self.weights, axis=0)


class Solutions:
    """A row for each choice: the fractions of its inks, its spectrum, and the steps taken after the start."""

    def __init__(self, amounts: Array, reflectance: Array, steps: Array) -> None:
        self.amounts = amounts
        self.reflectance = reflectance
        self.steps = steps


def match_tristimulus(
    model: SingleConstant,
    choices: list[tuple[int, ...]],
    target: Array,
    viewing: Viewing,
    within: float = CLOSE_ENOUGH,
    most_steps: int = MOST_STEPS,
) -> Solutions:
    """Tristimulus-weight matching (Xu, Wang and Zhang 2012) or, with a PlainViewing, Allen's method.

    `target` is 31 reflectance factors, or L, a and b. Three equations fix three inks at most.
    """
    if len(target) == 3:
        lab = target.reshape((1, 3))
        xyz = viewing.lab_to_xyz(lab)
        near = np.ones(BANDS) * min(max(float(xyz[0, 1]) / 100, 0.01), 1.0)  # a grey stands in for the start
    else:
        xyz = viewing.xyz(target.reshape((1, BANDS)))
        lab, near = viewing.xyz_to_lab(xyz), target
    # Scaling ΔXYZ to ΔLab changes no exact step, and makes a bounded one aim for what looks nearest.
    relative = np.maximum(xyz[0, :] / viewing.white, 0.008856)
    to_lab = np.array([[0.0, 500.0, 0.0], [116.0, -500.0, 200.0], [0.0, 0.0, -200.0]])
    to_lab = to_lab * column(relative ** (-2 / 3) / (viewing.white * 3))

    def unfinished(reflectance: Array) -> Array:
        return mask(np.sum((viewing.lab(reflectance) - lab) ** 2, axis=1) > within * within)

    problem = _Problem(model, choices, np.dot(viewing.weights, to_lab), np.dot(xyz, to_lab))
    return problem.solve(near, most_steps, unfinished)


def match_spectral(
    model: SingleConstant, choices: list[tuple[int, ...]], target: Array, most_steps: int = MOST_STEPS
) -> Solutions:
    """Least squares on reflectance, with the extender making up the whole (Shi and Lü 2022)."""
    problem = _Problem(model, choices, None, target.reshape((1, BANDS)))
    return problem.solve(target, most_steps, lambda reflectance: 1.0)


class _Problem:
    """Brings reflectance times `weights`, or reflectance itself where they are None, to `goal`."""

    def __init__(
        self, model: SingleConstant, choices: list[tuple[int, ...]], weights: Array, goal: Array
    ) -> None:
        self.model = model
        self.weights = weights
        self.goal = goal
        self.units = [np.take(model.unit, list(inks), axis=0) for inks in zip(*choices)]  # Φ

    def solve(self, near: Array, most_steps: int, unfinished: "Callable[[Array], Array]") -> Solutions:
        amounts = self._start(near)
        steps = amounts[0] * 0
        stride = steps + 1
        for _ in range(most_steps):
            inside = self._inside(amounts)
            reflectance = self.model.surface.outward(inside)
            miss = self.goal - self._seen(reflectance)
            step = exact_step(self._slopes(self._per_ks(inside)), miss, amounts)  # equation 18
            stride = stride * unfinished(reflectance) * mask(sum(map(abs, step)) * stride > _STALLED)
            if not np.max(stride):
                break
            tried = [amount + change * stride for amount, change in zip(amounts, step)]
            left = self.goal - self._seen(self.model.surface.outward(self._inside(tried)))
            better = mask(np.sum(left * left, axis=1) < np.sum(miss * miss, axis=1))
            amounts = [old + (new - old) * better for old, new in zip(amounts, tried)]
            steps = steps + mask(stride > 0)
            stride = np.minimum(stride * (0.25 + better * 1.75), 1.0)  # shorter after an overshoot
        amounts = [np.maximum(amount, 0.0) for amount in amounts]
        total = np.maximum(sum(amounts), 1.0)  # only rounding can take it past 1
        amounts = [amount / total for amount in amounts]
        reflectance = self.model.surface.outward(self._inside(amounts))
        return Solutions(np.array(amounts).transpose(), reflectance, steps)

    def _start(self, near: Array) -> list[Array]:
        """Equation 11: the recipe that would be right if reflectance were linear in K/S near the target."""
        inside = self.model.surface.inward(near.reshape((1, BANDS)))
        per_ks = self._per_ks(inside)
        on_paper = self.model.surface.outward(inside) - per_ks * (to_ks(inside) - self.model.paper)
        nothing = [np.zeros(unit.shape[0]) for unit in self.units]
        return exact_step(self._slopes(per_ks), self.goal - self._seen(on_paper), nothing)

    def _inside(self, amounts: list[Array]) -> Array:
        return from_ks(
            sum(unit * column(amount) for unit, amount in zip(self.units, amounts)) + self.model.paper
        )

    def _per_ks(self, inside: Array) -> Array:
        """D = dR/df, carried through the surface. It has no limit at R = 1, so it stops short of that."""
        inside = np.minimum(inside, 0.999)
        surface = self.model.surface
        through = (1 - surface.outer) * (1 - surface.inner) / (1 - inside * surface.inner) ** 2 * surface.glow
        return inside * inside * -2 / (1 - inside * inside) * through

    def _slopes(self, per_ks: Array) -> list[Array]:
        return [self._seen(unit * per_ks) for unit in self.units]

    def _seen(self, spectra: Array) -> Array:
        return spectra if self.weights is None else np.dot(spectra, self.weights)
