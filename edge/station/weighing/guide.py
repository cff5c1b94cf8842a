"""Leads through one weighing. Whatever the scale's readings leave open is put to the operator."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple, assert_never

from edge.errors import InkmatchError
from edge.station.checks import checked_grams
from edge.station.recipes.recipe import Pour
from edge.station.weighing.bucket import Bucket, name_of
from edge.station.weighing.pan import Pan
from edge.station.weighing.plan import Plan, Weighed
from edge.station.weighing.progress import Progress, Unfinished
from edge.store import Store
from edge.wording import weighing as words
from edge.wording.message import Message

Phase = Literal["tick", "silent", "start", "pour", "settle", "lifted", "changed", "drip", "off", "done"]

# Our choices, which no real bench has tested.
_SILENCE = 3.0  # seconds between two readings, in which a scale could have been switched off and on
_FLICKER = 1.5  # steps of the scale that two readings of one load may differ by
_FALL = 2.5  # steps; a load that drops by more was lifted, zeroed or taken from
_CHANGEOVER = 1.5  # seconds that it takes at least to put one tin down and pour from the next
_DRIPS_FOR, _LARGEST_DRIP = 10.0, 0.5  # seconds after a line is closed, and grams


class Prompt(NamedTuple):
    phase: Phase
    sentence: Message
    usual: str = ""  # the word for the answer that is given most often; empty if there is none to give
    other: str = ""  # likewise for the other answer


class Guide:
    """Feed it with `see` and `lose`, show its `prompt`, and pass on each `answer`. It saves as it goes."""

    def __init__(self, store: Store, plan: Plan, *, with_scale: bool) -> None:
        """It goes on with the weighing that was begun under the plan's key, whatever was planned then."""
        if not plan.pour.parts:
            raise InkmatchError("There is nothing to weigh. Give the grams of one ink at least.")
        self._unfinished, self._with_scale = Unfinished(store), with_scale
        self.progress = self._unfinished.get(plan.key) or Progress(
            plan.pour, [one.pour for one in plan.pour.parts]
        )
        if not with_scale:
            self.progress.tare = None
        self._is_as_asked = self.progress.pour == plan.pour
        self.plan = replace(plan, pour=self.progress.pour)
        self._saved_level = self.progress.level
        self._bucket, self._pan = Bucket(self.plan, self.progress), Pan(plan.resolution)
        self._trouble = ""
        self._unwatched = True  # since the level was last known, anything may have happened to the load
        self._was_silent = True
        self._closed: tuple[float, float] | None = None  # time and level, until the next ink is surely coming
        self._moved_at = math.inf
        self._drip = 0.0  # grams of which it is not known which ink they are

    @property
    def line(self) -> Pour | None:
        """The one to pour now."""
        return next(iter(self.progress.waiting), None)

    @property
    def allowance(self) -> float:
        return max(self._bucket.allowance(self.line), self._pan.step) if self.line else 0.0

    @property
    def poured(self) -> float:
        """Grams of the present line: as they come in or, where the scale cannot be trusted, as last known."""
        progress, live = self.progress, self._pan.grams
        if progress.typed is not None or progress.tare is None:
            return progress.typed or 0.0
        return max((progress.level if live is None or self._unwatched else live) - progress.tare, 0.0)

    @property
    def can_undo(self) -> bool:
        """A line that the scale has read cannot be taken back, as the ink is in the bucket."""
        progress = self.progress
        said = bool(progress.done) and not progress.done[-1].by_scale and progress.tare is None
        return said or progress.typed is not None

    # From the scale

    def see(self, now: float, grams: float, stable: bool, step: float = 0.0) -> None:
        pan, progress = self._pan, self.progress
        if pan.grams is not None and now - pan.now > _SILENCE:
            self.lose("")
        pan.see(now, grams, stable, step)
        if progress.tare is None or progress.typed is not None:
            return
        if grams - progress.tare > _FLICKER * pan.step:
            self._moved_at = min(self._moved_at, now)
        level = pan.level
        if grams < progress.tare - _FALL * pan.step or (
            level is not None and level < progress.level - _FALL * pan.step
        ):
            self._unwatched = True
        if level is None:
            return
        if self.line is None:
            self._after_last_line(level - progress.tare)
        elif self._unwatched:
            # A scale that restarts shows 0, so after a silence a 0 proves nothing.
            could_be_restart = self._was_silent and self._is_same(level, 0)
            if pan.at_rest and self._is_same(level, progress.level) and not could_be_restart:
                self._unwatched = self._was_silent = False
        else:
            progress.level = level
            if pan.at_rest:
                self._at_rest(level - progress.tare, self.line.total)
        if pan.at_rest and not self._is_same(progress.level, self._saved_level):
            self._save()

    def lose(self, trouble: str) -> None:
        """The scale gives no weight, for the reason told."""
        self._pan.forget()
        self._trouble, self._unwatched, self._was_silent = trouble, True, True

    def _at_rest(self, rise: float, wanted: float) -> None:
        if self._drip:
            return
        if self._closed:
            closed_at, closed_level = self._closed
            if self._is_same(self.progress.level, closed_level) and wanted > 2 * _FLICKER * self._pan.step:
                if self._pan.now - closed_at < _DRIPS_FOR:
                    self._credit_last(rise)
                return
            if rise < self._pan.step / 2:
                return
            waited, self._closed = min(self._moved_at, self._pan.now) - closed_at, None
            if waited < _CHANGEOVER or (
                waited < _DRIPS_FOR and rise <= max(_LARGEST_DRIP, _FALL * self._pan.step)
            ):
                self._drip = rise
                return
        if abs(rise - wanted) <= self.allowance + 1e-9 and rise > self._pan.step / 2:
            self._bucket.close(rise, by_scale=True)
            self._next_from(self.progress.level)

    def _after_last_line(self, rise: float) -> None:
        """The bucket may be lifted now. What is added while it stays is a drip, or perhaps a stirrer."""
        if self._pan.at_rest:
            self._drip = rise if rise > _FLICKER * self._pan.step else 0.0

    def _next_from(self, level: float) -> None:
        self.progress.tare = self.progress.level = level
        self._closed, self._moved_at = (self._pan.now, level), math.inf
        self._save()

    def _credit_last(self, grams: float) -> None:
        self._bucket.add_to_last(grams)
        self.progress.tare = (self.progress.tare or 0.0) + grams

    def _is_same(self, first: float, second: float) -> bool:
        return abs(first - second) <= _FLICKER * self._pan.step

    # To the operator

    @property
    def prompt(self) -> Prompt:
        progress, pan, mass, line = self.progress, self._pan, self.plan.mass, self.line
        if self._drip:
            asked = words.whose_drip(
                mass(self._drip), name_of(progress.done[-1].wanted), name_of(line) if line else None
            )
            return Prompt("drip", asked, "The new ink" if line else "No ink", "Other: the last ink")
        if line is None:
            return Prompt("done", words.all_weighed(mass(sum(one.grams for one in progress.done))), "Done")
        name = name_of(line)
        if progress.typed is not None:
            return self._off_prompt(line, progress.typed)
        if not self._with_scale:
            total = sum(one.grams for one in progress.done) + line.total
            return Prompt(
                "tick",
                words.pour_to_total(mass(line.total), name, mass(total), first=not progress.done),
                "It is in",
            )
        if pan.grams is None:
            return Prompt("silent", words.no_weight(self._trouble))
        if progress.tare is None:
            return Prompt(
                "start",
                words.place_bucket(empty=not (progress.done or self.plan.held.total)),
                "Start" * (pan.level is not None),
            )
        if self._unwatched:
            return self._changed_prompt(name, progress.tare)
        if self.poured > line.total + self.allowance + 1e-9:
            if pan.at_rest:
                return self._off_prompt(line, progress.level - progress.tare)
            return Prompt("pour", words.stop_pouring(name))
        if self.poured >= max(line.total - self.allowance, pan.step / 2):
            return Prompt("pour", words.enough(name))
        return Prompt("pour", words.pour(mass(line.total), name))

    def _changed_prompt(self, name: str, tare: float) -> Prompt:
        level, known, mass = self._pan.level, self.progress.level, self.plan.mass
        if level is None or not self._pan.at_rest:
            return Prompt("settle", words.let_it_settle())
        so_far = mass(max(known - tare, 0.0))
        if level < tare - _FLICKER * self._pan.step or (
            self._is_same(level, 0) and not self._is_same(known, 0)
        ):
            return Prompt("lifted", words.bucket_gone(name, so_far), "", "Other: it was zeroed")
        now = mass(max(level - tare, 0.0))
        return Prompt(
            "changed", words.load_changed(name, so_far, now), f"It is {now}", f"Other: still {so_far}"
        )

    def _off_prompt(self, line: Pour, grams: float) -> Prompt:
        remedy, mass = self._bucket.remedy(grams, by_scale=self.progress.typed is None), self.plan.mass
        error = words.line_is_off(name_of(line), mass(abs(grams - line.total)), over=grams > line.total)
        if remedy.waiting is None:
            return Prompt("off", words.off_for_good(error, remedy.shift_if_kept), "Go on")
        left = None if remedy.mends else remedy.shift
        return Prompt(
            "off",
            words.make_up(error, mass(remedy.total), left, remedy.shift_if_kept),
            "Make up",
            "Other: leave it",
        )

    def answer(self, asked: Prompt, *, usual: bool = True) -> None:
        """Does nothing if the question is no longer the one that was `asked`, or has no such answer."""
        prompt, progress, level = self.prompt, self.progress, self._pan.level or 0.0
        if prompt.phase != asked.phase or not (prompt.usual if usual else prompt.other):
            return
        match prompt.phase:
            case "tick":
                self._bucket.close(progress.waiting[0].total, by_scale=False)
            case "start":
                progress.tare = progress.level = level
                self._unwatched = self._was_silent = False
                self._closed = None
            case "lifted" | "changed":
                if not usual:
                    progress.tare = (progress.tare or 0.0) + level - progress.level
                progress.level, self._closed = level, None
                self._unwatched = self._was_silent = False
            case "drip":
                self._settle_drip(is_last_ink=not usual)
            case "off":
                self._close_off(make_up=usual)
            case "done" | "pour" | "settle" | "silent":
                return
            case _:
                assert_never(prompt.phase)
        self._save()

    def _settle_drip(self, *, is_last_ink: bool) -> None:
        progress, drip, self._drip = self.progress, self._drip, 0.0
        if self.line is None:
            progress.level = (progress.tare or 0.0) + drip
            self._unwatched = self._was_silent = False
        if is_last_ink:
            self._credit_last(drip)
            self._bucket.make_up_for_last()
            if self._is_same(self._pan.grams or 0.0, progress.tare or 0.0):  # more may drip
                self._next_from(progress.tare or 0.0)
        elif self.line is None:
            progress.tare = progress.level

    def _close_off(self, *, make_up: bool) -> None:
        progress, by_scale = self.progress, self.progress.typed is None
        grams = progress.level - (progress.tare or 0.0) if progress.typed is None else progress.typed
        remedy = self._bucket.remedy(grams, by_scale=by_scale) if make_up else None
        self._bucket.close(grams, by_scale=by_scale, remedy=remedy)
        if by_scale:
            self._next_from(progress.level)
        else:
            progress.tare = None

    def enter(self, grams: float) -> None:
        """The operator's word for how much of the present line is in the bucket, and that no more will go in."""
        if self.line is None:
            raise InkmatchError("Every line is weighed already.")
        self._drip = 0.0
        if abs(checked_grams(grams, name_of(self.line)) - self.line.total) <= self.allowance + 1e-9:
            self._bucket.close(grams, by_scale=False)
            self.progress.tare = None
        else:
            self.progress.typed = grams
        self._save()

    def undo(self) -> None:
        if not self.can_undo:
            raise InkmatchError("Only a line that was typed or ticked off can be taken back.")
        if self.progress.typed is None:
            self._bucket.reopen_last()
        self.progress.typed, self._unwatched = None, True
        self._save()

    def weighed(self) -> Weighed:
        """Record this, and then call `forget`: a power cut between the two loses nothing."""
        if self.line:
            raise InkmatchError(f"{name_of(self.line)} is not weighed yet. Go on with the weighing.")
        weighed = self._bucket.weighed()
        return weighed._replace(on_plan=weighed.on_plan and self._is_as_asked)

    def forget(self) -> None:
        self._unfinished.put(self.plan.key, None)

    def _save(self) -> None:
        self._unfinished.put(self.plan.key, self.progress if self.progress.has_begun else None)
        self._saved_level = self.progress.level
