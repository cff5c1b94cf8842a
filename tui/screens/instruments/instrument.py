"""The instrument: its state, and what keeps it true."""

from collections.abc import Callable, Sequence
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from edge.station.colour.colorimetry import describe
from firmware_bridge.drivers.driver import CONDITIONS, Choice
from firmware_bridge.drivers.registry import KINDS, kind_named
from firmware_bridge.errors import NeedsCalibration
from firmware_bridge.measuring.averaging import Measurement
from firmware_bridge.measuring.discovery import discovery_enabled
from firmware_bridge.measuring.status import Status
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm, Dialog, Page, Pick
from tui.app.forms import ChoiceField, Form, TextField
from tui.app.screen import Keys, step
from tui.screens.instruments.elsewhere import choose_folder
from tui.screens.lists.cells import cautions, density_figures, fact, light_text, named_figures
from tui.screens.lists.listing import Menu, Offer
from tui.text import BAD, CAUTION, GOOD, MUTED, Part, lines, plain
from tui.widgets.swatch import chip

_T = TypeVar("_T")
_TEST_READINGS = 5


class InstrumentScreen(Menu):
    TITLE = "Instrument"
    HELP = (
        "The station finds its instrument when it is plugged in and switched on. Calibrate it at the start of "
        "each shift. One behind a plain serial adapter, such as a Spectrolino, has to be chosen once.\n"
        "With any other instrument, paste a row wherever a reading is due, or have the station watch the folder "
        "that the instrument's program exports into.\n"
        "A verification tile is any coloured tile that does not fade. Record it once, straight after a calibration. "
        "Verifying it later shows whether the instrument or its white tile has drifted."
    )

    def fetch(self) -> list[Offer]:
        return [
            Offer("c", "Calibrate", "Step by step, once a shift", self._calibrate),
            Offer("m", "Test reading", f"{_TEST_READINGS} readings, and how well they agree", self._test),
            Offer("y", "Verify", "Measure the verification tile, to reveal drift", self._verify),
            Offer("r", "Record the tile", "Take a coloured tile as the reference", self._record),
            Offer("l", "Look again", "Let go of the instrument, and connect anew", self._look_again),
            Offer("i", "Choose instrument", "Where there are several, or none is found", self._choose),
            Offer("x", "Exclude a port", "Keep the search off a scale or another device", self._exclude),
            Offer(
                "f",
                "Watch a folder",
                "For an instrument with a program of its own",
                lambda: choose_folder(self),
            ),
        ]

    def lead(self) -> Sequence[Part]:
        status = self.instrument.status
        if not status.connected:
            return ["No instrument is connected.", (status.problem, CAUTION)]
        calibration, verified = status.calibration, status.verification
        left = f", {calibration.readings_left} readings left" * (calibration.readings_left is not None)
        tile = "Recorded, not verified yet" if status.has_reference else "None recorded"
        known = (status.model, status.serial and f"no. {status.serial}", status.condition)
        return [
            "Press c to calibrate." if calibration.expired else "The instrument is ready.",
            *[plain(" ")] * (not self.compact),
            fact("Instrument", ", ".join(filter(None, known)), width=13),
            fact("Port", status.port, width=13),
            fact("Calibration", (calibration.summary + left, CAUTION * calibration.expired), width=13),
            fact("Tile", (verified.summary, "" if verified.passed else BAD) if verified else tile, width=13),
        ]

    def draw_bars(self) -> None:
        """The app calls this on each new status, and as the calibration ages."""
        super().draw_bars()
        if self.is_attached and self.app.is_running:
            self.show_lead(*self.lead())

    async def _calibrate(self) -> None:
        if await self.calibrate():
            self.announce("Calibrated.", "good")

    async def _on(self, subject: Subject, title: str, instruction: str, work: Callable[[], _T]) -> _T | None:
        """Has the operator place the instrument, and calibrate it first where that is needed."""
        while await self.ask(_Placing(title, instruction)):
            self.shell.place(subject)
            try:
                return await self.call(work, "Measuring")
            except NeedsCalibration as error:
                if not await self.calibrate(str(error)):
                    break
        return None

    async def _test(self) -> None:
        instruction = "Put the instrument on an even patch, and hold it still."
        found = await self._on(
            Subject("target"), "Test reading", instruction, lambda: self.instrument.measure(_TEST_READINGS)
        )
        if found:
            await self.ask(Page("Test reading", await self.call(lambda: self._test_lines(found))))

    def _test_lines(self, found: Measurement) -> list[Part]:
        colour = describe(found.sample, self.station.settings().conditions().viewing)
        agreement = f"{len(found.readings)} readings lie within ΔE {found.spread:.2f} of their mean."
        density = colour.density or {}
        return [
            (agreement, "bold" if found.warnings else GOOD),
            "",
            *[fact("", chip(colour.lab, colour.viewing, 28), width=10)] * (2 * (not self.app.no_color)),
            fact(light_text(colour.viewing), named_figures(("L*", "a*", "b*"), colour.lab), width=10),
            fact("Density", density_figures(density), width=10),
            *cautions(found.warnings, 4),
        ]

    async def _verify(self) -> None:
        if self.instrument.status.connected and not self.instrument.status.has_reference:
            self.announce("No tile is recorded yet. Press r to record one.", "warning")
        elif found := await self._on(Subject("tile"), "Verify", _ON_TILE, self.instrument.verify):
            self.announce(
                "Verified." if found.passed else "The instrument has drifted.",
                "good" if found.passed else "error",
            )

    async def _record(self) -> None:
        question = Confirm("Record the tile anew?", "Drift up to now would no longer show.", "Record anew")
        if self.instrument.status.has_reference and not await self.ask(question):
            return
        if await self._on(Subject("tile"), "Record the tile", _ON_TILE, self.instrument.record_reference):
            self.announce("The tile is recorded. Keep it clean and in the dark.", "good")

    async def _look_again(self) -> None:
        self.instrument.reconnect()
        self._connected(await self.call(self.instrument.connect, "Looking"))

    async def _choose(self) -> None:
        ports = await self.call(self.instrument.ports, "Looking")
        entries: list[tuple[Part, Choice | str]] = (
            [("Find it automatically", "find")] if discovery_enabled() else []
        )
        for port in ports:
            entries += [
                (f"{kind_named(kind).title} on {port.path}", Choice(kind, port.stable_path))
                for kind in port.kinds
            ]
        chosen = await self.ask(Pick("Choose the instrument", [*entries, ("Another: type its port", "type")]))
        if chosen == "type":
            self._connected(await self.ask(self._port_form()))
        elif chosen:
            choice = chosen if isinstance(chosen, Choice) else None
            self._connected(await self.call(lambda: self.instrument.choose(choice), "Connecting"))

    async def _exclude(self) -> None:
        instrument = self.instrument
        ports = await self.call(
            lambda: {port: instrument.is_excluded(port) for port in instrument.ports()}, "Looking"
        )
        entries = [
            (f"{'Let back' if excluded else 'Exclude'} {port.path}: {port.description}", port)
            for port, excluded in ports.items()
        ]
        if not entries:
            self.announce("No port is listed. Plug the device in first.", "warning")
        elif port := await self.ask(
            Pick("Exclude a port", entries, note="The search never opens an excluded port.")
        ):
            await self.call(lambda: instrument.exclude(port, not ports[port]), "Saving")
            self.announce(f"{port.path} is {'searched again' if ports[port] else 'excluded'}.", "good")

    def _port_form(self) -> Form[Status]:
        status = self.instrument.status
        kind = ChoiceField("Instrument", [(kind_named(kind).title, kind) for kind in KINDS], status.kind)
        port = TextField("Port", status.port, hint="such as /dev/ttyUSB0")
        condition = ChoiceField(
            "Condition", [("Its own", ""), *((f"{one}, spotread only", one) for one in CONDITIONS)]
        )
        return Form(
            "Choose the instrument",
            [kind, port, condition],
            lambda: self.instrument.choose(Choice(kind.value, port.value, condition.value)),
            verb="Connect",
        )

    def _connected(self, status: Status | None) -> None:
        if status:
            self.announce(f"Connected to the {status.model}.", "good")


_ON_TILE = "Put the instrument on the verification tile, and hold it still."


class _Placing(Dialog[bool]):
    BINDINGS: ClassVar[Keys] = [Binding("enter", "go_on", "Measure")]

    def __init__(self, title: str, instruction: str) -> None:
        super().__init__(title)
        self._instruction = instruction

    def body(self) -> ComposeResult:
        yield Static(lines((self._instruction, "bold"), ("Then press Enter.", MUTED)))

    @step
    async def action_go_on(self) -> None:
        self.answer(True)
