"""How a colour differs from its standard, and why two readings may not compare."""

from collections.abc import Sequence

from edge.wording.message import Message, worded


@worded("difference")
def difference(faults: Sequence[str], breaches: Sequence[Message] = ()) -> str:
    """Each fault is "light", "dark", "vivid", "dull", "red", "yellow", "green" or "blue".

    A breach of ΔE00 goes without saying, as that figure stands beside these words.
    """
    limits = [breach.removesuffix(".") for breach in breaches if breach.values["name"] != "de00"]
    seen = ", ".join(f"too {fault}" for fault in faults)
    return "; ".join(filter(None, [seen, *limits])) or "on target"


@worded("differences")
def differences(dl: float, da: float, db: float, dc: float, dh: float) -> str:
    return f"ΔL {dl:+z.2f}  Δa {da:+z.2f}  Δb {db:+z.2f}  ΔC {dc:+z.2f}  ΔH {dh:+z.2f}"


@worded("other_condition")
def other_condition(standard: str, sample: str) -> str:
    polarised = "M3" in (standard.upper(), sample.upper())
    cause = "A polariser makes colours read darker" if polarised else "Brightened paper reads differently"
    return (
        f"The standard was measured under {standard} and the sample under {sample}. "
        f"{cause}: measure both under one condition."
    )


@worded("other_gloss")
def other_gloss(standard: str, sample: str) -> str:
    return (
        f"The standard was measured as {standard} and the sample as {sample}. "
        "SCI takes in the gloss, and so reads lighter: measure both in one way."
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
