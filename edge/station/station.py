"""Everything that the screens work with, on one store."""

from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from edge.station.builder.drafts import Drafts
from edge.station.checks import within
from edge.station.ink_sets.sets import InkSets
from edge.station.jobs.loop import DEFAULT_BATCH, Jobs
from edge.station.recipes.conditions import Conditions
from edge.station.shelves.leftovers import Leftovers
from edge.station.shelves.papers import Papers
from edge.station.shelves.targets import Targets
from edge.store import Record, Store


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

    def __post_init__(self) -> None:
        within(self.readings, 1, 9, "The number of readings")
        self.conditions()

    def conditions(self) -> Conditions:
        """Without the paper, which `Station.conditions` looks up."""
        shared = ("illuminant", "observer", "tolerance", "batch", "resolution", "capacity", "max_inks")
        return Conditions(**{name: getattr(self, name) for name in shared})


class Station:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.ink_sets = InkSets(store)
        self.drafts = Drafts(store)
        self.targets = Targets(store)
        self.papers = Papers(store)
        self.leftovers = Leftovers(store)
        self.jobs = Jobs(store)
        self._settings = store.named("settings")

    def settings(self) -> Settings:
        return _settings(self._settings.get("station"))

    def change_settings(self, **changes: Any) -> Settings:
        return _settings(
            self._settings.update("station", lambda old: asdict(replace(_settings(old), **changes)))
        )

    def current_ink_set(self) -> str | None:
        """The chosen set, or the first if that is gone; None in an empty store."""
        names, chosen = self.ink_sets.names(), self.settings().ink_set
        return chosen if chosen in names else next(iter(names), None)

    def conditions(self) -> Conditions:
        """For a new job."""
        settings = self.settings()
        paper = (
            self.papers.get(settings.paper)
            if settings.paper and settings.paper in self.papers.names()
            else None
        )
        return replace(settings.conditions(), paper=paper)


def _settings(record: Record | None) -> Settings:
    known = {part.name for part in fields(Settings)}
    return Settings(**{key: value for key, value in (record or {}).items() if key in known})
