"""One guided weighing, fed by the station's scale on one thread and answered by the operator on another."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.station.weighing.bucket import name_of
from edge.station.weighing.guide import Guide, Prompt
from edge.station.weighing.plan import Plan, Weighed
from edge.store import Store
from firmware_bridge.scales.protocol import Weight
from firmware_bridge.scales.stand import Reading, ScaleChoice, Scales
from firmware_bridge.transport.link import Bell


class Entry(NamedTuple):
    name: str
    wanted: float
    grams: float | None  # None until it is weighed


class View(NamedTuple):
    """All that there is to show at one moment."""

    prompt: Prompt
    entries: list[Entry]
    at: int  # the entry being poured; past the last when all are done
    poured: float
    allowance: float
    can_undo: bool
    unsaved: str  # why the progress could not be saved; else empty


class WeighingSession:
    """Without a `choice` of scale, the lines are ticked off."""

    def __init__(self, store: Store, plan: Plan, scales: Scales, choice: ScaleChoice | None) -> None:
        self._guide = Guide(store, plan, with_scale=choice is not None)
        self._scales, self._choice = scales, choice
        self._lock = threading.Lock()
        self._stop: Bell | None = None
        self._is_over = False
        self._expected: int | None = None
        self.plan = self._guide.plan
        self.view = self._view_now("")

    def watch(self, on_change: Callable[[], object]) -> None:
        """Reads the scale until `close`, and calls back whenever the `view` is another."""
        with contextlib.closing(Bell()) as self._stop:
            if self._choice and not self._is_over:
                with contextlib.closing(self._scales.readings(self._choice, self._stop)) as readings:
                    self._follow(readings, on_change)

    def _follow(self, readings: Iterator[Reading], on_change: Callable[[], object]) -> None:
        for now, found in readings:
            with self._lock:
                if self._is_over:
                    return
                before, unsaved = self.view, self.view.unsaved
                try:
                    if isinstance(found, Weight):
                        self._guide.see(now, *found)
                    else:
                        self._guide.lose(str(found))
                except InkmatchError as error:  # ink is running, so the weighing goes on
                    unsaved = str(error)
                self.view = self._view_now(unsaved)
            if self.view != before:
                on_change()

    def answer(self, asked: Prompt, *, usual: bool = True) -> None:
        with self._changing() as guide:
            guide.answer(asked, usual=usual)

    def enter(self, seen: View, grams: float) -> None:
        with self._changing() as guide:
            if seen.at != self.view.at:
                raise InkmatchError("The scale has finished that line meanwhile. Look at the next one.")
            guide.enter(grams)

    def undo(self) -> None:
        with self._changing() as guide:
            guide.undo()

    def ends_with(self, answered: Prompt) -> bool:
        """Whether that answer was the last. Without a scale no late drip can be seen, so the last tick is."""
        return answered.phase in ("done", "tick") and self.view.prompt.phase == "done"

    def finish(self, record: Callable[[Weighed], object]) -> Weighed:
        """Passes on the result, and forgets the weighing once that is recorded."""
        with self._changing() as guide:
            record(weighed := guide.weighed())
            self._is_over = True
            with contextlib.suppress(InkmatchError):  # it is recorded, and must not be offered for that again
                guide.forget()
        return weighed

    def close(self) -> None:
        """What is not finished stays saved."""
        with self._lock:
            self._is_over = True
        if self._stop:
            self._stop.ring()

    @contextlib.contextmanager
    def _changing(self) -> Iterator[Guide]:
        with self._lock:
            try:
                yield self._guide
            finally:
                self.view = self._view_now("")

    def _view_now(self, unsaved: str) -> View:
        guide, progress = self._guide, self._guide.progress
        entries = [Entry(name_of(line.wanted), line.wanted.total, line.grams) for line in progress.done]
        entries += [Entry(name_of(line), line.total, None) for line in progress.waiting]
        view = View(
            guide.prompt, entries, len(progress.done), guide.poured, guide.allowance, guide.can_undo, unsaved
        )
        if view.prompt.phase == "pour" and self._expected != view.at:
            self._expected = view.at
            self._scales.expect(max(entries[view.at].wanted - view.poured, 0.0))
        return view
