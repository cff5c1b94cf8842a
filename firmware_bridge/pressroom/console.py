"""An emulator worked by typed lines, for `inkmatch emulate`."""

import itertools
import math
from collections.abc import Sequence
from pathlib import Path

from edge.core.colour.bands import BANDS
from edge.errors import InkmatchError
from edge.samples import Sample
from firmware_bridge.drivers.emulator import Emulator
from firmware_bridge.drivers.registry import emulated_kinds, module_of
from firmware_bridge.drivers.replay import Replay
from firmware_bridge.transport.trace import read_trace

_SYNTHETIC_GREEN = tuple(0.06 + 0.5 * math.exp(-(((band - 12) / 5) ** 2)) for band in range(BANDS))
_POSITIONS = {"sample": "the sample", "white": "its white tile", "black": "open air", "paper": "white paper"}


def build(kind: str, samples: Sequence[Sample] | None, trace: Path | None) -> Emulator:
    if trace:
        return Replay(read_trace(trace))
    spectra = [_SYNTHETIC_GREEN] if samples is None else [s.reflectance for s in samples if s.reflectance]
    if not spectra:
        raise InkmatchError("The file holds no spectra. Use one that does, or leave out --samples.")
    emulate = module_of(emulated_kinds()[kind], "emulator").emulate
    emulator: Emulator = emulate(kind, itertools.cycle(spectra).__next__)
    return emulator


def help_for(emulator: Emulator) -> str:
    entries = {
        "(Enter)": "press the button",
        **{name: f"put it on {place}" for name, place in _POSITIONS.items()},
        "plug": "plug it in again",
        "quit": "stop",
        **{name: f"fault on or off: {effect}" for name, effect in emulator.FAULTS.items()},
    }
    return "\n".join(["Type one of:", *(f"  {name:<14}{effect}" for name, effect in entries.items())])


def obey(emulator: Emulator, word: str) -> str:
    """Does what the word says, and tells what happened."""
    if not word:
        emulator.press_button()
        return "Button pressed."
    if word in _POSITIONS:
        emulator.position = word
        return f"It faces {_POSITIONS[word]}."
    if word == "plug":
        emulator.plug_in()
        return "Plugged in."
    try:
        emulator.switch(word, word not in emulator.faults)
    except InkmatchError as error:
        return str(error)
    return f"Faults: {', '.join(sorted(emulator.faults)) or 'none'}."
