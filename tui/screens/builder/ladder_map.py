"""A draft at a glance: a row for each ink, a cell for each step."""

from rich.cells import cell_len
from textual.content import Content
from textual.widget import Widget

from edge.core.colour.viewing import Viewing
from edge.station.builder.drafts import Draft, DraftStep
from tui.screens.lists.pictures import chip_of
from tui.text import CAUTION, MUTED, Part, lines, padded, plain


class LadderMap(Widget):
    DEFAULT_CSS = "LadderMap { height: auto; text-wrap: nowrap; text-overflow: clip; }"
    _draft: Draft | None = None
    _step: DraftStep | None = None
    _most_rows = 1
    _viewing = Viewing()

    def show(self, draft: Draft, step: DraftStep | None, most_rows: int) -> None:
        self._draft, self._step, self._most_rows = draft, step, most_rows
        self.styles.height = min(len(draft.inks) + 1, most_rows)
        self.refresh()

    def render(self) -> Content:
        draft = self._draft
        if draft is None:
            return Content("")
        inks = [None, *draft.inks]
        at = inks.index(self._step.ink) if self._step else len(inks)
        first = max(min(at - self._most_rows // 2, len(inks) - self._most_rows), 0)
        names = min(max(cell_len(ink or "Paper") for ink in inks), self.size.width // 5) + 2
        return lines(*(self._line(draft, ink, names) for ink in inks[first : first + self._most_rows]))

    def _line(self, draft: Draft, ink: str | None, names: int) -> Content:
        steps = [step for step in draft.steps if step.ink == ink]
        longest = max(sum(step.ink == other for step in draft.steps) for other in draft.inks)
        chips = not self.app.no_color and names + 8 * longest <= self.size.width
        room = max((self.size.width - names) // (8 if chips else 5), 1)
        at = steps.index(self._step) if self._step in steps else 0
        first = max(min(at - room // 2, len(steps) - room), 0)
        cells = [self._cell(draft, step, chips) for step in steps[first : first + room]]
        return plain(
            (padded(ink or "Paper", names - 2), "bold" if self._step in steps else MUTED), "  ", *cells
        )

    def _cell(self, draft: Draft, step: DraftStep, chips: bool) -> Content:
        faulty = step.number in draft.faults
        mark = "!" if faulty else "✓" if step.reading else " "
        style = (
            "reverse $primary" if step == self._step else CAUTION if faulty else "" if step.reading else MUTED
        )
        number = f"{step.percent:.3g}"[:4].rstrip(".") if step.ink else "bare"
        patch: Part = chip_of(step.reading, self._viewing) if step.reading else ("··", "$rule")
        return (
            plain(patch, (f" {number}{mark}".ljust(6), style))
            if chips
            else plain((f"{number}{mark}".rjust(5), style))
        )
