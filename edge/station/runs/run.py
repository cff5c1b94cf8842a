"""One run: the colours that it watches, and a log to which entries are only ever added."""

from bisect import insort
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, NotRequired, TypedDict

import numpy as np

from edge.core.colour.bands import DARKEST
from edge.errors import InkmatchError
from edge.samples import Lab, Sample, SampleRecord
from edge.station.colour.colorimetry import density_to_set
from edge.station.jobs.plausibility import is_same_spot
from edge.station.recipes.conditions import Conditions, ConditionsRecord
from edge.station.recipes.correcting import reading_warnings
from edge.station.recipes.recipe import Pour, PourRecord
from edge.station.recipes.verdict import Verdict, judge
from edge.station.runs.diagnosis import Cause
from edge.wording.pressroom import runs as wording

Standard = Literal["target", "ok-sheet", "both"]
STANDARDS: tuple[Standard, ...] = ("target", "ok-sheet", "both")
_OTHER_INK = 3.0  # our choice: times as far from the press's prints, at any film, as from the target


class ColourRecord(TypedDict):
    target: SampleRecord
    conditions: ConditionsRecord
    job: NotRequired[int]
    ink_set: NotRequired[str]
    inks: NotRequired[dict[str, float]]  # percent
    thickness: NotRequired[float]
    ok_sheet: NotRequired[SampleRecord]
    duct: NotRequired[float]  # grams


class RunRecord(TypedDict):
    name: str
    started: str
    colours: list[ColourRecord]
    positions: list[str]
    standard: Standard
    fixed_film: bool
    after: int  # all of its entries have higher numbers
    until: int | None  # and, once it has ended, none has a higher one than this


class ResultRecord(TypedDict):
    """What the operator was shown."""

    colour: int
    position: str
    lab: list[float]
    target_lab: list[float]
    de00: float
    passed: bool
    sheet_de00: float | None
    density: float | None


class EntryRecord(TypedDict):
    run: int
    kind: Literal["reading", "paper", "assign", "withdraw", "ok_sheet", "adjustment"]
    reading: NotRequired[SampleRecord]  # reading, paper
    result: NotRequired[ResultRecord]  # assign, and a reading that is plainly of one colour
    of_target: NotRequired[bool]  # a reading that has no result because it is plainly of a target
    of: NotRequired[int]  # assign, withdraw, ok_sheet: the entry of the reading
    colour: NotRequired[int]  # adjustment
    position: NotRequired[str]  # adjustment; empty for the whole width
    film: NotRequired[float]  # adjustment: the factor on the film
    cause: NotRequired[Cause | None]  # adjustment
    added: NotRequired[PourRecord]  # adjustment
    duct: NotRequired[float]  # adjustment: the grams that it was added to


class Pull:
    """A reading of one colour on a sheet from the run."""

    def __init__(self, entry: int, reading: SampleRecord, result: ResultRecord) -> None:
        self.entry = entry
        self._reading, self._result = reading, result
        self.colour, self.position = result["colour"], result["position"]
        self.de00, self.passed = result["de00"], result["passed"]
        self.sheet_de00 = result["sheet_de00"]  # from the OK sheet of the time
        self.density = result["density"]  # Status T, through the colour's filter; None without a spectrum

    @cached_property
    def reading(self) -> Sample:
        return Sample.from_record(self._reading)

    @property
    def figures(self) -> Verdict:
        """Against the target, without the words."""
        return Verdict(
            self.de00, self.passed, "", _lab(self._result["lab"]), _lab(self._result["target_lab"])
        )


class Adjustment(NamedTuple):
    entry: int
    position: str  # empty for the whole width
    film: float  # the factor on it
    added: Pour
    cause: Cause | None


