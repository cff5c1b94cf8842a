"""How a colour differs from its standard, and why two readings may not compare."""

from collections.abc import Sequence

from edge.wording.message import worded


@worded("difference")
def difference(faults: Sequence[str]) -> str:
    """Each fault is "light", "dark", "vivid", "dull", "red", "yellow", "green" or "blue"."""
    return ", ".join(f"too {fault}" for fault in faults) or "on target"


@worded("other_condition")
def other_condition(standard: str, sample: str) -> str:
    polarised = "M3" in (standard.upper(), sample.upper())
    cause = "A polariser makes colours read darker" if polarised else "Brightened paper reads differently"
    return (
        f"The standard was measured under {standard} and the sample under {sample}. "
        f"{cause}: measure both under one condition."
    )


@worded("other_instrument")
def other_instrument(standard: str, sample: str) -> str:
    return (
        f"The standard was measured with {standard} and the sample with {sample}. "
        "Instrument models disagree: measure both with the same one."
    )


@worded("other_viewing")
def other_viewing(illuminant: str, observer: int) -> str:
    return f"Compared under {illuminant}/{observer}°, for which the Lab was stated."
