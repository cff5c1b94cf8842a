"""The presses and finishes that a job can be put on. A shop that has none is offered nothing."""

from edge.station.ink_sets.as_printed import press_names
from edge.station.shop.finishes import Finish
from edge.station.station import Station
from edge.wording.inkroom.shop import NO_FINISH_TEXT, OWN_PRESS_TEXT


def press_entries(station: Station, ink_set: str) -> list[tuple[str, str | None]]:
    names = press_names(station.ink_sets.get(ink_set).stored)
    return [(OWN_PRESS_TEXT, None), *((name, name) for name in names)] if names else []


def finish_entries(station: Station) -> list[tuple[str, Finish | None]]:
    names = station.finishes.learnt()
    return [(NO_FINISH_TEXT, None), *((name, station.finishes.get(name)) for name in names)] if names else []
