"""The screens beside the job loop, as the home screen lists them. Each is imported when it is opened."""

import importlib
from typing import Any, NamedTuple

from textual.screen import Screen


class MenuItem(NamedTuple):
    name: str
    screen: str  # its class, as "module:name" within this package
    key: str  # on the home screen, which itself uses m, p, l, r and q. Never a, d, t or u
    label: str  # up to 16 cells
    summary: str  # up to 44 cells


# An empty store leads to "builder" and "transfer".
MENU = (
    MenuItem("history", "jobs.history:History", "j", "Jobs", "Search earlier jobs by words or colour"),
    MenuItem("runs", "runs.runs:RunList", "n", "Runs", "Watch the press; tints and opacity"),
    MenuItem("targets", "shelves.targets:TargetList", "g", "Targets", "Colours kept for later"),
    MenuItem("leftovers", "shelves.leftovers:LeftoverList", "o", "Tins", "Leftover ink, to be used up"),
    MenuItem("stock", "stock.stock:StockList", "k", "Stock, lots", "What runs low, and where a lot went"),
    MenuItem("inks", "ink_sets.sets:InkSetList", "i", "Inks", "Ink sets, prices and deliveries"),
    MenuItem(
        "builder", "builder.drafts:DraftList", "b", "Build ink set", "Weigh, print and measure your inks"
    ),
    MenuItem("tools", "tools.menu:Tools", "x", "Tools", "Compare, dilute, halftones"),
    MenuItem("papers", "shelves.papers:PaperList", "e", "Papers", "Other papers to print on"),
    MenuItem("presses", "shop.presses:PressList", "h", "Presses", "Other presses, anilox rolls and proofers"),
    MenuItem("finishes", "shop.finishes:FinishList", "v", "Finishes", "Drying, varnish and lamination"),
    MenuItem(
        "instrument",
        "instruments.instrument:InstrumentScreen",
        "c",
        "Instrument",
        "Connect, calibrate, verify",
    ),
    MenuItem("scale", "weighing.scale:ScaleScreen", "w", "Scale, labels", "The scale and the label printer"),
    MenuItem("transfer", "transfer.menu:Transfer", "f", "Import, export", "Files and backups"),
    MenuItem("settings", "settings:SettingList", "s", "Settings", "Tolerance, batch size and light"),
)


def screen_named(name: str) -> Screen[Any]:
    module, _, screen_class = next(item.screen for item in MENU if item.name == name).partition(":")
    screen: Screen[Any] = getattr(importlib.import_module(f"tui.screens.{module}"), screen_class)()
    return screen
