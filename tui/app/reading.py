"""From a key or the instrument's button to a saved reading. Screens get here through `StationScreen`."""

from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from edge.errors import InkmatchError
from edge.samples import Sample
from firmware_bridge.drivers.driver import CalibrationStep
from firmware_bridge.errors import NeedsCalibration
from firmware_bridge.measuring.averaging import Measurement, average
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm, Dialog
from tui.app.screen import Keys, StationScreen, step
from tui.text import CAUTION, MUTED, Part, lines, plain
from tui.widgets.bars import Lines


async def take(screen: StationScreen[Any], pressed: Measurement | None) -> None:
    """Each press of the button is one reading of an average. The key takes all that are still due.

    At a running press each press is a pull of its own, as the operator moves on to the next sheet.
    """
    subject = screen.wanted()
    if subject is None:
        return
    count = (await screen.call(screen.station.settings)).readings
    if pressed is None:
        if not screen.presses:
            screen.shell.place(subject)
        pressed = await _triggered(screen, max(count - len(screen.presses), 1))
        if pressed is None:
            return
    elif subject.kind != "pull" and len(screen.presses) + 1 < count:
        screen.presses.append(pressed)
        screen.announce(f"Reading {len(screen.presses)} of {count}. Press the instrument's button again.")
        return
    parts, screen.presses = [*screen.presses, pressed], []
    whole = average([one for part in parts for one in part.readings]) if parts[1:] else pressed
    for warning in dict.fromkeys(warning for part in (*parts, whole) for warning in part.warnings):
        screen.announce(warning, "warning")
    await save_reading(screen, whole.sample)


async def _triggered(screen: StationScreen[Any], count: int) -> Measurement | None:
    try:
        return await screen.call_with_progress(
            lambda progress: screen.instrument.measure(
                count, progress=(lambda done, total: progress(done / total)) if count > 1 else None
            ),
            "Measuring",
        )
    except NeedsCalibration as error:
        screen.presses = []
        if await screen.calibrate(str(error)):
            screen.announce("Calibrated. Put the instrument back on the sample, and measure again.", "good")
        return None


async def save_reading(screen: StationScreen[Any], reading: Sample) -> None:
    screen.presses = []
    while True:
        try:
            return await screen.use_reading(reading)
        except InkmatchError as error:
            question = f"{error}\n\nThe reading is kept for as long as this box is open."
        if not await screen.ask(Confirm("The reading is not saved", question, "Save it again", "Drop it")):
            return None


class ReadingDialog(Dialog[Sample]):
    BINDINGS: ClassVar[Keys] = [Binding("enter", "measure", "Measure")]

    def __init__(self, title: str, instruction: str, subject: Subject) -> None:
        super().__init__(title)
        self._instruction, self._subject = instruction, subject

    def body(self) -> ComposeResult:
        yield Static(
            lines((self._instruction, "bold"), ("Then press Enter, or the instrument's button.", MUTED))
        )

    def wanted(self) -> Subject:
        return self._subject

    async def use_reading(self, reading: Sample) -> None:
        self.answer(reading)

    def action_measure(self) -> None:
        self.measure()


class CalibrationDialog(Dialog[bool]):
    BINDINGS: ClassVar[Keys] = [Binding("enter", "go_on", "Calibrate")]

    def __init__(self, reason: str) -> None:
        super().__init__("Calibrate the instrument")
        self._reason, self._text = reason, Lines()
        self._steps: list[CalibrationStep] = []
        self._done = 0

    def body(self) -> ComposeResult:
        yield self._text

    async def load(self) -> None:
        self._steps = self._steps or await self.call(
            self.instrument.calibration_steps, "Asking the instrument"
        )
        reason: list[Part] = [(self._reason, CAUTION), ""] if self._reason and not self._done else []
        count = (f"Step {self._done + 1} of {len(self._steps)}", MUTED)
        instruction = plain((self._steps[self._done].instruction, "bold"), " Then press Enter.")
        self._text.show(lines(*reason, count, instruction))

    @step
    async def action_go_on(self) -> None:
        if self._steps:
            try:
                if await self.call(lambda: self.instrument.calibrate(self._steps[self._done]), "Calibrating"):
                    return self.answer(True)
                self._done += 1
            except NeedsCalibration as error:  # it was interrupted
                self._reason, self._done = str(error), 0
        return await self.load()
