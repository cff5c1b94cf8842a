"""Building an ink set at the bench: weigh, print and measure one step at a time, with breaks allowed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.builder.steps import Draft as Draft
from edge.station.builder.steps import DraftRecord, StepRecord, weighable
from edge.station.builder.steps import DraftStep as DraftStep
from edge.station.checks import checked_grams, checked_name, spectrum_of, within
from edge.station.ink_sets.ink_set import InkSet, same_name
from edge.station.ink_sets.names import checked_ink
from edge.station.ink_sets.sets import MOST_SET_INKS, InkSets, Progress, no_progress
from edge.station.recipes.recipe import Pour
from edge.store import Named, Store
from edge.wording.inkroom.planning import next_round
from edge.wording.message import Message

USUAL_STEPS = (1.0, 3.0, 8.0, 18.0, 35.0, 60.0, 100.0)
MOST_STEPS = 20
USUAL_BATCH = 20.0  # grams: enough to stir and to ink a proofer twice


class Drafts:
    def __init__(self, store: Store) -> None:
        self._records: Named[DraftRecord] = store.named("drafts")
        self._ink_sets = InkSets(store)

    def names(self) -> list[str]:
        return self._records.names()

    def get(self, name: str) -> Draft:
        return Draft(name, _existing(name, self._records.get(name)))

    def start(
        self,
        name: str,
        inks: Sequence[str],
        steps: Sequence[float] = USUAL_STEPS,
        batch: float = USUAL_BATCH,
        resolution: float = 0.01,
    ) -> Draft:
        """Plans a ladder for each ink. If an ink set has this name, finishing will add to it."""
        return self._start(name, _ladders(inks, steps, batch, resolution), resolution)

    def plan(
        self, name: str, inks: Sequence[str], count: int, batch: float = USUAL_BATCH, resolution: float = 0.01
    ) -> tuple[Draft, list[Message]]:
        """Starts a draft, or adds to it, with the prints that teach most; and says what they will gain.

        `inks` are those that neither the draft nor the ink set of this name has yet.
        """
        from edge.station.builder.planning import plan_prints

        draft = self.get(name) if name in self.names() else None
        resolution = draft.resolution if draft else resolution
        _check_batch(batch, resolution)
        ink_set = self._ink_set(name)
        learnt = {one.sample.name for one in ink_set.samples} if ink_set else set()
        pending = [step.percents for step in draft.steps[1:] if step.name not in learnt] if draft else []
        plan = plan_prints(ink_set, inks, count, pending)
        steps = [_open_step(weighable(percents, batch, resolution)) for percents in plan.prints]
        for step in steps:
            step["planned"] = True
        if draft is None:
            return self._start(name, steps, resolution), plan.notes
        return self._edit(name, lambda record: record["steps"].extend(steps)), plan.notes

    def outlook(self, ink_set: InkSet) -> Message:
        """What a further round of ten planned prints would gain."""
        from edge.station.builder.planning import plan_prints

        gain = plan_prints(ink_set, [], 10).gain
        return next_round(gain.now or gain.after, gain.after)

    def _ink_set(self, name: str) -> InkSet | None:
        return self._ink_sets.get(name) if name in self._ink_sets.names() else None

    def _start(self, name: str, steps: list[StepRecord], resolution: float) -> Draft:
        name = checked_name(name, "an ink set")

        def create(old: DraftRecord | None) -> DraftRecord:
            if old is not None:
                raise InkmatchError(
                    f'"{name}" is being built already. Go on with it, or choose another name.'
                )
            return {"resolution": resolution, "steps": [_open_step(Pour()), *steps], "set_aside": []}

        return Draft(name, self._records.update(name, create))

    def add_ladders(self, name: str, inks: Sequence[str], steps: Sequence[float], batch: float) -> Draft:
        """Plans further inks, or further steps of an ink, after those that there are."""

        def change(record: DraftRecord) -> None:
            known = Draft(name, record).inks
            spelled = [same_name(ink, known) or ink for ink in inks]
            within(len({*known, *spelled}), 1, MOST_SET_INKS, "The number of inks")
            record["steps"] += _ladders(spelled, steps, batch, record["resolution"])

        return self._edit(name, change)

    def record(self, name: str, number: int, reading: Sample | None) -> Draft:
        """Saves a step's reading or, given None, opens the step again. An earlier reading is set aside."""
        stored = replace(reading, reflectance=spectrum_of(reading)).to_record() if reading else None

        def change(record: DraftRecord) -> None:
            step = record["steps"][number]
            if step["reading"]:
                record["set_aside"].append(step.copy())
            step["reading"] = stored

        return self._edit(name, change)

    def reweigh(self, name: str, number: int, ink_grams: float, extender_grams: float) -> Draft:
        """What was really weighed for a step. It need not be as planned, as long as it is known."""
        return self.weighed(
            name, number, Pour({self.get(name).steps[number].ink or "": ink_grams}, extender_grams)
        )

    def weighed(self, name: str, number: int, pour: Pour) -> Draft:
        """The same, for a step of any number of inks."""
        for grams in pour.inks.values():
            checked_grams(grams, "The ink", 0.0001)
        checked_grams(pour.extender, "The extender")

        def change(record: DraftRecord) -> None:
            step = record["steps"][number]
            if step["ink"] is None:
                raise InkmatchError("The bare paper has nothing to weigh. Just measure it.")
            if set(pour.inks) != set(step["pour"]["inks"]):
                raise InkmatchError(
                    f"This step holds {', '.join(step['pour']['inks'])}. Give the grams of each."
                )
            step["pour"] = pour.to_record()
            step["weighed"] = True

        return self._edit(name, change)

    def finish(self, name: str, progress: Progress = no_progress) -> InkSet:
        """Makes the ink set from what is measured. With steps still open, the draft stays, to be finished again.

        Steps that are new to the set count as printed with the deliveries now in use.
        """
        from edge.station.shop.refreshing import samples_changed

        draft = self.get(name)
        samples = [step.sample for step in draft.steps if step.sample]
        ink_set = self._ink_sets.add_samples(
            name, samples, inks=draft.inks, progress=progress, printed_now=True
        )
        if outdated := _outdated(draft, ink_set):
            ink_set = self._ink_sets.judge(name, outdated, exclude=True, progress=progress)
        ink_set = samples_changed(self._ink_sets, ink_set)
        if draft.next_step is None:
            self.delete(name)
        return ink_set

    def delete(self, name: str) -> None:
        self._records.delete(name)

    def undelete(self, name: str) -> None:
        self._records.undelete(name)

    def deleted(self) -> list[str]:
        """Those that were finished are among them."""
        return self._records.deleted()

    def _edit(self, name: str, change: Callable[[DraftRecord], None]) -> Draft:
        def changed(record: DraftRecord | None) -> DraftRecord:
            record = _existing(name, record)
            change(record)
            return record

        return Draft(name, self._records.update(name, changed))


