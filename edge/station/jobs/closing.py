"""Closing a job, taking that back, and keeping what is left in its bucket."""

from copy import deepcopy
from itertools import chain, islice

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.sets import InkSets, Progress, no_progress
from edge.station.jobs.approved import ApprovedRecipes
from edge.station.jobs.history import JobHistory
from edge.station.jobs.job import Doubt, Job, Step
from edge.station.jobs.plausibility import Findings, examine
from edge.station.jobs.records import JobRecord, Status, weighings
from edge.station.jobs.settling import mark_unsettled, settle
from edge.station.shelves.leftovers import Leftover, Leftovers
from edge.station.stock.masses import mass_text
from edge.station.stock.stamps import merged_lots
from edge.store import Store
from edge.wording.doubts import measure_again

_LYING_ABOUT = 60  # our choice: the latest jobs, whose prints may still be on the bench
_OVERFULL = 1.05  # our choice: what hand weighing may put in over the plan


class JobClosing(JobHistory):
    """The part of `Jobs` that decides what is believed and kept."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._store = store
        self._ink_sets = InkSets(store)
        self._leftovers = Leftovers(store)
        self._approved = ApprovedRecipes(store)

    def approve(self, job: Job, *, override: bool = False) -> Job:
        """Accepts the last print, in tolerance or not. This is quick; call `settle` afterwards.

        A doubted print needs the `override`. It then teaches nothing, and its recipe is not offered again.
        """
        if job.status == "open" and not job.is_printed:
            raise InkmatchError("Only a measured print can be approved. Print the bucket and measure it.")
        job = self._with_doubts(job)
        if job.doubts and not override:
            raise InkmatchError(f"{job.doubts[0]} {measure_again()}")
        # First, so that a power cut cannot leave an approved job that is never offered again.
        known = job.ink_set in self._ink_sets.names()
        recipe = self._approved.remember(job, self._ink_sets.get(job.ink_set) if known else None)
        return self._close(job, "approved", recipe)

    def abandon(self, job: Job) -> Job:
        """Closes the job without a match. Its trials are kept, and `settle` learns from them too."""
        return self._close(self._with_doubts(job), "abandoned", None)

    def _close(self, job: Job, status: Status, recipe: int | None) -> Job:
        def change(record: JobRecord) -> None:
            left_a_trace = job.trials or "booked" in record or weighings(record | {"status": status})
            mark_unsettled(record, *("stock", "learn") * bool(left_a_trace))
            record.update({"status": status, "recipe": recipe})

        return self._ledger.edit(job, change, current=True)

    def reopen(self, job: Job) -> Job:
        """Its recipe is withdrawn at once. `settle` withdraws what it taught and booked."""
        if job.status == "open":
            raise InkmatchError("This job is open already.")

        def change(record: JobRecord) -> None:
            mark_unsettled(record, "stock", "learn")
            record.update({"status": "open", "recipe": None})
            if job.to_weigh:
                record["batches"].pop()

        return self._with_doubts(self._ledger.amend(job, change))

    def settle(self, progress: Progress = no_progress, *, refit: bool = False) -> int:
        """Brings the stock, the tins and the ink sets up to date with the jobs. Returns how many jobs needed it.

        It can take seconds, so run it in the background. What a power cut interrupts is done by the next call.
        With `refit`, a set that has learnt enough is then fitted anew, in a process of its own.
        """
        settled = settle(self._store, progress)
        for name in dict.fromkeys(settled) if refit else ():
            self._ink_sets.refit_when_due(name)
        return len(settled)

    def keep_leftover(self, job: Job, grams: float, *, of_trials: bool = False) -> Leftover:
        """Shelves what is left of the last production batch or, without one or `of_trials`, of the bucket."""
        if not job.steps:
            raise InkmatchError("This job has no ink in its bucket, so nothing is left over.")
        of_run = bool(_run_steps(job)) and not of_trials
        steps = _run_steps(job) if of_run else job.poured
        stamps = [step.stamp for step in steps if step.stamp and (step.as_weighed or not of_run)]
        if of_run and (batch := steps[0].pour):
            # Nobody knows how much of an addition on the press has come back with the ink.
            ducts = [step.pour for step in steps if step.kind == "duct" and step.pour]
            inks, reading, guessed = sum(ducts, batch).percents, None, bool(ducts)
            strengths = {ink: one for stamp in reversed(stamps) for ink, one in stamp.strengths.items()}
        else:
            inks, strengths, reading = job.bucket.percents, job.strengths, _print_of_bucket(job)
            guessed = job.estimated or any(doubt.code == "bucket_unlike_recipe" for doubt in job.doubts)
        return self._leftovers.add(
            job.name,
            self._ink_sets.get(job.ink_set),
            grams,
            inks=None if guessed and reading else inks,
            reading=reading,
            estimated=guessed,
            strengths=strengths,
            lots=merged_lots(stamp.lots for stamp in stamps),
            job=job.id,
            from_tins=dict.fromkeys(tin.id for step in steps if step.pour for tin in step.pour.leftovers),
        )

    def _examined(self, job: Job, trial: Step) -> Step:
        assert trial.reading
        try:
            others = chain(self._ledger.waiting().items(), islice(self._records.newest(), _LYING_ABOUT))
            found = examine(trial.reading, job, self._ink_sets.get(job.ink_set), dict(others).items())
        except InkmatchError:  # its ink set is gone, say. The reading must be saved all the same
            found = Findings((Doubt("unchecked"),))
        return trial._replace(doubts=found.doubts, refutes=found.refutes, odd=found.odd)

    def _examine_again(self, number: int, record: JobRecord, first: int) -> None:
        """The trials from this step on, but for those that no model has a say in."""
        for at, step in enumerate(record["steps"][first:], first):
            kinds = {doubt["kind"] for doubt in step.get("doubts", ())}
            if "reading" in step and not kinds & {"moved_on", "other_printing", "other_job"}:
                before = Job(number, record | {"steps": record["steps"][:at]})
                record["steps"][at] = self._examined(before, Step.from_record(step)).to_record()

    def _with_doubts(self, job: Job) -> Job:
        """The first release examined no reading. Those that it saved are examined before they count for good."""
        if job.status != "open":
            raise InkmatchError(f"This job is {job.status} already. Reopen it, or start a new one.")
        unexamined = [at for at, step in enumerate(job.steps) if step.reading and step.doubts is None]
        if not unexamined:
            return job
        record = deepcopy(job.record)
        self._examine_again(job.id, record, unexamined[0])
        return self._ledger.edit(job, lambda old: old.update({"steps": record["steps"]}), current=True)


def check_leftover(job: Job, grams: float, *, of_trials: bool = False) -> None:
    """Refuses a typed mass that is more than was mixed, as with a slipped unit or a tin's own weight."""
    steps = [] if of_trials else [step for step in _run_steps(job) if step.as_weighed]
    mixed = sum(step.pour.total for step in steps if step.pour) or job.bucket.total
    if mixed and grams > _OVERFULL * mixed:
        raise InkmatchError(
            f"Only {mass_text(mixed)} was mixed. Give the mass of the ink alone, without its tin."
        )


def _run_steps(job: Job) -> list[Step]:
    """The last production batch that was weighed, and what came after it."""
    mixed = [at for at, step in enumerate(job.batches) if step.kind == "batch" and step.as_weighed]
    return job.batches[mixed[-1] :] if mixed else []


def _print_of_bucket(job: Job) -> Sample | None:
    """If there is a spectrum of it as it is now, printed as the ink set's own samples were."""
    conditions = job.conditions
    usual = conditions.paper is None and conditions.press is None and job.film == 1
    if usual and job.is_printed and job.standings[-1].counts and job.trials[-1].sample.reflectance:
        return job.trials[-1].sample
    return None
