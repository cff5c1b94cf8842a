"""The driver of the CHNSpec CR30.

The instrument reports no errors. It keeps its last reading and hands that out to anyone who asks, so values
are only ever fetched straight after a header that announces new ones.
"""

from collections import deque

from edge.core.colour.bands import WAVELENGTHS
from edge.samples import Spectrum
from firmware_bridge.drivers.cr30 import frames as frames
from firmware_bridge.drivers.driver import CalibrationStep, Identity, Opening, Reading, plausible
from firmware_bridge.errors import InstrumentError, MagnetSeen, NeedsCalibration, NoAnswer, NotInPlace
from firmware_bridge.transport.link import Link, SerialLink, chunks

_REPLY_SECONDS, _MEASURE_SECONDS = 1.0, 3.0
_TRIES = 2
_MOST_PRESSES = 4  # that may disturb one reading
# Open air read 0 to 0.15 % on a real unit, and 0.31 % in its highest band. The blackest print reads more.
_BRIGHTEST_AIR = 0.005
# From 500 nm on, past its brighteners, white paper is flat and reflects about 70 to 95 %. After a calibration
# with the cap reversed, a real unit read 1.5 times too much at 510 nm, and 2.4 times at 640 nm.
_PLAIN_BANDS = slice(WAVELENGTHS.index(500), None)
_DARKEST_PAPER, _BRIGHTEST_PAPER, _MOST_PAPER_TILT = 0.6, 1.03, 1.25

_STEPS = [
    CalibrationStep("white", "Put the cap on, with its white tile facing the opening."),
    CalibrationStep("black", "Take the cap off and point the opening into the air, away from lamps."),
    CalibrationStep("paper", "Put the opening flat on plain white paper, to check the calibration."),
]


class _Overtaken(Exception):
    """A newer reading has replaced the one that was being fetched."""


