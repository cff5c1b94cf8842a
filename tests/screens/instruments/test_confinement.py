"""The file picker at an installed station's logins."""

import pytest

from edge.station.transfer.files import is_allowed, places
from tests.screens.operating import Typed, operate
from tui.screens.pickers.file_picker import OpenFile, SaveFile


@pytest.fixture
def home(tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    monkeypatch.setenv("INKMATCH_CONFINED", str(home))
    return home


def test_only_sticks_and_the_free_part_of_the_home_are_allowed(home, stick, tmp_path):
    (stick / "link").symlink_to(tmp_path)
    assert [place.path for place in places()] == [stick, home]
    assert all(map(is_allowed, (home, home / "export.csv", stick / "new/export.csv")))
    assert not any(
        map(is_allowed, (tmp_path, home / "store/x", home / ".ssh/x", stick / "..", stick / "link/x"))
    )


def test_a_typed_path_elsewhere_is_neither_read_nor_written(desk, home, stick, tmp_path):
    touched = []
    for picker in (
        lambda: OpenFile("Open", touched.append, ()),
        lambda: SaveFile("Save", "a.csv", touched.append),
    ):
        desk.do(lambda picker=picker: desk.app.push_screen(picker()))
        operate(desk, "ctrl+u", Typed(str(tmp_path / "other.csv")), "enter")
        assert "This login cannot use" in desk.words and not touched
        operate(desk, "ctrl+u", Typed(str(stick / "mine.csv")), "enter")
        assert touched.pop() == stick / "mine.csv"
