"""The driver for whatever ArgyllCMS's spotread drives: the i1Pro family, the ColorMunki, the Spectrolino.

Any key at a calibration prompt calibrates, so a key is sent only in answer to a whole prompt that is known.
"""

import math
from collections.abc import Callable

from edge.samples import Spectrum
from firmware_bridge.drivers.driver import CalibrationStep, Opening, Reading
from firmware_bridge.drivers.spotread import dialogue as dialogue
from firmware_bridge.drivers.spotread.child import ChildEnded, plug_watch, start_spotread
from firmware_bridge.drivers.spotread.dialogue import Turn
from firmware_bridge.errors import InstrumentError, NeedsCalibration, NotConnected, NotInPlace
from firmware_bridge.transport.link import Link, chunks

_START_SECONDS = 40.0  # it gives up on a silent serial port after 25
_MEASURE_SECONDS, _CALIBRATE_SECONDS = 25.0, 60.0
_ECHO_SECONDS = 2.0
_MOST_OUTPUT = 65536
_GO, _CALIBRATE, _SKIP = b" \n", b"k\n", b"s\n"
_USUAL_WISHES = ("white reference", "calibration position")


class _ConditionRefused(NotConnected):
    """spotread has ended, because it was asked for a condition that the instrument cannot switch to."""