def _existing(name: str, record: DraftRecord | None) -> DraftRecord:
    if record is None:
        raise InkmatchError(f'No ink set "{name}" is being built. Start it first.')
    return record


def _outdated(draft: Draft, ink_set: InkSet) -> list[int]:
    """The samples from an earlier fit of this draft that have been remade or reweighed since."""
    valid = {(_amounts(step.percents), step.reading.reflectance) for step in draft.steps if step.reading}
    spectra = {spectrum for _, spectrum in valid} | {reading.reflectance for reading in draft.set_aside}
    inks = {ink_set.ink_named(ink) for step in draft.measured for ink in step.percents}
    return [
        one.number
        for one in ink_set.samples
        if one.sample.reflectance in spectra and set(one.sample.inks) <= inks and not one.excluded
        if (_amounts(one.sample.inks), one.sample.reflectance) not in valid
    ]


def _amounts(percents: Mapping[str, float]) -> tuple[float, ...]:
    """Without the names, which the set may spell otherwise."""
    return tuple(sorted(percents.values()))


def _ladders(
    inks: Sequence[str], steps: Sequence[float], batch: float, resolution: float
) -> list[StepRecord]:
    inks = list({checked_ink(ink).casefold(): ink.strip() for ink in inks}.values())
    within(len(inks), 1, MOST_SET_INKS, "The number of inks")
    within(len(set(steps)), 1, MOST_STEPS, "The number of steps")
    _check_batch(batch, resolution)
    return [
        _open_step(weighable({ink: within(percent, 0.001, 100, "A step, in percent,")}, batch, resolution))
        for ink in inks
        for percent in sorted(set(steps))
    ]


def _check_batch(batch: float, resolution: float) -> None:
    checked_grams(batch, "Each step's batch", 10 * within(resolution, 0.0001, 1000, "The scale's resolution"))


def _open_step(pour: Pour) -> StepRecord:
    return {"ink": next(iter(pour.inks), None), "pour": pour.to_record(), "reading": None}
