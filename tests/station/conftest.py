import pytest

from edge.station.station import Station
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.pressroom import stock


@pytest.fixture
def press():
    return VirtualPress(seed=1)


@pytest.fixture
def station(tmp_path):
    """With the standard ink set, named "press"."""
    station = Station(Store(tmp_path / "station"))
    stock(station.store)
    return station
