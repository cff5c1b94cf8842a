"""A scale's driver and emulator joined without a port, on a clock that waits for nobody."""

from firmware_bridge.errors import NotConnected
from firmware_bridge.scales.driver import Scale
from firmware_bridge.scales.emulator import ScaleEmulator

_STREAM_EVERY = 0.2


class Cable:
    """A `Link`. Without an emulator it delivers `script`: pairs of a time and the bytes that arrive then."""

    name = "the cable"

    def __init__(self, script=()):
        self.now, self.written, self.emulator = 0.0, [], None
        self.script = list(script)
        self._next_line = 0.05

    def clock(self):
        return self.now

    def write(self, data):
        self.written.append(data)
        if self.emulator:
            self.emulator.receive(data)

    def read(self, seconds):
        emulator, end = self.emulator, self.now + max(seconds, 1e-6)
        if emulator and not emulator.plugged:
            raise NotConnected("unplugged")
        if emulator and emulator.streaming and not emulator.outbox and self._next_line <= end:
            self.now = max(self.now, self._next_line)
            self._next_line = self.now + _STREAM_EVERY
            emulator.press_button()
            end = self.now + 0.001
        if emulator and emulator.outbox:
            self.now += 0.002
            return emulator.outbox.popleft()[1]
        if self.script and self.script[0][0] <= end:
            at, data = self.script.pop(0)
            self.now = max(self.now, at)
            return data
        self.now = end
        return b""

    def close(self):
        pass


def wired(make, **options):
    cable = Cable()
    cable.emulator = ScaleEmulator(make, clock=cable.clock, **options)
    return Scale(cable, cable.emulator.make), cable.emulator, cable
