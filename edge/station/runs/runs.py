"""Keeps runs. Each step is saved before it returns, and takes no longer as a run grows."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from itertools import takewhile

import numpy as np

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import checked_grams, checked_name, spectrum_of
from edge.station.colour.colorimetry import density_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.station.jobs.job import Job
from edge.station.jobs.loop import Jobs
from edge.station.jobs.production import Production
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.recipe import Pour
from edge.station.recipes.verdict import judge
from edge.station.runs.advice import Advice, advise
from edge.station.runs.run import ColourRecord, EntryRecord, ResultRecord, Run, RunRecord, Standard, Watched
from edge.store import Numbered, Store

# These are our choices.
MOST_COLOURS = MOST_POSITIONS = 12  # as many as the largest presses have units
_FARTHEST_PULL = 12.0  # ΔE00. No running press is this far off, so such a reading is of something else
_PLAINLY = 2.0  # the next nearest colour is this many times as far,
_PLAINLY_BY = 1.0  # and this much further still, in ΔE00


def colour_of_job(job: Job) -> ColourRecord:
    """The approved print is its OK sheet, unless that was doubted."""
    if job.status != "approved":
        raise InkmatchError(f"Job {job.id} is not approved. Approve it, or start a run on its target alone.")
    record = colour_of_target(job.target, job.conditions)
    record.update(
        {"job": job.id, "ink_set": job.ink_set, "inks": job.bucket.percents, "thickness": job.thickness}
    )
    if not job.standings[-1].doubts:
        record["ok_sheet"] = _bare(job.approved_print).to_record()
    return record


def colour_of_target(target: Sample, conditions: Conditions) -> ColourRecord:
    conditions.goal(target)  # refuses what is no colour
    return {"target": _bare(target).to_record(), "conditions": conditions.to_record()}


def with_tolerance(colour: ColourRecord, tolerance: float | None, limits: dict[str, float]) -> ColourRecord:
    """A run is often allowed more than the ink room was. None leaves the tolerance as it is."""
    own = Conditions.from_record(colour["conditions"])
    tolerance = own.tolerance if tolerance is None else tolerance
    return colour | {"conditions": replace(own, tolerance=tolerance, limits=limits).to_record()}


class Runs:
    """Methods take a `Run` and bring it up to date, with what other logins have added too."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._records: Numbered[RunRecord] = store.numbered("runs")
        self._entries: Numbered[EntryRecord] = store.numbered("pulls")
        self._ink_sets = InkSets(store)
        self._jobs = Jobs(store)

    def start(
        self,
        colours: Sequence[ColourRecord],
        *,
        name: str = "",
        positions: Sequence[str] = (),
        standard: Standard = "both",
        fixed_film: bool = False,
    ) -> Run:
        _check_count(len(colours))
        record: RunRecord = {
            "name": checked_name(name.strip() or colours[0]["target"]["name"], "a run"),
            "started": datetime.now().astimezone().isoformat(timespec="seconds"),
            "colours": list(colours),
            "positions": _checked_positions(positions),
            "standard": standard,
            "fixed_film": fixed_film,
            "after": self._last_entry(),
            "until": None,
        }
        return Run(self._records.add(record), record)

    def of_job(self, job: Job) -> Run:
        """The job's run that is still going, or else a new one."""
        going = [number for number, record in self.history(job.id) if record["until"] is None]
        return self.get(going[0]) if going else self.start([colour_of_job(job)])

    def get(self, number: int) -> Run:
        run = Run(number, self._record(number))
        self.refresh(run)
        return run

    def refresh(self, run: Run) -> None:
        record = self._record(run.id)
        newer = takewhile(lambda one: one[0] > run.last_entry, self._entries.newest(record["until"]))
        entries = [one for one in newer if one[1]["run"] == run.id][::-1]
        # Read again, the record holds every colour that those entries speak of.
        run.take(self._record(run.id) if entries else record, entries)

    def history(self, job: int | None = None) -> Iterator[tuple[int, RunRecord]]:
        """Newest first, without reading any pull. With `job`, the runs that watch it."""
        for number, record in self._records.newest():
            if job is None or any(colour.get("job") == job for colour in record["colours"]):
                yield number, record

    def pull(
        self, run: Run, reading: Sample, colour: int | str | None = None, position: str | None = None
    ) -> None:
        """Saves a reading as a pull of the colour that it plainly is, as the bare paper, or else unassigned.

        One that is plainly of the target itself stays unassigned too, unless its `colour` is named.
        """
        reading = _bare(reading)

        def entry() -> EntryRecord:
            made: EntryRecord = {"run": run.id, "kind": "reading", "reading": reading.to_record()}
            found = self._plainly(run, reading) if colour is None else run.colour(colour)
            if isinstance(found, Watched) and colour is None and found.is_target(reading):
                made["of_target"] = True
            elif isinstance(found, Watched):
                made["result"] = _result(run, found, reading, position)
            elif found:
                made["kind"] = "paper"
            return made

        self._log(run, entry)

    def paper(self, run: Run, reading: Sample) -> None:
        """Saves a reading of the unprinted paper, which tells a change in it from one in the ink."""
        spectrum_of(reading)
        self._log(run, lambda: {"run": run.id, "kind": "paper", "reading": _bare(reading).to_record()})

    def assign(self, run: Run, colour: int | str, position: str | None = None) -> None:
        """Counts the latest unassigned reading as a pull of this colour."""

        def entry() -> EntryRecord:
            if not run.unassigned:
                raise InkmatchError("Every reading of this run has its colour already.")
            number = max(run.unassigned)
            result = _result(run, run.colour(colour), Sample.from_record(run.unassigned[number]), position)
            return {"run": run.id, "kind": "assign", "of": number, "result": result}

        self._log(run, entry)

    def withdraw(self, run: Run) -> None:
        """The last reading no longer counts. It stays in the log, and reports say how many were withdrawn."""
        seen = run.last_reading

        def entry() -> EntryRecord:
            if seen is None:
                raise InkmatchError("This run has no reading to take back.")
            if run.last_reading != seen:
                raise InkmatchError("This run has moved on at another login. Look at its last reading again.")
            if any(
                one.pulls and one.pulls[-1].entry == seen and one.ok_sheet is one.pulls[-1].reading
                for one in run.colours
            ):
                raise InkmatchError(
                    "That reading is the OK sheet. Pull another sheet, and sign that off instead."
                )
            return {"run": run.id, "kind": "withdraw", "of": seen}

        self._log(run, entry)

    def sign_off(self, run: Run, colour: int | str) -> None:
        """Makes the colour's last pull its OK sheet."""
        pulls = run.colour(colour).pulls
        if not pulls:
            raise InkmatchError("There is no pull of this colour yet. Measure the OK sheet first.")
        number = pulls[-1].entry

        def entry() -> EntryRecord:
            if not pulls or pulls[-1].entry != number:
                raise InkmatchError("This run has moved on at another login. Look at its last reading again.")
            return {"run": run.id, "kind": "ok_sheet", "of": number}

        self._log(run, entry)

    def advise(self, run: Run, colour: int | str, position: str | None = None) -> Advice:
        """For the position of the colour's last pull, unless another is named."""
        watched = run.colour(colour)
        if position is None:
            position = watched.pulls[-1].position if watched.pulls else ""
        return advise(run, watched, _checked_position(run, position), self._ink_set(watched))

    def due(self, run: Run, colour: int | str) -> Advice:
        """The one instruction for a colour: for its last pull's position, or else for another where one is due."""
        last = self.advise(run, colour)
        others = (
            self.advise(run, colour, position) for position in run.positions if position != last.position
        )
        return last if last.instruction else next((one for one in others if one.instruction), last)

    def _ink_set(self, colour: Watched) -> InkSet | None:
        """None also if the set, or the press in it, is gone: the run then goes on as one without a recipe."""
        if colour.ink_set is None:
            return None
        try:
            ink_set = self._ink_sets.get(colour.ink_set)
            ink_set.fractions(colour.inks)
            colour.conditions.film_range(ink_set)
        except InkmatchError:
            return None
        return ink_set

    def follow(self, run: Run, advice: Advice) -> None:
        """Records that the instruction was carried out. An addition also goes into the job, with its lots."""
        colour = run.colour(advice.colour)
        if not advice.adjusts:
            raise InkmatchError("No change is due for this colour. Pull another sheet.")
        if advice.add.total and colour.duct != advice.duct:
            raise InkmatchError("The addition depends on how much ink is in the duct. Give that first.")
        adjustments = len(colour.adjustments)

        def entry() -> EntryRecord:
            if len(colour.adjustments) != adjustments:
                raise InkmatchError("This colour was adjusted at another login. Pull another sheet.")
            position = advice.position if advice.density else ""
            made: EntryRecord = {
                "run": run.id,
                "kind": "adjustment",
                "colour": colour.number,
                "position": position,
                "film": advice.film,
                "cause": advice.cause,
            }
            if advice.add.total:
                made.update({"added": advice.add.to_record(), "duct": advice.duct})
                self._book(colour.job, advice.add)
            return made

        self._log(run, entry)
        if advice.add.total and colour.job:
            self._jobs.settle()

    def _book(self, number: int | None, added: Pour) -> None:
        """A job that has been reopened or deleted since has no batch to add to."""
        if (job := self.job(number)) and job.status == "approved":
            Production(self._store).add(job, added)

    def job(self, number: int | None) -> Job | None:
        """None also for one that was deleted."""
        record = self._store.numbered("jobs").get(number) if number else None
        return Job(number, record) if number and record else None

    def add_colours(self, run: Run, colours: Sequence[ColourRecord]) -> None:
        def change(record: RunRecord) -> None:
            _check_count(len(record["colours"]) + len(colours))
            record["colours"].extend(colours)

        self._edit(run, change)

    def set_duct(self, run: Run, colour: int | str, grams: float) -> None:
        watched = run.colour(colour)
        checked_grams(grams, "The ink in the duct", 10 * watched.conditions.resolution)
        self._edit(run, lambda record: record["colours"][watched.number - 1].update({"duct": grams}))

    def end(self, run: Run) -> None:
        self._edit(run, lambda record: record.update({"until": self._last_entry()}))

    def reopen(self, run: Run) -> None:
        self._edit(run, lambda record: record.update({"until": None}))

    def _plainly(self, run: Run, reading: Sample) -> Watched | Sample | None:
        """The colour or the paper that the reading is of, if that is plain."""
        found: list[tuple[float, Watched | Sample]] = []
        refusals = []
        for colour in run.colours:
            try:
                found.append((colour.verdict(reading, run.standard).de00, colour))
            except InkmatchError as refusal:  # Lab for another light than this colour's
                refusals.append(refusal)
        if not found:
            raise refusals[0]
        if reading.reflectance and (paper := self._known_paper(run)):
            found.append((judge(paper, reading, Conditions()).de00, paper))
        (nearest, which), *others = sorted(found, key=lambda one: one[0])
        rival = others[0][0] if others else np.inf
        return which if nearest <= _FARTHEST_PULL and rival >= _PLAINLY * nearest + _PLAINLY_BY else None

    def _known_paper(self, run: Run) -> Sample | None:
        colour = run.colours[0]
        if run.papers:
            return run.papers[max(run.papers)]
        ink_set = self._ink_set(colour)
        return colour.conditions.paper or (ink_set.substrate if ink_set else None)

    def _record(self, number: int) -> RunRecord:
        record = self._records.get(number)
        if record is None:
            raise InkmatchError(f"There is no run {number}. See the list of runs for its number.")
        return record

    def _last_entry(self) -> int:
        return next((number for number, _ in self._entries.newest()), 0)

    @contextmanager
    def _alone(self, run: Run) -> Iterator[None]:
        """Keeps other logins from changing the run, which is up to date within and afterwards."""
        with self._store.named("runs").lock(str(run.id)):
            self.refresh(run)
            yield

    def _log(self, run: Run, entry: Callable[[], EntryRecord]) -> None:
        with self._alone(run):
            if run.ended:
                raise InkmatchError(f"Run {run.id} has ended. Reopen it, or start a new one.")
            made = entry()
            run.take(run.record, [(self._entries.add(made), made)])

    def _edit(self, run: Run, change: Callable[[RunRecord], object]) -> None:
        def changed(record: RunRecord) -> RunRecord:
            change(record)
            return record

        with self._alone(run):
            run.take(self._records.update(run.id, changed), ())


