import pytest

from edge.errors import InkmatchError
from edge.formats import write_samples
from firmware_bridge.scales.demo import DemoScales
from tests.pressroom import random_recipes
from tests.screens.harness import COMPACT, Desk
from tests.screens.operating import INKS, SET, Typed, fill, operate, printed, snapshots
from tui.screens.builder.plan import percents_in


def draft_with(station, measured, inks=("Yellow",), steps=(3, 8, 18, 35, 60, 100)):
    draft = station.drafts.start("New", inks, steps)
    for step in draft.steps[:measured]:
        draft = station.drafts.record("New", step.number, printed("", step.pour.percents if step.ink else {}))
    return draft


def test_from_an_empty_store_to_an_approved_job(empty_station):
    """By ladders. Every reading comes through the CR30 driver."""
    with Desk(empty_station) as desk:
        desk.press("enter")
        snapshots(desk, "builder-start")
        operate(desk, "enter", Typed("Offset"), "enter", Typed(", ".join(INKS)), "enter")
        snapshots(desk, "builder-inks")
        desk.press("enter", "down", "enter", "enter")
        assert "Put the instrument on the bare paper" in desk.words
        desk.press(*["enter"] * 4)
        assert "Weigh and print Yellow 18 %" in desk.words
        assert "3.60 g" in desk.words and "16.40 g" in desk.words
        snapshots(desk, "builder-step")
        desk.press(*["enter"] * 18)
        assert "Every step is measured" in desk.words
        desk.press("enter")
        assert "Offset is ready. 3 inks, fitted on 21 prints." in desk.words
        desk.press("enter")
        assert "Put the instrument on the colour to match" in desk.words
        for _ in range(12):
            desk.press("enter")
            if (job := empty_station.jobs.get(1)).status == "approved":
                break
    assert job.status == "approved" and job.verdicts[-1].passed and job.ink_set == "Offset"
    assert {one.sample.origin.instrument for one in empty_station.ink_sets.get("Offset").samples} == {"CR30"}
    assert empty_station.drafts.names() == []


def test_planned_prints_in_two_rounds(empty_station):
    """Names aside, Enter is the only key of the first round."""
    with Desk(empty_station) as desk:
        operate(
            desk, "enter enter", Typed("Offset"), "enter", Typed(", ".join(INKS)), "enter enter enter enter"
        )
        assert "Ten more would gain" in desk.words and "0 of 10 measured" in desk.words
        desk.press(*["enter"] * 6)
        assert "Weigh and print no. 6" in desk.words
        desk.press("s")
        assert "Print 1 measured" in desk.words
        desk.press("escape", *["enter"] * 5)
        assert "3 inks, fitted on 9 prints" in desk.words and "Ten more planned prints" in desk.words
        desk.press("enter")
        desk.open("builder")
        operate(desk, "down down enter enter")
        fill(desk, "2")
        assert "These prints should take" in desk.words
        desk.press(*["enter"] * 4)
    samples = [one.sample for one in empty_station.ink_sets.get("Offset").samples]
    assert len({one.name for one in samples}) == 11 and sum(len(one.inks) > 1 for one in samples) >= 4


def test_with_a_scale_each_print_is_weighed_by_it(empty_station):
    draft, _ = empty_station.drafts.plan("New", INKS, 5)
    empty_station.drafts.record("New", 0, printed("", {}))
    with (
        DemoScales(empty_station.store, pace=0, slips=False) as scales,
        Desk(empty_station, scales=scales) as desk,
    ):
        desk.press("enter", "enter")
        assert "Press Enter to weigh no. 1" in desk.words
        desk.hit("enter")
        for text in ("Enter Start", "All is weighed"):
            desk.wait_for(text)
            desk.hit("enter")
        desk.wait_for("Print no. 1")
        desk.press("enter")
    step = (weighed := empty_station.drafts.get("New")).steps[1]
    assert weighed.weighed == {1} and step.sample.inks == pytest.approx(draft.steps[1].percents, rel=0.05)


def test_a_fourth_ink_is_in_sight_and_further_ones_are_counted(empty_station):
    draft_with(empty_station, 2, (*INKS, "Green"))
    with Desk(empty_station) as desk:
        desk.press("enter", "enter")
        assert "Green" in desk.words
        empty_station.drafts.add_ladders("New", ["Red", "Violet"], [10], 20)
        desk.press("escape", "enter")
        assert "Green" in desk.words and "2 more below" in desk.words


