"""Everything that the screens work with, on one store."""

from dataclasses import dataclass, replace
from typing import Any, TypedDict, cast

from edge.station.builder.drafts import Drafts
from edge.station.checks import check_batch_fits, within
from edge.station.ink_sets.as_printed import press_names
from edge.station.ink_sets.sets import InkSets
from edge.station.jobs.loop import DEFAULT_BATCH, Jobs
from edge.station.recipes.conditions import Conditions
from edge.station.shelves.leftovers import Leftovers
from edge.station.shelves.papers import Papers
from edge.station.shelves.targets import Targets
from edge.station.shop.finishes import Finishes
from edge.store import Named, Store

MOST_READINGS = 9  # our choice: one digit, and more would average little further


class SettingsRecord(TypedDict, total=False):
    ink_set: str | None
    paper: str | None
    illuminant: str
    observer: int
    tolerance: float
    batch: float
    resolution: float
    capacity: float | None
    max_inks: int
    readings: int
    press: str | None
    finish: str | None


@dataclass(frozen=True)
class Settings:
    """What new jobs on the screens start with. The command line has fixed defaults, as scripts rely on those."""

    ink_set: str | None = None
    paper: str | None = None
    illuminant: str = "D50"
    observer: int = 2
    tolerance: float = 1.0
    batch: float = DEFAULT_BATCH
    resolution: float = 0.01
    capacity: float | None = None
    max_inks: int = 3
    readings: int = 1  # averaged for each measurement
    press: str | None = None
    finish: str | None = None

    def __post_init__(self) -> None:
        within(self.readings, 1, MOST_READINGS, "The number of readings")
        self.conditions()

    def conditions(self) -> Conditions:
        """Without the paper, press and finish, which `Station.conditions` looks up."""
        return Conditions(
            self.illuminant,
            self.observer,
            self.tolerance,
            self.batch,
            self.resolution,
            self.capacity,
            self.max_inks,
        )

    def to_record(self) -> SettingsRecord:
        return {
            "ink_set": self.ink_set,
            "paper": self.paper,
            "illuminant": self.illuminant,
            "observer": self.observer,
            "tolerance": self.tolerance,
            "batch": self.batch,
            "resolution": self.resolution,
            "capacity": self.capacity,
            "max_inks": self.max_inks,
            "readings": self.readings,
            "press": self.press,
            "finish": self.finish,
        }


class Station:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.ink_sets = InkSets(store)
        self.drafts = Drafts(store)
        self.targets = Targets(store)
        self.papers = Papers(store)
        self.finishes = Finishes(store)
        self.leftovers = Leftovers(store)
        self.jobs = Jobs(store)
        self._settings: Named[SettingsRecord] = store.named("settings")

    def settings(self) -> Settings:
        return _settings(self._settings.get("station"))

    def change_settings(self, **changes: Any) -> Settings:
        def changed(old: SettingsRecord | None) -> SettingsRecord:
            settings = replace(_settings(old), **changes)
            if "batch" in changes or "capacity" in changes:
                check_batch_fits(settings.batch, settings.capacity)
            return settings.to_record()

        return _settings(self._settings.update("station", changed))

    def current_ink_set(self) -> str | None:
        """The chosen set, or the first if that is gone; None in an empty store."""
        names, chosen = self.ink_sets.names(), self.settings().ink_set
        return chosen if chosen in names else next(iter(names), None)

    def current_paper(self) -> str | None:
        """The chosen paper; None for the ink set's own, as also when the chosen one is gone."""
        chosen = self.settings().paper
        return chosen if chosen and chosen in self.papers.names() else None

    def current_press(self, ink_set: str | None = None) -> str | None:
        """The chosen press, if this set or else the current one knows it."""
        chosen = self.settings().press
        name = chosen and (ink_set or self.current_ink_set())
        return chosen if name and chosen in press_names(self.ink_sets.get(name).stored) else None

    def current_finish(self) -> str | None:
        chosen = self.settings().finish
        return chosen if chosen and chosen in self.finishes.learnt() else None

    def conditions(self, ink_set: str | None = None) -> Conditions:
        """For a new job, with this set or else the current one."""
        paper, finish = self.current_paper(), self.current_finish()
        return replace(
            self.settings().conditions(),
            paper=self.papers.get(paper) if paper else None,
            press=self.current_press(ink_set),
            finish=self.finishes.get(finish) if finish else None,
        )


def _settings(record: SettingsRecord | None) -> Settings:
    known = {key: value for key, value in (record or {}).items() if key in SettingsRecord.__annotations__}
    return Settings(**cast(SettingsRecord, known))
