"""The measure, match and correct loop. Each step is saved before it returns."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import islice
from typing import Any

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import check_batch_fits, checked_grams, checked_name, spectrum_of
from edge.station.ink_sets.sets import InkSets, Progress, no_progress
from edge.station.jobs.approved import ApprovedRecipes
from edge.station.jobs.job import Job, Step
from edge.station.jobs.records import JobRecord
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.correcting import Action, Correction, correct, judge
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour, Recipe
from edge.station.shelves.leftovers import Leftover, Leftovers, recipes_with_leftovers
from edge.store import Numbered, Store

DEFAULT_BATCH = 1000.0
_NO_INK = "There is nothing in the bucket yet. Choose a recipe first."
_RECENT = 30  # jobs looked through for unfinished business, so that start-up never reads the whole history


class Jobs:
    """Methods take a `Job` and return its new state. A step is refused if another login has moved the job on."""

    def __init__(self, store: Store) -> None:
        self._records: Numbered[JobRecord] = store.numbered("jobs")
        self._ink_sets = InkSets(store)
        self._leftovers = Leftovers(store)
        self._approved = ApprovedRecipes(store)

    def start(self, target: Sample, ink_set: str, conditions: Conditions) -> Job:
        conditions = replace(conditions, batch=conditions.batch or DEFAULT_BATCH)
        check_batch_fits(conditions.batch, conditions.capacity)
        conditions.goal(target)  # a target that cannot be matched is refused before it is stored
        record: JobRecord = {
            "target": replace(target, inks={}, dots={}).to_record(),
            "ink_set": ink_set,
            "conditions": conditions.to_record(),
            "status": "open",
            "started": datetime.now().astimezone().isoformat(timespec="seconds"),
            "steps": [],
            "undone": [],
        }
        return Job(self._records.add(record), record)

    def get(self, number: int) -> Job:
        record = self._records.get(number)
        if record is None:
            raise InkmatchError(f"There is no job {number}. See the job history for its number.")
        return Job(number, record)

    def unfinished(self) -> list[Job]:
        """The open ones among the latest jobs, newest first."""
        return [
            Job(*entry) for entry in islice(self._records.newest(), _RECENT) if entry[1]["status"] == "open"
        ]

    def history(self, text: str = "") -> Iterator[Job]:
        """Newest first, read only as far as the caller goes. With `text`, those whose name holds all its words."""
        words = text.casefold().split()
        for number, record in self._records.newest():
            if all(word in record["target"]["name"].casefold() for word in words):
                yield Job(number, record)

    def nearest(self, colour: Sample, count: int = 20) -> list[tuple[float, Job]]:
        """The jobs whose targets are nearest to a colour, each with its ΔE00. This reads the whole history."""
        from edge.station.colour.nearness import nearest

        targets = ((number, record["target"]) for number, record in self._records.newest())
        return [(de00, self.get(number)) for de00, number in nearest(colour, targets, count)]

    def suggest(self, job: Job, count: int = 5) -> list[Recipe]:
        """First a leftover or an approved recipe that fits, and then new recipes. All have their `pour`."""
        matcher = Matcher(self._ink_sets.get(job.ink_set), job.conditions)
        stored = self._approved.fitting(matcher, job.target, self._is_approved)
        used_up = recipes_with_leftovers(matcher, job.target, self._leftovers.all(job.ink_set))
        return used_up[:1] + stored + used_up[1:] + matcher.match(job.target, count)

    def choose(self, job: Job, recipe: Recipe) -> Job:
        return self._take(job, Step("mix", recipe.pour, recipe.thickness))

    def record_trial(self, job: Job, reading: Sample) -> Job:
        """Saves a print of the bucket. This never refuses an open job: a reading must not be lost."""
        step = Step("trial", reading=replace(reading, reflectance=spectrum_of(reading), inks={}))

        def change(record: JobRecord) -> None:
            if record["steps"]:
                record["steps"].append(step.to_record())
                _close_redo(record)
            else:  # another login has undone the recipe
                record.setdefault("set_aside", []).append(step.to_record())

        if not job.steps:
            raise InkmatchError(_NO_INK)
        return self._edit(job, change)

    def advise(self, job: Job) -> Correction:
        """What to do after a trial or, before one, about a bucket that was weighed wrong."""
        if job.stage == "choose":
            raise InkmatchError(_NO_INK)
        ink_set = self._ink_sets.get(job.ink_set)
        trials = [(trial.sample, trial.thickness) for trial in job.trials]
        printed = job.stage != "print"
        return correct(
            ink_set, job.target, trials, job.bucket, job.conditions, thickness=job.thickness, printed=printed
        )

    def follow(self, job: Job, correction: Correction, action: Action | None = None) -> Job:
        """Takes the recommended way, or the one named: "film", "add" or "fresh"."""
        action = action or correction.action
        if action == "film" and (film := correction.film):
            return self._take(job, Step("film", None, film.thickness, film.density, film.channel))
        if action == "fresh":
            return self._take(job, Step("mix", correction.fresh.pour, job.thickness))
        if action in ("add", "out_of_reach") and correction.add.total:
            return self._take(job, Step("add", correction.add))
        raise InkmatchError("There is nothing to add. Approve the print, or choose another way.")

    def reweigh(self, job: Job, pour: Pour) -> Job:
        """Replaces `job.last_pour` by what was really weighed. `advise` then says how to rescue it."""
        pour = self._checked(job, pour)

        def change(record: JobRecord) -> None:
            last = next(step for step in reversed(record["steps"]) if "pour" in step)
            last.update({"pour": pour.to_record(), "as_weighed": True})

        return self._edit(job, change, current=True)

    def add(self, job: Job, pour: Pour) -> Job:
        """An addition other than the advised one. `advise` then says whether it will do."""
        return self._take(job, Step("add", self._checked(job, pour), as_weighed=True))

    def _checked(self, job: Job, pour: Pour) -> Pour:
        ink_set = self._ink_sets.get(job.ink_set)
        for name, grams in (*pour.inks.items(), ("Extender", pour.extender)):
            checked_grams(grams, name)
        if pour.leftover:
            checked_grams(pour.leftover.grams, "The leftover")
        if job.last_pour is None or pour.total <= 0:
            raise InkmatchError("Nothing was weighed. Enter the grams, or undo the step.")
        return replace(
            pour, inks={ink_set.ink_named(ink): grams for ink, grams in pour.inks.items() if grams}
        )

    def set_bucket_mass(self, job: Job, grams: float) -> Job:
        """Says how much is still in the bucket, as after some went into the duct."""
        if not job.steps:
            raise InkmatchError(_NO_INK)
        return self._take(
            job, Step("mass", grams=checked_grams(grams, "The bucket", 10 * job.conditions.resolution))
        )

    def change(self, job: Job, **changes: Any) -> Job:
        """Changes fields of the job's `Conditions`. A new `batch` also resizes a fresh batch not yet printed."""
        conditions = replace(job.conditions, **changes)
        if not job.trials and changes.keys() & {"batch", "capacity"}:
            check_batch_fits(conditions.batch, conditions.capacity)
        matcher = Matcher(self._ink_sets.get(job.ink_set), conditions)
        matcher.limits()  # limits that contradict each other are refused before they are stored
        resized = None
        unweighed = job.steps and job.steps[-1].kind == "mix" and not job.steps[-1].as_weighed
        if conditions.batch != job.conditions.batch and unweighed:
            resized = self._resized(job, matcher)

        def change(record: JobRecord) -> None:
            record["conditions"] = conditions.to_record()
            if resized:
                record["steps"][-1]["pour"] = resized.to_record()

        return self._edit(job, change, current=True)

    def _resized(self, job: Job, matcher: Matcher) -> Pour | None:
        used = job.last_pour and job.last_pour.leftover
        if not used:
            return matcher.appraise(job.target, job.bucket.percents).pour
        shelf = [one for one in self._leftovers.all() if one.id == used.id]
        return (recipes_with_leftovers(matcher, job.target, shelf) or matcher.match(job.target, 1))[0].pour

    def set_ink_set(self, job: Job, name: str) -> Job:
        if job.steps:
            raise InkmatchError("This job has ink in its bucket. Start a new job for another ink set.")
        self._ink_sets.get(name)

        def change(record: JobRecord) -> None:
            _close_redo(record)
            record["ink_set"] = name
            record["conditions"].update({"required": {}, "excluded": [], "caps": {}})

        return self._edit(job, change, current=True)

    def rename(self, job: Job, name: str) -> Job:
        name = checked_name(name, "a job")
        return self._edit(job, lambda record: record["target"].update({"name": name}))

    def undo(self, job: Job) -> Job:
        """Takes back the last step. It stays in the job's record, and `redo` brings it back."""
        if not job.steps:
            raise InkmatchError("There is nothing to undo in this job.")
        return self._edit(job, lambda record: record["undone"].append(record["steps"].pop()), current=True)

    def redo(self, job: Job) -> Job:
        if not job.can_redo:
            raise InkmatchError("There is nothing to redo in this job.")
        return self._edit(job, lambda record: record["steps"].append(record["undone"].pop()), current=True)

    def approve(self, job: Job) -> Job:
        """Accepts the last print, in tolerance or not. This is quick; call `settle` afterwards."""
        if job.stage not in ("passed", "failed"):
            raise InkmatchError("Only a measured print can be approved. Print the bucket and measure it.")
        # First, so that a power cut cannot leave an approved job that is never offered again.
        self._approved.remember(job)
        return self._edit(
            job,
            lambda record: record.update({"status": "approved", "unsettled": ["stock", "learn"]}),
            current=True,
        )

    def abandon(self, job: Job) -> Job:
        """Closes the job without a match. Its trials are kept, and `settle` learns from them too."""
        unsettled = ["stock", "learn"] if job.trials else []
        return self._edit(
            job, lambda record: record.update({"status": "abandoned", "unsettled": unsettled}), current=True
        )

    def settle(self, progress: Progress = no_progress) -> int:
        """Books the stock that closed jobs used, and lets the ink sets learn from them. Returns how many jobs.

        It takes seconds, so run it in the background. What a power cut interrupts is done by the next call.
        """
        waiting = [
            Job(*entry) for entry in islice(self._records.newest(), _RECENT) if entry[1].get("unsettled")
        ]
        for job in reversed(waiting):
            exists = job.ink_set in self._ink_sets.names()
            # Ticked off first: booking twice would be worse than not at all. Learning twice does no harm.
            if self._tick_off(job, "stock") and exists:
                self._book_stock(job)
            if exists and (trials := _teaching(job)):
                self._ink_sets.learn(job.ink_set, trials, progress)
            self._tick_off(job, "learn")
        return len(waiting)

    def keep_leftover(self, job: Job, grams: float) -> Leftover:
        """Puts what is left in the job's bucket on the shelf."""
        if not job.steps:
            raise InkmatchError("This job has no ink in its bucket, so nothing is left over.")
        printed = job.last_step is not None and job.last_step.kind == "trial"
        reading = job.trials[-1].sample if printed and _as_the_ladders(job, job.thickness) else None
        inks = None if job.estimated and reading else job.bucket.percents
        return self._leftovers.add(
            job.name, self._ink_sets.get(job.ink_set), grams, inks=inks, reading=reading
        )

    def scaled(self, job: Job, batch: float) -> Recipe:
        """The bucket's recipe as one weighing of another size, as for the press run."""
        matcher = Matcher(self._ink_sets.get(job.ink_set), replace(job.conditions, batch=batch))
        recipe = matcher.appraise(job.target, job.bucket.percents)
        if not job.trials or job.stage == "print":
            return recipe
        verdict = judge(job.target, job.trials[-1].sample, job.conditions)
        return replace(recipe, de00=verdict.de00, in_tolerance=verdict.passed, lab=verdict.lab)

    def delete(self, number: int) -> None:
        self._records.delete(number)

    def undelete(self, number: int) -> None:
        self._records.undelete(number)

    def deleted(self) -> list[Job]:
        return [Job(*entry) for entry in self._records.deleted()]

    def _is_approved(self, number: int) -> bool:
        return (record := self._records.get(number)) is not None and record["status"] == "approved"

    def _book_stock(self, job: Job) -> None:
        pours = [step.pour for step in job.steps if step.pour]
        self._ink_sets.use_stock(job.ink_set, sum((Pour(pour.inks) for pour in pours), Pour()).inks)
        for pour in pours:
            if pour.leftover:
                self._leftovers.take(pour.leftover.id, pour.leftover.grams)

    def _tick_off(self, job: Job, task: str) -> bool:
        """True for the one caller that found the task still open."""
        found = []

        def change(record: JobRecord) -> None:
            found.append(task in record["unsettled"])
            record["unsettled"] = [other for other in record["unsettled"] if other != task]

        self._edit(job, change)
        return found[0]

    def _take(self, job: Job, step: Step) -> Job:
        def change(record: JobRecord) -> None:
            record["steps"].append(step.to_record())
            _close_redo(record)

        return self._edit(job, change, current=True)

    def _edit(self, job: Job, change: Callable[[JobRecord], object], *, current: bool = False) -> Job:
        """With `current`, the job must be open and at the step that the caller saw."""

        def changed(record: JobRecord) -> JobRecord:
            if current and record["status"] != "open":
                raise InkmatchError(
                    f"This job is {record['status']} already. Start a new one from its target."
                )
            if current and (record["steps"], record["undone"]) != (job.record["steps"], job.record["undone"]):
                raise InkmatchError("This job has moved on at another login. Open it again.")
            change(record)
            return record

        return Job(job.id, self._records.update(job.id, changed))


def _close_redo(record: JobRecord) -> None:
    """After a new step the undone ones cannot come back, but their readings are never thrown away."""
    if readings := [step for step in record["undone"] if "reading" in step]:
        record.setdefault("set_aside", []).extend(readings)
    record["undone"] = []


def _as_the_ladders(job: Job, thickness: float) -> bool:
    return job.conditions.paper is None and job.conditions.thickness * thickness == 1


def _teaching(job: Job) -> list[Sample]:
    """The trials whose recipe is known, and that were printed as the set's own samples were."""
    return [
        trial.sample for trial in job.trials if not trial.estimated and _as_the_ladders(job, trial.thickness)
    ]
