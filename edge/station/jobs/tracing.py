"""What the jobs' records tell of the stock: where a lot went, what is in a tin, and how much was used when."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from edge.errors import InkmatchError
from edge.station.jobs.records import JobRecord, StepRecord, weighings
from edge.station.recipes.recipe import Pour
from edge.station.shelves.leftovers import Leftover, Leftovers
from edge.store import Numbered, Store
from edge.wording.inkroom import stock as words

PERIODS: dict[str, Callable[[date], str]] = {
    "day": date.isoformat,
    "week": lambda day: "{}-W{:02}".format(*day.isocalendar()),
    "month": lambda day: f"{day.year}-{day.month:02}",
    "year": lambda day: str(day.year),
}


class Holder(NamedTuple):
    """Ink with a lot in it: a job's trial buckets, one of its production batches, or a tin."""

    kind: Literal["job", "batch", "tin"]
    number: int  # of the job, or of the tin
    name: str
    ink_set: str
    grams: float  # that were mixed; of a tin, that are left
    bases: tuple[str, ...]  # that are of this lot
    customer: str
    order: str
    time: str


class Use(NamedTuple):
    period: str
    ink_set: str
    base: str
    grams: float
    jobs: int


class Tracing:
    """It reads the records themselves, the deleted ones too, so there is no index that could fall behind."""

    def __init__(self, store: Store) -> None:
        self._jobs: Numbered[JobRecord] = store.numbered("jobs")
        self._leftovers = Leftovers(store)

    def holding(self, lot: str) -> list[Holder]:
        """Jobs and then tins, newest first. Case does not count."""
        if not (lot := lot.strip()):
            raise InkmatchError("Name the lot to look for.")
        found = [holder for entry in self._jobs.mentioning(lot) for holder in _in_job(*entry, lot.casefold())]
        for tin in self._leftovers.mentioning(lot):
            if bases := _bases_of(lot.casefold(), [tin.lots]):
                found.append(Holder("tin", tin.id, tin.name, tin.ink_set, tin.grams, bases, "", "", tin.kept))
        return found

    def ancestry(self, number: int) -> list[Leftover]:
        """The tin, and then each tin that went into it, however long ago."""
        deleted = {tin.id: tin for tin in self._leftovers.deleted()}
        tins, seen = [deleted.get(number) or self._leftovers.get(number)], {number}
        for tin in tins:  # it grows on the way
            for earlier in tin.from_tins:
                if earlier not in seen and (found := deleted.get(earlier) or self._leftovers.find(earlier)):
                    seen.add(earlier)
                    tins.append(found)
        return tins

    def contents(self, number: int) -> list[str]:
        """What went into a tin, as lines to show."""
        tin, *earlier = self.ancestry(number)
        job = self._jobs.get(tin.job) if tin.job else None
        about = [job.get("customer", ""), job.get("order", "")] if job else []
        percents = Pour.of(tin.inks, 100).bases if tin.inks is not None else {}
        lines: list[str] = [words.tin_origin(tin.id, tin.name, tin.job, tin.kept[:10], about)]
        lines += [words.recipe_unknown()] * (tin.inks is None or tin.estimated)
        lines += [
            "  " + words.base_in_tin(base, percents.get(base), tin.lots.get(base, []))
            for base in dict.fromkeys([*percents, *tin.lots])
        ]
        if earlier:
            lines.append(words.holds_tins())
            lines += [
                "  " + words.tin_origin(one.id, one.name, one.job, one.kept[:10], []) for one in earlier
            ]
        return lines

    def use(self, since: date | None = None, until: date | None = None, by: str = "month") -> list[Use]:
        """What closed jobs took from the stock, by the day of each weighing. Both dates are included."""
        if by not in PERIODS:
            raise InkmatchError(f'There is no period "{by}". Use one of: {", ".join(PERIODS)}.')
        if since and until and since > until:
            raise InkmatchError(f"The period ends on {until}, before it begins. Swap the dates.")
        sums: dict[tuple[str, str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for number, record in (*self._jobs.newest(), *self._jobs.deleted()):
            for step in weighings(record) if record["status"] != "open" else ():
                day = date.fromisoformat(_time_of(step, record)[:10])
                if (since or day) <= day <= (until or day):
                    for base, grams in Pour.from_record(step["pour"]).bases.items():
                        sums[PERIODS[by](day), record["ink_set"], base][number] += grams
        return [Use(*key, round(sum(jobs.values()), 4), len(jobs)) for key, jobs in sorted(sums.items())]


def write_use(path: Path, uses: Sequence[Use]) -> None:
    from edge.formats.syntax.cells import guarded
    from edge.station.csv_files import write_csv

    rows = [(one.period, guarded(one.ink_set), guarded(one.base), one.grams, one.jobs) for one in uses]
    write_csv(path, [("period", "ink set", "base", "grams", "jobs"), *rows])


def _in_job(number: int, record: JobRecord, lot: str) -> Iterator[Holder]:
    """A weighing that was taken back is listed too: its ink was mixed, and may have been used."""
    withdrawn = [step for step in (*record["undone"], *record.get("set_aside", ())) if step.get("as_weighed")]
    groups: list[tuple[Literal["job", "batch"], list[StepRecord]]] = [("job", [])]
    for step in weighings(record) + withdrawn:
        if step["kind"] == "batch" or (step["kind"] == "duct" and len(groups) == 1):
            groups.append(("batch", []))
        groups[-1 if step["kind"] in ("batch", "duct") else 0][1].append(step)
    for kind, steps in groups:
        if bases := _bases_of(lot, [step["stamp"]["lots"] for step in steps if "stamp" in step]):
            standing = [step for step in steps if step not in withdrawn] or steps[:1]
            grams = round(sum(Pour.from_record(step["pour"]).total for step in standing), 4)
            about = record.get("customer", ""), record.get("order", ""), _time_of(steps[0], record)
            yield Holder(kind, number, record["target"]["name"], record["ink_set"], grams, bases, *about)


def _bases_of(lot: str, noted: Sequence[Mapping[str, Sequence[str]]]) -> tuple[str, ...]:
    found = (base for lots in noted for base, named in lots.items() for one in named if one.casefold() == lot)
    return tuple(dict.fromkeys(found))


def _time_of(step: StepRecord, record: JobRecord) -> str:
    return step["stamp"]["time"] if "stamp" in step else record["started"]