class Spotread:
    poll_seconds = 2.0  # spotread speaks up by itself, except when the instrument is unplugged

    def __init__(
        self,
        link: Link,
        restart_to_calibrate: Callable[[], None],
        condition: str = "",
        still_plugged: Callable[[], bool] = lambda: True,
    ) -> None:
        self._still_plugged = still_plugged
        self._link, self._restart_to_calibrate = link, restart_to_calibrate
        self._output = ""
        self._prompt = ""
        self.wants_calibration = False
        self._wish = ""  # what the calibration prompt that is waiting asks for
        self._measured_at = -math.inf
        self.identity = dialogue.identity(self._next_turn(_START_SECONDS).text, condition)

    def measure(self) -> Reading:
        self._catch_up()
        self._get_ready()
        try:
            reading = self._reading_in(self._press(_GO, _MEASURE_SECONDS))
        finally:
            self._measured_at = self._link.clock()
        if reading is None:
            raise InstrumentError("spotread took no reading. Try again.")
        return reading

    def poll(self) -> Reading | None:
        if self._prompt in ("retry", "optional"):
            self._get_ready()  # only then does the button work
        turn = self._catch_up()
        reading = self._reading_in(turn) if turn else None
        # A key and a press at the same moment give two readings, of which `measure` has taken one.
        return reading if self._link.clock() - self._measured_at > _ECHO_SECONDS else None

    def calibration_steps(self) -> list[CalibrationStep]:
        if self._wish:
            return [CalibrationStep("white", self._wish)]
        if dialogue.has_dial(self.identity.model):
            return [CalibrationStep("white", "Turn the dial to the calibration position.")]
        return [CalibrationStep("white", "Put the instrument on its own white tile.")]

    def calibrate(self, step: CalibrationStep) -> Spectrum | None:
        announced = self._wish
        self._catch_up()
        if self._prompt == "retry":
            self._press(_GO, _MEASURE_SECONDS)
        turn = Turn(self._prompt, "")
        if turn.prompt == "ready":
            turn = self._press(_CALIBRATE, _CALIBRATE_SECONDS)
            if turn.prompt == "ready" and "Result is" in turn.text:  # a button press got in first
                turn = self._next_turn(_CALIBRATE_SECONDS)
            if turn.prompt == "ready" and "Calibration complete" not in turn.text:
                # Told to skip the first calibration, it skips every one that a Spectrolino is asked for.
                self._restart_to_calibrate()
                self._output = ""
                turn = self._next_turn(_START_SECONDS)
        elif turn.prompt == "failed":
            turn = self._press(_GO, _CALIBRATE_SECONDS)
        if turn.prompt in ("calibrate", "optional"):
            if self._wish != announced and not any(wish in self._wish for wish in _USUAL_WISHES):
                raise NotInPlace(f"{self._wish} Then try again.")
            turn = self._press(_GO, _CALIBRATE_SECONDS)
        if turn.prompt in ("calibrate", "optional"):
            raise InstrumentError(f"{self._wish} Then try again.")
        if "Calibration complete" not in turn.text:
            raise InstrumentError(
                f"The calibration failed ({dialogue.cause(turn.text)}). Clean the white tile and try again."
            )
        return None

    def _get_ready(self) -> None:
        for _ in range(3):
            if self._prompt in ("retry", "optional"):
                self._press(_GO if self._prompt == "retry" else _SKIP, _MEASURE_SECONDS)
        if self._prompt != "ready":
            raise self._uncalibrated()

    def _reading_in(self, turn: Turn) -> Reading | None:
        if reading := dialogue.reading(turn.text, self.identity.condition):
            # It looks at the calibration's age only before a prompt, and so finds it too old after the reading.
            if turn.prompt == "calibrate" and self.identity.calibration_readings is None:
                raise NeedsCalibration(
                    "The calibration had run out before that reading. Calibrate, and measure again."
                )
            return reading
        if "wrong position" in turn.text:
            raise InstrumentError(dialogue.wrong_position(turn.text, self.identity.model))
        if turn.prompt == "retry":
            raise InstrumentError(
                f"The reading failed ({dialogue.cause(turn.text)}). Hold the instrument flat and try again."
            )
        if turn.prompt != "ready":
            raise self._uncalibrated()
        return None

    def _catch_up(self) -> Turn | None:
        """The latest of the turns that came unasked, waiting for one that has begun."""
        if not self._still_plugged():
            raise NotConnected(f"The {self.identity.model} was unplugged. Plug it in again.")
        turn = None
        for _ in range(16):
            self._output += self._waiting()
            if not self._output.strip():
                self._output = ""
                return turn
            turn = self._next_turn(_MEASURE_SECONDS)
        raise NotConnected("spotread does not stop talking. Unplug the instrument and plug it in again.")

    def _press(self, key: bytes, seconds: float) -> Turn:
        self._link.write(key)
        return self._next_turn(seconds)

    def _next_turn(self, seconds: float) -> Turn:
        turn, self._output = dialogue.first_turn(self._output)
        arrivals = chunks(self._link, seconds)
        while turn is None:
            try:
                data = next(arrivals, None)
            except ChildEnded:
                raise self._ended() from None
            if data is None or len(self._output) > _MOST_OUTPUT:
                raise NotConnected(
                    "spotread has stopped answering. Unplug the instrument and plug it in again."
                )
            turn, self._output = dialogue.first_turn(self._output + _text(data))
        if "communication problem" in turn.text:
            raise NotConnected(f"spotread has lost the instrument on {self._link.name}. Check its cable.")
        self._prompt, self.wants_calibration = turn.prompt, turn.prompt in ("calibrate", "failed")
        if turn.prompt in ("calibrate", "optional"):
            self._wish = dialogue.instruction(turn.text)
        elif turn.prompt != "failed":
            self._wish = ""
        return turn

    def _waiting(self) -> str:
        try:
            return _text(self._link.read(0))
        except ChildEnded:
            raise self._ended() from None

    def _ended(self) -> NotConnected:
        if "filter not supported" in self._output:
            return _ConditionRefused(f"The instrument on {self._link.name} cannot switch its condition.")
        return NotConnected(
            f"spotread ended on port {self._link.name} ({dialogue.cause(self._output)}). "
            "Check the instrument's cable and power, and that no other program uses it."
        )

    def _uncalibrated(self) -> NeedsCalibration:
        return NeedsCalibration(f"The {self.identity.model} asks for a calibration. Calibrate it first.")


def connect(opening: Opening) -> tuple[Link, Spotread]:
    choice = opening.choice
    plugged = plug_watch(choice.port, opening.roots)
    child = start_spotread(choice, opening.roots, opening.cancel)
    link = opening.hold(child)
    if child.switches_condition:
        try:
            return link, Spotread(link, child.restart_to_calibrate, choice.condition, plugged)
        except _ConditionRefused:  # its model was not known beforehand
            child.restart_without_condition()
    driver = Spotread(link, child.restart_to_calibrate, "", plugged)
    model, own = driver.identity.model, driver.identity.condition
    if opening.chosen and choice.condition not in ("", own):
        measures = f", and measures {own}" if own else ""
        raise NotConnected(
            f"The {model} cannot switch to {choice.condition}{measures}. Leave the condition out."
        )
    return link, driver


def _text(data: bytes) -> str:
    return data.decode("ascii", "replace").replace("\r", "")
