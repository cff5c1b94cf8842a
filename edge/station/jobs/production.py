"""The batch for the run: the approved recipe in today's inks, at the size that the order needs."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import checked_grams, within
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.station.jobs.job import Job, Step
from edge.station.jobs.ledger import Ledger
from edge.station.jobs.records import JobRecord
from edge.station.jobs.settling import free_tins, mark_unsettled, spoken_for
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import EXTENDER, LeftoverUse, Pour, Recipe
from edge.station.shelves.leftovers import Leftover, Leftovers
from edge.station.shelves.strengths import learnt_strengths, relative_strengths, restated
from edge.station.stock.masses import UNITS, mass_text
from edge.station.stock.stamps import stamp_for
from edge.station.stock.stock import base_named, levels_of
from edge.store import Store
from edge.wording.inkroom import stock as words
from edge.wording.message import Message

# Our choices.
_WORTH_OPENING = 0.25  # of a tin; or
_WORTH_WEIGHING = 0.05  # of the batch
_MOST_TINS = 6
_TRACE = 0.002  # of a base, which no eye misses
_SAME_STRENGTH = 0.02  # about what a weighing by hand is off
_ON_COLOUR = 0.3  # of the tolerance: the approved print may have used up the rest


class BatchPlan(NamedTuple):
    pour: Pour
    shortages: tuple[Message, ...]  # one for each base of which there is too little
    warnings: tuple[str, ...]
    unit: str | None = None


class Production:
    """Record the weighing with `Jobs.weighed`. `Jobs.settle` then books it."""

    def __init__(self, store: Store) -> None:
        self._ledger = Ledger(store)
        self._ink_sets = InkSets(store)
        self._leftovers = Leftovers(store)

    def plan(self, job: Job, grams: float, leftovers: bool = True, unit: str | None = None) -> BatchPlan:
        """What to weigh, checked against the stock. Nothing is saved."""
        _check_approved(job)
        if unit not in (None, *UNITS):
            raise InkmatchError(f'There is no unit "{unit}". Use {", ".join(UNITS)}.')
        ink_set, resolution = self._ink_sets.get(job.ink_set), job.conditions.resolution
        recipe = bucket_again(job, ink_set, replace(job.conditions, batch=grams))
        pour = recipe.pour or Pour()
        if leftovers:
            tins = free_tins(self._ledger, self._leftovers, job.ink_set, job.id)
            pour = _with_tins(pour, tins, ink_set, resolution)
        promised = spoken_for(self._ledger, job.ink_set, job.id).bases
        shortages, warnings = [], [*[words.batch_of_doubted_print()] * bool(job.doubts), *recipe.warnings]
        for level in levels_of(ink_set):
            if level.grams is not None and (needed := pour.bases.get(level.base)):
                there = max(level.grams - promised[level.base], 0.0)
                if needed > there + resolution / 2:
                    shortages.append(
                        words.short_of(level.base, mass_text(needed, unit), mass_text(there, unit))
                    )
                elif level._replace(grams=there - needed).is_low:
                    warnings.append(words.will_run_low(level.base, mass_text(max(there - needed, 0), unit)))
        return BatchPlan(pour, tuple(shortages), tuple(warnings), unit)

    def start(self, job: Job, plan: BatchPlan, force: bool = False) -> Job:
        """Saves the plan as `job.to_weigh`, in place of one that was never weighed."""
        _check_approved(job)
        if plan.shortages and not force:
            raise InkmatchError(f"{plan.shortages[0]} Mix less, or count the stock again.")

        stamp = stamp_for(plan.pour, self._ink_sets.get(job.ink_set), self._leftovers, job.operator)

        def change(record: JobRecord) -> None:
            weighed = [step for step in record.get("batches", ()) if step.get("as_weighed")]
            record["batches"] = [*weighed, Step("batch", plan.pour, stamp=stamp, unit=plan.unit).to_record()]

        return self._ledger.amend(job, change)

    def add(self, job: Job, pour: Pour) -> Job:
        """Records an addition that was made to the ink on the press."""
        _check_approved(job)
        if job.to_weigh:
            raise InkmatchError("The production batch is not weighed yet. Weigh it, or take it back.")
        ink_set = self._ink_sets.get(job.ink_set)
        pour = checked_pour(pour, ink_set)
        step = Step(
            "duct", pour, as_weighed=True, stamp=stamp_for(pour, ink_set, self._leftovers, job.operator)
        )

        def change(record: JobRecord) -> None:
            mark_unsettled(record, "stock")
            record.setdefault("batches", []).append(step.to_record())

        return self._ledger.amend(job, change)

    def take_back(self, job: Job) -> Job:
        """Withdraws the last batch or addition. One that was weighed stays on record for tracing its lots."""
        if not job.batches:
            raise InkmatchError("This job has no production batch to take back.")

        def change(record: JobRecord) -> None:
            if record["batches"][-1].get("as_weighed"):
                mark_unsettled(record, "stock")
                record.setdefault("set_aside", []).append(record["batches"][-1])
            record["batches"].pop()

        return self._ledger.amend(job, change)


def _check_approved(job: Job) -> None:
    if job.status != "approved":
        raise InkmatchError("Only an approved job is mixed for the run. Approve a print first.")


def weighing_cautions(job: Job, ink_set: InkSet, shelf: Leftovers) -> list[str]:
    """For a job with something to weigh, or an approved one."""
    step = (job.batches if job.status == "approved" and job.batches else job.poured)[-1]
    if job.to_weigh:
        then = step.stamp.strengths if step.stamp else {}
        today = stamp_for(job.to_weigh, ink_set, shelf, "").strengths
        changed = [ink for ink, strength in then.items() if abs(strength / today[ink] - 1) > _SAME_STRENGTH]
        return [words.delivery_changed(changed)] if changed else []
    notes: list[str] = []
    if step.kind == "batch" and step.pour and step.planned and not step.on_plan:
        matcher = Matcher(ink_set, job.conditions)
        planned = matcher.predict([Sample("", inks=step.planned.percents)])[0]
        off = matcher.described(job.conditions.goal(planned), [ink_set.fractions(step.pour.percents)])[0].de00
        notes += [words.batch_is_off(off)] * (off > _ON_COLOUR * job.conditions.tolerance)
    low = [level for level in levels_of(ink_set) if level.is_low and level.base in job.bucket.bases]
    return notes + [words.running_low(level.base, mass_text(level.grams or 0)) for level in low]


def checked_pour(pour: Pour, ink_set: InkSet) -> Pour:
    """In the set's own spelling, and without the lines of which nothing was weighed."""
    inks: dict[str, float] = {}
    for name, grams in pour.inks.items():
        if checked_grams(grams, name):
            ink = ink_set.ink_named(name)
            inks[ink] = inks.get(ink, 0.0) + grams
    tins = [tin for tin in pour.leftovers if checked_grams(tin.grams, "The leftover")]
    checked = Pour(inks, checked_grams(pour.extender, EXTENDER)).with_leftovers(tins)
    if checked.total <= 0:
        raise InkmatchError("Nothing was weighed. Enter the grams, or undo the step.")
    return checked


