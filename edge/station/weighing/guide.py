"""Leads through one weighing. Whatever the scale's readings leave open is put to the operator."""

from dataclasses import replace
from typing import Literal, NamedTuple, assert_never

from edge.core.matching.weighing import LEAST_STEPS
from edge.errors import InkmatchError
from edge.station.checks import checked_grams
from edge.station.recipes.recipe import Pour
from edge.station.weighing.accounting import CHANGE, Account
from edge.station.weighing.bucket import Bucket, name_of
from edge.station.weighing.plan import Plan, Weighed
from edge.station.weighing.progress import Progress, Unfinished
from edge.store import Store
from edge.wording.inkroom import weighing as words
from edge.wording.message import Message

Phase = Literal[
    "tick", "silent", "start", "pour", "settle", "lifted", "changed", "fell", "drip", "off", "done"
]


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
        lines = [part.pour for part in plan.pour.parts]
        self.progress = self._unfinished.get(plan.key) or Progress(plan.pour, lines)
        if not with_scale:
            self.progress.tare = None
        self._is_as_asked = self.progress.pour == plan.pour
        self.plan = replace(plan, pour=self.progress.pour)
        self._bucket = Bucket(self.plan, self.progress)
        self._account = Account(self._bucket, self._save)
        self._pan = self._account.pan
        self._trouble = ""

    @property
    def line(self) -> Pour | None:
        """The one to pour now."""
        return next(iter(self.progress.waiting), None)

    @property
    def allowance(self) -> float:
        return self._account.allowance

    @property
    def poured(self) -> float:
        """Grams of the present line: as they come in or, where the scale cannot be trusted, as last known."""
        progress, live = self.progress, self._pan.grams
        if progress.typed is not None or progress.tare is None:
            return progress.typed or 0.0
        is_moving = self._account.is_trusted and not self._pan.at_rest
        return max((live if is_moving and live is not None else progress.level) - progress.tare, 0.0)

    @property
    def can_undo(self) -> bool:
        """A line that the scale has read cannot be taken back, as the ink is in the bucket."""
        progress = self.progress
        was_told = bool(progress.done) and not progress.done[-1].by_scale and progress.tare is None
        return was_told or progress.typed is not None

    def see(self, now: float, grams: float, stable: bool, step: float = 0.0) -> None:
        """A reading: its time in seconds, and the grams that one count of its last digit stands for."""
        self._account.see(now, grams, stable, step)

    def lose(self, trouble: str) -> None:
        """The scale gives no weight, for the reason told."""
        self._trouble = trouble
        self._account.lose()

    @property
    def prompt(self) -> Prompt:
        progress, account, mass, line = self.progress, self._account, self.plan.mass, self.line
        last = name_of(progress.done[-1].wanted) if progress.done else ""
        total = sum(one.grams for one in progress.done)
        if account.drip:
            asked = words.whose_drip(mass(account.drip), last, name_of(line) if line else None)
            return Prompt("drip", asked, "The new ink" if line else "No ink", "Other: the last ink")
        if account.fall:
            return Prompt(
                "fell", words.less_than_counted(mass(account.fall), last), "Take it off", "Other: leave it"
            )
        if line is None:
            return Prompt("done", words.all_weighed(mass(total)), "Done")
        if progress.typed is not None:
            return self._off_prompt(line, progress.typed)
        if self._with_scale:
            return self._scale_prompt(line)
        asked = words.pour_to_total(mass(line.total), name_of(line), mass(total + line.total), first=not last)
        return Prompt("tick", asked, "It is in")

    def _scale_prompt(self, line: Pour) -> Prompt:
        progress, pan, name = self.progress, self._pan, name_of(line)
        if pan.grams is None:
            return Prompt("silent", words.no_weight(self._trouble))
        if progress.tare is None:
            least = min(progress.waiting, key=lambda one: one.total)
            asked = words.place_bucket(empty=not (progress.done or self.plan.held.total))
            # The recipe has warned already of what is too little for the scale in the settings.
            if pan.step > self.plan.resolution and least.total < LEAST_STEPS * pan.step:
                asked = words.scale_too_coarse(self.plan.mass(pan.step), name_of(least), asked)
            return Prompt("start", asked, "Start" * (pan.level is not None))
        if not self._account.is_trusted:
            return self._changed_prompt(name, progress.tare)
        if self.poured > line.total + self.allowance:
            return (
                self._off_prompt(line, self.poured)
                if pan.at_rest
                else Prompt("pour", words.stop_pouring(name))
            )
        if self.poured >= max(line.total - self.allowance, CHANGE * pan.step):
            return Prompt("pour", words.enough(name))
        return Prompt("pour", words.pour(self.plan.mass(line.total), name))

    def _changed_prompt(self, name: str, tare: float) -> Prompt:
        pan, known, mass = self._pan, self.progress.level, self.plan.mass
        if (level := pan.level) is None or not pan.at_rest:
            return Prompt("settle", words.let_it_settle())
        so_far, now = mass(max(known - tare, 0.0)), mass(max(level - tare, 0.0))
        if (level < tare and not pan.is_same(level, tare)) or (
            pan.is_same(level, 0) and not pan.is_same(known, 0)
        ):
            return Prompt("lifted", words.bucket_gone(name, so_far), "", "Other: it was zeroed")
        return Prompt(
            "changed", words.load_changed(name, so_far, now), f"It is {now}", f"Other: still {so_far}"
        )

    def _off_prompt(self, line: Pour, grams: float) -> Prompt:
        remedy, mass = self._bucket.remedy(grams, by_scale=self.progress.typed is None), self.plan.mass
        error = words.line_is_off(name_of(line), mass(abs(grams - line.total)), over=grams > line.total)
        if remedy.waiting is None:
            return Prompt("off", words.off_for_good(error, remedy.shift_if_kept), "Go on")
        asked = words.make_up(
            error,
            mass(remedy.total),
            None if remedy.mends else remedy.shift,
            remedy.shift_if_kept,
            self._bucket.short_for(remedy),
        )
        return Prompt("off", asked, "Make up", "Other: leave it")

    def answer(self, asked: Prompt, *, usual: bool = True) -> None:
        """Does nothing if the question is no longer the one that was `asked`, or has no such answer."""
        prompt, progress, account, level = self.prompt, self.progress, self._account, self._pan.level or 0.0
        if prompt.phase != asked.phase or not (prompt.usual if usual else prompt.other):
            return
        match prompt.phase:
            case "tick":
                self._bucket.close(progress.waiting[0].total, by_scale=False)
            case "start":
                progress.tare = level
                account.trust(level)
            case "lifted" | "changed":
                progress.tare = account.tare + (0.0 if usual else level - progress.level)
                account.trust(level)
            case "fell":
                account.settle_fall(is_last_ink=usual)
            case "drip":
                account.settle_drip(is_last_ink=not usual)
            case "off":
                self._close_off(make_up=usual)
            case "done" | "pour" | "settle" | "silent":
                return
            case _:
                assert_never(prompt.phase)
        account.save()

    def _close_off(self, *, make_up: bool) -> None:
        grams, by_scale = self.poured, self.progress.typed is None
        remedy = self._bucket.remedy(grams, by_scale=by_scale) if make_up else None
        self._bucket.close(grams, by_scale=by_scale, remedy=remedy)
        if by_scale:
            self._account.begin_next()
        else:
            self.progress.tare = None

    def enter(self, grams: float) -> None:
        """The operator's word for how much of the present line is in the bucket, and that no more will go in."""
        if self.line is None:
            raise InkmatchError("Every line is weighed already.")
        checked_grams(grams, name_of(self.line))
        self._account.drip = self._account.fall = 0.0
        if abs(grams - self.line.total) <= self.allowance:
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
        self.progress.typed, self._account.is_trusted = None, False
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
