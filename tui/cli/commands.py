"""The table of commands: each one's module in this package, and its summary.

That module's function `NAME_command` receives a parser, adds its arguments, and names the function to run with
`set_action`. Only the chosen command's module is imported.
"""

import argparse
import importlib
from pathlib import Path

COMMANDS = {
    "demo": ("screens", "open the station with synthetic inks and an emulated instrument"),
    "station": ("screens", "open the station; the same as no command"),
    "read": ("transfer.files", "show the samples in a measurement file"),
    "convert": ("transfer.files", "write a measurement file as CGATS, CxF3 or CSV"),
    "measure": ("instruments.commands", "take one reading"),
    "instrument": ("instruments.commands", "find, calibrate or verify an instrument"),
    "emulate": ("instruments.commands", "run an emulated instrument on a pseudo-terminal"),
    "inks": ("ink_sets.inks", "build, inspect and exchange ink sets"),
    "predict": ("recipes.match", "predict the colours of recipes"),
    "match": ("recipes.match", "find recipes for targets"),
    "correct": ("recipes.correct", "find what to add to a bucket"),
    "rescue": ("recipes.correct", "find what to add to a bucket that was weighed wrong"),
    "targets": ("shelves.commands", "keep targets"),
    "papers": ("shelves.commands", "keep readings of other papers"),
    "leftovers": ("shelves.commands", "keep track of leftover ink"),
    "jobs": ("jobs.commands", "take a job from target to approval, and search earlier ones"),
    "presses": ("shop.presses", "learn how another press, anilox or proofer prints an ink set"),
    "finishes": ("shop.finishes", "learn what drying, varnish or lamination does to a print"),
    "scale": ("weighing.scale", "read a scale, or name the one that the station uses"),
    "labels": ("weighing.labels", "write the label of a tin or a job"),
    "stock": ("stock.stock", "show what is in stock, what runs low and what was used"),
    "lots": ("stock.lots", "find the batches that hold a lot, or what went into a tin"),
    "runs": ("runs.runs", "follow a press run, pull by pull"),
    "tints": ("runs.tints", "show the tone values of tint ramps"),
    "opacity": ("runs.opacity", "find opacity from readings over white and over black"),
    "report": ("runs.report", "write a report of a job or a run for the customer"),
    "colour": ("tools.colorimetry", "show samples in every colour space"),
    "compare": ("tools.colorimetry", "pass or fail samples against a standard"),
    "ladder": ("tools.ladders", "check a tint ladder, or plan the next one"),
    "dilute": ("tools.ladders", "predict a dilution, or find one for a density or colour"),
    "halftone": ("tools.halftone", "build spot colours from CMY dots"),
    "backup": ("transfer.upkeep", "copy the whole store into one file"),
    "restore": ("transfer.upkeep", "bring back a backup"),
    "check": ("transfer.upkeep", "check the store for damage"),
    "doctor": ("instruments.doctor", "check this installation"),
    "completion": ("completion", "print a completion script for bash or zsh"),
    "board": ("transfer.board", "export the core and an ink set for a MicroPython board"),
}


def top_parser() -> argparse.ArgumentParser:
    """With the flags that stand before the command."""
    listing = "\n".join(f"  {name:<12}{summary}" for name, (_, summary) in COMMANDS.items())
    top = argparse.ArgumentParser(
        prog="inkmatch",
        description="A spot-colour matching station for printers.",
        epilog=f"commands:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument(
        "--data", type=Path, metavar="DIR", help="the store; else INKMATCH_DATA, else XDG's folder"
    )
    top.add_argument("--version", action="store_true", help="show the version")
    return top


def add_arguments(command: str, parser: argparse.ArgumentParser) -> None:
    getattr(importlib.import_module(f"tui.cli.{COMMANDS[command][0]}"), f"{command}_command")(parser)
