"""Weigh, print, measure: one step of a draft at a time. Enter always takes the step that the sentence names."""

from collections.abc import Callable
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from edge.core.colour.viewing import Viewing
from edge.samples import Sample
from edge.station.builder.drafts import Draft, DraftStep
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.recipe import Pour, grams_text
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm, Pick
from tui.app.forms import Form, NumberField
from tui.app.keys import unkeyed
from tui.app.screen import Keys, StationScreen, step
from tui.app.theme import size_class
from tui.screens.builder.ladder_map import LadderMap
from tui.screens.builder.plan import ask_amounts, plan_draft
from tui.screens.lists.cells import cautions, counted
from tui.screens.lists.listing import Layout
from tui.screens.lists.pictures import Picture, ladder_picture, picture_of
from tui.screens.pickers.files import Sheet
from tui.screens.pickers.new_set import lead_to_first_job
from tui.text import MUTED, Part, clipped, lines
from tui.widgets.figures import Figure, Figures

_MAP_ROWS = {"-compact": 4, "-normal": 5, "-wide": 15}


async def show_outlook(screen: StationScreen[Any], ink_set: InkSet) -> bool:
    """Shows the fit, and what another round would gain. True if the operator went on to match a colour."""
    screen.announce(await screen.call(lambda: screen.station.drafts.outlook(ink_set), "Looking ahead"))
    return await lead_to_first_job(screen, ink_set)


