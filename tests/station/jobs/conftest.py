import pytest

from firmware_bridge.pressroom.press import VirtualPress


@pytest.fixture
def press():
    """Its inks act on each other only a little, so that a job takes the way that a test sets up for it."""
    return VirtualPress(seed=1, interaction=0.02, film_noise=0.003)
