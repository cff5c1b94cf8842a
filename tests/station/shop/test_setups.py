import functools

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.shop import setups
from edge.station.shop.learning import ShopTrial, learn_job
from edge.station.shop.refreshing import samples_changed
from firmware_bridge.pressroom.flexo import FlexoPress
from tests.pressroom import de00, fitted, ladders, printed, random_recipes, sample


@functools.cache
def flexo_set():
    return fitted(ladders(FlexoPress()))


@pytest.fixture
def sets(station):
    station.store.named("ink_sets").put("flexo", flexo_set().record)
    return station.ink_sets


def missed(ink_set, machine, **conditions):
    """The mean error on unseen mixtures, and the mean that the set expects."""
    recipes = random_recipes(machine.inks, 60, 7)
    matcher = Matcher(ink_set, Conditions(**conditions))
    amounts = [ink_set.fractions(recipe) for recipe in recipes]
    found = matcher.palette.model.reflectance(np.array(amounts))
    errors = de00(found, np.array([machine.ideal(recipe) for recipe in recipes]))
    return errors.mean(), matcher.palette.uncertainty.errors.mean()


def test_a_heavier_uneven_press_is_learnt_from_five_prints_and_the_own_is_untouched(sets):
    heavy = FlexoPress(1, anilox=1.5, unevenness=0.5)
    own = missed(sets.get("flexo"), FlexoPress())
    setups.add_press(sets, "flexo", "Heavy")
    unknown = missed(sets.get("flexo"), heavy, press="Heavy")
    lesson = setups.add_press(sets, "flexo", "Heavy", printed(heavy, setups.prints_to_make(flexo_set())))
    learnt = missed(sets.get("flexo"), heavy, press="Heavy")
    assert learnt[0] < 1.3 * missed(fitted(ladders(heavy)), heavy)[0] < unknown[0]
    assert own[1] < learnt[1] < unknown[1]
    assert (lesson.setup.prints, lesson.warnings) == (5, ())
    assert lesson.setup.film == pytest.approx(1.5, rel=0.2)
    assert missed(sets.get("flexo"), FlexoPress()) == own


def test_a_paper_starts_from_its_reading_and_improves_with_jobs(sets):
    kraft = FlexoPress(1, stock="kraft")
    paper = sample(kraft.measure({}), name="Kraft")
    before = missed(sets.get("flexo"), kraft, paper=paper)
    for job, one in enumerate(printed(kraft, random_recipes(kraft.inks, 5, 3)), 1):
        learn_job(sets, "flexo", job, [ShopTrial(one, {}, paper=paper)])
    ink_set = sets.get("flexo")
    after = missed(ink_set, kraft, paper=sample(kraft.measure({}), name="Kraft"))  # measured anew
    assert after[0] < 0.45 * before[0]
    assert after[1] < 0.6 * before[1]
    assert ink_set.sample_count == flexo_set().sample_count
    assert setups.paper_setup(ink_set, sample(paper.reflectance, name="Renamed")).prints == 5
    assert (
        setups.paper_setup(ink_set, sample(FlexoPress(stock="uncoated").ideal({}), name="Kraft")).prints == 0
    )


def test_a_proofer_keeps_the_paper_that_came_with_its_prints(sets):
    proofer = FlexoPress(1, stock="uncoated", anilox=0.8)
    setups.add_press(sets, "flexo", "Proofer", printed(proofer, [{}, *setups.prints_to_make(flexo_set())]))
    ink_set = sets.get("flexo")
    assert de00(ink_set.palette(press="Proofer").model.substrate, proofer.ideal({})) < 0.2
    assert missed(ink_set, proofer, press="Proofer")[0] < 1.6


def test_a_mislabelled_print_is_named_and_a_wrong_table_refused(sets):
    press, recipes = FlexoPress(1, anilox=1.2), random_recipes(flexo_set().inks, 6, 4)
    prints = printed(press, recipes)
    shuffled = [sample(one.reflectance, recipe) for one, recipe in zip(prints, recipes[::-1], strict=True)]
    with pytest.raises(InkmatchError, match="not like their recipes"):
        setups.add_press(sets, "flexo", "B", shuffled)
    assert len(setups.presses(sets.get("flexo"))) == 1
    lesson = setups.add_press(
        sets, "flexo", "B", [*prints[:5], sample(prints[0].reflectance, recipes[5], "odd")]
    )
    assert (lesson.warnings[0].values["name"], lesson.setup.prints) == ("odd", 5)
    with pytest.raises(InkmatchError, match="not like their recipes"):
        setups.add_press(sets, "flexo", "C", [sample(press.measure({}), recipes[0])])
    pale = printed(press, random_recipes(press.inks, 5, 1, totals=(3, 20)))
    assert [one.code for one in setups.add_press(sets, "flexo", "D", pale).warnings] == ["no_strong_print"]
    assert missed(sets.get("flexo"), press, press="B")[0] < 1.8


def test_a_press_takes_the_film_range_of_the_own_until_it_has_its_own(station):
    sets = station.ink_sets

    def ranges():
        return [Conditions(press=name).film_range(sets.get("press")) for name in (None, "B")]

    setups.add_press(sets, "press", "B")
    assert ranges() == [(0.8, 1.2), (0.8, 1.2)]
    setups.set_film_range(sets, "press", None, (1, 1))
    assert ranges() == [(1, 1), (1, 1)]
    setups.set_film_range(sets, "press", "B", (0.9, 1.05))
    assert ranges() == [(1, 1), (0.9, 1.05)]
    with pytest.raises(InkmatchError, match="thinnest film"):
        setups.set_film_range(sets, "press", "B", (1.1, 1.2))


def test_a_deleted_press_serves_its_open_jobs_and_no_new_ones(station, press):
    setups.add_press(station.ink_sets, "press", "B", printed(press, [{"Yellow": 20}]))
    station.change_settings(press="B")
    conditions = station.conditions()
    shelf = setups.PressShelf(station.ink_sets, "press")
    shelf.delete("B")
    assert (conditions.press, station.conditions().press) == ("B", None)
    conditions.palette(station.ink_sets.get("press"))
    shelf.undelete("B")
    assert setups.presses(station.ink_sets.get("press"))[1].prints == 1
    shelf.delete("B")
    assert setups.add_press(station.ink_sets, "press", "B").setup.prints == 0


def test_a_press_follows_its_set_when_that_gets_mixtures_and_a_new_ink(sets):
    heavy, usual = FlexoPress(1, anilox=1.5), FlexoPress(2)
    setups.add_press(sets, "flexo", "Heavy", printed(heavy, setups.prints_to_make(flexo_set())))
    more = printed(usual, random_recipes(usual.inks, 30, 5))
    twin = [sample(usual.measure({"Red": percent}), {"New red": percent}) for percent in (5, 20, 70)]
    grown = sets.add_samples("flexo", [*more, *twin])
    stale = missed(grown, heavy, press="Heavy")[0]
    samples_changed(sets, grown)
    assert missed(sets.get("flexo"), heavy, press="Heavy")[0] < min(stale, 1.2)


def test_five_planned_prints_hold_all_fourteen_inks_from_pale_to_strong():
    recipes = setups.prints_to_make(flexo_set())
    totals = [sum(recipe.values()) for recipe in recipes]
    assert {ink for recipe in recipes for ink in recipe} == set(flexo_set().inks)
    assert min(totals) < 10 < 60 < max(totals) <= 100