@dataclass
class Watched:
    """One colour of a run. Without a recipe, `ink_set` is None."""

    number: int  # from 1
    target: Sample
    conditions: Conditions
    job: int | None
    ink_set: str | None
    inks: dict[str, float]  # percent, in the duct now
    thickness: float  # of the approved print, relative to the conditions'
    ok_sheet: Sample | None
    duct: float | None  # grams
    pulls: list[Pull] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)

    @classmethod
    def from_record(cls, number: int, record: ColourRecord) -> "Watched":
        return cls(
            number,
            Sample.from_record(record["target"]),
            Conditions.from_record(record["conditions"]),
            record.get("job"),
            record.get("ink_set"),
            record.get("inks", {}),
            record.get("thickness", 1.0),
            Sample.from_record(record["ok_sheet"]) if "ok_sheet" in record else None,
            record.get("duct"),
        )

    @property
    def name(self) -> str:
        return self.target.name

    @cached_property
    def channel(self) -> str:
        """The density filter to go by. It follows from the target, so that it never changes within a run."""
        return density_to_set(tuple(self.conditions.goal(self.target).reflectance.tolist()))[1]

    @property
    def passes(self) -> int:
        return sum(pull.passed for pull in self.pulls)

    @property
    def sheet_as_target(self) -> Sample | None:
        """The OK sheet as it will be when finished, with the target's limits."""
        return self.ok_sheet and replace(self.conditions.finished(self.ok_sheet), limits=self.target.limits)

    def standards(self, standard: Standard) -> list[Sample]:
        """What a pull must be near to pass. Until there is an OK sheet, that is the target."""
        sheet = self.sheet_as_target
        if sheet is None:
            return [self.target]
        return {"target": [self.target], "ok-sheet": [sheet], "both": [self.target, sheet]}[standard]

    def verdict(self, reading: Sample, standard: Standard) -> Verdict:
        """Against the first of the standards that it fails, else against the first."""
        verdicts = [judge(one, reading, self.conditions) for one in self.standards(standard)]
        verdict = min(verdicts, key=lambda verdict: verdict.passed)
        if verdict.passed or self.ok_sheet is None or (standard != "ok-sheet" and verdict is verdicts[0]):
            return verdict
        return verdict._replace(words=wording.beside_ok_sheet(verdict.words, verdict.failed))

    def is_target(self, reading: Sample) -> bool:
        """The reading repeats the target's, and this press does not print that spectrum at any film.

        A target that was itself printed with this ink cannot be told from a pull, unless the reading is a copy.
        """
        if not (reading.reflectance and self.target.reflectance):
            return False
        if reading.reflectance == self.target.reflectance:
            return True
        spectrum, target = np.array(reading.reflectance), np.array(self.target.reflectance)
        if not is_same_spot(spectrum, target):
            return False
        samples = [self.ok_sheet, *(pull.reading for pull in (*self.pulls[:1], *self.pulls[-1:]))]
        prints = np.array([one.reflectance for one in samples if one and one.reflectance])
        if not prints.size:
            return False
        # To first order, another film changes each band by a smooth function of its own density.
        by_film = np.vander(np.log(np.maximum(target, DARKEST)), 3) * target[:, None]
        apart = (prints - spectrum).T
        unexplained = np.linalg.norm(apart - by_film @ np.linalg.lstsq(by_film, apart)[0], axis=0)
        return bool(unexplained.min() > _OTHER_INK * np.linalg.norm(spectrum - target))


