"""Where each released name of `edge` and `firmware_bridge` is now. Our own code uses the new paths only."""

import functools
from collections.abc import Callable
from importlib import import_module
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# A module's row holds for all its names but those with a row of their own.
MOVED = {
    "edge.core.anchoring": "edge.core.correcting.anchoring",
    "edge.core.bounded": "edge.core.matching.least_squares",
    "edge.core.bounded_step": "edge.core.literature.exact_step",
    "edge.core.bounded_step:bounded_step": "edge.core.literature.exact_step:exact_step",
    "edge.core.ciede2000": "edge.core.colour.ciede2000",
    "edge.core.correction": "edge.core.correcting.correction",
    "edge.core.density": "edge.core.colour.density",
    "edge.core.density_mixing": "edge.core.mixing.density_mixing",
    "edge.core.differences": "edge.core.colour.differences",
    "edge.core.dilution": "edge.core.mixing.dilution",
    "edge.core.film": "edge.core.mixing.film",
    "edge.core.goal": "edge.core.matching.goal",
    "edge.core.kubelka_munk": "edge.core.mixing.kubelka_munk",
    "edge.core.metamerism": "edge.core.colour.metamerism",
    "edge.core.models": "edge.core.mixing.models",
    "edge.core.palette": "edge.core.mixing.palette",
    "edge.core.palette:Doubt": "edge.core.mixing.palette:Uncertainty",
    "edge.core.palette:load_doubt": "edge.core.mixing.palette:load_uncertainty",
    "edge.core.plain_weights": "edge.core.literature.plain_weights",
    "edge.core.published": "edge.core.literature.published",
    "edge.core.ranking": "edge.core.matching.ranking",
    "edge.core.ranking:FLARE_WEIGHT": "edge.core.matching.ranking:METAMERISM_WEIGHT",
    "edge.core.ranking:Recipe": "edge.core.matching.ranking:Candidate",
    "edge.core.screening": "edge.core.matching.screening",
    "edge.core.search": "edge.core.matching.search",
    "edge.core.search:MOST_INKS": "edge.core.matching.search:MOST_RECIPE_INKS",
    "edge.core.solver": "edge.core.matching.solver",
    "edge.core.spaces": "edge.core.colour.spaces",
    "edge.core.srgb": "edge.core.colour.srgb",
    "edge.core.viewing": "edge.core.colour.viewing",
    "edge.core.weighing": "edge.core.matching.weighing",
    "edge.core.weights": "edge.core.colour.weights",
    "edge.fitting.dilution_fit": "edge.fitting.ladder.dilution",
    "edge.fitting.film_fit": "edge.fitting.film.fit",
    "edge.fitting.film_slopes": "edge.fitting.film.slopes",
    "edge.fitting.film_unknowns": "edge.fitting.film.unknowns",
    "edge.fitting.halftone_chart": "edge.fitting.halftone.chart",
    "edge.fitting.halftone_inverse": "edge.fitting.halftone.inverse",
    "edge.fitting.halftone_planes": "edge.fitting.halftone.planes",
    "edge.fitting.halftone_spline": "edge.fitting.halftone.spline",
    "edge.fitting.inversion": "edge.fitting.film.inversion",
    "edge.fitting.ladder_checks": "edge.fitting.ladder.checks",
    "edge.fitting.ladder_plan": "edge.fitting.ladder.plan",
    "edge.formats.cells": "edge.formats.syntax.cells",
    "edge.formats.cgats": "edge.formats.dialects.cgats",
    "edge.formats.cgats:cgats_bytes": "edge.formats.dialects.cgats_export:cgats_bytes",
    "edge.formats.columns": "edge.formats.tables.columns",
    "edge.formats.conditions": "edge.formats.tables.stated",
    "edge.formats.conditions:Conditions": "edge.formats.tables.stated:StatedConditions",
    "edge.formats.cxf": "edge.formats.dialects.cxf",
    "edge.formats.cxf_export": "edge.formats.dialects.cxf_export",
    "edge.formats.decoding": "edge.formats.syntax.decoding",
    "edge.formats.delimited": "edge.formats.dialects.delimited",
    "edge.formats.entries": "edge.formats.tables.entries",
    "edge.formats.entries:BRIGHTEST_PAPER": "edge.formats.tables.scales:BRIGHTEST_PAPER",
    "edge.formats.flat": "edge.formats.tables.flat",
    "edge.formats.ink_set_file": "edge.formats.dialects.ink_set_file",
    "edge.formats.mif": "edge.formats.dialects.mif",
    "edge.formats.mix_table": "edge.formats.mixes.mix_table",
    "edge.formats.qtx": "edge.formats.dialects.qtx",
    "edge.formats.quoting": "edge.formats.syntax.quoting",
    "edge.formats.safe_xml": "edge.formats.syntax.safe_xml",
    "edge.formats.sections": "edge.formats.syntax.sections",
    "edge.formats.sheets": "edge.formats.tables.sheets",
    "edge.formats.spectra": "edge.formats.tables.spectra",
    "edge.formats.tables": "edge.formats.tables.rows",
    "edge.formats.turned": "edge.formats.tables.transposed",
    "edge.formats.turned:Turned": "edge.formats.tables.transposed:Transposed",
    "edge.formats.turned:turned": "edge.formats.tables.transposed:transposed",
    "edge.formats.xlsx": "edge.formats.dialects.xlsx",
    "edge.station.approved": "edge.station.jobs.approved",
    "edge.station.board": "edge.station.transfer.board",
    "edge.station.colorimetry": "edge.station.colour.colorimetry",
    "edge.station.colours": "edge.station.colour.colours",
    "edge.station.compare": "edge.station.colour.compare",
    "edge.station.conditions": "edge.station.recipes.conditions",
    "edge.station.correcting": "edge.station.recipes.correcting",
    "edge.station.dilutions": "edge.station.tools.dilutions",
    "edge.station.drafts": "edge.station.builder.drafts",
    "edge.station.files": "edge.station.transfer.files",
    "edge.station.files:Entry": "edge.station.transfer.files:FolderEntry",
    "edge.station.halftones": "edge.station.tools.halftones",
    "edge.station.ink_set": "edge.station.ink_sets.ink_set",
    "edge.station.ink_sets": "edge.station.ink_sets.sets",
    "edge.station.ink_sets:MOST_INKS": "edge.station.ink_sets.sets:MOST_SET_INKS",
    "edge.station.job": "edge.station.jobs.job",
    "edge.station.jobs": "edge.station.jobs.loop",
    "edge.station.ladders": "edge.station.tools.ladders",
    "edge.station.leftover_colours": "edge.station.shelves.leftover_colours",
    "edge.station.leftovers": "edge.station.shelves.leftovers",
    "edge.station.matching": "edge.station.recipes.matching",
    "edge.station.nearness": "edge.station.colour.nearness",
    "edge.station.origins": "edge.station.colour.origins",
    "edge.station.published": "edge.station.tools.published",
    "edge.station.recipe": "edge.station.recipes.recipe",
    "edge.station.shelves": "edge.station.shelves.targets",
    "edge.station.shelves:Papers": "edge.station.shelves.papers:Papers",
    "edge.station.tickets": "edge.station.jobs.tickets",
    "edge.station.tolerance": "edge.station.colour.tolerance",
    "edge.store.backup": "edge.store.upkeep.backup",
    "edge.store.checking": "edge.store.upkeep.checking",
    "edge.store.checking:Problem": "edge.store.upkeep.checking:Defect",
    "edge.store.disk": "edge.store.files.disk",
    "edge.store.home": "edge.store.files.folder",
    "edge.store.home:Home": "edge.store.files.folder:StoreFolder",
    "edge.store.inventory": "edge.store.upkeep.inventory",
    "edge.store.locks": "edge.store.files.locks",
    "edge.store.pair": "edge.store.files.mirrored",
    "edge.store.pair:Pair": "edge.store.files.mirrored:MirroredFile",
    "edge.store.restoring": "edge.store.upkeep.restoring",
    "edge.store.sealing": "edge.store.files.sealing",
    "edge.store.storage": "edge.store.files.storage",
    "edge.store.storage:PairStorage": "edge.store.files.storage:MirroredStorage",
    "firmware_bridge.averaging": "firmware_bridge.measuring.averaging",
    "firmware_bridge.cr30": "firmware_bridge.drivers.cr30.driver",
    "firmware_bridge.cr30_frames": "firmware_bridge.drivers.cr30.frames",
    "firmware_bridge.demo": "firmware_bridge.pressroom.demo",
    "firmware_bridge.discovery": "firmware_bridge.measuring.discovery",
    "firmware_bridge.doctor": "firmware_bridge.doctor.checks",
    "firmware_bridge.doctor_system": "firmware_bridge.doctor.system",
    "firmware_bridge.driver": "firmware_bridge.drivers.driver",
    "firmware_bridge.emulators": "",
    "firmware_bridge.emulators.base": "firmware_bridge.drivers.emulator",
    "firmware_bridge.emulators.console": "firmware_bridge.pressroom.console",
    "firmware_bridge.emulators.cr30": "firmware_bridge.drivers.cr30.emulator",
    "firmware_bridge.emulators.press": "firmware_bridge.pressroom.press",
    "firmware_bridge.emulators.press_inks": "firmware_bridge.pressroom.press_inks",
    "firmware_bridge.emulators.replay": "firmware_bridge.drivers.replay",
    "firmware_bridge.emulators.spectrolino": "firmware_bridge.drivers.spectrolino.emulator",
    "firmware_bridge.findings": "firmware_bridge.doctor.findings",
    "firmware_bridge.link": "firmware_bridge.transport.link",
    "firmware_bridge.memory": "firmware_bridge.measuring.memory",
    "firmware_bridge.moments": "firmware_bridge.measuring.timestamps",
    "firmware_bridge.moments:Moment": "firmware_bridge.measuring.timestamps:Timestamp",
    "firmware_bridge.ports": "firmware_bridge.transport.ports",
    "firmware_bridge.ports:MISSING_SPOTREAD": "firmware_bridge.drivers.spotread:MISSING_SPOTREAD",
    "firmware_bridge.ports:USB_IDS": "firmware_bridge.drivers.usb:USB_IDS",
    "firmware_bridge.ports:UsbId": "firmware_bridge.drivers.usb:UsbId",
    "firmware_bridge.ports:list_ports": "firmware_bridge.drivers.usb:list_ports",
    "firmware_bridge.session": "firmware_bridge.measuring.session",
    "firmware_bridge.spectrolino": "firmware_bridge.drivers.spectrolino.driver",
    "firmware_bridge.spectrolino_messages": "firmware_bridge.drivers.spectrolino.messages",
    "firmware_bridge.spotread": "firmware_bridge.drivers.spotread.driver",
    "firmware_bridge.spotread_child": "firmware_bridge.drivers.spotread.child",
    "firmware_bridge.spotread_dialogue": "firmware_bridge.drivers.spotread.dialogue",
    "firmware_bridge.status": "firmware_bridge.measuring.status",
    "firmware_bridge.subject": "firmware_bridge.measuring.subject",
    "firmware_bridge.supervisor": "firmware_bridge.measuring.supervisor",
    "firmware_bridge.trace": "firmware_bridge.transport.trace",
}