def _bare(sample: Sample) -> Sample:
    return replace(sample, inks={}, dots={})


def _result(run: Run, colour: Watched, reading: Sample, position: str | None) -> ResultRecord:
    verdict, sheet = judge(colour.target, reading, colour.conditions), colour.sheet_as_target
    return {
        "colour": colour.number,
        "position": _checked_position(run, position or "") or run.next_position(colour),
        "lab": list(verdict.lab),
        "target_lab": list(verdict.target_lab),
        "de00": verdict.de00,
        "passed": colour.verdict(reading, run.standard).passed,
        "sheet_de00": judge(sheet, reading, colour.conditions).de00 if sheet else None,
        "density": density_of(reading, colour.channel),
    }


def _checked_position(run: Run, position: str) -> str:
    if position and position not in run.positions:
        known = f"It has: {', '.join(run.positions)}." if run.positions else "It was started without any."
        raise InkmatchError(f'Run {run.id} has no position "{position}". {known}')
    return position


def _check_count(colours: int) -> None:
    if not 0 < colours <= MOST_COLOURS:
        raise InkmatchError(f"A run watches 1 to {MOST_COLOURS} colours. Name a job or a target for each.")


def _checked_positions(positions: Sequence[str]) -> list[str]:
    names = [checked_name(position, "a position") for position in positions]
    if len(set(names)) < len(names) or len(names) > MOST_POSITIONS:
        raise InkmatchError(f"A run has up to {MOST_POSITIONS} positions, each with a name of its own.")
    return names
