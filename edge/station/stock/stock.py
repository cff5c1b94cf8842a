"""What there is of each base: its grams, its current lot, and when it counts as low."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple, TypedDict

from edge.station.checks import checked_grams, checked_name
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.names import is_extender
from edge.station.ink_sets.parts import Part
from edge.station.ink_sets.records import SetRecord
from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.recipe import EXTENDER
from edge.station.shelves.booking import NOT_BOOKED, Booking, rebooked
from edge.station.shop.drift import new_lot
from edge.store import Store


class _StockRecord(TypedDict):
    extender: float | None  # grams. Those of the inks are among the set's details
    lots: dict[str, str]
    low: dict[str, float]
    bookings: dict[str, dict[str, Booking]]  # by job, until the job's own record has them


_STOCK = Part[_StockRecord]("stock")


class Level(NamedTuple):
    base: str  # an ink, or the extender
    grams: float | None  # None where nobody keeps count
    low_at: float | None
    lot: str  # the one in use; empty if none was named

    @property
    def is_low(self) -> bool:
        return self.grams is not None and self.grams <= (self.low_at or 0.0)


def levels_of(ink_set: InkSet) -> list[Level]:
    stock = _stock_of(ink_set.stored)
    counts = {ink: ink_set.details(ink).stock for ink in ink_set.inks} | {EXTENDER: stock["extender"]}
    return [
        Level(base, grams, stock["low"].get(base), stock["lots"].get(base, ""))
        for base, grams in counts.items()
    ]


def base_named(ink_set: InkSet, name: str) -> str:
    return EXTENDER if is_extender(name) and name not in ink_set.inks else ink_set.ink_named(name)


class Stock:
    def __init__(self, store: Store) -> None:
        self._ink_sets = InkSets(store)

    def levels(self, name: str) -> list[Level]:
        """Of an ink set's inks, and then of its extender."""
        return levels_of(self._ink_sets.get(name))

    def count(self, name: str, base: str, grams: float | None) -> Level:
        """Says how much there is. None stops the counting."""
        return self.change(name, base, lambda level: level._replace(grams=grams))

    def receive(self, name: str, base: str, grams: float, lot: str | None = None) -> Level:
        """Adds a delivery to the count. A `lot` becomes the one in use."""
        checked_grams(grams, "The delivery")

        def received(level: Level) -> Level:
            return level._replace(grams=(level.grams or 0.0) + grams, lot=lot or level.lot)

        return self.change(name, base, received)

    def change(self, name: str, base: str, change: Callable[[Level], Level]) -> Level:
        """Changes a base's grams, low level and lot in one save. An empty lot forgets the one in use."""
        ink_set = self._ink_sets.get(name)
        base = base_named(ink_set, base)

        def level_in(ink_set: InkSet) -> Level:
            return next(level for level in levels_of(ink_set) if level.base == base)

        def changed(record: SetRecord) -> None:
            _put(record, change(level_in(InkSet(name, record))))

        old, new = level_in(ink_set), level_in(self._ink_sets.edit(name, changed))
        if base != EXTENDER and old.lot and new.lot not in ("", old.lot):
            new_lot(self._ink_sets, name, base)
        return new

    def book(
        self,
        name: str,
        job: int,
        used: Mapping[str, float],
        before: Mapping[str, Booking],
        waiting: Collection[int],
    ) -> dict[str, Booking]:
        """Brings the counts to what the job has `used` in all, and returns what its record should say.

        `before` is what that record says now. The set remembers the booking with the counts, in the same
        save, while the job is among those `waiting`: so after a power cut, nothing is taken twice.
        """
        booked: dict[str, Booking] = {}

        def change(record: SetRecord) -> None:
            earlier = _stock_of(record)["bookings"].get(str(job), before)
            for level in levels_of(InkSet(name, record)):
                if level.base in used or level.base in earlier:
                    was = earlier.get(level.base, NOT_BOOKED)
                    left, booked[level.base] = rebooked(level.grams, was, used.get(level.base, 0.0))
                    _put(record, level._replace(grams=left))
            stock = _stock_of(record)
            kept = {other: one for other, one in stock["bookings"].items() if int(other) in waiting}
            _STOCK.put(record, stock | {"bookings": kept | {str(job): booked}})

        self._ink_sets.edit(name, change)
        return booked


def _stock_of(record: SetRecord) -> _StockRecord:
    return _STOCK.of(record) or {"extender": None, "lots": {}, "low": {}, "bookings": {}}


def _put(record: SetRecord, level: Level) -> None:
    stock, base = _stock_of(record), level.base
    grams = level.grams and checked_grams(level.grams, "The stock")
    if base == EXTENDER:
        stock["extender"] = grams
    elif grams is not None:
        record["details"].setdefault(base, {})["stock"] = grams
    elif base in record["details"]:
        record["details"][base].pop("stock", None)
    stock["lots"].pop(base, None)
    stock["low"].pop(base, None)
    if level.lot.strip():
        stock["lots"][base] = checked_name(level.lot, "a lot")
    if level.low_at is not None:
        stock["low"][base] = checked_grams(level.low_at, "The low level")
    _STOCK.put(record, stock)
