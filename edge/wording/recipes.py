"""Warnings on a recipe."""

from edge.wording.message import worded


@worded("out_of_reach")
def out_of_reach() -> str:
    return "These inks cannot reach this colour. This is the nearest that they get."


@worded("unsure")
def unsure() -> str:
    return "The ink set is unsure here: expect to correct. Measured mixtures would help it."


@worded("too_little_to_weigh")
def too_little_to_weigh(ink: str, least_batch: int) -> str:
    return f"{ink} is too little for this scale. Mix at least {least_batch:,} g."


@worded("no_ink")
def no_ink() -> str:
    return "No ink: the bare paper is nearest."


@worded("stronger_than_samples")
def stronger_than_samples(percent: float) -> str:
    return f"This is stronger than any sample of its main ink ({percent:.3g} %), so less sure."
