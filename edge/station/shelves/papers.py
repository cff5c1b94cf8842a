"""Other papers to print on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from edge.errors import InkmatchError
from edge.samples import Sample, SampleRecord
from edge.station.checks import checked_name, spectrum_of
from edge.station.ink_sets.sets import InkSets
from edge.store import Named, Store

if TYPE_CHECKING:
    from edge.station.shop.setups import Lesson


class Papers:
    """One reading of each paper that jobs may be printed on."""

    def __init__(self, store: Store) -> None:
        self._records: Named[SampleRecord] = store.named("papers")
        self._ink_sets = InkSets(store)

    def names(self) -> list[str]:
        return self._records.names()

    def get(self, name: str) -> Sample:
        record = self._records.get(name)
        if record is None:
            raise InkmatchError(
                f'There is no paper "{name}". Measure it first, or see `inkmatch papers list`.'
            )
        return Sample.from_record(record)

    def add(self, name: str, reading: Sample) -> Sample:
        """A reading that had the name before goes to the deleted ones."""
        paper = replace(
            reading, name=checked_name(name, "a paper"), reflectance=spectrum_of(reading), inks={}
        )
        if self._records.get(paper.name) not in (None, paper.to_record()):
            self._records.delete(paper.name)
        self._records.put(paper.name, paper.to_record())
        return paper

    def learn(self, name: str, ink_set: str, prints: Sequence[Sample]) -> "Lesson":
        """Teaches an ink set how it prints on this paper. A new paper takes its reading from a sample without ink."""
        from edge.station.shop.setups import teach_paper

        bare = [one for one in prints if not any(one.inks.values())]
        paper = self.add(name, bare[0]) if bare and name not in self.names() else self.get(name)
        return teach_paper(self._ink_sets, ink_set, paper, prints)

    def delete(self, name: str) -> None:
        self._records.delete(name)

    def undelete(self, name: str) -> None:
        self._records.undelete(name)

    def deleted(self) -> list[str]:
        return self._records.deleted()
