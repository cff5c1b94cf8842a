import gc

import pytest

from edge.station.station import Station
from edge.station.transfer import files
from edge.store import Store
from tests.screens.harness import Desk, furnished


@pytest.fixture(autouse=True)
def _plain_surroundings(monkeypatch):
    monkeypatch.setenv("INKMATCH_INSTRUMENT", "none")
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("COLORTERM", "truecolor")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture(autouse=True)
def _rarer_collections():
    """At Python's own threshold, looking for garbage takes a fifth of these tests' time."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*usual)


@pytest.fixture
def empty_station(tmp_path):
    return Station(Store(tmp_path / "store"))


@pytest.fixture
def station(empty_station):
    """With the demo's ink set, prices and targets."""
    return furnished(empty_station)


@pytest.fixture
def desk(station):
    """The app at 80x24, on the home screen. For another size or store, use `with Desk(...)`."""
    with Desk(station) as desk:
        yield desk


@pytest.fixture
def learning():
    """Ask for this to have ink sets learn from closed jobs."""


@pytest.fixture(autouse=True)
def _no_refits(request, monkeypatch):
    """A refit takes seconds, and would run on into the next test."""
    if "learning" not in request.fixturenames:
        monkeypatch.setattr("edge.station.shop.learning.learn_job", lambda *_, **__: None)


@pytest.fixture(autouse=True)
def stick(tmp_path_factory, monkeypatch):
    """A folder that the file picker takes for a USB stick, and lists first."""
    own = tmp_path_factory.mktemp("media")
    folder, mounts = own / "MY STICK", own / "mounts"
    folder.mkdir()
    escaped = str(folder).replace(" ", "\\040")
    mounts.write_text(
        f"/dev/root / ext4 rw 0 0\n/dev/p1 /boot/firmware vfat rw 0 0\n/dev/sda1 {escaped} vfat rw 0 0\n"
    )
    monkeypatch.setattr(files, "MOUNTS", mounts)
    return folder
