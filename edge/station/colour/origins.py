"""Says when two readings cannot be compared at face value."""

from edge.samples import Sample


def origin_warnings(standard: Sample, other: Sample) -> list[str]:
    """One sentence for each known difference in how the two were measured. What is unknown never warns.

    >>> from edge.samples import Origin
    >>> len(origin_warnings(Sample("a", origin=Origin("CR30")), Sample("b", origin=Origin("i1 Pro"))))
    1
    """
    first, second = standard.origin, other.origin
    warnings = []
    if _differ(first.condition, second.condition):
        polarised = "M3" in (first.condition.upper(), second.condition.upper())
        cause = "A polariser makes colours read darker" if polarised else "Brightened paper reads differently"
        warnings.append(
            f"The standard was measured under {first.condition} and the sample under {second.condition}. "
            f"{cause}: measure both under one condition."
        )
    if _differ(first.instrument, second.instrument):
        warnings.append(
            f"The standard was measured with {first.instrument} and the sample with {second.instrument}. "
            "Instrument models disagree: measure both with the same one."
        )
    return warnings


def _differ(first: str, second: str) -> bool:
    one, other = _plain(first), _plain(second)
    return bool(one and other) and one != other


def _plain(name: str) -> str:
    """Files spell one model in many ways: "X-Rite i1 Pro 2", "i1Pro2"."""
    plain = "".join(character for character in name.casefold() if character.isalnum())
    for maker in ("xrite", "gretagmacbeth", "gretag", "chnspec"):
        plain = plain.removeprefix(maker)
    return "" if plain == "unknown" else plain.replace("eyeone", "i1")
