import pytest

from edge.formats import read_samples, write_samples
from edge.station.station import Station
from edge.station.transfer import files
from edge.store import Store
from tests.formats import made
from tests.screens.harness import Desk
from tests.screens.operating import INKS, SET, Typed, approved_job, ladders, operate, snapshots, target

BANDS = ",".join(map(str, range(400, 701, 10)))


def test_an_empty_store_imports_a_mix_table_from_a_folder_on_the_stick(empty_station, stick):
    (stick / "lab").mkdir()
    (stick / "lab" / "notes.pdf").write_bytes(b"%PDF-1.4")
    write_samples(stick / "lab" / "offset.csv", ladders())
    with Desk(empty_station) as desk:
        desk.press("down", "enter")
        snapshots(desk, "transfer")
        desk.press("enter")
        assert "USB stick MY STICK" in desk.words and "firmware" not in desk.words
        desk.press("enter", "enter", "enter")
        assert "notes.pdf: it is a PDF" in desk.words
        desk.press("down", "enter", "enter", "enter", "enter")
        assert "Put the instrument on the colour to match" in desk.words
    assert empty_station.ink_sets.get("offset").inks == list(INKS)


def test_a_whole_ink_set_goes_to_another_station(desk, station, tmp_path):
    station.ink_sets.set_details(SET, "Black", price=12)
    operate(desk, "f e enter enter enter")
    with Desk(other := Station(Store(tmp_path / "other"))) as there:
        operate(there, "f i enter enter enter")
    assert other.ink_sets.get(SET).details("Black").price == 12
    operate(desk, "i enter enter enter")
    assert "Add to the ink set?" in desk.words


def test_no_file_is_replaced_without_a_yes(desk, stick):
    (file := stick / "mine.csv").write_text("precious")
    operate(desk, "f x down down enter enter", Typed("mine"), "enter enter")
    assert "mine.csv is there already" in desk.words
    desk.press("escape")
    assert file.read_text() == "precious"
    desk.press("enter", "y")
    assert [sample.name for sample in read_samples(file)] == ["Brick", "Sand"]


def test_a_failed_write_leaves_the_picker_open(desk, station, stick):
    approved_job(station, "Roof")
    operate(desk, "f j enter", Typed(f"{stick}/gone/ticket"), "enter")
    assert "Cannot write" in desk.words
    operate(desk, "ctrl+u", Typed(f"{stick}/ticket"), "enter m enter down enter enter enter")
    assert (stick / "ticket.txt").read_text().startswith("Job 1: Roof")
    assert len(read_samples(stick / "job-1-readings.txt")) == 2


def test_it_asks_for_a_scale_that_the_file_leaves_open(desk, station, stick):
    (stick / "black.csv").write_text(f"name,{BANDS}\nJet,{','.join(['0.9', *['1.6'] * 30])}\n")
    operate(desk, "f g enter enter")
    assert "Which scale is it in?" in desk.words and "--scale" not in desk.words
    desk.press("enter")
    assert station.targets.all()[0].sample.reflectance == pytest.approx([0.009] + [0.016] * 30)


def test_it_asks_for_a_script_that_the_file_leaves_open(desk, station, stick):
    (stick / "names.csv").write_bytes("name,L,a,b\nΜπλε 1,85,5,80\nΆσπρο,95,0,0\n".encode("cp1253"))
    operate(desk, "f g enter enter")
    assert "Which script is it in?" in desk.words and "--encoding" not in desk.words
    desk.press("down", "enter")  # from the guess, Cyrillic
    assert station.targets.all()[0].sample.name == "Μπλε 1"


@pytest.mark.parametrize("keys", ["enter down enter", "f2 down down left enter enter"])
def test_one_of_several_readings_is_chosen_when_asked_or_beforehand(desk, station, stick, keys):
    (file := stick / "gloss.mif").write_text(made.MIF, encoding="utf-8")
    assert read_samples(file) != read_samples(file, prefer="SCE")
    operate(desk, "f g enter", keys)
    assert station.targets.all()[0].sample == read_samples(file, prefer="SCE")[0]


def test_only_sticks_are_taken_for_sticks():
    files.MOUNTS.write_text(
        "/dev/sda2 / ext4 rw 0 0\n/dev/sda1 /boot/firmware vfat rw 0 0\ntmpfs /mnt/scratch tmpfs rw 0 0\n"
        "/dev/sdb1 /media/pi/A\\040B ext4 rw 0 0\nsystemd-1 /media/usb autofs rw 0 0\n"
        "/dev/sdc1 /media/usb exfat rw 0 0\n"
    )
    assert [str(place.path) for place in files.places() if place.is_stick] == ["/media/pi/A B", "/media/usb"]


def test_a_stick_shows_when_it_is_plugged_in(desk):
    mounted = files.MOUNTS.read_text()
    files.MOUNTS.write_text("")
    operate(desk, "f g")
    assert "No USB stick is found yet" in desk.words
    files.MOUNTS.write_text(mounted)
    desk.wait_for("USB stick MY STICK")


def test_backup_restore_and_undoing_the_restore(desk, station, stick):
    operate(desk, "f b enter enter escape")
    station.targets.add([target("Later")])
    operate(desk, "b enter enter escape r enter enter y")
    assert sorted(file.name for file in stick.iterdir()) == [f"inkmatch-backup-000{n}.zip" for n in (1, 2)]
    assert "Restored." in desk.words and len(station.targets.all()) == 2
    operate(desk, "escape o y")
    assert len(station.targets.all()) == 3


def test_damage_is_found_and_repaired(desk, station):
    operate(desk, "f c")
    assert "No damage found" in desk.words
    next(station.store.folder.glob("data-*/numbered/targets/0*1.json")).write_text("{")
    operate(desk, "escape c")
    assert "Nothing is lost" in desk.words
    desk.press("y")
    assert "Repaired in full" in desk.words and not station.store.check().problems
