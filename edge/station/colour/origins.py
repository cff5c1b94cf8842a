"""Says when two readings cannot be compared at face value."""

from edge.samples import Sample
from edge.wording import colour as wording


def origin_warnings(standard: Sample, other: Sample) -> list[str]:
    """One sentence for each known difference in how the two were measured. What is unknown never warns.

    >>> from edge.samples import Origin
    >>> len(origin_warnings(Sample("a", origin=Origin("CR30")), Sample("b", origin=Origin("i1 Pro"))))
    1
    """
    first, second = standard.origin, other.origin
    warnings: list[str] = []
    gloss = [one.condition.upper() for one in (first, second) if one.condition.upper() in ("SCI", "SCE")]
    if gloss.count("SCI") == 1 and first.condition and second.condition:
        warnings.append(wording.other_gloss(first.condition, second.condition))
    elif not gloss and _differ(first.condition, second.condition):
        warnings.append(wording.other_condition(first.condition, second.condition))
    if _differ(first.instrument, second.instrument):
        warnings.append(wording.other_instrument(first.instrument, second.instrument))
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
