"""The lines of one weighing: which are in the bucket, which are to come, and what to do about one that is off."""

from typing import NamedTuple

from edge.station.recipes.recipe import Pour
from edge.station.stock.stock import levels_of
from edge.station.weighing.plan import Plan, Weighed
from edge.station.weighing.progress import Line, Progress
from edge.station.weighing.proportions import Proportions

_LOOSE = 0.1  # of a line, where any known grams will do; our choice, which keeps a ladder's steps apart
_WORTH_IT = 0.05  # ΔE00 that making up must gain; less cannot be seen or measured


class Remedy(NamedTuple):
    """For a line that is off."""

    shift_if_kept: float | None  # ΔE00; None where that would do no harm
    waiting: list[Pour] | None  # the lines that make up for it; None if nothing would help
    size: float
    total: float  # grams in the bucket after those
    shift: float  # that is then left
    mends: bool  # so little that the colour is as planned


class Bucket:
    """Changes `progress`, and leaves the saving to its caller."""

    def __init__(self, plan: Plan, progress: Progress) -> None:
        self.plan, self.progress = plan, progress
        self._proportions = Proportions(plan, plan.matcher) if plan.matcher else None

    def allowance(self, line: Pour) -> float:
        if self._proportions:
            return self._proportions.allowance(line)
        return max(_LOOSE * line.total, self.plan.resolution)

    def _remedy(self, line: Line, before: list[Line], waiting: list[Pour]) -> Remedy:
        proportions, size = self._proportions, self.progress.size
        if proportions is None:
            return Remedy(None, None, size, 0.0, 0.0, False)
        lines = [*before, line]
        poured = [one.pour for one in lines]
        short = [
            one.wanted
            for one in lines
            if one.grams < one.wanted.total - self.allowance(one.wanted) and not one.by_scale
        ]
        rest, size = proportions.remainder(poured, waiting, size, [one for one in short if not one.leftover])
        # The lines that were waiting keep their order, and those that are weighed a second time come last.
        order = [name_of(one) for one in waiting]
        rest.sort(key=lambda one: order.index(name_of(one)) if name_of(one) in order else len(order))
        kept, shift = proportions.shift(poured + waiting), proportions.shift(poured + rest)
        total = self.plan.held.total + sum(one.total for one in poured + rest)
        helps = shift < kept - _WORTH_IT or (
            line.wanted.leftover and line.wanted in short and rest
        )  # fills up
        harm = None if proportions.is_on_plan(poured + waiting) else kept
        return Remedy(
            harm, rest if helps else None, size, total, shift, proportions.is_on_plan(poured + rest)
        )

    def remedy(self, grams: float, *, by_scale: bool) -> Remedy:
        """For the present line, if it were closed at these grams."""
        line = self._line(grams, by_scale)
        return self._remedy(line, self.progress.done, line.rest)

    def short_for(self, remedy: Remedy) -> list[str]:
        """The bases of which the stock has too little to make up. A count may be wrong, so this only warns."""
        if self.plan.matcher is None:
            return []
        progress, to_pour = self.progress, sum(remedy.waiting or (), Pour())
        # Nothing of this bucket is off the counts yet.
        needed = sum((line.pour for line in progress.done), self.plan.held + to_pour).bases
        return [
            level.base
            for level in levels_of(self.plan.matcher.ink_set)
            if level.grams is not None and level.base in to_pour.bases and needed[level.base] > level.grams
        ]

    def close(self, grams: float, *, by_scale: bool, remedy: Remedy | None = None) -> None:
        progress, line = self.progress, self._line(grams, by_scale)
        progress.done, progress.waiting, progress.typed = [*progress.done, line], line.rest, None
        self._follow(remedy)

    def add_to_last(self, grams: float) -> None:
        last = self.progress.done[-1]
        self.progress.done[-1] = last._replace(grams=max(last.grams + grams, 0.0))

    def make_up_for_last(self) -> None:
        """If more of it came in after it was closed, and it is now too much."""
        progress, line = self.progress, self.progress.done[-1]
        if line.grams > line.wanted.total + self.allowance(line.wanted):
            remedy = self._remedy(line, progress.done[:-1], progress.waiting)
            begun = progress.waiting[:1]  # some of it may be in the bucket already
            if remedy.waiting is not None and list(map(name_of, remedy.waiting[:1])) != list(
                map(name_of, begun)
            ):
                remedy = remedy._replace(waiting=begun + remedy.waiting)
            self._follow(remedy)

    def reopen_last(self) -> None:
        progress = self.progress
        line = progress.done.pop()
        progress.waiting, progress.size = [line.wanted, *line.rest], line.size

    def weighed(self) -> Weighed:
        done = self.progress.done
        pours = [line.wanted.with_grams([round(line.grams, 6)]) for line in done if line.grams > 0]
        tins = [tin for pour in pours for tin in pour.leftovers]
        bases = sum((pour for pour in pours if not pour.leftover), Pour())
        tidy = Pour({ink: round(grams, 6) for ink, grams in bases.inks.items()}, round(bases.extender, 6))
        on_plan = self._proportions is None or self._proportions.is_on_plan(pours)
        return Weighed(tidy.with_leftovers(tins), on_plan, all(line.by_scale for line in done))

    def _line(self, grams: float, by_scale: bool) -> Line:
        wanted, *rest = self.progress.waiting
        return Line(wanted, grams, by_scale, rest, self.progress.size)

    def _follow(self, remedy: Remedy | None) -> None:
        if remedy and remedy.waiting is not None:
            self.progress.waiting, self.progress.size = remedy.waiting, remedy.size


def name_of(line: Pour) -> str:
    return line.parts[0].label
