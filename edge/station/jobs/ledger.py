"""The jobs' records: changing one safely, and finding those with unfinished business."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import takewhile
from typing import TypedDict

from edge.errors import InkmatchError
from edge.station.jobs.job import Job
from edge.station.jobs.records import JobRecord, waits_for_batch
from edge.store import Named, Numbered, Store

Change = Callable[[JobRecord], object]

_WAITING = "waiting"


class _IndexRecord(TypedDict):
    """Every job up to number `through` that has unfinished business is listed. Later ones are looked at."""

    through: int
    numbers: list[int]


class Ledger:
    def __init__(self, store: Store) -> None:
        self.records: Numbered[JobRecord] = store.numbered("jobs")
        self._index: Named[_IndexRecord] = store.named("job_lists")

    def edit(self, job: Job, change: Change, *, current: bool = False) -> Job:
        """With `current`, the job must be open and as the caller saw it."""

        def changed(record: JobRecord) -> JobRecord:
            if current and record["status"] != "open":
                raise InkmatchError(f"This job is {record['status']} already. Reopen it, or start a new one.")
            if current:
                _check_unmoved(job, record)
            change(record)
            return record

        return Job(job.id, self.records.update(job.id, changed))

    def amend(self, job: Job, change: Change) -> Job:
        """Gives a closed job unfinished business again. It must be as the caller saw it."""

        def changed(record: JobRecord) -> None:
            _check_unmoved(job, record)
            change(record)

        with self._index.lock(_WAITING):
            self._list(job.id)
            return self.edit(job, changed)

    def undelete(self, number: int) -> None:
        with self._index.lock(_WAITING):
            self._list(number)
            self.records.undelete(number)

    def waiting(self) -> dict[int, JobRecord]:
        """The jobs that are open, not settled or waiting for their batch, newest first. This saves nothing."""
        return self._look()[1]

    def tidy(self) -> None:
        """Brings the list up to date, so that the next look is short."""
        if self._look()[0] != self._listed():
            with self._index.lock(_WAITING):
                self._index.put(_WAITING, self._look()[0])

    def settling(self) -> AbstractContextManager[object]:
        """Held by the one login that books and learns."""
        return self._index.lock("settling")

    def _look(self) -> tuple[_IndexRecord, dict[int, JobRecord]]:
        index = self._listed()
        through, waiting = index["through"], {}
        for number, record in takewhile(lambda entry: entry[0] > index["through"], self.records.newest()):
            through = max(through, number)
            if _is_waiting(record):
                waiting[number] = record
        for number in sorted(index["numbers"], reverse=True):
            if (listed := self.records.get(number)) and _is_waiting(listed):
                waiting[number] = listed
        return {"through": through, "numbers": list(waiting)}, waiting

    def _listed(self) -> _IndexRecord:
        return self._index.get(_WAITING) or {"through": 0, "numbers": []}

    def _list(self, number: int) -> None:
        """Before the job changes: after a power cut the list may hold too much, but never too little."""
        index = self._listed()
        if number <= index["through"] and number not in index["numbers"]:
            self._index.put(_WAITING, index | {"numbers": [*index["numbers"], number]})


def _is_waiting(record: JobRecord) -> bool:
    return record["status"] == "open" or bool(record.get("unsettled")) or waits_for_batch(record)


def work_of(record: JobRecord) -> tuple[object, ...]:
    """All that a step, an approval or a booking is based on."""
    parts = record["status"], record["ink_set"], record["conditions"], record["steps"], record["undone"]
    return *parts, record.get("batches", [])


def _check_unmoved(job: Job, record: JobRecord) -> None:
    if work_of(record) != work_of(job.record):
        raise InkmatchError("This job has moved on at another login. Open it again.")
