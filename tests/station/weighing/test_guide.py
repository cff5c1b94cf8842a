from dataclasses import replace

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import LeftoverUse, Pour
from edge.station.stock.stock import Stock
from edge.station.weighing.bucket import name_of
from edge.station.weighing.guide import Guide
from edge.station.weighing.plan import Plan
from edge.station.weighing.progress import Unfinished
from edge.store import Store
from tests.benchmarks.bench_weighing import first_prints, troubled_weighings
from tests.pressroom import de00, predicted, standard_set
from tests.weighing import Memory, Operator

GREEN = Pour({"Yellow": 180.0, "Process Blue": 20.0}, 800.0)


def plan(pour=GREEN, tolerance=1.0, **options):
    return Plan(
        "test", pour, 0.01, matcher=Matcher(standard_set(), Conditions(tolerance=tolerance)), **options
    )


def by_hand(wanted):
    return Guide(Memory(), wanted, with_scale=False)


def tick_the_rest(guide):
    while guide.line:
        guide.answer(guide.prompt)
    return guide.weighed()


def shift(first, second):
    return de00(*predicted(standard_set(), [first.percents, second.percents]))


def at_yellow(store=None):
    """The extender is in, and so are 100 g of the yellow."""
    operator = Operator(store or Memory(), plan())
    operator.emulator.put(250)
    operator.start().pour(800)
    operator.wait(6)
    operator.pour(100)
    operator.wait(3)
    assert (name_of(operator.guide.line), operator.guide.poured) == ("Yellow", pytest.approx(100))
    return operator


def asks(operator, phase, seconds=3):
    operator.wait(seconds)
    assert operator.guide.prompt.phase == phase, operator.guide.prompt
    return operator.guide.prompt


def test_through_every_mishap_the_record_is_true_or_the_operator_was_asked():
    operators = list(troubled_weighings(25))
    silent = [error for operator in operators for error in operator.silent_errors()]
    assert len(silent) > 20
    assert max(map(abs, silent)) <= 1
    assert np.mean([abs(error) for operator in operators for error in operator.errors()]) < 0.5


def test_over_pours_cost_the_first_print_next_to_nothing():
    perfect, guided, left, _ = first_prints(24).mean(axis=0)
    assert guided < perfect + 0.05 < left


def test_a_clean_weighing_asks_nothing_but_when_to_start():
    operator = Operator(Memory(), plan(), noise=0.0025)
    weighed = operator.run()
    assert operator.asked == {"start": 1}
    assert (weighed.on_plan, weighed.by_scale) == (True, True)
    assert weighed.pour.bases == pytest.approx(dict(operator.in_bucket()), abs=0.01)


def test_an_allowance_is_what_moves_the_colour_by_a_tenth_of_the_tolerance():
    for tolerance in (0.5, 1.0):
        guide = by_hand(plan(tolerance=tolerance))
        while line := guide.line:
            off = GREEN + line.with_grams([guide.allowance])
            assert shift(GREEN, off) == pytest.approx(0.1 * tolerance, rel=0.1)
            guide.answer(guide.prompt)


def test_an_over_pour_is_told_while_it_runs_and_the_batch_grows():
    operator = at_yellow()
    operator.pour(116, 2)
    assert operator.guide.prompt.sentence.code == "stop_pouring"
    assert "36.00 g too much Yellow" in asks(operator, "off").sentence
    operator.answer()
    waiting = {name_of(line): line.total for line in operator.guide.progress.waiting}
    assert list(waiting) == ["Process Blue", "Extender"]
    assert waiting == pytest.approx({"Process Blue": 24, "Extender": 160}, rel=0.04)
    weighed = operator.run()
    assert weighed.on_plan
    assert shift(GREEN, weighed.pour) < 0.2


def test_an_over_pour_can_be_left_or_taken_out():
    left, taken = at_yellow(), at_yellow()
    for operator in (left, taken):
        operator.pour(116)
        asks(operator, "off")
    left.answer(usual=False)
    weighed = left.run()
    assert (weighed.on_plan, weighed.pour.inks["Yellow"]) == (False, 216)
    taken.pour(-36)
    assert asks(taken, "changed").usual == "It is 180.00 g"
    taken.answer()
    assert taken.run().pour.inks["Yellow"] == 180


def test_a_bucket_without_room_gets_the_nearest_colour_that_fits():
    guide = by_hand(plan(capacity=1100))
    guide.answer(guide.prompt)
    guide.enter(234)
    assert "gets nearest" in guide.prompt.sentence
    pour = tick_the_rest(guide).pour
    assert 1099 < pour.total <= 1100
    others = [Pour({"Yellow": 234, "Process Blue": blue}, 866 - blue) for blue in range(18, 34)]
    assert shift(GREEN, pour) <= min(shift(GREEN, other) for other in others) + 0.02


def test_too_much_of_an_addition_is_made_up_with_the_inks_of_the_bucket():
    addition = Pour({"Black": 2.0})
    guide = by_hand(plan(addition, held=GREEN))
    guide.enter(2.6)
    weighed = tick_the_rest(guide)
    assert set(weighed.pour.bases) == {"Black", "Yellow", "Process Blue", "Extender"}
    assert shift(GREEN + addition, GREEN + weighed.pour) < 0.15


def test_a_tin_that_runs_out_is_made_up_from_its_bases():
    tin = LeftoverUse(7, "Leaf", 600.0, GREEN.percents, False)
    wanted = replace(Pour.of(GREEN.percents, 400), leftover=tin)
    guide = by_hand(plan(wanted))
    guide.enter(450)
    pour = tick_the_rest(guide).pour
    assert pour.leftover == tin._replace(grams=450)
    assert (Pour() + pour).bases == pytest.approx(GREEN.bases, abs=0.01)


