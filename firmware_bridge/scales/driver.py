"""Reads a scale of a known make. It only ever asks for the load: it never tares, and changes no setting."""

import math

from firmware_bridge.errors import InstrumentError, NoAnswer, NotConnected
from firmware_bridge.scales.protocol import Decoder, Fault, Make, Weight
from firmware_bridge.transport.link import Link

# Our choices, from the 2 to 10 lines a second that scales send.
LISTEN = 1.0  # seconds before the first request: to some scales that stream, a request means "stop"
SILENCE = 2.0  # seconds without a weight, after which the last one no longer counts
_REPLY_WITHIN = 0.9
_NET_FOLLOWS = 0.5  # seconds within which a scale that sends gross, tare and net gets to the net

_FAULTS: dict[Fault, str] = {
    "overload": "is overloaded. Take some weight off it.",
    "underload": "reads below its range. Check that its pan is on.",
    "no_mass": "is set to a unit that is no mass, such as pieces or percent. Set it to grams.",
    "error": "reports an error. Look at its display.",
    "off": "is switched off. Switch it on.",
    "busy": "is busy. Let it finish, and keep it still.",
    "refused": "refuses the request for its weight. Check the make, the baud rate and the parity.",
    "no_unit": "names no unit until it is at rest. Keep it still for a moment.",
}
_MAY_PASS: tuple[Fault, ...] = ("busy", "refused", "no_unit")


class Scale:
    ask_every = 0.2  # seconds

    def __init__(self, link: Link, make: Make, listen: float = LISTEN) -> None:
        self._link, self._make = link, make
        self._decoder = Decoder(make)
        self._decoder.distrust()  # the port may have opened in the middle of a line
        self._ask_at = link.clock() + listen
        self._asked_at: float | None = None  # of the request that is not answered yet
        self._requests = list(make.requests)
        self._ever_asked, self._first_bytes = False, True
        self._gross_since = math.inf

    def weight(self, seconds: float = SILENCE) -> Weight:
        """The next weight. Raises InstrumentError for anything else, and NotConnected after an unplug."""
        link, trouble = self._link, ""
        now = link.clock()
        deadline = (now if self._ever_asked else max(now, self._ask_at)) + seconds
        while (now := link.clock()) < deadline:
            try:
                if self._requests and now >= self._ask_at:
                    self._ask(now)
                data = link.read((min(deadline, self._ask_at) if self._requests else deadline) - now)
            except NotConnected as error:  # its words would point at the spectrophotometer
                raise NotConnected(f"The scale on {link.name} was unplugged. Plug it in again.") from error
            found = self._newest(data)
            if isinstance(found, Weight):
                return found
            if found:
                trouble = f"The scale on {link.name} {_FAULTS[found]}"
                if found not in _MAY_PASS:
                    break
        if trouble:
            raise InstrumentError(trouble)
        raise NoAnswer(
            f"No weight comes from {link.name}. Switch the scale on, and check its make and its port settings."
        )

    def close(self) -> None:
        self._link.close()

    def _ask(self, now: float) -> None:
        if self._asked_at is not None:
            self._try_other_request()
        self._decoder.distrust(self._decoder.within_line)
        self._link.write(self._requests[0])
        self._asked_at, self._ask_at, self._ever_asked = now, now + _REPLY_WITHIN, True

    def _try_other_request(self) -> None:
        self._requests = self._requests[1:] + self._requests[:1]

    def _newest(self, data: bytes) -> Weight | Fault | None:
        now, newest = self._link.clock(), None
        if self._first_bytes and data and not self._ever_asked:  # the first line of a stream may be dropped
            self._ask_at, self._first_bytes = now + LISTEN, False
        for found, gross in self._decoder.feed(data):
            if self._asked_at is not None:
                self._ask_at, self._asked_at = self._asked_at + self.ask_every, None
            elif not self._ever_asked:  # it streams, and is left alone for as long as it does
                self._ask_at = now + SILENCE
            if found == "refused":
                self._try_other_request()
            self._gross_since = min(self._gross_since, now) if gross else math.inf
            if not gross or now - self._gross_since >= _NET_FOLLOWS:
                newest = found
        return newest
