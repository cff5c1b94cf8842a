"""The ways to a target other than measuring it."""

from typing import Any

from edge.samples import Sample
from edge.station.checks import checked_name
from edge.station.colour.colours import lab_of, viewing_for
from tui.app.dialogs import Pick
from tui.app.forms import Form, NumberField, TextField
from tui.app.screen import StationScreen
from tui.text import Part, lab_text, padded, plain
from tui.widgets.swatch import chip


async def pick_target(screen: StationScreen[Any]) -> Sample | None:
    station, compact = screen.station, screen.compact

    def listed() -> list[tuple[Part, Sample]]:
        wanted = station.settings().conditions().viewing
        entries: list[tuple[Part, Sample]] = []
        for _, target in station.targets.all():
            if target.reflectance or target.lab:
                viewing = viewing_for(target, wanted)
                lab = lab_of(target, viewing)
                words = (
                    target.name
                    if compact or len(target.name) > 30
                    else f"{padded(target.name, 32)}{lab_text(lab)}"
                )
                entries.append((plain(chip(lab, viewing, 3), " ", words), target))
        return entries

    entries = await screen.call(listed, "Reading the targets")
    if not entries:
        screen.announce("No targets are kept yet. Measure one, or import a file of them.", "warning")
        return None
    return await screen.ask(Pick("Pick a target", entries))


async def type_target(screen: StationScreen[Any], title: str = "Type a target") -> Sample | None:
    conditions = (await screen.call(screen.station.settings)).conditions()
    lightness, a, b = NumberField("L*", hint="0 to 100"), NumberField("a*"), NumberField("b*")
    name = TextField("Name", hint="optional", required=False)

    def accept() -> Sample:
        lab = (lightness.value, a.value, b.value)
        called = checked_name(name.value or "L{:g} a{:g} b{:g}".format(*lab), "a target")
        target = Sample(called, lab=lab, illuminant=conditions.illuminant, observer=conditions.observer)
        conditions.goal(target)  # refuses what is no colour
        return target

    note = f"Under {conditions.illuminant}, for the {conditions.observer}° observer."
    return await screen.ask(Form(title, [lightness, a, b, name], accept, note=note, verb="Go on"))
