"""The sentences of the customer's report."""

import re
from collections.abc import Mapping
from typing import Literal

from edge.wording.recipes import LIMIT_NAMES

NOT_STATED = "not stated"
STANDARDS: dict[Literal["target", "ok-sheet", "both"], str] = {
    "target": "the target",
    "ok-sheet": "the OK sheet",
    "both": "the target and the OK sheet",
}
DOUBTED = "The station doubted that this reading is of a print of this ink, so it proves nothing."
SPECTRA = "Dashed: the target. Solid: the last reading. Shaded: all readings."
AB_PLANE = "+ target, • pass, × fail."
OUTLINE = " Dashed: the tolerance at the target's lightness. A print within it can still fail on lightness."
METHOD = (
    "Differences are print less target, in CIELAB; ΔE00 is CIEDE2000. The OK sheet is the print that was signed off. "
    "Densities are Status T, on absolute white. Times are by the station's clock. "
    "The swatches only suggest the colours: no display or office printer shows them truly."
)


def shown_time(time: str) -> str:
    """ISO 8601 to the minute. What a file states in another form stays as it is."""
    return time[:16].replace("T", " ") if re.match(r"\d{4}-\d\d-\d\dT\d\d:\d\d", time) else time


def limits(by_name: Mapping[str, float]) -> str:
    return ", ".join(f"{LIMIT_NAMES[name]} {limit:g}" for name, limit in by_name.items())


def calibration(state: str, time: str) -> str:
    return ", ".join(filter(None, [state, time and f"made {shown_time(time)}"]))


def finish(name: str) -> str:
    return f'Measured at the press, and judged as predicted after "{name}".'


def recipe(percents: Mapping[str, float]) -> str:
    parts = [*percents.items(), ("Extender", 100 - sum(percents.values()))]
    return ", ".join(f"{name} {percent:.3f} %" for name, percent in parts if percent >= 0.0005)


def not_counted(withdrawn: int, unassigned: int) -> str:
    counts = {"taken back by the operator": withdrawn, "of none of these colours": unassigned}
    return "; ".join(f"{count:,} reading{'s' * (count > 1)} {why}" for why, count in counts.items() if count)