class BenchScreen(Layout):
    HELP = (
        "Weigh the grams shown, stir well, print, and measure the dry print. Keep the paper and the film the same "
        "for every step. To mix them all first, see the weighing sheet.\n"
        "The rows show planned prints by their number, and a ladder's steps by their percent of ink. ✓ is "
        "measured, and ! looks wrong. The curves of a good ladder never cross.\n"
        "Every reading is saved. Leave with Esc, and go on at any time from Build ink set."
    )
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "go_on", "Measure", tooltip="Take the step that the bold sentence names"),
        Binding(
            "left", "turn(-1)", "Step", key_display="←→", tooltip="Go to another step; ↑↓ to another row"
        ),
        Binding("right", "turn(1)"),
        Binding("up", "turn_ink(-1)"),
        Binding("down", "turn_ink(1)"),
        Binding("g", "remake", "Remake", tooltip="Go to the next step that looks wrong"),
        Binding("w", "weighed", "Weighed", tooltip="Enter what was really weighed"),
        Binding("u", "undo", "Undo", tooltip="Take back the last reading"),
        Binding("s", "sheet", "Sheet", tooltip="The weighing sheet of all steps"),
        Binding("a", "add", "Add", tooltip="Plan more prints, another ink or a ladder"),
        unkeyed("fit_now", "Fit now", "Make the ink set from what is measured so far"),
        unkeyed("tick_off", "Guide me", "Weigh this print ink by ink"),
    ]
    DEFAULT_CSS = """
    BenchScreen LadderMap { margin-top: 1; }
    BenchScreen.-compact LadderMap { margin-top: 0; }
    BenchScreen.-normal Aside { width: 50%; }
    BenchScreen.-normal #notes { margin-top: 0; }
    BenchScreen.-wide Horizontal { max-height: 26; }
    """

    def __init__(self, name: str) -> None:
        super().__init__()
        self.title, self._set_name = f"Build {name}", name
        self._draft: Draft | None = None
        self._has_scale = False
        self._at: int | None = None  # None when every step is measured
        self._replaced: list[tuple[int, Sample | None]] = []  # what each new reading took the place of
        self._figures, self._map = Figures(id="main"), LadderMap()

    @property
    def draft(self) -> Draft:
        assert self._draft
        return self._draft

    @property
    def _step(self) -> DraftStep | None:
        return self.draft.steps[self._at] if self._draft and self._at is not None else None

    @property
    def _to_weigh(self) -> bool:
        """With a scale, Enter first guides the weighing of a step that has anything to mix."""
        now = self._step
        return bool(
            self._has_scale
            and now
            and now.pour.lines[1:]
            and not now.reading
            and now.number not in self.draft.weighed
        )

    def body(self) -> ComposeResult:
        yield self.lead_lines
        yield Horizontal(self._figures, self.aside)
        yield self._map
        yield self.note_lines

    async def load(self) -> None:
        first = self._draft is None
        self._has_scale = bool(await self.call(self.shell.scales.chosen))
        await self._change(lambda: self.station.drafts.get(self._set_name))
        self._go_to(self._next_open(0) if first or self._at is None else self._at)

    async def _change(self, work: Callable[[], Draft], label: str = "") -> None:
        def checked() -> Draft:
            draft = work()
            _ = draft.faults  # found here, off the screen's thread
            return draft

        self._draft = await self.call(checked, label)

    def _next_open(self, start: int) -> int | None:
        """The bare paper comes first, as the ladders are checked against it."""
        steps = self.draft.steps
        return next((one.number for one in (steps[0], *steps[start:], *steps) if not one.reading), None)

    def _go_to(self, at: int | None) -> None:
        self._at, self.presses = at, []
        self._draw()
        if subject := self.wanted():
            self.shell.place(subject)

    def _draw(self) -> None:
        draft, now = self.draft, self._step
        self.show_lead(self._sentence(), f"{len(draft.measured)} of {len(draft.steps)} measured")
        pours = now.pour.lines if now else []
        figures = [Figure(grams_text(grams, draft.resolution), "g", name) for name, grams in pours]
        self._figures.show(sorted(figures, key=lambda one: one.label == "Extender"), self._hints())
        self._map.show(draft, now, _MAP_ROWS[size_class(self.app.size)])
        self.aside.show(self._picture())
        faults = sorted(draft.faults.items(), key=lambda fault: fault[0] != self._at)
        told = [
            message if number in draft.planned else f"{clipped(draft.steps[number].ink or '', 24)}: {message}"
            for number, message in faults
        ]
        self.note_lines.show(lines(*cautions(told, 4 if self.has_class("-wide") else 1)))
        self.draw_bars()

    def _sentence(self) -> str:
        now = self._step
        if now is None and self.draft.faults:
            return f"Press g to remake {counted(len(self.draft.faults), 'step')}, or Enter to fit the ink set as it is."
        if now is None:
            return "Every step is measured. Press Enter to fit the ink set."
        if now.ink is None:
            again = " again" * bool(now.reading)
            return f"Put the instrument on the bare paper, and press Enter to measure it{again}."
        what = (
            f"no. {now.number}"
            if now.number in self.draft.planned
            else f"{clipped(now.ink, 24)} {now.percent:.4g} %"
        )
        if self._to_weigh:
            return f"Press Enter to weigh {what}."
        mixed = now.number in self.draft.weighed or not now.pour.lines[1:]
        verb = "Remake" if now.reading else "Print" if mixed else "Weigh and print"
        return f"{verb} {what}. Put the instrument on it, and press Enter."

    def _hints(self) -> list[Part]:
        now = self._step
        if now is None:
            hint = "From these prints, the fit works out how your inks mix. It takes a moment."
        elif now.ink is None:
            hint = "Use the paper that you will print the steps on. Keep the same backing under every sheet."
        elif self.compact:
            return []
        elif now.reading:
            hint = "It is measured already. A new reading takes the old one's place."
        else:
            hint = "Stir well, and label the print."
        return [(hint, MUTED)]

    def _picture(self) -> Picture:
        """The ladder in hand or, until it has a reading, the one before."""
        draft, now = self.draft, self._step
        earlier = [one for one in draft.measured if now is None or one.number <= now.number]
        own = [one for one in draft.groups[draft.group_of(now)][1] if one.reading] if now else []
        last = next(reversed([one for one in own if one in earlier] or own or earlier), None)
        if last is None or last.ink is None:
            return ladder_picture(draft.substrate, [], None)
        if last.number in draft.planned and last.sample and draft.substrate:
            return Picture(
                curves=picture_of(
                    Viewing(), ("Paper", draft.substrate), (f"No. {last.number}", last.sample)
                ).curves
            )
        faulty = [
            draft.steps[number].percent for number in draft.faults if draft.steps[number].ink == last.ink
        ]
        picture = ladder_picture(draft.substrate, draft.ladder(last.ink), last.sample, faulty)
        named = picture.curves[-1]._replace(label=f"{clipped(last.ink, 12)} {last.percent:.4g} %")
        return Picture(curves=[*picture.curves[:-1], named])

    def on_resize(self) -> None:
        if self._draft:
            self._draw()

    def wanted(self) -> Subject | None:
        now = self._step
        return now and Subject("print", now.percents)

    async def use_reading(self, reading: Sample) -> None:
        if now := self._step:
            await self._change(
                lambda: self.station.drafts.record(self._set_name, now.number, reading), "Saving"
            )
            self._replaced.append((now.number, now.reading))
            self._go_to(self._next_open(now.number))

    def action_go_on(self) -> None:
        if self._to_weigh:
            self.action_tick_off()
        elif self._step:
            self.measure()
        else:
            self.action_fit_now()

    def action_turn(self, by: int) -> None:
        end = len(self.draft.steps)
        at = max((end if self._at is None else self._at) + by, 0)
        if not self.busy:
            self._go_to(at if at < end else None if self.draft.next_step is None else end - 1)

    def action_turn_ink(self, by: int) -> None:
        groups = self.draft.groups
        at = max(self.draft.group_of(self._step) + by, 0)
        if at >= len(groups):
            self.action_turn(len(self.draft.steps))
        elif not self.busy:
            steps = groups[at][1]
            self._go_to(next((one for one in steps if not one.reading), steps[0]).number)

    def action_remake(self) -> None:
        faulty = list(self.draft.faults)
        if not self.busy:
            self._go_to(
                next((number for number in faulty if self._at is not None and number > self._at), faulty[0])
            )

    @step
    async def action_undo(self) -> None:
        number, before = self._replaced[-1] if self._replaced else (self.draft.measured[-1].number, None)
        await self._change(lambda: self.station.drafts.record(self._set_name, number, before), "Saving")
        del self._replaced[-1:]
        self._go_to(number)
        self.announce("The earlier reading is back." if before else "The reading is undone.")

    @step
    async def action_weighed(self) -> None:
        now = self._step
        if now and now.ink:
            inks = {ink: NumberField(ink, grams, unit="g") for ink, grams in now.pour.inks.items()}
            extender = NumberField("Extender", now.pour.extender, unit="g")
            form = Form(
                "What was really weighed",
                [*sorted(inks.values(), key=lambda field: -now.pour.inks[field.label]), extender],
                lambda: self._save_pour(
                    now, Pour({ink: field.value for ink, field in inks.items()}, extender.value)
                ),
                note="A step need not be as planned, as long as its grams are known.",
            )
            if await self.ask(form):
                await self.load()

    @step
    async def action_tick_off(self) -> None:
        from edge.station.weighing.plan import Plan
        from tui.screens.weighing.guided import weigh

        if now := self._step:
            plan = Plan(f"draft {self._set_name} {now.number}", now.pour, self.draft.resolution)
            if await weigh(self, plan, lambda weighed: self._save_pour(now, weighed.pour)):
                await self.load()

    def _save_pour(self, step: DraftStep, pour: Pour) -> Draft:
        return self.station.drafts.weighed(self._set_name, step.number, pour)

    @step
    async def action_sheet(self) -> None:
        await self.ask(Sheet("Weighing sheet", self.draft.sheet(), f"{self.draft.name} weighing"))

    @step
    async def action_add(self) -> None:
        ways = [("More planned prints", ask_amounts), ("Another ink, or a ladder", plan_draft)]
        way = await self.ask(Pick("Add what?", ways))
        if way and await way(self, self._set_name, []):
            await self.load()

    @step
    async def action_fit_now(self) -> None:
        left = len(self.draft.steps) - len(self.draft.measured)
        question = (
            f"{counted(left, 'step')} still to be measured. You can come back for the rest, and fit again."
        )
        if left and not await self.ask(Confirm("Fit the ink set now?", question, "Fit now")):
            return
        ink_set = await self.call_with_progress(
            lambda progress: self.station.drafts.finish(self._set_name, progress), "Fitting"
        )
        if not await show_outlook(self, ink_set) and not left:
            self.dismiss(None)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        draft, now = self._draft, self._step
        if action in ("back", "help", "plot", "more"):
            return super().check_action(action, parameters)
        return draft is not None and {
            "remake": bool(draft.faults),
            "weighed": bool(now and now.ink),
            "tick_off": bool(now and now.pour.lines[1:]),
            "undo": bool(draft.measured),
            "fit_now": bool(draft.substrate and draft.measured[1:] and now),
        }.get(action, True)

    def keys(self) -> list[tuple[str, str]]:
        enter = "Weigh" if self._to_weigh else "Measure" if self._step else "Fit"
        listed = super().keys()
        return [(key, enter if key == "Enter" else word) for key, word in listed]
