"""What ArgyllCMS's spotread prints, without any I/O."""

import re
from typing import NamedTuple

from firmware_bridge.drivers.driver import HOUR, Identity, Reading, on_our_axis
from firmware_bridge.errors import InstrumentError

# Most prompts end in no newline. One counts only when its last character is there.
_PROMPT = re.compile(
    r"(?P<ready>to take a reading: )"
    r"|(?P<retry>any other key to retry:)"
    r"|(?P<failed>Hit any key to retry, or Esc or Q to abort:\n)"
    r"|(?P<optional>or S to skip: )"
    r"|(?P<calibrate>or hit Esc or Q to abort: )"
)
_SPECTRUM = re.compile(r"Spectrum from ([\d.]+) to ([\d.]+) nm in (\d{1,4}) steps\n([^\n]*)\n")
_LISTED_PORT = re.compile(r"^ +(\d+) = '([^'\n]+?)(?: \(([^'\n]*)\))?'$", re.MULTILINE)
_FIRST_I1PRO = re.compile(r"i1 ?Pro(?! ?\d)", re.IGNORECASE)
_I1PRO_3 = re.compile(r"i1 ?Pro ?3", re.IGNORECASE)
_CAUSES = (
    r"Calibration failed with '[^\n]*?' \(([^\n]*)\)",
    r"failed due to misread \(([^\n]*)\)",
    r"Got fatal error '[^\n]*?' \(([^\n]*)\)",
    r"Diagnostic: ([^\n]*)",
    r"Error - ([^\n]*)",
    r"([^\n]{0,100}(?:failed|not supported)[^\n]*)",
)


class Turn(NamedTuple):
    """All that was printed up to a prompt."""

    prompt: str  # "ready", "retry", "failed", "optional" or "calibrate"
    text: str


def first_turn(output: str) -> tuple[Turn | None, str]:
    """The first complete turn, if any, and the rest of the output."""
    match = _PROMPT.search(output)
    if match is None:
        return None, output
    return Turn(str(match.lastgroup), output[: match.end()]), output[match.end() :]


def listed_ports(usage: str) -> dict[str, str]:
    """Each device's number."""
    return {path: number for number, path, _ in _LISTED_PORT.findall(usage)}


def listed_models(usage: str) -> dict[str, str]:
    """The model at each number. It is empty for a serial port, where spotread has yet to ask."""
    return {number: model for number, _, model in _LISTED_PORT.findall(usage)}


def can_switch_to(model: str, condition: str) -> bool:
    """Whether spotread takes -F for it. With any other instrument it ends, even for the condition that it has."""
    return bool(_I1PRO_3.search(model)) or ("Spectro" in model and condition != "M1")


def has_dial(model: str) -> bool:
    return "ColorMunki" in model or "Studio" in model


def identity(greeting: str, condition: str) -> Identity:
    model = _field(greeting, "Instrument Type|Device") or "Instrument under spotread"
    serial = _field(greeting, "Serial Number|Serial No")
    # The lifetimes are ArgyllCMS's own, of the dark calibration, which runs out first.
    if has_dial(model):
        return Identity(model, serial, "M2", HOUR)
    if "Spectrolino" in model:
        return Identity(
            model, serial, condition, calibration_readings=50
        )  # spotread does not tell its filter
    built_in = {"Yes": "M2", "No": "M0"}.get(_field(greeting, r"U\.V\. filter \?"), "")
    return Identity(model, serial, condition or built_in, HOUR / 2 if _FIRST_I1PRO.search(model) else HOUR)


def reading(text: str, condition: str) -> Reading | None:
    """None if the text reports no reading."""
    if "Spectrum from" not in text and "Result is" not in text:
        return None
    match = _SPECTRUM.search(text)
    try:
        if match and "Result is" in text[match.end() :]:
            factors = [float(percent) / 100 for percent in match[4].split(",")]
            if len(factors) == int(match[3]):
                return Reading(on_our_axis(float(match[1]), float(match[2]), factors), condition)
    except ValueError:
        pass
    raise InstrumentError("spotread gave no complete spectrum. Measure again, with a spectrophotometer.")


def instruction(text: str) -> str:
    """What a calibration prompt wants the operator to do."""
    lines = [line.strip() for line in text.rpartition("any key to continue")[0].split("\n")[:-1]]
    wish = next((line for line in reversed(lines) if line), "Prepare the instrument for calibration")
    return wish[:200].rstrip(",.") + "."


def wrong_position(text: str, model: str) -> str:
    if has_dial(model):
        return "The dial is in the wrong position. Turn it to measure surfaces and try again."
    named = re.search(r"wrong position\s*\(([^\n]{1,200})\)", text)
    return f"{named[1] if named else 'The surface adapter should be fitted'}. Then try again."


def cause(text: str) -> str:
    """spotread's own words for what went wrong."""
    for pattern in _CAUSES:
        if match := re.search(pattern, text[-8000:]):
            return match[1].strip()[:200].rstrip(".")
    return "no reason given"


def _field(text: str, names: str) -> str:
    match = re.search(rf"^ *(?:{names}): *([^\n]{{0,60}})", text, re.MULTILINE)
    return match[1].strip() if match and match[1].isprintable() else ""
