import numpy as np
import pytest
from scipy.optimize import minimize

from edge.core.colour.viewing import Viewing
from edge.core.literature.exact_step import exact_step
from edge.core.literature.published import PlainViewing, match_spectral, match_tristimulus
from edge.core.mixing.kubelka_munk import SingleConstant, to_ks
from tests.methods_data import press_model

MODEL = press_model()
YELLOW, RUBINE, BLUE, BLACK = 0, 5, 11, 13
PROCESS = (YELLOW, RUBINE, BLUE)
SOLVERS = {
    "weights": lambda model, choices, target: match_tristimulus(model, choices, target, Viewing()),
    "allen": lambda model, choices, target: match_tristimulus(model, choices, target, PlainViewing()),
    "spectral": match_spectral,
}
each_method = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)


def mixed(choice, amounts, model=MODEL):
    return model.reflectance(np.array([amounts]) @ np.eye(model.size)[list(choice)])[0]


def on_the_simplex(cost, size):
    constraint = {"type": "ineq", "fun": lambda amounts: 1 - amounts.sum()}
    start = np.full(size, 0.1)
    return minimize(
        cost, start, bounds=[(0, 1)] * size, constraints=constraint, method="SLSQP", tol=1e-13
    ).fun


@each_method
def test_a_known_recipe_comes_back(solve):
    for amounts in np.random.default_rng(0).dirichlet([1, 1, 1, 3], 10)[:, :3]:
        assert solve(MODEL, [PROCESS], mixed(PROCESS, amounts)).amounts[0] == pytest.approx(amounts, abs=1e-3)


def test_the_start_and_the_first_step_are_the_papers_equations():
    model, viewing = SingleConstant(np.full(31, 0.85), MODEL.unit[list(PROCESS)]), Viewing("D65")
    target = model.reflectance(np.array([[0.1, 0.2, 0.15]]))[0] * (1 + 0.1 * np.sin(np.arange(31) / 2))
    w, phi = viewing.weights.T, model.unit.T

    def wd(r):
        return w @ np.diag(-2 * r**2 / (1 - r**2))

    start = np.linalg.inv(wd(target) @ phi) @ wd(target) @ (to_ks(target) - model.paper)
    reached = model.reflectance(start[None])[0]
    second = start + np.linalg.inv(wd(reached) @ phi) @ w @ (target - reached)
    assert np.abs(second - start).max() > 1e-3
    for steps, expected in enumerate([start, second]):
        solved = match_tristimulus(model, [(0, 1, 2)], target, viewing, 0.0, steps)
        assert solved.amounts[0] == pytest.approx(expected, abs=1e-5)
        assert solved.steps[0] == steps


def test_lab_alone_is_matched():
    viewing = Viewing("A", 10)
    lab = viewing.lab(mixed(PROCESS, [0.4, 0.02, 0.1])[None])[0]
    assert match_tristimulus(MODEL, [PROCESS], lab, viewing).amounts[0] == pytest.approx(
        [0.4, 0.02, 0.1], abs=2e-3
    )


def test_allens_sums_miss_the_lines_of_a_fluorescent_lamp():
    spectra = MODEL.reflectance(np.eye(MODEL.size) / 4)
    daylight, lamp = (
        np.abs(PlainViewing(i).lab(spectra) - Viewing(i).lab(spectra)).max() for i in ("D65", "F11")
    )
    assert daylight < 0.5 < 2 < lamp


def test_the_spectral_match_finds_scipys_least_squares():
    chance = np.random.default_rng(2)
    for _ in range(15):
        target = mixed(chance.choice(14, 3), chance.dirichlet([1, 1, 1, 0.5])[:3])
        choice = tuple(chance.choice(14, 4, replace=False).tolist())
        found = ((match_spectral(MODEL, [choice], target).reflectance - target) ** 2).sum()
        assert found <= 1.001 * on_the_simplex(lambda c: ((mixed(choice, c) - target) ** 2).sum(), 4) + 1e-7  # noqa: B023


def test_the_bounded_step_is_scipys():
    chance = np.random.default_rng(3)
    slopes, miss = chance.normal(size=(3, 30, 5)), chance.normal(size=(30, 5)) * 2
    amounts = chance.dirichlet(np.ones(4), 30).T[:3]
    reached = amounts + exact_step(list(slopes), miss, list(amounts))
    assert reached.min() >= 0
    assert reached.sum(axis=0).max() == pytest.approx(1)
    for row in range(30):

        def cost(recipe, row=row):
            return (((recipe - amounts[:, row]) @ slopes[:, row] - miss[row]) ** 2).sum()

        assert cost(reached[:, row]) == pytest.approx(on_the_simplex(cost, 3), rel=1e-5)


@each_method
@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_recipes_are_always_possible(solve, dtype):
    chance = np.random.default_rng(4)
    unit = np.vstack([MODEL.unit, np.zeros(31)]).astype(dtype)  # the last ink is clear
    model = SingleConstant(MODEL.substrate.astype(dtype), unit, 0.004, 0.5)
    choices = [tuple(row) for row in chance.integers(0, 15, (60, 3)).tolist()]
    for target in [np.zeros(31), np.full(31, 1.3), *chance.uniform(0, 1.1, (3, 31)), np.arange(31) % 2]:
        solved = solve(model, choices, target.astype(dtype))
        assert solved.amounts.min() >= 0
        assert solved.amounts.sum(axis=1).max() <= 1 + 1e-7
        assert np.isfinite(solved.reflectance).all()


@each_method
def test_paper_needs_no_ink_and_pure_black_all_of_it(solve):
    assert solve(MODEL, [PROCESS], MODEL.substrate).amounts.max() < 1e-6
    assert solve(MODEL, [PROCESS], np.full(31, 1.2)).amounts.max() < 1e-3
    assert solve(MODEL, [(BLACK,)], np.zeros(31)).amounts[0] == pytest.approx([1])


@each_method
def test_identical_inks_share_the_amount(solve):
    amounts = solve(MODEL, [(RUBINE, RUBINE, BLUE)], mixed((RUBINE, BLUE), [0.3, 0.05])).amounts[0]
    assert [amounts[0] + amounts[1], amounts[2]] == pytest.approx([0.3, 0.05], abs=1e-3)


@each_method
def test_float32_gives_the_same_recipes(solve, monkeypatch):
    target = mixed((2, 7, 12), [0.1, 0.1, 0.05])
    choices = [PROCESS, (1, 6, BLACK), (2, 8, 12)]
    expected = solve(MODEL, choices, target).amounts
    for module in ("arrays", "colour.viewing", "literature.published", "literature.exact_step"):
        monkeypatch.setattr(f"edge.core.{module}.np", Float32())
    model = SingleConstant(MODEL.substrate.astype("f4"), MODEL.unit.astype("f4"), 0.004, 0.5)
    amounts = solve(model, choices, target.astype("f4")).amounts
    assert amounts.dtype == np.float32
    assert amounts == pytest.approx(expected, abs=5e-4)


class Float32:
    """numpy, making arrays as a board does."""

    def __getattr__(self, name):
        found = getattr(np, name)
        return (
            (lambda *arguments: found(*arguments, dtype="f4"))
            if name in ("array", "zeros", "ones")
            else found
        )
