import csv

from edge.station.labels.codes import Code
from edge.station.labels.printing import chosen_printer
from edge.station.stock.stock import Stock
from tests.screens.operating import BRICK, SET, Typed, approved_job, fill, operate, snapshots


def test_a_lot_is_entered_and_found_again_in_its_job_and_its_tin(desk, station, stick):
    desk.open("stock")
    operate(desk, "down enter")
    fill(desk, "WR-[7]", "2 kg", "1800")
    job = approved_job(station, "Roof tile")
    station.jobs.settle()
    station.jobs.keep_leftover(job, 400)
    operate(desk, "escape")
    desk.open("stock")
    assert "Running low: 1 base" in desk.words and "Warm Red 1700 g low WR-[7]" in desk.words
    snapshots(desk, "stock")
    operate(desk, "slash enter")
    assert "Job 1, trials Roof tile" in desk.words and "Tin 1 Roof tile 400 g" in desk.words
    snapshots(desk, "lot")
    operate(desk, "e enter enter down enter")
    assert "Tin 1, Roof tile, 400 g" in (stick / "lot_WR-_7.txt").read_text()
    assert "400 g is left" in desk.words and "WR-[7]" in desk.words
    desk.press("j")
    assert "Job 1: Roof tile" in desk.words


def test_a_delivery_in_kilograms_by_the_keypad(desk, station):
    desk.open("stock")
    desk.more("Add delivery")
    desk.keypad("2.5 + + 4711 =")
    assert Stock(station.store).levels(SET)[0][1:] == (2500, None, "4711")


def test_use_is_exported_for_the_dates_given(desk, station, stick):
    approved_job(station, "Roof tile")
    desk.open("stock")
    operate(desk, "s e enter enter")
    rows = list(csv.DictReader((stick / "use.csv").read_text("utf-8-sig").splitlines()))
    assert {row["base"]: float(row["grams"]) for row in rows}["Warm Red"] == 300
    operate(desk, "o down", Typed("2001.02.30"), "enter")
    assert "is no date" in desk.words
    operate(desk, "backspace backspace", Typed("03"), "enter")
    assert "No closed job has used any ink to 2001-02-03" in desk.words


def test_a_scanned_tin_opens_and_its_label_is_saved(desk, station, stick):
    station.leftovers.add("Old [brick]", station.ink_sets.get(SET), 100, inks=BRICK)
    desk.scan(Code("tin", 2).text)
    assert "There is no tin 2" in desk.words
    desk.scan(Code("tin", 1).text)
    desk.press("s")
    assert "Old [brick]" in desk.words and "TN0000018" in desk.words
    desk.press("o", "down")
    fill(desk, "100")
    operate(desk, "e down enter enter enter")
    assert chosen_printer(station.store).size.width == 100
    assert 'width="100mm"' in (stick / "Tin_1.svg").read_text()


def test_leftovers_by_recipe_and_by_print(desk, station):
    desk.open("leftovers")
    desk.press("a")
    fill(desk, "Old brick", "800", "12", "30", "5")
    snapshots(desk, "leftovers")
    desk.press("m")
    fill(desk, "Unknown", "300")
    desk.press("enter", "w")
    fill(desk, "250")
    unknown, brick = station.leftovers.all()
    assert (unknown.grams, unknown.inks) == (250, None) and unknown.reading.origin.instrument == "CR30"
    assert {ink: round(percent) for ink, percent in brick.inks.items()} == BRICK
    desk.press("w")
    fill(desk, "0")
    assert station.leftovers.all() == [brick]
    desk.press("u")
    assert station.leftovers.all() == [unknown, brick]
    desk.keypad("/ 1 =")
    assert "800 g is left" in desk.words


def test_a_leftover_outlives_its_ink_set(desk, station):
    station.leftovers.add("Old brick", station.ink_sets.get(SET), 100, inks=BRICK)
    station.ink_sets.delete(SET)
    desk.open("leftovers")
    desk.press("a")
    assert "Old brick 100" in desk.words and "Build or import one first" in desk.words
