"""Finding jobs, naming them and deleting them."""

from collections.abc import Iterator

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import checked_name
from edge.station.jobs.job import Job
from edge.station.jobs.ledger import Ledger, work_of
from edge.station.jobs.records import JobRecord, waits_for_batch
from edge.store import Store


class JobHistory:
    """The part of `Jobs` that takes no step."""

    def __init__(self, store: Store) -> None:
        self._ledger = Ledger(store)
        self._records = self._ledger.records

    def get(self, number: int) -> Job:
        record = self._records.get(number)
        if record is None:
            raise InkmatchError(f"There is no job {number}. See the job history for its number.")
        return Job(number, record)

    def moved_on(self, job: Job) -> Job | None:
        """The job as it is now, if another login has taken a step in it."""
        record = self._records.get(job.id)
        return Job(job.id, record) if record and work_of(record) != work_of(job.record) else None

    def unfinished(self) -> list[Job]:
        """The open jobs and those whose production batch is still to be weighed, newest first."""
        return [
            Job(number, record)
            for number, record in self._ledger.waiting().items()
            if record["status"] == "open" or waits_for_batch(record)
        ]

    def history(self, text: str = "") -> Iterator[Job]:
        """Newest first, read only as far as the caller goes.

        With `text`, those that have each of its words in their name, customer, order or operator.
        """
        words = text.casefold().split()
        for number, record in self._records.newest():
            about = record.get("customer", ""), record.get("order", ""), record.get("operator", "")
            searched = " ".join([record["target"]["name"], *about]).casefold()
            if all(word in searched for word in words):
                yield Job(number, record)

    def nearest(self, colour: Sample, count: int = 20) -> list[tuple[float, Job]]:
        """The jobs whose targets are nearest to a colour, each with its ΔE00. This reads the whole history."""
        from edge.station.colour.nearness import nearest

        targets = ((number, record["target"]) for number, record in self._records.newest())
        return [(de00, self.get(number)) for de00, number in nearest(colour, targets, count)]

    def rename(self, job: Job, name: str) -> Job:
        name = checked_name(name, "a job")
        return self._ledger.edit(job, lambda record: record["target"].update({"name": name}))

    def describe(
        self, job: Job, customer: str | None = None, order: str | None = None, operator: str | None = None
    ) -> Job:
        """None leaves a field as it is. Earlier weighings keep the operator that they had."""
        return self._ledger.edit(job, lambda record: self._describe(record, customer, order, operator))

    @staticmethod
    def _describe(record: JobRecord, customer: str | None, order: str | None, operator: str | None) -> None:
        if customer is not None:
            record["customer"] = customer.strip() and checked_name(customer, "a customer")
        if order is not None:
            record["order"] = order.strip() and checked_name(order, "an order")
        if operator is not None:
            record["operator"] = operator.strip() and checked_name(operator, "an operator")

    def delete(self, number: int) -> None:
        self._records.delete(number)

    def undelete(self, number: int) -> None:
        self._ledger.undelete(number)

    def deleted(self) -> list[Job]:
        return [Job(*entry) for entry in self._records.deleted()]