def formula_percents(amounts: Iterable[tuple[str, float]], ink_set: InkSet) -> dict[str, float]:
    """Amounts with the extender among them are parts of any size. Else they are percent."""
    parts: dict[str, float] = {}
    for name, amount in amounts:
        base = base_named(ink_set, name)
        parts[base] = parts.get(base, 0.0) + within(amount, 0, 1e8, f"The amount of {name}")
    total = sum(parts.values())
    if EXTENDER not in parts and total > 100 + 1e-6:
        raise InkmatchError(
            f"The inks add up to {total:g} %. For a formula in parts or grams, name the extender too, even with 0."
        )
    whole = total if EXTENDER in parts else 100
    percents = {ink: 100 * part / whole for ink, part in parts.items() if part and ink != EXTENDER}
    if not percents:
        raise InkmatchError("That formula holds no ink. Give the amount of at least one.")
    return percents


def bucket_again(job: Job, ink_set: InkSet, conditions: Conditions) -> Recipe:
    """The bucket's colour as one fresh weighing from today's deliveries, whatever the stock."""
    relative = relative_strengths(
        ink_set, _strengths_then(job, ink_set), None if job.status == "open" else job.id
    )
    percents = restated(job.bucket.percents, relative)
    notes: list[str] = [words.adjusted(list(relative))] if relative else []
    if (total := sum(percents.values())) > 100 + 1e-6:
        percents = {ink: 100 * percent / total for ink, percent in percents.items()}
        notes.append(words.too_weak_now(100 - 100**2 / total))
    if job.estimated:
        notes.append(words.estimated_recipe())
    recipe = weighed_as_given(job.target, ink_set, conditions, percents)
    return replace(recipe, warnings=(*notes, *recipe.warnings))


