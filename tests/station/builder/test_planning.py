"""Plans, printed on the virtual presses. The full comparison with ladders is in bench_planning."""

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.formats import read_mix_table, write_samples
from edge.station.builder.drafts import Drafts
from edge.station.builder.planning import plan_prints
from edge.station.builder.steps import weighable
from edge.store import Store
from firmware_bridge.pressroom.flexo import DYES, FlexoPress
from tests.pressroom import de00, fitted, ladders, predicted, printed, random_recipes
from tests.support import inkmatch, inkmatch_json

SIX = ["Yellow", "Warm Red", "Rubine", "Violet", "Process Blue", "Black"]


def press_of(inks):
    return FlexoPress(1, series=1, inks={ink: DYES[ink] for ink in inks})


def error(ink_set, press, recipes=None):
    recipes = recipes or random_recipes(press.inks, 150, 77)
    return de00(np.array([press.ideal(recipe) for recipe in recipes]), predicted(ink_set, recipes)).mean()


@pytest.mark.parametrize(("inks", "count"), [(1, 300), (2, 2), (3, 40), (30, 35)])
def test_a_plan_keeps_to_its_budget_and_can_be_weighed(inks, count):
    names = [f"Base {at}" for at in range(inks)]
    prints = plan_prints(None, names, count).prints
    assert len(prints) == count or (inks == 1 and 20 < len(prints) <= 100)
    assert len({frozenset(one.items()) for one in prints}) == len(prints)
    assert {ink for one in prints for ink in one} == set(names)
    for one in prints:
        pour = weighable(one, 20, 0.01)
        assert 1 <= len(one) <= 4 and sum(one.values()) <= 100 and min(pour.inks.values()) >= 0.2
        assert pour.total == pytest.approx(20) and pour.percents == pytest.approx(one)


def test_planned_prints_beat_nearly_twice_as_many_ladder_steps():
    press = press_of(SIX)
    planned = fitted(printed(press, [{}, *plan_prints(None, SIX, 24).prints]))
    assert error(planned, press) < 0.8 * error(fitted(ladders(press)), press)


def test_a_further_round_goes_where_the_set_knows_least_and_gains_about_what_it_says():
    press = press_of(SIX)
    book = ladders(press, (5, 30, 100)) + printed(press, random_recipes(SIX[:3], 30, 1))
    plan = plan_prints(before := fitted(book), [], 12)
    assert sum(bool(set(one) & set(SIX[3:])) for one in plan.prints) >= 11
    after = fitted(book + printed(press, plan.prints))
    assert plan.gain.now > plan.gain.after > plan.gain.with_ten_more
    assert error(after, press) / error(before, press) == pytest.approx(
        plan.gain.after / plan.gain.now, abs=0.25
    )


def test_a_new_base_joins_a_set_from_five_prints():
    press = press_of(SIX)
    known = printed(press, [{}, *plan_prints(None, SIX[:5], 20).prints])
    prints = plan_prints(fitted(known), ["yellow", "Black"]).prints
    assert len(prints) == 5 and all("Black" in one for one in prints) and "yellow" not in str(prints)
    with_black = [recipe for recipe in random_recipes(SIX, 200, 77) if "Black" in recipe]
    assert error(fitted(known + printed(press, prints)), press, with_black) < 1.0


def test_a_planned_print_measured_twice_is_named_and_a_reweighed_one_replaces_its_sample(tmp_path):
    drafts, press = Drafts(Store(tmp_path)), press_of(SIX[:2])
    draft, _ = drafts.plan("New", SIX[:2], 6)
    for step in draft.steps[:6]:
        draft = drafts.record("New", step.number, printed(press, [step.percents])[0])
    assert not draft.faults
    drafts.finish("New")
    mixture = next(step for step in draft.measured if len(step.percents) > 1)
    drafts.weighed("New", mixture.number, mixture.pour + weighable({"Yellow": 50}, 1, 0.01))
    assert [one.sample.name for one in drafts.finish("New").samples if one.excluded] == [mixture.name]
    assert "same as print 5" in drafts.record("New", 6, draft.steps[5].reading).faults[6]
    with pytest.raises(InkmatchError, match="grams of each"):
        drafts.reweigh("New", mixture.number, 1, 19)


def test_from_the_plan_on_the_command_line_to_the_next_round(tmp_path):
    blank, table = tmp_path / "blank.csv", tmp_path / "table.csv"
    first = ("inks", "plan", "--set", "New", "--prints", 8, "--inks", *SIX[:3])
    prints = inkmatch_json(*first, "--output", blank)["prints"]
    assert prints == inkmatch_json(*first)["prints"] and not inkmatch_json("inks", "list")["sets"]
    assert [one.inks for one in read_mix_table(blank, spectra=False).samples] == [
        {},
        *(one["inks"] for one in prints),
    ]
    write_samples(table, printed(press_of(SIX), [{}, *(one["inks"] for one in prints)]))
    inkmatch_json("inks", "import", table, "--set", "New")
    more = inkmatch_json("inks", "plan", "--set", "New", "--prints", 4)
    assert len({one["name"] for one in prints + more["prints"]}) == 12
    assert more["expected_de00"]["now"] > more["expected_de00"]["after"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [("--prints 5", "--inks"), ("--prints 0 --inks A", "1 to 300"), ("--inks A Extender", "extender")],
)
def test_mistakes_are_named(arguments, words):
    outcome = inkmatch("inks", "plan", "--set", "New", *arguments.split())
    assert outcome.status == 1 and words in outcome.err


def test_too_small_a_budget_names_the_inks_that_it_leaves_out():
    plan = plan_prints(None, SIX, 4)
    assert len(plan.prints) == 4 and plan.notes[0].values == {"inks": SIX[4:], "least": 6}


def test_one_ink_runs_out_of_prints():
    with pytest.raises(InkmatchError, match="already"):
        plan_prints(None, [], 5, [{"Black": percent} for percent in range(1, 101)])
