"""The questions before the bench: the name, the inks, and which prints to make."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding

from edge.errors import InkmatchError
from edge.station.builder.drafts import USUAL_BATCH, USUAL_STEPS, Draft
from edge.station.builder.planning import usual_count
from edge.station.checks import checked_name, within
from edge.station.ink_sets.ink_set import same_name
from edge.station.ink_sets.names import checked_ink
from edge.station.ink_sets.sets import MOST_SET_INKS
from edge.wording.message import Message
from tui.app.dialogs import Dialog, Pick
from tui.app.forms import Field, Form, NumberField, TextField
from tui.app.screen import Keys, StationScreen
from tui.screens.lists.cells import counted
from tui.text import MUTED, Part, clipped, lines, plain
from tui.widgets.bars import Lines

_WAYS = (("Planned prints: mixtures that teach most", False), ("Ladders: each ink alone, in steps", True))


async def plan_draft(
    screen: StationScreen[Any],
    name: str | None = None,
    inks: Sequence[str] = (),
    steps: Sequence[float] | None = None,
) -> Draft | None:
    """Starts a new ink set or, given a name, adds to that set or its draft. Esc goes back one question.

    Given `steps`, it plans ladders; else it asks.
    """
    adding, typed = name is not None, list(inks)
    while called := name if adding else await _ask_name(screen, name or ""):
        name = called
        while await screen.ask(_Inks("Add inks" if adding else "New ink set: the inks", typed)):
            note = "Planned prints reach the same accuracy with far fewer prints."
            while (
                ladders := bool(steps) or await screen.ask(Pick("Which prints?", _WAYS, note=note))
            ) is not None:
                if draft := await ask_amounts(
                    screen, name, typed, (steps or USUAL_STEPS) if ladders else None
                ):
                    return draft
                if steps:
                    break
        if adding:
            break
    return None


async def _ask_name(screen: StationScreen[Any], before: str) -> str | None:
    name = TextField("Name", before, hint="such as: Offset on gloss coated")

    def accept() -> str:
        taken = screen.station.ink_sets.names() + screen.station.drafts.names()
        if same_name(name.value, taken):
            raise InkmatchError(f'There is an ink set "{name.value}" already. Choose another name.')
        return checked_name(name.value, "an ink set")

    note = "Name it after the ink series and the paper."
    return await screen.ask(Form("New ink set: its name", [name], accept, note=note, verb="Go on"))


async def ask_amounts(
    screen: StationScreen[Any], name: str, inks: list[str], ladder: Sequence[float] | None = None
) -> Draft | None:
    """The last question, for planned prints or, given its usual steps, for a `ladder` of each ink."""
    station = screen.station
    settings, drafts, sets = await screen.call(
        lambda: (station.settings(), station.drafts.names(), station.ink_sets.names())
    )
    steps = TextField("Steps", " ".join(f"{percent:g}" for percent in ladder or ()))
    steps.unit = "% ink"
    count = NumberField("Prints", usual_count(len(inks), name in drafts + sets))
    batch = NumberField("Mix of each", max(USUAL_BATCH, 10 * settings.resolution), unit="g")
    scale = NumberField("Scale reads to", settings.resolution, unit="g")
    notes: list[Message] = []

    def accept() -> Draft:
        resolution = settings.resolution if name in drafts else scale.value
        if not ladder:
            draft, notes[:] = station.drafts.plan(name, inks, round(count.value), batch.value, resolution)
        elif name in drafts:
            draft = station.drafts.add_ladders(name, inks, percents_in(steps.value), batch.value)
        else:
            draft = station.drafts.start(name, inks, percents_in(steps.value), batch.value, resolution)
        if not sets:  # the first jobs will be weighed on the same scale
            station.change_settings(resolution=resolution, batch=max(settings.batch, 10 * resolution))
        return draft

    fields: list[Field[Any]] = [steps if ladder else count, batch, *[scale] * (name not in drafts)]
    note = (
        "Each ink is printed at these strengths."
        if ladder
        else "You can match after these, and add more at any time."
    )
    title = "The ladders" if ladder else "A round of prints"
    draft = await screen.ask(
        Form(title, fields, accept, note=f"{note} If in doubt, press Enter.", verb="Start")
    )
    for told in notes if draft else ():
        screen.announce(told)
    return draft


def percents_in(text: str) -> list[float]:
    """A comma parts the numbers, unless spaces do.

    >>> percents_in("1,3,8"), percents_in("0,5 2, 10 %")
    ([1.0, 3.0, 8.0], [0.5, 2.0, 10.0])
    """
    words = re.sub("[%;，、]", " ", text).split()
    if len(words) == 1:
        words = words[0].split(",")
    try:
        return [float(word.strip(",").replace(",", ".")) for word in words if word.strip(",")]
    except ValueError:
        raise InkmatchError("The steps are numbers with spaces between, such as 2 10 35 100.") from None


class _Inks(Dialog[bool]):
    """Fills the list that it is given, which thus outlasts Esc."""

    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "add", priority=True),
        Binding("up", "take_back", "Change the last", priority=True),
        Binding("escape", "back", "Back"),
    ]
    DEFAULT_CSS = "_Inks Input { margin: 1 0; }"

    def __init__(self, title: str, inks: list[str]) -> None:
        super().__init__(title)
        self._inks, self._sentence, self._listed = inks, Lines(), Lines()
        self._input = TextField("Ink", hint="such as: Warm Red").widget

    def body(self) -> ComposeResult:
        yield self._sentence
        yield self._input
        yield self._listed

    async def load(self) -> None:
        self._draw()

    def _draw(self) -> None:
        sentence = (
            "Type the next ink, or press Enter if that is all." if self._inks else "Type a base ink's name."
        )
        self._sentence.show(lines((sentence, "bold"), ("The extender needs no entry.", MUTED)))
        names = "…, " * (len(self._inks) > 14) + ", ".join(clipped(ink, 20) for ink in self._inks[-14:])
        listed: Part = plain((f"{counted(len(self._inks), 'ink')}: ", MUTED), names) if names else ""
        self._listed.show(plain(listed))
        self.draw_bars()

    def on_input_changed(self) -> None:
        self.draw_bars()

    def keys(self) -> list[tuple[str, str]]:
        return [
            ("Enter", "Add" if self._input.value.strip() or not self._inks else "That is all"),
            *super().keys(),
        ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "take_back":
            return bool(self._inks) and not self._input.value
        return super().check_action(action, parameters)

    def action_take_back(self) -> None:
        self._input.value = self._inks.pop()
        self._input.action_end()
        self._draw()

    def action_add(self) -> None:
        typed = [name for name in re.split(r",\s|[，、;]", self._input.value) if name.strip()]
        if not typed:
            return self.answer(True) if self._inks else self.announce("Type an ink's name first.", "warning")
        try:
            for name in [checked_ink(name) for name in typed]:
                if not same_name(name, self._inks):
                    within(len(self._inks) + 1, 1, MOST_SET_INKS, "The number of inks")
                    self._inks.append(name)
            self._input.value = ""
        except InkmatchError as error:
            self.announce(str(error), "error")
        return self._draw()
