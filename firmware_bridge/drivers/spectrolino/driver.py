"""The driver of the GretagMacbeth Spectrolino and SpectroEye.

The protocol has no checksum, so whatever ends up in a reading is asked for until two replies agree.
"""

from dataclasses import replace

from edge.samples import Spectrum
from firmware_bridge.drivers.driver import CalibrationStep, Identity, Opening, Reading, on_our_axis
from firmware_bridge.drivers.spectrolino import messages as messages
from firmware_bridge.drivers.spectrolino.messages import Message
from firmware_bridge.errors import InstrumentError, NoAnswer
from firmware_bridge.transport.link import Link, SerialLink, chunks

BAUDS = (9600, 19200, 57600, 28800, 4800, 2400, 1200, 600, 300)
_WAKE_UP = b"\xff" * 256  # a SpectroEye sleeps through the first bytes of every request
_PING_SECONDS, _REPLY_SECONDS, _MEASURE_SECONDS = 0.5, 3.0, 12.0
_TRIES = 3


class Spectrolino:
    wants_calibration = False
    poll_seconds = 0.25  # a press stays pending until it is asked for, so this only sets the delay

    def __init__(self, link: Link, bauds: tuple[int, ...] = BAUDS) -> None:
        self._link = link
        self._filler = _WAKE_UP
        self._spectrum = messages.SPECTRUM
        self._listening = False
        self._stored = b""  # the spectrum that the instrument is known to hold
        self._find_baud(bauds)
        reply = self._agreed(messages.IDENTITY, optional=True)
        name, serial, self._axis = messages.identity(reply) if reply else ("", "", (380, messages.BANDS, 10))
        self._is_spectrolino = name.startswith("Spectrolino")
        if self._is_spectrolino:
            self._filler = b""
        self.identity = Identity(name or "SpectroEye", serial, calibration_readings=50)
        if self._axis[1] != messages.BANDS:
            raise InstrumentError(
                f"The {self.identity.model} has {self._axis[1]} bands. Only 36 are supported."
            )
        if self._is_spectrolino:
            self._set(messages.REFLECTANCE_MODE)
        self._set(messages.ABSOLUTE_WHITE)
        self._has_events = self._ask(messages.EVENT, optional=True) is not None
        self._has_button_lock = self._set(messages.BUTTON_ON)
        self._note_filter()

    def measure(self) -> Reading:
        self._listening, self._stored = False, b""
        if self._has_button_lock:
            self._set(messages.BUTTON_OFF)
        for _ in range(_TRIES):
            self._event()
            self._operate(messages.MEASURE, messages.MEASURED)
            # One wrong digit turns an error code into success. The event confirms a new spectrum.
            if self._event() == messages.SAMPLE_EVENT or not self._is_spectrolino:
                return self._fetch()
        raise InstrumentError(
            f"The {self.identity.model} took no new reading. Check its cable and try again."
        )

    def poll(self) -> Reading | None:
        if not self._has_events:
            self.poll_seconds = 20.0
            self._ask(messages.PARAMETERS)
            return None
        if not self._listening:
            self._event()  # one left from earlier is no press
            if self._has_button_lock:
                self._set(messages.BUTTON_ON)
            self._stored = self._stored or self._agreed(self._spectrum, optional=True) or b""
            self._listening = True
        if self._event() != messages.SAMPLE_EVENT:
            return None
        before, reading = self._stored, self._fetch()
        if self._stored == before:  # one wrong digit also turns "nothing new" into a press
            raise InstrumentError(
                f"The {self.identity.model} sent its previous reading again. Press once more."
            )
        return reading

    def calibration_steps(self) -> list[CalibrationStep]:
        reply = self._ask(messages.tile_data(self._note_filter())) if self._is_spectrolino else None
        tile = messages.text(reply[-18:]) if reply else ""
        where = f"its own white tile ({tile})" if tile else "its own white tile"
        return [CalibrationStep("white", f"Put the {self.identity.model} on {where}.")]

    def calibrate(self, step: CalibrationStep) -> Spectrum | None:
        self._listening, self._stored = False, b""
        self._operate(messages.CALIBRATE, messages.CALIBRATED)
        self._note_filter()
        return None

    def _find_baud(self, bauds: tuple[int, ...]) -> None:
        for self._baud in (bauds[0], *bauds):
            self._link.set_baud(self._baud)
            self._filler = _WAKE_UP if self._baud >= 9600 else b""  # slower, it alone would take seconds
            reply = self._exchange(messages.PARAMETERS, _PING_SECONDS)
            if reply and reply[0] != messages.NOT_UNDERSTOOD:
                self._filler = _WAKE_UP
                return
        raise self._silent()

    def _note_filter(self) -> int:
        reply = self._agreed(messages.PARAMETERS)
        code = reply[5] if reply else 0
        self.identity = replace(self.identity, condition=messages.CONDITIONS.get(code, ""))
        return code

    def _event(self) -> int | None:
        reply = self._ask(messages.EVENT) if self._has_events else None
        return reply[1] if reply and reply[2] == 0x09 else None

    def _operate(self, message: Message, success: int) -> None:
        for _ in range(10):
            reply = self._ask(message, _MEASURE_SECONDS)
            if reply is None:
                raise self._garbled()
            if reply[1] == success:
                return
            if reply[1] != messages.NOT_READY:
                break
            self._pause(0.3)
        raise messages.failure(self.identity.model, reply[1] if reply else messages.NOT_READY)

    def _fetch(self) -> Reading:
        reply = self._agreed(self._spectrum, optional=self._spectrum is messages.SPECTRUM)
        if reply is None:
            self._spectrum = messages.OLDER_SPECTRUM
            for _ in range(20):  # a SpectroEye refuses until the spectrum is ready
                if reply := self._agreed(self._spectrum):
                    break
                self._pause(0.1)
        if reply is None or any(reply[-2:]):
            raise InstrumentError(
                f"The {self.identity.model} has no valid spectrum. Calibrate it and try again."
            )
        self._stored = reply
        if self._spectrum is messages.SPECTRUM:
            filter_code, base = reply[-5:-3]
        else:
            parameters = self._agreed(messages.PARAMETERS) or bytes(6)
            filter_code, base = parameters[5], parameters[2]
        if base != 0x01:
            self._set(messages.ABSOLUTE_WHITE)
            raise InstrumentError(
                f"The {self.identity.model} read relative to paper. Set it to absolute white and try again."
            )
        self.identity = replace(self.identity, condition=messages.CONDITIONS.get(filter_code, ""))
        first, count, step = self._axis
        spectrum = on_our_axis(first, first + step * (count - 1), messages.factors(reply))
        return Reading(spectrum, self.identity.condition)

    def _set(self, message: Message) -> bool:
        """Whether the setting was taken. A Spectrolino must take it; of a SpectroEye that is not known."""
        for _ in range(2):
            reply = self._ask(message, optional=True)
            if reply is None:
                break
            if not any(reply[1:]):
                return True
        if self._is_spectrolino:
            raise self._garbled()
        return False

    def _agreed(self, message: Message, *, optional: bool = False) -> bytes | None:
        previous = self._ask(message, optional=optional)
        for _ in range(_TRIES):
            if previous is None:
                return None
            reply = self._ask(message)
            if reply == previous:
                return reply
            previous = reply or previous
        raise self._garbled()

    def _ask(
        self, message: Message, seconds: float = _REPLY_SECONDS, *, optional: bool = False
    ) -> bytes | None:
        """The reply; None if the instrument does not know the request, or ignores an optional one."""
        reply = None
        for _ in range(2):
            reply = self._exchange(message, seconds)
            if reply and reply[0] != messages.NOT_UNDERSTOOD:
                return reply
        # Only a SpectroEye is allowed to ignore anything, and the ping shows that it is still there.
        if reply is None and not (optional and self._filler and self._exchange(messages.PARAMETERS, seconds)):
            raise self._silent()
        return None

    def _exchange(self, message: Message, seconds: float) -> bytes | None:
        for _ in range(64):  # replies that came too late
            if not self._link.read(0):
                break
        request = self._filler + messages.line(message)
        self._link.write(request)
        on_the_wire = (len(request) + 2 * message.size) * 10 / self._baud
        buffer = bytearray()
        for data in chunks(self._link, seconds + on_the_wire):
            buffer += data
            for reply in messages.take_replies(buffer) if b"\n" in data or len(buffer) > 4096 else ():
                refused = reply[0] == messages.NOT_UNDERSTOOD and len(reply) == 2
                if refused or (reply.startswith(message.reply) and len(reply) == message.size):
                    return reply
                if message is messages.OLDER_SPECTRUM:  # what comes instead of a spectrum is not documented
                    return bytes([messages.NOT_UNDERSTOOD, 0])
        return None

    def _pause(self, seconds: float) -> None:
        for _ in chunks(self._link, seconds):
            pass

    def _silent(self) -> NoAnswer:
        return NoAnswer(
            f"No Spectrolino or SpectroEye answers on {self._link.name}. Check its power and cable."
        )

    def _garbled(self) -> InstrumentError:
        return InstrumentError(
            f"The replies on {self._link.name} make no sense. Check the cable and try again."
        )


def connect(opening: Opening) -> tuple[Link, Spectrolino]:
    link = opening.hold(SerialLink(opening.choice.port, opening.cancel))
    return link, Spectrolino(link, BAUDS if opening.chosen else BAUDS[:1])
