"""Keeps the stock, the tins and the ink sets in step with the jobs.

A job's record says what it should have used and taught. Settling makes that so, and can be repeated:
closing, reopening and a production batch only mark the job, and a power cut only delays the rest.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.ink_sets.sets import InkSets, Progress
from edge.station.jobs.job import Job
from edge.station.jobs.ledger import Ledger, work_of
from edge.station.jobs.records import BookedRecord, JobRecord, last_weighing, weighings
from edge.station.recipes.recipe import EXTENDER, Pour
from edge.station.shelves.booking import NOT_BOOKED
from edge.station.shelves.leftovers import Leftover, Leftovers
from edge.station.shelves.strengths import entered_strengths
from edge.station.stock.stock import Stock
from edge.store import Store


class Used(NamedTuple):
    """Grams."""

    bases: dict[str, float]
    tins: dict[str, float]  # by number


def used_by(pours: Iterable[Pour]) -> Used:
    used = Used(defaultdict(float), defaultdict(float))
    for pour in pours:
        for base, grams in pour.bases.items():
            used.bases[base] += grams
        for tin in pour.leftovers:
            used.tins[str(tin.id)] += tin.grams
    return used


def _used(record: JobRecord) -> Used:
    return used_by(Pour.from_record(step["pour"]) for step in weighings(record))


def _booked(record: JobRecord) -> BookedRecord:
    """The first release did not note what it had booked: all of a closed job, but for its extender."""
    if "booked" in record:
        return record["booked"]
    if record["status"] == "open" or "stock" in record.get("unsettled", ()):
        return {"bases": {}, "tins": {}}
    bases, tins = _used(record) if any("reading" in step for step in record["steps"]) else Used({}, {})
    return {
        "bases": {
            base: {"used": grams, "taken": grams * (base != EXTENDER)} for base, grams in bases.items()
        },
        "tins": {tin: {"used": grams, "taken": grams} for tin, grams in tins.items()},
    }


def mark_unsettled(record: JobRecord, *tasks: str) -> None:
    """Call it before the change that makes the tasks necessary."""
    if "booked" not in record and record["status"] != "open":
        record["taught_earlier"] = [trial.sample.to_record() for trial in Job(0, record).trials]
    booked = record["booked"] = _booked(record)
    # A power cut may have kept a booking in one of these tins from the job's record.
    booked["tins"] = dict.fromkeys(_used(record).tins, NOT_BOOKED) | booked["tins"]
    record["unsettled"] = list(dict.fromkeys([*record.get("unsettled", ()), *tasks]))


def spoken_for(ledger: Ledger, ink_set: str, but: int | None = None) -> Used:
    """What jobs have weighed, or are about to weigh, that is not off the counts yet.

    The mix or batch that job `but` has yet to weigh is left out: it is being worked out anew.
    """
    total = used_by(())
    for number, record in ledger.waiting().items():
        if record["ink_set"] == ink_set:
            planned = [step for step in record.get("batches", ()) if not step.get("as_weighed")]
            steps = weighings(record) + planned
            if number == but and Job(number, record).to_weigh:
                steps.remove(planned[-1] if planned else record["steps"][last_weighing(record)])
            used = used_by(Pour.from_record(step["pour"]) for step in steps)
            booked = _booked(record)
            for sums, grams, bookings in zip(total, used, (booked["bases"], booked["tins"]), strict=True):
                for key in grams.keys() | bookings.keys():
                    sums[key] += grams[key] - bookings.get(key, NOT_BOOKED)["used"]
    return total


def free_tins(ledger: Ledger, shelf: Leftovers, ink_set: str, but: int | None = None) -> list[Leftover]:
    """The tins with the grams that no other job has a claim on."""
    tins = shelf.all(ink_set)
    taken = spoken_for(ledger, ink_set, but).tins if tins else {}
    return [tin.less(max(taken.get(str(tin.id), 0.0), 0.0)) for tin in tins]


def settle(store: Store, progress: Progress) -> list[str]:
    """The ink set of each job that needed it."""
    ledger, settled, failures = Ledger(store), [], []
    if any(record.get("unsettled") for record in ledger.waiting().values()):
        with ledger.settling():
            waiting = ledger.waiting()
            for number in sorted(number for number, record in waiting.items() if record.get("unsettled")):
                try:
                    _settle_one(store, ledger, number, waiting, progress)
                    settled.append(waiting[number]["ink_set"])
                except InkmatchError as error:  # one job must not hold up the others
                    failures.append(error)
    ledger.tidy()
    if failures:
        raise failures[0]
    return settled


def _settle_one(
    store: Store, ledger: Ledger, number: int, waiting: Collection[int], progress: Progress
) -> None:
    """Goes round again if another login changes the job meanwhile."""
    while (record := ledger.records.get(number)) and record.get("unsettled"):
        job = Job(number, record)
        if "stock" in record["unsettled"]:
            _tick_off(ledger, job, "stock", _book(store, job, waiting))
        else:
            _teach(store, job, progress)
            _tick_off(ledger, job, "learn")


def _tick_off(ledger: Ledger, job: Job, task: str, booked: BookedRecord | None = None) -> None:
    def change(record: JobRecord) -> None:
        if booked:
            record["booked"] = booked
        if work_of(record) == work_of(job.record):
            record["unsettled"] = [other for other in record["unsettled"] if other != task]
            if task == "learn":
                record.pop("taught_earlier", None)

    ledger.edit(job, change)


def _book(store: Store, job: Job, waiting: Collection[int]) -> BookedRecord:
    before, shelf = _booked(job.record), Leftovers(store)
    used = used_by(()) if job.status == "open" else _used(job.record)
    bases = before["bases"]
    if job.ink_set in InkSets(store).names():
        bases = Stock(store).book(job.ink_set, job.id, used.bases, bases, waiting)
    tins = {
        tin: shelf.book(int(tin), job.id, used.tins[tin], before["tins"].get(tin, NOT_BOOKED))
        for tin in sorted({*used.tins, *before["tins"]})
    }
    return {"bases": bases, "tins": tins}


def _teach(store: Store, job: Job, progress: Progress) -> None:
    from edge.station.shop.learning import ShopTrial, learn_job, withdraw_job

    ink_sets, conditions = InkSets(store), job.conditions
    if job.status == "open":
        Leftovers(store).forget_prints(job.id)
    if job.ink_set not in ink_sets.names():
        return
    ink_set = ink_sets.get(job.ink_set)
    trials = [
        ShopTrial(
            trial.sample,
            entered_strengths(ink_set, trial.sample.inks) | standing.strengths,
            conditions.thickness * trial.thickness,
            conditions.paper,
            conditions.press,
        )
        for trial, standing in job.teaching
        if set(trial.sample.inks) <= set(ink_set.inks)
    ]
    earlier = [Sample.from_record(sample) for sample in job.record.get("taught_earlier", ())]
    if earlier or not trials:
        withdraw_job(ink_sets, job.ink_set, job.id, progress, earlier=earlier)
    if trials:
        learn_job(ink_sets, job.ink_set, job.id, trials, progress)
