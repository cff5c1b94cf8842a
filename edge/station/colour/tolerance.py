"""What passes: a ΔE00, or a customer's own limits, which are a dict from a name in `LIMITS` to a figure."""

import re
from collections.abc import Mapping

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.differences import FORMULAS
from edge.core.colour.limits import LIMITS, measure
from edge.errors import InkmatchError
from edge.samples import Lab
from edge.station.checks import within
from edge.wording.message import Message
from edge.wording.recipes import beyond_limit

_RAYS = 48
_FARTHEST = 400.0


def checked_limits(limits: Mapping[str, float]) -> dict[str, float]:
    for name, limit in limits.items():
        if name not in LIMITS:
            raise InkmatchError(f'There is no limit "{name}". Use one of: {", ".join(LIMITS)}.')
        within(limit, 0.01, 100, f"The limit {name}")
    return dict(limits)


def limits_in(text: str) -> dict[str, float]:
    """Limits as they are typed.

    >>> limits_in("CMC=2, dl = 0,8")
    {'cmc': 2.0, 'dl': 0.8}
    """
    limits: dict[str, float] = {}
    for part in re.sub(r"\s*=\s*", "=", text.lower()).replace(";", " ").split():
        found = re.fullmatch(r"(\w+)=([0-9]*[.,]?[0-9]+),?", part)
        if not found or found[1] in limits:
            raise InkmatchError(f'"{part}" is no limit, or stands twice. Write each once, as in: cmc=2 dl=1.')
        limits[found[1]] = float(found[2].replace(",", "."))
    return checked_limits(limits)


def limits_text(limits: Mapping[str, float]) -> str:
    return " ".join(f"{name}={limit:g}" for name, limit in limits.items())


def limits_in_force(
    of_target: Mapping[str, float], of_job: Mapping[str, float], tolerance: float
) -> dict[str, float]:
    """A job's limit replaces the target's of the same name. The ΔE00 `tolerance` holds unless a formula is named."""
    limits = {**checked_limits(of_target), **of_job}
    return limits if any(name in FORMULAS for name in limits) else {"de00": tolerance, **limits}


def figures(limits: Mapping[str, float], target: Lab, lab: Lab) -> dict[str, float]:
    """What each limit applies to. On a single axis it has a sign: print minus target."""
    return {
        name: float(measure(np.array([target], float), np.array([lab], float), name)[0]) for name in limits
    }


def breaches(limits: Mapping[str, float], target: Lab, lab: Lab) -> tuple[Message, ...]:
    """The limits that a colour is beyond. With none, it passes."""
    found = figures(limits, target, lab)
    return tuple(
        beyond_limit(name, found[name], limit)
        for name, limit in limits.items()
        if not abs(found[name]) <= limit
    )


def tolerance_outline(target: Lab, tolerance: float) -> list[tuple[float, float]]:
    """The closed line of (a*, b*) that is this ΔE00 from the target, at the target's lightness."""
    angles = np.linspace(0, 2 * np.pi, _RAYS + 1)
    rays = np.column_stack([np.zeros_like(angles), np.cos(angles), np.sin(angles)])
    centre = np.array([target], float)
    inside, outside = np.zeros_like(angles), np.full_like(angles, _FARTHEST)
    for _ in range(20):
        middle = (inside + outside) / 2
        passes = ciede2000(centre, centre + middle[:, None] * rays) <= tolerance
        inside, outside = np.where(passes, middle, inside), np.where(passes, outside, middle)
    return [(a, b) for _, a, b in (centre + inside[:, None] * rays).tolist()]
