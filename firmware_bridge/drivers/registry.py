"""The kinds of instrument. A new one is a folder beside this file, and its name in `KINDS`.

The folder's `__init__.py` holds its `KIND` and imports nothing heavy. Its `driver.py` has
`connect(opening)`, and its `emulator.py`, if it has one, `emulate(name, source)`.
"""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

KINDS = ("cr30", "spectrolino", "spotread")


class Kind(NamedTuple):
    title: str
    usb_ids: dict[str, str]  # what it plugs in as: each device's name by "vendor:product"
    emulated: tuple[str, ...] = ()  # its names for `inkmatch emulate`
    program: str = ""  # the helper program that reaches it; empty if we open its serial port ourselves
    missing: str = ""  # what to do without that program
    behind_adapter: bool = (
        False  # its ids are plain serial adapters', so only its owner can say that it is there
    )
    sets_condition: bool = False  # whether a `Choice` may ask for M0 to M3


def kind_named(name: str) -> Kind:
    kind: Kind = import_module(f"{__package__}.{name}").KIND
    return kind


def module_of(name: str, module: str) -> ModuleType:
    return import_module(f"{__package__}.{name}.{module}")


def emulated_kinds() -> dict[str, str]:
    """The kind of each instrument that can be emulated."""
    return {model: name for name in KINDS for model in kind_named(name).emulated}
