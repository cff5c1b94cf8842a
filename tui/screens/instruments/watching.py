"""Brings the watched folder's readings to the screen on top, as if the instrument's button had been pressed."""

import math
from typing import Any
from weakref import WeakKeyDictionary

from edge.errors import InkmatchError
from edge.station.inbox.watched import POLL_SECONDS, Arrival, WatchedFolder
from firmware_bridge.measuring.subject import Subject
from tui.app.background import in_thread
from tui.app.screen import StationScreen
from tui.app.shell import ShellApp

_UNWATCHED_SECONDS = 15.0  # between looks at whether another login has named a folder


class Watcher:
    """A reading is used unasked only if it came alone, and while that very thing was to be measured."""

    def __init__(self, app: ShellApp) -> None:
        self.folder = WatchedFolder(app.station.store, lambda: app.clock())
        self._wanted: Subject | None = None
        self._wanted_since = self._next_look = -math.inf
        self._held: set[str] = set()  # the readings that wait to be picked
        self._trouble = ""

    def look_soon(self) -> None:
        self._next_look = -math.inf

    async def tick(self, app: ShellApp) -> None:
        if (now := app.clock()) < self._next_look or not app.screen_stack:
            return
        self._note_wanted(app, now)
        try:
            watching, waiting = await in_thread(lambda: (bool(self.folder.folder()), self.folder.look()))
            self._trouble = ""
        except InkmatchError as error:
            watching, waiting = app.watching, []
            if self._trouble != (trouble := str(error)):
                self._trouble = trouble
                app.announce(trouble, "warning")
        self._next_look = now + (0 if watching or self._trouble else _UNWATCHED_SECONDS)
        for problem in self.folder.take_problems():
            app.announce(problem, "warning")
        if app.screen_stack and isinstance(screen := app.screen, StationScreen):
            if watching != app.watching:
                app.watching = watching
                screen.draw_bars()
            self._note_wanted(app, app.clock())
            self._offer(screen, waiting)

    def _note_wanted(self, app: ShellApp, now: float) -> None:
        screen = app.screen
        if (wanted := screen.wanted() if isinstance(screen, StationScreen) else None) != self._wanted:
            self._wanted, self._wanted_since = wanted, now

    def _offer(self, screen: StationScreen[Any], waiting: list[Arrival]) -> None:
        new = [one for one in waiting if one.key not in self._held]
        if not new or screen.busy:
            return
        if self._wanted and len(new) == 1 and new[0].noticed >= self._wanted_since:
            screen.shell.key_guard.arm()
            screen.start_step(lambda: self._use(screen, new[0], waiting))
        else:
            count = f"{len(waiting)} exported readings wait" if waiting[1:] else "An exported reading waits"
            screen.announce(f"{count}. Pick from them under More, Paste or load.", "warning")
        self._held = {one.key for one in waiting}

    async def _use(self, screen: StationScreen[Any], arrival: Arrival, waiting: list[Arrival]) -> None:
        from tui.app.reading import save_reading

        if arrival in await screen.call(lambda: self.folder.claim(waiting)):  # the older ones are passed over
            await save_reading(screen, arrival.sample)


_WATCHERS: WeakKeyDictionary[object, Watcher] = WeakKeyDictionary()


def watch(app: ShellApp) -> None:
    watcher = _WATCHERS[app] = Watcher(app)
    app.set_interval(POLL_SECONDS, lambda: watcher.tick(app))


def watcher_of(screen: StationScreen[Any]) -> Watcher:
    return _WATCHERS[screen.app]