def _strengths_then(job: Job, ink_set: InkSet) -> dict[str, float]:
    """The first release noted none with a weighing. What its set did not learn counts as of the first delivery."""
    if job.status != "approved" or job.strengths.keys() >= job.bucket.percents.keys():
        return job.strengths
    learnt = learnt_strengths(ink_set, job.approved_print.reflectance or ()) or {}
    return dict.fromkeys(job.bucket.percents, 1.0) | learnt | job.strengths


def weighed_as_given(
    target: Sample, ink_set: InkSet, conditions: Conditions, percents: dict[str, float]
) -> Recipe:
    """Rounded to the scale, but not cut to the stock or to the job's caps: that would change its colour."""
    matcher = Matcher(ink_set, replace(conditions, caps={}, excluded=()))
    matcher.stock[:] = 1e12
    return matcher.appraise(target, percents)


def _with_tins(pour: Pour, tins: list[Leftover], ink_set: InkSet, resolution: float) -> Pour:
    """The same recipe with tins in place of fresh ink, the oldest first.

    A production batch is not proofed. So a tin serves only if its recipe is known and it holds no other ink.
    """
    missing = pour.bases
    uses: list[LeftoverUse] = []
    for tin in reversed(tins):
        if not tin.inks or tin.estimated or tin.grams < resolution or len(uses) == _MOST_TINS:
            continue
        shares = restated(
            {ink: part / 100 for ink, part in tin.inks.items()}, tin.relative_strengths(ink_set)
        )
        shares[EXTENDER] = 1 - sum(shares.values())  # below 0 for a tin that is stronger than today's inks
        # Half a step of the scale is allowed for, or rounding would keep a tin of this very recipe from being used up.
        room = [
            (missing[base] + resolution / 2) / share if base in missing else 0.0
            for base, share in shares.items()
            if share > 1e-9
        ]
        most = min(tin.grams, sum(missing.values()), *room)
        grams = round(int(most / resolution + 1e-6) * resolution, 6)
        if grams and grams >= min(_WORTH_OPENING * tin.grams, _WORTH_WEIGHING * pour.total):
            uses.append(LeftoverUse(tin.id, tin.name, grams, tin.inks, False))
            missing |= {
                base: max(missing.get(base, 0.0) - grams * share, 0.0) for base, share in shares.items()
            }
    if uses and all(grams <= _TRACE * pour.bases.get(base, 0.0) for base, grams in missing.items()):
        missing = {}  # only rounding keeps the tins from being the whole batch
    fresh = {base: round(round(grams / resolution) * resolution, 6) for base, grams in missing.items()}
    extender = fresh.pop(EXTENDER, 0.0)
    return Pour({ink: grams for ink, grams in fresh.items() if grams}, extender).with_leftovers(uses)
