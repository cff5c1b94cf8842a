"""From keyboard, keypad, scanner and finger to the one key that a screen acts on."""

import asyncio
import contextlib
import inspect
import re
from collections.abc import Callable, Sequence
from typing import Any

from textual import events
from textual.message import Message
from textual.timer import Timer

from tui.app.key_guard import KeyGuard
from tui.app.screen import StationScreen
from tui.app.textual_internals import DiscreetApp
from tui.widgets.buttons import Tapped

# Our choices, in seconds.
SCANNER_GAP = 0.05  # keyboard-wedge scanners leave up to about 0.03 between keys, and quick fingers 0.1
_CODE_GAPS = (1.0, 5.0)  # after the first letter of a code that is typed by hand, and after its others
_OVERTAKING = 1.0
_CODE_SO_FAR = re.compile("[A-Z]([A-Z][0-9]{0,12})?")  # no command is a capital letter


class _Called(Message):
    def __init__(self, call: Callable[[], object]) -> None:
        super().__init__()
        self.call = call


def _text_of(run: Sequence[events.Key]) -> str:
    return "".join(key.character or "" for key in run)


def _is_burst(run: Sequence[events.Key]) -> bool:
    """Fingers can roll over two keys, but not three."""
    return len(run) > 2 and sum(key.is_printable for key in run) > 1


class InputApp(DiscreetApp):
    """Only the next key tells a scanner's first from a command, so each character is held back for a moment."""

    def __init__(self) -> None:
        super().__init__()
        self.key_guard, self.scanner_gap = KeyGuard(), SCANNER_GAP
        self.pointing = False  # the last input came from a finger or a mouse
        self.held: list[events.Key] = []
        self._held_timer: Timer | None = None

    @property
    def top(self) -> StationScreen[Any]:
        return next(screen for screen in reversed(self.screen_stack) if isinstance(screen, StationScreen))

    def soon(self, call: Callable[[], object]) -> None:
        """From any thread: calls or awaits this, behind the input that is waiting already."""
        self.post_message(_Called(call))

    def press(self, key: str) -> None:
        """Acts as if the operator had pressed this key."""
        self.soon(lambda: self._deliver(events.Key(key, None)))

    def before_key(self) -> None:
        """To override: the operator has done something."""

    async def on__called(self, message: _Called) -> None:
        if self.screen_stack and inspect.iscoroutine(outcome := message.call()):
            await outcome

    async def on_tapped(self, message: Tapped) -> None:
        await self._take(events.Key(message.key, None))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.InputEvent | events.Paste) and not self.screen_stack:  # it is ending
            return
        if isinstance(event, events.Key) and not event.is_forwarded:
            await self._hold(event)
        elif isinstance(event, events.Paste) and not event.is_forwarded and not self.top.field:
            self.before_key()
            self.top.take_text(event.text)
        else:
            await super().on_event(event)
        # Not before the finger is lifted, as a pad that opens moves what lies under it.
        if isinstance(event, events.MouseUp) and not self.pointing:
            self.pointing = True
            self.top.draw_bars()

    async def _hold(self, key: events.Key) -> None:
        if self.held and key.time - self.held[-1].time >= self._gap():
            await self._release(self.held[-1])
        self.held.append(key)
        if self._held_timer:
            self._held_timer.stop()
        if self.scanner_gap and self.held[0].is_printable:
            self._held_timer = self.set_timer(self._gap(), lambda: self.soon(lambda: self._release(key)))
        else:
            await self._release(key)

    def _gap(self) -> float:
        """The longest pause within the keys that are held."""
        text = _text_of(self.held)
        by_hand = not self.top.field and _CODE_SO_FAR.fullmatch(text)
        return _CODE_GAPS[len(text) > 1] if by_hand else self.scanner_gap

    async def _release(self, last: events.Key) -> None:
        if not self.held or self.held[-1] is not last:
            return
        run, self.held, self.pointing = self.held, [], False
        if not self.top.field and len({key.key for key in run}) == 1:  # one key that was kept down
            run = [last]
        if not _is_burst(run):
            for key in run:
                meant = self.top.keypad_key(key.character) if key.character and key.is_printable else None
                await self._take(events.Key(meant, None) if meant else key)
        elif self.top.field:
            for key in run:
                if self.top.field:  # what follows a form's last Enter is no command
                    await self._take(events.Key("down", None) if key.key == "tab" else key)
        else:
            self.before_key()
            self.top.take_text(_text_of(run))

    async def _take(self, key: events.Key) -> None:
        if not self.key_guard.drops(key, typing=self.top.field is not None):
            await self._deliver(key)

    async def _deliver(self, key: events.Key) -> None:
        self.before_key()
        field = self.top.field
        await super().on_event(key)
        # Enter is acted on at once, and must not overtake what a field and its screen have yet to take in.
        for node in field.ancestors_with_self[:-1] if field and key.is_printable else ():
            handled = asyncio.Event()
            if node.call_later(handled.set):
                with contextlib.suppress(TimeoutError):  # its dialog may be closing
                    await asyncio.wait_for(handled.wait(), _OVERTAKING)
