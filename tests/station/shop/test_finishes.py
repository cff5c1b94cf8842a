import json

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from firmware_bridge.pressroom.flexo import FlexoPress
from tests.pressroom import de00, printed, random_recipes, sample


def wet_and_finished(finish, count, seed, stock="coated"):
    press = FlexoPress(seed, stock=stock, film_noise=0)
    recipes = random_recipes(press.inks, count, seed)
    wet = printed(press, recipes)
    press.finish = finish
    return wet, printed(press, recipes)


@pytest.mark.parametrize(("kind", "stock"), [("dry", "uncoated"), ("gloss", "coated"), ("matt", "coated")])
def test_a_finish_is_learnt_from_four_prints_and_knows_its_error(station, kind, stock):
    finish = station.finishes.add(kind, *wet_and_finished(kind, 4, 1, stock)).finish
    wet, done = wet_and_finished(kind, 40, 2, stock)
    truth = np.array([one.reflectance for one in done])
    ignored = de00(np.array([one.reflectance for one in wet]), truth).mean()
    missed = de00(np.array([finish.of(one).reflectance for one in wet]), truth).mean()
    assert missed < 0.4 * ignored
    assert missed < 1.6 * finish.error


def test_the_wet_print_is_aimed_to_be_right_when_finished(station, press):
    def matt(spectrum):
        return 0.9773 * np.asarray(spectrum) + 0.0226  # the veil of FOGRA49 over FOGRA50

    wet = printed(press, random_recipes(press.inks, 4, 1))
    station.finishes.add("Matt", wet, [sample(matt(one.reflectance), name=one.name) for one in reversed(wet)])
    station.change_settings(finish="Matt")
    conditions = Conditions.from_record(json.loads(json.dumps(station.conditions().to_record())))
    target = sample(matt(press.ideal({"Rubine": 25, "Process Blue": 20, "Black": 3})))
    aimed, unaimed = (
        press.ideal(Matcher(station.ink_sets.get("press"), one).match(target)[0].inks)
        for one in (conditions, Conditions())
    )
    assert de00(matt(aimed), target.reflectance) < 1 < 2 < de00(matt(unaimed), target.reflectance)
    assert de00(conditions.finished(sample(aimed)).reflectance, matt(aimed)) < 0.1
    wet_lab, finished_lab = Viewing().lab(np.array([aimed, matt(aimed)]))
    assert conditions.finished(Sample("", lab=tuple(wet_lab))).lab == pytest.approx(finished_lab, abs=0.3)


def test_a_narrow_pass_under_a_little_known_finish_is_not_called_sure(station):
    conditions = Conditions(finish=station.finishes.add("Gloss", *wet_and_finished("gloss", 1, 1)).finish)
    assert [one.code for one in conditions.finish_warnings(0.99)] == ["finish_unsure"]
    assert conditions.finish_warnings(1.5) == Conditions().finish_warnings(0.99) == ()


def test_readings_that_are_not_of_the_same_prints_are_refused_and_nothing_is_lost(station, press):
    wet, done = wet_and_finished("matt", 2, 1)
    station.finishes.add("Matt", wet, done)
    with pytest.raises(InkmatchError, match="2 readings before and 1 after"):
        station.finishes.add("Matt", wet, done[:1])
    with pytest.raises(InkmatchError, match="no finish does"):
        station.finishes.add("Matt", printed(press, [{"Yellow": 50}]), printed(press, [{"Black": 50}]))
    assert station.finishes.add("Matt", wet, done).prints == 2