def test_a_base_that_runs_out_shrinks_the_batch_while_it_can():
    guide = by_hand(plan())
    guide.enter(600)
    assert tick_the_rest(guide).pour.bases == pytest.approx(Pour.of(GREEN.percents, 750).bases, rel=0.01)
    guide = by_hand(plan())
    guide.answer(guide.prompt)
    guide.answer(guide.prompt)
    guide.enter(0)
    weighed = tick_the_rest(guide)
    assert (weighed.on_plan, "Process Blue" in weighed.pour.inks) == (False, False)


def test_a_ladder_step_is_recorded_as_it_came():
    guide = by_hand(Plan("step", Pour({"Rubine": 2.0}, 18.0), 0.01))
    guide.answer(guide.prompt)
    guide.enter(2.9)
    assert (guide.prompt.usual, guide.prompt.other) == ("Go on", "")
    assert tick_the_rest(guide).pour == Pour({"Rubine": 2.9}, 18.0)


def test_ticks_give_running_totals_and_can_be_taken_back():
    guide = by_hand(plan())
    guide.enter(880)
    guide.answer(guide.prompt)
    assert guide.line.total > 190
    guide.undo()
    guide.answer(guide.prompt)
    assert guide.prompt.sentence == "Pour 180.00 g of Yellow, until the scale shows 980.00 g."
    assert tick_the_rest(guide) == (GREEN, True, False)


def test_a_scale_that_is_coarser_than_the_settings_say_is_told():
    guide = Guide(Memory(), plan(), with_scale=True)
    guide.see(0, 250, True, 1)
    assert guide.prompt.sentence.code == "place_bucket"
    guide.see(1, 250, True, 5)
    assert "5.00 g are too coarse for the Process Blue" in guide.prompt.sentence


def test_a_lifted_bucket_goes_on_where_it_was_and_enter_cannot_lose_it():
    operator = at_yellow()
    operator.emulator.put(0)
    assert not asks(operator, "lifted").usual
    operator.answer()
    operator.emulator.put(1150)
    asks(operator, "pour")
    assert operator.guide.poured == pytest.approx(100)


def test_a_scale_that_was_zeroed_is_asked_about():
    operator = at_yellow()
    operator.emulator.zero = 1150
    asks(operator, "lifted")
    operator.answer(usual=False)
    assert operator.run().pour.inks["Yellow"] == pytest.approx(operator.true[1], abs=0.01)


def test_after_a_silence_a_zero_is_not_believed():
    operator = Operator(Memory(), plan())
    operator.emulator.put(0)
    operator.start().emulator.switch("silence")
    operator.pour(300)
    assert "Do not pour" in asks(operator, "silent").sentence
    operator.emulator.zero = 300  # it starts anew, with the ink on it
    operator.emulator.switch("silence", False)
    assert "may have been zeroed" in asks(operator, "changed").sentence


@pytest.mark.parametrize("poured_meanwhile", [0, 30])
def test_a_power_cut_resumes_at_the_same_ink(tmp_path, poured_meanwhile):
    operator = at_yellow(Store(tmp_path))
    operator.emulator.pour(poured_meanwhile)
    operator.store = Store(tmp_path)
    operator.kill()
    asks(operator, "changed" if poured_meanwhile else "pour", 4)
    operator.answer()
    assert (name_of(operator.guide.line), operator.guide.poured) == (
        "Yellow",
        pytest.approx(100 + poured_meanwhile),
    )


def test_a_late_drip_goes_to_the_ink_that_the_operator_names():
    operator = at_yellow()
    operator.pour(80)
    operator.wait(4)
    operator.pour(0.2, 0.1, line=1)
    assert "or more Yellow?" in asks(operator, "drip").sentence
    operator.answer(usual=False)
    assert operator.run().pour.inks["Yellow"] == 180.2


def test_a_knife_that_was_counted_can_be_taken_off_again():
    operator = Operator(Memory(), plan()).start()
    operator.pour(798)
    operator.emulator.pour(3)
    operator.wait(3)
    operator.emulator.pour(-3)
    asks(operator, "fell")
    operator.answer()
    assert operator.run().pour.extender == 798


def test_an_answer_to_a_question_that_has_passed_does_nothing():
    operator = at_yellow()
    operator.emulator.put(1160)
    operator.guide.lose("")
    asked = asks(operator, "changed")
    operator.emulator.put(0)
    asks(operator, "lifted")
    operator.guide.answer(asked, usual=False)
    asks(operator, "lifted")


def test_a_weighing_of_other_amounts_goes_on_but_is_not_on_plan():
    store = Memory()
    first = Guide(store, plan(), with_scale=False)
    first.answer(first.prompt)
    second = Guide(store, plan(Pour({"Black": 5.0})), with_scale=False)
    assert tick_the_rest(second) == (GREEN, False, False)
    second.forget()
    assert Unfinished(store).get("test") is None


@pytest.mark.parametrize("grams", [-1, float("nan"), 1e12])
def test_impossible_grams_are_refused(grams):
    guide = by_hand(plan())
    with pytest.raises(InkmatchError, match="Extender"):
        guide.enter(grams)
    assert not guide.progress.has_begun


def test_making_up_says_which_base_the_stock_lacks(station):
    Stock(station.store).count("press", "Process Blue", 22)
    matcher = Matcher(station.ink_sets.get("press"), Conditions())
    for yellow, short in ((195, []), (230, ["Process Blue"])):
        guide = by_hand(replace(plan(), matcher=matcher))
        guide.answer(guide.prompt)
        guide.enter(yellow)
        assert guide.prompt.sentence.values["short"] == short
    assert "too little Process Blue" in guide.prompt.sentence
