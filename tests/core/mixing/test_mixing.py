import numpy as np
import pytest
from scipy.optimize import lsq_linear, minimize

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.matching.goal import Goal, length
from edge.core.matching.least_squares import bounded_step
from edge.core.mixing.film import film_over
from edge.core.mixing.kubelka_munk import SingleConstant, Surface, from_ks, to_ks
from edge.core.mixing.models import MODELS, predict
from tests.pressroom import standard_set


def test_an_even_film_follows_kubelka_and_munks_hyperbolic_solution():
    ground, absorption, scattering = np.random.default_rng(1).uniform(0.01, [[1], [4], [4]], (3, 200))
    a = 1 + absorption / scattering
    b = np.sqrt(a * a - 1)
    coth = b / np.tanh(b * scattering)
    assert film_over(ground, absorption, scattering, 0) == pytest.approx(
        (1 - ground * (a - coth)) / (a - ground + coth)
    )


def test_a_clear_film_follows_beers_law_and_a_thick_one_hides_its_ground():
    absorption = np.array([0, 0.3, 2.0])
    assert film_over(0.8, absorption, 0 * absorption, 0) == pytest.approx(0.8 * np.exp(-2 * absorption))
    assert film_over(0.1, absorption[1:] * 100, 100, 0.2) == pytest.approx(from_ks(absorption[1:]), abs=1e-4)


def test_saunderson_agrees_with_the_textbook_form_and_inverts():
    inside, surface = np.linspace(0.01, 1, 20), Surface(0.04, 0.6)
    assert surface.outward(inside) == pytest.approx(0.04 + 0.96 * 0.4 * inside / (1 - 0.6 * inside))
    assert surface.inward(surface.outward(inside)) == pytest.approx(inside)
    assert from_ks(to_ks(inside)) == pytest.approx(inside)


def test_single_constant_gives_back_a_paper_that_reflects_more_than_one():
    paper = np.linspace(0.7, 1.15, 31)
    model = SingleConstant(paper, np.ones((1, 31)), 0.02, 0.5)
    assert model.reflectance(np.zeros((1, 1)))[0] == pytest.approx(paper)


@pytest.mark.parametrize("name", MODELS)
def test_no_ink_is_the_bare_paper_and_any_recipe_is_a_real_spectrum(name):
    model = standard_set().model(name)
    amounts = np.random.default_rng(2).dirichlet(np.full(15, 0.1), 300)[:, :14]
    amounts[0] = 0
    spectra = predict(model, amounts)
    assert spectra[0] == pytest.approx(standard_set().substrate.reflectance)
    assert spectra.min() >= 0
    assert spectra.max() < 1.05


def test_more_of_an_ink_never_lightens_where_it_absorbs():
    model = standard_set().model("film")
    for alone in np.eye(model.size):
        darkest = model.reflectance(np.geomspace(1e-4, 1, 60)[:, None] * alone).min(axis=1)
        assert np.all(np.diff(darkest) < 0)


def test_a_goals_miss_is_as_long_as_ciede2000():
    viewing, spectra = Viewing(), np.random.default_rng(3).uniform(0, 1, (50, 31)) ** 3
    for target in spectra[:5]:
        expected = ciede2000(viewing.lab(target[None]), viewing.lab(spectra))
        assert length(Goal(viewing, target).miss(spectra)) == pytest.approx(expected, abs=1e-9)


def problems(count=300):
    random = np.random.default_rng(4)
    return (
        random.normal(size=(3, 5, count)),
        random.normal(size=(5, count)),
        random.uniform(0.1, 1, (3, count)),
    )


def test_bounded_steps_agree_with_scipy():
    slopes, miss, high = problems()
    steps = bounded_step(list(slopes), miss, -0.5 * high, high, 99.0, 0.0)
    wanted = [
        lsq_linear(slopes[..., i].T, -miss[:, i], (-0.5 * high[:, i], high[:, i]), "bvls").x
        for i in range(300)
    ]
    # An active set may cycle now and then; the solver's next step starts afresh.
    assert np.mean(np.abs(steps.T - wanted).max(axis=1) < 1e-4) > 0.98
    assert np.all((steps >= -0.5 * high - 1e-12) & (steps <= high + 1e-12))


def test_bounded_steps_keep_to_the_room_as_scipy_does():
    slopes, miss, high = problems(40)
    steps = bounded_step(list(slopes), miss, 0 * high, high, 0.3, 0.0)
    assert steps.sum(axis=0).max() <= 0.3 + 1e-12
    gaps = []
    for i in range(40):

        def squared(step, i=i):
            return np.sum((step @ slopes[..., i] + miss[:, i]) ** 2)

        room = {"type": "ineq", "fun": lambda step: 0.3 - step.sum()}
        best = minimize(squared, np.zeros(3), bounds=[(0, top) for top in high[:, i]], constraints=room)
        gaps.append(squared(steps[:, i]) - best.fun)
    assert np.quantile(gaps, 0.9) < 1e-4
