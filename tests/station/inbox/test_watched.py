"""The watched folder, on a clock that only the test moves."""

import io
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from edge.errors import InkmatchError
from edge.station.inbox import watched
from edge.station.inbox.watched import WatchedFolder
from edge.store import Store
from tests.support import inkmatch, inkmatch_json

HEADING = "Name,L*,a*,b*\n"


def row(lightness):
    return f"Print,{lightness}.25,10.50,-20.75\n"


class Login:
    def __init__(self, tmp_path):
        self.now = 0.0
        self.folder = WatchedFolder(Store(tmp_path / "store"), lambda: self.now)

    def after(self, seconds):
        self.folder.look()
        self.now += seconds
        return self.folder.look()

    def take(self, seconds=2):
        return [int(one.sample.lab[0]) for one in self.folder.claim(self.after(seconds))]


@pytest.fixture
def exports(tmp_path):
    (folder := tmp_path / "exports").mkdir()
    (folder / "old.csv").write_text(HEADING + row(10))
    return folder


@pytest.fixture
def login(tmp_path, exports):
    (login := Login(tmp_path)).folder.watch(exports)
    return login


def test_only_new_rows_count_however_the_program_writes_them(login, exports):
    assert login.take() == []
    (exports / "old.csv").write_text(HEADING + row(10) + row(20))
    assert login.take() == [20]
    (exports / "old.csv").write_text(HEADING + row(30) + row(20) + row(10))
    assert login.take() == [30]
    (exports / "old.csv").rename(exports / "renamed.csv")
    (exports / "copy.csv").write_text(HEADING + row(20))
    assert login.take() == []
    (exports / "copy.csv").write_text(HEADING + row(20) + row(20))  # the same colour, measured again
    assert login.take() == [20]


def test_passing_files_are_passed_over(login, exports):
    for name in (".hidden.csv", "~$book.xlsx", "new.csv.TMP", "Thumbs.db"):
        (exports / name).write_text(HEADING + row(20))
    assert login.take(60) == [] and login.folder.take_problems() == []


def test_a_half_written_file_is_waited_for_wherever_it_stops(login, exports):
    for cut in range(len(HEADING + row(20))):
        text, path = HEADING + row(20 + cut), exports / f"{cut}.csv"
        path.write_text(text[:cut])
        assert login.take(5) == [] and login.folder.take_problems() == []
        path.write_text(text)
        assert login.take(1) == []
        (arrival,) = login.folder.claim(login.after(1))
        assert arrival.sample.lab == (20.25 + cut, 10.5, -20.75)


def test_a_file_that_stays_cut_off_or_unreadable_is_named_once(login, exports):
    (exports / "cut.csv").write_text((HEADING + row(20))[:-2])
    (exports / "unended.csv").write_text((HEADING + row(30))[:-1])
    (exports / "notes.txt").write_text("call the customer\n")
    assert login.take(11) == [30] and login.take(11) == []
    cut, notes = login.folder.take_problems()
    assert "cut off" in cut and "notes.txt" in notes


def test_no_reading_is_taken_twice_by_several_logins_or_after_a_restart(login, exports, tmp_path):
    (exports / "new.csv").write_text(HEADING + "".join(map(row, range(20, 40))))
    logins = [Login(tmp_path) for _ in range(4)]
    seen = [one.after(2) for one in logins]
    with ThreadPoolExecutor(4) as pool:
        mine = pool.map(
            lambda one, all: [got for each in all for got in one.folder.claim([each])], logins, seen
        )
    assert sorted(int(one.sample.lab[0]) for taken in mine for one in taken) == list(range(20, 40))
    assert Login(tmp_path).take() == []


def test_a_share_that_goes_away_and_comes_back_brings_nothing_old(login, exports):
    away = exports.rename(exports.with_name("away"))
    with pytest.raises(InkmatchError, match="Cannot watch"):
        login.take()
    exports.mkdir()
    assert login.take() == []
    away.replace(exports)
    assert login.take() == []


def test_on_the_command_line(exports, monkeypatch):
    monkeypatch.setattr(watched, "_SETTLE_SECONDS", 0)
    assert "instrument watch" in inkmatch("measure", "--exported").err
    assert inkmatch_json("instrument", "watch", exports) == {"folder": str(exports)}
    (exports / "new.csv").write_text(HEADING + row(20))
    assert inkmatch_json("measure", "--exported")["samples"][0]["lab"] == [20.25, 10.5, -20.75]
    assert "No new reading" in inkmatch("measure", "--exported", "--wait", 1e-9).err
    (exports / "two.csv").write_text(HEADING + row(30) + row(40).replace("Print", "Other"))
    assert "--sample" in inkmatch("measure", "--exported").err
    assert inkmatch_json("measure", "--exported", "--sample", "Other")["samples"][0]["lab"][0] == 40.25
    assert inkmatch_json("measure", "--row", "50\t−3,5\t4")["samples"][0]["lab"] == [50, -3.5, 4]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("\t".join(["85"] * 31).encode("utf-16"))))
    assert inkmatch("papers", "add", "Board", "-").status == 0
    assert inkmatch_json("instrument", "watch", "--stop") == {"folder": None}
