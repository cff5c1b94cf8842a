"""Any weighing, one line at a time. Open it with `weigh`."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.message import Message

from edge.station.stock.masses import UNITS
from edge.station.weighing.plan import Plan, Weighed
from edge.station.weighing.progress import Unfinished
from edge.wording.inkroom.weighing import other_weighing_begun
from firmware_bridge.scales.session import WeighingSession
from tui.app.background import in_thread, in_worker
from tui.app.dialogs import Confirm, Pick
from tui.app.forms import Form, NumberField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, StationScreen, step
from tui.screens.weighing.gauge import Gauge

_T = TypeVar("_T")


async def weigh(screen: StationScreen[Any], plan: Plan, save: Callable[[Weighed], _T]) -> _T | None:
    """From a step. Returns what `save` made of the result, or None if the operator left before the end."""
    store, scales, saved = screen.station.store, screen.shell.scales, []
    unfinished = Unfinished(store)
    begun = await screen.call(lambda: unfinished.get(plan.key))
    way: str | None = "go on"
    if begun and begun.pour != plan.pour:
        note = other_weighing_begun([f"{plan.mass(part.grams)} {part.label}" for part in begun.pour.parts])
        ways = [
            ("Go on with that one: its ink is in the bucket", "go on"),
            ("Weigh the new amounts", "afresh"),
        ]
        way = await screen.ask(Pick("Which weighing?", ways, note=note))
    while way in ("go on", "afresh"):
        if way == "afresh":
            await screen.call(lambda: unfinished.put(plan.key, None), "Saving")
        session = await screen.call(lambda: WeighingSession(store, plan, scales, scales.chosen()))
        try:
            way = await screen.ask(WeighingScreen(session, lambda weighed: saved.append(save(weighed))))
        finally:
            session.close()
    return saved[0] if saved else None


class _ViewChanged(Message):
    pass


class WeighingScreen(StationScreen[str]):
    """Answers "afresh" if the operator wants to start again."""

    TITLE = "Weigh"
    HELP = (
        "With a scale, pour until the bar reaches its marks. The next ink comes up by itself once the reading has "
        "been at rest between them. The marks are closer for an ink that changes the colour more. Never zero the "
        "scale between inks.\n"
        "Without a scale, pour each line and press Enter. The Total column is what your scale should show.\n"
        "After too much of one ink, Make up adds more of the others, so that the colour stays right. If the ink "
        "still lies on top, you can also take some out with the knife. What really "
        "went in is what is recorded.\n"
        "Every line is saved. Leave with Esc, and the weighing goes on at the same ink when you come back."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "answer(True)", "Go on", tooltip="Take the step that the sentence names"),
        Binding("o", "answer(False)", "Other answer", tooltip="Give the other answer to the question"),
        Binding("w", "weighed", "Weighed", tooltip="Type how much of this ink went in, and go on"),
        Binding("u", "undo", "Undo", tooltip="Take back the last line that was typed or ticked off"),
        unkeyed("afresh", "Start afresh", "Forget what is weighed, and start with a clean bucket"),
    ]

    def __init__(self, session: WeighingSession, record: Callable[[Weighed], object]) -> None:
        super().__init__()
        self._session, self._record = session, record
        self._shown = session.view  # answers go to the question that the operator sees
        self._gauge = Gauge(session.plan, session.view)

    def body(self) -> ComposeResult:
        yield self._gauge

    def on_mount(self) -> None:
        self._draw()
        in_worker(
            self, lambda: in_thread(lambda: self._session.watch(lambda: self.post_message(_ViewChanged())))
        )

    def on__view_changed(self) -> None:
        self._draw()

    def _draw(self) -> None:
        before, self._shown = self._shown, self._session.view
        if self._shown.unsaved not in ("", before.unsaved):
            self.announce(f"A power cut would lose this weighing. {self._shown.unsaved}", "warning")
        self._gauge.show(self._shown)
        self.draw_bars()

    async def _do(self, change: Callable[[], object]) -> None:
        try:
            await self.call(change)
        finally:
            self._draw()

    @step
    async def action_answer(self, usual: bool) -> None:
        asked = self._shown.prompt
        await self._do(lambda: self._session.answer(asked, usual=usual))
        if self._session.ends_with(asked):
            await self.call(lambda: self._session.finish(self._record), "Saving")
            self.dismiss(None)

    @step
    async def action_weighed(self) -> None:
        seen, plan = self._shown, self._session.plan
        entry = seen.entries[seen.at]
        amount = NumberField(entry.name, float(plan.number(seen.poured or entry.wanted)), unit=plan.unit)

        def accept() -> bool:
            self._session.enter(seen, amount.value * UNITS[plan.unit])
            return True

        note = "Type the amount of this ink alone, not the total. No more of it will be asked for."
        await self.ask(Form("What really went in", [amount], accept, note=note))
        self._draw()

    @step
    async def action_undo(self) -> None:
        await self._do(self._session.undo)

    @step
    async def action_afresh(self) -> None:
        question = "What is weighed so far is forgotten, and the first ink comes up again."
        if await self.ask(Confirm("Start afresh?", question, "Start afresh")):
            self.dismiss("afresh")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        view = self._shown
        if action == "answer":
            return bool(view.prompt.usual if parameters[0] else view.prompt.other)
        return {"weighed": view.at < len(view.entries), "undo": view.can_undo}.get(action, True)

    def keys(self) -> list[tuple[str, str]]:
        words = {"Enter": self._shown.prompt.usual, "o": self._shown.prompt.other}
        listed = super().keys()
        return [(key, words.get(key, word)) for key, word in listed]
