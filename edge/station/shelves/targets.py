"""Targets that are kept for later."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_name
from edge.station.colour.tolerance import checked_limits
from edge.store import Numbered, Store


class Target(NamedTuple):
    id: int
    sample: Sample


class Targets:
    def __init__(self, store: Store) -> None:
        self._records: Numbered[SampleRecord] = store.numbered("targets")

    def all(self) -> list[Target]:
        """Newest first."""
        return [Target(number, Sample.from_record(record)) for number, record in self._records.newest()]

    def named(self, text: str) -> list[Target]:
        """Those whose name holds all the words."""
        words = text.casefold().split()
        return [one for one in self.all() if all(word in one.sample.name.casefold() for word in words)]

    def add(self, samples: Iterable[Sample]) -> list[Target]:
        """Keeps all of them or none, skipping those that are kept already, and returns the new ones."""
        known = {_identity(target.sample) for target in self.all()}
        fresh = list({_identity(one): one for one in samples if _identity(one) not in known}.values())
        # Stored last to first, a file's samples list in the file's order.
        numbers = self._records.add_all([sample.to_record() for sample in reversed(fresh)])
        return [Target(number, sample) for number, sample in zip(reversed(numbers), fresh, strict=True)]

    def export(self, path: Path, file_format: str | None = None) -> int:
        from edge.formats import write_samples

        samples = [target.sample for target in self.all()]
        if not samples:
            raise InkmatchError("There are no targets to export. Measure or import one first.")
        write_samples(path, samples, file_format)
        return len(samples)

    def rename(self, number: int, name: str) -> None:
        name = checked_name(name, "a target")
        self._records.update(number, lambda record: record | {"name": name})

    def set_limits(self, number: int, limits: Mapping[str, float]) -> None:
        """The target's own tolerance. With none, each job's holds."""
        checked = checked_limits(limits)
        self._records.update(
            number, lambda record: replace(Sample.from_record(record), limits=checked).to_record()
        )

    def delete(self, number: int) -> None:
        self._records.delete(number)

    def undelete(self, number: int) -> None:
        self._records.undelete(number)

    def deleted(self) -> list[Target]:
        return [Target(number, Sample.from_record(record)) for number, record in self._records.deleted()]


def _identity(sample: Sample) -> tuple[object, ...]:
    return (
        sample.name,
        sample.reflectance,
        sample.lab,
        (sample.illuminant, sample.observer) if sample.lab else (),
    )
