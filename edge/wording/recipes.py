"""Warnings on a recipe."""

from edge.wording.message import worded

LIMIT_NAMES = {
    "de00": "ΔE00",
    "de76": "ΔE76",
    "de94": "ΔE94",
    "cmc": "CMC(2:1)",
    "cmc11": "CMC(1:1)",
    "dl": "ΔL",
    "dc": "ΔC",
    "dh": "ΔH",
    "hue_angle": "Hue angle",
}


@worded("beyond_limit")
def beyond_limit(name: str, found: float, limit: float) -> str:
    return f"{LIMIT_NAMES[name]} is {found:.2f}, beyond the limit of {limit:g}."


@worded("out_of_reach")
def out_of_reach() -> str:
    return "These inks cannot reach this colour. This is the nearest that they get."


@worded("too_little_to_weigh")
def too_little_to_weigh(ink: str, least_batch: int) -> str:
    return f"{ink} is too little for this scale. Mix at least {least_batch:,} g."


@worded("no_ink")
def no_ink() -> str:
    return "No ink: the bare paper is nearest."


@worded("stronger_than_samples")
def stronger_than_samples(percent: float) -> str:
    return f"This is stronger than any sample of its main ink ({percent:.3g} %), so less sure."
