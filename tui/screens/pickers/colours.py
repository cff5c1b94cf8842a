"""The four ways to a colour: measure it, pick a kept one, type its Lab, or read a file."""

from typing import Any

from edge.samples import Sample
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Pick
from tui.app.screen import StationScreen
from tui.screens.pickers.files import one_of, open_samples
from tui.screens.pickers.targets import pick_target, type_target
from tui.text import KEY, plain

_WAYS = {"m": "Measure it", "p": "Pick a kept target", "l": "Type its Lab", "f": "Read it from a file"}


async def ask_colour(screen: StationScreen[Any], title: str) -> Sample | None:
    entries = [(plain((key, KEY), f"  {words}"), key) for key, words in _WAYS.items()]
    way = await screen.ask(Pick(title, entries, keys=list(_WAYS)))
    if way == "m":
        return await screen.ask_reading(Subject("target"), "Put the instrument on the colour.", title)
    return await one_of(screen, await colours_by(screen, way)) if way else None


async def colours_by(screen: StationScreen[Any], way: str) -> list[Sample]:
    """`way` is the key p, l or f. Empty after Esc."""
    if way == "f":
        return await open_samples(screen, "Read colours")
    colour = await (pick_target if way == "p" else type_target)(screen)
    return [colour] if colour else []
