"""A letter keeps its meaning from screen to screen. An action that fits none is `unkeyed`."""

import importlib
import pkgutil
import re
from pathlib import Path

import pytest
from textual.binding import Binding

import tui.screens
from tui.app.screen import StationScreen
from tui.screens.menu import MENU

MEANINGS = {
    "a": "Add|New",
    "b": "Batch",
    "c": "colour|CMY",
    "d": "Delete",
    "e": "Export|Save",
    "f": "File|Import",
    "g": "again|Remake",
    "h": "Fit|Planes|Samples|History|Trace",
    "i": "Inks",
    "j": "Job|Ticket",
    "k": "Keep",
    "l": "Lab",
    "m": "Measure",
    "n": "Name",
    "o": "Other|Options",
    "p": "Pick|Use|Paper|Press",
    "q": "Quit",
    "r": "Run",
    "s": "Sheet|Label|Report",
    "t": "Tolerance",
    "u": "Undo|Undelete|Reopen",
    "v": "Plot|View",
    "w": "weigh",
    "x": "Exclude|Abandon|End",
    "y": "Yes",
    "z": "Redo",
    "slash": "Search|Find",
}
KEYPAD = {*"0123456789", "plus", "minus", "asterisk"}


def bindings():
    for module in pkgutil.walk_packages(tui.screens.__path__, "tui.screens."):
        for screen in vars(importlib.import_module(module.name)).values():
            if (
                isinstance(screen, type)
                and issubclass(screen, StationScreen)
                and screen.__module__ == module.name
            ):
                for binding in Binding.make_bindings(vars(screen).get("BINDINGS", ())):
                    yield screen.__name__, binding


def test_each_letter_has_one_meaning():
    lettered = [(screen, one.key, one.description) for screen, one in bindings() if one.key in MEANINGS]
    assert len(lettered) > 50
    assert not [use for use in lettered if not re.search(MEANINGS[use[1]], use[2], re.IGNORECASE)]


def test_no_screen_takes_a_key_of_the_keypad():
    assert not [(screen, one.key) for screen, one in bindings() if one.key in KEYPAD]


@pytest.mark.parametrize("letter", "adtu")
def test_no_menu_has_a_letter_that_is_pressed_by_habit(letter):
    sources = Path(tui.screens.__file__).parent.rglob("*.py")
    assert not [path.name for path in sources if re.search(rf'Offer\(\s*"{letter}"', path.read_text("utf-8"))]
    assert letter not in [item.key for item in MENU]


def test_the_home_screens_letters_are_distinct():
    letters = [*"mplrq", *(item.key for item in MENU)]
    assert len(set(letters)) == len(letters)