class Cr30:
    wants_calibration = False
    poll_seconds = 20.0  # the link can die while the port stays, and only a question shows that

    def __init__(self, link: Link, *, must_identify: bool = True) -> None:
        self._link = link
        self._buffer = bytearray()
        self._frames: deque[bytes] = deque()
        self._press: bytes | None = None  # the header of a button press that has not been read out
        self._magnet = False
        self._tile: Spectrum = ()
        self._last_heard = link.clock()
        model = self._text(frames.MODEL, frames.MODEL_AT)
        if not model.startswith("CR") and (model or must_identify):
            raise self._silent()
        serial = self._text(frames.SERIAL, frames.SERIAL_AT) if model else ""
        self.identity = Identity(model or "CR30", serial, may_repeat=True)

    def measure(self) -> Reading:
        self._drain()
        self._refuse_magnet()
        try:
            return self._triggered()
        finally:
            self._refuse_magnet()

    def poll(self) -> Reading | None:
        self._drain()
        quiet = self._link.clock() - self._last_heard >= self.poll_seconds / 2
        if quiet and self._press is None:
            self._ask(frames.MODEL)
        for _ in range(_MOST_PRESSES):
            self._refuse_magnet()
            header, self._press = self._press, None
            if header is None:
                return None
            try:
                return self._fetch(header)
            except _Overtaken:
                if self._press is None:
                    break
        raise self._disturbed()

    def calibration_steps(self) -> list[CalibrationStep]:
        return list(_STEPS)

    def calibrate(self, step: CalibrationStep) -> Spectrum | None:
        # The instrument calibrates on anything, so first see what it is looking at.
        self._drain()
        steps = {
            "white": self._calibrate_white,
            "black": self._calibrate_black,
            "paper": self._check_on_paper,
        }
        try:
            return steps[step.key]()
        finally:
            self._press, self._magnet = None, False

    def _calibrate_white(self) -> Spectrum:
        tile = self._triggered().reflectance
        if not any(tile) or self._triggered().reflectance != tile:  # only under the cap is there no noise
            raise NotInPlace("The cap is not on. Seat it with the white tile facing the opening.")
        self._confirm(frames.WHITE)
        self._tile = tile
        return tile

    def _calibrate_black(self) -> Spectrum | None:
        air = self._triggered().reflectance
        if sum(air) / len(air) > _BRIGHTEST_AIR:
            raise NotInPlace(f"Something is in front of the opening. {_STEPS[1].instruction}")
        self._confirm(frames.BLACK)
        return None

    def _check_on_paper(self) -> Spectrum:
        """Under the cap it returns its stored tile whichever side is in, so only a later reading tells."""
        paper = self._triggered().reflectance
        plain = paper[_PLAIN_BANDS]
        if paper == self._tile:
            raise NotInPlace(f"The cap is on. Take it off. {_STEPS[2].instruction}")
        if (mean := sum(plain) / len(plain)) > _BRIGHTEST_PAPER:
            raise NeedsCalibration(
                f"The paper read {mean:.0%}, so the white calibration is wrong. "
                "Turn the cap so that its white side faces the opening, and calibrate again."
            )
        if mean < _DARKEST_PAPER or max(plain) > _MOST_PAPER_TILT * min(plain):
            raise NotInPlace(
                "That does not read as white paper. Try a white sheet. "
                "If it is one, check that the cap's white side faces the opening, and start again."
            )
        return paper

    def _confirm(self, command: bytes) -> None:
        if self._ask(command, _MEASURE_SECONDS)[frames.VALUES_AT] != 1:
            raise InstrumentError("The CR30 did not confirm the calibration. Try again.")

    def _triggered(self) -> Reading:
        for _ in range(_MOST_PRESSES):
            header = self._ask(frames.TRIGGER, _MEASURE_SECONDS, frames.HEADER)
            self._press = None  # its values have been overwritten
            try:
                return self._fetch(header)
            except _Overtaken:
                self._drain()
        raise self._disturbed()

    def _fetch(self, header: bytes) -> Reading:
        if header[frames.AXIS_AT : frames.AXIS_AT + 3] != frames.AXIS:
            raise InstrumentError("This instrument does not measure 400 to 700 nm by 10, as a CR30 does.")
        factors: list[float] = []
        for part, count in frames.PARTS.items():
            factors += frames.factors_at(self._ask(part), frames.VALUES_AT, count)
        if not plausible(factors):
            raise InstrumentError("The CR30 sent impossible values. Calibrate it and measure again.")
        # Shows a change of reading between the parts even if the header that announced it was lost.
        self._link.write(frames.frame(frames.FIRST_FIVE))
        copy = self._await(frames.FIRST_FIVE, _REPLY_SECONDS)
        if copy and frames.factors_at(copy, frames.FIRST_FIVE_AT, 5) not in (factors[:5], [0.0] * 5):
            raise _Overtaken
        return Reading(tuple(max(factor, 0.0) for factor in factors))

    def _text(self, command: bytes, offset: int) -> str:
        try:
            return frames.text_at(self._ask(command), offset)
        except NoAnswer:
            return ""

    def _ask(self, command: bytes, seconds: float = _REPLY_SECONDS, answer: bytes = b"") -> bytes:
        for _ in range(_TRIES):
            self._link.write(frames.frame(command))
            if reply := self._await(answer or command, seconds):
                return reply
            self._buffer.clear()
        raise self._silent()

    def _await(self, answer: bytes, seconds: float) -> bytes | None:
        fetching = answer in frames.PARTS or answer == frames.FIRST_FIVE
        arrivals = chunks(self._link, seconds)
        while True:
            while self._frames:
                reply = self._frames.popleft()
                if frames.from_button(reply):
                    self._note_press(reply)
                    if fetching:
                        raise _Overtaken
                elif reply.startswith(answer):
                    return reply
            data = next(arrivals, None)
            if data is None:
                return None
            self._take(data)

    def _drain(self) -> None:
        """Forgets replies that came too late, but not button presses."""
        for _ in range(64):
            if not (data := self._link.read(0)):
                break
            self._take(data)
        while self._frames:
            if frames.from_button(reply := self._frames.popleft()):
                self._note_press(reply)

    def _take(self, data: bytes) -> None:
        self._buffer += data
        if found := frames.take_frames(self._buffer):
            self._frames.extend(found)
            self._last_heard = self._link.clock()

    def _note_press(self, header: bytes) -> None:
        self._press = header
        self._magnet |= frames.shows_magnet(header)

    def _refuse_magnet(self) -> None:
        if self._magnet:
            self._press, self._magnet = None, False
            raise MagnetSeen

    def _silent(self) -> NoAnswer:
        return NoAnswer(
            f"No CR30 answers on {self._link.name}. Switch it on, or unplug it and plug it in again."
        )

    def _disturbed(self) -> InstrumentError:
        return InstrumentError(
            "The reading changed while it was fetched. Let go of the button and measure again."
        )


def connect(opening: Opening) -> tuple[Link, Cr30]:
    link = opening.hold(SerialLink(opening.choice.port, opening.cancel))
    return link, Cr30(link, must_identify=opening.must_identify)
