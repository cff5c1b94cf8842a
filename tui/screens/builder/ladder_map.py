"""A draft at a glance: a row for each ladder or group of planned prints, a cell for each step."""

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
        self.styles.height = min(len(draft.groups) - 1, most_rows)
        self.refresh()

    def render(self) -> Content:
        draft = self._draft
        if draft is None:
            return Content("")
        groups, rows = draft.groups[1:], self._most_rows
        if len(groups) > rows:
            rows -= 1  # for the line that says what is out of sight
        first = max(min(draft.group_of(self._step) - 1 - rows // 2, len(groups) - rows), 0)
        names = min(max(cell_len(title) for title, _ in groups), self.size.width // 5) + 2
        shown: list[Part] = [
            self._line(draft, title, steps, names) for title, steps in groups[first : first + rows]
        ]
        hidden = {"above": first, "below": len(groups) - first - rows}
        if more := ", ".join(f"{count} more {where}" for where, count in hidden.items() if count > 0):
            shown.append((f"↑↓ {more}", MUTED))
        return lines(*shown)

    def _line(self, draft: Draft, title: str, steps: list[DraftStep], names: int) -> Content:
        longest = max(len(others) for _, others in draft.groups)
        chips = not self.app.no_color and names + 8 * longest <= self.size.width
        room = max((self.size.width - names) // (8 if chips else 5), 1)
        at = steps.index(self._step) if self._step in steps else 0
        first = max(min(at - room // 2, len(steps) - room), 0)
        cells = [self._cell(draft, step, chips) for step in steps[first : first + room]]
        return plain((padded(title, names - 2), "bold" if self._step in steps else MUTED), "  ", *cells)

    def _cell(self, draft: Draft, step: DraftStep, chips: bool) -> Content:
        faulty = step.number in draft.faults
        mark = "!" if faulty else "✓" if step.reading else " "
        style = (
            "reverse $primary" if step == self._step else CAUTION if faulty else "" if step.reading else MUTED
        )
        number = str(step.number) if step.number in draft.planned else f"{step.percent:.3g}"[:4].rstrip(".")
        patch: Part = chip_of(step.reading, self._viewing) if step.reading else ("··", "$rule")
        return (
            plain(patch, (f" {number}{mark}".ljust(6), style))
            if chips
            else plain((f"{number}{mark}".rjust(5), style))
        )
