"""Teaching a press or a paper from prints: one that is made now, or a table of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from edge.samples import Sample
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.recipe import Pour, grams_text
from edge.station.shop.setups import Lesson, Setup, next_print
from edge.wording.inkroom.shop import lesson_text
from firmware_bridge.measuring.subject import Subject
from tui.app.screen import StationScreen
from tui.screens.pickers.files import open_mix_table


async def measure_print(
    screen: StationScreen[Any], ink_set: InkSet, setup: Setup, resolution: float, *, on_paper: bool = False
) -> list[Sample]:
    pour = Pour(*next_print(ink_set, setup.prints, resolution))
    lines = ", ".join(f"{grams_text(grams, resolution)} g {name}" for name, grams in pour.lines)
    instruction = f'Mix {lines}. Print it on "{setup.name}", and put the instrument on the print.'
    subject = Subject("print", pour.percents, paper=setup.name if on_paper else None)
    name = f"Print {setup.prints + 1}"
    reading = await screen.ask_reading(subject, instruction, name)
    return [replace(reading, name=name, inks=pour.percents)] if reading else []


async def open_prints(screen: StationScreen[Any], setup: Setup) -> list[Sample]:
    table = await open_mix_table(screen, f"Prints on {setup.name}")
    return table.samples if table else []


async def teach(
    screen: StationScreen[Any], prints: Sequence[Sample], learn: Callable[[Sequence[Sample]], Lesson]
) -> None:
    if prints:
        lesson = await screen.call(lambda: learn(prints), "Learning")
        if lesson.warnings:
            screen.announce(lesson.warnings[0], "error")
        else:
            screen.announce(lesson_text(lesson.before, lesson.after), "good")