class Run:
    """As of the last time that `Runs` brought it up to date."""

    def __init__(self, number: int, record: RunRecord) -> None:
        self.id = number
        self.record = record
        self.colours: list[Watched] = []
        self.papers: dict[int, Sample] = {}  # readings of the bare paper, by entry
        self.unassigned: dict[int, SampleRecord] = {}  # readings that are plainly of no one colour
        self._of_target: set[int] = set()
        self.withdrawn = 0
        self.last_entry = record["after"]
        self.take(record, ())

    @property
    def name(self) -> str:
        return self.record["name"]

    @property
    def positions(self) -> list[str]:
        return self.record["positions"]

    @property
    def standard(self) -> Standard:
        return self.record["standard"]

    @property
    def ended(self) -> bool:
        return self.record["until"] is not None

    @property
    def last_pull(self) -> Pull | None:
        return max(
            (one.pulls[-1] for one in self.colours if one.pulls), key=lambda pull: pull.entry, default=None
        )

    @property
    def just_pulled(self) -> Pull | None:
        """The last pull, unless a reading of something else has come since: its result is not that reading's."""
        pull = self.last_pull
        return pull if pull and pull.entry == self.last_reading else None

    @property
    def last_reading(self) -> int | None:
        """The entry of the latest pull, paper or unassigned reading that has not been withdrawn."""
        pulls = [one.pulls[-1].entry for one in self.colours if one.pulls]
        return max([*pulls, *self.papers, *self.unassigned], default=None)

    @property
    def warnings(self) -> list[str]:
        """On the last reading."""
        last, pull = self.last_reading, self.last_pull
        if last in self.unassigned:
            return [wording.is_target() if last in self._of_target else wording.unassigned()]
        if last in self.papers:
            return [wording.paper_kept()]
        if pull is None:
            return []
        colour = self.colours[pull.colour - 1]
        spectra = pull.reading.reflectance, colour.target.reflectance
        return [
            *[wording.reads_as_target()] * (all(spectra) and is_same_spot(*spectra)),
            *reading_warnings(colour.target, pull.reading, colour.conditions),
            *colour.conditions.finish_warnings(pull.de00),
        ]

    def colour(self, which: int | str) -> Watched:
        """By its name, or its number in the run."""
        named = [one for one in self.colours if one.name == which]
        found = named or [one for one in self.colours if str(one.number) == str(which)]
        if len(found) != 1:
            listed = ", ".join(f'{one.number} "{one.name}"' for one in self.colours)
            raise InkmatchError(
                f'"{which}" does not name one colour of run {self.id}. Use a number: {listed}.'
            )
        return found[0]

    def next_position(self, colour: Watched) -> str:
        """The positions follow each other in turn; empty in a run without any."""
        if not self.positions:
            return ""
        last = self.positions.index(colour.pulls[-1].position) if colour.pulls else -1
        return self.positions[(last + 1) % len(self.positions)]

    def take(self, record: RunRecord, entries: Iterable[tuple[int, EntryRecord]]) -> None:
        """Catches up with the stored record and with new entries, oldest first."""
        self.record = record
        for number, stored in enumerate(record["colours"], 1):
            if number > len(self.colours):
                self.colours.append(Watched.from_record(number, stored))
            self.colours[number - 1].duct = stored.get("duct")
        for number, entry in entries:
            self._replay(number, entry)
            self.last_entry = number

    def _replay(self, number: int, entry: EntryRecord) -> None:
        match entry["kind"]:
            case "reading" if "result" in entry:
                self._count(Pull(number, entry["reading"], entry["result"]))
            case "reading":
                self.unassigned[number] = entry["reading"]
                self._of_target.update([number] * ("of_target" in entry))
            case "paper":
                self.papers[number] = Sample.from_record(entry["reading"])
            case "assign":
                self._count(Pull(number, self.unassigned.pop(entry["of"]), entry["result"]))
            case "withdraw":
                self._withdraw(entry["of"])
            case "ok_sheet":
                for colour in self.colours:
                    if colour.pulls and colour.pulls[-1].entry == entry["of"]:
                        colour.ok_sheet = colour.pulls[-1].reading
            case "adjustment":
                colour = self.colours[entry["colour"] - 1]
                added = Pour.from_record(entry["added"]) if "added" in entry else Pour()
                colour.adjustments.append(
                    Adjustment(number, entry["position"], entry["film"], added, entry.get("cause"))
                )
                if added.total:
                    colour.inks = (Pour.of(colour.inks, entry["duct"]) + added).percents

    def _count(self, pull: Pull) -> None:
        insort(self.colours[pull.colour - 1].pulls, pull, key=lambda one: one.entry)

    def _withdraw(self, number: int) -> None:
        self.withdrawn += 1
        self.papers.pop(number, None)
        self.unassigned.pop(number, None)
        for colour in self.colours:
            if colour.pulls and colour.pulls[-1].entry == number:
                colour.pulls.pop()


def _lab(values: list[float]) -> Lab:
    return values[0], values[1], values[2]
