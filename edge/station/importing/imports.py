"""Imports what was previewed, and remembers the corrections that it took."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats.dialects.ink_set_file import read_ink_set
from edge.samples import Sample
from edge.station.importing.corrections import Corrections
from edge.station.importing.previews import Preview, ReadOptions, preview_mixes
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets, Progress, no_progress
from edge.station.shelves.targets import Target, Targets
from edge.station.shop.refreshing import samples_changed
from edge.store import Store

_FAMILIES = ("M", "SC")  # measurement conditions, and a sphere's specular modes


class Imports:
    def __init__(self, store: Store) -> None:
        self._store, self._sets = store, InkSets(store)
        self.corrections = Corrections(store)

    def preview_set(self, paths: Sequence[Path], name: str | None, options: ReadOptions) -> Preview:
        """Of mix tables and exported sets. Where a table has several kinds of reading, the set's own is taken."""
        exported = {path: content for path in paths if (content := read_ink_set(path))}
        own = (
            [one.sample for one in self._sets.get(name).samples if not one.from_job]
            if name in self._sets.names()
            else []
        )
        kinds = _kinds(own)
        if not options.prefer and len(kinds) == 1:
            options = replace(options, prefer=kinds[0])
        if name in self._sets.names():
            options = replace(options, hints=replace(options.hints, inks=self._sets.get(name).inks.copy))
        found = preview_mixes([path for path in paths if path not in exported], options)
        found.paths = paths
        for content in exported.values():
            found.inks = list(dict.fromkeys([*found.inks, *content["inks"]]))
            records = [*content["substrates"], *(entry["sample"] for entry in content["samples"])]
            found.samples += map(Sample.from_record, records)
        found.problem = found.problem or _mixed_kinds(
            kinds, _kinds(found.samples) if len(exported) < len(paths) else []
        )
        return found

    def lacks_paper(self, preview: Preview, name: str) -> bool:
        """Whether this would start a set without its bare substrate, as a formula book may."""
        return all(sample.inks for sample in preview.samples) and name not in self._sets.names()

    def import_set(
        self,
        preview: Preview,
        name: str | None,
        progress: Progress = no_progress,
        paper: Sample | None = None,
    ) -> InkSet:
        """`paper` is a reading of the bare substrate, for tables that lack one."""
        options = preview.checked().options
        if paper and name:
            samples = [replace(paper, inks={}), *preview.samples]
            ink_set = self._sets.add_samples(name, samples, inks=preview.inks, progress=progress)
        else:
            ink_set = self._sets.import_files(
                preview.paths,
                name,
                progress,
                scale=options.scale,
                encoding=options.encoding,
                prefer=options.prefer,
                hints=options.hints,
            )
        self.corrections.keep(preview.account.tables)
        return samples_changed(self._sets, ink_set)

    def import_targets(self, preview: Preview) -> list[Target]:
        """The new ones."""
        added = Targets(self._store).add(preview.checked().samples)
        self.corrections.keep(preview.account.tables)
        return added


def _kinds(samples: Sequence[Sample]) -> list[str]:
    return sorted({one.origin.condition for one in samples if one.origin.condition.startswith(_FAMILIES)})


def _mixed_kinds(own: list[str], new: list[str]) -> InkmatchError | None:
    for family in _FAMILIES:
        had, brought = ([kind for kind in kinds if kind.startswith(family)] for kinds in (own, new))
        if len(brought) > 1 or (had and not set(brought) <= set(had)):
            return InkmatchError(
                f"That would mix {' and '.join(sorted({*had, *brought}))} readings in one ink set, and they differ. "
                "Keep a set for each kind. Where a file has several, choose one with --prefer."
            )
    return None