# Arguments and attributes that have another name now.
_RENAMED = {
    "edge.core.matching.goal:Goal": {"flare": "metamerism", "flare_slopes": "metamerism_slopes"},
    "edge.core.matching.ranking:Candidate": {"doubt": "model_error", "flare": "metamerism"},
    "edge.core.matching.screening:shortlist": {"flare_weight": "metamerism_weight"},
    "edge.core.matching.solver:Mixtures": {"flare_weight": "metamerism_weight"},
    "edge.core.mixing.palette:Palette": {"doubt": "uncertainty"},
    "edge.core.mixing.palette:Palette.with_model": {"doubt": "uncertainty"},
}


def moved_whole(module: str) -> ModuleType | None:
    """The new module, if it has all the names of this old one."""
    if not MOVED[module] or any(path.startswith(f"{module}:") for path in MOVED):
        return None
    _accept_old_names()
    return import_module(MOVED[module])


def look_up(module: str, name: str) -> object:
    own, general = MOVED.get(f"{module}:{name}"), MOVED.get(module)
    names = vars(import_module(general)) if general and not own else {}
    if name == "__all__":
        left = [path.partition(":")[2] for path in MOVED if path.startswith(f"{module}:")]
        return [one for one in {**vars(import_module(module)), **names} if not one.startswith("_")] + left
    if not own and name not in names:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    _accept_old_names()
    return resolve_name(own or f"{general}:{name}")


@functools.cache
def _accept_old_names() -> None:
    for path, renamed in _RENAMED.items():
        found = resolve_name(path)
        if isinstance(found, type):
            for old, new in renamed.items():
                setattr(found, old, _alias(new))
            path += ".__init__"
        cut = max(path.rfind("."), path.rfind(":"))
        setattr(resolve_name(path[:cut]), path[cut + 1 :], _translating(resolve_name(path), renamed))


def _alias(name: str) -> property:
    return property(lambda self: getattr(self, name), lambda self, value: setattr(self, name, value))


def _translating(function: Callable[..., Any], renamed: dict[str, str]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **{renamed.get(key, key): value for key, value in named.items()})

    return call
