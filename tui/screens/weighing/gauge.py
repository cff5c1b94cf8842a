"""What a weighing looks like: the sentence, the amount in large figures, a filling bar, and the list of lines."""

import math
from itertools import accumulate

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content

from edge.station.weighing.plan import Plan
from firmware_bridge.scales.session import View
from tui.text import BAD, CAUTION, GOOD, KEY, MUTED, lines, padded, plain
from tui.widgets.bars import Lines
from tui.widgets.figures import Figure, Figures

_QUESTIONS = ("silent", "lifted", "changed", "fell", "drip", "off")
_LOWER_MARK, _UPPER_MARK = 0.78, 0.9  # where the allowance lies along the bar
_FIGURE_ROWS = 8  # kept free of the list


class Gauge(Vertical):
    DEFAULT_CSS = """
    Gauge #sentence { min-height: 3; }
    Gauge #bar { margin-bottom: 1; }
    """

    def __init__(self, plan: Plan, view: View) -> None:
        super().__init__()
        self._plan, self._view = plan, view
        self._sentence, self._figures, self._bar, self._list = (
            Lines(id="sentence"),
            Figures(),
            Lines(id="bar"),
            Lines(),
        )

    def compose(self) -> ComposeResult:
        yield from (self._sentence, self._figures, self._bar, self._list)

    def on_resize(self) -> None:
        self.show(self._view)

    def show(self, view: View) -> None:
        self._view, prompt = view, view.prompt
        style = f"bold {CAUTION}" if prompt.phase in _QUESTIONS else BAD if self._is_over else "bold"
        self._sentence.show(plain((prompt.sentence, style)))
        self._figures.show([self._figure()], large=prompt.phase in ("pour", "tick", "off", "done"))
        self._bar.show(self._filling() if view.at < len(view.entries) and prompt.phase != "tick" else plain())
        self._list.show(self._entries())

    @property
    def _is_over(self) -> bool:
        view = self._view
        return view.at < len(view.entries) and view.poured > view.entries[view.at].wanted + view.allowance

    def _figure(self) -> Figure:
        view, plan = self._view, self._plan
        if view.at == len(view.entries):
            return Figure(plan.number(sum(entry.grams or 0.0 for entry in view.entries)), plan.unit, "in all")
        name, wanted, _ = view.entries[view.at]
        if self._is_over:
            return Figure(plan.number(view.poured - wanted), plan.unit, f"too much {name}")
        label = name if view.prompt.phase == "tick" else f"{name} to go"
        return Figure(plan.number(max(wanted - view.poured, 0.0)), plan.unit, label)

    def _filling(self) -> Content:
        view, plan, width = self._view, self._plan, max(self.size.width, 10)
        wanted = view.entries[view.at].wanted
        low, high = round(_LOWER_MARK * width), round(_UPPER_MARK * width)
        filled = min(round(width * bar_share(view.poured, wanted, view.allowance)), width)
        style = (
            BAD if self._is_over else GOOD if view.poured >= wanted - view.allowance and view.poured else KEY
        )
        bar = plain(("█" * filled, style), ("·" * (width - filled), MUTED))
        told = f"{plan.number(view.poured)} of {plan.mass(wanted)}, ±{plan.number(view.allowance)}"
        marks = plain((padded(told, low - 1), MUTED), ("└" + "─" * (high - low) + "┘", GOOD))
        return lines(*[bar] * (self.size.height // 10 or 1), marks)

    def _entries(self) -> Content:
        view, number = self._view, self._plan.number
        amounts = [entry.wanted if entry.grams is None else entry.grams for entry in view.entries]
        totals = list(map(number, accumulate(amounts)))
        column = max(len(totals[-1]), 7) + 2
        room = max(min(self.size.width, 100) - 3 * column - 2, 4)

        def row(mark: str, name: str, *figures: str) -> str:
            return f"{mark} {padded(name, room)}" + "".join(figure.rjust(column) for figure in figures)

        rows = [
            (
                row(
                    "▸" if at == view.at else " " if grams is None else "✓",
                    name,
                    number(wanted),
                    "" if grams is None else number(grams),
                    total,
                ),
                "bold" if at == view.at else MUTED,
            )
            for at, ((name, wanted, grams), total) in enumerate(zip(view.entries, totals, strict=True))
        ]
        most = max(self.size.height - _FIGURE_ROWS - 3, 2)
        first = max(min(view.at - most // 2, len(rows) - most), 0)
        return lines(
            (row(" ", f"In {self._plan.unit}", "Wanted", "Weighed", "Total"), MUTED), *rows[first:][:most]
        )


def bar_share(poured: float, wanted: float, allowance: float) -> float:
    """How much of the bar is filled. It stretches towards the end, where the last drops must show.

    >>> [round(bar_share(poured, 100, 1), 2) for poured in (0, 50, 95, 99, 100, 101, 200)]
    [0.0, 0.25, 0.58, 0.78, 0.84, 0.9, 1.0]
    """
    if poured >= wanted - allowance:
        inside = (poured - wanted + allowance) / (2 * allowance)
        return min(_LOWER_MARK + inside * (_UPPER_MARK - _LOWER_MARK), 1.0) * (poured > 0)
    share, missing = poured / (wanted - allowance), (wanted - poured) / allowance
    return _LOWER_MARK * share * (0.6 + 0.4 / math.sqrt(missing))
