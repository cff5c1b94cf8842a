"""A reading from an instrument that the station does not drive: pasted, typed, loaded, or exported to a folder."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.colour.colours import viewing_for
from edge.station.inbox.pasted import leaves_space_open, pasted_samples
from edge.station.inbox.watched import Arrival
from edge.station.transfer.files import VARIANTS
from firmware_bridge.errors import NotConnected
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Dialog, Pick
from tui.app.reading import save_reading
from tui.app.screen import Keys, StationScreen
from tui.screens.instruments.watching import watcher_of
from tui.screens.lists.cells import fact, light_text, named_figures
from tui.screens.lists.pictures import chip_of, seen
from tui.screens.pickers.file_picker import SCALES, OpenFolder
from tui.screens.pickers.files import one_of, open_samples
from tui.screens.pickers.targets import type_target
from tui.text import MUTED, Part, clipped, lab_text, lines, plain
from tui.widgets.swatch import chip

_Way = Callable[[], Awaitable[Sample | None]]
_SPACES = (("L*, a*, b*", "Lab"), ("L*, C*, h°", "LCh"), ("X, Y, Z", "XYZ"))
_OTHERWISE = "otherwise"


async def instead(screen: StationScreen[Any], error: NotConnected) -> None:
    """After a reading was asked of an instrument that is not there."""
    if not screen.shell.watching and await screen.call(lambda: screen.instrument.is_expected):
        raise error
    await ask(screen, reason="" if screen.shell.watching else str(error))


async def ask(screen: StationScreen[Any], text: str = "", reason: str = "") -> None:
    """Gets what the screen wants from pasted `text` or, without any, as the operator chooses."""
    if reading := await (_pasted(screen, text) if text else _chosen(screen, reason)):
        await save_reading(screen, reading)


async def choose_folder(screen: StationScreen[Any]) -> None:
    watcher = watcher_of(screen)
    if folder := await screen.call(watcher.folder.folder):
        ways = [
            ("Watch another folder", "other"),
            ("Choose the kind of reading", "kind"),
            ("Stop watching", "stop"),
        ]
        way = await screen.ask(Pick("The watched folder", ways, note=str(folder)))
        note = "Some programs export each sample under several conditions."
        if way == "kind" and (
            kind := await screen.ask(Pick("Which readings?", [(one, one) for one in VARIANTS], note=note))
        ):
            await screen.call(lambda: watcher.folder.watch(folder, prefer=kind), "Saving")
        if way == "stop":
            await screen.call(watcher.folder.stop, "Saving")
            screen.shell.watching = False
        if way != "other":
            return
    if await screen.ask(
        OpenFolder("Where does the program export to?", "Watch this folder", watcher.folder.watch)
    ):
        screen.shell.watching = True
        watcher.look_soon()
        screen.announce("From now on, each reading that is exported there is used.", "good")


async def _chosen(screen: StationScreen[Any], reason: str) -> Sample | None:
    folder = watcher_of(screen).folder
    viewing = await _viewing(screen)
    try:
        waiting = await screen.call(folder.look)
    except InkmatchError as error:
        waiting, reason = [], str(error)

    async def take(arrivals: Sequence[Arrival], use: bool) -> Sample | None:
        mine = await screen.call(lambda: folder.claim(arrivals), "Saving")
        if use and not mine:
            raise InkmatchError("Another login has taken that reading. Measure again.")
        return mine[0].sample if use else None

    async def load() -> Sample | None:
        return await one_of(screen, await open_samples(screen, "Load the reading"))

    ways: list[tuple[Part, _Way | Sample]] = [
        (_listed(one.sample, viewing), partial(take, [one], True)) for one in waiting
    ]
    if waiting:
        ways.append(("Pass over these", partial(take, waiting, False)))
    ways += [
        ("Type its Lab", partial(type_target, screen, "Type the reading")),
        ("Load it from a file", load),
        (
            "Change the watched folder" if screen.shell.watching else "Watch a folder",
            partial(choose_folder, screen),
        ),
    ]
    now = (
        "Export the reading now, or paste its row."
        if screen.shell.watching
        else "Paste the reading's row now."
    )
    note = f"{reason} {'Pick a reading that is waiting, or export a new one.' if waiting else now}".strip()
    way = await screen.ask(_Ways(ways, note, screen.wanted(), max(len(waiting) - 1, 0)))
    return way if way is None or isinstance(way, Sample) else await way()


async def _pasted(screen: StationScreen[Any], text: str) -> Sample | None:
    """What three numbers are is asked once. The colour is always shown before it is used."""
    folder, viewing = watcher_of(screen).folder, await _viewing(screen)
    space, scale = (await screen.call(folder.settings)).get("space"), None
    three = leaves_space_open(text)
    again = three and space is None
    while True:
        if again and three:
            if not (
                space := await screen.ask(
                    Pick("What are the three numbers?", _SPACES, note=clipped(text, 60))
                )
            ):
                return None
            await screen.call(partial(folder.remember_space, space), "Saving")
        elif again and not (scale := await screen.ask(Pick("Which scale is it in?", SCALES))):
            return None
        try:
            samples = await screen.call(partial(pasted_samples, text, viewing, space or "Lab", scale))
        except InkmatchError as error:
            if again := "--scale" in str(error) and not scale:
                continue
            raise
        if (sample := await one_of(screen, samples)) is None:
            return None
        answer = await screen.ask(_Preview(sample, viewing, three or sample.reflectance is not None))
        if not (again := answer == _OTHERWISE):
            return sample if answer else None


async def _viewing(screen: StationScreen[Any]) -> Viewing:
    return (await screen.call(screen.station.settings)).conditions().viewing


def _listed(sample: Sample, viewing: Viewing) -> Part:
    return plain(
        chip_of(sample, viewing),
        f" {clipped(sample.name, 18)}  {lab_text(seen(sample, viewing))}  {sample.origin.condition}",
    )


class _Ways(Pick[_Way | Sample]):
    """While it is open, a reading can still come by itself: pasted, exported, or from an instrument's button."""

    def __init__(
        self, ways: Sequence[tuple[Part, _Way | Sample]], note: str, subject: Subject | None, at: int
    ) -> None:
        super().__init__(
            "Paste or load the reading", ways, note=note, at=at, keys=["none"]
        )  # with keys, it has no search field
        self._subject = subject

    def wanted(self) -> Subject | None:
        return self._subject

    async def use_reading(self, reading: Sample) -> None:
        self.answer(reading)


class _Preview(Dialog[str]):
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "answer('use')", "Use it"),
        Binding("o", f"answer('{_OTHERWISE}')", "Other meaning", tooltip="Say what the numbers are"),
    ]

    def __init__(self, sample: Sample, viewing: Viewing, may_differ: bool) -> None:
        super().__init__("Is this the reading?")
        self._sample, self._viewing, self._may_differ = sample, viewing_for(sample, viewing), may_differ

    def body(self) -> ComposeResult:
        sample, viewing, light = self._sample, self._viewing, light_text(self._viewing)
        lab = seen(sample, viewing)
        kind = "From a spectrum." if sample.reflectance else f"It must have been measured for {light}."
        yield Static(
            lines(
                (clipped(sample.name, 48), "bold"),
                *[fact("", chip(lab, viewing, 28), width=10)] * (2 * (not self.app.no_color)),
                fact(light, named_figures(("L*", "a*", "b*"), lab), width=10),
                (kind, MUTED),
            )
        )

    def action_answer(self, answer: str) -> None:
        self.answer(answer)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._may_differ if parameters == (_OTHERWISE,) else super().check_action(action, parameters)
