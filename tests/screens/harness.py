"""Drives the app by keys from plain tests, with the real CR30 driver on the emulator and the virtual press.

UPDATE_SNAPSHOTS=1 rewrites the snapshots. PICTURES=FOLDER also saves each one there as a PNG, to look at.
"""

import asyncio
import contextlib
import functools
import os
import re
import tempfile
import time
from pathlib import Path

from rich.cells import cell_len
from textual import events
from textual.keys import _character_to_key, key_to_character
from textual.widgets import OptionList

from edge.station.station import Station
from edge.store import Store
from firmware_bridge.measuring.supervisor import Supervisor
from firmware_bridge.pressroom.demo import INK_SET, Bench, furnish, note_calibration
from tests.screens.pictures import save_png
from tui.app.input import SCANNER_GAP
from tui.app.keys import MORE
from tui.screens.application import StationApp

SNAPSHOTS = Path(__file__).with_name("snapshots")
NORMAL, COMPACT, WIDE = (80, 24), (53, 20), (160, 48)
_PATIENCE = int(os.environ.get("PATIENCE", "90"))  # seconds


@functools.cache
def _demo_data():
    with tempfile.TemporaryDirectory() as folder:
        station = Station(Store(Path(folder)))
        furnish(station)
        return station.ink_sets.get(INK_SET).record, [target.sample for target in station.targets.all()]


def furnished(station):
    """Gives a station the demo's data, which is fitted only once."""
    ink_set, targets = _demo_data()
    station.store.named("ink_sets").put(INK_SET, ink_set)
    station.targets.add(targets)
    return station


