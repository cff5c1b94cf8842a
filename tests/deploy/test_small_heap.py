import pytest

from edge.station.recipes.conditions import Conditions
from edge.station.transfer.board import export_board
from firmware_bridge.pressroom.press import VirtualPress
from tests.micropython import run
from tests.pressroom import random_recipes, standard_set

SCRIPT = """
import sys

class Heap:  # this build's own heap grows without end
    def mem_free(self):
        return DATA[0]

sys.modules["gc"] = Heap()
from edge.core.arrays import CHUNK
from mixer import Mixer
mixer = Mixer()
recipes = [mixer.match(target)[0]["inks"] for target in DATA[1]]
RESULT = [CHUNK, "edge.core.correcting.correction" in sys.modules, recipes]
"""


def test_less_free_memory_gives_smaller_chunks_and_the_same_recipes(tmp_path):
    export_board(standard_set(), Conditions(), tmp_path)
    press = VirtualPress()
    targets = [*(press.measure(recipe) for recipe in random_recipes(press.inks, 3, seed=6)), [50, 60, -60]]
    (usual, loaded, recipes), (least, _, lean) = (
        run(SCRIPT, [free, targets], tmp_path) for free in (10**6, 180_000)
    )
    assert least < usual and not loaded
    assert lean == [pytest.approx(inks, abs=0.01) for inks in recipes]
