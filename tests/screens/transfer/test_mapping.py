import pytest

from edge.formats import write_samples
from edge.station.station import Station
from edge.store import Store
from tests.formats import made
from tests.formats.shop_tables import CENTRES, text, weighed, wide
from tests.formats.tables.test_statements import ABSORBANCE, down, kinds
from tests.screens.harness import Desk
from tests.screens.operating import Typed, fill, ladders, operate, snapshots


def steps(station, name):
    ink_set = station.ink_sets.get(name)
    assert ink_set.inks == list(CENTRES)
    return [one.inks["Blue"] for one in ink_set.ladder("Blue")]


def test_a_table_in_grams_is_shown_and_imported(desk, station, stick):
    (stick / "grams.csv").write_text(text(weighed("{} (g)", "Mixing clear (g)")))
    operate(desk, "f i enter enter")
    snapshots(desk, "transfer-mapping")
    assert "13 samples, 3 inks" in desk.words and "print 1: Yellow 6.25 %" in desk.words
    operate(desk, "enter enter")
    assert steps(station, "grams") == [6.25, 12.5, 25, 50]


def test_a_formula_book_without_its_paper_asks_for_a_reading_of_that(desk, station, stick):
    write_samples(stick / "book.csv", [sample for sample in ladders() if sample.inks])
    operate(desk, "f i enter enter enter enter")
    assert "no row for the bare paper" in desk.words
    desk.press("enter")
    assert "book is ready" in desk.words and station.ink_sets.get("book").substrate.reflectance


def test_corrections_are_made_and_remembered(desk, station, stick):
    rows = weighed("{} g", sizes=[50])
    (stick / "a.csv").write_text(
        text([[*row, "Spare g" if at == 0 else at % 2] for at, row in enumerate(rows)])
    )
    operate(desk, "f i enter enter enter")
    assert "no extender or total column" in desk.words and "--" not in desk.words
    snapshots(desk, "transfer-mapping-refused")
    operate(desk, "end enter")
    desk.click("Not used")
    operate(desk, "home down enter down down", Typed("50"), "enter home enter enter")
    assert steps(station, "a") == [6.25, 12.5, 25, 50]
    with Desk(Station(Store(station.store.folder))) as later:
        operate(later, "f i enter enter")
        assert "3 inks" in later.words and "as you last corrected" in later.words
        later.press("u")
        assert "cannot be read like this" in later.words


def test_an_ink_is_renamed_by_keypad_and_touch(desk, station, stick):
    (stick / "a.csv").write_text(text(wide()).replace("Blue", "B2"))
    operate(desk, "f i enter enter")
    desk.keypad("22222")
    operate(desk, "enter enter", Typed("Blue"), "enter")
    desk.click("Go on")
    desk.click("Go on")
    desk.press("enter")
    assert steps(station, "a") == [6.25, 12.5, 25, 50]


def test_a_swatch_books_rgb_entries_are_taken_only_when_wanted(desk, station, stick):
    (stick / "brand.ase").write_bytes(made.SWATCH_BOOKS["ase"])
    desk.open("targets")
    operate(desk, "f enter enter")
    assert "no measurements" in desk.words
    operate(desk, "down enter")
    assert "CMYK values" in desk.words
    operate(desk, "enter down")
    assert [one.sample.name for one in station.targets.all()[:2]] == ["港 🎨", "Web"]
    assert "a screen's sRGB colour" in desk.words


def test_it_asks_which_rows_and_what_the_values_are(desk, station, stick):
    (stick / "a.csv").write_text(kinds("Mode", "SCI", "SCE"))
    (stick / "b.csv").write_text(down(("Abs", ABSORBANCE)))
    operate(desk, "f g enter enter down down enter")
    assert station.targets.all()[0].sample.origin.condition == "SCE"
    operate(desk, "g enter down enter")
    assert "What are its values?" in desk.words
    operate(desk, "down enter enter")
    assert station.targets.all()[0].sample.reflectance == pytest.approx(made.RED, abs=1e-5)


def test_targets_are_measured_typed_renamed_searched_and_matched(desk, station):
    def names():
        return [target.sample.name for target in station.targets.all()]

    desk.open("targets")
    snapshots(desk, "targets")
    desk.press("m")
    assert len(names()) == 3  # kept before it is named
    operate(desk, Typed("Coral"), "enter l")
    fill(desk, "50", "10", "-20", "Slate")
    operate(desk, "n", Typed("Slate blue"), "enter")
    assert names() == ["Slate blue", "Coral", "Brick", "Sand"]
    operate(desk, "slash", Typed("SAN"), "enter")
    assert '1 target with "SAN"' in desk.words and "Brick" not in desk.words
    desk.press("escape", "down", "d")
    assert "Coral" not in names()
    desk.press("u", "enter")
    assert "Job 1: Coral" in desk.words


def test_a_target_gets_a_tolerance_of_its_own_and_loses_it(desk, station):
    desk.open("targets")
    operate(desk, "t", Typed("2"), "down right right right down", Typed("0.8"))
    snapshots(desk, "targets-tolerance")
    desk.press("enter")
    assert station.targets.all()[0].sample.limits == {"cmc": 2, "dl": 0.8} and "Tolerance: " in desk.words
    operate(desk, "t backspace down down backspace enter")
    assert station.targets.all()[0].sample.limits == {}
