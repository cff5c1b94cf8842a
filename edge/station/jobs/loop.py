"""The measure, match and correct loop. Each step is saved before it returns."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from edge.core.mixing.models import predict
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import check_batch_fits, checked_grams, now
from edge.station.colour.colorimetry import density_to_set
from edge.station.jobs.closing import JobClosing
from edge.station.jobs.job import Doubt, Job, Step
from edge.station.jobs.ledger import Change
from edge.station.jobs.production import (
    bucket_again,
    checked_pour,
    formula_percents,
    weighed_as_given,
    weighing_cautions,
)
from edge.station.jobs.records import JobRecord, last_weighing, printed_state, revision_of
from edge.station.jobs.settling import free_tins, mark_unsettled
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import Action, Correction, anchored_palette, correct, judge
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour, Recipe, in_order
from edge.station.shelves.leftovers import recipes_with_leftovers
from edge.station.stock.stamps import Stamp, restamped, stamp_for
from edge.wording.doubts import measure_again

DEFAULT_BATCH = 1000.0
_NO_INK = "There is nothing in the bucket yet. Choose a recipe first."


class SetAsideError(InkmatchError):
    """The reading is saved with the job, but is no trial of it."""


class Jobs(JobClosing):
    """Methods take a `Job` and return its new state. A step is refused if another login has moved the job on."""

    def start(
        self,
        target: Sample,
        ink_set: str,
        conditions: Conditions,
        customer: str | None = None,
        order: str | None = None,
        operator: str | None = None,
        count: int | None = None,
    ) -> Job:
        """`count` is how many new recipes `suggest` offers for it."""
        conditions = replace(conditions, batch=conditions.batch or DEFAULT_BATCH)
        check_batch_fits(conditions.batch, conditions.capacity)
        conditions.goal(target)  # a target that cannot be matched is refused before it is stored
        record: JobRecord = {
            "target": replace(target, inks={}, dots={}).to_record(),
            "ink_set": ink_set,
            "conditions": conditions.to_record(),
            "status": "open",
            "started": now(),
            "steps": [],
            "undone": [],
        }
        if count:
            record["count"] = count
        self._describe(record, customer, order, operator)
        return Job(self._records.add(record), record)

    def suggest(self, job: Job, count: int | None = None) -> list[Recipe]:
        """Leftovers and an approved recipe that fit, and new recipes, the best choice first. All have their `pour`."""
        matcher = Matcher(self._ink_sets.get(job.ink_set), job.conditions)
        stored = self._approved.fitting(matcher, job.target)
        tins = free_tins(self._ledger, self._leftovers, job.ink_set)
        used_up = recipes_with_leftovers(matcher, job.target, tins)
        reused = used_up[:1] + stored + used_up[1:]
        fresh = matcher.match(job.target, count or job.record.get("count", 5))
        return in_order(reused, fresh, job.conditions.tolerance)

    def formula(self, job: Job, amounts: Mapping[str, float]) -> Recipe:
        """A known formula, to `choose`. It is in percent, or in parts if it names the extender."""
        ink_set = self._ink_sets.get(job.ink_set)
        percents = formula_percents(amounts.items(), ink_set)
        return weighed_as_given(job.target, ink_set, job.conditions, percents)

    def choose(self, job: Job, recipe: Recipe) -> Job:
        return self._take(job, Step("mix", recipe.pour, recipe.thickness))

    def record_trial(self, job: Job, reading: Sample) -> Job:
        """Saves a reading of the bucket's print, with what is doubtful about it. No reading is lost."""
        if not job.steps:
            raise InkmatchError(_NO_INK)
        reading = replace(reading, inks={})
        # What is no colour, or cannot be judged, is refused before it is stored.
        job.conditions.goal(reading)
        judge(job.target, reading, job.conditions)
        step = self._examined(job, Step("trial", reading=reading))

        def change(record: JobRecord) -> None:
            if record["status"] != "open" or not record["steps"]:
                record.setdefault("set_aside", []).append(step.to_record())
            elif printed_state(record) != printed_state(job.record):
                _append(record, step._replace(doubts=(Doubt("moved_on"),)))
            else:
                _append(record, step)

        saved = self._ledger.edit(job, change)
        if saved.status != "open":
            raise SetAsideError(
                f"This job is {saved.status}, so the reading is kept aside. Reopen it to go on."
            )
        return saved

    def confirm(self, job: Job) -> Job:
        """Vouches that the doubted reading is a print of the bucket, and that the grams are right."""
        if not job.doubts:
            raise InkmatchError("There is no doubted reading to confirm.")

        def change(record: JobRecord) -> None:
            next(step for step in reversed(record["steps"]) if "reading" in step)["confirmed"] = True

        return self._ledger.edit(job, change, current=True)

    def advise(self, job: Job) -> Correction:
        """What to do after a trial or, before one, about a bucket that was weighed wrong."""
        if job.stage == "choose":
            raise InkmatchError(_NO_INK)
        if job.stage == "doubted" or (job.is_printed and not job.standings[-1].counts):
            raise InkmatchError(f"{job.doubts[0]} {measure_again()}")
        ink_set = self._ink_sets.get(job.ink_set)
        bucket, trials = job.as_today(ink_set)
        found = correct(
            ink_set,
            job.target,
            trials,
            bucket,
            job.conditions,
            thickness=job.thickness,
            printed=job.is_printed,
        )
        if bucket is job.bucket:
            return found
        weighed = ink_set.percents(ink_set.fractions((job.bucket + found.add).percents))
        return replace(found, recipe=replace(found.recipe, inks=weighed))

    def follow(self, job: Job, correction: Correction, action: Action | None = None) -> Job:
        """Takes the recommended way, or the one named: "film", "add", "fresh" or "reprint"."""
        action = action or correction.action
        if action == "film" and (film := correction.film):
            if not film.settable:
                raise InkmatchError("A change of film cannot help here. Choose another way.")
            return self._take(job, Step("film", None, film.thickness, film.density, film.channel))
        if action == "fresh":
            return self._take(job, Step("mix", correction.fresh.pour, job.thickness))
        if action == "reprint" and job.is_printed:
            return self._take(job, Step("reprint"))
        if action in ("add", "out_of_reach") and correction.add.total:
            return self._take(job, Step("add", correction.add))
        raise InkmatchError("There is nothing to add. Approve the print, or choose another way.")

    def cautions(self, job: Job) -> list[str]:
        """What to know about the grams that are to be weighed, or were weighed for the run."""
        if (not job.to_weigh and job.status != "approved") or job.ink_set not in self._ink_sets.names():
            return []
        return weighing_cautions(job, self._ink_sets.get(job.ink_set), self._leftovers)

    def weighed(
        self,
        job: Job,
        pour: Pour,
        *,
        advised: Pour | None = None,
        by_scale: bool = False,
        on_plan: bool = False,
    ) -> Job:
        """Records what has just gone in for `job.to_weigh`, or for an `advised` addition.

        `on_plan` says that the colour is as planned, so that the bucket needs no rescue.
        """
        planned = advised or job.to_weigh
        if planned is None:
            raise InkmatchError("Nothing in this job is waiting to be weighed.")
        pour = checked_pour(pour, self._ink_sets.get(job.ink_set))
        real = Step("add", pour, as_weighed=True, planned=planned, by_scale=by_scale, on_plan=on_plan)
        if advised:
            return self._take(job, real)
        if job.status == "open":
            return self._revise(job, real, just_weighed=True)
        batch = job.batches[-1]
        real = real._replace(kind="batch", unit=batch.unit, stamp=self._restamp(job, batch, pour, True))

        def change(record: JobRecord) -> None:
            mark_unsettled(record, "stock")
            record["batches"][-1] = real.to_record()

        return self._ledger.amend(job, change)

    def reweigh(self, job: Job, pour: Pour) -> Job:
        """Replaces `job.last_pour` by what was really weighed. `advise` then says how to rescue it."""
        return self._revise(job, Step("add", self._checked(job, pour), as_weighed=True), just_weighed=False)

    def _revise(self, job: Job, real: Step, *, just_weighed: bool) -> Job:
        old = job.poured[-1]
        real = real._replace(
            kind=old.kind,
            thickness=old.thickness,
            planned=old.planned if old.as_weighed else old.pour,
            stamp=self._restamp(job, old, real.pour or Pour(), just_weighed),
        )

        def change(record: JobRecord) -> None:
            steps, at = record["steps"], last_weighing(record)
            steps[at] = real.to_record() | {"revises": {"step": steps[at], "after": len(steps)}}
            _close_redo(record)

        return self._rewrite(job, change)

    def add(self, job: Job, pour: Pour) -> Job:
        """An addition other than the advised one. `advise` then says whether it will do."""
        return self._take(job, Step("add", self._checked(job, pour), as_weighed=True))

    def _checked(self, job: Job, pour: Pour) -> Pour:
        if job.last_pour is None:
            raise InkmatchError(_NO_INK)
        return checked_pour(pour, self._ink_sets.get(job.ink_set))

    def set_bucket_mass(self, job: Job, grams: float) -> Job:
        """Says how much is still in the bucket, as after some went into the duct."""
        if not job.steps:
            raise InkmatchError(_NO_INK)
        return self._take(
            job, Step("mass", grams=checked_grams(grams, "The bucket", 10 * job.conditions.resolution))
        )

    def change(self, job: Job, **changes: Any) -> Job:
        """Changes fields of the job's `Conditions`. A new `batch` also resizes a fresh batch not yet printed."""
        old, conditions = job.conditions, replace(job.conditions, **changes)
        if not job.trials and changes.keys() & {"batch", "capacity"}:
            check_batch_fits(conditions.batch, conditions.capacity)
        matcher = Matcher(self._ink_sets.get(job.ink_set), conditions)
        matcher.limits()  # limits that contradict each other are refused before they are stored
        for trial in job.trials:
            judge(job.target, trial.sample, conditions)  # and so is a light that a trial cannot be judged in
        resized = None
        if conditions.batch != old.batch and job.to_weigh and job.steps[-1].kind == "mix":
            pour = self._resized(job, matcher) or Pour()
            resized = job.steps[-1]._replace(pour=pour, stamp=self._stamp(job, pour))
        printing = [(one.paper, one.press, one.thickness) for one in (old, conditions)]

        def change(record: JobRecord) -> None:
            record["conditions"] = conditions.to_record()
            if resized:
                record["steps"][-1] = resized.to_record()
            for step in record["steps"] + record["undone"]:
                if "reading" in step and printing[0] != printing[1]:
                    step.update({"doubts": [{"kind": "other_printing", "figure": 0}], "confirmed": False})

        return self._ledger.edit(job, change, current=True)

    def _resized(self, job: Job, matcher: Matcher) -> Pour | None:
        used = job.last_pour and job.last_pour.leftover
        if not used:
            return bucket_again(job, matcher.ink_set, matcher.conditions).pour
        shelf = [
            one for one in free_tins(self._ledger, self._leftovers, job.ink_set, job.id) if one.id == used.id
        ]
        return (recipes_with_leftovers(matcher, job.target, shelf) or matcher.match(job.target, 1))[0].pour

    def set_ink_set(self, job: Job, name: str) -> Job:
        if job.steps or "booked" in job.record:
            raise InkmatchError("This job has had ink in its bucket. Start a new job for another ink set.")
        self._ink_sets.get(name)

        def change(record: JobRecord) -> None:
            _close_redo(record)
            record["ink_set"] = name
            record["conditions"].update({"required": {}, "excluded": [], "caps": {}, "press": None})

        return self._ledger.edit(job, change, current=True)

    def undo(self, job: Job) -> Job:
        """Takes back the last step, or the last change to its grams. `redo` brings it back."""
        if not job.steps:
            raise InkmatchError("There is nothing to undo in this job.")

        def change(record: JobRecord) -> None:
            steps, at = record["steps"], last_weighing(record)
            if earlier := revision_of(record):
                record["undone"].append(steps[at])
                steps[at] = earlier
            else:
                record["undone"].append(steps.pop())

        return self._rewrite(job, change)

    def redo(self, job: Job) -> Job:
        if not job.can_redo:
            raise InkmatchError("There is nothing to redo in this job.")

        def change(record: JobRecord) -> None:
            step = record["undone"].pop()
            if "revises" in step:
                record["steps"][last_weighing(record)] = step
            else:
                record["steps"].append(step)

        return self._rewrite(job, change)

    def scaled(self, job: Job, batch: float) -> Recipe:
        """The bucket's recipe as one weighing of another size, in today's inks."""
        recipe = bucket_again(job, self._ink_sets.get(job.ink_set), replace(job.conditions, batch=batch))
        if not job.is_printed or job.doubts:
            return recipe
        verdict = job.verdicts[-1]
        return replace(recipe, de00=verdict.de00, in_tolerance=verdict.passed, lab=verdict.lab)

    def density(self, job: Job) -> tuple[float, str] | None:
        """The density to print at and its filter, where the film is not the press's usual one."""
        if round(job.film, 2) == 1 or not job.steps:
            return None
        spectrum = job.trials[-1].sample.reflectance if job.is_printed and not job.doubts else None
        if spectrum is None:
            ink_set = self._ink_sets.get(job.ink_set)
            bucket, trials = job.as_today(ink_set)
            wet = anchored_palette(ink_set, trials, replace(job.conditions, finish=None), job.thickness)
            spectrum = predict(wet.model, np.array([ink_set.fractions(bucket.percents)]))[0].tolist()
        return density_to_set(spectrum or ())

    def _stamp(self, job: Job, pour: Pour) -> Stamp:
        return stamp_for(pour, self._ink_sets.get(job.ink_set), self._leftovers, job.operator)

    def _restamp(self, job: Job, old: Step, pour: Pour, just_weighed: bool) -> Stamp:
        return restamped(old.stamp, self._stamp(job, pour), just_weighed)

    def _take(self, job: Job, step: Step) -> Job:
        if step.pour:
            step = step._replace(stamp=self._stamp(job, step.pour))
        return self._ledger.edit(job, lambda record: _append(record, step), current=True)

    def _rewrite(self, job: Job, change: Change) -> Job:
        """Where it changes the last weighing, the prints that were made of that are examined anew."""
        record = deepcopy(job.record)
        change(record)
        if len(record["steps"]) == len(job.steps):
            self._examine_again(job.id, record, last_weighing(record))

        def saved(old: JobRecord) -> None:
            change(old)
            old["steps"] = record["steps"]

        return self._ledger.edit(job, saved, current=True)


def _append(record: JobRecord, step: Step) -> None:
    record["steps"].append(step.to_record())
    _close_redo(record)


def _close_redo(record: JobRecord) -> None:
    """After a new step the undone ones cannot come back, but readings and weighings are never thrown away."""
    if kept := [step for step in record["undone"] if "reading" in step or step.get("as_weighed")]:
        record.setdefault("set_aside", []).extend(kept)
    record["undone"] = []
