"""Plays the instrument's side of a recorded trace."""

from collections.abc import Sequence

from firmware_bridge.drivers.emulator import Emulator
from firmware_bridge.transport.trace import Event

_LONGEST_DELAY = 15.0


class Replay(Emulator):
    """Answers a request with what followed its next occurrence in the trace, at the recorded pace.

    A request that does not occur again gets silence. What the instrument sent before the first request,
    such as a button press, is sent by `press_button`.
    """

    def __init__(self, events: Sequence[Event], *, pace: float = 1.0) -> None:
        super().__init__(pace=pace)
        self._events = events
        self._next = 0

    def _requests_in(self, data: bytes) -> list[bytes]:
        return [data]

    def _answer(self, request: bytes) -> None:
        for index in range(self._next, len(self._events)):
            if self._events[index][1:] == ("host", request):
                self._next = index + 1
                self._on_button()
                return

    def _on_button(self) -> None:
        while self._next < len(self._events) and (event := self._events[self._next]).sender == "device":
            delay = event.seconds - self._events[max(self._next - 1, 0)].seconds
            self._send(event.data, min(max(delay, 0.0), _LONGEST_DELAY))
            self._next += 1