class Desk:
    """An operator at the running app. Each method returns when the screen has come to rest.

    The app runs only within these methods, so a test can look at `app` and `station` in between.
    """

    def __init__(self, station, size=NORMAL, *, bench=None, calibrated=True, instrument=True, **options):
        self.station, self.bench = station, bench or Bench(pace=0)
        self._size, self._options, self._has_instrument = size, options, instrument
        if calibrated and instrument:
            note_calibration(station.store)
        self._stirred = False
        self.now = 0.0  # the app's clock, which only a test moves

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            if self._has_instrument:
                emulator = stack.enter_context(self.bench.emulator)
                instrument = Supervisor(self.station.store, self.bench.choice, stage=emulator.placed)
                stack.enter_context(instrument).connect()
            else:
                instrument = stack.enter_context(Supervisor(self.station.store))
            self._runner = stack.enter_context(asyncio.Runner())
            self.app = StationApp(self.station, instrument, place=self.bench.place, **self._options)
            self.app.key_guard.seconds = self.app.scanner_gap = 0
            self.app.clock = lambda: self.now
            running = self.app.run_test(size=self._size, message_hook=self._notice)
            self.pilot = self._runner.run(running.__aenter__())
            stack.callback(lambda: self._runner.run(running.__aexit__(None, None, None)))
            self.rest()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def press(self, *keys):
        for key in keys:
            self.hit(key)
            self.rest()

    def hit(self, *keys):
        """Presses keys without waiting for what they start."""
        for key in keys:
            self.app.post_message(events.Key(key, key_to_character(key)))
            self._runner.run(self._drain())

    def _notice(self, message):
        self._stirred |= not isinstance(message, events.Callback | events.Timer)

    async def _drain(self):
        """Until a round through every widget's queue finds no message. Unlike a sleep, this holds under load."""
        self._stirred = True
        while self._stirred and self.app.is_running and not self.app.failure:
            self._stirred = False
            await self.pilot.pause(0)

    def type(self, text):
        for character in text:
            self.app.post_message(events.Key(character if character.isalnum() else "character", character))
        self.rest()

    def keypad(self, keys):
        """Presses a numeric keypad's keys, with = for its Enter."""
        for key in keys.replace(" ", ""):
            assert key in "0123456789.+-*/="
            self.app.post_message(events.Key("enter", "\r") if key == "=" else _key(key))
            self.rest()

    def scan(self, text, end=("enter",), pause=0.0):
        """Sends keys as a scanner does, stamped `pause` seconds apart."""
        keys = [*map(_key, text), *(events.Key(key, key_to_character(key)) for key in end)]
        self.app.scanner_gap = SCANNER_GAP
        for number, key in enumerate(keys):
            key.time = keys[0].time + number * pause
            self.app.post_message(key)
        self.rest()
        self.wait_until(lambda: not self.app.held)
        self.app.scanner_gap = 0
        self.rest()

    def paste(self, text):
        self.app.post_message(events.Paste(text))
        self.rest()

    def click(self, text, *, dx=0):
        """Taps the lowest place on the screen that shows this text."""
        found = [(line, y) for y, line in enumerate(self.text.splitlines()) if text in line]
        assert found, f"no {text!r} in:\n{self.text}"
        line, y = found[-1]
        x = cell_len(line[: line.index(text) + len(text) // 2]) + dx
        for kind in (events.MouseDown, events.MouseUp):
            self.app.post_message(kind(None, x, y, 0, 0, 1, False, False, False, x, y))
            self.rest()

    def tap_in(self, text):
        """Types on the on-screen pad."""
        for character in text:
            self.click(f"  {character}  " if character != " " else "Space")

    def more(self, word):
        """Takes the entry of More that has this word, by its number."""
        if self.app.screen.field:
            self.do(lambda: self.app.press(MORE))
        else:
            self.keypad("*")
        dialog = self.app.screen
        rows = [option.prompt.plain for option in dialog.query_one(OptionList).options]
        found = [row for row in rows if re.match(rf" ?\d+ +(\S+ +)?{re.escape(word)}  ", row)]
        assert found, f"no {word!r} in {rows}"
        self.keypad(found[0].split()[0])
        if self.app.screen is dialog:
            self.keypad("=")

    def open(self, name):
        """An entry of the home screen's menu, by its name there."""
        self.do(lambda: self.app.open_screen(name))

    def do(self, call):
        """Runs a function within the app, as in `desk.do(lambda: desk.app.open_screen("inks"))`."""
        self.app.call_later(call)
        self.rest()

    def press_button(self, then):
        """Presses the instrument's button, and waits for this text."""
        self.bench.emulator.press_button()
        self.wait_for(then)

    def resize(self, size):
        self._runner.run(self.pilot.resize_terminal(*size))
        self.rest()

    def rest(self):
        self._runner.run(self._drain())
        for _ in range(2):  # a step that ends can open a screen, which then loads
            self.wait_until(lambda: not self.app.is_running or not self.app.screen.busy)

    def wait_for(self, text):
        self.wait_until(lambda: text in self.words)
        self.rest()

    def wait_until(self, condition):
        async def wait():
            deadline = time.monotonic() + _PATIENCE
            while not condition():
                assert time.monotonic() < deadline, f"waited in vain at:\n{self.text}"
                await asyncio.sleep(0.01)
            if self.app.failure:
                raise self.app.failure
            if self.app.is_running:
                await self.pilot.pause(0.01)
                await self._drain()

        self._runner.run(wait())

    @property
    def strips(self):
        with self.app._context():
            return self.app.screen._compositor.render_strips()

    @property
    def text(self):
        """The screen on top, line by line."""
        return "\n".join(strip.text.rstrip() for strip in self.strips) + "\n"

    @property
    def words(self):
        """The same as one line, to find a sentence that wraps."""
        return " ".join(re.sub("[│╭╮╰╯─]", " ", self.text).split())

    def picture(self, path):
        save_png(self.strips, Path(path))

    def snapshot(self, name, mask=lambda text: text):
        """Compares the text with snapshots/NAME-WxH.txt. Pass `masked` where figures come from a fit."""
        name = f"{name}-{self.app.size.width}x{self.app.size.height}"
        if folder := os.environ.get("PICTURES"):
            self.picture(Path(folder, f"{name}.png"))
        path = SNAPSHOTS / f"{name}.txt"
        if os.environ.get("UPDATE_SNAPSHOTS"):
            SNAPSHOTS.mkdir(exist_ok=True)
            path.write_text(mask(self.text), encoding="utf-8")
        # Textual lays a screen out on a timer, so a second pass after a resize may still be due.
        expected = path.read_text(encoding="utf-8")
        if mask(self.text) != expected:
            self.wait_until(lambda: mask(self.text) == expected)


def _key(character):
    return events.Key(_character_to_key(character), character)


def masked(text):
    """Without what a slightly different fit would change: numbers, plotted dots, and the spacing round them."""
    text = re.sub(r"-?\d[\d.,]*", "#", re.sub("[\u2800-\u28ff]", " ", text))
    return "\n".join(" ".join(line.split()) for line in text.splitlines()) + "\n"