def test_a_formula_book_without_ladders_leads_to_the_first_job(empty_station, stick):
    book = [printed(f"Job {at}", recipe) for at, recipe in enumerate(random_recipes(INKS, 15, 1))]
    write_samples(stick / "book.csv", [printed("substrate", {}), *book])
    with Desk(empty_station) as desk:
        desk.press("enter", "down")
        assert "past recipes with measured swatches" in desk.words
        desk.press("enter", "enter", "enter")
        assert "16 samples, 3 inks" in desk.words
        desk.press("enter", "enter")
        assert "fitted on 15 prints" in desk.words and "Ten more planned prints" in desk.words


def test_it_resumes_and_takes_the_button_and_what_was_really_weighed(empty_station):
    draft_with(empty_station, 3)
    with Desk(empty_station, COMPACT) as desk:
        desk.press("enter")
        assert "Go on with New 3 of 7" in desk.words
        desk.press("enter", "w")
        fill(desk, "4", "16")
        assert "Print Yellow 20 %" in desk.words
        desk.press_button(then="4 of 7 measured")
        assert empty_station.drafts.get("New").steps[3].sample.inks == {"Yellow": 20}
        desk.press("v")
        assert "700 nm" in desk.words
        desk.press("u")
        assert "3 of 7 measured" in desk.words and not empty_station.drafts.get("New").steps[3].reading


def test_a_print_measured_twice_is_named_and_remade(empty_station):
    draft = draft_with(empty_station, 7)
    twice = empty_station.drafts.record("New", 3, draft.steps[2].reading).steps[3].reading
    with Desk(empty_station) as desk:
        desk.press("enter", "enter")
        assert "Yellow: Remake 18 %: it reads the same as 8 %" in desk.words
        snapshots(desk, "builder-fault")
        desk.press("g", "enter")
        assert "Every step is measured" in desk.words and "Remake" not in desk.words
        desk.press("u")
        assert empty_station.drafts.get("New").steps[3].reading == twice


def test_fitting_early_keeps_the_draft_and_a_later_remake_counts(empty_station):
    first = draft_with(empty_station, 7, ("Yellow", "Black")).steps[6].reading
    with Desk(empty_station) as desk:
        desk.press("enter", "enter")
        desk.more("Fit now")
        desk.press("y")
        assert empty_station.ink_sets.get("New").inks == ["Yellow"]
        desk.press("escape", "left", "enter")
        desk.more("Fit now")
        desk.press("y")
    samples = empty_station.ink_sets.get("New").samples
    assert [one.sample.reflectance for one in samples if one.excluded] == [first.reflectance]
    assert len(samples) == 7 and empty_station.drafts.names() == ["New"]


def test_an_ink_is_added_to_a_set(desk, station):
    operate(desk, "b end enter enter", Typed("Green"), "enter enter down enter")
    fill(desk, "5 30 100")
    desk.press(*["enter"] * 5)
    assert station.ink_sets.get(SET).inks == [*INKS, "Green"]
    assert [step.inks["Green"] for step in station.ink_sets.get(SET).ladder("Green")] == [5, 30, 100]


def test_the_questions_refuse_slips_and_keep_the_answers(desk, station):
    operate(desk, "b enter", Typed(SET.upper()), "enter")
    assert "already. Choose another name" in desk.words
    operate(desk, Typed(" 2"), "enter", Typed("Bleu"), "enter up ctrl+u", Typed("Blue"), "enter enter escape")
    assert "1 ink: Blue" in desk.words
    desk.press("enter", "down", "enter")
    fill(desk, "5 120")
    assert "is 120" in desk.words and station.drafts.names() == []


def test_a_draft_gets_another_ink_and_a_sheet_and_can_be_deleted(empty_station, stick):
    draft_with(empty_station, 2, steps=(10, 100))
    with Desk(empty_station) as desk:
        operate(desk, "enter enter a down enter", Typed("Black"), "enter enter down enter enter down")
        assert "Weigh and print Black 1 %" in desk.words
        desk.press("s", "e", "enter", "enter")
        assert "10     2.00       18.00    20.00  measured" in (stick / "New_weighing.txt").read_text()
        desk.press("escape", "escape", "d")
        assert empty_station.drafts.names() == []
        desk.press("u")
        assert empty_station.drafts.get("New").inks == ["Yellow", "Black"]


def test_steps_are_read_with_either_use_of_the_comma():
    assert percents_in("1,3,8") == percents_in("1, 3, 8 %") == percents_in("1、3，8") == [1, 3, 8]
    assert percents_in("0,5 2") == [0.5, 2]
    with pytest.raises(InkmatchError, match="numbers"):
        percents_in("five")
