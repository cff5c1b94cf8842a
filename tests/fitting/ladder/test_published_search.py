import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.core.mixing.kubelka_munk import SingleConstant
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.ink_set import InkSet
from edge.station.tools.published import METHODS, match_published
from tests.methods_data import press_model

VIEWING = Viewing()
PRESS = press_model()


class KnownInks(InkSet):
    """An ink set whose single-constant model is given, not fitted."""

    def __init__(self, unit, details=None):
        record = {"inks": [f"Ink {n}" for n in range(len(unit))], "details": details or {}}
        super().__init__("known", record | {"fit": {"best": "km"}, "extender_price": 0})
        self.unit = unit

    def model(self, name=None):
        return SingleConstant(PRESS.substrate, self.unit, 0.004, 0.5)

    def target(self, recipe):
        return Sample("target", tuple(self.model().reflectance(np.array([self.fractions(recipe)]))[0]))


INKS = KnownInks(PRESS.unit)
RECIPE = {"Ink 5": 30, "Ink 0": 12, "Ink 13": 2}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("recipe", [RECIPE, {"Ink 11": 40}, {}])
def test_the_true_recipe_comes_first(method, recipe):
    matches = match_published(INKS, INKS.target(recipe), VIEWING, method)
    assert matches[0].inks == pytest.approx(recipe, abs=0.05)
    assert matches[0].extender == pytest.approx(100 - sum(recipe.values()), abs=0.1)
    assert (matches[0].de00, matches[0].gfc) == pytest.approx((0, 1), abs=0.01)
    assert len({frozenset(match.inks) for match in matches}) == len(matches)


@pytest.mark.parametrize(("method", "size"), [("weights", 3), ("spectral", 4)])
def test_forty_inks(method, size):
    inks = KnownInks(np.array([np.roll(PRESS.unit[n % 14], n // 14) for n in range(40)]))
    recipe = dict(list({"Ink 33": 20, "Ink 14": 15, "Ink 25": 8, "Ink 13": 3}.items())[:size])
    best = match_published(inks, inks.target(recipe), VIEWING, method, max_inks=size)[0]
    assert best.inks == pytest.approx(recipe, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_an_unreachable_target_fills_the_recipe_but_no_further(method):
    for match in match_published(INKS, Sample("hole", (0.0,) * 31), VIEWING, method, inks=["ink 9", "Ink 4"]):
        assert set(match.inks) <= {"Ink 9", "Ink 4"}
        assert 99.99 < sum(match.inks.values()) <= 100
        assert match.de00 > 5


def test_deliveries_and_film_count():
    strong = KnownInks(PRESS.unit, {"Ink 11": {"strength": 1.25}})
    best = match_published(strong, INKS.target({"Ink 11": 40}), VIEWING, "weights", thickness=2)[0]
    assert best.inks == pytest.approx({"Ink 11": 16}, abs=0.05)


def test_lab_alone_has_no_gfc_and_no_spectral_match():
    target = Sample("chip", lab=(60, 30, 20))
    best = match_published(INKS, target, VIEWING, "allen")[0]
    assert (best.gfc, best.de00 < 0.5) == (None, True)
    with pytest.raises(InkmatchError, match="no spectrum"):
        match_published(INKS, target, VIEWING, "spectral")
